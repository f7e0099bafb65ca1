import Datalog.Spec.FirstOrder.Terms

/-! Induction over terms, and the laws of substitution. -/

namespace Datalog.FirstOrder.Term

variable {F V : Type}

@[induction_eliminator]
theorem induction {motive : Term F V → Prop} (var : ∀ x, motive (.var x))
    (app : ∀ f arguments, (∀ t ∈ arguments, motive t) → motive (.app f arguments)) :
    ∀ t, motive t
  | .var x => var x
  | .app f arguments => app f arguments fun t _ => induction var app t

attribute [simp] substitute variables

@[simp] theorem substitute_var (t : Term F V) : t.substitute .var = t := by
  induction t with
  | var => simp
  | app f arguments ih => simpa using List.map_congr_left ih

theorem substitute_substitute (s r : Substitution F V) (t : Term F V) :
    (t.substitute s).substitute r = t.substitute fun x => (s x).substitute r := by
  induction t <;> simp_all

theorem substitute_eq_iff {s r : Substitution F V} {t : Term F V} :
    t.substitute s = t.substitute r ↔ ∀ x ∈ t.variables, s x = r x := by
  induction t with
  | var => simp
  | app f arguments ih => simp; grind

theorem mem_variables_substitute {s : Substitution F V} {t : Term F V} {y : V} :
    y ∈ (t.substitute s).variables ↔ ∃ x ∈ t.variables, y ∈ (s x).variables := by
  induction t with
  | var => simp
  | app f arguments ih => simp [List.flatMap_map]; grind

end Datalog.FirstOrder.Term
