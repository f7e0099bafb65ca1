import Datalog.Kernel.Resolution.Checker
import Datalog.Proofs.Resolution.Substitutions

/-!
# A table for any terms

It lists the terms, each after its arguments. A term's place is that of its first occurrence.
-/

namespace Datalog.FirstOrder.Resolution

variable {F : Type}

/-- The table holds the term and all its parts, each at its `place`. -/
inductive Stored (table : Array (Node F)) (place : Term F Nat → Nat) : Term F Nat → Prop where
  | var {x} : table[place (.var x)]? = some (.var x) → Stored table place (.var x)
  | app {f arguments} : table[place (.app f arguments)]? = some (.app f (arguments.map place)) →
    (∀ t ∈ arguments, place t < place (.app f arguments)) →
    (∀ t ∈ arguments, Stored table place t) → Stored table place (.app f arguments)

open Classical

private def ArgumentsFirst (listed : Goal F) : Prop :=
  ∀ f arguments, .app f arguments ∈ listed →
    ∀ t ∈ arguments, t ∈ listed ∧ listed.idxOf t < listed.idxOf (.app f arguments)

private def Listable (wanted : Goal F) : Prop :=
  ∃ listed, ArgumentsFirst listed ∧ ∀ t ∈ wanted, t ∈ listed

private theorem listable_of_each {wanted : Goal F} (each : ∀ t ∈ wanted, Listable [t]) :
    Listable wanted := by
  induction wanted with
  | nil => exact ⟨[], by simp [ArgumentsFirst]⟩
  | cons t rest ih =>
    obtain ⟨⟨front, first, _⟩, others⟩ := List.forall_mem_cons.1 each
    obtain ⟨back, second, _⟩ := ih others
    refine ⟨front ++ back, fun f arguments listed t ht => ?_, by grind⟩
    have := (first f arguments · t ht)
    have := (second f arguments · t ht)
    grind [List.idxOf_lt_length_of_mem]

private theorem listable (t : Term F Nat) : Listable [t] := by
  induction t with
  | var x => exact ⟨[.var x], by simp [ArgumentsFirst]⟩
  | app f arguments ih =>
    obtain ⟨front, first, _⟩ := listable_of_each ih
    refine ⟨front ++ [.app f arguments], fun g inner listed t ht => ?_, by simp⟩
    have := (first g inner · t ht)
    grind [List.idxOf_lt_length_of_mem]

theorem exists_table (wanted : Goal F) : ∃ table place, ∀ t ∈ wanted, Stored table place t := by
  obtain ⟨listed, first, all⟩ := listable_of_each (wanted := wanted) fun t _ => listable t
  let node : Term F Nat → Node F
    | .var x => .var x
    | .app f arguments => .app f (arguments.map listed.idxOf)
  have found (t) (h : t ∈ listed) : (listed.map node).toArray[listed.idxOf t]? = some (node t) := by
    simp [List.idxOf_lt_length_of_mem h]
  refine ⟨(listed.map node).toArray, listed.idxOf, fun t ht => ?_⟩
  replace ht := all t ht
  induction t with
  | var => exact .var (found _ ht)
  | app f arguments ih =>
    have first := first f arguments ht
    exact .app (found _ ht) (fun t h => (first t h).2) fun t h => ih t h (first t h).1

end Datalog.FirstOrder.Resolution
