(** Choices that show a truth value establish it, and depend on the free variables alone. *)
From Coq Require Import List PArith Setoid.
From DatalogVerify.Spec Require Import Formulas.
From DatalogVerify.FiniteModels Require Import Substitution.

Lemma shows_satisfies {D} (M : structure D) f : forall a b choices,
  shows M a f b choices -> b = true <-> satisfies M a f.
Proof.
  induction f as [p | g IH | l IHl r IHr | l IHl r IHr | l IHl r IHr | l IHl r IHr
                 | x g IH | x g IH]; intros a [] choices; simpl; try tauto.
  - intros Hg%IH. intuition congruence.
  - intros Hg%IH. intuition congruence.
  - intros (first & second & _ & Hl%IHl & Hr%IHr). tauto.
  - intros [Hl%IHl | Hr%IHr]; intuition congruence.
  - intros [Hl%IHl | Hr%IHr]; tauto.
  - intros (first & second & _ & Hl%IHl & Hr%IHr). tauto.
  - intros [Hl%IHl | Hr%IHr]; intuition congruence.
  - intros (first & second & _ & Hl%IHl & Hr%IHr). intuition congruence.
  - intros (d & rest & _ & Hd & Hg%IH). split; [easy | intros Hall; now apply Hg, Hall].
  - intros (d & rest & _ & Hd & Hg%IH). split; [exists d | ]; tauto.
Qed.

Lemma shows_agree {D} (M : structure D) f : forall a1 a2 b choices,
  (forall x, In x (freeVariables f) -> a1 x = a2 x) ->
  shows M a1 f b choices -> shows M a2 f b choices.
Proof.
  induction f as [p | g IH | l IHl r IHr | l IHl r IHr | l IHl r IHr | l IHl r IHr
                 | x g IH | x g IH]; intros a1 a2 b choices Hsame.
  all: pose proof (satisfies_agree M _ a1 a2 Hsame) as Hvalue.
  all: destruct b; cbn [shows]; try (now rewrite Hvalue); clear Hvalue; simpl in Hsame.
  1-2: now apply IH.
  1, 4, 6: intros (first & second & -> & Hl & Hr); exists first, second;
    repeat split; [apply (IHl a1) | apply (IHr a1)]; auto using in_or_app.
  1-3: intros [Hl | Hr]; [left; apply (IHl a1) | right; apply (IHr a1)]; auto using in_or_app.
  all: intros (d & rest & -> & Hd & Hg); exists d, rest; repeat split; [assumption |].
  all: apply (IH (reassign a1 x d)); [| assumption].
  all: intros y Hy; unfold reassign; destruct (Pos.eqb_spec y x); auto using in_in_remove.
Qed.
