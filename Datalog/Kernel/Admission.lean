import Datalog.Kernel.Store

/-! The tests that an input must pass before it gets a verdict. -/

namespace Datalog

inductive ClauseFault where
  | unbound (v : Variable)
  | unstratified
  /-- It derives a closed relation from one that is not closed. -/
  | readsOpenRelation

inductive Refusal where
  | repeatedConstant (code : Nat)
  | unknownCode
  | tooLarge
  | clause (position : Nat) (fault : ClauseFault)

def codesBelow (size : Nat) (blocks : List Block) : Bool :=
  blocks.all fun b =>
    allInRange (fun k => allInRange (b.cell k · < size) 0 b.relation.arity) 0 b.rows

/-- The table of the input's constants, if the input is well formed. -/
def Input.admission (q : Input) : Except Refusal Values :=
  if capacity < q.constants.size ∨ capacity < rowCount q.facts ∨ capacity < rowCount q.claim then
    .error .tooLarge
  else match Values.ofArray q.constants with
    | .error code => .error (.repeatedConstant code)
    | .ok values =>
      if codesBelow q.constants.size q.facts && codesBelow q.constants.size q.claim then .ok values
      else .error .unknownCode

instance (r : Clause) (stratum : Relation → Nat) : Decidable (r.Respects stratum) := by
  unfold Clause.Respects; infer_instance

/-- Why the clause cannot be evaluated. -/
def Clause.fault (r : Clause) (stratum : Relation → Nat) : Option ClauseFault :=
  match r.unsafeVariables with
  | v :: _ => some (.unbound v)
  | [] => if r.Respects stratum then none else some .unstratified

def firstFault (fault : Clause → Option ClauseFault) (P : List Clause) : Option Refusal :=
  P.zipIdx.findSome? fun (r, position) => (fault r).map (.clause position)

end Datalog
