/-
`isJustified` decides `justified`: the index finds every fact and every rule that could serve, and
nothing that was not put into it.
-/
import Datalog.Spec.Semantics
import Datalog.Theory.Matching
import Datalog.Validation.Inference

namespace Datalog

variable {τ : signature}

theorem length_zero_iff {α : Type} (l : List α) : length l = 0 ↔ l = [] := by
  cases l with
  | nil => exact ⟨fun _ => rfl, fun _ => rfl⟩
  | cons _ l =>
    exact ⟨fun equal => False.elim (@zero_ne_succ (length l) (Eq.symm equal)),
      fun equal => False.elim (nil_ne_cons (Eq.symm equal))⟩

theorem constantOf_grounding (g : grounding τ) (t : term τ) (c : τ.constants) :
    constantOf t = some c → termGrounding g t = c := by
  cases t with
  | «constant» c' => exact @some_injective τ.constants c' c
  | variableDL _ => exact fun equal => False.elim (@none_ne_some τ.constants c equal)

/-- A rule is filed under one of the two keys at which its instances are looked up. -/
theorem ruleKey_of_instance [Hashable τ.constants] [Hashable τ.relationSymbols] (r : rule τ)
    (g : grounding τ) (shape : Nat)
    (shaped : shape =
      shapeKey r.head.symbol (List.map groundAtom.symbol (ruleGrounding r g).body)) :
    shape = ruleKey r ∨ rowKey shape (ruleGrounding r g).head.atom_terms = ruleKey r := by
  have symbols := map_compose (@atom.symbol τ) (@groundAtom.symbol τ) (atomGrounding g)
    (fun _ => rfl) r.body
  have ownShape : shape = shapeKey r.head.symbol (List.map atom.symbol r.body) :=
    Eq.trans shaped (congrArg (shapeKey r.head.symbol) (Eq.symm symbols))
  have filed : headKey shape (mapAll constantOf r.head.atom_terms) = ruleKey r :=
    congrArg (fun (key : Nat) => headKey key (mapAll (@constantOf τ) r.head.atom_terms)) ownShape
  have byHead : ∀ (o : Option (List τ.constants)), mapAll constantOf r.head.atom_terms = o →
      headKey shape o = ruleKey r →
      shape = ruleKey r ∨
        rowKey shape (List.map (termGrounding g) r.head.atom_terms) = ruleKey r := by
    intro o
    cases o with
    | none => exact fun _ key => Or.inl key
    | some row =>
      intro ground key
      have rows := map_transfer (@constantOf τ) some (termGrounding g) (constantOf_grounding g)
        r.head.atom_terms row (mapAll_sound constantOf r.head.atom_terms row ground)
      exact Or.inr (Eq.trans (congrArg (fun (l : List τ.constants) => rowKey shape l) rows) key)
  exact byHead (mapAll constantOf r.head.atom_terms) rfl filed

variable [DecidableEq τ.constants] [DecidableEq τ.relationSymbols]

theorem sameAtom_iff (a b : groundAtom τ) : sameAtom a b = true ↔ a = b :=
  Iff.trans (and_true_iff (same a.symbol b.symbol) (same a.atom_terms b.atom_terms))
    (Iff.trans (and_iff (same_iff a.symbol b.symbol) (same_iff a.atom_terms b.atom_terms))
      (Iff.symm (groundAtomEquality a b)))

theorem isGiven_iff [Hashable τ.constants] [Hashable τ.relationSymbols] (P : program τ)
    (facts : List (groundAtom τ)) (a : groundAtom τ) :
    isGiven (Index.build P facts) a = true ↔ member a facts := by
  have filed := fun (b : groundAtom τ) => Table.member_find_ofList atomKey facts b (atomKey a)
  refine Iff.trans (anyOf_iff (sameAtom a) (Table.find (Table.ofList atomKey facts) (atomKey a)))
    ⟨fun found => ?_, fun given => ⟨a, (filed a).mpr ⟨given, rfl⟩, (sameAtom_iff a a).mpr rfl⟩⟩
  exact Exists.elim found (fun b both =>
    transport (fun (c : groundAtom τ) => member c facts)
      (Eq.symm ((sameAtom_iff a b).mp both.right)) ((filed b).mp both.left).left)

variable [DecidableEq τ.vars]

theorem isInstance_iff [Nonempty τ.constants] (gr : groundRule τ) (r : rule τ) :
    isInstance gr r = true ↔ ∃ (g : grounding τ), ruleGrounding r g = gr := by
  refine Iff.trans
    (and_true_iff (same (length r.body) (length gr.body)) (Option.isSome (matchRule r gr)))
    ⟨fun both => ?_, fun found => ?_⟩
  · have len := (same_iff (length r.body) (length gr.body)).mp both.left
    exact (groundingSubstitutionEquivalence gr r).mpr
      ((matchRuleIsSomeIffSolution r gr len).mp both.right)
  · have len : length r.body = length gr.body := Exists.elim found (fun g equal =>
      Eq.trans (Eq.symm (listMapPreservesTermLength (atomGrounding g) r.body))
        (congrArg (fun (other : groundRule τ) => length other.body) equal))
    exact ⟨(same_iff (length r.body) (length gr.body)).mpr len,
      (matchRuleIsSomeIffSolution r gr len).mpr ((groundingSubstitutionEquivalence gr r).mp found)⟩

