import Datalog.Proofs.FirstOrder.Terms
import Datalog.Spec.FirstOrder.Formulas

/-! Satisfaction depends on the free variables alone, and it commutes with substitution. -/

namespace Datalog.FirstOrder

variable {D : Type} {M : Structure D} {a a' : Nat → D}

@[simp] theorem reassign_self (a : Nat → D) (x : Nat) (d : D) : reassign a x d x = d := by
  simp [reassign]

theorem reassign_of_ne {x y : Nat} {d : D} (h : y ≠ x) : reassign a x d y = a y := by
  simp [reassign, h]

theorem reassign_agree {xs : List Nat} {x : Nat} (h : ∀ y ∈ xs.filter (· != x), a y = a' y)
    (d : D) : ∀ y ∈ xs, reassign a x d y = reassign a' x d y := by
  grind [reassign]

theorem Formula.safeName_not_mem {body : Formula} {s : Substitution Nat Nat} {x y : Nat}
    (free : y ∈ body.freeVariables) (other : y ≠ x) : body.safeName s x ∉ (s y).variables := by
  have fresh (xs : List Nat) : (if x ∈ xs then xs.max?.getD x + 1 else x) ∉ xs := by
    have := @List.le_max?_getD_of_mem xs (xs.max?.getD x + 1) x
    grind
  exact fun h => fresh _ (List.mem_flatMap.mpr ⟨y, by simp [free, other], h⟩)

namespace Structure

attribute [simp] denotation

theorem denotation_congr {t : Term Nat Nat} (h : ∀ x ∈ t.variables, a x = a' x) :
    M.denotation a t = M.denotation a' t := by
  induction t with
  | var => simpa using h
  | app f arguments ih =>
    simp only [denotation]
    exact congrArg _ (List.map_congr_left fun t ht => ih t ht (by simp at h; grind))

/-- The value of a term after a substitution is its value under the values of what was put in. -/
theorem denotation_substitute (s : Substitution Nat Nat) (t : Term Nat Nat) :
    M.denotation a (t.substitute s) = M.denotation (fun x => M.denotation a (s x)) t := by
  induction t with
  | var => simp
  | app f arguments ih =>
    simpa [Function.comp_def] using congrArg (M.function f) (List.map_congr_left ih)

/-- Substitution is evaluation in a term model, whose functions build terms. -/
theorem denotation_eq_substitute {M : Structure (Term Nat Nat)} (h : M.function = .app)
    (s : Substitution Nat Nat) (t : Term Nat Nat) : M.denotation s t = t.substitute s := by
  induction t <;> simp_all

theorem satisfiesAtomic_congr {p : Atomic} (h : ∀ t ∈ p.terms, ∀ x ∈ t.variables, a x = a' x) :
    M.SatisfiesAtomic a p ↔ M.SatisfiesAtomic a' p := by
  have same t ht : M.denotation a t = M.denotation a' t := denotation_congr (h t ht)
  cases p with
  | related r arguments => simp only [SatisfiesAtomic, List.map_congr_left (l := arguments) same]
  | _ => simp_all [SatisfiesAtomic, Atomic.terms]

theorem satisfies_congr {f : Formula} (h : ∀ x ∈ f.freeVariables, a x = a' x) :
    M.Satisfies a f ↔ M.Satisfies a' f := by
  induction f generalizing a a' with
  | atomic p => exact satisfiesAtomic_congr fun t ht x hx => h x (List.mem_flatMap_of_mem ht hx)
  | not f ih => simp only [Satisfies, ih h]
  | and l r ihl ihr | or l r ihl ihr | implies l r ihl ihr | iff l r ihl ihr =>
    obtain ⟨hl, hr⟩ := List.forall_mem_append.mp h
    simp only [Satisfies, ihl hl, ihr hr]
  | forAll x body ih | thereIs x body ih => simp only [Satisfies, fun d => ih (reassign_agree h d)]

theorem satisfies_substitute (s : Substitution Nat Nat) (f : Formula) :
    M.Satisfies a (f.substitute s) ↔ M.Satisfies (fun x => M.denotation a (s x)) f := by
  induction f generalizing a s with
  | atomic p =>
    cases p <;> simp [Formula.substitute, Atomic.substitute, Satisfies, SatisfiesAtomic,
      denotation_substitute, Function.comp_def]
  | not | and | or | implies | iff => simp only [Formula.substitute, Satisfies, *]
  | forAll x body ih | thereIs x body ih =>
    have renamed (d : D) : ∀ y ∈ body.freeVariables,
        M.denotation (reassign a (body.safeName s x) d) (reassign s x (.var (body.safeName s x)) y)
          = reassign (fun x => M.denotation a (s x)) x d y := by
      intro y free
      by_cases other : y = x
      · simp [other]
      · rw [reassign_of_ne other, reassign_of_ne other]
        exact denotation_congr fun z hz =>
          reassign_of_ne fun h => Formula.safeName_not_mem free other (h ▸ hz)
    simp only [Formula.substitute, Satisfies, ih, fun d => satisfies_congr (M := M) (renamed d)]

end Structure

theorem Formula.substitute_var (f : Formula) : f.substitute .var = f := by
  induction f with
  | atomic p => cases p <;> simp [substitute, Atomic.substitute, funext Term.substitute_var]
  | not | and | or | implies | iff => simp only [substitute, *]
  | forAll x body ih | thereIs x body ih =>
    have unchanged : reassign (Term.var (F := Nat)) x (.var x) = .var := by grind [reassign]
    simp [substitute, safeName, unchanged, ih]

end Datalog.FirstOrder
