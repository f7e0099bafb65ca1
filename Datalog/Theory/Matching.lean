/-
Each matching function returns the least solution, or nothing if there is no solution.
-/
import Datalog.Theory.LeastSolutions

namespace Datalog

variable {τ : signature}

theorem extend_least [DecidableEq τ.vars] (s : substitution τ) (v : τ.vars) (c : τ.constants)
    (unbound : s v = none) : isLeastSolution (some (extend s v c)) s (fun u => u v = some c) := by
  have here : ∀ (x : τ.vars), x = v → extend s v c x = some c := fun x equal =>
    show (if x = v then some c else s x) = some c from ite_of_true equal
  have elsewhere : ∀ (x : τ.vars), ¬ x = v → extend s v c x = s x := fun x different =>
    show (if x = v then some c else s x) = s x from ite_of_false different
  intro u
  refine Iff.trans (substitution_subs_iff (extend s v c) u) ⟨fun kept => ?_, fun both => ?_⟩
  · refine ⟨(substitution_subs_iff s u).mpr (fun x value bound => ?_), kept v c (here v rfl)⟩
    have different : ¬ x = v := fun equal =>
      none_ne_some (Eq.trans (Eq.symm unbound) (Eq.trans (congrArg s (Eq.symm equal)) bound))
    exact kept x value (Eq.trans (elsewhere x different) bound)
  · intro x value bound
    have solved : u v = some c := both.right
    cases Decidable.em (x = v) with
    | inl equal =>
      exact Eq.trans (Eq.trans (congrArg u equal) solved) (Eq.trans (Eq.symm (here x equal)) bound)
    | inr different =>
      exact (substitution_subs_iff s u).mp both.left x value
        (Eq.trans (Eq.symm (elsewhere x different)) bound)

/-- A test that decides the problem for all extensions of `s` at once. -/
theorem least_test (s : substitution τ) (Q : substitution τ → Prop) (test : Prop)
    [Decidable test] (decides : ∀ (u : substitution τ), substitution_subs s u → (Q u ↔ test)) :
    isLeastSolution (if test then some s else none) s Q :=
  ite_cases (fun result => isLeastSolution result s Q)
    (fun passed => least_unchanged s Q (fun u larger => (decides u larger).mpr passed))
    (fun failed =>
      least_unsolvable s Q (fun u larger solved => failed ((decides u larger).mp solved)))

variable [DecidableEq τ.constants] [DecidableEq τ.vars]

theorem matchVariable_least (v : τ.vars) (c : τ.constants) (s : substitution τ)
    (o : Option τ.constants) :
    s v = o → isLeastSolution (matchVariable v c s o) s (fun u => u v = some c) := by
  cases o with
  | none => exact extend_least s v c
  | some value =>
    intro bound
    refine least_test s (fun u => u v = some c) (value = c) (fun u larger => ?_)
    have kept := (substitution_subs_iff s u).mp larger v value bound
    exact ⟨fun solved => some_injective (Eq.trans (Eq.symm kept) solved),
      fun equal => Eq.trans kept (congrArg some equal)⟩

