import Datalog.Spec.Clauses
import Datalog.Proofs.Semantics.LeastModel

/-!
# The perfect model

The perfect model is stable: it is the least model of the program whose guards it judges itself.
A stratified program has only one stable model, so the choice of strata does not matter.
-/

namespace Datalog

variable {stratum : Relation → Nat} {P Q : List Clause} {d : Database standard}
  {M N : Interpretation standard} {a : Fact}

/-- A guard depends only on the facts that match its pattern. -/
theorem Guard.holds_local {c : Guard} {g : Grounding standard}
    (agree : ∀ p, c.pattern? = some p → ∀ a, p.Matches g a → (M a ↔ N a)) :
    c.Holds M g ↔ c.Holds N g := by
  cases c with
  | negated p => have := agree p rfl; simp only [Holds]; grind
  | aggregate _ _ p => simp only [Holds, fun a => and_congr_left (agree p rfl a)]
  | test | between => rfl

/-- All that the theory needs to know of guards. -/
theorem Guard.holds_congr {c : Guard} {g : Grounding standard}
    (agree : ∀ a : Fact, a.symbol ∈ c.reads → (M a ↔ N a)) : c.Holds M g ↔ c.Holds N g :=
  holds_local fun p pattern a fits => agree a (by simp [reads, pattern, fits.1])

theorem Clause.guards_congr {r : Clause} {g : Grounding standard}
    (agree : ∀ c ∈ r.guards, ∀ a : Fact, a.symbol ∈ c.reads → (M a ↔ N a)) :
    (∀ c ∈ r.guards, c.Holds M g) ↔ ∀ c ∈ r.guards, c.Holds N g :=
  forall₂_congr fun c inRule => Guard.holds_congr (agree c inRule)

theorem reduct_congr
    (agree : ∀ r ∈ P, ∀ c ∈ r.guards, ∀ a : Fact, a.symbol ∈ c.reads → (M a ↔ N a)) :
    reduct P M = reduct P N := by
  ext ground
  exact exists_congr fun r => and_congr_right fun inP => exists_congr fun _ =>
    and_congr_right fun _ => Clause.guards_congr (agree r inP)

theorem reduct_mono (subset : ∀ r ∈ P, r ∈ Q) (ground : GroundRule standard) :
    reduct P M ground → reduct Q M ground :=
  fun ⟨r, inP, rest⟩ => ⟨r, subset r inP, rest⟩

theorem Stratifies.filter (strata : Stratifies stratum P) (keep : Clause → Bool) :
    Stratifies stratum (P.filter keep) :=
  fun r kept => strata r (List.mem_filter.1 kept).1

theorem strataBelow_mono {k l : Nat} (le : k ≤ l) (holds : strataBelow stratum P d k a) :
    strataBelow stratum P d l a := by
  induction le with
  | refl => exact holds
  | step _ ih => exact leastModel_given ih

/-- A stratum adds facts of its own relations only. -/
theorem strataBelow_succ {k : Nat} (other : stratum a.symbol ≠ k) :
    strataBelow stratum P d (k + 1) a ↔ strataBelow stratum P d k a := by
  refine ⟨fun holds => ?_, leastModel_given⟩
  obtain lower | ⟨_, ⟨r, inP, g, rfl, _⟩, rfl, _⟩ := leastModel_cases holds
  · exact lower
  · exact absurd (of_decide_eq_true (List.mem_filter.1 inP).2) other

theorem perfectModel_iff_strataBelow {k : Nat} (below : stratum a.symbol < k) :
    perfectModel stratum P d a ↔ strataBelow stratum P d k a := by
  refine ⟨fun ⟨l, holds⟩ => ?_, fun holds => ⟨k, holds⟩⟩
  induction l with
  | zero => exact strataBelow_mono (Nat.zero_le k) holds
  | succ l ih =>
    by_cases le : l + 1 ≤ k
    · exact strataBelow_mono le holds
    · exact ih ((strataBelow_succ (by omega)).1 holds)

theorem reduct_strataBelow (strata : Stratifies stratum P) (k : Nat) :
    reduct (P.filter (stratum ·.head.symbol = k)) (strataBelow stratum P d k) =
      reduct (P.filter (stratum ·.head.symbol = k)) (perfectModel stratum P d) := by
  refine reduct_congr fun r kept c inRule a read => (perfectModel_iff_strataBelow ?_).symm
  have := (strata.filter _ r kept).2 c inRule _ read
  grind

theorem perfectModel_isModel (strata : Stratifies stratum P) :
    model (reduct P (perfectModel stratum P d)) d (perfectModel stratum P d) := by
  refine ⟨?_, fun a given => ⟨0, given⟩⟩
  rintro _ ⟨r, inP, g, rfl, guards⟩ body
  refine ⟨stratum r.head.symbol + 1, leastModel_rule ?_ fun b inBody => ?_⟩
  · rw [reduct_strataBelow strata]
    exact ⟨r, by simp [inP], g, rfl, guards⟩
  · refine (perfectModel_iff_strataBelow (k := _ + 1) ?_).1 (body b inBody)
    obtain ⟨atom, inRule, rfl⟩ := List.mem_map.1 inBody
    exact Nat.lt_succ_of_le ((strata r inP).1 atom inRule)

/-- The perfect model is the least model of the program whose guards it judges itself. -/
theorem perfectModelStable (strata : Stratifies stratum P) :
    perfectModel stratum P d =
      modelTheoreticSemantics (reduct P (perfectModel stratum P d)) d := by
  ext a
  refine ⟨?_, fun holds => holds _ (perfectModel_isModel strata)⟩
  rintro ⟨k, holds⟩
  induction k generalizing a with
  | zero => exact leastModel_given holds
  | succ k ih =>
    refine holds _ ⟨fun r inStratum => leastModel_rule ?_, ih⟩
    rw [reduct_strataBelow strata] at inStratum
    exact reduct_mono (fun _ kept => (List.mem_filter.1 kept).1) r inStratum

