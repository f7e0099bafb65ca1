import Datalog.Kernel.Positive.Validators
import Datalog.Proofs.Positive.Matching
import Datalog.Proofs.Semantics.Equivalence

/-!
# The validators accept exactly what is valid
-/

namespace Datalog

variable {τ : Signature} {G : GroundProgram τ} {d : Database τ}

/-- Each step of a valid graph is the root of a valid tree. -/
theorem validGraphHasValidTrees {steps : List (Step τ)} (valid : graphIsValid G d steps) :
    ∀ s ∈ steps, ∃ t : ProofTree τ, t.root = s.conclusion ∧ isValid G d t := by
  suffices ∀ i (_ : i < steps.length), proofTheoreticSemantics G d steps[i].conclusion from
    List.forall_mem_iff_forall_getElem.2 this
  rw [semanticsEquivalence]
  intro i
  induction i using Nat.strongRecOn with | _ i ih
  intro inRange
  have ⟨body, found, step⟩ := valid i inRange
  refine leastModel_justified step fun b inBody => ?_
  have ⟨j, _, earlier⟩ := List.mem_map.1 (found ▸ List.mem_map_of_mem (f := some) inBody)
  grind

namespace Positive

variable {test : InferenceTest τ}

theorem treeFault_eq_none (decides : ∀ a premises, test a premises ↔ justified G d a premises)
    (levels : List (Nat × List (ProofTree τ))) :
    treeFault test levels = none ↔ ∀ level ∈ levels, ∀ t ∈ level.2, isValid G d t := by
  fun_induction treeFault test levels <;> simp_all [isValid_iff, and_assoc]

private theorem mapM_eq_some {α β : Type} {f : α → Option β} {l : List α} {results : List β} :
    l.mapM f = some results ↔ l.map f = results.map some := by
  induction l generalizing results <;> cases results <;>
    simp [Option.bind_eq_some_iff, *]

theorem graphFault_eq_none (decides : ∀ a premises, test a premises ↔ justified G d a premises)
    (earlier : Array (GroundAtom τ)) (steps : List (Step τ)) :
    graphFault test earlier steps = none ↔ ∀ i (_ : i < steps.length),
      stepIsValid G d (earlier.toList ++ (steps.take i).map (·.conclusion)) steps[i] := by
  induction steps generalizing earlier with
  | nil => simp [graphFault]
  | cons s rest ih =>
    have first : graphFault test earlier (s :: rest) = none ↔
        stepIsValid G d earlier.toList s ∧
          graphFault test (earlier.push s.conclusion) rest = none := by
      simp only [graphFault, stepIsValid, ← mapM_eq_some, Array.getElem?_toList, ← decides]
      grind
    simp [first, ih, Nat.forall_lt_succ_left']

variable [Hashable τ.constants]

theorem hashedConstants_grounding {r : Rule τ} {g : Grounding τ} {entry : Nat × UInt64}
    (listed : entry ∈ hashedConstants r) :
    (((ruleGrounding r g).head :: (ruleGrounding r g).body).flatMap (·.terms))[entry.1]?.elim 0
      hash = entry.2 := by
  have terms : ((ruleGrounding r g).head :: (ruleGrounding r g).body).flatMap (·.terms) =
      ((r.head :: r.body).flatMap (·.terms)).map (termGrounding g) := by
    simp [ruleGrounding, atomGrounding, List.map_flatMap, List.flatMap_map]
  obtain ⟨⟨c | _, place⟩, found, ⟨⟩⟩ := List.mem_filterMap.1 listed
  rw [terms, List.getElem?_map, List.mem_zipIdx_iff_getElem?.1 found]
  rfl

variable [Hashable τ.relationSymbols] [DecidableEq τ.constants] [DecidableEq τ.relationSymbols]
  (P : Program τ) (facts : List (GroundAtom τ))

theorem Index.hasFact_iff (a : GroundAtom τ) : (Index.build P facts).hasFact a ↔ a ∈ facts := by
  rw [hasFact, build, Filing.any_find (by simp +contextual)]
  simp only [← groundAtomEquality, decide_eq_true_eq, exists_eq_right]

variable [DecidableEq τ.vars] [Nonempty τ.constants]

theorem Index.hasInstance_iff (gr : GroundRule τ) :
    (Index.build P facts).hasInstance gr ↔ groundProgram P gr := by
  have matching (r) : (matchRule r gr).isSome ↔ ∃ g, ruleGrounding r g = gr := by
    rw [matchRuleIsSomeIffSolution, groundingSubstitutionEquivalence]
  rw [hasInstance, build, RuleIndex.any_ofList]
  · simp only [matching, groundProgram]
  · intro r _ matched
    obtain ⟨g, rfl⟩ := (matching r).1 matched
    refine ⟨by simp [ruleGrounding, atomGrounding, Function.comp_def], fun _ listed => ?_⟩
    simpa only [List.getElem?_toArray] using hashedConstants_grounding listed

theorem Index.justifies_iff (a : GroundAtom τ) (premises : List (GroundAtom τ)) :
    (Index.build P facts).justifies a premises ↔
      justified (groundProgram P) (· ∈ facts) a premises := by
  simp [justifies, justified, hasFact_iff, hasInstance_iff, groundRuleFromAtoms, or_comm]

end Positive

open Positive

variable [Hashable τ.constants] [Hashable τ.relationSymbols] [DecidableEq τ.constants]
  [DecidableEq τ.relationSymbols] [DecidableEq τ.vars] [Nonempty τ.constants]
  (P : Program τ) (facts : List (GroundAtom τ))

/-- No fault is found exactly if all trees are valid. -/
theorem validateTreesIffValid (trees : List (ProofTree τ)) :
    validateTrees P facts trees = none ↔ ∀ t ∈ trees, isValid (groundProgram P) (· ∈ facts) t := by
  simp [validateTrees, treeFault_eq_none (Index.justifies_iff P facts)]

/-- No fault is found exactly if the tree is valid. -/
theorem validateTreeIffValid (t : ProofTree τ) :
    validateTree P facts t = none ↔ isValid (groundProgram P) (· ∈ facts) t := by
  simp [validateTree, validateTreesIffValid]

/-- No fault is found exactly if the graph is valid. -/
theorem validateGraphIffValid (steps : List (Step τ)) :
    validateGraph P facts steps = none ↔ graphIsValid (groundProgram P) (· ∈ facts) steps :=
  graphFault_eq_none (Index.justifies_iff P facts) #[] steps

/-- No fault is found exactly if the certificate is valid. -/
theorem Positive.checkIffValid (certificate : Certificate τ) :
    Positive.check P facts certificate = none ↔
      certificateIsValid (groundProgram P) (· ∈ facts) certificate := by
  cases certificate <;>
    simp [Positive.check, certificateIsValid, validateTreesIffValid, validateGraphIffValid]

/-- If no fault is found, all that the certificate concludes is in the least model. -/
theorem Positive.checkSound {certificate : Certificate τ}
    (accepted : Positive.check P facts certificate = none) :
    ∀ a ∈ certificate.conclusions, modelTheoreticSemantics (groundProgram P) (· ∈ facts) a := by
  have valid := (checkIffValid P facts certificate).1 accepted
  rw [← semanticsEquivalence]
  cases certificate with
  | trees roots => exact List.forall_mem_map.2 fun t listed => ⟨t, rfl, valid t listed⟩
  | graph steps => exact List.forall_mem_map.2 (validGraphHasValidTrees valid)

end Datalog