theorem matchTerm_least (t : term τ) (c : τ.constants) (s : substitution τ) :
    isLeastSolution (matchTerm t c s) s (fun u => applySubstitutionTerm u t = term.constant c) := by
  cases t with
  | «constant» c' =>
    exact least_test s (fun _ => @term.constant τ c' = @term.constant τ c) (c' = c)
      (fun _ _ => ⟨constant_injective c' c, fun equal => congrArg (@term.constant τ) equal⟩)
  | variableDL v =>
    exact fun u => Iff.trans (matchVariable_least v c s (s v) rfl u)
      (and_iff (Iff.refl (substitution_subs s u)) (Iff.symm (valueOrVariable_iff v c (u v))))

theorem matchTermList_least (s : substitution τ) (l₁ : List (term τ)) (l₂ : List τ.constants)
    (len : length l₁ = length l₂) :
    isLeastSolution (matchTermList s l₁ l₂) s
      (fun u => List.map (applySubstitutionTerm u) l₁ = List.map term.constant l₂) :=
  matchList_least (fun s' t c => matchTerm t c s') applySubstitutionTerm (@term.constant τ)
    (fun s' t c => matchTerm_least t c s') l₁ l₂ s len

/-- Lemma 1 of the paper. -/
theorem matchTermFindsSolution (t : term τ) (c : τ.constants) (s s' : substitution τ)
    (found : matchTerm t c s = some s') :
    applySubstitutionTerm s' t = term.constant c ∧ substitution_subs s s' :=
  least_solves (matchTerm_least t c s) s' found

/-- Lemma 2. -/
theorem matchTermFindsMinimalSolution (t : term τ) (c : τ.constants) (s s' : substitution τ)
    (found : matchTerm t c s = some s') (u : substitution τ)
    (solution : substitution_subs s u ∧ applySubstitutionTerm u t = term.constant c) :
    substitution_subs s' u :=
  least_minimal (matchTerm_least t c s) s' found u solution

/-- Lemma 3. -/
theorem matchTermNoneImplNoSolution (t : term τ) (c : τ.constants) (s : substitution τ)
    (failed : matchTerm t c s = none) :
    ¬ ∃ (u : substitution τ), substitution_subs s u ∧ applySubstitutionTerm u t = term.constant c :=
  least_none (matchTerm_least t c s) failed

/-- Lemma 4. -/
theorem matchTermListFindsSolution (s s' : substitution τ) (l₁ : List (term τ))
    (l₂ : List τ.constants) (len : length l₁ = length l₂)
    (found : matchTermList s l₁ l₂ = some s') :
    List.map (applySubstitutionTerm s') l₁ = List.map term.constant l₂ ∧ substitution_subs s s' :=
  least_solves (matchTermList_least s l₁ l₂ len) s' found

/-- Lemma 5. -/
theorem matchTermListFindsMinimalSolution (s s' : substitution τ) (l₁ : List (term τ))
    (l₂ : List τ.constants) (len : length l₁ = length l₂) (found : matchTermList s l₁ l₂ = some s')
    (u : substitution τ) (solution : substitution_subs s u ∧
      List.map (applySubstitutionTerm u) l₁ = List.map term.constant l₂) :
    substitution_subs s' u :=
  least_minimal (matchTermList_least s l₁ l₂ len) s' found u solution

/-- Lemma 6. -/
theorem matchTermListNoneImplNoSolution (s : substitution τ) (l₁ : List (term τ))
    (l₂ : List τ.constants) (len : length l₁ = length l₂) (failed : matchTermList s l₁ l₂ = none) :
    ¬ ∃ (u : substitution τ), substitution_subs s u ∧
      List.map (applySubstitutionTerm u) l₁ = List.map term.constant l₂ :=
  least_none (matchTermList_least s l₁ l₂ len) failed

variable [DecidableEq τ.relationSymbols]

theorem matchAtom_least (s : substitution τ) (a : atom τ) (ga : groundAtom τ) :
    isLeastSolution (matchAtom s a ga) s
      (fun u => applySubstitutionAtom u a = groundAtom.toAtom ga) := by
  have parts := fun (u : substitution τ) =>
    atomEquality (applySubstitutionAtom u a) (groundAtom.toAtom ga)
  show isLeastSolution
    (if a.symbol = ga.symbol then matchTermList s a.atom_terms ga.atom_terms else none) s
    (fun u => applySubstitutionAtom u a = groundAtom.toAtom ga)
  cases Decidable.em (a.symbol = ga.symbol) with
  | inl symbols =>
    rewrite [ite_of_true symbols]
    have len : length a.atom_terms = length ga.atom_terms :=
      Eq.trans a.term_length (Eq.trans (congrArg τ.relationArity symbols) (Eq.symm ga.term_length))
    exact fun u => Iff.trans (matchTermList_least s a.atom_terms ga.atom_terms len u)
      (and_iff (Iff.refl (substitution_subs s u))
        ⟨fun terms => (parts u).mpr ⟨symbols, terms⟩, fun equal => ((parts u).mp equal).right⟩)
  | inr different =>
    rewrite [ite_of_false different]
    exact least_unsolvable s _ (fun u _ equal => different ((parts u).mp equal).left)

theorem matchAtomList_least (s : substitution τ) (l₁ : List (atom τ)) (l₂ : List (groundAtom τ))
    (len : length l₁ = length l₂) :
    isLeastSolution (matchAtomList s l₁ l₂) s
      (fun u => List.map (applySubstitutionAtom u) l₁ = List.map groundAtom.toAtom l₂) :=
  matchList_least matchAtom applySubstitutionAtom (@groundAtom.toAtom τ) matchAtom_least l₁ l₂ s len

theorem matchRule_least (r : rule τ) (gr : groundRule τ) (len : length r.body = length gr.body) :
    isLeastSolution (matchRule r gr) emptySubstitution
      (fun u => applySubstitutionRule u r = groundRule.toRule gr) := by
  have both := least_bind (@emptySubstitution τ)
    (fun u => applySubstitutionAtom u r.head = groundAtom.toAtom gr.head)
    (fun u => List.map (applySubstitutionAtom u) r.body = List.map groundAtom.toAtom gr.body)
    (fun s => matchAtomList s r.body gr.body) (fun s => matchAtomList_least s r.body gr.body len)
    (matchAtom emptySubstitution r.head gr.head) (matchAtom_least emptySubstitution r.head gr.head)
  exact fun u => Iff.trans (both u)
    (and_iff (Iff.refl (substitution_subs emptySubstitution u))
      (Iff.symm (ruleEquality (applySubstitutionRule u r) (groundRule.toRule gr))))

theorem matchRuleIsSomeIffSolution (r : rule τ) (gr : groundRule τ)
    (len : length r.body = length gr.body) :
    Option.isSome (matchRule r gr) = true ↔
      ∃ (s : substitution τ), applySubstitutionRule s r = groundRule.toRule gr :=
  Iff.trans
    (least_isSome emptySubstitution (fun u => applySubstitutionRule u r = groundRule.toRule gr)
      (matchRule r gr) (matchRule_least r gr len))
    ⟨fun found => Exists.elim found (fun s both => ⟨s, both.right⟩),
      fun found => Exists.elim found (fun s solved => ⟨s, emptySubstitution_subs s, solved⟩)⟩

end Datalog
