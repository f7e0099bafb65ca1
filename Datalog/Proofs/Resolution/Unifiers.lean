import Datalog.Proofs.Resolution.Substitutions

/-!
# Unifiers for resolution

Terms that have a unifier have one that is most general, idempotent and relevant. Derivations need
only that it exists, so the proof follows a given unifier, by induction on the common instance.
-/

namespace Datalog.FirstOrder.Resolution

open Term

variable {F : Type} {s u v : Substitution F Nat} {l r t : Term F Nat} {xs : List Nat}
  {P Q : Substitution F Nat → Prop}

/-- The substitutions that meet `P` are just the instances of `s`, and `s` is idempotent. -/
structure Solves (s : Substitution F Nat) (P : Substitution F Nat → Prop) : Prop where
  instances : ∀ u, P (andThen s u)
  absorbed : ∀ u, P u → andThen s u = u

theorem Solves.holds (hs : Solves s P) : P s := by simpa using hs.instances .var

theorem Solves.idempotent (hs : Solves s P) : Idempotent s := hs.absorbed s hs.holds

theorem Solves.moreGeneral (hs : Solves s P) (hu : P u) : MoreGeneral s u :=
  ⟨u, (hs.absorbed u hu).symm⟩

theorem Solves.congr (hs : Solves s P) (same : ∀ u, P u ↔ Q u) : Solves s Q :=
  (funext fun u => propext (same u) : P = Q) ▸ hs

theorem solves_var (always : ∀ u, P u) : Solves .var P := ⟨fun _ => always _, by simp⟩

/-- Two conditions are solved one after the other. -/
theorem Solves.and (hs : Solves s P) (hv : Solves v fun u => Q (andThen s u)) :
    Solves (andThen s v) fun u => P u ∧ Q u where
  instances u := andThen_assoc ▸ ⟨hs.instances _, hv.instances u⟩
  absorbed u := fun ⟨hP, hQ⟩ => by
    have first := hs.absorbed u hP
    rw [andThen_assoc, hv.absorbed u (first.symm ▸ hQ), first]

def Equates (l r : Term F Nat) (u : Substitution F Nat) : Prop := l.substitute u = r.substitute u

theorem resolutionUnifier_iff : ResolutionUnifier s l r ↔
    Solves s (Equates l r) ∧ Relevant s (l.variables ++ r.variables) := by
  have unifies (u) : Unifies u [(l, r)] ↔ Equates l r u := by simp [Unifies, Equates]
  constructor
  · rintro ⟨⟨hs, general⟩, idempotent, relevant⟩
    refine ⟨⟨fun u => ?_, fun u hu => ?_⟩, relevant⟩
    · simpa only [Equates, substitute_andThen] using congrArg (substitute u) ((unifies s).1 hs)
    · obtain ⟨rest, hrest⟩ := general u ((unifies u).2 hu)
      rw [show u = andThen s rest from funext hrest, ← andThen_assoc, idempotent]
  · rintro ⟨hs, relevant⟩
    refine ⟨⟨(unifies s).2 hs.holds, fun u hu => ⟨u, fun x => ?_⟩⟩, hs.idempotent, relevant⟩
    exact (congrFun (hs.absorbed u ((unifies u).1 hu)) x).symm

theorem ResolutionUnifier.solves (hs : ResolutionUnifier s l r) : Solves s (Equates l r) :=
  (resolutionUnifier_iff.1 hs).1

/-! ## Existence -/

theorem eq_var_or_sizeOf_lt {x : Nat} (occurs : x ∈ t.variables) (u : Substitution F Nat) :
    t = .var x ∨ sizeOf (u x) < sizeOf (t.substitute u) := by
  induction t with
  | var => simp_all
  | app f arguments ih =>
    obtain ⟨a, ha, hx⟩ : ∃ a ∈ arguments, x ∈ a.variables := by simpa using occurs
    have := List.sizeOf_lt_of_mem (List.mem_map_of_mem (f := substitute u) ha)
    rcases ih a ha hx with rfl | _ <;> simp at * <;> omega

private def Solvable (xs : List Nat) (P : Substitution F Nat → Prop) : Prop :=
  ∃ s, Solves s P ∧ Relevant s xs

