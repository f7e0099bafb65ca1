import Datalog.Kernel.Join

/-!
# From goals to operations

A scope lists the terms whose codes are on the stack. It starts with the constants, so that later
steps treat them as they treat bound variables.
-/

namespace Datalog

instance : DecidableEq (Term standard)
  | .constant a, .constant b => decidable_of_iff (a = b) (by simp)
  | .var a, .var b => decidable_of_iff (a = b) (by simp)
  | .constant _, .var _ | .var _, .constant _ => isFalse nofun

inductive Goal where
  /-- The atom is among its relation's rows from position `low` up to, but without, `high`. -/
  | atom (a : Atom standard) (low high : Nat)
  | guard (c : Guard)

abbrev Scope := List (Term standard)

def Term.isConstant : Term standard → Bool
  | .constant _ => true
  | .var _ => false

def Expression.map {α β : Type} (f : α → β) : Expression α → Expression β
  | .leaf x => .leaf (f x)
  | .operation op left right => .operation op (left.map f) (right.map f)
  | .call function operand => .call function (operand.map f)

namespace Goal

def terms : Goal → List (Term standard)
  | .atom a .. => a.terms
  | .guard c => c.terms

def needs : Goal → List (Term standard)
  | .atom a .. => a.terms.filter (·.isConstant)
  | .guard c => c.needs

def extend (scope : Scope) (goal : Goal) : Scope :=
  scope ++ goal.terms.filter (· ∉ scope)

end Goal

def Store.whole (db : Store) (a : Atom standard) : Goal :=
  .atom a 0 (db.size a.symbol)

def scopeAfter (scope : Scope) (goals : List Goal) : Scope :=
  goals.foldl Goal.extend scope

/-- Each goal finds what it needs in the scope. -/
def runnable (scope : Scope) : List Goal → Bool
  | [] => true
  | goal :: rest => goal.needs.all (· ∈ scope) && runnable (goal.extend scope) rest

/-- Terms, each with its column. -/
abbrev Columns := List (Term standard × Nat)

def Pattern.columns (p : Pattern) : Columns :=
  p.terms.zipIdx.filterMap fun (t, column) => t.map (·, column)

def Table.access (t : Table) (columns : List Nat) : Access :=
  if columns = List.range t.rows.width.toNat then .row else
    match t.indexes.find? fun i => i.columns.toList == columns && i.covered == t.rows.length with
    | some index => .index index
    | none => .scan

def Table.probe (t : Table) (scope : Scope) (columns : Columns) (low high : Nat) : Probe :=
  let known := columns.filter (·.1 ∈ scope)
  let new := columns.filter (·.1 ∉ scope)
  let after := scope ++ new.map (·.1)
  -- A new variable's first column binds it, and so needs no check.
  let checked := columns.filter fun c => new.find? (·.1 = c.1) != some c
  { rows := t.rows, low := (min low t.rows.count).toUInt32, high := (min high t.rows.count).toUInt32
    access := t.access (known.map (·.2))
    key := (known.map (scope.idxOf ·.1)).toArray
    binds := new.map (·.2)
    checks := checked.map fun (term, column) => (column, after.idxOf term) }

def Store.probe (db : Store) (scope : Scope) (p : Pattern) : Probe :=
  (db.table p.symbol).probe scope p.columns 0 (db.size p.symbol)

def Source.into (source : Source) (scope : Scope) (v : Variable) : Operation :=
  if .var v ∈ scope then .member (scope.idxOf (.var v)) source else .assign source

def Goal.compile (db : Store) (scope : Scope) : Goal → Operation
  | .atom a low high =>
    let p := (db.table a.symbol).probe scope a.terms.zipIdx low high
    if p.binds.isEmpty then .lookup p true else .each p
  | .guard (.negated p) => .lookup (db.probe scope p) false
  | .guard (.test comparison left right) =>
    if left.leaves.all (· ∈ scope) then
      .test comparison (left.map scope.idxOf) (right.map scope.idxOf)
    else .assign (.expression (right.map scope.idxOf))
  | .guard (.between v low high) =>
    (Source.range (low.map scope.idxOf) (high.map scope.idxOf)).into scope v
  | .guard (.aggregate v f p column) =>
    (Source.aggregate f (db.probe scope p) column).into scope v

def compile (db : Store) (scope : Scope) : List Goal → List Operation
  | [] => []
  | goal :: rest => goal.compile db scope :: compile db (goal.extend scope) rest

end Datalog
