/-
The atoms that have a valid proof tree form the least model, and the least fixed point of the
operator of immediate consequence.
-/
import Datalog.Spec.Semantics
import Datalog.Support.ListFacts

namespace Datalog

variable {τ : signature}

theorem justified_cases {P : program τ} {d : database τ} {a : groundAtom τ}
    {premises : List (groundAtom τ)} {goal : Prop} (inference : justified P d a premises)
    (derived : ∀ (r : rule τ) (g : grounding τ),
      member r P → ruleGrounding r g = groundRuleFromAtoms a premises → goal)
    (given : premises = [] → d.contains a → goal) : goal :=
  @or_cases
    (∃ (r : rule τ) (g : grounding τ),
      member r P ∧ ruleGrounding r g = groundRuleFromAtoms a premises)
    (premises = [] ∧ d.contains a) goal inference
    (fun found => Exists.elim found (fun r foundGrounding =>
      Exists.elim foundGrounding (fun g both => derived r g both.left both.right)))
    (fun both => given both.left both.right)

theorem roots_ofTrees (l : List (proofTree τ)) :
    forest.roots (forest.ofTrees l) = List.map proofTree.root l := by
  induction l with
  | nil => exact rfl
  | cons t _ ih => exact congrArg (List.cons t.root) ih

theorem ofTrees_trees (f : forest τ) : forest.ofTrees (forest.trees f) = f := by
  induction f with
  | nil => exact rfl
  | cons a children _ _ ih => exact congrArg (forest.cons a children) ih

/-- Every tree is built by `proofTree.node`. -/
theorem node_root_trees (t : proofTree τ) :
    proofTree.node t.root (forest.trees t.children) = t := by
  cases t with
  | mk a children => exact congrArg (proofTree.mk a) (ofTrees_trees children)

theorem allValid_ofTrees (P : program τ) (d : database τ) (l : List (proofTree τ)) :
    allValid P d (forest.ofTrees l) ↔ ∀ (t : proofTree τ), member t l → isValid P d t := by
  induction l with
  | nil => exact ⟨fun _ _ inside => False.elim inside, fun _ => True.intro⟩
  | cons t l ih =>
    exact Iff.trans (and_iff (Iff.refl (isValid P d t)) ih)
      (Iff.symm (forall_member_cons (isValid P d) t l))

theorem allValid_iff (P : program τ) (d : database τ) (f : forest τ) :
    allValid P d f ↔ ∀ (t : proofTree τ), member t (forest.trees f) → isValid P d t :=
  transport
    (fun g => allValid P d g ↔ ∀ (t : proofTree τ), member t (forest.trees f) → isValid P d t)
    (ofTrees_trees f) (allValid_ofTrees P d (forest.trees f))

/-- `isValid` satisfies the recursive equation by which the paper defines it. -/
theorem isValid_node (P : program τ) (d : database τ) (a : groundAtom τ) (l : List (proofTree τ)) :
    isValid P d (proofTree.node a l) ↔
      (∃ (r : rule τ) (g : grounding τ), member r P ∧
        ruleGrounding r g = groundRuleFromAtoms a (List.map proofTree.root l) ∧
        ∀ (t : proofTree τ), member t l → isValid P d t) ∨
      (l = [] ∧ d.contains a) := by
  have unfolded : isValid P d (proofTree.node a l) ↔
      justified P d a (List.map proofTree.root l) ∧
        ∀ (t : proofTree τ), member t l → isValid P d t :=
    and_iff
      (transport (fun m => justified P d a (forest.roots (forest.ofTrees l)) ↔ justified P d a m)
        (roots_ofTrees l) (Iff.refl _))
      (allValid_ofTrees P d l)
  refine Iff.trans unfolded ⟨fun valid => ?_, fun either => ?_⟩
  · refine justified_cases valid.left (fun r g listed equal => ?_) (fun noRoots given => ?_)
    · exact Or.inl ⟨r, g, listed, equal, valid.right⟩
    · exact Or.inr ⟨map_nil proofTree.root l noRoots, given⟩
  · cases either with
    | inl derived =>
      exact Exists.elim derived (fun r found => Exists.elim found (fun g parts =>
        ⟨Or.inl ⟨r, g, parts.left, parts.right.left⟩, parts.right.right⟩))
    | inr given =>
      exact ⟨Or.inr ⟨congrArg (List.map proofTree.root) given.left, given.right⟩,
        fun t inside => False.elim (transport (member t) given.left inside)⟩

