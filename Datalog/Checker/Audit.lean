import Datalog.Checker.Json.Parser
import Datalog.Checker.Protocol

/-!
# The `audit` command

It repeats what build-aux/RecordAudit.lean recorded when this checker was built.
-/

namespace Datalog.Checker.Audit

def recorded : String :=
  include_str ".." / ".." / ".lake" / "build" / "audit.json"

def run (request : Json) : Command Bool := do
  discard <| record "the request" ["version", "command"] request
  let .ok (.obj fields) := Json.parse recorded | failed "the record of the build is damaged"
  reply fields
  return true

end Datalog.Checker.Audit
