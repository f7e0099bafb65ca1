import Datalog.Spec.Values

/-! The order on values is linear, so a set has at most one least and one greatest value. -/

namespace Datalog.Value

instance : Std.TransOrd TextKind where
  eq_swap {a b} := by cases a <;> cases b <;> rfl
  isLE_trans {a b c} := by cases a <;> cases b <;> cases c <;> decide

instance : Std.LawfulEqOrd TextKind where
  eq_of_compare {a b} := by cases a <;> cases b <;> decide

theorem compare_of_kinds {a b : Value} (differ : a.kind ≠ b.kind) :
    a.compare b = Ord.compare a.kind b.kind := by
  rcases a with _ | ⟨_ | _ | _, _⟩ | _ | _ <;> rcases b with _ | ⟨_ | _ | _, _⟩ | _ | _ <;>
    first | rfl | exact (differ rfl).elim

theorem compare_swap (a b : Value) : a.compare b = (b.compare a).swap := by
  induction a generalizing b <;> cases b <;>
    simp only [compare, Ordering.swap_then, ← Std.OrientedCmp.eq_swap]
  next first second _ _ => rw [← first, ← second]

theorem compare_eq_iff {a b : Value} : a.compare b = .eq ↔ a = b := by
  induction a generalizing b <;> cases b <;>
    simp [compare, Ordering.then_eq_eq, ← ByteArray.ext_iff, *]
  all_goals unfold kind; grind

theorem le_total (a b : Value) : (a.compare b).isLE ∨ (b.compare a).isLE := by
  rw [compare_swap a b]; cases b.compare a <;> simp

theorem le_antisymm {a b : Value} (x : (a.compare b).isLE) (y : (b.compare a).isLE) : a = b := by
  rw [compare_swap] at y
  exact compare_eq_iff.mp (by revert x y; cases a.compare b <;> simp)

theorem kind_le {a b : Value} (le : (a.compare b).isLE) : a.kind ≤ b.kind := by
  by_cases kinds : a.kind = b.kind
  · omega
  · rwa [compare_of_kinds kinds, Nat.isLE_compare] at le

theorem le_trans {a b c : Value} (x : (a.compare b).isLE) (y : (b.compare c).isLE) :
    (a.compare c).isLE := by
  have thenLE (f g : Value) (o : Ordering) :
      ((f.compare g).then o).isLE ↔ (f.compare g).isLE ∧ (f = g → o.isLE) := by
    rw [← compare_eq_iff]; cases f.compare g <;> simp
  have sameKinds {a b c : Value} (x : (a.compare b).isLE) (y : (b.compare c).isLE)
      (inside : a.kind = b.kind → b.kind = c.kind → (a.compare c).isLE) : (a.compare c).isLE := by
    have := kind_le x; have := kind_le y
    by_cases kinds : a.kind = c.kind
    · exact inside (by omega) (by omega)
    · rw [compare_of_kinds kinds, Nat.isLE_compare]; omega
  induction a generalizing b c <;> refine sameKinds x y fun first second => ?_
  all_goals rcases b with _ | ⟨_ | _ | _, _⟩ | _ | _
  all_goals try cases ‹TextKind›
  all_goals try cases first
  all_goals rcases c with _ | ⟨_ | _ | _, _⟩ | _ | _ <;> try cases second
  rotate_right
  next onFunctions onArguments _ _ _ _ =>
    simp only [compare, thenLE] at x y ⊢
    refine ⟨onFunctions x.1 y.1, fun same => ?_⟩
    have middle := le_antisymm x.1 (same ▸ y.1)
    exact onArguments (x.2 middle) (y.2 (middle ▸ same))
  all_goals
    simp only [compare, Std.ReflOrd.compare_self, Ordering.eq_then] at x y ⊢
    exact Std.TransCmp.isLE_trans x y

end Datalog.Value
