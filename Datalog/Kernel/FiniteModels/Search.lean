import Datalog.Kernel.FiniteModels.Planning

/-!
Evaluation with evidence. A formula is compiled once to a plan, in which each quantifier has its
guide. Running the plan gives the truth value and the choices that show it.
-/

namespace Datalog.FirstOrder.FiniteModels

/-- One operand or element with the value `decisive` settles the whole. That value is true for
"or" and "there is", and false for "and" and "for all". -/
inductive Plan where
  | test (p : Atomic)
  | negate (inner : Plan)
  | connect (decisive : Bool) (l r : Plan)
  | compare (l r : Plan)
  | seek (decisive : Bool) (x : Nat) (guide : Guide) (body : Plan)

def Plan.compile : Formula → Plan
  | .atomic p => .test p
  | .not f => .negate (compile f)
  | .and l r => .connect false (compile l) (compile r)
  | .or l r => .connect true (compile l) (compile r)
  | .implies l r => .connect true (.negate (compile l)) (compile r)
  | .iff l r => .compare (compile l) (compile r)
  | .forAll x body => .seek false x (.forQuantifier x body false) (compile body)
  | .thereIs x body => .seek true x (.forQuantifier x body true) (compile body)

/-- Puts the plan's accesses in front of `others`. -/
def Plan.accesses (others : List Access) : Plan → List Access
  | .test _ => others
  | .negate inner => inner.accesses others
  | .connect _ l r | .compare l r => l.accesses (r.accesses others)
  | .seek _ _ guide body => guide.accesses (body.accesses others)

structure Outcome where
  holds : Bool
  choices : List (Nat × Nat)

/-- An outcome without choices. Both are constants, so the innermost loop allocates none. -/
@[inline] def Outcome.plain (holds : Bool) : Outcome :=
  if holds then ⟨true, []⟩ else ⟨false, []⟩

@[inline] def Outcome.negate : Outcome → Outcome
  | ⟨holds, []⟩ => .plain (!holds)
  | ⟨holds, choices⟩ => ⟨!holds, choices⟩

/-- Looks in `pool` for an element that gives the body the decisive value. A relation may hold
values from outside the domain, which do not count. -/
@[inline] def settle (tables : Tables) (decisive : Bool) (x : Nat) (pool : Pool)
    (body : Nat → Outcome) : Outcome :=
  let found := pool.parts.findSome? fun part => part.findSome? fun d =>
    let outcome := body d
    if outcome.holds = decisive ∧ d ∈ tables.elements then some ((x, d) :: outcome.choices)
    else none
  match found with
  | some choices => ⟨decisive, choices⟩
  | none => .plain (!decisive)

def Plan.run (model : IndexedModel) (a : Bindings) : Plan → Outcome
  | .test p => .plain (model.tables.test a p)
  | .negate inner => (inner.run model a).negate
  | .connect decisive l r =>
    let first := l.run model a
    if first.holds = decisive then first else
    let second := r.run model a
    if second.holds = decisive ∨ first.choices.isEmpty then second
    else { second with choices := first.choices ++ second.choices }
  | .compare l r => .plain ((l.run model a).holds == (r.run model a).holds)
  | .seek decisive x guide body =>
    settle model.tables decisive x (guide.candidates model a) fun d =>
      body.run model (a.bind x d)

end Datalog.FirstOrder.FiniteModels
