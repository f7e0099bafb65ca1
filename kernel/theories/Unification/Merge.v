(** The first phase: merge the classes of nodes that must be equal, with no occurs check.
    Two function nodes are joined before their arguments are compared, so each join removes a
    leader and the phase ends even when the graph has become cyclic. *)
From stdpp Require Import list.
From DatalogVerify Require Import Spec.Terms Spec.Unifiers.
From DatalogVerify.Unification Require Import NodeMap Traverse UnionFind Equations Graph.

(** Pairs up two lists onto [pairs], last pair first, unless their lengths differ. *)
Fixpoint pair_onto (xs ys : list node) (pairs : list (node * node)) : option (list (node * node)) :=
  match xs, ys with
  | [], [] => Some pairs
  | x :: xs, y :: ys => pair_onto xs ys ((x, y) :: pairs)
  | _, _ => None
  end.

Definition decompose (c d : cell) (pending : list (node * node)) : option (list (node * node)) :=
  if decide (symbol c = symbol d) then
    match pair_onto (children c) (children d) [] with
    | Some pairs => Some (rev_append pairs pending)
    | None => None
    end
  else None.

Lemma pair_onto_spec xs ys pairs :
  pair_onto xs ys pairs =
    if decide (length xs = length ys) then Some (rev (combine xs ys) ++ pairs) else None.
Proof.
  revert ys pairs. induction xs as [| x xs IH]; intros [| y ys] pairs; try done.
  cbn [pair_onto combine rev length]. rewrite IH, <- app_assoc. repeat case_decide; done || lia.
Qed.

Lemma decompose_spec c d pending :
  decompose c d pending =
    if decide ((symbol c, length (children c)) = (symbol d, length (children d)))
    then Some (combine (children c) (children d) ++ pending) else None.
Proof.
  unfold decompose. rewrite pair_onto_spec.
  destruct (decide _); repeat case_decide; try congruence.
  by rewrite rev_append_rev, app_nil_r, rev_involutive.
Qed.

Lemma length_of_map {A B} (f : A -> B) xs : length (map f xs) = length xs.
Proof. induction xs; simpl; auto. Qed.

Lemma in_combine_map {A B} (f : A -> B) xs ys x y :
  In (x, y) (combine xs ys) -> In (f x, f y) (combine (map f xs) (map f ys)).
Proof. revert ys. induction xs; intros [|]; simpl; naive_solver. Qed.

Lemma map_eq_pairwise {A B} (f : A -> B) xs ys :
  length xs = length ys -> (forall x y, In (x, y) (combine xs ys) -> f x = f y) ->
  map f xs = map f ys.
Proof. revert ys. induction xs; intros [|] [=] Hsame; simpl in *; f_equal; auto. Qed.