private theorem Solvable.congr (h : Solvable xs P) (same : ∀ u, P u ↔ Q u) : Solvable xs Q :=
  h.imp fun _ hs => ⟨hs.1.congr same, hs.2⟩

private theorem solvable_var {x : Nat} (hu : Equates (.var x) t u) (hx : x ∈ xs)
    (ht : t.variables ⊆ xs) : Solvable xs (Equates (.var x) t) := by
  have fixed : t.substitute (fun y => if y = x then t else .var y) = t := by
    refine substitute_eq_self.2 fun y hy => ?_
    have := eq_var_or_sizeOf_lt hy u
    grind [Equates, substitute]
  refine ⟨fun y => if y = x then t else .var y, ⟨fun v => ?_, fun v hv => ?_⟩, ?_, ?_⟩
  · simp only [Equates, substitute_andThen, fixed]; simp
  · funext y; grind [andThen, Equates, substitute]
  · grind
  · intro y hy; split <;> simp [*]

/-- Any two terms over `xs` that `u` turns into `t` have a most general unifier. -/
private def SolvableAt (u : Substitution F Nat) (xs : List Nat) (t : Term F Nat) : Prop :=
  ∀ l r : Term F Nat, l.substitute u = t → r.substitute u = t →
    l.variables ⊆ xs → r.variables ⊆ xs → Solvable xs (Equates l r)

private theorem solvable_lists {ts : Goal F} (each : ∀ t ∈ ts, SolvableAt u xs t) (ls rs : Goal F)
    (hl : ls.map (substitute u) = ts) (hr : rs.map (substitute u) = ts)
    (within : ∀ t ∈ ls ++ rs, t.variables ⊆ xs) :
    Solvable xs fun v => ls.map (substitute v) = rs.map (substitute v) := by
  induction ts generalizing ls rs with
  | nil => exact ⟨.var, solves_var (by simp_all), relevant_var⟩
  | cons t ts ih =>
    obtain ⟨l, ls, rfl, hl, hls⟩ := List.map_eq_cons_iff.1 hl
    obtain ⟨r, rs, rfl, hr, hrs⟩ := List.map_eq_cons_iff.1 hr
    obtain ⟨s, hs, relevant⟩ :=
      each t (by simp) l r hl hr (within l (by simp)) (within r (by simp))
    have absorbed := hs.absorbed u (hl.trans hr.symm)
    obtain ⟨v, hv, relevant'⟩ := ih (fun t ht => each t (by simp [ht]))
      (ls.map (substitute s)) (rs.map (substitute s))
      (by rwa [← map_andThen, absorbed]) (by rwa [← map_andThen, absorbed])
      (by
        rw [← List.map_append, List.forall_mem_map]
        exact fun t ht => relevant.variables_subset (within t (by grind)))
    simp only [← map_andThen] at hv
    have both := hs.and (Q := fun v => ls.map (substitute v) = rs.map (substitute v)) hv
    exact ⟨_, both.congr (by simp [Equates]), relevant.andThen relevant'⟩

private theorem solvableAt (t : Term F Nat) : SolvableAt u xs t := by
  have step {t} (inner : ∀ f ts, t = .app f ts → ∀ a ∈ ts, SolvableAt u xs a) :
      SolvableAt u xs t := fun l r hl hr wl wr =>
    match l, r with
    | .var _, _ => solvable_var (hl.trans hr.symm) (by simpa using wl) wr
    | _, .var _ =>
      (solvable_var (hr.trans hl.symm) (by simpa using wr) wl).congr fun _ => eq_comm
    | .app f ls, .app g rs => by
      subst hl
      obtain ⟨rfl, same⟩ : g = f ∧ rs.map (substitute u) = ls.map (substitute u) := by
        simpa using hr
      refine (solvable_lists (inner g _ (by simp)) ls rs rfl same ?_).congr (by simp [Equates])
      simp only [Term.variables, List.subset_def, List.mem_flatMap] at wl wr
      grind
  induction t <;> apply step <;> grind

/-- The unification theorem: terms with a unifier have a most general one. -/
theorem exists_resolutionUnifier (hu : Equates l r u) : ∃ s, ResolutionUnifier s l r :=
  (solvableAt _ l r hu rfl (by simp) (by simp)).imp fun _ => resolutionUnifier_iff.2

end Datalog.FirstOrder.Resolution
