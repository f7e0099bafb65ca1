import Datalog.Kernel.Check.Check
import Datalog.Proofs.Check.Occurrences
import Datalog.Proofs.Data.Gather
import Datalog.Proofs.Kernel.Admission
import Datalog.Proofs.Kernel.Claim
import Datalog.Proofs.Kernel.Violation

/-!
# Stores, as the checker of proofs sees them

All that it needs to know of loading, looking up, searching and comparing.
-/

namespace Datalog

variable {db : Store} {constants : Array Value} {values : Values} {M : Interpretation standard}

/-- The store holds exactly `M`, and each constant's code is its position. -/
structure Store.Represents (db : Store) (constants : Array Value) (M : Interpretation standard) :
    Prop where
  valid : db.Valid
  values : constants.toList <+: db.values.toList
  has : db.Has = M

def Clause.TrueUnder (r : Clause) (M : Interpretation standard) (g : Grounding standard) : Prop :=
  (∀ a ∈ r.body, M (atomGrounding g a)) → (∀ c ∈ r.guards, c.Holds M g) →
    M (atomGrounding g r.head)

theorem Values.ofArray_eq_ok (table : Values.ofArray constants = .ok values) :
    values.Valid ∧ values.toList = constants.toList := by
  simpa only [table] using Values.ofArray_spec constants

theorem Values.size_ofArray (table : Values.ofArray constants = .ok values) :
    values.size = constants.size := by
  simpa using congrArg List.length (ofArray_eq_ok table).2

theorem Input.WellFormed.table {q : Input} (wellFormed : q.WellFormed) :
    ∃ values, Values.ofArray q.constants = .ok values := by
  have spec := Values.ofArray_spec q.constants
  split at spec
  · exact ⟨_, ‹_›⟩
  · exact (spec wellFormed.distinct).elim

theorem Input.admission_eq_ok {q : Input} :
    q.admission = .ok values ↔ q.WellFormed ∧ Values.ofArray q.constants = .ok values := by
  have table (values) (admitted : q.admission = .ok values) :
      Values.ofArray q.constants = .ok values := by
    unfold admission at admitted
    grind
  have spec := q.admission_spec
  split at spec <;> grind

theorem Lists.represents {blocks : List Block} (lists : Lists constants blocks M)
    (table : Values.ofArray constants = .ok values) (few : constants.size ≤ capacity)
    (fits : rowCount blocks ≤ capacity) :
    (Store.load { values } blocks).Represents constants M := by
  have ⟨valid, same⟩ := Values.ofArray_eq_ok table
  have ⟨loaded, kept, _, has⟩ := (Store.valid_empty valid (Values.size_ofArray table ▸ few)).load
    same blocks lists.inRange (by simpa using fits)
  exact ⟨loaded, by rw [kept, same]; exact List.prefix_refl _,
    funext fun a => by simp [has, Store.not_has_empty, lists.facts]⟩

namespace Store.Represents

variable (stored : db.Represents constants M)

include stored

theorem same {next : Store} (same : db.Same next) : next.Represents constants M :=
  ⟨same.valid, stored.values.trans same.values, (same.has stored.valid).trans stored.has⟩

theorem means {code : Nat} (known : code < constants.size) :
    db.values.Means code constants[code]! := by
  have ⟨_, values⟩ := stored.values
  simp [Values.Means, ← values, List.getElem?_append_left, known]

theorem numbers : db.values.Numbers constants := by
  intro code known v
  have means := stored.means known
  cases found : db.values.find v with
  | none =>
    have absent := mt (stored.valid.values.find_iff (v := v) (c := code)).2 (by simp [found])
    have := (Values.means_iff.1 means).1
    exact ⟨fun same => by simp at same; omega, fun same => (absent (same ▸ means)).elim⟩
  | some other =>
    exact (stored.valid.values.means_inj (stored.valid.values.find_iff.1 found) means).trans eq_comm

theorem contains {relation : Relation} {code : Nat → Nat}
    (inRange : ∀ column < relation.arity, code column < constants.size) :
    (db.rows relation).contains code ↔ M (factOf constants relation code) := by
  rw [← stored.has]
  refine stored.valid.contains_iff (a := factOf constants relation code) stored.valid.values
    (Values.le_refl _) ?_
  simp only [Values.Decodes, tuple, factOf, List.map_map]
  exact List.map_congr_left fun j isColumn => stored.means (inRange j (List.mem_range.1 isColumn))

theorem indexFor (c : Guard) : (db.indexFor c).Represents constants M := by
  fun_cases Store.indexFor
  · exact stored.same (stored.valid.index ..)
  all_goals exact stored

theorem guards {r : Clause} {e : Inference} (shown : r.unshownVariables = [])
    (inRange : ∀ o ∈ r.occurrences, e.at o.2 < constants.size)
    (consistent : ∃ g, e.Shows constants r g) :
    ((r.guardQuery.compile db {}).first ((r.occurrences.map (·.2)).toArray.map e.at)).isSome ↔
      ∃ g, e.Shows constants r g ∧ ∀ c ∈ r.guards, c.Holds M g := by
  have ⟨g, shows⟩ := consistent
  have safe : r.guardQuery.Safe := by
    refine Query.safe_of_unbound (atoms := []) rfl nofun (fun v bound => .inl ?_) shown
    have ⟨a, inRule, inAtom⟩ := List.mem_flatMap.1 bound
    rw [Clause.guardQuery, r.occurrences_terms]
    exact List.mem_flatMap.2 ⟨a, inRule, mem_variablesIn.1 inAtom⟩
  rw [safe.first_isSome (g := g) stored.valid]
  · simp only [Query.Solves, Agree, Clause.guardQuery, List.forall_mem_map, Goal.Holds, stored.has]
    exact exists_congr fun _ =>
      and_congr_left' (forall₂_congr fun o occurs => by rw [shows o occurs])
  · simp only [Values.Decodes, Clause.guardQuery, Array.toList_map, List.map_map]
    exact List.map_congr_left fun o occurs =>
      (stored.means (inRange o occurs)).trans (congrArg some (shows o occurs).symm)

theorem violation (planner : Planner) {r : Clause} (safe : r.Safe) :
    (db.violation planner r).1.Represents constants M ∧
      ((db.violation planner r).2 = none ↔ ∀ g, r.TrueUnder M g) := by
  have ⟨same, found⟩ := stored.valid.violation safe planner
  refine ⟨stored.same same, found.trans (forall_congr' fun g => ?_)⟩
  simp only [stored.has, ruleTrue, ruleGrounding, List.forall_mem_map]
  exact forall_comm

theorem agrees {claimed : Relation → Bool} {claim : List Block}
    (inRange : CodesInRange constants claim) :
    db.agrees claimed claim ↔ ∀ a, factsIn constants claim a ↔ M a ∧ claimed a.symbol :=
  stored.has ▸ Store.Reads.agrees_iff ⟨stored.valid, stored.values, inRange⟩ claimed

end Store.Represents

end Datalog
