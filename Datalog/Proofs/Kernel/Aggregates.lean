import Datalog.Kernel.Source
import Datalog.Proofs.Semantics.Order

/-! An aggregate of a list, in any order, is the one value that the specification allows. -/

namespace Datalog

theorem best_iff {before : Value → Value → Bool} (total : ∀ a b, before a b ∨ before b a)
    (trans : ∀ {a b c}, before a b → before b c → before a c)
    (antisymm : ∀ {a b}, before a b → before b a → a = b) {vs : List Value} {v : Value} :
    best before vs = some v ↔ v ∈ vs ∧ ∀ u ∈ vs, before v u := by
  cases vs with
  | nil => simp [best]
  | cons first rest =>
    simp only [best, Option.some.injEq]
    have found : ∀ w, rest.foldl (fun a b => if before a b then a else b) first = w →
        w ∈ first :: rest ∧ ∀ u ∈ first :: rest, before w u := by
      induction rest generalizing first with intro w same
      | nil => simpa [← same] using total first first
      | cons second rest ih =>
        have ⟨member, all⟩ := ih _ w same
        have := total first second; have := @trans w first second; have := @trans w second first
        simp only [List.mem_cons, forall_eq_or_imp] at member all ⊢
        split at member <;> simp_all <;> grind only
    exact ⟨found v, fun ⟨member, all⟩ =>
      antisymm ((found _ rfl).2 v member) (all _ (found _ rfl).1)⟩

private theorem integers {vs : List Value} (all : ∀ v ∈ vs, v.integer?.isSome) :
    vs = (vs.filterMap Value.integer?).map .integer := by
  induction vs with
  | nil => rfl
  | cons v rest ih =>
    have ⟨first, later⟩ := List.forall_mem_cons.mp all
    cases v <;> cases first
    exact congrArg _ (ih later)

theorem Aggregate.of_iff {f : Aggregate} {vs : List Value} {v : Value} :
    f.of vs = some v ↔ f.Gives vs v := by
  cases f with
  | count => simp [of, Gives, eq_comm]
  | least => exact best_iff Value.le_total Value.le_trans Value.le_antisymm
  | greatest =>
    exact best_iff (fun a b => Value.le_total b a) (fun x y => Value.le_trans y x)
      fun x y => Value.le_antisymm y x
  | sum =>
    simp only [of, Gives, Option.ite_none_right_eq_some, Option.some.injEq]
    refine ⟨fun ⟨all, total⟩ =>
      ⟨_, integers (List.filterMap_length_eq_length.mp all), total.symm⟩, ?_⟩
    rintro ⟨ns, rfl, rfl⟩
    simp [List.filterMap_map, Function.comp_def, Value.integer?]

theorem Aggregate.of_perm {f : Aggregate} {vs us : List Value} (perm : vs.Perm us) :
    f.of vs = f.of us := by
  cases f with
  | count => simp only [of, perm.length_eq]
  | sum =>
    have integers := perm.filterMap Value.integer?
    have sum : (vs.filterMap Value.integer?).sum = (us.filterMap Value.integer?).sum :=
      integers.foldr_eq' (by omega) 0
    simp only [of, perm.length_eq, integers.length_eq, sum]
  | least | greatest => exact Option.ext fun v => by simp only [of_iff, Gives, perm.mem_iff]

/-- The guard can be judged by any one listing of the facts that match its pattern. -/
theorem Guard.aggregate_iff {M : Interpretation standard} {g : Grounding standard} {v : Variable}
    {f : Aggregate} {p : Pattern} {column : Nat} {facts : List Fact} (distinct : facts.Nodup)
    (listed : ∀ a, a ∈ facts ↔ M a ∧ p.Matches g a) :
    (Guard.aggregate v f p column).Holds M g ↔
      f.of (facts.map (·.terms[column]!)) = some (g v) := by
  refine ⟨fun ⟨others, x, y, gives⟩ => ?_,
    fun h => ⟨facts, distinct, listed, Aggregate.of_iff.mp h⟩⟩
  have perm := (List.perm_ext_iff_of_nodup distinct x).mpr fun a => (listed a).trans (y a).symm
  rw [Aggregate.of_perm (perm.map _), Aggregate.of_iff.mpr gives]

def Offer.toList : Offer → List Value
  | .nothing => []
  | .one v => [v]
  | .integers first count => (List.range count).map fun (i : Nat) => .integer (first + i)

@[simp] theorem Offer.mem_toList {offer : Offer} {v : Value} :
    v ∈ offer.toList ↔ offer.contains v := by
  cases offer with
  | nothing | one => simp [toList, contains]
  | integers first count =>
    cases v <;> simp [toList, contains]
    next n => exact ⟨by omega, fun _ => ⟨(n - first).toNat, by omega⟩⟩

theorem Offer.contains_option {found : Option Value} {v : Value} :
    (found.elim Offer.nothing .one).contains v ↔ found = some v := by
  cases found <;> simp [contains, eq_comm]

end Datalog
