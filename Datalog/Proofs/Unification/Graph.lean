import Datalog.Kernel.Unification.Graph
import Datalog.Proofs.FirstOrder.Terms
import Datalog.Proofs.Unification.Nodes

/-! The graph of a problem stands for that problem, and `variablesOf` lists its variables. -/

namespace Datalog.FirstOrder.Unification

/-- The children of each application stand for its arguments. -/
def Graph.Coherent (graph : Graph) : Prop :=
  ∀ i, (graph.cell i).arguments = (graph.cell i).children.map graph.term

theorem Graph.Coherent.subterm {graph : Graph} (h : graph.Coherent) {child parent : Node}
    (mem : child ∈ graph.children parent) :
    ProperSubterm (graph.term child) (graph.term parent) := by
  cases parent with
  | var => cases mem
  | app i => exact .argument (h i ▸ List.mem_map_of_mem mem)

@[simp, grind =] theorem pairUp_eq (lefts rights : List Node) :
    pairUp lefts rights = lefts.zip rights := rfl

theorem layOut_spec (level : List NumberedTerm) (above : Array NumberedTerm) :
    ∃ added, (layOut level above).toList = above.toList ++ added ∧
      added = level ++ added.flatMap argumentsOf := by
  fun_induction layOut level above with
  | case1 => exact ⟨[], by simp⟩
  | case2 above t rest ih =>
    obtain ⟨below, laid, closed⟩ := ih
    exact ⟨t :: rest ++ below, by simpa using laid, by rw [List.flatMap_append, ← closed]⟩

/-- What a cell keeps of a term. -/
def contents : NumberedTerm → Nat × List NumberedTerm
  | .var _ => (0, [])
  | .app symbol arguments => (symbol, arguments)

theorem addCells_contents (terms : List NumberedTerm) (next : Nat) (cells : Array Cell) :
    (addCells terms next cells).toList.map (fun c => (c.symbol, c.arguments)) =
      cells.toList.map (fun c => (c.symbol, c.arguments)) ++ terms.map contents := by
  fun_induction addCells terms next cells <;> simp_all [contents]

/-- The cell's children are a place in `all` where its arguments stand. -/
def Cell.PointsInto (cell : Cell) (all : List NumberedTerm) : Prop :=
  ∃ start, cell.children = nodesFrom start cell.arguments ∧ cell.arguments <+: all.drop start

theorem addCells_pointsInto {all : List NumberedTerm} (terms : List NumberedTerm) (next : Nat)
    (cells : Array Cell) (ahead : all.drop next = terms.flatMap argumentsOf)
    (earlier : ∀ c ∈ cells, c.PointsInto all) :
    ∀ c ∈ addCells terms next cells, c.PointsInto all := by
  fun_induction addCells terms next cells with
  | case1 => exact earlier
  | case2 x rest next cells ih =>
    have : Cell.PointsInto {} all := ⟨0, rfl, by simp⟩
    exact ih ahead (by grind)
  | case3 symbol arguments rest next cells ih =>
    have : Cell.PointsInto ⟨symbol, nodesFrom next arguments, arguments⟩ all :=
      ⟨next, rfl, by simp [ahead, argumentsOf]⟩
    exact ih (by simp [← List.drop_drop, ahead, argumentsOf]) (by grind)

theorem Graph.term_nodesFrom {roots terms : List NumberedTerm} {start : Nat}
    (placed : terms <+: (layOut roots #[]).toList.drop start) :
    (nodesFrom start terms).map (ofTerms roots).term = terms := by
  refine List.ext_getElem (by simp [nodesFrom]) fun i _ hi => ?_
  have here := List.prefix_iff_getElem?.mp placed i hi
  have stored := congrArg (·[start + i]?)
    (addCells_contents (layOut roots #[]).toList roots.length #[])
  simp only [List.getElem?_drop] at here
  simp only [List.map_nil, List.nil_append, List.getElem?_map, here] at stored
  cases h : terms[i] <;> simp [nodesFrom, h, term, cell, ofTerms]
  grind [contents]

theorem Graph.coherent_ofTerms (roots : List NumberedTerm) : (ofTerms roots).Coherent := by
  intro i
  obtain ⟨all, laid, closed⟩ := layOut_spec roots #[]
  simp only [List.nil_append] at laid
  have points : ∀ c ∈ (ofTerms roots).cells, c.PointsInto all :=
    addCells_pointsInto _ _ _ (by rw [laid]; exact (congrArg _ closed).trans (by simp)) (by simp)
  by_cases inside : i < (ofTerms roots).cells.size
  · obtain ⟨start, children, placed⟩ := points ((ofTerms roots).cell i) (by simp [cell, inside])
    rw [children, term_nodesFrom (laid ▸ placed)]
  · simp [cell, inside]

theorem Graph.ofProblem_spec {problem : List Equation} {graph : Graph} {pairs : List (Node × Node)}
    (h : ofProblem problem = (graph, pairs)) :
    graph.Coherent ∧ pairs.map (Prod.map graph.term graph.term) = problem := by
  cases h
  obtain ⟨all, laid, closed⟩ := layOut_spec (problem.map (·.1) ++ problem.map (·.2)) #[]
  refine ⟨coherent_ofTerms _, ?_⟩
  rw [pairUp_eq, ← List.zip_map, term_nodesFrom, term_nodesFrom, List.zip_map']
  · simp
  all_goals rw [laid, closed]; simp

/-! ## Variables -/

theorem addVariables_spec (terms : List NumberedTerm) (seen : NodeMap Unit) (found : List Nat)
    (agree : ∀ x, (seen.get (.var x)).isSome ↔ x ∈ found) (distinct : found.Nodup) :
    (addVariables terms seen found).Nodup ∧
      ∀ x, x ∈ addVariables terms seen found ↔ x ∈ found ∨ x ∈ terms.flatMap Term.variables := by
  fun_induction addVariables terms seen found with
  | case1 => simpa
  | case2 _ _ _ _ _ ih => simpa [or_and_right, exists_or] using ih agree distinct
  | case3 _ _ _ _ _ ih => simp only [List.flatMap_cons, Term.variables]; grind
  | case4 _ _ _ _ _ ih =>
    have := ih (by grind) (by grind)
    simp only [List.flatMap_cons, Term.variables]; grind

theorem variablesOf_spec (problem : List Equation) :
    (variablesOf problem).Nodup ∧ ∀ e ∈ problem,
      e.1.variables ⊆ variablesOf problem ∧ e.2.variables ⊆ variablesOf problem := by
  refine (addVariables_spec _ {} [] (by simp) .nil).imp_right fun listed e he => ?_
  constructor <;> refine fun x hx => (listed x).mpr (.inr ?_) <;>
    exact List.mem_flatMap_of_mem (List.mem_flatMap_of_mem he (by simp)) hx

end Datalog.FirstOrder.Unification
