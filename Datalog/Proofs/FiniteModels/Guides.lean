import Datalog.Kernel.FiniteModels.Guides
import Datalog.Proofs.FiniteModels.Tables

/-! What a guide means, and that its candidates leave out no element that it admits. -/

namespace Datalog.FirstOrder.FiniteModels

open Std

/-! ## Pools -/

def Pool.Offers (p : Pool) (d : Nat) : Prop := d ∈ p.parts.flatten

theorem Pool.offers_add {p : Pool} {d e : Nat} : (p.add e).Offers d ↔ d = e ∨ p.Offers d := by
  fun_cases add e p <;> simp [Offers]

theorem Pool.offers_union {p q : Pool} {d : Nat} :
    (p.union q).Offers d ↔ p.Offers d ∨ q.Offers d := by
  simp [Offers, union, List.reverseAux_eq]

theorem Pool.offers_unionOver {p all : Pool} {each : Nat → Pool} {d e : Nat} (hall : all.Offers d)
    (he : p.Offers e) (hd : (each e).Offers d) : (p.unionOver all each).Offers d := by
  have kept (items : List Nat) (sum : Pool) (h : e ∈ items ∨ all.size ≤ sum.size ∨ sum.Offers d) :
      let final := items.foldl
        (fun sum e => if all.size ≤ sum.size then sum else (each e).union sum) sum
      all.size ≤ final.size ∨ final.Offers d := by
    induction items generalizing sum with
    | nil => simpa using h
    | cons item rest ih => exact ih _ (by grind [offers_union])
  have := kept _ .empty (.inl he)
  simp only [unionOver, ← List.foldl_flatten]
  grind

/-! ## Indexes -/

theorem Index.build_offers {pairs : List (Nat × Nat)} {key d : Nat} (mem : (key, d) ∈ pairs) :
    ((build pairs).getD key .empty).Offers d := by
  suffices ∀ (pairs : List (Nat × Nat)) (index : Index),
      (key, d) ∈ pairs ∨ (index.getD key .empty).Offers d →
        ((pairs.foldl (fun index (key, d) => index.add key d) index).getD key .empty).Offers d from
    this _ _ (.inl (mem_distinct.mpr mem))
  intro pairs index h
  induction pairs generalizing index with
  | nil => simpa using h
  | cons pair rest ih =>
    refine ih _ ?_
    simp only [add, HashMap.getD_eq_getD_getElem?, HashMap.getElem?_alter] at h ⊢
    grind [Pool.offers_add]

theorem buildIndexes_offers {packing : Packing} {tuples : List (Nat × List Nat)}
    {needed : List Access} {access : Access} {index : Index} {row : List Nat}
    (built : (buildIndexes packing tuples needed)[access]? = some index)
    (mem : (access.relation, row) ∈ tuples) :
    (index.getD (packing.key (masked access.given row)) .empty).Offers
      (row.getD access.wanted 0) := by
  obtain rfl : Index.build (access.project packing tuples) = index := by
    simp [buildIndexes] at built
    exact built.2
  exact Index.build_offers (List.mem_filterMap.mpr ⟨_, mem, by simp⟩)

/-! ## Guides -/

/-- The elements that a guide must offer. -/
def Guide.Admits (m : FiniteModel) (a : Nat → Nat) (d : Nat) : Guide → Prop
  | .anything => True
  | .provided p b => b ↔ m.toStructure.SatisfiesAtomic a p
  | .exactly t => d = m.toStructure.denotation a t
  | .column access key =>
    ∃ row, (access.relation, row) ∈ m.tuples ∧ row.getD access.wanted 0 = d ∧
      masked access.given row = key.map (m.toStructure.denotation a)
  | .both l r => l.Admits m a d ∧ r.Admits m a d
  | .either l r => l.Admits m a d ∨ r.Admits m a d
  | .through y outer inner =>
    ∃ e ∈ m.elements, outer.Admits m a e ∧ inner.Admits m (reassign a y e) d

theorem Guide.Admits.offers {m : FiniteModel} {a : Bindings} {d : Nat} {guide : Guide}
    (h : guide.Admits m a.get d) (mem : d ∈ m.elements) (needed : List Access) :
    (guide.candidates (.build m (.load m) needed) a).Offers d := by
  induction guide generalizing a d with
  | anything => simpa [candidates, IndexedModel.build, Pool.Offers]
  | provided p b =>
    have : (Tables.load m).test a p = b := by grind [Admits, load_test]
    simpa [candidates, IndexedModel.build, Pool.Offers, this]
  | exactly t => simpa [candidates, IndexedModel.build, Pool.Offers, Admits] using h
  | column access key =>
    obtain ⟨row, tuple, rfl, given⟩ := h
    unfold candidates
    split
    next built =>
      simpa [IndexedModel.build, Tables.pushValues_eq, Packing.key, given]
        using buildIndexes_offers built tuple
    next => simpa [IndexedModel.build, Pool.Offers] using mem
  | both l r ihl ihr => grind [candidates, Admits]
  | either l r ihl ihr => exact Pool.offers_union.mpr (h.imp (ihl · mem) (ihr · mem))
  | through y outer inner ihOuter ihInner =>
    obtain ⟨e, he, outer, inner⟩ := h
    exact Pool.offers_unionOver (by simpa [IndexedModel.build, Pool.Offers]) (ihOuter outer he)
      (ihInner (a := a.bind y e) inner mem)

end Datalog.FirstOrder.FiniteModels
