(** The final theorems. Each is stated in the words of Spec/ and about the functions that are
    extracted into the checker. The build lists the assumptions of each, and fails on any but
    the standard library's primitive integers and arrays. *)
From Coq Require Import List PArith.
From DatalogVerify.Spec Require Syntax Semantics Substitutions Arithmetic Negation Safety Request.
From DatalogVerify.Spec Require Terms Unifiers Resolution Formulas FiniteModels.
From DatalogVerify.Semantics Require Equivalence PerfectModel FiniteDomain.
From DatalogVerify.Matching Require SubstitutionFacts Matching TreeValidator.
From DatalogVerify.Check Require Check Correctness Exactness.
From DatalogVerify.Parts Require Parts Splitting.
From DatalogVerify.Unification Require Theorems.
From DatalogVerify.Resolution Require Theorems.
From DatalogVerify.FiniteModels Require Theorems.

Module Datalog.
  Import Spec.Syntax Spec.Semantics Substitutions Arithmetic Negation Safety Request.
  Import Check.Check Parts.Parts.

  (** * The checker on ordered graphs, results and claims *)

  Theorem checkAcceptsIff : forall q,
    check q = Accepted <-> admissible q /\ validSteps q /\ nothingMissing q /\ claimMatches q.
  Proof. exact Correctness.check_correct. Qed.

  Theorem checkDecides : forall q, (forall why, check q <> Refused why) <-> admissible q.
  Proof. exact Correctness.check_refuses. Qed.

  (** Each accepted atom has a valid proof tree, and so lies in the model. *)
  Theorem checkSound : forall q,
    check q = Accepted ->
    let model := perfectModel (stratum q) (program q) (given q) in
    forall a, certified q a ->
      model a /\ exists t, root t = a /\ isValid (reduct (program q) model) (given q) t.
  Proof.
    intros q (Hadmissible & Hvalid & Hclosed & _)%checkAcceptsIff model a Ha.
    split; [now apply Exactness.certified_sound | now apply Exactness.certified_provable].
  Qed.

  (** On the closed relations, which are all with [--complete], the certified facts are exactly
      the model, whatever the stratification; and so is the claim on the relations it names. *)
  Theorem checkExact : forall q,
    check q = Accepted ->
    forall anyStratum, stratifies anyStratum (program q) ->
    forall a, closed q (symbol a) = true ->
      (certified q a <-> perfectModel anyStratum (program q) (given q) a) /\
      (claimed q (symbol a) = true ->
       factsIn q (claim q) a <-> perfectModel anyStratum (program q) (given q) a).
  Proof.
    intros q (Hadmissible & Hvalid & Hclosed & Hclaim)%checkAcceptsIff anyStratum Hstrata a Ha.
    pose proof (PerfectModel.perfectModel_independent anyStratum (stratum q) _ (given q) Hstrata
                  ltac:(apply Hadmissible) a).
    pose proof (Exactness.certified_exact q Hadmissible Hvalid Hclosed a Ha).
    specialize (Hclaim a). tauto.
  Qed.

  (** A result that is the model is never called incomplete. *)
  Theorem exactIsClosed : forall q,
    stratifies (stratum q) (program q) ->
    (forall a, certified q a <-> perfectModel (stratum q) (program q) (given q) a) ->
    nothingMissing q.
  Proof. exact Exactness.exact_nothingMissing. Qed.

  Theorem checkSplits : forall q n,
    (exists k, k ≺ n) ->
    (forall k, k ≺ n ->
       exists sent received,
         splitOff q n k = Some sent /\ contents received = contents sent /\
         checkPart (taskOf q n k) received = true) ->
    check q = Accepted.
  Proof. intros q n [k Hk].
  exact (Splitting.parts_accepted q n (Ranges.below_positive k n Hk)). Qed.

  (** * The checker on trees *)

  Theorem validateTreesIffValid : forall P db trees,
    TreeValidator.validateTrees P db trees = None <->
    Forall (isValid (ground P) (fun a => In a db)) trees.
  Proof. exact TreeValidator.validateTrees_correct. Qed.

  Theorem matchRuleIsSomeIffSolution : forall (r : rule relation constant variable) gr,
    @Matching.matchRule _ _ _ Ranges.int_eq_decision Constants.constant_eq_decision
      Ranges.int_eq_decision r gr <> None <->
    exists s, applySubstitutionRule s r = toRule gr.
  Proof. apply Matching.matchRuleIsSomeIffSolution. Qed.

  Theorem groundingSubstitutionEquivalence : forall R C V (r : groundRule R C) (r' : rule R C V),
    inhabited C ->
    (exists g, ruleGrounding g r' = r) <-> (exists s, applySubstitutionRule s r' = toRule r).
  Proof. exact @SubstitutionFacts.groundingSubstitutionEquivalence. Qed.

  (** * The semantics *)

  Theorem semanticsEquivalence : forall A (G : ruleOf A -> Prop) db a,
    (proofTheoreticSemantics G db a <-> modelTheoreticSemantics G db a) /\
    (fixpointSemantics G db a <-> modelTheoreticSemantics G db a).
  Proof.
    split; [apply Equivalence.proofTheoretic_iff_modelTheoretic |].
    apply Equivalence.fixpoint_iff_modelTheoretic.
  Qed.

  Theorem perfectModelIndependent : forall stratum1 stratum2 P db,
    stratifies stratum1 P -> stratifies stratum2 P ->
    forall a, perfectModel stratum1 P db a <-> perfectModel stratum2 P db a.
  Proof. exact PerfectModel.perfectModel_independent. Qed.

  Theorem perfectModelStable : forall stratum P db,
    stratifies stratum P ->
    let model := perfectModel stratum P db in
    forall a, model a <-> modelTheoreticSemantics (reduct P model) db a.
  Proof. exact PerfectModel.perfectModel_stable. Qed.

  (** Without negation and conditions, the perfect model is the least model. *)
  Theorem perfectModelOfPlainRules : forall stratum P db,
    let clauses := map (fun r => Clause r nil nil) P in
    stratifies stratum clauses ->
    forall a, perfectModel stratum clauses db a <-> modelTheoreticSemantics (ground P) db a.
  Proof. exact PerfectModel.perfectModel_plain. Qed.

  Theorem makeSafeIsSafe : forall domain r, safe (makeSafe domain r).
  Proof. exact FiniteDomain.makeSafe_safe. Qed.

  Theorem makeSafeKeepsMeaning : forall domain (D : constant -> Prop) P (db : database fact),
    (forall r, In r P -> derives r <> domain) ->
    (forall c, db (Atom domain (c :: nil)) <-> D c) ->
    forall M a,
      modelTheoreticSemantics (reduct (map (makeSafe domain) P) M) db a <->
      modelTheoreticSemantics (reductOver D P M) db a.
  Proof. exact FiniteDomain.makeSafe_semantics. Qed.
End Datalog.

Module Unification.
  Import Terms Spec.Unifiers Unify.
  Module Proved := DatalogVerify.Unification.Theorems.

  Theorem unifyFuelSuffices : forall problem, unify problem <> OutOfFuel.
  Proof. exact Proved.unifyFuelSuffices. Qed.

  Theorem unifySucceedsIffUnifiable : forall problem,
    (exists bindings, unify problem = Unifier bindings) <-> (exists s, unifies s problem).
  Proof. exact Proved.unifySucceedsIffUnifiable. Qed.

  Theorem unifyMostGeneral : forall problem bindings,
    unify problem = Unifier bindings ->
    triangular bindings /\ mostGeneralUnifier (expand bindings) problem.
  Proof. exact Proved.unifyMostGeneral. Qed.

  Theorem unifyClash : forall problem l r, unify problem = Clash l r -> clash problem l r.
  Proof. exact Proved.unifyClash. Qed.

  Theorem unifyCycle : forall problem steps, unify problem = Cycle steps -> cycle problem steps.
  Proof. exact Proved.unifyCycle. Qed.
End Unification.

Module Resolution.
  Import Terms Spec.Resolution Resolution.Checker ListNotations.
  Module Proved := DatalogVerify.Resolution.Theorems.

  Theorem checkAnswerSound : forall program goal table values hint,
    checkAnswer program goal table values hint = AnswerAccepted ->
    correctAnswer program goal (answerOf values).
  Proof. exact Proved.checkAnswerSound. Qed.

  Theorem checkAnswerComputed : forall program goal table values hint,
    checkAnswer program goal table values hint = AnswerAccepted ->
    exists steps computed rest, sldDerivation program leftmostAtom goal steps computed [] /\
      map (substitute (answerOf values)) goal =
      map (substitute rest) (map (substitute computed) goal).
  Proof. exact Proved.checkAnswerComputed. Qed.

  Theorem checkAnswerComplete : forall program rule goal steps computed,
    sldDerivation program rule goal steps computed [] ->
    exists table values hint, checkAnswer program goal table values hint = AnswerAccepted /\
      map (substitute (answerOf values)) goal = map (substitute computed) goal.
  Proof. exact Proved.checkAnswerComplete. Qed.

  Theorem leastHerbrandModelIsModel : forall F (program : list (clause F)),
    herbrandModel program (leastHerbrandModel program) /\
    forall atom, leastHerbrandModel program atom -> ground atom.
  Proof. exact @Proved.leastHerbrandModelIsModel. Qed.

  Theorem sldSound : forall F (program : list (clause F)) rule goal steps computed,
    sldDerivation program rule goal steps computed [] -> correctAnswer program goal computed.
  Proof. exact @Proved.sldSound. Qed.

  Theorem sldComplete : forall F (program : list (clause F)) rule goal instance,
    alwaysSelects rule ->
    Forall (leastHerbrandModel program) (map (substitute instance) goal) ->
    exists steps computed rest, sldDerivation program rule goal steps computed [] /\
      map (substitute instance) goal = map (substitute rest) (map (substitute computed) goal).
  Proof. exact @Proved.sldComplete. Qed.

  Theorem sldLifting : forall F (program : list (clause F)) rule goal instance steps computed last,
    sldDerivation program rule (map (substitute instance) goal) steps computed last ->
    (forall x, ~ In x (goalVariables goal) -> instance x = Var x) ->
    renamedApart (goalVariables goal) steps ->
    exists lifted remainder,
      sldDerivation program anyAtom goal steps lifted (map (substitute lifted) remainder) /\
      moreGeneral lifted (andThen instance computed) /\
      last = map (substitute (andThen instance computed)) remainder.
  Proof. exact @Proved.sldLifting. Qed.

  Theorem sldSwitching : forall F (program : list (clause F)) rule goal earlier one other later
      computed last,
    sldDerivation program rule goal (earlier ++ one ++ later) computed last ->
    switched one other ->
    exists computed' last' r,
      sldDerivation program anyAtom goal (earlier ++ other ++ later) computed' last' /\
      last = map (rename r) last' /\
      (forall t, substitute computed t = rename r (substitute computed' t)) /\
      injectiveOn r (goalVariables (map (substitute computed') goal ++ last')).
  Proof. exact @Proved.sldSwitching. Qed.
End Resolution.

Module FiniteModels.
  Import Terms Formulas Spec.FiniteModels Evaluator ListNotations.
  Module Proved := DatalogVerify.FiniteModels.Theorems.

  Theorem evaluateCorrect : forall m given f holds choices,
    evaluate m given f = Evaluated holds choices ->
    forall a,
      holds = true <->
      satisfies (structureOf m) (fun x => denotation (structureOf m) a (replacing given x)) f.
  Proof. exact Proved.evaluateCorrect. Qed.

  Theorem evaluateDecides : forall m given f,
    (exists holds choices, evaluate m given f = Evaluated holds choices) <->
    (forall why, ~ hasDefect m (substituteFormula (replacing given) f) why).
  Proof. exact Proved.evaluateDecides. Qed.

  Theorem evaluateRefusalJustified : forall m given f why,
    evaluate m given f = Defective why -> hasDefect m (substituteFormula (replacing given) f) why.
  Proof. exact Proved.evaluateRefusalJustified. Qed.

  Theorem evaluateShows : forall m given f holds choices,
    evaluate m given f = Evaluated holds choices ->
    forall a, shows (structureOf m) a (substituteFormula (replacing given) f) holds choices.
  Proof. exact Proved.evaluateShows. Qed.

  Theorem evaluateCounterexample : forall m x f choices,
    evaluate m [] (ForAll x f) = Evaluated false choices ->
    exists d rest, choices = (x, d) :: rest /\ In d (elements m) /\
                   forall a, ~ satisfies (structureOf m) (reassign a x d) f.
  Proof. exact Proved.evaluateCounterexample. Qed.

  Theorem evaluateWitness : forall m x f choices,
    evaluate m [] (ThereIs x f) = Evaluated true choices ->
    exists d rest, choices = (x, d) :: rest /\ In d (elements m) /\
                   forall a, satisfies (structureOf m) (reassign a x d) f.
  Proof. exact Proved.evaluateWitness. Qed.

  Theorem substitutionLemma : forall D (M : structure D) a s f,
    satisfies M a (substituteFormula s f) <-> satisfies M (fun x => denotation M a (s x)) f.
  Proof. exact Proved.substitutionLemma. Qed.
End FiniteModels.
