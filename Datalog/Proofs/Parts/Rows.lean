import Datalog.Kernel.Parts.Split
import Datalog.Proofs.Check.Check

/-!
# The rows of a share

Constants are distinct, so ownership of codes is ownership of values, and each filter of rows is a
filter of facts.
-/

namespace Datalog

variable {constants : Array Value} {part : Part} {blocks : List Block} {M : Interpretation standard}

def Part.OwnsAt (part : Part) (constants : Array Value) (a : Fact) (column : Nat) : Prop :=
  part.owns (a.terms[column]?.elim 0 constants.toList.idxOf)

def Part.Needs (part : Part) (constants : Array Value) (demands : List Demand) (a : Fact) : Prop :=
  ∃ demand ∈ demands, demand.1 = a.symbol ∧ ∀ column ∈ demand.2, part.OwnsAt constants a column

theorem idxOf_constant (distinct : constants.toList.Nodup) {code : Nat}
    (known : code < constants.size) : constants.toList.idxOf constants[code]! = code := by
  simpa [known] using distinct.idxOf_getElem code known

theorem Part.ownsColumn_iff (distinct : constants.toList.Nodup) {relation : Relation}
    {code : Nat → Nat} (inRange : ∀ j < relation.arity, code j < constants.size) (column : Nat) :
    part.ownsColumn relation code column ↔
      part.OwnsAt constants (factOf constants relation code) column := by
  simp only [ownsColumn, OwnsAt, factOf, List.getElem?_map]
  split
  · next isColumn =>
    simp only [List.getElem?_range isColumn, Option.map, Option.elim,
      idxOf_constant distinct (inRange _ isColumn)]
  · rw [List.getElem?_eq_none (by simpa using Nat.le_of_not_lt ‹_›)]
    rfl

theorem rowCount_filter (keep : Block → Bool) :
    rowCount (blocks.filter keep) ≤ rowCount blocks := by
  induction blocks <;> grind [rowCount]

theorem rowCount_filterRows {keep : Relation → (Nat → Nat) → Bool} :
    rowCount (filterRows blocks keep) ≤ rowCount blocks := by
  refine Nat.le_trans (rowCount_filter _) ?_
  induction blocks with
  | nil => simp
  | cons b _ ih =>
    refine Nat.add_le_add ?_ ih
    simpa [Block.filter_eq, Block.gather] using List.length_filter_le _ (List.range b.rows)

theorem Part.rowCount_ownedRows : rowCount (part.ownedRows blocks) ≤ rowCount blocks :=
  rowCount_filterRows

theorem Part.rowCount_demandedRows {demands : List Demand} :
    rowCount (part.demandedRows demands blocks) ≤ rowCount blocks := by
  simp only [demandedRows, rowCount_filterRows]

theorem Part.rows_ownedCodes {owned size : Nat} : (part.ownedCodes owned size).rows ≤ size := by
  simpa only [ownedCodes, Block.gather, Array.size_range] using
    Array.size_filter_le (xs := .range size)

theorem Lists.filter (lists : Lists constants blocks M) {keep : Block → Bool} {K : Fact → Prop}
    (decides : ∀ b : Block, ∀ row < b.rows, keep b ↔ K (factOf constants b.relation (b.code row))) :
    Lists constants (blocks.filter keep) fun a => M a ∧ K a := by
  refine ⟨fun b kept => lists.inRange b (List.mem_filter.1 kept).1, fun a => ?_⟩
  simp only [← lists.facts, factsIn, List.mem_filter]
  grind

theorem Lists.filterRows (lists : Lists constants blocks M) (few : constants.size ≤ capacity)
    {keep : Relation → (Nat → Nat) → Bool} {K : Fact → Prop}
    (decides : ∀ relation code, (∀ j < relation.arity, code j < constants.size) →
      (keep relation code ↔ K (factOf constants relation code))) :
    Lists constants (filterRows blocks keep) fun a => M a ∧ K a := by
  simp only [Datalog.filterRows, Block.filter_eq, Block.cell_eq]
  refine ((Lists.map fun b listed => Block.gather_lists few fun row picked =>
    lists.inRange b listed row ?_).filter (K := fun _ => True) (by grind)).congr fun a => ?_
  · simp_all
  · simp only [← lists.facts, factsIn, List.mem_toArray, List.mem_filter, List.mem_range, and_true]
    have := fun b listed row isRow => decides _ _ (lists.inRange b listed row isRow)
    grind

variable (distinct : constants.toList.Nodup) (few : constants.size ≤ capacity)

include distinct few

theorem Lists.ownedRows (lists : Lists constants blocks M) :
    Lists constants (part.ownedRows blocks) fun a => M a ∧ part.OwnsAt constants a 0 :=
  lists.filterRows few fun _ _ inRange => Part.ownsColumn_iff distinct inRange 0

theorem Lists.demandedRows (lists : Lists constants blocks M) (demands : List Demand) :
    Lists constants (part.demandedRows demands blocks)
      fun a => M a ∧ part.Needs constants demands a := by
  simp only [Part.demandedRows]
  refine lists.filterRows few fun relation code inRange => ?_
  rw [Filing.any_find fun _ _ passes =>
    congrArg hash (eq_of_beq (Bool.and_eq_true_iff.1 passes).1)]
  simp only [Part.Needs, Std.HashSet.mem_toList, Std.HashSet.mem_ofList, List.contains_iff_mem,
    Bool.and_eq_true, beq_iff_eq, List.all_eq_true, Part.ownsColumn_iff distinct inRange,
    show (factOf constants relation code).symbol = relation from rfl]

theorem Part.ownedCodes_lists (owned : Nat) :
    Lists constants [part.ownedCodes owned constants.size] fun a =>
      ∃ v ∈ constants, part.owns (constants.toList.idxOf v) ∧ ⟨unary owned, [v], rfl⟩ = a := by
  refine (Block.gather_lists few fun code picked _ _ =>
    Array.mem_range.1 (Array.mem_filter.1 picked).1).congr fun a => ?_
  simp only [Array.mem_filter, Array.mem_range]
  constructor
  · rintro ⟨code, ⟨known, owns⟩, rfl⟩
    exact ⟨constants[code]!, by simp [known], by rwa [idxOf_constant distinct known], rfl⟩
  · rintro ⟨v, listed, owns, rfl⟩
    have ⟨code, known, same⟩ := Array.mem_iff_getElem.1 listed
    obtain rfl : constants[code]! = v := by simp [known, same]
    exact ⟨code, ⟨known, by rwa [idxOf_constant distinct known] at owns⟩, rfl⟩

end Datalog