theorem exists_valid_forest (P : program τ) (d : database τ) (l : List (groundAtom τ)) :
    (∀ (a : groundAtom τ), member a l → proofTheoreticSemantics P d a) →
      ∃ (f : forest τ), forest.roots f = l ∧ allValid P d f := by
  induction l with
  | nil => exact fun _ => ⟨forest.nil, rfl, True.intro⟩
  | cons a l ih =>
    intro proved
    have parts := (forall_member_cons (proofTheoreticSemantics P d) a l).mp proved
    have first : ∃ (t : proofTree τ), t.root = a ∧ isValid P d t := parts.left
    exact Exists.elim first (fun t tree => Exists.elim (ih parts.right) (fun f rest =>
      ⟨forest.cons t.root t.children f, cons_congr tree.left rest.left,
        And.intro tree.right rest.right⟩))

/-- What follows in one inference from atoms with valid trees has a valid tree. -/
theorem proofTheoreticSemantics_closed (P : program τ) (d : database τ) (a : groundAtom τ)
    (premises : List (groundAtom τ)) (inference : justified P d a premises)
    (proved : ∀ (b : groundAtom τ), member b premises → proofTheoreticSemantics P d b) :
    proofTheoreticSemantics P d a :=
  Exists.elim (exists_valid_forest P d premises proved) (fun f children =>
    ⟨proofTree.mk a f, rfl,
      And.intro (transport (justified P d a) (Eq.symm children.left) inference) children.right⟩)

/-- Induction on valid trees: a set closed under inferences holds all that has one. -/
theorem proofTheoreticSemantics_least (P : program τ) (d : database τ) (i : interpretation τ)
    (closed : ∀ (a : groundAtom τ), immediateConsequence P d i a → i a) (a : groundAtom τ)
    (proved : proofTheoreticSemantics P d a) : i a := by
  have roots : ∀ (f : forest τ), allValid P d f →
      ∀ (b : groundAtom τ), member b (forest.roots f) → i b := by
    intro f
    induction f with
    | nil => exact fun _ _ inside => False.elim inside
    | cons c children rest ihChildren ihRest =>
      intro valid
      have parts : (justified P d c (forest.roots children) ∧ allValid P d children) ∧
          allValid P d rest := valid
      exact (forall_member_cons i c (forest.roots rest)).mpr
        ⟨closed c ⟨forest.roots children, parts.left.left, ihChildren parts.left.right⟩,
          ihRest parts.right⟩
  have witness : ∃ (t : proofTree τ), t.root = a ∧ isValid P d t := proved
  exact Exists.elim witness (fun t tree =>
    roots (forest.cons t.root t.children forest.nil) (And.intro tree.right True.intro) a
      (Or.inl (Eq.symm tree.left)))

theorem proofTheoreticSemanticsIsModel (P : program τ) (d : database τ) :
    model P d (proofTheoreticSemantics P d) := by
  refine And.intro (fun r => ?_) (fun a given => ?_)
  · cases r with
    | mk head body =>
      exact fun instantiated proved =>
        proofTheoreticSemantics_closed P d head body (Or.inl instantiated) proved
  · exact proofTheoreticSemantics_closed P d a [] (Or.inr ⟨rfl, given⟩)
      (fun _ inside => False.elim inside)

theorem model_closed (P : program τ) (d : database τ) (i : interpretation τ) (isModel : model P d i)
    (a : groundAtom τ) (follows : immediateConsequence P d i a) : i a :=
  Exists.elim follows (fun premises both =>
    justified_cases both.left
      (fun r g listed equal =>
        And.left isModel (groundRuleFromAtoms a premises) ⟨r, g, listed, equal⟩ both.right)
      (fun _ given => And.right isModel a given))

theorem semantics_agree (P : program τ) (d : database τ) (a : groundAtom τ) :
    proofTheoreticSemantics P d a ↔ modelTheoreticSemantics P d a :=
  ⟨fun proved i isModel =>
      proofTheoreticSemantics_least P d i (model_closed P d i isModel) a proved,
    fun inEvery => inEvery (proofTheoreticSemantics P d) (proofTheoreticSemanticsIsModel P d)⟩

theorem immediateConsequence_monotone (P : program τ) (d : database τ) (i j : interpretation τ)
    (smaller : ∀ (a : groundAtom τ), i a → j a) (a : groundAtom τ)
    (follows : immediateConsequence P d i a) : immediateConsequence P d j a :=
  Exists.elim follows (fun premises both =>
    ⟨premises, both.left, fun b inside => smaller b (both.right b inside)⟩)

theorem proofTheoreticSemantics_fixed (P : program τ) (d : database τ) (a : groundAtom τ) :
    immediateConsequence P d (proofTheoreticSemantics P d) a ↔ proofTheoreticSemantics P d a :=
  have closed := model_closed P d (proofTheoreticSemantics P d) (proofTheoreticSemanticsIsModel P d)
  Iff.intro (closed a)
    (proofTheoreticSemantics_least P d (immediateConsequence P d (proofTheoreticSemantics P d))
      (immediateConsequence_monotone P d _ _ closed) a)

end Datalog
