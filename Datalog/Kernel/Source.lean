import Datalog.Kernel.Probe

/-! Where a variable gets its values, if not from an atom: an expression, a range, an aggregate. -/

namespace Datalog

def Expression.read (e : Expression Nat) (values : Values) (env : Bindings) : Option Value :=
  e.value fun place => values.get env[place]!

def Value.integer? : Value → Option Int
  | .integer n => some n
  | _ => none

def best (before : Value → Value → Bool) : List Value → Option Value
  | [] => none
  | first :: rest => some (rest.foldl (fun a b => if before a b then a else b) first)

def Aggregate.of (vs : List Value) : Aggregate → Option Value
  | .count => some (.integer vs.length)
  | .sum =>
    let ns := vs.filterMap Value.integer?
    if ns.length = vs.length then some (.integer ns.sum) else none
  | .least => best (fun a b => (a.compare b).isLE) vs
  | .greatest => best (fun a b => (b.compare a).isLE) vs

/-- A column's value in each row that the probe, which binds nothing, accepts. -/
def Probe.column (p : Probe) (column : Nat) (values : Values) (env : Bindings) : List Value :=
  p.candidates env fun e start stop =>
    ((List.range' start.toNat (stop.toNat - start.toNat)).filter (p.accepts e ·.toUInt32 env)).map
      fun k =>
        if column < p.rows.width.toNat then values.get (e.cell p.rows.width k.toUInt32 column)
        else default

inductive Source where
  | expression (e : Expression Nat)
  | range (low high : Expression Nat)
  | aggregate (f : Aggregate) (p : Probe) (column : Nat)

/-- What a source offers. A range is never listed, as it may be long. -/
inductive Offer where
  | nothing
  | one (v : Value)
  | integers (first : Int) (count : Nat)

def Source.offer (values : Values) (env : Bindings) : Source → Offer
  | .expression e => (e.read values env).elim .nothing .one
  | .aggregate f p column => (f.of (p.column column values env)).elim .nothing .one
  | .range low high =>
    match low.read values env, high.read values env with
    | some (.integer a), some (.integer b) => .integers a (b + 1 - a).toNat
    | _, _ => .nothing

def Offer.contains : Offer → Value → Bool
  | .one v, u => u = v
  | .integers first count, .integer n => first ≤ n ∧ n < first + count
  | _, _ => false

@[specialize] def countUp {σ : Type} (stop : σ → Bool) (step : Value → σ → σ) (n : Int) (s : σ) :
    Nat → σ
  | 0 => s
  | count + 1 => if stop s then s else countUp stop step (n + 1) (step (.integer n) s) count

@[inline] def Offer.fold {σ : Type} (stop : σ → Bool) (step : Value → σ → σ) (s : σ) : Offer → σ
  | .nothing => s
  | .one v => if stop s then s else step v s
  | .integers first count => countUp stop step first s count

end Datalog
