import Datalog.Proofs.Resolution.Derivations

/-!
# The switching lemma

Two steps on different atoms leave the same equations and the same remainder in either order, and
two most general unifiers differ by a renaming.
-/

namespace Datalog.FirstOrder.Resolution

open Term

variable {F : Type} {program : List (Clause F)} {rule : SelectionRule F} {goal last : Goal F}
  {u computed : Substitution F Nat} {earlier one other later : List (Choice F)} {used : List Nat}

theorem remainder_append :
    remainder goal (earlier ++ later) = remainder (remainder goal earlier) later :=
  List.foldl_append

theorem fits_append : Fits goal (earlier ++ later) u ↔
    Fits goal earlier u ∧ Fits (remainder goal earlier) later u := by
  induction earlier generalizing goal <;> simp_all [Fits, remainder, and_assoc]

/-- Replacing the items at two places, in either order. -/
private theorem replace_comm {α : Type} (items left right : List α) {i j : Nat} (order : i < j)
    (inside : i < items.length) :
    let replace (n : Nat) (new old : List α) := old.take n ++ new ++ old.drop (n + 1)
    let moved := j + left.length - 1
    (replace i left items)[moved]? = items[j]? ∧ (replace j right items)[i]? = items[i]? ∧
      replace moved right (replace i left items) = replace i left (replace j right items) := by
  obtain _ | j := j
  · omega
  simp only [Nat.add_right_comm j 1, Nat.add_sub_cancel]
  induction items generalizing i j with
  | nil => simp at inside
  | cons item items ih =>
    obtain _ | i := i
    · simp [Nat.add_comm j left.length, Nat.add_assoc left.length, List.take_length_add_append,
        List.getElem?_append_right]
    · obtain _ | j := j
      · omega
      simpa [Nat.add_right_comm j 1] using ih (i := i) (by simpa using inside) j (by omega)

theorem Switched.fits (switched : Switched one other) (goal : Goal F) (u : Substitution F Nat) :
    (Fits goal one u ↔ Fits goal other u) ∧
      (Fits goal one u → remainder goal one = remainder goal other) := by
  induction switched with
  | symm _ ih => grind
  | pair l r order =>
    by_cases inside : l.position < goal.length
    · have comm := replace_comm goal l.variant.hypotheses r.variant.hypotheses order inside
      simp only [Choice.variant, List.length_map] at comm
      simp only [Fits, remainder, List.foldl, Choice.expand, Choice.variant, comm, and_true]
      exact ⟨and_comm, fun _ => trivial⟩
    · have : ¬r.position < goal.length := by omega
      simp [Fits, *]

/-- Apart from their positions, switched steps are the same. -/
theorem Switched.perm (switched : Switched one other) :
    ((earlier ++ one ++ later).map ({ · with position := 0 : Choice F })).Perm
      ((earlier ++ other ++ later).map ({ · with position := 0 : Choice F })) := by
  induction switched with
  | symm _ ih => exact ih.symm
  | pair => simpa using .append_left _ (.swap ..)

theorem Switched.forall_mem (switched : Switched one other) (P : Choice F → Prop)
    (all : ∀ step ∈ earlier ++ one ++ later, P { step with position := 0 }) :
    ∀ step ∈ earlier ++ other ++ later, P { step with position := 0 } :=
  List.forall_mem_map.1 fun step h => List.forall_mem_map.2 all step (switched.perm.mem_iff.2 h)

theorem Switched.renamedApart (switched : Switched one other)
    (apart : RenamedApart used (earlier ++ one ++ later)) :
    RenamedApart used (earlier ++ other ++ later) where
  injective := switched.forall_mem (fun a => InjectiveOn a.names a.input.variables) apart.injective
  fresh := switched.forall_mem (fun a => ∀ x ∈ a.variant.variables, x ∉ used) apart.fresh
  disjoint := by
    have := switched.perm (earlier := earlier) (later := later) |>.pairwise_iff
      (R := fun a b => ∀ x ∈ b.variant.variables, x ∉ a.variant.variables) (by grind)
    simp only [List.pairwise_map] at this
    exact this.1 apart.disjoint

/-- Two successive steps on different atoms can change places anywhere in a derivation. The last
goal and the answer stay the same, up to a renaming. -/
theorem sldSwitching (d : SldDerivation program rule goal (earlier ++ one ++ later) computed last)
    (switched : Switched one other) :
    ∃ computed' last' r,
      SldDerivation program anyAtom goal (earlier ++ other ++ later) computed' last' ∧
      last = last'.map (rename r) ∧
      (∀ t : Term F Nat, t.substitute computed = rename r (t.substitute computed')) ∧
      InjectiveOn r (goalVariables (goal.map (substitute computed') ++ last')) := by
  have same (u) : (Fits goal (earlier ++ one ++ later) u ↔ Fits goal (earlier ++ other ++ later) u)
      ∧ (Fits goal (earlier ++ one ++ later) u →
        remainder goal (earlier ++ one ++ later) = remainder goal (earlier ++ other ++ later)) := by
    have := switched.fits (remainder goal earlier) u
    simp only [fits_append, remainder_append]
    grind
  obtain ⟨solves, rfl⟩ := d.solves
  rw [(same computed).2 solves.holds]
  replace solves := solves.congr fun u => (same u).1
  obtain ⟨computed', solves', d'⟩ := solves.holds.derivation
    (switched.forall_mem (·.input ∈ program) d.inputs) (switched.renamedApart d.apart)
  obtain ⟨r, renames, injective⟩ :=
    exists_renaming (solves.moreGeneral solves'.holds) (solves'.moreGeneral solves.holds)
  exact ⟨computed', _, r, d', by simp [renames], renames, List.map_append ▸ injective _⟩

end Datalog.FirstOrder.Resolution
