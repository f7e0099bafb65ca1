import Datalog.Kernel.FiniteModels.Defects
import Datalog.Kernel.FiniteModels.Search

/-! The function that the checker runs for `eval`. -/

namespace Datalog.FirstOrder

open FiniteModels

def FiniteModels.instantiate (given : List (Nat × Term Nat Nat)) (f : Formula) : Formula :=
  if given.isEmpty then f else f.substitute (replacing given)

/-- Puts the given terms for free variables, looks for a defect, builds the indexes that the
plan reads, and runs the plan. -/
def evaluate (m : FiniteModel) (given : List (Nat × Term Nat Nat)) (f : Formula) : Evaluation :=
  let sentence := instantiate given f
  let tables := Tables.load m
  match findDefect m tables sentence with
  | some why => .defective why
  | none =>
    let plan := Plan.compile sentence
    let outcome := plan.run (.build m tables (plan.accesses [])) .empty
    .evaluated outcome.holds outcome.choices

end Datalog.FirstOrder
