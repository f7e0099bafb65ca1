import Std.Data.HashMap
import Datalog.Spec.Values

/-!
# The table of values

Each value has one code, so joins compare codes. The table grows when rules compute new values.
-/

namespace Datalog

structure Values where
  stored : Array Value := #[]
  codes : Std.HashMap Value Nat := {}
  /-- Values that one match of a rule needs. Their codes follow those of `stored`. -/
  borrowed : Array Value := #[]
  deriving Inhabited

namespace Values

@[inline] def size (table : Values) : Nat := table.stored.size + table.borrowed.size

def get (table : Values) (code : Nat) : Value :=
  if h : code < table.stored.size then table.stored[code]
  else table.borrowed.getD (code - table.stored.size) default

def find (table : Values) (v : Value) : Option Nat :=
  table.codes[v]? <|> (table.borrowed.idxOf? v).map (table.stored.size + ·)

/-- Gives the value a code in a table that others still read. It copies next to nothing. -/
@[inline] def borrow (table : Values) (v : Value) : Values × Nat :=
  match table.find v with
  | some code => (table, code)
  | none => ({ table with borrowed := table.borrowed.push v }, table.size)

/-- Gives the value a code for good. -/
def store (table : Values) (v : Value) : Values × Nat :=
  if table.borrowed.isEmpty && !table.codes.contains v then
    let ⟨stored, codes, _⟩ := table
    let code := stored.size
    (⟨stored.push v, codes.insert v code, #[]⟩, code)
  else table.borrow v

/-- Codes for several values, by `borrow` or `store`. -/
@[specialize] def encode (add : Values → Value → Values × Nat) (table : Values)
    (codes : Array Nat) : List Value → Values × Array Nat
  | [] => (table, codes)
  | v :: rest => let (table, code) := add table v; encode add table (codes.push code) rest

/-- The table in which a constant's code is its position, or the position of a repeat. -/
def ofArray (constants : Array Value) : Except Nat Values :=
  go 0 (.emptyWithCapacity constants.size)
where
  go (i : Nat) (codes : Std.HashMap Value Nat) : Except Nat Values :=
    if h : i < constants.size then
      let (repeated, codes) := codes.containsThenInsert constants[i] i
      if repeated then .error i else go (i + 1) codes
    else .ok ⟨constants, codes, #[]⟩

end Values

end Datalog
