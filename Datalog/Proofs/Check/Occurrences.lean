import Datalog.Kernel.Check.Inference
import Datalog.Proofs.Positive.Syntax

/-!
# Comparing codes in place

An inference is a ground instance of a clause's rule exactly if it has the rule's relations, and
passes the template's comparisons.
-/

namespace Datalog

variable {constants : Array Value} {e : Inference} {r : Clause} {g : Grounding standard}

/-- The conclusion, and then the premises. -/
def Inference.facts (e : Inference) (constants : Array Value) : List Fact :=
  (List.range e.atoms).map fun atom => factOf constants (e.relation atom) (e.code atom)

def Inference.InRange (e : Inference) (size : Nat) : Prop :=
  ∀ atom < e.atoms, ∀ column < (e.relation atom).arity, e.code atom column < size

def Inference.HasRelationsOf (e : Inference) (r : Clause) : Prop :=
  (r.head :: r.body).map (·.symbol) = (List.range e.atoms).map e.relation

/-- Each term of the rule has the value that stands in its place. -/
def Inference.Shows (e : Inference) (constants : Array Value) (r : Clause)
    (g : Grounding standard) : Prop :=
  ∀ o ∈ r.occurrences, termGrounding g o.1 = constants[e.at o.2]!

theorem Clause.mem_occurrences {t : Term standard} {atom column : Nat} :
    (t, atom, column) ∈ r.occurrences ↔
      ∃ a, (r.head :: r.body)[atom]? = some a ∧ a.terms[column]? = some t := by
  simp only [occurrences, List.mem_flatMap, List.mem_map, List.mem_zipIdx_iff_getElem?, Prod.exists,
    Prod.mk.injEq]
  grind

theorem Clause.occurrences_terms (r : Clause) :
    r.occurrences.map (·.1) = (r.head :: r.body).flatMap (·.terms) := by
  have terms (a : Atom standard) : a.terms.zipIdx.map (·.1) = a.terms := List.zipIdx_map_fst ..
  conv => rhs; rw [← List.zipIdx_map_fst 0 (r.head :: r.body)]
  simp only [occurrences, List.map_flatMap, List.flatMap_map, List.map_map, Function.comp_def,
    terms]

private theorem map_eq_map_range {α β : Type} {l : List α} {f : α → β} {n : Nat} {h : Nat → β} :
    l.map f = (List.range n).map h ↔ l.length = n ∧ ∀ i a, l[i]? = some a → f a = h i := by
  simp only [List.ext_getElem_iff, List.length_map, List.length_range, List.getElem_map,
    List.getElem_range, List.getElem?_eq_some_iff]
  grind

theorem atomGrounding_eq_factOf {a : Atom standard} {relation : Relation} {code : Nat → Nat} :
    atomGrounding g a = factOf constants relation code ↔ a.symbol = relation ∧
      ∀ column t, a.terms[column]? = some t → termGrounding g t = constants[code column]! := by
  simp only [groundAtomEquality, atomGrounding, factOf, map_eq_map_range]
  exact and_congr_right fun same => and_iff_right (same ▸ a.length_terms)

theorem Inference.instance_iff :
    (r.head :: r.body).map (atomGrounding g) = e.facts constants ↔
      e.HasRelationsOf r ∧ e.Shows constants r g := by
  simp only [facts, HasRelationsOf, Shows, map_eq_map_range, atomGrounding_eq_factOf, Prod.forall,
    Clause.mem_occurrences, Inference.at]
  grind

theorem Inference.HasRelationsOf.at_lt (same : e.HasRelationsOf r) {size : Nat}
    (inRange : e.InRange size) : ∀ o ∈ r.occurrences, e.at o.2 < size := by
  rintro ⟨t, atom, column⟩ occurs
  have ⟨a, isAtom, isTerm⟩ := Clause.mem_occurrences.1 occurs
  have ⟨length, symbols⟩ := map_eq_map_range.1 same
  refine inRange atom (length ▸ (List.getElem?_eq_some_iff.1 isAtom).1) column ?_
  rw [← symbols atom a isAtom]
  exact Nat.lt_of_lt_of_eq (List.getElem?_eq_some_iff.1 isTerm).1 a.length_terms

theorem Template.relations_iff {judge : Store} :
    ((r.template judge).relations.size = e.atoms ∧
      ∀ atom < e.atoms, (r.template judge).relations[atom]! = e.relation atom) ↔
        e.HasRelationsOf r := by
  simp only [Inference.HasRelationsOf, Clause.template]
  generalize r.head :: r.body = atoms
  simp only [map_eq_map_range, List.size_toArray, List.length_map]
  refine and_congr_right fun length => ⟨fun same i a found => ?_, fun same i lt => ?_⟩
  · simpa [found] using same i (length ▸ (List.getElem?_eq_some_iff.1 found).1)
  · simpa [length, lt] using same i _ (List.getElem?_eq_getElem (length ▸ lt))

/-- The table gives each constant its position as its code. -/
def Values.Numbers (values : Values) (constants : Array Value) : Prop :=
  ∀ code < constants.size, ∀ v, (values.find v).getD values.size = code ↔ constants[code]! = v

theorem Template.comparisons_iff {judge : Store} (numbers : judge.values.Numbers constants)
    (inRange : ∀ o ∈ r.occurrences, e.at o.2 < constants.size) :
    ((∀ c ∈ (r.template judge).fixed, e.at c.1 = c.2) ∧
      ∀ c ∈ (r.template judge).equal, e.at c.1 = e.at c.2) ↔ ∃ g, e.Shows constants r g := by
  have first (o) (occurs : o ∈ r.occurrences) :
      ∃ place, r.occurrences.lookup o.1 = some place ∧ (o.1, place) ∈ r.occurrences := by
    have ⟨place, found⟩ := Option.isSome_iff_exists.1
      (List.lookup_isSome_iff.2 ⟨o, occurs, beq_self_eq_true o.1⟩)
    have ⟨_, _, split, _⟩ := List.lookup_eq_some_iff.1 found
    exact ⟨place, found, by simp [split]⟩
  simp only [Clause.template, List.forall_mem_filterMap]
  constructor
  · refine fun ⟨fixed, equal⟩ =>
      ⟨fun v => constants[(r.occurrences.lookup (.var v)).elim 0 e.at]!, ?_⟩
    rintro ⟨c | v, place⟩ occurs
    · exact ((numbers _ (inRange _ occurs) c).1 (fixed _ occurs _ rfl).symm).symm
    · have ⟨other, found, _⟩ := first _ occurs
      have same : e.at place = e.at other := by
        by_cases isFirst : other = place
        · rw [isFirst]
        · exact equal _ occurs (place, other) (by simp_all [Option.filter])
      simp_all only [termGrounding, Option.elim]
  · refine fun ⟨g, shows⟩ => ⟨?_, fun o occurs c compared => ?_⟩
    · rintro ⟨c | v, place⟩ occurs _ ⟨⟩
      exact ((numbers _ (inRange _ occurs) c).2 (shows _ occurs).symm).symm
    · have ⟨other, found, occurs'⟩ := first o occurs
      obtain rfl : c = (o.2, other) := by grind
      exact ((numbers _ (inRange _ occurs) _).2 (shows _ occurs).symm).symm.trans
        ((numbers _ (inRange _ occurs') _).2 (shows _ occurs').symm)

end Datalog
