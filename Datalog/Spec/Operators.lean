import Datalog.Spec.Values

/-!
# Operators

Each has its own meaning, so the kernel knows no dialect. None has a value on an operand of the
wrong kind. Texts are bytes, and their characters are those of UTF-8.
-/

namespace Datalog

/-- `quotient` and `remainder` round toward zero; `div` and `mod` round down. -/
inductive Arithmetic where
  | plus | minus | times | quotient | remainder | div | mod | power | and | or | xor

def Arithmetic.apply (op : Arithmetic) (m n : Int) : Option Int :=
  let unlessZero (result : Int) := if n = 0 then none else some result
  -- Two's complement, in a word that is wide enough for both.
  let bitwise (f : {width : Nat} → BitVec width → BitVec width → BitVec width) :=
    (@f ((max m.natAbs n.natAbs).log2 + 2) (.ofInt _ m) (.ofInt _ n)).toInt
  match op with
  | .plus => m + n
  | .minus => m - n
  | .times => m * n
  | .quotient => unlessZero (m.tdiv n)
  | .remainder => unlessZero (m.tmod n)
  | .div => unlessZero (m.fdiv n)
  | .mod => unlessZero (m.fmod n)
  | .power => if n < 0 then none else some (m ^ n.toNat)
  | .and => bitwise BitVec.and
  | .or => bitwise BitVec.or
  | .xor => bitwise BitVec.xor

/-- The offsets of the bytes that begin a character. -/
def characterStarts (bytes : ByteArray) : List Nat :=
  (List.range bytes.size).filter fun i => bytes[i]! / 64 ≠ 2

inductive Operator where
  | arithmetic (op : Arithmetic)
  | min | max
  /-- Gives a constructed value one more argument. -/
  | construct
  | concatenate
  /-- The first offset at which the right text stands in the left one, or -1. -/
  | find
  | take | drop
  /-- The offset of a character, or the text's length if it has too few. -/
  | offset

def Operator.apply : Operator → Value → Value → Option Value
  | .arithmetic op, .integer m, .integer n => (op.apply m n).map .integer
  | .min, a, b => if (a.compare b).isLE then a else b
  | .max, a, b => if (a.compare b).isLE then b else a
  | .construct, a@(.constructor _), b | .construct, a@(.apply ..), b => some (.apply a b)
  | .concatenate, .text kind xs, .text _ ys => some (.text kind (xs ++ ys))
  | .find, .text _ xs, .text _ ys =>
    let found := (List.range (xs.size + 1)).find? fun i => xs.extract i (i + ys.size) = ys
    some (.integer (found.elim (-1) .ofNat))
  | .take, .text kind xs, .integer (.ofNat n) =>
    some (.text kind (xs.extract 0 (Nat.min n xs.size)))
  | .drop, .text kind xs, .integer (.ofNat n) =>
    some (.text kind (xs.extract (Nat.min n xs.size) xs.size))
  | .offset, .text _ xs, .integer (.ofNat n) =>
    some (.integer ((characterStarts xs).getD n xs.size : Nat))
  | _, _, _ => none

/-- An optional sign, and then one or more digits. -/
def readInteger (text : List Char) : Option Int :=
  let natural (digits : List Char) : Option Int :=
    if digits = [] ∨ ¬ digits.all Char.isDigit then none
    else some (digits.foldl (fun n digit => 10 * n + (digit.toNat - '0'.toNat : Nat)) 0)
  match text with
  | '-' :: digits => (natural digits).map (- ·)
  | '+' :: digits | digits => natural digits

inductive Unary where
  /-- An engine's bounded integers: outside the bounds there is no value. -/
  | within (low high : Int)
  /-- An engine's machine words. -/
  | wrap (bits : Nat) (signed : Bool)
  /-- An argument of a value that has this constructor and this arity. -/
  | field (name : ByteArray) (arity index : Nat)
  | bytes | characters
  | toText (kind : TextKind)
  | toInteger
  | kind

def Unary.apply : Unary → Value → Option Value
  | .within low high, .integer n => if low ≤ n ∧ n ≤ high then some (.integer n) else none
  | .wrap bits true, .integer n => some (.integer (n.bmod (2 ^ bits)))
  | .wrap bits false, .integer n => some (.integer (n % 2 ^ bits))
  | .field name arity index, v => do
    let (found, arguments) ← v.parts
    if found = name ∧ arguments.length = arity then arguments[index]? else none
  | .bytes, .text _ xs => some (.integer xs.size)
  | .characters, .text _ xs => some (.integer (characterStarts xs).length)
  | .toText k, .text _ xs => some (.text k xs)
  | .toText k, .integer n => some (.text k (toString n).toUTF8)
  | .toInteger, .text _ xs => (readInteger (xs.toList.map Char.ofUInt8)).map .integer
  | .kind, v => some (.integer (Nat.min v.kind 4))
  | _, _ => none

end Datalog
