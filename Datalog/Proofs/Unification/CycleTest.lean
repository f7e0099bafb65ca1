import Datalog.Kernel.Unification.CycleTest
import Datalog.Proofs.Unification.Equations
import Datalog.Proofs.Unification.Fuel
import Datalog.Proofs.Unification.Graph

/-!
# The cycle test is correct

If the search meets a class on its own path, that path gives a cycle of forced equations.
Otherwise it sorts all the classes that the roots reach.
-/

namespace Datalog.FirstOrder.Unification

/-- Distinct leaders, each before the leaders of its children. -/
def Sorted (graph : Graph) (leader : Node → Node) : List Node → Prop
  | [] => True
  | n :: later => leader n = n ∧ n ∉ later ∧ (∀ child ∈ graph.children n, leader child ∈ later) ∧
      Sorted graph leader later

/-- The search's stack: at each level, the children of the class above are sorted or pending. -/
def Stack (graph : Graph) (leader : Node → Node) (roots sorted : List Node) :
    (pending : List Node) → List Frame → Prop
  | pending, [] => ∀ n ∈ roots, leader n ∈ sorted ∨ n ∈ pending
  | pending, ⟨parent, siblings⟩ :: path =>
    (∀ n ∈ pending, n ∈ graph.children (leader parent)) ∧
    (∀ n ∈ graph.children (leader parent), leader n ∈ sorted ∨ n ∈ pending) ∧
    Stack graph leader roots sorted (parent :: siblings) path

variable {problem steps : List Equation} {graph : Graph} {leader : Node → Node} {n : Node}
  {roots sorted pending : List Node} {path : List Frame} {bottom : NumberedTerm}

theorem Sorted.children_mem (h : Sorted graph leader sorted) (mem : n ∈ sorted) :
    ∀ child ∈ graph.children n, leader child ∈ sorted := by
  induction sorted <;> grind [Sorted]

theorem Stack.cons_sorted (h : Stack graph leader roots sorted pending path) :
    Stack graph leader roots (n :: sorted) pending path := by
  induction path generalizing pending <;> simp only [Stack] at h ⊢ <;> grind

theorem Stack.drop_pending (h : Stack graph leader roots sorted (n :: pending) path)
    (done : leader n ∈ sorted) : Stack graph leader roots sorted pending path := by
  cases path <;> simp only [Stack] at h ⊢ <;> grind

/-! ## Cycles -/

section
variable (coherent : graph.Coherent)
  (linked : ∀ n, Forced problem (graph.term n) (graph.term (leader n)))
include coherent linked

theorem traceBack_descends {start : Node} {frame : Frame}
    (stack : Stack graph leader roots sorted (frame.node :: frame.siblings) path)
    (entered : start ∈ (frame :: path).map (leader ·.node))
    (h : Descends problem (graph.term (leader frame.node)) steps bottom) :
    Descends problem (graph.term start) (traceBack graph leader start (frame :: path) steps)
      bottom := by
  induction path generalizing frame steps with
  | nil => simp_all [traceBack]
  | cons parent path ih =>
    rw [traceBack]
    split
    next same => exact same ▸ h
    refine ih stack.2.2 (by grind) ?_
    have below := coherent.subterm (stack.1 _ (.head _))
    unfold addStep
    split
    next leads => exact (leads ▸ h).from_above below
    exact ⟨below, linked _, h⟩

theorem cycle_of_reentry (stack : Stack graph leader roots sorted (n :: pending) path)
    (entered : leader n ∈ path.map (leader ·.node)) :
    Cycle problem (addStep graph leader n (traceBack graph leader (leader n) path [])) := by
  obtain _ | ⟨parent, path⟩ := path
  · cases entered
  have ring := traceBack_descends coherent linked (steps := []) stack.2.2 entered
    (coherent.subterm (stack.1 _ (.head _)))
  unfold addStep
  split
  next leads => exact Descends.cycle (t := graph.term n) (by simpa only [leads] using ring)
  exact ⟨linked n, ring⟩

