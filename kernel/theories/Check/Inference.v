(** Is a row, with the rows of its premises, an instance of a rule? Rules are filed under their
    relation symbols and the constants of their head, so few are tried however many there are. *)
From stdpp Require Import tactics list.
From Coq Require Import List Uint63.
From DatalogVerify.Spec Require Import Syntax Semantics Arithmetic Negation Safety Request.
From DatalogVerify.Support Require Import Ranges Buckets.
From DatalogVerify.Semantics Require Import FiniteDomain.
From DatalogVerify.Joins Require Import Dictionary Rows Store Search.
From DatalogVerify.Check Require Import Closure.

Record compiledRule := CompiledRule {
  filedUnder : int; shapes : list (atomOf relation cell); side : list operation }.

Record ruleIndex := RuleIndex {
  headMasks : buckets (relation * list bool); compiledRules : buckets compiledRule }.

Fixpoint matchRows (shapes : list (atomOf relation cell)) (rows : list row) (env : bindings) :=
  match shapes, rows with
  | nil, nil => Some env
  | shape :: shapes, r :: rows =>
      match matchRow shape r env with Some env' => matchRows shapes rows env' | None => None end
  | _, _ => None
  end.

Fixpoint hashSymbols {A} (atoms : list (atomOf relation A)) (hash : int) : int :=
  match atoms with nil => hash | a :: atoms => hashSymbols atoms (mix hash (symbol a)) end.

