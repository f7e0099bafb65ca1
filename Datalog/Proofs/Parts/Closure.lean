import Datalog.Proofs.Parts.Rows
import Datalog.Proofs.Semantics.Safety

/-!
# What a part sees of the certified facts

It sees all that its steps' guards read, and all that an instance of a clause can touch if the part
owns that instance. So it judges both as the whole would.
-/

namespace Datalog

variable {q : Request} {part : Part} {r : Clause} {g : Grounding standard} {a : Fact}

/-- The facts in a part's model: the owned values, and the certified facts that it needs. -/
def Request.seenBy (q : Request) (part : Part) : Interpretation standard := fun a =>
  (∃ v ∈ q.constants, part.owns (q.constants.toList.idxOf v) ∧
    ⟨unary (ownership q.program), [v], rfl⟩ = a) ∨
  q.stored a ∧ part.Needs q.constants (q.outline.demands part) a

def Part.OwnsInstance (part : Part) (constants : Array Value) (r : Clause)
    (g : Grounding standard) : Prop :=
  part.owns (r.splitVariable.elim 0 (constants.toList.idxOf <| g ·))

theorem Clause.pattern_of_reads {c : Guard} {relation : Relation} (inRule : c ∈ r.guards)
    (read : relation ∈ c.reads) : ∃ p ∈ r.patterns, p.symbol = relation := by
  have ⟨p, pattern, symbol⟩ := List.mem_map.1 read
  rw [Option.mem_toList] at pattern
  exact ⟨p, List.mem_append_right _ (List.mem_filterMap.2 ⟨c, inRule, pattern⟩), symbol⟩

theorem name_lt_ownership {P : List Clause} {p : Pattern} (inP : r ∈ P) (inRule : p ∈ r.patterns) :
    p.symbol.name < ownership P :=
  Nat.lt_succ_of_le <| List.le_max?_getD_of_mem <|
    List.mem_map_of_mem (f := (·.symbol.name)) (List.mem_flatMap.2 ⟨r, inP, inRule⟩)

/-- A guard depends only on the facts that match a pattern of its clause. -/
theorem Clause.trueUnder_congr {M N : Interpretation standard}
    (agree : ∀ p ∈ r.patterns, ∀ a, p.Matches g a → (M a ↔ N a)) :
    r.TrueUnder M g ↔ r.TrueUnder N g := by
  have atoms (atom) (inRule : atom ∈ r.head :: r.body) :=
    agree _ (List.mem_append_left _ (List.mem_map_of_mem inRule)) _
      ((atom.matches_toPattern (g := g)).2 rfl)
  refine imp_congr (forall₂_congr fun atom inBody => atoms atom (.tail _ inBody))
    (imp_congr (forall₂_congr fun c inRule => ?_) (atoms _ (.head _)))
  exact Guard.holds_local fun p pattern =>
    agree p (List.mem_append_right _ (List.mem_filterMap.2 ⟨c, inRule, pattern⟩))

theorem Pattern.Matches.owned {p : Pattern} {constants : Array Value} (fits : p.Matches g a)
    (owns : part.OwnsInstance constants r g) :
    ∀ column ∈ (p.demand r.splitVariable).2, part.OwnsAt constants a column := by
  simp only [demand, columns, List.forall_mem_map, List.forall_mem_filter,
    List.forall_mem_filterMap, List.mem_zipIdx_iff_getElem?, Option.map_eq_some_iff,
    decide_eq_true_eq]
  rintro ⟨_, column⟩ isColumn _ ⟨_, rfl, rfl⟩ ⟨v, chosen, rfl⟩
  simpa [Part.OwnsAt, Part.OwnsInstance, chosen, fits.2 column _ isColumn, termGrounding] using owns

namespace Request

theorem seenBy_iff {p : Pattern} (inP : r ∈ q.program) (inRule : p ∈ r.patterns)
    (symbol : a.symbol = p.symbol) (closed : q.closed a.symbol)
    (needed : part.Needs q.constants (q.outline.demands part) a) :
    q.seenBy part a ↔ q.certified a := by
  have fresh := symbol ▸ name_lt_ownership inP inRule
  simp only [seenBy, needed, and_true, stored_of_closed a closed]
  exact or_iff_right fun ⟨_, _, _, same⟩ => Nat.lt_irrefl _ (same ▸ fresh)

theorem reduct_seenBy :
    reduct q.usableClauses (q.seenBy part) = reduct q.usableClauses q.certified :=
  reduct_congr fun r kept c inRule a read =>
    have ⟨inP, usable⟩ := List.mem_filter.1 kept
    have ⟨_, isPattern, symbol⟩ := Clause.pattern_of_reads inRule read
    seenBy_iff inP isPattern symbol.symm
      (List.all_eq_true.1 (List.all_eq_true.1 usable c inRule) _ read)
      ⟨(a.symbol, []), List.mem_append_left _ <| List.mem_flatMap.2
        ⟨r, kept, List.mem_flatMap.2 ⟨c, inRule, List.mem_map_of_mem read⟩⟩, rfl, nofun⟩

theorem Admissible.patterns_closed (admissible : q.Admissible)
    (kept : r ∈ q.program.filter (q.closed ·.head.symbol)) :
    ∀ p ∈ r.patterns, q.closed p.symbol := by
  have ⟨inP, head⟩ := List.mem_filter.1 kept
  have ⟨body, reads⟩ := admissible.selfContained r inP head
  simp only [Clause.patterns, List.forall_mem_append, List.forall_mem_map, List.forall_mem_cons,
    List.forall_mem_filterMap]
  exact ⟨⟨head, body⟩, fun c inRule p pattern => reads c inRule _ (by simp [Guard.reads, pattern])⟩

