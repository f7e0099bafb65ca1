/-
A table from numbers to lists of values, as a digital search tree: each node holds one key, and the
binary digits of a key, lowest first, say which way to go. So no path is longer than a key has
digits, and nothing needs balancing.
-/
import Datalog.Support.ListFacts

namespace Datalog

inductive Table (α : Type) : Type where
  | leaf : Table α
  | node : Nat → List α → Table α → Table α → Table α

namespace Table

variable {α : Type}

/- The digits still to follow are passed apart from the key, so that no proof needs arithmetic. -/

def findAlong (key : Nat) : Table α → Nat → List α
  | leaf, _ => []
  | node here values even odd, digits =>
    if key = here then values
    else if digits % 2 = 0 then findAlong key even (digits / 2)
    else findAlong key odd (digits / 2)

def addAlong (key : Nat) (a : α) : Table α → Nat → Table α
  | leaf, _ => node key [a] leaf leaf
  | node here values even odd, digits =>
    if key = here then node here (a :: values) even odd
    else if digits % 2 = 0 then node here values (addAlong key a even (digits / 2)) odd
    else node here values even (addAlong key a odd (digits / 2))

/-- The values added under a key, latest first. -/
def find (t : Table α) (key : Nat) : List α :=
  findAlong key t key

def add (t : Table α) (key : Nat) (a : α) : Table α :=
  addAlong key a t key

theorem findAlong_node (key here digits : Nat) (values : List α) (even odd : Table α) :
    findAlong key (node here values even odd) digits =
      (if key = here then values
      else if digits % 2 = 0 then findAlong key even (digits / 2)
      else findAlong key odd (digits / 2)) :=
  rfl

theorem addAlong_node (key here digits : Nat) (a : α) (values : List α) (even odd : Table α) :
    addAlong key a (node here values even odd) digits =
      (if key = here then node here (a :: values) even odd
      else if digits % 2 = 0 then node here values (addAlong key a even (digits / 2)) odd
      else node here values even (addAlong key a odd (digits / 2))) :=
  rfl

/-- The three ways in which a search leaves a node. -/
theorem findAlong_cases (key here digits : Nat) (values : List α) (even odd : Table α)
    (result : List α) (hit : key = here → values = result)
    (left : ¬ key = here → digits % 2 = 0 → findAlong key even (digits / 2) = result)
    (right : ¬ key = here → ¬ digits % 2 = 0 → findAlong key odd (digits / 2) = result) :
    findAlong key (node here values even odd) digits = result :=
  Eq.trans (findAlong_node key here digits values even odd)
    (ite_eq hit (fun different => ite_eq (left different) (right different)))

theorem findAlong_hit {key here digits : Nat} {values : List α} {even odd : Table α}
    (equal : key = here) : findAlong key (node here values even odd) digits = values :=
  Eq.trans (findAlong_node key here digits values even odd) (ite_of_true equal)

theorem findAlong_even {key here digits : Nat} {values : List α} {even odd : Table α}
    (different : ¬ key = here) (digit : digits % 2 = 0) :
    findAlong key (node here values even odd) digits = findAlong key even (digits / 2) :=
  Eq.trans (findAlong_node key here digits values even odd)
    (Eq.trans (ite_of_false different) (ite_of_true digit))

theorem findAlong_odd {key here digits : Nat} {values : List α} {even odd : Table α}
    (different : ¬ key = here) (digit : ¬ digits % 2 = 0) :
    findAlong key (node here values even odd) digits = findAlong key odd (digits / 2) :=
  Eq.trans (findAlong_node key here digits values even odd)
    (Eq.trans (ite_of_false different) (ite_of_false digit))

/-- The three ways in which an addition changes a node. -/
theorem addAlong_cases (Q : Table α → Prop) (key here digits : Nat) (a : α) (values : List α)
    (even odd : Table α) (hit : key = here → Q (node here (a :: values) even odd))
    (left : ¬ key = here → digits % 2 = 0 →
      Q (node here values (addAlong key a even (digits / 2)) odd))
    (right : ¬ key = here → ¬ digits % 2 = 0 →
      Q (node here values even (addAlong key a odd (digits / 2)))) :
    Q (addAlong key a (node here values even odd) digits) :=
  transport Q (Eq.symm (addAlong_node key here digits a values even odd))
    (ite_cases Q hit (fun different => ite_cases Q (left different) (right different)))

theorem findAlong_addAlong_same (key : Nat) (a : α) (t : Table α) :
    ∀ (digits : Nat),
      findAlong key (addAlong key a t digits) digits = a :: findAlong key t digits := by
  induction t with
  | leaf => exact fun digits => @findAlong_hit α key key digits [a] leaf leaf rfl
  | node here values even odd ihEven ihOdd =>
    intro digits
    refine addAlong_cases
      (fun u => findAlong key u digits = a :: findAlong key (node here values even odd) digits)
      key here digits a values even odd ?_ ?_ ?_
    · exact fun equal =>
        Eq.trans (findAlong_hit equal) (cons_congr rfl (Eq.symm (findAlong_hit equal)))
    · exact fun different digit =>
        Eq.trans (Eq.trans (findAlong_even different digit) (ihEven (digits / 2)))
          (cons_congr rfl (Eq.symm (findAlong_even different digit)))
    · exact fun different digit =>
        Eq.trans (Eq.trans (findAlong_odd different digit) (ihOdd (digits / 2)))
          (cons_congr rfl (Eq.symm (findAlong_odd different digit)))