Section Merge.
  Variables (cells : nodeMap cell) (continue : classes -> unification).

  (** Only a join of two function nodes uses fuel.
      A class with a function node is led by one. *)
  Fixpoint merge (fuel : nat) : list (node * node) -> classes -> unification :=
    fix drain pending u :=
      match pending with
      | [] => continue u
      | (a, b) :: pending =>
          let x := leader u a in
          let y := leader u b in
          if decide (x = y) then drain pending u else
          match cells !! x, cells !! y with
          | None, _ => drain pending (join u x y)
          | Some _, None => drain pending (join u y x)
          | Some c, Some d =>
              match decompose c d pending, fuel with
              | None, _ => Clash (term_at cells x) (term_at cells y)
              | Some _, 0 => OutOfFuel
              | Some pending, S fuel => merge fuel pending (join u x y)
              end
          end
      end.

  Lemma merge_step fuel a b pending u :
    merge fuel ((a, b) :: pending) u =
      if decide (leader u a = leader u b) then merge fuel pending u else
      match cells !! leader u a, cells !! leader u b with
      | None, _ => merge fuel pending (join u (leader u a) (leader u b))
      | Some _, None => merge fuel pending (join u (leader u b) (leader u a))
      | Some c, Some d =>
          match decompose c d pending, fuel with
          | None, _ => Clash (term_at cells (leader u a)) (term_at cells (leader u b))
          | Some _, 0 => OutOfFuel
          | Some pending, S fuel => merge fuel pending (join u (leader u a) (leader u b))
          end
      end.
  Proof. by destruct fuel. Qed.

  (** A state of the algorithm, read as a system of equations about a term for each node. *)
  Record solves (value : node -> numberedTerm) (pending : list (node * node)) (u : classes) := {
    solves_classes n : value n = value (leader u n);
    solves_cells n c :
      leader u n = n -> cells !! n = Some c -> value n = App (symbol c) (map value (children c));
    solves_pending a b : In (a, b) pending -> value a = value b
  }.

  Variables (problem : list equation) (start : list (node * node)).
  Hypothesis Hcoherent : coherent cells.

  Definition linked (a b : node) : Prop := forced problem (term_at cells a) (term_at cells b).

  (** The state says no more than the problem does, and no less. *)
  Record faithful (pending : list (node * node)) (u : classes) : Prop := {
    faithful_forest : forest u;
    classes_linked n : linked n (leader u n);
    pending_linked a b : In (a, b) pending -> linked a b;
    nothing_lost value : solves value pending u -> solves value start singletons
  }.

  Lemma faithful_start : (forall a b, In (a, b) start -> linked a b) -> faithful start singletons.
  Proof.
    intros Hstart. split; [apply forest_singletons | | done..].
    intros n. rewrite leader_singletons. apply forced_refl.
  Qed.

  Lemma leaders_linked a b pending u :
    faithful ((a, b) :: pending) u -> linked (leader u a) (leader u b).
  Proof.
    intros [_ Hclasses Hpending _]. eapply forced_trans; [apply forced_sym, Hclasses |].
    eapply forced_trans; [apply Hpending; by left | apply Hclasses].
  Qed.

  Lemma faithful_swap a b pending u :
    faithful ((a, b) :: pending) u -> faithful ((b, a) :: pending) u.
  Proof.
    intros [Hu Hclasses Hpending Hlost]. split; [done.. | |].
    - intros x y [[= <- <-] | Hin]; [apply forced_sym |]; apply Hpending; simpl; auto.
    - intros value [Hvalue Hcells Hpairs]. apply Hlost. split; [done.. |].
      intros x y [[= <- <-] | Hin]; [symmetry |]; apply Hpairs; simpl; auto.
  Qed.

  Lemma faithful_skip a b pending u :
    leader u a = leader u b -> faithful ((a, b) :: pending) u -> faithful pending u.
  Proof.
    intros Hsame [Hu Hclasses Hpending Hlost]. split; [done | done | simpl in *; auto |].
    intros value [Hvalue Hcells Hpairs]. apply Hlost. split; [done.. |].
    intros x y [[= <- <-] | Hin]; [| auto]. by rewrite (Hvalue a), (Hvalue b), Hsame.
  Qed.

  Lemma leader_joined u a b n :
    forest u -> leader u a <> leader u b ->
    leader (join u (leader u a) (leader u b)) n =
      if decide (leader u n = leader u a) then leader u b else leader u n.
  Proof. intros Hu Hne. apply leader_join; auto using leader_idempotent. Qed.

  (** The leader of [a] steps down, so the pairs [added] must make up for its cell. *)
  Lemma faithful_join a b added pending u :
    leader u a <> leader u b -> faithful ((a, b) :: pending) u ->
    (forall x y, In (x, y) added -> linked x y) ->
    (forall c, cells !! leader u a = Some c -> exists d, cells !! leader u b = Some d /\
       symbol c = symbol d /\ length (children c) = length (children d) /\
       added = combine (children c) (children d)) ->
    faithful (added ++ pending) (join u (leader u a) (leader u b)).
  Proof.
    intros Hne Hfaithful Hadded Hcell. pose proof (leaders_linked _ _ _ _ Hfaithful) as Hleaders.
    destruct Hfaithful as [Hu Hclasses Hpending Hlost].
    pose proof (fun n => leader_joined u a b n Hu Hne) as Hjoined.
    pose proof (fun n => leader_idempotent u n Hu) as Hidempotent. split.
    - by apply forest_join.
    - intros n. rewrite Hjoined. case_decide as Hn; [| done].
      eapply forced_trans; [apply Hclasses |]. by rewrite Hn.
    - intros x y [Hin | Hin]%in_app_iff; simpl in *; auto.
    - intros value [Hvalue Hcells Hpairs]. setoid_rewrite in_app_iff in Hpairs.
      assert (Hold : forall n, value n = value (leader u n)).
      { intros n. by rewrite (Hvalue n), (Hvalue (leader u n)), !Hjoined, Hidempotent. }
      assert (Hab : value (leader u a) = value (leader u b)).
      { by rewrite <- (Hold a), (Hvalue a), Hjoined, decide_True. }
      apply Hlost. split; [done | |].
      + intros n c Hn Hc. destruct (decide (n = leader u a)) as [-> | Hother].
        * destruct (Hcell c Hc) as (d & Hd & -> & Hlength & ->).
          rewrite Hab, (map_eq_pairwise value _ _ Hlength) by auto. apply Hcells; [| done].
          rewrite Hjoined, Hidempotent. by case_decide.
        * apply Hcells; [| done]. by rewrite Hjoined, Hn, decide_False.
      + intros x y [[= <- <-] | Hin]; [| auto]. by rewrite (Hold a), (Hold b).
  Qed.

  Lemma children_linked x y c d a b :
    linked x y -> cells !! x = Some c -> cells !! y = Some d ->
    symbol c = symbol d -> length (children c) = length (children d) ->
    In (a, b) (combine (children c) (children d)) -> linked a b.
  Proof.
    intros Hlinked Hc Hd Hsymbol Hlength Hin. unfold linked, term_at in Hlinked.
    rewrite Hc, Hd, Hsymbol, (Hcoherent x c Hc), (Hcoherent y d Hd) in Hlinked.
    apply (forced_argument _ _ _ _ _ _ Hlinked); [by rewrite !length_of_map |].
    by apply in_combine_map.
  Qed.

  Lemma cells_clash x y c d :
    linked x y -> cells !! x = Some c -> cells !! y = Some d ->
    (symbol c, length (children c)) <> (symbol d, length (children d)) ->
    clash problem (term_at cells x) (term_at cells y).
  Proof.
    intros Hlinked Hc Hd Hdiffer. split; [done |]. unfold term_at. rewrite Hc, Hd.
    do 4 eexists. split_and!; [done.. |].
    by rewrite (Hcoherent x c Hc), (Hcoherent y d Hd), !length_of_map.
  Qed.

  Definition leading_function (u : classes) (n : node) : Prop :=
    is_Some (cells !! n) /\ leader u n = n.

  Lemma leading_after_join u a b n :
    forest u -> leader u a <> leader u b ->
    leading_function (join u (leader u a) (leader u b)) n ->
    leading_function u n /\ n <> leader u a.
  Proof.
    intros Hu Hne [Hcell Hn]. rewrite leader_joined in Hn by done. unfold leading_function.
    case_decide; [subst n; rewrite leader_idempotent by done |]; split_and!; congruence || done.
  Qed.

  Lemma merge_correct fuel pending u :
    (forall u, faithful [] u -> correct problem (continue u)) ->
    faithful pending u -> at_most fuel (leading_function u) ->
    correct problem (merge fuel pending u).
  Proof.
    intros Hcontinue. revert pending u. induction fuel as [fuel IHfuel] using lt_wf_ind.
    induction pending as [| [a b] pending IH]; intros u Hfaithful Hfuel.
    { destruct fuel; by apply Hcontinue. }
    pose proof (faithful_forest _ _ Hfaithful) as Hu.
    pose proof (leaders_linked _ _ _ _ Hfaithful) as Hleaders.
    assert (Hbind : forall a b, leader u a <> leader u b -> cells !! leader u a = None ->
      faithful ((a, b) :: pending) u ->
      correct problem (merge fuel pending (join u (leader u a) (leader u b)))).
    { intros a' b' Hne Hvariable Hab. apply IH.
      - apply (faithful_join a' b' []); [done.. | congruence].
      - apply (at_most_weaken _ _ _ Hfuel). intros n Hn. by apply leading_after_join in Hn as []. }
    rewrite merge_step. destruct (decide _) as [Hsame | Hne]; [eauto using faithful_skip |].
    destruct (cells !! leader u a) as [c |] eqn:Hc; [| auto].
    destruct (cells !! leader u b) as [d |] eqn:Hd; [| auto using faithful_swap].
    rewrite decompose_spec. case_decide as Hheads; [| by eapply cells_clash].
    injection Hheads as Hsymbol Hlength.
    destruct (at_most_remove _ _ (leader u a) Hfuel) as (rest & -> & Hrest).
    { split; [done | by apply leader_idempotent]. }
    apply IHfuel; [lia | |].
    - apply faithful_join; [done | done | eauto using children_linked |].
      intros c' Hc'. exists d. by simplify_eq.
    - apply (at_most_weaken _ _ _ Hrest). intros n. by apply leading_after_join.
  Qed.
End Merge.
