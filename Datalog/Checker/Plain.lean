/-
The protocol's JSON values as constants, atoms, rules, steps and trees.
-/
import Datalog.Checker.Fields
import Datalog.Validation.Check

namespace Datalog

/-- The key and the text of an object such as `{"variable": "X"}`. -/
def tagged : Json → Option (String × String)
  | Json.object [(key, Json.string text)] => some (key, text)
  | _ => none

def decodeConstant (json : Json) : Decoded Value :=
  match json with
  | Json.integer text => Except.ok (Value.mk Kind.integer text)
  | Json.string text => Except.ok (Value.mk Kind.symbol text)
  | _ =>
    let pair := Option.getD (tagged json) ("", "")
    if pair.fst == "string" then Except.ok (Value.mk Kind.string pair.snd)
    else if pair.fst == "literal" then Except.ok (Value.mk Kind.literal pair.snd)
    else malformed "a constant must be an integer, a symbol, a string or a literal"

def decodeTerm (json : Json) : Decoded (term wire) :=
  let pair := Option.getD (tagged json) ("", "")
  if pair.fst == "variable" then Except.ok (@term.variableDL wire pair.snd)
  else Except.map (@term.constant wire) (decodeConstant json)

def decodeApplication {α : Type} (decode : Json → Decoded α) : Json → Decoded (String × List α)
  | Json.array (Json.string name :: items) => do
    withinWidth (List.length items) "arguments of one atom"
    let arguments ← decodeEach decode items
    pure (name, arguments)
  | _ => malformed "an atom must be a list that starts with a name"

def atomOf (name : String) (terms : List (term wire)) : atom wire :=
  @atom.mk wire (Relation.mk name (length terms)) terms rfl

def groundAtomOf (name : String) (row : List Value) : groundAtom wire :=
  @groundAtom.mk wire (Relation.mk name (length row)) row rfl

def decodeAtom (json : Json) : Decoded (atom wire) := do
  let parts ← decodeApplication decodeTerm json
  pure (atomOf parts.fst parts.snd)

def decodeGroundAtom (json : Json) : Decoded (groundAtom wire) := do
  let parts ← decodeApplication decodeConstant json
  pure (groundAtomOf parts.fst parts.snd)

def decodeRule (json : Json) : Decoded (rule wire) := do
  let fields ← asRecord "a rule" ["head", "body", "negated", "conditions"] json
  refuseItems fields "negated" "negation ('negated')"
  refuseItems fields "conditions" "comparisons and arithmetic ('conditions')"
  let headJson ← required fields "head"
  let head ← decodeAtom headJson
  let body ← shortListAt decodeAtom fields "body"
  pure (rule.mk head body)

/-- An integer that cannot be a position becomes `noStep`, for the validator to reject. -/
def decodePremise (noStep : Nat) (json : Json) : Decoded Nat :=
  match json with
  | Json.integer _ => Except.ok (Option.getD (countOf json) noStep)
  | _ => malformed "a premise must be an integer"

def decodeStep (noStep : Nat) (json : Json) : Decoded (step wire) := do
  let fields ← asRecord "a step" ["atom", "premises"] json
  let atomJson ← required fields "atom"
  let conclusion ← decodeGroundAtom atomJson
  let premises ← shortListAt (decodePremise noStep) fields "premises"
  pure (step.mk conclusion premises)

/-- `forest.ofTrees`, in constant stack. -/
def forestOf (trees : List (proofTree wire)) : forest wire :=
  List.foldl (fun (rest : forest wire) (t : proofTree wire) => forest.cons t.root t.children rest)
    forest.nil (List.reverse trees)

partial def decodeTree (json : Json) : Decoded (proofTree wire) := do
  let fields ← asRecord "a tree" ["atom", "children"] json
  let atomJson ← required fields "atom"
  let conclusion ← decodeGroundAtom atomJson
  let children ← shortListAt decodeTree fields "children"
  pure (proofTree.mk conclusion (forestOf children))

end Datalog
