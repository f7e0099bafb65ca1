import Datalog.Proofs.Semantics.LeastModel

/-!
# The three semantics agree

An atom has a valid proof tree exactly if it lies in every model, and exactly if some round of the
immediate consequence operator yields it.
-/

namespace Datalog

variable {τ : Signature} {G : GroundProgram τ} {d : Database τ} {a : GroundAtom τ}

theorem isValid_iff {children : List (ProofTree τ)} :
    isValid G d (.node a children) ↔
      justified G d a (children.map ProofTree.root) ∧ ∀ t ∈ children, isValid G d t :=
  ⟨fun | .node step valid => ⟨step, valid⟩, fun ⟨step, valid⟩ => .node step valid⟩

/-- The paper's defining equation of validity. -/
theorem isValid_node (P : Program τ) (d : Database τ) (a : GroundAtom τ) (l : List (ProofTree τ)) :
    isValid (groundProgram P) d (.node a l) ↔
      (∃ r g, r ∈ P ∧ ruleGrounding r g = groundRuleFromAtoms a (l.map ProofTree.root) ∧
        ∀ t ∈ l, isValid (groundProgram P) d t) ∨ (l = [] ∧ d a) := by
  simp only [isValid_iff, justified, groundProgram, List.map_eq_nil_iff]
  grind

theorem isValid.root_holds {t : ProofTree τ} (valid : isValid G d t) :
    modelTheoreticSemantics G d t.root := by
  induction valid with
  | node step _ ih => exact leastModel_justified step (List.forall_mem_map.2 ih)

private theorem exists_trees {atoms : List (GroundAtom τ)}
    (proved : ∀ b ∈ atoms, proofTheoreticSemantics G d b) :
    ∃ trees : List (ProofTree τ), trees.map ProofTree.root = atoms ∧
      ∀ t ∈ trees, isValid G d t := by
  induction atoms with
  | nil => exact ⟨[], by simp⟩
  | cons b atoms ih =>
    have ⟨⟨t, _⟩, rest⟩ := List.forall_mem_cons.1 proved
    have ⟨trees, _⟩ := ih rest
    exact ⟨t :: trees, by grind⟩

theorem proofTheoreticSemanticsIsModel (G : GroundProgram τ) (d : Database τ) :
    model G d (proofTheoreticSemantics G d) := by
  refine ⟨fun r inG body => ?_, fun a given => ⟨.node a [], rfl, .node (.inr ⟨rfl, given⟩) nofun⟩⟩
  have ⟨trees, roots, valid⟩ := exists_trees body
  exact ⟨.node r.head trees, rfl, .node (.inl (roots ▸ inG)) valid⟩

/-- The atoms that have a valid proof tree are those that lie in every model. -/
theorem semanticsEquivalence (G : GroundProgram τ) (d : Database τ) :
    proofTheoreticSemantics G d = modelTheoreticSemantics G d := by
  ext a
  exact ⟨fun ⟨_, root, valid⟩ => root ▸ valid.root_holds,
    fun holds => holds _ (proofTheoreticSemanticsIsModel G d)⟩

theorem immediateConsequence_monotone {i j : Interpretation τ} (subset : ∀ a, i a → j a) :
    immediateConsequence G d i a → immediateConsequence G d j a :=
  fun ⟨premises, step, hold⟩ => ⟨premises, step, fun b h => subset b (hold b h)⟩

theorem model_iff_closed {i : Interpretation τ} :
    model G d i ↔ ∀ a, immediateConsequence G d i a → i a :=
  ⟨fun isModel a ⟨_, step, hold⟩ => step.elim (isModel.1 _ · hold) (isModel.2 a ·.2),
    fun closed => ⟨fun r inG body => closed _ ⟨r.body, .inl inG, body⟩,
      fun a given => closed a ⟨[], .inr ⟨rfl, given⟩, nofun⟩⟩⟩

/-- The semantics is a fixed point of `T_P`, and lies in every other. -/
theorem semanticsIsLeastFixedPoint (G : GroundProgram τ) (d : Database τ) :
    immediateConsequence G d (proofTheoreticSemantics G d) = proofTheoreticSemantics G d ∧
      ∀ i, immediateConsequence G d i = i → ∀ a, proofTheoreticSemantics G d a → i a := by
  rw [semanticsEquivalence]
  have closed := model_iff_closed.1 (modelTheoreticSemanticsIsModel G d)
  refine ⟨funext fun a => propext ⟨closed a, fun holds => ?_⟩, fun i fixed a holds => ?_⟩
  · exact holds _ (model_iff_closed.2 fun _ => immediateConsequence_monotone closed)
  · exact holds i (model_iff_closed.2 (by simp [fixed]))

private abbrev rounds (G : GroundProgram τ) (d : Database τ) (n : Nat) : Interpretation τ :=
  Nat.repeat (immediateConsequence G d) n fun _ => False

private theorem rounds_grow {m n : Nat} (le : m ≤ n) (holds : rounds G d m a) : rounds G d n a := by
  induction m generalizing n a with
  | zero => exact holds.elim
  | succ m ih =>
    obtain ⟨n, rfl⟩ : ∃ k, n = k + 1 := ⟨n - 1, by omega⟩
    exact immediateConsequence_monotone (fun _ => ih (by omega)) holds

private theorem exists_round {atoms : List (GroundAtom τ)}
    (reached : ∀ b ∈ atoms, fixpointSemantics G d b) : ∃ n, ∀ b ∈ atoms, rounds G d n b := by
  induction atoms with
  | nil => exact ⟨0, nofun⟩
  | cons b atoms ih =>
    have ⟨⟨m, first⟩, rest⟩ := List.forall_mem_cons.1 reached
    have ⟨n, rest⟩ := ih rest
    exact ⟨m + n, List.forall_mem_cons.2
      ⟨rounds_grow (by omega) first, fun b h => rounds_grow (by omega) (rest b h)⟩⟩

/-- The rounds of `T_P` yield the least model. -/
theorem fixpointSemanticsEquivalence (G : GroundProgram τ) (d : Database τ) :
    fixpointSemantics G d = modelTheoreticSemantics G d := by
  ext a
  refine ⟨?_, fun holds => holds _ (model_iff_closed.2 ?_)⟩
  · rintro ⟨n, holds⟩
    induction n generalizing a with
    | zero => exact holds.elim
    | succ n ih =>
      have ⟨_, step, hold⟩ := holds
      exact leastModel_justified step fun b h => ih b (hold b h)
  · rintro a ⟨premises, step, reached⟩
    have ⟨n, hold⟩ := exists_round reached
    exact ⟨n + 1, premises, step, hold⟩

end Datalog
