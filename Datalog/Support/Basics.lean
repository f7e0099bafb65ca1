/-
Small facts about `if`, `Bool`, `Option` and lists. The library has most of them, but under names
that differ between Lean versions.
-/
import Datalog.Spec.Lists

namespace Datalog

variable {α β : Type}

theorem ite_of_true {c : Prop} {decision : Decidable c} (holds : c) {a b : α} :
    @ite α c decision a b = a :=
  match decision with
  | isTrue _ => rfl
  | isFalse fails => absurd holds fails

theorem ite_of_false {c : Prop} {decision : Decidable c} (fails : ¬ c) {a b : α} :
    @ite α c decision a b = b :=
  match decision with
  | isTrue holds => absurd holds fails
  | isFalse _ => rfl

theorem ite_cases (Q : α → Prop) {c : Prop} {decision : Decidable c} {a b : α}
    (yes : c → Q a) (no : ¬ c → Q b) : Q (@ite α c decision a b) :=
  match decision with
  | isTrue holds => yes holds
  | isFalse fails => no fails

theorem ite_eq {c : Prop} {decision : Decidable c} {a b result : α}
    (yes : c → a = result) (no : ¬ c → b = result) : @ite α c decision a b = result :=
  @ite_cases α (fun x => x = result) c decision a b yes no

theorem false_ne_true (equal : false = true) : False := by
  cases equal

theorem none_ne_some {a : α} (equal : none = some a) : False := by
  cases equal

theorem some_injective {a b : α} (equal : some a = some b) : a = b := by
  cases equal
  exact rfl

theorem nil_ne_cons {a : α} {l : List α} (equal : [] = a :: l) : False := by
  cases equal

theorem cons_injective {a b : α} {l m : List α} (equal : a :: l = b :: m) : a = b ∧ l = m := by
  cases equal
  exact ⟨rfl, rfl⟩

theorem cons_congr {a b : α} {l m : List α} (heads : a = b) (tails : l = m) : a :: l = b :: m :=
  congr (congrArg List.cons heads) tails

theorem zero_ne_succ {n : Nat} (equal : Nat.zero = Nat.succ n) : False := by
  cases equal

theorem succ_injective {m n : Nat} (equal : Nat.succ m = Nat.succ n) : m = n := by
  cases equal
  exact rfl

theorem transport (Q : α → Prop) {a b : α} (equal : a = b) (holds : Q a) : Q b := by
  cases equal
  exact holds

theorem or_true_iff (a b : Bool) : (a || b) = true ↔ a = true ∨ b = true := by
  cases a with
  | true => exact ⟨fun _ => Or.inl rfl, fun _ => rfl⟩
  | false =>
    refine ⟨fun right => Or.inr right, fun either => ?_⟩
    cases either with
    | inl left => exact False.elim (false_ne_true left)
    | inr right => exact right

theorem and_true_iff (a b : Bool) : (a && b) = true ↔ a = true ∧ b = true := by
  cases a with
  | true => exact ⟨fun right => ⟨rfl, right⟩, fun both => both.right⟩
  | false => exact ⟨fun both => False.elim (false_ne_true both), fun both => both.left⟩

/-- Equality as a `Bool`. -/
@[inline] def same [DecidableEq α] (a b : α) : Bool :=
  if a = b then true else false

theorem same_iff [DecidableEq α] (a b : α) : same a b = true ↔ a = b := by
  show (if a = b then true else false) = true ↔ a = b
  refine ⟨fun accepted => ?_, fun equal => ite_of_true equal⟩
  cases Decidable.em (a = b) with
  | inl equal => exact equal
  | inr different =>
    have rejected : (if a = b then true else false) = false := ite_of_false different
    exact False.elim (false_ne_true (Eq.trans (Eq.symm rejected) accepted))

/-- The first of two faults. The second is looked for only if there is no first. -/
@[inline] def firstOf (first : Option α) (second : Unit → Option α) : Option α :=
  match first with
  | some a => some a
  | none => second ()

theorem firstOf_iff {first second : Option α} {p q : Prop} :
    (first = none ↔ p) → (second = none ↔ q) →
      (firstOf first (fun _ => second) = none ↔ p ∧ q) := by
  cases first with
  | none =>
    exact fun left right =>
      ⟨fun neither => ⟨left.mp rfl, right.mp neither⟩, fun both => right.mpr both.right⟩
  | some a =>
    exact fun left _ =>
      ⟨fun neither => False.elim (@none_ne_some α a (Eq.symm neither)),
        fun both => left.mpr both.left⟩

theorem map_none_iff (f : α → β) (o : Option α) : Option.map f o = none ↔ o = none := by
  cases o with
  | none => exact ⟨fun _ => rfl, fun _ => rfl⟩
  | some a =>
    exact ⟨fun equal => False.elim (@none_ne_some β (f a) (Eq.symm equal)),
      fun equal => False.elim (none_ne_some (Eq.symm equal))⟩

def faultUnless (fault : α) : Bool → Option α
  | true => none
  | false => some fault

theorem faultUnless_none_iff (fault : α) (b : Bool) : faultUnless fault b = none ↔ b = true := by
  cases b with
  | true => exact ⟨fun _ => rfl, fun _ => rfl⟩
  | false =>
    exact ⟨fun equal => False.elim (@none_ne_some α fault (Eq.symm equal)),
      fun equal => False.elim (false_ne_true equal)⟩

theorem and_iff {p q p' q' : Prop} (left : p ↔ p') (right : q ↔ q') : p ∧ q ↔ p' ∧ q' :=
  ⟨fun both => ⟨left.mp both.left, right.mp both.right⟩,
    fun both => ⟨left.mpr both.left, right.mpr both.right⟩⟩

theorem or_cases {p q r : Prop} (either : p ∨ q) (left : p → r) (right : q → r) : r := by
  cases either with
  | inl first => exact left first
  | inr second => exact right second

theorem or_iff {p q p' q' : Prop} (left : p ↔ p') (right : q ↔ q') : p ∨ q ↔ p' ∨ q' :=
  ⟨fun either => or_cases either (fun h => Or.inl (left.mp h)) (fun h => Or.inr (right.mp h)),
    fun either => or_cases either (fun h => Or.inl (left.mpr h)) (fun h => Or.inr (right.mpr h))⟩

end Datalog
