import Datalog.Spec.Substitutions

/-!
# Matching

A term, an atom or a rule is matched against a ground one: the result is the least substitution that
makes them equal, if there is any.
-/

namespace Datalog

/-- Matches pair after pair, each from the result of the one before. -/
@[specialize] def matchList {σ α β : Type} (matchOne : σ → α → β → Option σ) (s : σ) :
    List α → List β → Option σ
  | [], [] => some s
  | a :: l₁, b :: l₂ => (matchOne s a b).bind (matchList matchOne · l₁ l₂)
  | _, _ => none

variable {τ : Signature} [DecidableEq τ.vars]

def extend (s : Substitution τ) (v : τ.vars) (c : τ.constants) : Substitution τ :=
  fun x => if x = v then some c else s x

variable [DecidableEq τ.constants]

def matchTerm (t : Term τ) (c : τ.constants) (s : Substitution τ) : Option (Substitution τ) :=
  match t with
  | .constant c' => if c' = c then some s else none
  | .var v =>
    match s v with
    | some c' => if c' = c then some s else none
    | none => some (extend s v c)

def matchTermList (s : Substitution τ) :
    List (Term τ) → List τ.constants → Option (Substitution τ) :=
  matchList (fun s t c => matchTerm t c s) s

variable [DecidableEq τ.relationSymbols]

def matchAtom (s : Substitution τ) (a : Atom τ) (ga : GroundAtom τ) : Option (Substitution τ) :=
  if a.symbol = ga.symbol then matchTermList s a.terms ga.terms else none

def matchAtomList (s : Substitution τ) :
    List (Atom τ) → List (GroundAtom τ) → Option (Substitution τ) :=
  matchList matchAtom s

def matchRule (r : Rule τ) (gr : GroundRule τ) : Option (Substitution τ) :=
  (matchAtom emptySubstitution r.head gr.head).bind (matchAtomList · r.body gr.body)

end Datalog
