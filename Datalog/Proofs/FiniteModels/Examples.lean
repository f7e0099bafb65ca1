import Datalog.Proofs.FiniteModels.Theorems

/-!
The hypotheses of each guarantee can be met. Lean's kernel cannot run a hash table, so the
examples get the answers of `evaluate` from the theorems.
-/

namespace Datalog.FirstOrder.FiniteModels.Examples

/-- Two elements. Relation 0 is an edge from 0 to 1, and function 0 is a constant for 1. -/
def arrow : FiniteModel where
  elements := [0, 1]
  tuples := [(0, [0, 1])]
  entries := [((0, []), 1)]

/-- Variable 0 has an edge to some element. -/
def hasSuccessor : Formula := .thereIs 1 (.atomic (.related 0 [.var 0, .var 1]))

theorem answer_of_satisfies {m : FiniteModel} {given : List (Nat × Term Nat Nat)} {f : Formula}
    {holds : Bool} (sound : ∀ why, ¬ m.HasDefect (f.substitute (replacing given)) why)
    (value : holds ↔ m.toStructure.Satisfies id (f.substitute (replacing given))) :
    ∃ choices, evaluate m given f = .evaluated holds choices := by
  obtain ⟨answer, choices, h⟩ := (evaluateDecides m given f).mpr sound
  obtain rfl : answer = holds :=
    Bool.eq_iff_iff.mpr ((evaluateShows h id).satisfies.trans value.symm)
  exact ⟨choices, h⟩

attribute [local simp] arrow hasSuccessor replacing reassign Formula.substitute Atomic.substitute
  Formula.safeName Formula.freeVariables Formula.functions Term.functions Atomic.terms
  FiniteModel.HasDefect FiniteModel.toStructure Structure.Satisfies Structure.SatisfiesAtomic

/-- For `evaluateWitness`: some element has a successor, and the witness is 0. -/
example :
    ∃ rest, evaluate arrow [] (.thereIs 0 hasSuccessor) = .evaluated true ((0, 0) :: rest) := by
  obtain ⟨choices, h⟩ :
      ∃ choices, evaluate arrow [] (.thereIs 0 hasSuccessor) = .evaluated true choices :=
    answer_of_satisfies (by rintro (_ | _ | _ | _) <;> simp +contextual) (by simp)
  obtain ⟨d, rest, rfl, -, witness⟩ := evaluateWitness h
  obtain rfl : d = 0 := by simpa using witness id
  exact ⟨rest, h⟩

/-- For `evaluateCounterexample`: not every element has one, and the counterexample is 1. -/
example :
    ∃ rest, evaluate arrow [] (.forAll 0 hasSuccessor) = .evaluated false ((0, 1) :: rest) := by
  obtain ⟨choices, h⟩ :
      ∃ choices, evaluate arrow [] (.forAll 0 hasSuccessor) = .evaluated false choices :=
    answer_of_satisfies (by rintro (_ | _ | _ | _) <;> simp +contextual) (by simp)
  obtain ⟨d, rest, rfl, mem, fails⟩ := evaluateCounterexample h
  obtain rfl : d = 1 := by have := fails id; simp_all
  exact ⟨rest, h⟩

/-- For `evaluateCorrect`, `evaluateShows` and `evaluateDecides`: a given term, with a function. -/
example : ∃ choices, evaluate arrow [(0, .app 0 [])] hasSuccessor = .evaluated false choices :=
  answer_of_satisfies (by rintro (_ | _ | _ | _) <;> simp <;> grind) (by simp)

/-- For `evaluateRefusalJustified`: with nothing given, variable 0 is free. -/
example : evaluate arrow [] hasSuccessor = .defective (.freeVariable 0) := by
  simp [evaluate, instantiate, findDefect]

/-- Each other kind of defect occurs too. -/
example : FiniteModel.HasDefect { arrow with elements := [] } hasSuccessor .emptyDomain := rfl

example : FiniteModel.HasDefect { arrow with entries := [((0, []), 1), ((0, []), 0)] } hasSuccessor
    (.ambiguous 0 []) := by
  simp

example : arrow.HasDefect (.atomic (.related 0 [.app 0 [.var 0]])) (.undefined 0 [1]) := by
  simp +decide

/-- For `substitutionLemma`: putting variable 1 for variable 0 renames the bound variable 1. -/
example : hasSuccessor.substitute (replacing [(0, .var 1)]) =
    .thereIs 2 (.atomic (.related 0 [.var 1, .var 2])) := by
  simp

end Datalog.FirstOrder.FiniteModels.Examples