theorem findAlong_congr (key here digits : Nat) (values values' : List α)
    (even odd even' odd' : Table α) (hit : key = here → values = values')
    (left : findAlong key even (digits / 2) = findAlong key even' (digits / 2))
    (right : findAlong key odd (digits / 2) = findAlong key odd' (digits / 2)) :
    findAlong key (node here values even odd) digits =
      findAlong key (node here values' even' odd') digits :=
  findAlong_cases key here digits values even odd _
    (fun equal => Eq.trans (hit equal) (Eq.symm (findAlong_hit equal)))
    (fun different digit => Eq.trans left (Eq.symm (findAlong_even different digit)))
    (fun different digit => Eq.trans right (Eq.symm (findAlong_odd different digit)))

theorem findAlong_addAlong_other (key other : Nat) (apart : ¬ other = key) (a : α) (t : Table α) :
    ∀ (digits path : Nat),
      findAlong other (addAlong key a t digits) path = findAlong other t path := by
  induction t with
  | leaf =>
    exact fun _ path => findAlong_cases other key path [a] leaf leaf []
      (fun equal => absurd equal apart) (fun _ _ => rfl) (fun _ _ => rfl)
  | node here values even odd ihEven ihOdd =>
    intro digits path
    refine addAlong_cases
      (fun u => findAlong other u path = findAlong other (node here values even odd) path)
      key here digits a values even odd ?_ ?_ ?_
    · exact fun equal => findAlong_congr other here path (a :: values) values even odd even odd
        (fun hit => absurd (Eq.trans hit (Eq.symm equal)) apart) rfl rfl
    · exact fun _ _ => findAlong_congr other here path values values
        (addAlong key a even (digits / 2)) odd even odd
        (fun _ => rfl) (ihEven (digits / 2) (path / 2)) rfl
    · exact fun _ _ => findAlong_congr other here path values values
        even (addAlong key a odd (digits / 2)) even odd
        (fun _ => rfl) rfl (ihOdd (digits / 2) (path / 2))

theorem find_add_same (t : Table α) {key other : Nat} (a : α) (equal : other = key) :
    find (add t key a) other = a :: find t other :=
  transport (fun k => find (add t key a) k = a :: find t k) (Eq.symm equal)
    (findAlong_addAlong_same key a t key)

theorem find_add_other (t : Table α) {key other : Nat} (a : α) (apart : ¬ other = key) :
    find (add t key a) other = find t other :=
  findAlong_addAlong_other key other apart a t key other

theorem member_find_add (t : Table α) (key other : Nat) (a b : α) :
    member b (find (add t key a) other) ↔ (b = a ∧ other = key) ∨ member b (find t other) := by
  cases Decidable.em (other = key) with
  | inl equal =>
    rewrite [find_add_same t a equal]
    exact @or_iff (b = a) (member b (find t other)) _ _
      ⟨fun hit => ⟨hit, equal⟩, fun both => both.left⟩ (Iff.refl _)
  | inr apart =>
    rewrite [find_add_other t a apart]
    exact ⟨fun inside => Or.inr inside,
      fun either => or_cases either (fun both => absurd both.right apart) (fun inside => inside)⟩

def addAll (keyOf : α → Nat) : List α → Table α → Table α
  | [], t => t
  | a :: l, t => addAll keyOf l (add t (keyOf a) a)

def ofList (keyOf : α → Nat) (l : List α) : Table α :=
  addAll keyOf l leaf

theorem member_find_addAll (keyOf : α → Nat) (b : α) (key : Nat) (l : List α) :
    ∀ (t : Table α), member b (find (addAll keyOf l t) key) ↔
      (member b l ∧ key = keyOf b) ∨ member b (find t key) := by
  induction l with
  | nil =>
    exact fun _ => ⟨fun inside => Or.inr inside,
      fun either => or_cases either (fun both => False.elim both.left) (fun inside => inside)⟩
  | cons a l ih =>
    intro t
    have added := member_find_add t (keyOf a) key a b
    refine Iff.trans (ih (add t (keyOf a) a)) ⟨fun either => ?_, fun either => ?_⟩
    · cases either with
      | inl later => exact Or.inl ⟨Or.inr later.left, later.right⟩
      | inr inside =>
        exact or_cases (added.mp inside)
          (fun hit => Or.inl ⟨Or.inl hit.left, Eq.trans hit.right (congrArg keyOf hit.left.symm)⟩)
          (fun before => Or.inr before)
    · cases either with
      | inl listed =>
        exact @or_cases (b = a) (member b l) _ listed.left
          (fun hit => Or.inr (added.mpr (Or.inl ⟨hit, Eq.trans listed.right (congrArg keyOf hit)⟩)))
          (fun later => Or.inl ⟨later, listed.right⟩)
      | inr before => exact Or.inr (added.mpr (Or.inr before))

/-- Whatever the key function: a poor one costs time only. -/
theorem member_find_ofList (keyOf : α → Nat) (l : List α) (b : α) (key : Nat) :
    member b (find (ofList keyOf l) key) ↔ member b l ∧ key = keyOf b :=
  Iff.trans (member_find_addAll keyOf b key l leaf)
    ⟨fun either => or_cases either (fun both => both) (fun inside => False.elim inside),
      fun both => Or.inl both⟩

end Table

end Datalog
