import Datalog.Proofs.Parts.Rows

/-!
# The inferences of a share are the owned steps
-/

namespace Datalog

variable {q : Request} {part : Part}

private theorem Steps.batch_same {s : Steps} {picked : Array Nat} {row : Nat}
    (isRow : row < picked.size) :
    ((s.batch (s.shape picked[row]) picked).inference row).Same (s.inference picked[row]) := by
  refine ⟨by simp [batch, shape, Batch.inference, inference], fun atom isAtom => ?_⟩
  cases atom with
  | zero =>
    refine ⟨by simp [batch, shape, Batch.inference, inference, source, Block.gather],
      fun j isColumn => ?_⟩
    simpa [batch, shape, Batch.inference, inference, source] using
      Block.code_gather (code := s.code) isRow isColumn (wordAt_lt ..)
  | succ k =>
    have isPremise : k < s.premiseCount picked[row] := Nat.lt_of_succ_lt_succ isAtom
    refine ⟨by simp [batch, shape, Batch.inference, inference, source, Block.gather, tuple,
      isPremise], fun j isColumn => ?_⟩
    simpa [batch, shape, Batch.inference, inference, source, tuple, isPremise] using
      Block.code_gather (code := fun i => s.code (s.premise i k)) isRow isColumn (wordAt_lt ..)

theorem Request.Admissible.batches_justified (admissible : q.Admissible)
    (ordered : ∀ i < q.steps.count, ∀ j ∈ q.steps.premises i, j < i) {given judge : Store}
    {d M : Interpretation standard} (givenStored : given.Represents q.constants d)
    (judgeStored : judge.Represents q.constants M) :
    (part.batches q.steps).all (·.isJustified (.build q.usableClauses given judge)) ↔
      ∀ i < q.steps.count, part.OwnsAt q.constants (q.stepFact i) 0 →
        justified (reduct q.usableClauses M) d (q.stepFact i)
          ((q.steps.premises i).map q.stepFact) := by
  have owned (i) (isStep : i < q.steps.count) :=
    Part.ownsColumn_iff (part := part) admissible.input.distinct (admissible.codes i isStep) 0
  have decides (picked : Array Nat) (row) (isRow : row < picked.size) (isStep) :=
    admissible.justify_iff givenStored judgeStored isStep (ordered _ isStep)
      (Steps.batch_same isRow)
  simp only [Part.batches, List.all_eq_true, List.forall_mem_map, Batch.isJustified, allInRange_iff,
    Nat.zero_le, true_implies,
    Steps.relationOf_eq, Steps.cell_eq]
  constructor
  · intro all i isStep owns
    have ⟨picked, listed, isPicked⟩ := (mem_groupRange (key := q.steps.shape)
      (keep := fun i => part.ownsColumn (q.steps.relation i) (q.steps.code i) 0)).2
        ⟨isStep, (owned i isStep).2 owns, rfl⟩
    obtain ⟨row, isRow, rfl⟩ := Array.mem_iff_getElem.1 isPicked
    exact (decides picked row isRow isStep).1 (all _ listed row isRow)
  · rintro all ⟨shape, picked⟩ listed row isRow
    replace isRow : row < picked.size := isRow
    have ⟨isStep, owns, key⟩ := mem_groupRange.1 ⟨picked, listed, picked.getElem_mem isRow⟩
    rw [← key]
    exact (decides picked row isRow isStep).2 (all _ isStep ((owned _ isStep).1 owns))

end Datalog
