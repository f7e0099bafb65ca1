/-
The theorems are not empty: the validator accepts one proof and rejects another.
-/
import Datalog.Guarantees

namespace Datalog

namespace Examples

def unary (name : String) (t : term wire) : atom wire :=
  ⟨Relation.mk name 1, [t], rfl⟩

def one : Value :=
  ⟨Kind.integer, "1"⟩

def ofOne (name : String) : groundAtom wire :=
  ⟨Relation.mk name 1, [one], rfl⟩

/-- `q(X) :- p(X).` -/
def copy : rule wire :=
  ⟨unary "q" (@term.variableDL wire "X"), [unary "p" (@term.variableDL wire "X")]⟩

def derivation : proofTree wire :=
  ⟨ofOne "q", forest.cons (ofOne "p") forest.nil forest.nil⟩

theorem derivation_valid : isValid [copy] (database.ofList [ofOne "p"]) derivation := by
  have byRule : groundProgram [copy] (groundRuleFromAtoms (ofOne "q") [ofOne "p"]) :=
    ⟨copy, fun _ => one, Or.inl rfl, rfl⟩
  have given : member (ofOne "p") [ofOne "p"] := Or.inl rfl
  have leaf : justified [copy] (database.ofList [ofOne "p"]) (ofOne "p") [] := Or.inr ⟨rfl, given⟩
  have top : justified [copy] (database.ofList [ofOne "p"]) (ofOne "q") [ofOne "p"] := Or.inl byRule
  exact And.intro top (And.intro (And.intro leaf True.intro) True.intro)

theorem derivation_accepted : validateTree [copy] [ofOne "p"] derivation = none :=
  (validateTreeIffValid [copy] [ofOne "p"] derivation).mpr derivation_valid

def leafAlone : proofTree wire :=
  ⟨ofOne "p", forest.nil⟩

theorem unfounded_leaf_rejected : ¬ validateTree [] [] leafAlone = none := by
  intro accepted
  have valid := (validateTreeIffValid [] [] leafAlone).mp accepted
  exact justified_cases (And.left valid) (fun _ _ listed _ => listed) (fun _ given => given)

end Examples

end Datalog
