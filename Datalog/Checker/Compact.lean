/-
The compact form: atoms and steps as 32-bit codes, in binary sections after the request's line.
-/
import Datalog.Checker.Plain

namespace Datalog

structure Vocabulary : Type where
  constants : Array (Option Value)
  relations : Array (Option Relation)

/-- A run of words in the input: the byte at which it starts, and how many words are left. -/
structure Words : Type where
  start : Nat
  count : Nat

def wordsAfter (words : Words) (skipped : Nat) : Words :=
  Words.mk (words.start + 4 * skipped) (words.count - skipped)

def wordAt (input : ByteArray) (words : Words) (index : Nat) : Nat :=
  let i := words.start + 4 * index
  byteAt input i + 256 * (byteAt input (i + 1) + 256 * (byteAt input (i + 2) +
    256 * byteAt input (i + 3)))

def firstWords (input : ByteArray) (words : Words) : Nat → List Nat → List Nat
  | Nat.zero, later => later
  | Nat.succ index, later => firstWords input words index (wordAt input words index :: later)

def areDistinct {α : Type} [DecidableEq α] [Hashable α] : List α → Table α → Bool
  | [], _ => true
  | a :: rest, seen =>
    if anyOf (same a) (Table.find seen (hashKey a)) then false
    else areDistinct rest (Table.add seen (hashKey a) a)

def numbered {α : Type} (values : List α) : Array (Option α) :=
  List.foldl (fun (earlier : Array (Option α)) (a : α) => Array.push earlier (some a)) #[] values

def byCode {α : Type} (values : Array (Option α)) (what : String) (code : Nat) : Decoded α :=
  match Array.getD values code none with
  | some a => Except.ok a
  | none => malformed ("no " ++ what ++ " has the code " ++ toString code)

def decodeRelation : Json → Decoded Relation
  | Json.array [Json.string name, arityJson] => do
    let arity ← asCount "an arity" arityJson
    withinWidth arity "arguments of one atom"
    pure (Relation.mk name arity)
  | _ => malformed "a relation must be a name and an arity"

def decodeVocabulary (fields : Fields) : Decoded Vocabulary := do
  let constants ← listAt decodeConstant fields "constants"
  let relations ← listAt decodeRelation fields "relations"
  wellFormedIf (areDistinct constants Table.leaf) "'constants' repeats a constant"
  wellFormedIf (areDistinct relations Table.leaf) "'relations' repeats a relation"
  pure (Vocabulary.mk (numbered constants) (numbered relations))

def readAtom (vocabulary : Vocabulary) (input : ByteArray) (words : Words) :
    Decoded (groundAtom wire) := do
  let relation ← byCode vocabulary.relations "relation" (wordAt input words 0)
  wellFormedIf (Nat.ble (relation.arity + 1) words.count) "a section ends inside an atom"
  let row ← decodeEach (byCode vocabulary.constants "constant")
    (firstWords input (wordsAfter words 1) relation.arity [])
  pure (groundAtomOf relation.name row)

partial def readAtoms (vocabulary : Vocabulary) (input : ByteArray) (words : Words)
    (earlier : List (groundAtom wire)) : Decoded (List (groundAtom wire)) :=
  if words.count == 0 then Except.ok (List.reverse earlier)
  else
    match readAtom vocabulary input words with
    | Except.error refusal => Except.error refusal
    | Except.ok a =>
      readAtoms vocabulary input (wordsAfter words (length a.atom_terms + 1)) (a :: earlier)

def readPremises (input : ByteArray) (counts premises : Words) : Decoded (List Nat) := do
  wellFormedIf (counts.count != 0) "'premise_counts' has fewer words than there are steps"
  let count := wordAt input counts 0
  wellFormedIf (Nat.ble count premises.count) "'premises' has fewer words than its counts say"
  withinWidth count "premises of one rule, step or node"
  pure (firstWords input premises count [])

def readSteps (input : ByteArray) :
    List (groundAtom wire) → Words → Words → List (step wire) → Decoded (List (step wire))
  | [], counts, premises, earlier =>
    if counts.count != 0 then malformed "'premise_counts' has more words than there are steps"
    else if premises.count != 0 then malformed "'premises' has more words than its counts say"
    else Except.ok (List.reverse earlier)
  | a :: rest, counts, premises, earlier =>
    match readPremises input counts premises with
    | Except.error refusal => Except.error refusal
    | Except.ok positions =>
      readSteps input rest (wordsAfter counts 1) (wordsAfter premises (length positions))
        (step.mk a positions :: earlier)

def sectionNames : List String :=
  ["facts", "steps", "premise_counts", "premises", "claim"]

/-- The section called `name`, which follows the section `before`. -/
def sectionAfter (sizes : Fields) (name : String) (before : Words) : Decoded Words := do
  let count ← asCount "a section's length" (Option.getD (List.lookup name sizes) (Json.integer "0"))
  pure (Words.mk (before.start + 4 * before.count) count)

/-- The facts and the steps in the sections that start at byte `start`. -/
def readSections (fields : Fields) (input : ByteArray) (start : Nat) :
    Decoded (List (groundAtom wire) × List (step wire)) := do
  let vocabulary ← decodeVocabulary fields
  let sizesJson ← required fields "sections"
  let sizes ← asRecord "'sections'" sectionNames sizesJson
  let factWords ← sectionAfter sizes "facts" (Words.mk start 0)
  let stepWords ← sectionAfter sizes "steps" factWords
  let counts ← sectionAfter sizes "premise_counts" stepWords
  let premises ← sectionAfter sizes "premises" counts
  let claim ← sectionAfter sizes "claim" premises
  supportedIf (claim.count == 0) "a claimed result ('claim')"
  wellFormedIf (claim.start == ByteArray.size input)
    ("the sections should have " ++ toString (claim.start - start) ++ " bytes, not " ++
      toString (ByteArray.size input - start))
  let facts ← readAtoms vocabulary input factWords []
  let conclusions ← readAtoms vocabulary input stepWords []
  let steps ← readSteps input conclusions counts premises []
  pure (facts, steps)

end Datalog
