(** The second phase: one depth-first search over the classes. It finds a cycle or, as it leaves
    each class, writes the class's term. A class that holds a variable is bound to it once and is
    from then on written as that variable, which keeps the answer shared. *)
From stdpp Require Import list.
From DatalogVerify Require Import Spec.Terms Spec.Unifiers.
From DatalogVerify.Unification Require Import NodeMap Traverse Equations Graph.

Inductive mark : Type := Open | Finished (t : numberedTerm).

Record search : Type := { marks : nodeMap mark; bindings : list binding }.

Definition enter (r : node) (s : search) : search :=
  {| marks := <[r := Open]> (marks s); bindings := bindings s |}.

Definition leave (r : node) (t : numberedTerm) (added : list binding) (s : search) : search :=
  {| marks := <[r := Finished t]> (marks s); bindings := added ++ bindings s |}.

Section CycleTest.
  (** [names] gives a variable of its class for some leaders. *)
  Variables (cells : nodeMap cell) (leader : node -> node) (names : nodeMap positive).

  Definition step_at (n : node) (steps : list equation) : list equation :=
    if decide (leader n = n) then steps else (term_at cells n, term_at cells (leader n)) :: steps.

  (** [path] holds the nodes through which the open classes were entered, the latest first. *)
  Fixpoint trace_back (r : node) (path : list node) (steps : list equation) : list equation :=
    match path with
    | [] => steps
    | n :: path => if decide (leader n = r) then steps else trace_back r path (step_at n steps)
    end.

  Fixpoint visit (fuel : nat) (path : list node) (n : node) (s : search)
      (continue : numberedTerm -> search -> unification) : unification :=
    let r := leader n in
    match cells !! r with
    | None => continue (Var r) s
    | Some c =>
        match marks s !! r, fuel with
        | Some (Finished t), _ => continue t s
        | Some Open, _ => Cycle (step_at n (trace_back r path []))
        | None, 0 => OutOfFuel
        | None, S fuel =>
            traverse (visit fuel (n :: path)) (children c) (enter r s) (fun ts s =>
              let t := App (symbol c) ts in
              match names !! r with
              | Some x => continue (Var x) (leave r (Var x) [(x, t)] s)
              | None => continue t (leave r t [] s)
              end)
        end
    end.

  (** How the answer writes the class of [n], once that is known. *)
  Definition written (s : search) (n : node) : option numberedTerm :=
    match cells !! leader n, marks s !! leader n with
    | None, _ => Some (Var (leader n))
    | Some _, Some (Finished t) => Some t
    | Some _, _ => None
    end.

  Variable problem : list equation.
  Hypothesis Hcoherent : coherent cells.
  Hypothesis Hidempotent : forall n, leader (leader n) = leader n.
  Hypothesis Hforced : forall n, forced problem (term_at cells n) (term_at cells (leader n)).
  Hypothesis Hnames : forall r x, names !! r = Some x -> leader x = r /\ cells !! x = None.

  (** * Cycles *)

  Definition child_of (n parent : node) : Prop :=
    properSubterm (term_at cells n) (term_at cells (leader parent)).

  Fixpoint reached (n : node) (path : list node) : Prop :=
    match path with
    | [] => True
    | parent :: path => child_of n parent /\ reached parent path
    end.

  Lemma step_at_descends n parent steps to :
    child_of n parent -> descends problem (term_at cells (leader n)) steps to ->
    descends problem (term_at cells (leader parent)) (step_at n steps) to.
  Proof.
    intros Hchild Hsteps. unfold step_at. destruct (decide _) as [Hn | _]; [| done].
    rewrite Hn in Hsteps. by eapply descends_from_above.
  Qed.

  Lemma trace_back_descends r n path steps to :
    reached n path -> In r (map leader (n :: path)) ->
    descends problem (term_at cells (leader n)) steps to ->
    descends problem (term_at cells r) (trace_back r (n :: path) steps) to.
  Proof.
    revert n steps. induction path as [| parent path IH]; intros n steps Hreached Hin Hsteps;
      cbn [trace_back]; (destruct (decide (leader n = r)) as [<- | Hne]; [done |]);
      (destruct Hin as [| Hin]; [done |]); [done |].
    destruct Hreached as [Hchild Hreached]. by apply IH, step_at_descends.
  Qed.

  Lemma reentry_is_cycle n path :
    reached n path -> In (leader n) (map leader path) ->
    cycle problem (step_at n (trace_back (leader n) path [])).
  Proof.
    destruct path as [| parent path]; [done |]. intros [Hchild Hreached] Hin.
    pose proof (trace_back_descends _ _ _ [] _ Hreached Hin Hchild) as Hring.
    unfold step_at. destruct (decide _) as [Hn | _]; [| done].
    rewrite Hn in *. by eapply descends_cycle.
  Qed.

  (** * The invariant *)

  (** The variables that may occur in the answer's terms. None of them is bound later. *)
  Definition settled (s : search) (x : positive) : Prop := written s x = Some (Var x).

  Definition describes (s : search) (n : node) (t : numberedTerm) : Prop :=
    (forall x, In x (variables t) -> settled s x) /\
    forall u, unifies u problem -> substitute u t = substitute u (term_at cells n).

  Definition unfolds (s : search) (c : cell) (t : numberedTerm) : Prop :=
    exists ts, Forall2 (fun n t => written s n = Some t) (children c) ts /\
      forall u, satisfies u (bindings s) -> substitute u t = substitute u (App (symbol c) ts).

  Record sound (s : search) : Prop := {
    bindings_triangular : triangular (bindings s);
    bindings_settled x : In x (mentioned (bindings s)) -> settled s x;
    bindings_implied u : unifies u problem -> satisfies u (bindings s);
    finished_describes r t : marks s !! r = Some (Finished t) -> describes s r t;
    finished_unfolds r c t :
      marks s !! r = Some (Finished t) -> cells !! r = Some c -> unfolds s c t
  }.

  Definition keeps_terms (s s' : search) : Prop :=
    forall r t, marks s !! r = Some (Finished t) -> marks s' !! r = Some (Finished t).

  Lemma written_kept s s' n t : keeps_terms s s' -> written s n = Some t -> written s' n = Some t.
  Proof.
    intros Hkeeps. unfold written. destruct (cells !! leader n); [| done].
    destruct (marks s !! leader n) as [[| t'] |] eqn:Hmark; [done | | done].
    by rewrite (Hkeeps _ _ Hmark).
  Qed.

  Lemma describes_kept s s' n t : keeps_terms s s' -> describes s n t -> describes s' n t.
  Proof. unfold describes, settled. intuition eauto using written_kept. Qed.

  Lemma unfolds_kept s s' c t :
    keeps_terms s s' -> incl (bindings s) (bindings s') -> unfolds s c t -> unfolds s' c t.
  Proof.
    intros Hkeeps Hbindings (ts & Hts & Hsame). exists ts. split.
    - apply (Forall2_impl _ _ _ _ Hts). eauto using written_kept.
    - intros u Hu. apply Hsame. intros x t' Hin. by apply Hu, Hbindings.
  Qed.

  Lemma written_describes s n t : sound s -> written s n = Some t -> describes s n t.
  Proof.
    intros Hs Hwritten.
    assert (Hleader : describes s (leader n) t).
    { unfold written in Hwritten. destruct (cells !! leader n) eqn:Hcell.
      - apply Hs. by destruct (marks s !! leader n) as [[] |]; simplify_eq.
      - simplify_eq. split; [| unfold term_at; by rewrite Hcell].
        intros x [<- | []]. unfold settled, written. by rewrite Hidempotent, Hcell. }
    destruct Hleader as [Hsettled Hsame]. split; [done |]. intros u Hu.
    rewrite Hsame by done. symmetry. by eapply forced_unified.
  Qed.

  Lemma application_describes s r c ts :
    sound s -> cells !! r = Some c -> Forall2 (fun n t => written s n = Some t) (children c) ts ->
    describes s r (App (symbol c) ts).
  Proof.
    intros Hs Hc Hts. split.
    - intros x (t & Ht & Hx)%in_flat_map. destruct (Forall2_In_r _ _ _ _ Hts Ht) as (n & _ & Hn).
      by apply (written_describes s n t).
    - intros u Hu. unfold term_at. rewrite Hc, (Hcoherent r c Hc). simpl. f_equal.
      rewrite map_map. symmetry. apply (Forall2_map_eq _ _ _ _ _ Hts). intros n t Hn. symmetry.
      by apply (written_describes s n t).
  Qed.

  Lemma enter_sound s r : sound s -> marks s !! r = None -> sound (enter r s).
  Proof.
    intros Hs Hnew.
    assert (Hkeeps : keeps_terms s (enter r s)).
    { intros r' t Hr'. simpl. by rewrite lookup_insert_ne by congruence. }
    split; simpl; [apply Hs | | apply Hs | |].
    - intros x Hx. by apply (written_kept s), Hs.
    - intros r' t [[_ [=]] | [_ Hr']]%lookup_insert_Some. by apply (describes_kept s), Hs.
    - intros r' c t [[_ [=]] | [_ Hr']]%lookup_insert_Some Hc.
      apply (unfolds_kept s); [done | apply incl_refl | by eapply Hs].
  Qed.

  Section Leave.
    Variables (s : search) (r : node) (c : cell) (ts : list numberedTerm).
    Hypotheses (Hs : sound s) (Hopen : marks s !! r = Some Open) (Hc : cells !! r = Some c).
    Hypothesis Hts : Forall2 (fun n t => written s n = Some t) (children c) ts.

    Lemma leave_keeps_terms t added : keeps_terms s (leave r t added s).
    Proof. intros r' t' Hr'. simpl. by rewrite lookup_insert_ne by congruence. Qed.

    Lemma leave_sound t added :
      let s' := leave r t added s in
      triangular (bindings s') -> (forall x, In x (mentioned (bindings s')) -> settled s' x) ->
      (forall u, unifies u problem -> satisfies u (bindings s')) -> describes s' r t ->
      (forall u, satisfies u (bindings s') -> substitute u t = substitute u (App (symbol c) ts)) ->
      sound s'.
    Proof.
      intros s' Htriangular Hsettled Himplied Hdescribes Hsame.
      pose proof (leave_keeps_terms t added) as Hkeeps. split; [done.. | |].
      - simpl. intros r' t' [[<- [= <-]] | [_ Hr']]%lookup_insert_Some; [done |].
        by apply (describes_kept s), Hs.
      - simpl. intros r' c' t' [[<- [= <-]] | [_ Hr']]%lookup_insert_Some Hc'.
        + simplify_eq. exists ts. split; [| done].
          apply (Forall2_impl _ _ _ _ Hts). eauto using written_kept.
        + apply (unfolds_kept s); [done | apply incl_appr, incl_refl | by eapply Hs].
    Qed.

    Lemma leave_unnamed_sound : sound (leave r (App (symbol c) ts) [] s).
    Proof.
      pose proof (leave_keeps_terms (App (symbol c) ts) []) as Hkeeps.
      apply leave_sound; [apply Hs | | apply Hs | | done].
      - intros x Hx. by apply (written_kept s), Hs.
      - by apply (describes_kept s), application_describes.
    Qed.

    Lemma leave_named_sound x :
      names !! r = Some x -> sound (leave r (Var x) [(x, App (symbol c) ts)] s).
    Proof.
      intros [Hleader Hvariable]%Hnames. set (s' := leave _ _ _ _).
      assert (Hkeeps : keeps_terms s s') by apply leave_keeps_terms.
      destruct (application_describes s r c ts Hs Hc Hts) as [Hsettled Hsame].
      assert (Hfresh : ~ settled s x) by (unfold settled, written; by rewrite Hleader, Hc, Hopen).
      assert (Hnow : settled s' x).
      { unfold settled, written. simpl. by rewrite Hleader, Hc, lookup_insert. }
      assert (Hx : forall u, unifies u problem -> u x = substitute u (term_at cells r)).
      { intros u Hu. rewrite <- Hleader, <- (forced_unified _ _ _ _ Hu (Hforced x)).
        unfold term_at. by rewrite Hvariable. }
      apply leave_sound.
      - split_and!; [by intros Hin%Hsettled | by intros Hin%Hs | apply Hs].
      - intros y [<- | [Hy%Hsettled | Hy%Hs]]%mentioned_cons; [done | by apply (written_kept s) ..].
      - intros u Hu. apply satisfies_cons. split; [by rewrite Hx, Hsame | by apply Hs].
      - split; [by intros y [<- | []] | done].
      - by intros u [Hu _]%satisfies_cons.
    Qed.
  End Leave.

  (** * The search *)

  Definition unvisited (s : search) (r : node) : Prop :=
    is_Some (cells !! r) /\ marks s !! r = None.

  Record ready (fuel : nat) (path : list node) (s : search) : Prop := {
    ready_sound : sound s;
    open_on_path r : marks s !! r = Some Open -> In r (map leader path);
    fuel_suffices : at_most fuel (unvisited s)
  }.

  Definition marks_more (s s' : search) : Prop :=
    forall r m, marks s !! r = Some m -> marks s' !! r = Some m.

  Global Instance marks_more_preorder : PreOrder marks_more.
  Proof. unfold marks_more. split; red; auto. Qed.

  Lemma written_stable s s' n t : marks_more s s' -> written s n = Some t -> written s' n = Some t.
  Proof. intros Hmore. apply written_kept. intros r t'. apply Hmore. Qed.

  Lemma enter_ready fuel path s n :
    ready fuel path s -> unvisited s (leader n) ->
    exists rest, fuel = S rest /\ ready rest (n :: path) (enter (leader n) s).
  Proof.
    intros [Hs Hpath Hfuel] Hnew.
    destruct (at_most_remove _ _ _ Hfuel Hnew) as (rest & -> & Hrest).
    exists rest. split; [done |]. split; simpl.
    - apply enter_sound; [done | apply Hnew].
    - intros r [[<- _] | [_ Hr]]%lookup_insert_Some; auto.
    - apply (at_most_weaken _ _ _ Hrest). unfold unvisited. simpl.
      by intros r [Hcell [Hr Hne]%lookup_insert_None].
  Qed.

  Lemma leave_ready fuel path s n t added :
    ready fuel (n :: path) s -> sound (leave (leader n) t added s) ->
    ready (S fuel) path (leave (leader n) t added s).
  Proof.
    intros [_ Hpath (items & Hlength & Hitems)] Hsound. split; [done | |]; unfold unvisited; simpl.
    - intros r [[_ [=]] | [Hne Hr%Hpath]]%lookup_insert_Some. by destruct Hr.
    - exists items. split; [lia |]. intros r [Hcell [Hr _]%lookup_insert_None]. by apply Hitems.
  Qed.

  Lemma visit_yields fuel path n :
    reached n path ->
    yields (correct problem) (ready fuel path) marks_more (visit fuel path n)
      (fun s t => written s n = Some t).
  Proof.
    revert path n. induction fuel as [fuel IH] using lt_wf_ind.
    intros path n Hreached s continue Hready Hcontinue. unfold written in Hcontinue.
    destruct (cells !! leader n) as [c |] eqn:Hc.
    2: { destruct fuel; simpl; rewrite Hc; by apply Hcontinue. }
    destruct (marks s !! leader n) as [[| t] |] eqn:Hmark.
    { destruct fuel; simpl; rewrite Hc, Hmark; by apply reentry_is_cycle, Hready. }
    { destruct fuel; simpl; rewrite Hc, Hmark; apply Hcontinue; by rewrite ?Hmark. }
    destruct (enter_ready _ _ _ n Hready) as (rest & -> & Hentered); [done |].
    simpl. rewrite Hc, Hmark.
    apply (traverse_yields (correct problem) (ready rest (n :: path)) marks_more _
      (fun s n t => written s n = Some t)); [apply written_stable | | done |].
    { intros m Hm. apply IH; [lia |]. split; [| done]. unfold child_of, term_at at 2.
      rewrite Hc, (Hcoherent _ _ Hc). by apply subterm_argument, in_map. }
    intros ts s' Hready' Hmore Hts.
    pose proof (ready_sound _ _ _ Hready') as Hs'.
    assert (Hopen : marks s' !! leader n = Some Open) by apply Hmore, lookup_insert.
    assert (Hleave : forall t added, sound (leave (leader n) t added s') ->
      correct problem (continue t (leave (leader n) t added s'))).
    { intros t added Hsound.
      apply Hcontinue; [by apply leave_ready | | simpl; by rewrite lookup_insert].
      intros r m Hr. simpl. rewrite lookup_insert_ne by congruence.
      apply Hmore. simpl. by rewrite lookup_insert_ne by congruence. }
    destruct (names !! leader n) eqn:Hname; apply Hleave.
    - by apply leave_named_sound.
    - by apply leave_unnamed_sound.
  Qed.

  Definition unstarted : search := {| marks := ∅; bindings := [] |}.

  Definition visit_all (fuel : nat) (nodes : list node) (continue : search -> unification) :=
    traverse (visit fuel []) nodes unstarted (fun _ => continue).

  Lemma visit_all_correct fuel nodes continue :
    (forall n, is_Some (cells !! n) -> In n nodes) ->
    at_most fuel (fun n => is_Some (cells !! n)) ->
    (forall s, sound s -> (forall n, is_Some (written s n)) -> correct problem (continue s)) ->
    correct problem (visit_all fuel nodes continue).
  Proof.
    intros Hnodes Hfuel Hcontinue.
    apply (traverse_yields (correct problem) (ready fuel []) marks_more _
      (fun s n t => written s n = Some t)); [apply written_stable | | |].
    - intros n _. by apply visit_yields.
    - split; [split; try done; by intros u _ x t [] | done |].
      apply (at_most_weaken _ _ _ Hfuel). by intros r [Hcell _].
    - intros ts s Hready _ Hts. apply Hcontinue; [apply Hready |]. intros n.
      destruct (cells !! leader n) eqn:Hc; [| unfold written; by rewrite Hc].
      destruct (Forall2_In_l _ _ _ (leader n) Hts) as (t & _ & Ht); [by apply Hnodes |].
      exists t. unfold written in *. by rewrite Hidempotent in Ht.
  Qed.
End CycleTest.
