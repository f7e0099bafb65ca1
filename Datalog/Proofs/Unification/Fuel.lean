import Datalog.Kernel.Unification.Graph

/-!
# Why fuel suffices

Both loops take up the children of a node at most once: `merge` when the node stops leading, and
the cycle test when it enters the node. So the edges of the nodes that are left bound their work.
-/

namespace Datalog.FirstOrder.Unification.Graph

variable (graph : Graph) {left fewer : Node → Bool}

def edgesBelow (left : Node → Bool) (bound : Nat) : Nat :=
  bound.fold (init := 0) fun i _ count =>
    count + if left (.app i) then (graph.children (.app i)).length else 0

/-- The number of edges from the nodes that are `left`. -/
def edgesFrom (left : Node → Bool) : Nat :=
  graph.edgesBelow left graph.cells.size

@[simp] theorem edgesFrom_all : graph.edgesFrom (fun _ => true) = graph.edgeCount := rfl

theorem edgesBelow_mono (sub : ∀ n, fewer n → left n) (bound : Nat) :
    graph.edgesBelow fewer bound ≤ graph.edgesBelow left bound := by
  induction bound <;> simp only [edgesBelow, Nat.fold_succ, Nat.fold_zero] at * <;> grind

theorem edgesFrom_mono (sub : ∀ n, fewer n → left n) :
    graph.edgesFrom fewer ≤ graph.edgesFrom left :=
  graph.edgesBelow_mono sub _

theorem edgesFrom_remove (n : Node) (sub : ∀ m, fewer m → left m) (was : left n) (gone : ¬fewer n) :
    graph.edgesFrom fewer + (graph.children n).length ≤ graph.edgesFrom left := by
  have mono := graph.edgesFrom_mono sub
  cases n with
  | var => exact mono
  | app i =>
    have below bound (inside : i < bound) : graph.edgesBelow fewer bound +
        (graph.children (.app i)).length ≤ graph.edgesBelow left bound := by
      induction bound with
      | zero => omega
      | succ bound ih =>
        have := graph.edgesBelow_mono sub bound
        simp only [edgesBelow, Nat.fold_succ] at ih this ⊢
        by_cases i = bound <;> grind
    by_cases inside : i < graph.cells.size
    · exact below _ inside
    · simpa [children, cell, inside] using mono

end Datalog.FirstOrder.Unification.Graph
