import Datalog.Checker.Rules
import Datalog.Hints.Planner
import Datalog.Kernel.Evaluate

/-! What all commands that evaluate rules share: limits, refusals, and the sizes of a model. -/

namespace Datalog.Checker

def readLimits (json : Json) : Command Limits := do
  let fields ← record "limits" ["facts", "rounds", "computations", "digits", "size"] json
  let limit (key : String) (default : Nat) := (fields.optional key).elim (pure default) (asNat key)
  let default : Limits := {}
  return { facts := ← limit "facts" default.facts
           rounds := ← limit "rounds" default.rounds
           computations := ← limit "computations" default.computations
           digits := ← limit "digits" default.digits
           size := ← limit "size" default.size }

def reportStop {α : Type} (why : Stopped) : Command α :=
  let limit : String := match why.limit with
    | .facts => "facts"
    | .rounds => "rounds"
    | .computations => "computations"
    | .digits => "digits"
    | .size => "size"
  failed s!"rule {why.position} reached the limit on {limit}"
    [("limit", limit), ("rule", why.position)]

def Names.reportRefusal {α : Type} (names : Names) : Refusal → Command α
  | .repeatedConstant code => malformed s!"constant {code} is listed twice"
  | .unknownCode => malformed "an atom has an unknown constant code"
  | .tooLarge => malformed s!"there are more than {capacity} constants or rows"
  | .clause rule (.unbound v) => names.refuseUnsafe rule v
  | .clause rule .unstratified => refuseUnstratified rule
  | .clause rule .readsOpenRelation =>
    malformed s!"rule {rule} derives a closed relation from one that is not closed"

def inOrder (relations : List Relation) : List Relation :=
  relations.mergeSort fun a b => a.name < b.name || a.name = b.name && a.arity ≤ b.arity

def Names.sizes (names : Names) (db : Store) : BaseIO Json :=
  .arr <$> ((inOrder db.tables.keys).filter (db.size · > 0)).mapM fun r =>
    names.relationJson r [db.size r]

end Datalog.Checker
