import Datalog.Kernel.FiniteModels.Indexes

/-!
A quantifier need not try every element. In `forall X Y. edge(X, Y) -> node(X)`, only a successor
of `X` can be a counterexample for `Y`. A guide describes such a set of candidates, and this file
computes them.
-/

namespace Datalog.FirstOrder.FiniteModels

inductive Guide where
  | anything
  /-- Anything if `p` has the value `b`, and otherwise nothing. -/
  | provided (p : Atomic) (b : Bool)
  | exactly (t : Term Nat Nat)
  | column (access : Access) (key : List (Term Nat Nat))
  | both (l r : Guide)
  | either (l r : Guide)
  /-- What `inner` gives for some value of `y` that `outer` gives. -/
  | through (y : Nat) (outer inner : Guide)

/-- Puts the guide's accesses in front of `others`. -/
def Guide.accesses (others : List Access) : Guide → List Access
  | .column access _ => access :: others
  | .both l r | .either l r | .through _ l r => l.accesses (r.accesses others)
  | _ => others

structure IndexedModel where
  tables : Tables
  domain : Pool
  indexes : Std.HashMap Access Index

def IndexedModel.build (m : FiniteModel) (tables : Tables) (needed : List Access) :
    IndexedModel where
  tables
  domain := ⟨m.elements.length, [m.elements]⟩
  indexes := buildIndexes tables.packing m.tuples needed

def Guide.candidates (model : IndexedModel) (a : Bindings) : Guide → Pool
  | .anything => model.domain
  | .provided p b => if model.tables.test a p = b then model.domain else .empty
  | .exactly t => ⟨1, [[model.tables.value a t]]⟩
  | .column access key =>
    match model.indexes[access]? with
    | some index => index.getD (model.tables.pushValues a 0 key) .empty
    | none => model.domain
  | .both l r =>
    let p := l.candidates model a
    if p.size ≤ 1 then p else
    let q := r.candidates model a
    if p.size ≤ q.size then p else q
  | .either l r => (l.candidates model a).union (r.candidates model a)
  | .through y outer inner =>
    (outer.candidates model a).unionOver model.domain fun e =>
      inner.candidates model (a.bind y e)

end Datalog.FirstOrder.FiniteModels
