import Datalog.Kernel.Stages
import Datalog.Proofs.Data.Loops
import Datalog.Proofs.Kernel.Aggregates

/-! The join is a fold over a list of matches, which ends once `stop` holds. -/

namespace Datalog

def Probe.matches (p : Probe) (env : Bindings) (e : Entries) (start stop : UInt32) :
    List Bindings :=
  (List.range' start.toNat (stop.toNat - start.toNat)).filterMap fun k =>
    if p.accepts e k.toUInt32 (p.bind e k.toUInt32 env) then some (p.bind e k.toUInt32 env)
      else none

def Operation.matches (f : Frame) : Operation → List Frame
  | .each p => (p.candidates f.2 (p.matches f.2)).map (f.1, ·)
  | .lookup p present => if p.finds f.2 == present then [f] else []
  | .test comparison left right =>
    if comparison.holds (left.read f.1 f.2) (right.read f.1 f.2) then [f] else []
  | .assign source =>
    (source.offer f.1 f.2).toList.map fun v => ((f.1.borrow v).1, f.2.push (f.1.borrow v).2)
  | .member place source =>
    if (source.offer f.1 f.2).contains (f.1.get f.2[place]!) then [f] else []

def allMatches : List Operation → Frame → List Frame
  | [], f => [f]
  | operation :: rest, f => (operation.matches f).flatMap (allMatches rest)

variable {α σ : Type} {stop : σ → Bool}

def foldUntil (stop : σ → Bool) (step : α → σ → σ) (items : List α) (s : σ) : σ :=
  items.foldl (fun s x => if stop s then s else step x s) s

theorem foldUntil_stopped {step : α → σ → σ} {s : σ} (h : stop s) (items : List α) :
    foldUntil stop step items s = s := by
  induction items <;> simp_all [foldUntil]

theorem Offer.fold_eq (step : Value → σ → σ) (s : σ) (offer : Offer) :
    offer.fold stop step s = foldUntil stop step offer.toList s := by
  cases offer with
  | nothing | one => rfl
  | integers first count =>
    simp only [fold, toList]
    fun_induction countUp with
    | case1 => rfl
    | case2 _ _ _ stopped => rw [foldUntil_stopped stopped]
    | case3 n s count running ih =>
      simp [ih, List.range_succ_eq_map, foldUntil, running, Function.comp_def, Int.add_assoc,
        Int.add_comm 1]

theorem Probe.toList_bind (p : Probe) (e : Entries) (k : UInt32) (env : Bindings) :
    (p.bind e k env).toList = env.toList ++ p.binds.map (e.cell p.rows.width k) := by
  unfold bind
  induction p.binds generalizing env <;> simp_all

theorem Probe.mem_matches {p : Probe} {env found : Bindings} {e : Entries} {start last : UInt32} :
    found ∈ p.matches env e start last ↔ ∃ k : UInt32, start.toNat ≤ k.toNat ∧
      k.toNat < last.toNat ∧
      p.accepts e k (p.bind e k env) ∧ p.bind e k env = found := by
  simp only [Probe.matches, List.mem_filterMap, List.mem_range'_1, Option.ite_none_right_eq_some,
    Option.some.injEq]
  refine ⟨fun ⟨n, range, rest⟩ => ?_, fun ⟨k, _, _, rest⟩ =>
    ⟨k.toNat, by omega, by simpa using rest⟩⟩
  obtain ⟨k, rfl⟩ := exists_word (n := n) (stop := last) (by omega)
  exact ⟨k, by omega, by omega, by simpa using rest⟩

theorem Probe.loop_eq (p : Probe) (next : Bindings → σ → σ) (base : Bindings) (e : Entries)
    (k last : UInt32)
    (env : Bindings) (s : σ) (below : env.shrink base.size = base) :
    p.loop stop next base.size e k last env s = foldUntil stop next (p.matches base e k last)
    s := by
  fun_induction Probe.loop with
  | case1 k env s h bound ih =>
    have ⟨succ, _⟩ := toNat_succ h.1
    have running : stop s = false := by simpa using h.2
    have same : bound = p.bind e k base := congrArg (p.bind e k) below
    rw [dite_eq_ite] at ih
    rw [ih (Array.toList_inj.mp (by simp [same, toList_bind])), same]
    simp only [Probe.matches, show last.toNat - k.toNat = last.toNat - (k + 1).toNat + 1 by omega,
      List.range'_succ, ← succ, List.filterMap_cons, Nat.toUInt32_eq, UInt32.ofNat_toNat]
    split <;> simp [*, foldUntil]
  | case2 k env s h =>
    by_cases stopped : stop s
    · rw [foldUntil_stopped stopped]
    · simp [stopped, UInt32.le_iff_toNat_le] at h
      simp [Probe.matches, foldUntil, Nat.sub_eq_zero_of_le h]

theorem Probe.candidates_eq (p : Probe) (env : Bindings) :
    ∃ e start last, ∀ {β : Type} (use : Entries → UInt32 → UInt32 → β),
      p.candidates env use = use e start last := by
  unfold candidates
  cases p.access <;> exact ⟨_, _, _, fun _ => rfl⟩

theorem join_eq (emit : Values → Bindings → σ → σ) (operations : List Operation) (f : Frame) (s : σ)
    (running : stop s = false) :
    join stop emit operations f.1 f.2 s = foldUntil stop (fun f => emit f.1 f.2)
    (allMatches operations f) s := by
  induction operations generalizing f s with
  | nil => simp [join, allMatches, foldUntil, running]
  | cons operation rest ih =>
    have nested : foldUntil stop (fun f => emit f.1 f.2) (allMatches (operation :: rest) f) s =
        foldUntil stop (fun f => join stop emit rest f.1 f.2) (operation.matches f) s := by
      simp only [allMatches, foldUntil, List.foldl_flatMap]
      congr; funext s f
      cases stopped : stop s
      · exact (ih f s stopped).symm
      · exact foldUntil_stopped stopped _
    rw [nested]
    clear nested ih
    cases operation with
    | each p =>
      have ⟨e, start, last, same⟩ := p.candidates_eq f.2
      simp only [join, Operation.matches, same]
      rw [p.loop_eq _ _ _ _ _ _ _ (by simp), foldUntil, foldUntil, List.foldl_map]
    | lookup | test | member =>
      simp only [join, Operation.matches]; split <;> simp [foldUntil, running]
    | assign => simp only [join, Operation.matches, Offer.fold_eq, foldUntil, List.foldl_map]

theorem joinEach_eq (emit : Values → Bindings → σ → σ) (operations : List Operation)
    (starts : List Frame) (s : σ) : joinEach stop emit operations starts s =
      foldUntil stop (fun f => emit f.1 f.2) (starts.flatMap (allMatches operations)) s := by
  rw [joinEach, foldUntil, List.foldl_flatMap]
  congr; funext s f
  cases stopped : stop s
  · exact join_eq _ _ _ _ stopped
  · exact (foldUntil_stopped stopped _).symm

theorem foldUntil_first {β : Type} (pick : α → Option β) (items : List α) :
    foldUntil Option.isSome (fun x _ => pick x) items none = items.findSome? pick := by
  induction items with
  | nil => rfl
  | cons first rest ih =>
    change foldUntil _ _ rest (pick first) = _
    cases found : pick first
    · simp [ih, found]
    · simp [foldUntil_stopped, found]

theorem firstMatch_eq (operations : List Operation) (f : Frame) :
    firstMatch operations f.1 f.2 = (allMatches operations f).head? := by
  rw [firstMatch, join_eq _ _ _ _ rfl, foldUntil_first]
  cases allMatches operations f <;> rfl

theorem allMatches_append (first second : List Operation) (f : Frame) :
    allMatches (first ++ second) f = (allMatches first f).flatMap (allMatches second) := by
  induction first generalizing f with
  | nil => simp [allMatches]
  | cons _ _ ih => simp only [List.cons_append, allMatches, List.flatMap_assoc, ← ih]

end Datalog
