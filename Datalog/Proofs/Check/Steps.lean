import Datalog.Proofs.Check.Inference

/-!
# The steps' checker finds a fault exactly if there is one
-/

namespace Datalog

/-- The two inferences have the same atoms, with the same codes. -/
def Inference.Same (e e' : Inference) : Prop :=
  e.atoms = e'.atoms ∧ ∀ atom < e'.atoms, e.relation atom = e'.relation atom ∧
    ∀ column < (e'.relation atom).arity, e.code atom column = e'.code atom column

theorem Inference.Same.facts {e e' : Inference} (same : e.Same e') {constants : Array Value} :
    e.facts constants = e'.facts constants := by
  simp only [Inference.facts, same.1, List.map_inj_left, List.mem_range]
  intro atom isAtom
  rw [(same.2 atom isAtom).1, factOf_congr (same.2 atom isAtom).2]

theorem Inference.Same.inRange {e e' : Inference} (same : e.Same e') {size : Nat}
    (inRange : e'.InRange size) : e.InRange size := by
  grind [Same, InRange]

namespace Steps

variable {s : Steps}

@[simp] theorem relationOf_eq : s.relationOf = s.relation := by
  funext i; simp [relationOf, relation]

@[simp] theorem cell_eq : s.cell = s.code := by
  funext i j; simp [cell, code]

theorem premises_eq (i : Nat) : s.premises i = tuple (s.premiseCount i) (s.premise i) := by
  simp [premises, tuple, premiseCount, premise, List.range'_eq_map_range]

theorem inOrder_iff {i : Nat} : s.inOrder i ↔ ∀ j ∈ s.premises i, j < i := by
  simp [inOrder, premises_eq, tuple]

theorem codesBelow_iff {size : Nat} :
    s.codesBelow size ↔ ∀ i < s.count, ∀ column < (s.relation i).arity, s.code i column < size := by
  simp [codesBelow]

/-- The step that supplies an atom of step `i`'s inference. -/
def source (s : Steps) (i atom : Nat) : Nat :=
  if atom = 0 then i else s.premise i (atom - 1)

def inference (s : Steps) (i : Nat) : Inference :=
  ⟨s.premiseCount i + 1, (s.relation <| s.source i ·), (s.code <| s.source i ·)⟩

theorem locate_eq (i : Nat) (spare : Array Nat) :
    s.locate i spare = (tuple (s.premiseCount i + 1) (s.atomStarts[s.source i ·]!)).toArray := by
  refine foldRange_induction
    (fun k starts => starts = (tuple (k + 1) (s.atomStarts[s.source i ·]!)).toArray)
    (Nat.zero_le _) (by simp [tuple, source]) ?_
  rintro k _ _ _ rfl
  simp [tuple, List.range_succ (n := k + 1), source]

theorem located_same (i : Nat) : (s.inferenceAt (s.locate i #[])).Same (s.inference i) := by
  simp +contextual [Inference.Same, locate_eq, inferenceAt, inference, tuple, relation, code]

theorem firstFaulty_eq_none {grounds : Grounds} {start : Nat} {spare : Array Nat} :
    s.firstFaulty grounds start spare = none ↔ ∀ i, start ≤ i → i < s.count →
      s.inOrder i ∧ grounds.justify (s.inferenceAt (s.locate i #[])) := by
  have reuse (i spare) : s.locate i spare = s.locate i #[] := by rw [locate_eq, locate_eq]
  fun_induction firstFaulty <;> grind

theorem rowCount_blocks {keep : Relation → Bool} : rowCount (s.blocks keep) ≤ s.count := by
  simp only [rowCount, blocks, List.map_map]
  exact sum_groupRange

end Steps

namespace Request

variable {q : Request} {i : Nat}

theorem inference_facts (i : Nat) :
    (q.steps.inference i).facts q.constants =
      q.stepFact i :: (q.steps.premises i).map q.stepFact := by
  simp [Inference.facts, Steps.inference, Steps.source, List.range_succ_eq_map,
    Steps.premises_eq, tuple, stepFact]

theorem Admissible.inference_inRange (admissible : q.Admissible) (isStep : i < q.steps.count)
    (earlier : ∀ j ∈ q.steps.premises i, j < i) :
    (q.steps.inference i).InRange q.constants.size := by
  intro atom isAtom
  simp only [Steps.inference, Steps.source] at isAtom ⊢
  refine admissible.codes _ ?_
  split
  · exact isStep
  · exact Nat.lt_trans (earlier _ (by simp [Steps.premises_eq, tuple]; grind)) isStep

/-- Any view of a step's inference decides that step. -/
theorem Admissible.justify_iff (admissible : q.Admissible) {given judge : Store}
    {d M : Interpretation standard} (givenStored : given.Represents q.constants d)
    (judgeStored : judge.Represents q.constants M) (isStep : i < q.steps.count)
    (earlier : ∀ j ∈ q.steps.premises i, j < i) {e : Inference}
    (same : e.Same (q.steps.inference i)) :
    (Grounds.build q.usableClauses given judge).justify e ↔
      justified (reduct q.usableClauses M) d (q.stepFact i) ((q.steps.premises i).map q.stepFact) :=
  Grounds.justify_iff givenStored judgeStored
    (fun r kept => (admissible.clauses r (List.mem_filter.1 kept).1).1)
    (same.inRange (admissible.inference_inRange isStep earlier))
    (same.facts.trans (inference_facts i))

theorem Admissible.stepFailure_eq_none (admissible : q.Admissible) {given judge : Store}
    {M : Interpretation standard} (givenStored : given.Represents q.constants q.given)
    (judgeStored : judge.Represents q.constants M) :
    q.stepFailure given judge = none ↔ q.ValidSteps M := by
  simp only [stepFailure, Option.map_eq_none_iff, Steps.firstFaulty_eq_none, Nat.zero_le,
    true_implies, Steps.inOrder_iff]
  exact forall₂_congr fun i isStep => and_congr_right fun earlier =>
    admissible.justify_iff givenStored judgeStored isStep earlier (Steps.located_same i)

theorem Admissible.blocks_lists (admissible : q.Admissible) (keep : Relation → Bool) :
    Lists q.constants (q.steps.blocks keep)
      fun a => (∃ i < q.steps.count, q.stepFact i = a) ∧ keep a.symbol := by
  have kept (code : Nat) : (q.steps.relations.map keep)[code]?.getD (keep default) =
      keep q.steps.relations[code]! := by
    rw [getElem!_def, Array.getElem?_map]
    cases q.steps.relations[code]? <;> rfl
  simp only [Steps.blocks, kept, Words.get_eq, Steps.relationOf_eq, Steps.cell_eq]
  have few := admissible.input.fits.1
  refine (Lists.map fun group listed => Block.gather_lists few ?_).congr fun a => ?_
  · intro i picked
    obtain ⟨isStep, _, key⟩ := mem_groupRange.1 ⟨group.2, listed, picked⟩
    exact key ▸ admissible.codes i isStep
  constructor
  · rintro ⟨⟨relation, picked⟩, listed, i, isPicked, rfl⟩
    obtain ⟨isStep, kept, rfl⟩ := mem_groupRange.1 ⟨picked, listed, isPicked⟩
    exact ⟨⟨i, isStep, rfl⟩, kept⟩
  · rintro ⟨⟨i, isStep, rfl⟩, kept⟩
    have ⟨picked, listed, isPicked⟩ :=
      (mem_groupRange (keep := (keep <| q.steps.relation ·)) (key := q.steps.relation)).2
        ⟨isStep, kept, rfl⟩
    exact ⟨_, listed, i, isPicked, rfl⟩

end Request

end Datalog
