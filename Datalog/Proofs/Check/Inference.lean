import Datalog.Proofs.Check.Stores

/-!
# An inference is accepted exactly if it is justified
-/

namespace Datalog

variable {constants : Array Value} {e : Inference} {r : Clause} {given judge : Store}
  {d M : Interpretation standard}

theorem Template.accepts_iff_parts {t : Template} :
    t.accepts e ↔
      (t.relations.size = e.atoms ∧ ∀ atom < e.atoms, t.relations[atom]! = e.relation atom) ∧
      ((∀ c ∈ t.fixed, e.at c.1 = c.2) ∧ ∀ c ∈ t.equal, e.at c.1 = e.at c.2) ∧
      t.guards.all fun (search, places) => (search.first (places.map e.at)).isSome := by
  simp only [accepts, Bool.and_eq_true, beq_iff_eq, allInRange_iff, Nat.zero_le, true_implies,
    List.all_eq_true, and_assoc]

theorem Template.accepts_iff (stored : judge.Represents constants M)
    (shown : r.unshownVariables = []) (inRange : e.InRange constants.size) :
    (r.template judge).accepts e ↔
      ∃ g, (r.head :: r.body).map (atomGrounding g) = e.facts constants ∧
        ∀ c ∈ r.guards, c.Holds M g := by
  rw [accepts_iff_parts, relations_iff]
  simp only [Inference.instance_iff, and_assoc (a := e.HasRelationsOf r), exists_and_left]
  refine and_congr_right fun same => ?_
  rw [comparisons_iff stored.numbers (same.at_lt inRange), Clause.template]
  split
  · simp_all
  · have guards := stored.guards shown (same.at_lt inRange)
    exact ⟨fun ⟨consistent, found⟩ => (guards consistent).1 found,
      fun ⟨g, holds⟩ => ⟨⟨g, holds.1⟩, (guards ⟨g, holds.1⟩).2 ⟨g, holds⟩⟩⟩

private theorem shapeOf_congr {atoms : Nat} {f g : Nat → Relation} (same : ∀ i < atoms, f i = g i) :
    shapeOf atoms f = shapeOf atoms g := by
  simp only [shapeOf, foldRange_eq, Nat.sub_zero, ← List.range_eq_range']
  induction atoms with
  | zero => rfl
  | succ n ih => simp [List.range_succ, same n, ih fun i lt => same i (by omega)]

theorem Grounds.justify_iff {P : List Clause} {a : Fact} {premises : List Fact}
    (givenStored : given.Represents constants d) (judgeStored : judge.Represents constants M)
    (shown : ∀ r ∈ P, r.unshownVariables = []) (inRange : e.InRange constants.size)
    (facts : e.facts constants = a :: premises) :
    (Grounds.build P given judge).justify e ↔ justified (reduct P M) d a premises := by
  have indexed : ((P.flatMap (·.guards)).foldl Store.indexFor judge).Represents constants M :=
    List.foldlRecOn (motive := (Store.Represents · constants M)) _ _ judgeStored
      fun _ stored c _ => stored.indexFor c
  have atoms : e.atoms = premises.length + 1 := by
    simpa [Inference.facts] using congrArg List.length facts
  have conclusion : factOf constants (e.relation 0) (e.code 0) = a := by
    rw [Inference.facts, atoms, List.range_succ_eq_map] at facts
    exact (List.cons.inj facts).1
  simp only [justify, build, justified, Bool.or_eq_true, Bool.and_eq_true]
  rw [givenStored.contains (inRange 0 (by omega)), conclusion, RuleIndex.any_ofList, or_comm]
  · refine or_congr ?_ (by simp [atoms])
    simp only [List.mem_map, reduct]
    rw [show ∀ Q : Template → Prop, ∀ f : Clause → Template,
      (∃ t, (∃ r ∈ P, f r = t) ∧ Q t) ↔ ∃ r ∈ P, Q (f r) by grind]
    refine exists_congr fun r => and_congr_right fun inP => ?_
    simp [Template.accepts_iff indexed (shown r inP) inRange, facts, ruleGrounding,
      groundRuleFromAtoms]
  · intro t _ accepted
    have ⟨⟨size, relations⟩, ⟨fixed, _⟩, _⟩ := Template.accepts_iff_parts.1 accepted
    exact ⟨size ▸ shapeOf_congr (size ▸ relations),
      List.forall_mem_map.2 fun c listed => congrArg hash (fixed c listed)⟩

end Datalog
