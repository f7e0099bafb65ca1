import Datalog.Kernel.Unification.Nodes

/-! All that the other proofs know of a `NodeMap`. -/

namespace Datalog.FirstOrder.Unification

variable {α : Type}

theorem Node.slot_inj {m n : Node} : m.slot = n.slot ↔ m = n := by
  cases m <;> cases n <;> simp [slot] <;> omega

@[simp, grind =] theorem NodeMap.get_empty (n : Node) : ({} : NodeMap α).get n = none := by
  simp [get]

@[simp, grind =] theorem NodeMap.get_set (map : NodeMap α) (m n : Node) (value : α) :
    (map.set m value).get n = if n = m then some value else map.get n := by
  simp only [get, set, Array.rightpad, Array.getD_eq_getD_getElem?, ← Node.slot_inj]
  grind

end Datalog.FirstOrder.Unification
