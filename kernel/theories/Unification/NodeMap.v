(** Maps on node numbers. A trie on positives branches on the low bits first, which scatters
    neighbouring nodes over memory. These maps branch on the high bits first, so that a walk
    through a term stays in the cache. *)
From stdpp Require Export gmap.

Fixpoint mirror_onto (n mirrored : positive) : positive :=
  match n with
  | 1 => mirrored
  | n~0 => mirror_onto n mirrored~0
  | n~1 => mirror_onto n mirrored~1
  end%positive.

Definition mirror (n : positive) : positive := mirror_onto n 1.

Lemma mirror_of_onto n mirrored : mirror (mirror_onto n mirrored) = mirror_onto mirrored n.
Proof. revert mirrored. induction n as [n IH | n IH |]; intros; simpl; by rewrite ?IH. Qed.

Definition high_bits_first : Countable positive :=
  {| encode := mirror; decode n := Some (mirror n);
     decode_encode n := f_equal Some (mirror_of_onto n 1) |}.

Notation nodeMap := (@gmap positive _ high_bits_first).
