/-
Matching a term, an atom or a rule against a ground one: the least substitution that makes them
equal, if there is any. The proofs are in Datalog.Theory.Matching.
-/
import Datalog.Spec.Substitutions

namespace Datalog

/-- Matches pair after pair, each from the result of the one before. -/
@[specialize] def matchList {σ α β : Type} (matchOne : σ → α → β → Option σ) :
    List α → List β → σ → Option σ
  | [], _, s => some s
  | _ :: _, [], _ => none
  | a :: l, b :: m, s => Option.bind (matchOne s a b) (fun s' => matchList matchOne l m s')

variable {τ : signature}

def extend [DecidableEq τ.vars] (s : substitution τ) (v : τ.vars) (c : τ.constants) :
    substitution τ :=
  fun x => if x = v then some c else s x

variable [DecidableEq τ.constants] [DecidableEq τ.vars]

/-- Matches the variable `v`, given the value that `s` has for it. -/
def matchVariable (v : τ.vars) (c : τ.constants) (s : substitution τ) :
    Option τ.constants → Option (substitution τ)
  | some value => if value = c then some s else none
  | none => some (extend s v c)

def matchTerm (t : term τ) (c : τ.constants) (s : substitution τ) : Option (substitution τ) :=
  match t with
  | term.constant c' => if c' = c then some s else none
  | term.variableDL v => matchVariable v c s (s v)

def matchTermList (s : substitution τ) (l₁ : List (term τ)) (l₂ : List τ.constants) :
    Option (substitution τ) :=
  matchList (fun s' t c => matchTerm t c s') l₁ l₂ s

variable [DecidableEq τ.relationSymbols]

def matchAtom (s : substitution τ) (a : atom τ) (ga : groundAtom τ) : Option (substitution τ) :=
  if a.symbol = ga.symbol then matchTermList s a.atom_terms ga.atom_terms else none

def matchAtomList (s : substitution τ) (l₁ : List (atom τ)) (l₂ : List (groundAtom τ)) :
    Option (substitution τ) :=
  matchList matchAtom l₁ l₂ s

def matchRule (r : rule τ) (gr : groundRule τ) : Option (substitution τ) :=
  Option.bind (matchAtom emptySubstitution r.head gr.head) (fun s => matchAtomList s r.body gr.body)

end Datalog
