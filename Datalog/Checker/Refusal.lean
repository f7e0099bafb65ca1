/-
Requests that get no verdict, and the limits that keep reading and checking within the stack.
-/
namespace Datalog

structure Refusal : Type where
  kind : String
  message : String

instance : Inhabited Refusal := ⟨Refusal.mk "failed" ""⟩

abbrev Decoded : Type → Type := Except Refusal

def malformed {α : Type} (message : String) : Decoded α :=
  Except.error (Refusal.mk "malformed" message)

/-- `feature` completes the sentence "this checker does not support ...". -/
def unsupported {α : Type} (feature : String) : Decoded α :=
  Except.error (Refusal.mk "unsupported" feature)

def wellFormedIf (condition : Bool) (message : String) : Decoded Unit :=
  if condition then Except.ok () else malformed message

def supportedIf (condition : Bool) (feature : String) : Decoded Unit :=
  if condition then Except.ok () else unsupported feature

def quoted (text : String) : String :=
  "'" ++ text ++ "'"

def deepestNesting : Nat := 10000

def widestList : Nat := 10000

def withinWidth (count : Nat) (what : String) : Decoded Unit :=
  if count ≤ widestList then Except.ok ()
  else unsupported ("more than " ++ toString widestList ++ " " ++ what)

end Datalog
