(** The term graph of a problem. A variable is the node with its own number, shared by all its
    occurrences. Function nodes are numbered above every variable, and each has a cell. *)
From stdpp Require Import list.
From DatalogVerify Require Import Spec.Terms Spec.Unifiers Support.TermFacts.
From DatalogVerify.Unification Require Import NodeMap Traverse.

Notation node := positive (only parsing).

Record cell : Type := {
  symbol : positive;
  children : list node;
  subterms : list numberedTerm  (* what the children stand for, to report a failure *)
}.

Definition term_at (cells : nodeMap cell) (n : node) : numberedTerm :=
  match cells !! n with
  | Some c => App (symbol c) (subterms c)
  | None => Var n
  end.

Definition both_sides {B State Result}
    (step : numberedTerm -> State -> (B -> State -> Result) -> Result)
    (e : equation) (s : State) (continue : B * B -> State -> Result) : Result :=
  step e.1 s (fun a s => step e.2 s (fun b s => continue (a, b) s)).

Lemma equations_yield {B State Result} (goal : Result -> Prop) (invariant : State -> Prop) grows
    `{!PreOrder grows} step (post : State -> numberedTerm -> B -> Prop) problem :
  (forall s s' t b, grows s s' -> post s t b -> post s' t b) ->
  (forall e t, In e problem -> t = e.1 \/ t = e.2 ->
     yields goal invariant grows (step t) (fun s => post s t)) ->
  yields goal invariant grows (traverse (both_sides step) problem)
    (fun s => Forall2 (fun e p => post s e.1 p.1 /\ post s e.2 p.2) problem).
Proof.
  intros Hstable Hstep. apply traverse_yields; [done | naive_solver |].
  intros e He s continue Hs Hcontinue.
  apply (Hstep e); auto. intros a s1 Hs1 Hgrows1 Ha.
  apply (Hstep e); auto. intros b s2 Hs2 Hgrows2 Hb.
  apply Hcontinue; [done | by trans s1 | eauto].
Qed.

(** * The variables of a problem *)

Record census : Type := { seen : nodeMap unit; found : list positive; highest : positive }.

Definition note (x : positive) (s : census) : census :=
  match seen s !! x with
  | Some _ => s
  | None =>
      {| seen := <[x := ()]> (seen s); found := x :: found s; highest := Pos.max x (highest s) |}
  end.

Fixpoint note_all (t : numberedTerm) (s : census) (continue : unit -> census -> census) : census :=
  match t with
  | Var x => continue () (note x s)
  | App _ ts => traverse note_all ts s (fun _ => continue ())
  end.

Definition take_census (problem : list equation) : census :=
  traverse (both_sides note_all) problem {| seen := ∅; found := []; highest := 1 |}
    (fun _ s => s).

Record accurate (s : census) : Prop := {
  seen_found x : is_Some (seen s !! x) <-> In x (found s);
  found_distinct : List.NoDup (found s);
  found_below x : In x (found s) -> (x <= highest s)%positive
}.

Definition finds_more (s s' : census) : Prop := incl (found s) (found s').

Local Instance finds_more_preorder : PreOrder finds_more.
Proof. split; [intros s; apply incl_refl | intros s1 s2 s3; apply incl_tran]. Qed.

Lemma note_accurate x s :
  accurate s -> accurate (note x s) /\ finds_more s (note x s) /\ In x (found (note x s)).
Proof.
  intros Hs. unfold note. destruct (seen s !! x) eqn:Hseen.
  - split_and!; [done.. | by apply Hs].
  - split_and!; [split; simpl | by right | by left].
    + intros y. by rewrite lookup_insert_is_Some', (seen_found s Hs).
    + constructor; [| apply Hs]. rewrite <- seen_found, Hseen by done. apply is_Some_None.
    + intros y [-> | Hy%found_below]; [lia | lia | done].
Qed.

Lemma note_all_yields goal t :
  yields goal accurate finds_more (note_all t) (fun s _ => incl (variables t) (found s)).
Proof.
  induction t as [x | f ts IH] using term_induction; intros s continue Hs Hcontinue; simpl.
  - destruct (note_accurate x s Hs) as (Haccurate & Hmore & Hx).
    apply Hcontinue; [done.. | by intros y [<- | []]].
  - rewrite List.Forall_forall in IH.
    apply (traverse_yields goal accurate finds_more note_all
      (fun s t _ => incl (variables t) (found s))); [eauto using incl_tran | done.. |].
    intros units s' Hs' Hmore Hall. apply Hcontinue; [done.. |].
    intros x (t & Ht & Hx)%in_flat_map. destruct (Forall2_In_l _ _ _ _ Hall Ht); naive_solver.
Qed.

Definition variables_among (xs : list positive) (problem : list equation) : Prop :=
  forall e, In e problem -> incl (variables e.1) xs /\ incl (variables e.2) xs.

Lemma take_census_correct problem :
  accurate (take_census problem) /\ variables_among (found (take_census problem)) problem.
Proof.
  apply (equations_yield (fun s => accurate s /\ variables_among (found s) problem)
    accurate finds_more note_all (fun s t _ => incl (variables t) (found s))).
  - eauto using incl_tran.
  - intros. apply note_all_yields.
  - split; simpl; [| constructor | done]. intros x. rewrite lookup_empty. by split; [intros [] |].
  - intros units s Hs _ Hall. split; [done |]. intros e He.
    destruct (Forall2_In_l _ _ _ _ Hall He); naive_solver.
Qed.

(** * Function nodes *)

Record graph : Type := {
  cells : nodeMap cell;
  functions : list node;
  function_count : nat;
  next : node
}.

Definition add_cell (c : cell) (g : graph) : graph :=
  {| cells := <[next g := c]> (cells g); functions := next g :: functions g;
     function_count := S (function_count g); next := Pos.succ (next g) |}.

Fixpoint add_term {Result} (t : numberedTerm) (g : graph) (continue : node -> graph -> Result) :=
  match t with
  | Var x => continue x g
  | App f ts =>
      traverse add_term ts g (fun ns g =>
        continue (next g) (add_cell {| symbol := f; children := ns; subterms := ts |} g))
  end.

(** The graph, and the two nodes of each equation. No variable may exceed [top]. *)
Definition build (top : positive) (problem : list equation) : graph * list (node * node) :=
  traverse (both_sides add_term) problem
    {| cells := ∅; functions := []; function_count := 0; next := Pos.succ top |}
    (fun pairs g => (g, pairs)).

Definition coherent (cells : nodeMap cell) : Prop :=
  forall n c, cells !! n = Some c -> subterms c = map (term_at cells) (children c).

Section Build.
  Variable top : positive.

  Definition stands_for (g : graph) (t : numberedTerm) (n : node) : Prop :=
    (n < next g)%positive /\ term_at (cells g) n = t.

  Record well_built (g : graph) : Prop := {
    next_above : (top < next g)%positive;
    functions_counted : length (functions g) = function_count g;
    function_listed n c : cells g !! n = Some c -> In n (functions g);
    function_above n c : cells g !! n = Some c -> (top < n < next g)%positive;
    children_built n c : cells g !! n = Some c -> Forall2 (stands_for g) (subterms c) (children c)
  }.

  Definition extends (g g' : graph) : Prop := forall t n, stands_for g t n -> stands_for g' t n.

  Local Instance extends_preorder : PreOrder extends.
  Proof. unfold extends. split; red; auto. Qed.

  Lemma variable_has_no_cell g x : well_built g -> (x <= top)%positive -> cells g !! x = None.
  Proof.
    intros Hg Hx. destruct (cells g !! x) eqn:Hcell; [| done].
    apply function_above in Hcell; [lia | done].
  Qed.

  Lemma add_cell_extends c g : extends g (add_cell c g).
  Proof.
    intros t n [Hn <-]. split; simpl; [lia |]. unfold term_at. by rewrite lookup_insert_ne by lia.
  Qed.

  Lemma add_cell_well_built c g :
    well_built g -> Forall2 (stands_for g) (subterms c) (children c) -> well_built (add_cell c g).
  Proof.
    intros [Hnext Hcount Hlisted Habove Hchildren] Hc. split; simpl; [lia | lia | ..].
    - intros n c' [[<- _] | [_ Hn]]%lookup_insert_Some; eauto.
    - intros n c' [[<- _] | [_ Hn%Habove]]%lookup_insert_Some; lia.
    - intros n c' [[_ <-] | [_ Hn%Hchildren]]%lookup_insert_Some;
        (eapply Forall2_impl; [done | apply add_cell_extends]).
  Qed.

  Lemma add_term_yields {Result} (goal : Result -> Prop) t :
    (forall x, In x (variables t) -> (x <= top)%positive) ->
    yields goal well_built extends (add_term t) (fun g => stands_for g t).
  Proof.
    induction t as [x | f ts IH] using term_induction; intros Hbelow g continue Hg Hcontinue; simpl.
    - assert (Hx : (x <= top)%positive) by (apply Hbelow; by left).
      apply Hcontinue; [done.. |]. split; [pose proof (next_above g Hg); lia |].
      unfold term_at. by rewrite variable_has_no_cell.
    - rewrite List.Forall_forall in IH.
      apply (traverse_yields goal well_built extends add_term stands_for); [auto | | done |].
      + intros t Ht. apply IH; [done |]. intros x Hx. apply Hbelow, in_flat_map. eauto.
      + intros ns g' Hg' Hextends Hns. apply Hcontinue.
        * by apply add_cell_well_built.
        * trans g'; [done | apply add_cell_extends].
        * split; simpl; [lia |]. unfold term_at. by rewrite lookup_insert.
  Qed.

  Lemma well_built_coherent g : well_built g -> coherent (cells g).
  Proof.
    intros Hg n c Hc%children_built; [| done]. rewrite <- (map_id (subterms c)).
    apply (Forall2_map_eq _ _ _ _ _ Hc). by intros t m [_ <-].
  Qed.

  Definition represents (problem : list equation) '((g, pairs) : graph * list (node * node)) :=
    well_built g /\ problem = map (prod_map (term_at (cells g)) (term_at (cells g))) pairs.

  Lemma build_represents xs problem :
    variables_among xs problem -> (forall x, In x xs -> (x <= top)%positive) ->
    represents problem (build top problem).
  Proof.
    intros Hamong Hbelow.
    apply (equations_yield (represents problem) well_built extends add_term stands_for).
    - auto.
    - intros e t [Hl Hr]%Hamong Ht. apply add_term_yields. destruct Ht as [-> | ->]; auto.
    - split; simpl; [lia | done | intros n c; by rewrite lookup_empty ..].
    - intros pairs g Hg _ Hpairs. split; [done |]. rewrite <- (map_id problem).
      apply (Forall2_map_eq _ _ _ _ _ Hpairs). intros [l r] [a b] [[_ Hl] [_ Hr]]. simpl in *.
      by subst.
  Qed.
End Build.

(** A valuation that agrees with every cell is fixed by its values at the variables. *)
Lemma valuation_substitutes cells (value s : node -> numberedTerm) n :
  coherent cells ->
  (forall n c, cells !! n = Some c -> value n = App (symbol c) (map value (children c))) ->
  (forall x, In x (variables (term_at cells n)) -> value x = s x) ->
  value n = substitute s (term_at cells n).
Proof.
  intros Hcoherent Hcells. remember (term_at cells n) as t eqn:Ht. revert n Ht.
  induction t as [x | f ts IH] using term_induction; intros n Ht Hvariables;
    unfold term_at in Ht; destruct (cells !! n) as [c |] eqn:Hc; simplify_eq.
  - apply Hvariables. by left.
  - rewrite List.Forall_forall in IH. rewrite (Hcoherent n c Hc) in *. rewrite (Hcells n c Hc).
    simpl. f_equal. rewrite map_map. apply map_ext_in. intros m Hm%(in_map (term_at cells)).
    apply IH; [done.. |]. intros x Hx. apply Hvariables, in_flat_map. eauto.
Qed.
