/-
Facts about `member`, `List.map`, `nth` and `snoc`, and searching a list.
-/
import Datalog.Support.Basics

namespace Datalog

variable {α β γ : Type}

theorem forall_member_cons (Q : α → Prop) (a : α) (l : List α) :
    (∀ (b : α), member b (a :: l) → Q b) ↔ Q a ∧ ∀ (b : α), member b l → Q b :=
  ⟨fun every => ⟨every a (Or.inl rfl), fun b inside => every b (Or.inr inside)⟩,
    fun both b inside =>
      @or_cases (b = a) (member b l) (Q b) inside
        (fun equal => transport Q (Eq.symm equal) both.left) (both.right b)⟩

theorem map_compose (f : α → γ) (e : β → γ) (g : α → β) (pointwise : ∀ (a : α), f a = e (g a))
    (l : List α) : List.map f l = List.map e (List.map g l) := by
  induction l with
  | nil => exact rfl
  | cons a _ ih => exact cons_congr (pointwise a) ih

theorem map_nil (f : α → β) (l : List α) : List.map f l = [] → l = [] := by
  cases l with
  | nil => exact fun _ => rfl
  | cons a l => exact fun equal => False.elim (@nil_ne_cons β (f a) (List.map f l) (Eq.symm equal))

theorem map_cons_iff (f : α → γ) (e : β → γ) (a : α) (l : List α) (b : β) (m : List β) :
    List.map f (a :: l) = List.map e (b :: m) ↔ f a = e b ∧ List.map f l = List.map e m :=
  ⟨@cons_injective γ (f a) (e b) (List.map f l) (List.map e m),
    fun both => cons_congr both.left both.right⟩

/-- Induction over two lists that have the same image. -/
theorem same_image_induction (f : α → γ) (e : β → γ) (Q : List α → List β → Prop)
    (empty : Q [] [])
    (longer : ∀ (a : α) (l : List α) (b : β) (m : List β), f a = e b → Q l m → Q (a :: l) (b :: m))
    (l : List α) : ∀ (m : List β), List.map f l = List.map e m → Q l m := by
  induction l with
  | nil =>
    intro m equal
    cases m with
    | nil => exact empty
    | cons b m => exact False.elim (@nil_ne_cons γ (e b) (List.map e m) equal)
  | cons a l ih =>
    intro m equal
    cases m with
    | nil => exact False.elim (@nil_ne_cons γ (f a) (List.map f l) (Eq.symm equal))
    | cons b m =>
      have parts := (map_cons_iff f e a l b m).mp equal
      exact longer a l b m parts.left (ih m parts.right)

theorem map_transfer (f : α → γ) (e : β → γ) (g : α → β)
    (pointwise : ∀ (a : α) (b : β), f a = e b → g a = b) (l : List α) (m : List β)
    (equal : List.map f l = List.map e m) : List.map g l = m :=
  same_image_induction f e (fun l m => List.map g l = m) rfl
    (fun a _ b _ heads tails => cons_congr (pointwise a b heads) tails) l m equal

theorem map_injective (f : α → β) (injective : ∀ (a b : α), f a = f b → a = b) (l m : List α)
    (equal : List.map f l = List.map f m) : l = m :=
  same_image_induction f f (fun l m => l = m) rfl
    (fun a _ b _ heads tails => cons_congr (injective a b heads) tails) l m equal

theorem nth_member (a : α) (l : List α) : ∀ (i : Nat), nth l i = some a → member a l := by
  induction l with
  | nil => exact fun _ found => False.elim (@none_ne_some α a found)
  | cons b _ ih =>
    intro i found
    cases i with
    | zero => exact Or.inl (Eq.symm (@some_injective α b a found))
    | succ j => exact Or.inr (ih j found)

theorem length_snoc (a : α) (l : List α) : length (snoc a l) = length l + 1 := by
  induction l with
  | nil => exact rfl
  | cons _ _ ih => exact congrArg Nat.succ ih

theorem nth_snoc_last (a : α) (l : List α) : nth (snoc a l) (length l) = some a := by
  induction l with
  | nil => exact rfl
  | cons _ _ ih => exact ih