Section Inference.
  Context (d : dictionary).

  Fixpoint compilePatterns scope (ps : list pattern) : list (atomOf relation cell) :=
    match ps with
    | nil => nil
    | p :: ps =>
        compilePattern d scope p :: compilePatterns (argumentVariables (arguments p) ++ scope) ps
    end.

  Definition sideIndexes (r : clause) :=
    indexesUsed d (scopeAfter nil (shownPatterns r)) (sideLiterals r).

  Definition compileRule (st : store) (r : clause) : compiledRule :=
    let shown := shownPatterns r in
    CompiledRule
      (hashKey (keyOf d nil (toPattern (head (core r)))) NoBindings (hashSymbols shown 1%uint63))
      (compilePatterns nil shown) (compile d st (scopeAfter nil shown) (sideLiterals r)).

  Definition headMask (r : clause) := (derives r, maskOf d nil (toPattern (head (core r)))).

  Definition indexRules (st : store) (P : list clause) : ruleIndex :=
    RuleIndex
      (fst (groupDistinct (fun m => m) (fun a b => bool_decide (a = b)) fst (map headMask P)))
      (group filedUnder (map (compileRule st) P)).

  Definition instantiates (rows : list row) (r : compiledRule) : bool :=
    if match matchRows (shapes r) rows NoBindings with
       | Some env => search d (side r) env
       | None => None
       end
    then true else false.

  Definition followsByRule (rules : ruleIndex) (conclusion : row) (premises : list row) : bool :=
    let rows := conclusion :: premises in
    let symbols := hashSymbols rows 1%uint63 in
    existsb
      (fun m => existsb (fun r => instantiates rows r)
                  (bucket (compiledRules rules) (hashRow (snd m) (arguments conclusion) symbols)))
      (bucket (headMasks rules) (symbol conclusion)).

  Definition isJustified (given : store) (rules : ruleIndex) (conclusion : row)
      (premises : list row) :=
    match premises with nil => inStore given conclusion | _ => false end
    || followsByRule rules conclusion premises.

  Context (st : store) (X : row -> Prop) (K : relation -> bool) (M : interpretation fact).
  Context (Hfaithful : faithful d) (Hstores : stores st X).
  Context (Hknown : forall r, X r -> Forall (known d) (arguments r)).
  Context (HM : forall a, restricted K M a <-> exists r, X r /\ mapAtom (decode d) r = a).

  Notation knownRow := (fun r : row => Forall (known d) (arguments r)).

  Lemma matchRows_narrows atoms : forall scope env rows,
    ready d scope env -> Forall knownRow rows ->
    narrows d scope env (fun g => map (atomGrounding g) atoms = map (mapAtom (decode d)) rows)
      (scopeAfter scope (map toPattern atoms))
      (matchRows (compilePatterns scope (map toPattern atoms)) rows env).
  Proof.
    induction atoms as [| a atoms IH]; intros scope env [| r rows] Hready Hrows; [| done.. |].
    - now apply (narrows_test _ _ _ _ true).
    - apply Forall_cons_iff in Hrows as [Hr Hrows]. cbn [map compilePatterns matchRows].
      eapply narrows_ext; [| reflexivity |]; cycle 1.
      + eapply narrows_then; [now apply matchRow_narrows |]. intros env1 Hready1. now apply IH.
      + intros g _. cbv beta. rewrite matches_toPattern. intuition congruence.
  Qed.

  Definition checkable (r : clause) : Prop :=
    unshownVariables r = nil /\ Forall (readsOnly K) (sideLiterals r).

  Lemma instantiates_spec r conclusion premises :
    checkable r -> Forall knownRow (conclusion :: premises) ->
    instantiates (conclusion :: premises) (compileRule st r) = true <->
    exists g, ruleGrounding g (core r) = mapRule (mapAtom (decode d)) (Rule conclusion premises)
              /\ applies M g r.
  Proof.
    intros [Hbound Hreads] Hrows. unfold unshownVariables in Hbound.
    rewrite unbound_after in Hbound.
    assert (ready d nil NoBindings) as Hready by now intros v.
    pose proof (decides_after d _ _ _ _ _ _ _
      (matchRows_narrows (head (core r) :: body (core r)) _ _ _ Hready Hrows)
      (search_decides d st X _ Hfaithful Hstores Hknown HM _ _ Hbound)) as Hfound.
    unfold instantiates. cbn [shapes side compileRule]. fold (shownPatterns r) in Hfound.
    etransitivity; [| etransitivity; [exact Hfound |]]; clear Hfound.
    - now destruct (match matchRows _ _ _ with Some _ => _ | None => _ end).
    - setoid_rewrite (fun g => holds_restricted K M g _ Hreads). setoid_rewrite holds_sideLiterals.
      unfold ruleGrounding, mapRule. simpl.
      split.
      + intros (g & _ & Hsame & Happlies). exists g. split; [congruence | assumption].
      + intros (g & Hsame & Happlies). exists g. split; [now intros v |].
        split; [congruence | assumption].
  Qed.

  Lemma filedUnder_instance r g conclusion premises :
    knownRow conclusion ->
    ruleGrounding g (core r) = mapRule (mapAtom (decode d)) (Rule conclusion premises) ->
    filedUnder (compileRule st r) =
    hashRow (snd (headMask r)) (arguments conclusion)
      (hashSymbols (conclusion :: premises) 1%uint63).
  Proof.
    intros Hrow Hinstance. cbn [filedUnder compileRule].
    rewrite (hashKey_hashRow d Hfaithful g _ _ _ conclusion);
      [| now intros v | now intros v | assumption |].
    - f_equal.
      assert (forall A B (f : A -> B) atoms h,
                hashSymbols (map (mapAtom f) atoms) h = hashSymbols atoms h)
        as Hsymbols by (intros A B f atoms; induction atoms; simpl; auto).
      unfold shownPatterns, toPattern.
      rewrite Hsymbols, <- (Hsymbols _ _ (termGrounding g)).
      rewrite <- (Hsymbols _ _ (decode d) (conclusion :: _)).
      exact (f_equal (fun r => hashSymbols (head r :: body r) 1%uint63) Hinstance).
    - apply matches_toPattern, (f_equal head Hinstance).
  Qed.

  Theorem followsByRule_spec P conclusion premises :
    Forall checkable P -> Forall knownRow (conclusion :: premises) ->
    followsByRule (indexRules st P) conclusion premises = true <->
    reduct P M (mapRule (mapAtom (decode d)) (Rule conclusion premises)).
  Proof.
    intros Hrules Hrows. rewrite List.Forall_forall in Hrules.
    destruct (files_group filedUnder (map (compileRule st) P)) as (_ & Hsound & Hcomplete).
    unfold followsByRule. rewrite existsb_exists. setoid_rewrite existsb_exists. split.
    - intros (m & _ & compiled & (r & <- & Hr)%Hsound%in_map_iff & Hinstance).
      apply instantiates_spec in Hinstance as [g Hg]; [now exists r, g | auto..].
    - intros (r & g & Hr & Hinstance & Happlies). exists (headMask r). split.
      + pose proof (groupDistinct_spec (fun m => m) _ fst
                      (fun a b => bool_decide_eq_true (a = b)) (map headMask P)) as Hmasks.
        simpl. destruct (groupDistinct _ _ _ _) as [masks kept], Hmasks as (Hfiles & _ & Hall).
        destruct (Hall _ (in_map _ _ _ Hr)) as (m & Hm%Hfiles & ->).
        now rewrite <- (f_equal (fun r => symbol (head r)) Hinstance
                        : derives r = symbol conclusion).
      + exists (compileRule st r). split; [| apply instantiates_spec; eauto].
        rewrite <- (filedUnder_instance r g);
          [now apply Hcomplete, in_map | now inversion Hrows | done].
  Qed.
End Inference.