variable [Hashable τ.constants] [Hashable τ.relationSymbols] [Nonempty τ.constants]

theorem instance_under_key (P : program τ) (gr : groundRule τ) (key : Nat) :
    anyOf (isInstance gr) (Table.find (Table.ofList ruleKey P) key) = true ↔
      ∃ (r : rule τ) (g : grounding τ),
        (member r P ∧ ruleGrounding r g = gr) ∧ key = ruleKey r := by
  refine Iff.trans (anyOf_iff (isInstance gr) (Table.find (Table.ofList ruleKey P) key))
    ⟨fun found => Exists.elim found (fun r both => ?_),
      fun found => Exists.elim found (fun r foundGrounding => ?_)⟩
  · have filed := (Table.member_find_ofList ruleKey P r key).mp both.left
    exact Exists.elim ((isInstance_iff gr r).mp both.right)
      (fun g equal => ⟨r, g, ⟨filed.left, equal⟩, filed.right⟩)
  · exact Exists.elim foundGrounding (fun g parts =>
      ⟨r, (Table.member_find_ofList ruleKey P r key).mpr ⟨parts.left.left, parts.right⟩,
        (isInstance_iff gr r).mpr ⟨g, parts.left.right⟩⟩)

theorem hasRuleUnder_iff (P : program τ) (facts : List (groundAtom τ)) (gr : groundRule τ)
    (shape : Nat) (shaped : shape = shapeKey gr.head.symbol (List.map groundAtom.symbol gr.body)) :
    hasRuleUnder (Index.build P facts) gr shape = true ↔
      ∃ (r : rule τ) (g : grounding τ), member r P ∧ ruleGrounding r g = gr := by
  have sound : ∀ (key : Nat),
      anyOf (isInstance gr) (Table.find (Table.ofList ruleKey P) key) = true →
      ∃ (r : rule τ) (g : grounding τ), member r P ∧ ruleGrounding r g = gr :=
    fun key found => Exists.elim ((instance_under_key P gr key).mp found) (fun r foundGrounding =>
      Exists.elim foundGrounding (fun g parts => ⟨r, g, parts.left⟩))
  refine Iff.trans
    (or_true_iff (anyOf (isInstance gr) (Table.find (Table.ofList ruleKey P) shape))
      (anyOf (isInstance gr)
        (Table.find (Table.ofList ruleKey P) (rowKey shape gr.head.atom_terms))))
    ⟨fun either => or_cases either (sound shape) (sound (rowKey shape gr.head.atom_terms)),
      fun found => Exists.elim found (fun r foundGrounding =>
        Exists.elim foundGrounding (fun g both => ?_))⟩
  have keys := transport
    (fun (other : groundRule τ) =>
      shape = shapeKey other.head.symbol (List.map groundAtom.symbol other.body) →
        shape = ruleKey r ∨ rowKey shape other.head.atom_terms = ruleKey r)
    both.right (ruleKey_of_instance r g shape) shaped
  exact or_cases keys
    (fun key => Or.inl ((instance_under_key P gr shape).mpr ⟨r, g, both, key⟩))
    (fun key =>
      Or.inr ((instance_under_key P gr (rowKey shape gr.head.atom_terms)).mpr ⟨r, g, both, key⟩))

theorem hasRule_iff (P : program τ) (facts : List (groundAtom τ)) (gr : groundRule τ) :
    hasRule (Index.build P facts) gr = true ↔ groundProgram P gr :=
  hasRuleUnder_iff P facts gr (shapeKey gr.head.symbol (List.map groundAtom.symbol gr.body)) rfl

theorem isJustified_iff (P : program τ) (facts : List (groundAtom τ)) (a : groundAtom τ)
    (premises : List (groundAtom τ)) :
    isJustified (Index.build P facts) a premises = true ↔
      justified P (database.ofList facts) a premises := by
  have leaf : (same (length premises) 0 && isGiven (Index.build P facts) a) = true ↔
      premises = [] ∧ member a facts :=
    Iff.trans (and_true_iff (same (length premises) 0) (isGiven (Index.build P facts) a))
      (and_iff (Iff.trans (same_iff (length premises) 0) (length_zero_iff premises))
        (isGiven_iff P facts a))
  have either := or_iff (hasRule_iff P facts (groundRuleFromAtoms a premises)) leaf
  exact Iff.trans
    (or_true_iff (hasRule (Index.build P facts) (groundRuleFromAtoms a premises))
      (same (length premises) 0 && isGiven (Index.build P facts) a))
    either

end Datalog