theorem nth_snoc_other (a : α) (l : List α) :
    ∀ (i : Nat), ¬ i = length l → nth (snoc a l) i = nth l i := by
  induction l with
  | nil =>
    intro i different
    cases i with
    | zero => exact False.elim (different rfl)
    | succ _ => exact rfl
  | cons _ _ ih =>
    intro i different
    cases i with
    | zero => exact rfl
    | succ j => exact ih j (fun equal => different (congrArg Nat.succ equal))

theorem forall_member_snoc (Q : α → Prop) (a : α) (last : Q a) (l : List α) :
    (∀ (b : α), member b l → Q b) → ∀ (b : α), member b (snoc a l) → Q b := by
  induction l with
  | nil => exact fun every => (forall_member_cons Q a []).mpr ⟨last, every⟩
  | cons c l ih =>
    intro every
    have parts := (forall_member_cons Q c l).mp every
    exact (forall_member_cons Q c (snoc a l)).mpr ⟨parts.left, ih parts.right⟩

@[specialize] def anyOf (test : α → Bool) : List α → Bool
  | [] => false
  | a :: l => test a || anyOf test l

theorem anyOf_iff (test : α → Bool) (l : List α) :
    anyOf test l = true ↔ ∃ (a : α), member a l ∧ test a = true := by
  induction l with
  | nil =>
    exact ⟨fun found => False.elim (false_ne_true found),
      fun found => Exists.elim found (fun _ both => False.elim both.left)⟩
  | cons b l ih =>
    refine Iff.trans (or_true_iff (test b) (anyOf test l)) ⟨fun either => ?_, fun found => ?_⟩
    · cases either with
      | inl here => exact ⟨b, Or.inl rfl, here⟩
      | inr later =>
        exact Exists.elim (ih.mp later) (fun a both => ⟨a, Or.inr both.left, both.right⟩)
    · exact Exists.elim found (fun a both =>
        @or_cases (a = b) (member a l) _ both.left
          (fun equal => Or.inl (Eq.trans (congrArg test (Eq.symm equal)) both.right))
          (fun inside => Or.inr (ih.mpr ⟨a, inside, both.right⟩)))

/-- The results of `f` on every element, if it has one for each. -/
@[specialize] def mapAll (f : α → Option β) : List α → Option (List β)
  | [] => some []
  | a :: l => Option.bind (f a) (fun b => Option.map (List.cons b) (mapAll f l))

theorem mapAll_sound (f : α → Option β) (l : List α) :
    ∀ (m : List β), mapAll f l = some m → List.map f l = List.map some m := by
  induction l with
  | nil => exact fun m found => congrArg (List.map some) (@some_injective (List β) [] m found)
  | cons a l ih =>
    have parts : ∀ (first : Option β) (rest : Option (List β)) (m : List β),
        (∀ (k : List β), rest = some k → List.map f l = List.map some k) →
        Option.bind first (fun b => Option.map (List.cons b) rest) = some m →
        first :: List.map f l = List.map some m := by
      intro first rest m tails found
      cases first with
      | none => exact False.elim (@none_ne_some (List β) m found)
      | some b =>
        cases rest with
        | none => exact False.elim (@none_ne_some (List β) m found)
        | some k =>
          exact Eq.trans (congrArg (List.cons (some b)) (tails k rfl))
            (congrArg (List.map some) (@some_injective (List β) (b :: k) m found))
    exact fun m found => parts (f a) (mapAll f l) m ih found

theorem mapAll_complete (f : α → Option β) (l : List α) (m : List β)
    (equal : List.map f l = List.map some m) : mapAll f l = some m := by
  refine same_image_induction f some (fun l m => mapAll f l = some m) rfl ?_ l m equal
  intro a rest b results heads tails
  have known : mapAll f rest = some results := tails
  show Option.bind (f a) (fun c => Option.map (List.cons c) (mapAll f rest)) = some (b :: results)
  rewrite [heads, known]
  exact rfl

end Datalog
