import Datalog.Kernel.FiniteModels.Guides

/-!
Derives from a formula a guide for a variable `x`, which admits every value of `x` that can give
the formula a wanted truth value. The `pending` variables have no value yet when the guide is
used: they are `x` and those bound further in.
-/

namespace Datalog.FirstOrder.FiniteModels

def known (pending : List Nat) : Term Nat Nat → Bool
  | .var x => pending.all (· != x)
  | t => t.variables.all (· ∉ pending)

def isVariable (x : Nat) : Term Nat Nat → Bool
  | .var y => y == x
  | .app .. => false

namespace Guide

def ofAtomic (x : Nat) (pending : List Nat) (p : Atomic) (b : Bool) : Guide :=
  if p.terms.all (known pending) then .provided p b else
  match p, b with
  | .equal l r, true =>
    if isVariable x l && known pending r then .exactly r
    else if isVariable x r && known pending l then .exactly l
    else .anything
  | .related relation arguments, true =>
    match arguments.findIdx? (isVariable x) with
    | some wanted =>
      .column { relation, given := maskOf (arguments.map (known pending)), wanted }
        (arguments.filter (known pending))
    | none => .anything
  | _, _ => .anything

/-- Admits what both guides admit if `needsBoth`, and otherwise what either does. -/
def combine (needsBoth : Bool) : Guide → Guide → Guide
  | .anything, other | other, .anything => if needsBoth then other else .anything
  | l, r => if needsBoth then .both l r else .either l r

/-- Whether the candidates depend on a value already chosen, and so are likely to be few. -/
def anchored : Guide → Bool
  | .anything | .provided .. => false
  | .exactly _ | .through .. => true
  | .column _ key => key.any (!·.variables.isEmpty)
  | .both l r => l.anchored || r.anchored
  | .either l r => l.anchored && r.anchored

/-- The guide for `x` under a quantifier over `y`, where `ofBody` derives guides from its body.
In `exists Y. edge(X, Y) & edge(Y, Z)`, only `Y` links `Z` to a known `X`. A detour then finds
the candidates for `Y` first. -/
@[inline] def under (ofBody : Bool → Nat → List Nat → Guide) (detours : Bool) (x : Nat)
    (pending : List Nat) (y : Nat) : Guide :=
  if y = x then .anything
  else if !detours then ofBody false x (y :: pending)
  else
    let direct := ofBody false x (y :: pending)
    let outer := ofBody false y (y :: pending)
    if outer.anchored && !direct.anchored then
      combine true direct (.through y outer (ofBody true x (pending.filter (· != y))))
    else ofBody true x (y :: pending)

def derive (f : Formula) (b detours : Bool) (x : Nat) (pending : List Nat) : Guide :=
  match f with
  | .atomic p => ofAtomic x pending p b
  | .not f => derive f (!b) detours x pending
  | .and l r => combine b (derive l b detours x pending) (derive r b detours x pending)
  | .or l r => combine (!b) (derive l b detours x pending) (derive r b detours x pending)
  | .implies l r => combine (!b) (derive l (!b) detours x pending) (derive r b detours x pending)
  | .iff l r => combine false (derive l true detours x pending) (derive r (!b) detours x pending)
  | .forAll y body => if b then .anything else under (derive body false) detours x pending y
  | .thereIs y body => if b then under (derive body true) detours x pending y else .anything

/-- Admits every value of `x` that gives `body` the value `b`. -/
def forQuantifier (x : Nat) (body : Formula) (b : Bool) : Guide :=
  derive body b (detours := true) x [x]

end Guide

end Datalog.FirstOrder.FiniteModels