def StableOn (inside : Relation → Prop) (P : List Clause) (d : Database standard)
    (M : Interpretation standard) : Prop :=
  ∀ a : Fact, inside a.symbol → (M a ↔ modelTheoreticSemantics (reduct P M) d a)

theorem perfectModel_stableOn (strata : Stratifies stratum P) (inside : Relation → Prop) :
    StableOn inside P d (perfectModel stratum P d) :=
  fun a _ => iff_of_eq (congrFun (perfectModelStable strata) a)

private theorem leastModel_of_agreement_below {inside : Relation → Prop}
    (strata : Stratifies stratum P) (contained : SelfContained inside P)
    (agree : ∀ b : Fact, stratum b.symbol < stratum a.symbol → inside b.symbol → (M b ↔ N b))
    (isInside : inside a.symbol) (holds : modelTheoreticSemantics (reduct P M) d a) :
    modelTheoreticSemantics (reduct P N) d a := by
  refine leastModel_local (fun b : Fact => inside b.symbol ∧ stratum b.symbol ≤ stratum a.symbol)
    ?_ holds ⟨isInside, Nat.le_refl _⟩
  rintro _ ⟨r, inP, g, rfl, guards⟩ ⟨head, low⟩
  have ⟨bodyInside, readsInside⟩ := contained r inP head
  have ⟨bodyLow, readsLow⟩ := strata r inP
  refine ⟨⟨r, inP, g, rfl, (Clause.guards_congr fun c inRule b read => ?_).1 guards⟩, ?_⟩
  · exact agree b (Nat.lt_of_lt_of_le (readsLow c inRule _ read) low) (readsInside c inRule _ read)
  · exact List.forall_mem_map.2 fun b h => ⟨bodyInside b h, Nat.le_trans (bodyLow b h) low⟩

/-- What is stable on self-contained relations is the perfect model there. -/
theorem StableOn.iff_perfectModel {inside : Relation → Prop} (stable : StableOn inside P d M)
    (strata : Stratifies stratum P) (contained : SelfContained inside P) (a : Fact)
    (isInside : inside a.symbol) : M a ↔ perfectModel stratum P d a := by
  have ih (b : Fact) (_ : stratum b.symbol < stratum a.symbol) :=
    stable.iff_perfectModel strata contained b
  rw [stable a isInside, perfectModel_stableOn strata inside a isInside]
  exact ⟨leastModel_of_agreement_below strata contained ih isInside,
    leastModel_of_agreement_below strata contained (fun b l i => (ih b l i).symm) isInside⟩
termination_by stratum a.symbol

/-- A stratified program has only one stable model. -/
theorem eq_perfectModel_of_stable (strata : Stratifies stratum P)
    (stable : M = modelTheoreticSemantics (reduct P M) d) : M = perfectModel stratum P d := by
  ext a
  exact StableOn.iff_perfectModel (inside := fun _ => True)
    (fun a _ => iff_of_eq (congrFun stable a)) strata (by simp [SelfContained]) a trivial

/-- Clauses that the relations `inside` do not depend on can be left out. -/
theorem perfectModelOfRelevant {inside : Relation → Bool} (strata : Stratifies stratum P)
    (contained : SelfContained (inside ·) P) (a : Fact) (isInside : inside a.symbol) :
    perfectModel stratum (P.filter (inside ·.head.symbol)) d a ↔ perfectModel stratum P d a := by
  refine StableOn.iff_perfectModel (fun b isInside => ?_) strata contained a isInside
  rw [perfectModel_stableOn (fun r h => strata r (List.mem_filter.1 h).1) (inside ·) b isInside]
  refine ⟨leastModel_mono (reduct_mono fun _ kept => (List.mem_filter.1 kept).1) fun _ => id,
    fun holds => leastModel_local (inside ·.symbol) ?_ holds isInside⟩
  rintro _ ⟨r, inP, g, rfl, guards⟩ head
  exact ⟨⟨r, List.mem_filter.2 ⟨inP, head⟩, g, rfl, guards⟩,
    List.forall_mem_map.2 (contained r inP head).1⟩

/-- All stratifications give the same perfect model. -/
theorem perfectModelIndependent {stratum₁ stratum₂ : Relation → Nat}
    (strata₁ : Stratifies stratum₁ P) (strata₂ : Stratifies stratum₂ P) :
    perfectModel stratum₁ P d = perfectModel stratum₂ P d :=
  eq_perfectModel_of_stable strata₂ (perfectModelStable strata₁)

/-- Without guards, the perfect model is the least model. -/
theorem perfectModelOfPlainRules {P : Program standard}
    (strata : Stratifies stratum (P.map (⟨·, []⟩))) :
    perfectModel stratum (P.map (⟨·, []⟩)) d = modelTheoreticSemantics (groundProgram P) d := by
  have plain (M) : reduct (P.map (⟨·, []⟩)) M = groundProgram P := by
    ext ground
    constructor
    · rintro ⟨_, mapped, g, same, _⟩
      obtain ⟨r, inP, rfl⟩ := List.mem_map.1 mapped
      exact ⟨r, inP, g, same⟩
    · exact fun ⟨r, inP, g, same⟩ => ⟨⟨r, []⟩, List.mem_map_of_mem inP, g, same, by simp⟩
  rw [perfectModelStable strata, plain]

end Datalog
