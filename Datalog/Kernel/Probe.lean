import Datalog.Kernel.Store

/-!
# Probes

The bindings of a join are a stack of codes, on which each variable and constant has its place. A
probe reads the rows of one relation that agree with them.
-/

namespace Datalog

abbrev Bindings := Array Nat

/-- How to find the rows that agree with what is bound. -/
inductive Access where
  | scan
  /-- Every column is bound. -/
  | row
  | index (index : Index)

/-- A look at the rows of one relation, from position `low` up to, but without, `high`. -/
structure Probe where
  rows : Rows
  low : UInt32
  high : UInt32
  access : Access
  /-- The places of the codes that `access` looks up. -/
  key : Array Nat
  /-- The columns whose codes go onto the stack. -/
  binds : List Nat
  /-- Columns, each with the place of the code that it must hold. -/
  checks : List (Nat × Nat)

namespace Probe

/-- Calls `use` with a range of entries that holds every row which can match, all in the window. -/
@[inline] def candidates {α : Type} (p : Probe) (env : Bindings) 
    (use : Entries → UInt32 → UInt32 → α) : α :=
  let key j := env[p.key[j]!]!
  match p.access with
  | .scan => use p.rows.log p.low p.high
  | .row =>
    let stamp := p.rows.stamp key
    use p.rows.log (stamp - 1) (if p.low < stamp ∧ stamp ≤ p.high then stamp else 0)
  | .index index =>
    let bucket := index.bucket key
    let stop := bucket.upTo p.rows.width p.high (bucket.count p.rows.width).toUInt32
    use bucket (if p.low = 0 then 0 else bucket.upTo p.rows.width p.low stop) stop

@[inline] def bind (p : Probe) (e : Entries) (k : UInt32) (env : Bindings) : Bindings :=
  p.binds.foldl (fun env column => env.push (e.cell p.rows.width k column)) env

@[inline] def accepts (p : Probe) (e : Entries) (k : UInt32) (env : Bindings) : Bool :=
  p.checks.all fun (column, place) => e.cell p.rows.width k column == env[place]!

def finds (p : Probe) (env : Bindings) : Bool :=
  match p.access with
  | .row => let stamp := p.rows.stamp (env[p.key[·]!]!); p.low < stamp && stamp ≤ p.high
  | _ => p.candidates env fun e start stop => !allWords (!p.accepts e · env) start stop

/-- Cuts the stack back to `depth` before each row, so that one array serves the whole loop. -/
@[specialize] def loop {σ : Type} (p : Probe) (stop : σ → Bool) (next : Bindings → σ → σ)
    (depth : Nat) (e : Entries) (k last : UInt32) (env : Bindings) (s : σ) : σ :=
  if k < last ∧ !stop s then
    let env := p.bind e k (env.shrink depth)
    loop p stop next depth e (k + 1) last env (if p.accepts e k env then next env s else s)
  else s
termination_by last.toNat - k.toNat
decreasing_by have := toNat_succ ‹k < last ∧ _›.1; omega

end Probe

end Datalog
