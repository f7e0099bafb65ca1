import Datalog.Kernel.FiniteModels.Guides
import Datalog.Proofs.FiniteModels.Tables

/-! What a guide means, and that its candidates leave out no element that it admits. -/

namespace Datalog.FirstOrder.FiniteModels

open Std

/-! ## Indexes -/

theorem Index.mem_bucket_foldl {pairs : List (List Nat × Nat)} {index : Index} {key : List Nat}
    {d : Nat} : d ∈ ((pairs.foldl add index).bucket key).members ↔
      (key, d) ∈ pairs ∨ d ∈ (index.bucket key).members := by
  induction pairs generalizing index <;> grind [add, bucket]

theorem mem_bucket_of_buildIndexes {tuples : List (Nat × List Nat)} {needed : List Access}
    {access : Access} {index : Index} {row : List Nat}
    (built : (buildIndexes tuples needed)[access]? = some index)
    (mem : (access.relation, row) ∈ tuples) :
    row.getD access.wanted 0 ∈ (index.bucket (masked access.given row)).members := by
  obtain rfl : Index.build tuples access = index := by
    simp [buildIndexes] at built
    exact built.2
  exact Index.mem_bucket_foldl.mpr <| .inl <| mem_distinct.mpr <|
    List.mem_filterMap.mpr ⟨_, mem, by simp⟩

/-! ## Pools -/

def Pool.Offers (p : Pool) (d : Nat) : Prop := d ∈ p.parts.flatten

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

theorem Guide.Admits.offers {m : FiniteModel} {a : Nat → Nat} {d : Nat} {guide : Guide}
    (h : guide.Admits m a d) (mem : d ∈ m.elements) (needed : List Access) :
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
      simpa [IndexedModel.build, Pool.Offers, given] using mem_bucket_of_buildIndexes built tuple
    next => simpa [IndexedModel.build, Pool.Offers] using mem
  | both l r ihl ihr => grind [candidates, Admits]
  | either l r ihl ihr => exact Pool.offers_union.mpr (h.imp (ihl · mem) (ihr · mem))
  | through y outer inner ihOuter ihInner =>
    obtain ⟨e, he, outer, inner⟩ := h
    exact Pool.offers_unionOver (by simpa [IndexedModel.build, Pool.Offers]) (ihOuter outer he)
      (ihInner inner mem)

end Datalog.FirstOrder.FiniteModels