end

/-! ## The search -/

/-- The marks tell which leaders are sorted, and which are on the path. -/
structure Marked (marks : NodeMap Mark) (sorted entered : List Node) : Prop where
  finished_iff n : marks.get n = some .finished ↔ n ∈ sorted
  entered_iff n : marks.get n = some .entered ↔ n ∈ entered
  distinct : entered.Nodup

/-- A pending node takes one step to enter and one to leave. -/
def stepsLeft (graph : Graph) (pending : List Node) (path : List Frame) (marks : NodeMap Mark) :
    Nat :=
  2 * (pending.length + graph.edgesFrom fun n => (marks.get n).isNone) +
    (path.map fun frame => 2 * frame.siblings.length + 1).sum

variable (coherent : graph.Coherent) (idempotent : ∀ n, leader (leader n) = leader n)
  (linked : ∀ n, Forced problem (graph.term n) (graph.term (leader n)))
include coherent idempotent linked

theorem sortClasses_ensures {fuel : Nat} {marks : NodeMap Mark}
    (stack : Stack graph leader roots sorted pending path) (ordered : Sorted graph leader sorted)
    (marked : Marked marks sorted (path.map (leader ·.node)))
    (enough : stepsLeft graph pending path marks ≤ fuel) :
    Ensures problem (fun all => Sorted graph leader all ∧ ∀ n ∈ roots, leader n ∈ all)
      (sortClasses graph leader fuel pending path marks sorted) := by
  fun_induction sortClasses graph leader fuel pending path marks sorted with
  | case1 => exact ⟨ordered, by simpa [Stack] using stack⟩
  | case2 pending path _ _ busy =>
    cases pending <;> cases path <;> simp [stepsLeft] at enough busy <;> omega
  | case3 fuel n siblings path marks sorted ih =>
    obtain ⟨finished, entered, distinct⟩ := marked
    simp only [List.map_cons] at entered distinct
    refine ih (stack.2.2.cons_sorted.drop_pending (.head _))
      ⟨idempotent n, by grind, by simpa using stack.2.1, ordered⟩ ⟨by grind, by grind, by grind⟩ ?_
    have := graph.edgesFrom_mono (left := fun m => (marks.get m).isNone)
      (fewer := fun m => ((marks.set (leader n) .finished).get m).isNone) (by grind)
    simp only [stepsLeft, List.map_cons, List.sum_cons] at enough ⊢
    omega
  | case4 fuel n siblings path marks sorted mark ih =>
    exact ih (stack.drop_pending ((marked.finished_iff _).mp mark)) ordered marked
      (by grind [stepsLeft])
  | case5 fuel n siblings path marks sorted mark =>
    exact cycle_of_reentry coherent linked stack ((marked.entered_iff _).mp mark)
  | case6 fuel n siblings path marks sorted mark ih =>
    obtain ⟨finished, entered, distinct⟩ := marked
    refine ih ⟨fun _ => id, fun _ => .inr, stack⟩ ordered ?_ ?_
    · rw [List.map_cons]
      exact ⟨by grind, by grind, by grind⟩
    have := graph.edgesFrom_remove (leader n) (left := fun m => (marks.get m).isNone)
      (fewer := fun m => ((marks.set (leader n) .entered).get m).isNone)
      (by grind) (by grind) (by simp)
    simp only [stepsLeft, List.map_cons, List.sum_cons, List.length_cons] at enough ⊢
    omega

theorem cycleTest_ensures (roots : List Node) :
    Ensures problem (fun sorted => Sorted graph leader sorted ∧ ∀ n ∈ roots, leader n ∈ sorted)
      (cycleTest graph leader roots) :=
  sortClasses_ensures coherent idempotent linked (fun _ => .inr) trivial
    ⟨by simp, by simp, .nil⟩ (by simp [stepsLeft])

end Datalog.FirstOrder.Unification
