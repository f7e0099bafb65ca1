import Datalog.Kernel.FiniteModels.Planning
import Datalog.Proofs.FiniteModels.Guides

/-!
A derived guide admits every value that can give its formula the wanted truth value. The guide
is used under an assignment `a`, and the formula is judged under `full`, which also gives values
to the pending variables.
-/

namespace Datalog.FirstOrder.FiniteModels

variable {m : FiniteModel} {a full : Nat → Nat} {pending : List Nat} {x : Nat} {b : Bool}

theorem isVariable_iff {t : Term Nat Nat} : isVariable x t ↔ t = .var x := by
  cases t <;> simp [isVariable]

theorem masked_map {α : Type} (keep : α → Bool) (value : α → Nat) (items : List α) :
    masked (maskOf (items.map keep)) (items.map value) = (items.filter keep).map value := by
  induction items with
  | nil => rfl
  | cons item rest ih =>
    have bits (n : Nat) : (2 * n + 1) / 2 = n := by omega
    cases h : keep item <;> simp_all [masked, maskOf]

namespace Guide

def Covers (m : FiniteModel) (guide : Guide) (f : Formula) (b : Bool) (x : Nat)
    (pending : List Nat) : Prop :=
  ∀ a full : Nat → Nat, (∀ y ∉ pending, a y = full y) → (b ↔ m.toStructure.Satisfies full f) →
    guide.Admits m a (full x)

theorem ofAtomic_covers (p : Atomic) :
    (ofAtomic x pending p b).Covers m (.atomic p) b x pending := by
  intro a full agree value
  have agreeOn t (h : known pending t) : ∀ y ∈ t.variables, a y = full y := by
    cases t <;> grind [known, Term.variables]
  have same t h := m.toStructure.denotation_congr (agreeOn t h)
  fun_cases ofAtomic x pending p b <;>
    simp only [Admits, Structure.Satisfies, true_iff] at value ⊢
  next allKnown =>
    rwa [Structure.satisfiesAtomic_congr fun t ht => agreeOn t (List.all_eq_true.mp allKnown t ht)]
  next => grind [isVariable_iff, Structure.SatisfiesAtomic, Structure.denotation]
  next => grind [isVariable_iff, Structure.SatisfiesAtomic, Structure.denotation]
  next found _ =>
    obtain ⟨inRange, wanted, -⟩ := List.findIdx?_eq_some_iff_getElem.mp found
    refine ⟨_, value, by simp [inRange, isVariable_iff.mp wanted], ?_⟩
    rw [masked_map]
    exact List.map_congr_left fun t ht => (same t (List.mem_filter.mp ht).2).symm

theorem admits_combine {needsBoth : Bool} {l r : Guide} {d : Nat} :
    (combine needsBoth l r).Admits m a d ↔
      if needsBoth then l.Admits m a d ∧ r.Admits m a d else l.Admits m a d ∨ r.Admits m a d := by
  fun_cases combine needsBoth l r <;> simp_all [Admits]

theorem under_admits {ofBody : Bool → Nat → List Nat → Guide} {body : Formula} {detours : Bool}
    {y e : Nat} (covers : ∀ detours x pending, (ofBody detours x pending).Covers m body b x pending)
    (agree : ∀ z ∉ pending, a z = full z) (mem : e ∈ m.elements)
    (value : b ↔ m.toStructure.Satisfies (reassign full y e) body) :
    (under ofBody detours x pending y).Admits m a (full x) := by
  by_cases other : y = x
  · simp [under, other, Admits]
  have inside detours z := covers detours z (y :: pending) a _ (by grind [reassign]) value
  have outer := inside false y
  have inner := covers true x (pending.filter (· != y)) (reassign a y e) _
    (by grind [reassign]) value
  rw [reassign_self] at outer
  rw [← reassign_of_ne (a := full) (d := e) (Ne.symm other)]
  fun_cases under ofBody detours x pending y
  · trivial
  · exact inside ..
  · exact admits_combine.mpr ⟨inside .., e, mem, outer, inner⟩
  · exact inside ..

theorem derive_covers (f : Formula) (b detours : Bool) (x : Nat) (pending : List Nat) :
    (derive f b detours x pending).Covers m f b x pending := by
  induction f generalizing b detours x pending with
  | atomic p => exact ofAtomic_covers p
  | not f ih =>
    exact fun a full agree value => ih _ _ _ _ a full agree (by grind [Structure.Satisfies])
  | and l r ihl ihr | or l r ihl ihr | implies l r ihl ihr | iff l r ihl ihr =>
    intro a full agree value
    have left b := ihl b detours x pending a full agree
    have right b := ihr b detours x pending a full agree
    simp only [Bool.forall_bool, Structure.Satisfies] at left right value
    cases b <;> simp only [derive, admits_combine, Bool.not_true, Bool.not_false] <;> grind
  | forAll y body ih =>
    intro a full agree value
    cases b
    · obtain ⟨e, mem, fails⟩ := by simpa [Structure.Satisfies] using value
      exact under_admits (ih false) agree mem (by simpa using fails)
    · trivial
  | thereIs y body ih =>
    intro a full agree value
    cases b
    · trivial
    · obtain ⟨e, mem, holds⟩ := value.mp rfl
      exact under_admits (ih true) agree mem (by simpa using holds)

theorem forQuantifier_admits {body : Formula} {d : Nat}
    (value : b ↔ m.toStructure.Satisfies (reassign a x d) body) :
    (forQuantifier x body b).Admits m a d := by
  simpa [forQuantifier] using derive_covers body b true x [x] a _ (by grind [reassign]) value

end Guide

end Datalog.FirstOrder.FiniteModels