theorem Admissible.trueUnder_seenBy (admissible : q.Admissible)
    (kept : r ∈ q.program.filter (q.closed ·.head.symbol))
    (owns : part.OwnsInstance q.constants r g) :
    r.TrueUnder (q.seenBy part) g ↔ r.TrueUnder q.certified g := by
  refine Clause.trueUnder_congr fun p inRule a fits => seenBy_iff (List.mem_filter.1 kept).1 inRule
    fits.1 (fits.1 ▸ admissible.patterns_closed kept p inRule)
    ⟨p.demand r.splitVariable, List.mem_append_right _ (List.mem_flatMap.2 ⟨r, kept, ?_⟩),
      fits.1.symm, fits.owned owns⟩
  rw [if_pos (by cases chosen : r.splitVariable <;> simp_all [Part.OwnsInstance])]
  exact List.mem_map_of_mem inRule

theorem seenBy_owned {v : Value} : q.seenBy part ⟨unary (ownership q.program), [v], rfl⟩ ↔
    v ∈ q.constants ∧ part.owns (q.constants.toList.idxOf v) := by
  refine (or_iff_left ?_).trans (by simp)
  rintro ⟨_, demand, listed, symbol, _⟩
  have ⟨r, inP, p, inRule, same⟩ : ∃ r ∈ q.program, ∃ p ∈ r.patterns, p.symbol = demand.1 := by
    simp only [Outline.demands, outline, List.mem_append, List.mem_flatMap, List.mem_filter,
      List.mem_map, List.mem_ite_nil_right] at listed
    obtain ⟨r, ⟨inP, _⟩, c, inRule, _, read, rfl⟩ | ⟨r, ⟨inP, _⟩, _, p, inRule, rfl⟩ := listed
    · exact ⟨r, inP, Clause.pattern_of_reads inRule read⟩
    · exact ⟨r, inP, p, inRule, rfl⟩
  exact Nat.lt_irrefl _ ((same.trans symbol) ▸ name_lt_ownership inP inRule)

theorem Admissible.certified_terms (admissible : q.Admissible) (certified : q.certified a) :
    ∀ v ∈ a.terms, v ∈ q.constants := by
  have known {relation : Relation} {code : Nat → Nat}
      (inRange : ∀ j < relation.arity, code j < q.constants.size) :
      ∀ v ∈ (factOf q.constants relation code).terms, v ∈ q.constants :=
    List.forall_mem_map.2 fun j isColumn => by simp [inRange j (List.mem_range.1 isColumn)]
  obtain ⟨b, listed, row, isRow, rfl⟩ | ⟨i, isStep, rfl⟩ := certified
  · exact known (admissible.input.facts b listed row isRow)
  · exact known (admissible.codes i isStep)

theorem Admissible.splitVariable_known (admissible : q.Admissible) {v : Variable}
    (chosen : r.splitVariable = some v) (body : ∀ a ∈ r.body, q.certified (atomGrounding g a)) :
    g v ∈ q.constants := by
  have ⟨atom, inBody, inAtom⟩ := List.mem_flatMap.1 (List.maxOn?_mem chosen)
  obtain ⟨_ | w, isTerm, same⟩ := List.mem_flatMap.1 inAtom
  · cases same
  · obtain rfl := List.mem_singleton.1 same
    exact admissible.certified_terms (body atom inBody) _ (List.mem_map_of_mem isTerm)

/-- The restricted clause holds in what the part sees exactly if the owned instances hold. -/
theorem Admissible.restrict_iff (admissible : q.Admissible)
    (kept : r ∈ q.program.filter (q.closed ·.head.symbol)) :
    (∀ r', r.restrict part (ownership q.program) = some r' → ∀ g, r'.TrueUnder (q.seenBy part) g) ↔
      ∀ g, part.OwnsInstance q.constants r g → r.TrueUnder q.certified g := by
  have seen (g) := admissible.trueUnder_seenBy (part := part) (g := g) kept
  cases chosen : r.splitVariable with
  | none => by_cases part.owns 0 <;> simp_all [Clause.restrict, Part.OwnsInstance]
  | some v =>
    simp only [Clause.restrict, Part.OwnsInstance, chosen, Option.elim, Option.some.injEq,
      forall_eq'] at seen ⊢
    refine forall_congr' fun g => ⟨fun holds owns body => ?_, fun holds body => ?_⟩
    · refine (seen g owns).1 (fun seenBody => holds (List.forall_mem_append.2 ⟨seenBody, ?_⟩)) body
      exact List.forall_mem_singleton.2
        (seenBy_owned.2 ⟨admissible.splitVariable_known chosen body, owns⟩)
    · have ⟨body, owned⟩ := List.forall_mem_append.1 body
      have owns := (seenBy_owned.1 (owned _ (.head _))).2
      exact (seen g owns).2 (holds owns) body

end Request

theorem Clause.Safe.restrict {r' : Clause} {owned : Nat} (safe : r.Safe)
    (restricted : r.restrict part owned = some r') : r'.Safe := by
  unfold Clause.restrict at restricted
  split at restricted
  · cases restricted
    refine List.eq_nil_iff_forall_not_mem.2 fun v isUnsafe => ?_
    exact List.eq_nil_iff_forall_not_mem.1 safe v ((mem_unbound_of_subset (by simp)).1 isUnsafe).1
  · grind

end Datalog
