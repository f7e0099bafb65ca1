import Datalog.Spec.Safety
import Datalog.Proofs.Semantics.LeastModel

/-!
# Making clauses safe

`makeSafe` gives a safe clause, whose formerly unsafe variables range over the domain.
-/

namespace Datalog

/-- Binding more variables at the start takes just those from the unbound ones. -/
theorem mem_unbound_of_subset {bound more last : List Variable} {guards : List Guard} {v : Variable}
    (subset : bound ⊆ more) :
    v ∈ unbound more last guards ↔ v ∈ unbound bound last guards ∧ v ∉ more := by
  induction guards generalizing bound more with
  | nil => grind [unbound]
  | cons c rest ih =>
    have larger := @ih (variablesIn c.terms ++ bound) (variablesIn c.terms ++ more) (by grind)
    have same := @ih (variablesIn c.terms ++ bound) _ (List.Subset.refl _)
    grind [unbound]

/-- Every clause can be made safe. -/
theorem makeSafeIsSafe (domain : Nat) (r : Clause) : (makeSafe domain r).Safe := by
  refine List.eq_nil_iff_forall_not_mem.2 fun v isUnsafe => ?_
  have ⟨before, unbound⟩ := (mem_unbound_of_subset (bound := r.body.flatMap atomVariables)
    (by simp [makeSafe])).1 isUnsafe
  refine unbound (List.mem_flatMap.2 ⟨⟨unary domain, [.var v], rfl⟩, ?_, List.mem_cons_self⟩)
  exact List.mem_append_right _ (List.mem_map.2 ⟨v, List.mem_eraseDups.2 before, rfl⟩)

private theorem forall_mem_makeSafe {domain : Nat} {r : Clause} {g : Grounding standard}
    {i : Interpretation standard} :
    (∀ b ∈ (ruleGrounding (makeSafe domain r).toRule g).body, i b) ↔
      (∀ b ∈ (ruleGrounding r.toRule g).body, i b) ∧
        ∀ v ∈ r.unsafeVariables, i ⟨unary domain, [g v], rfl⟩ := by
  simp only [ruleGrounding, makeSafe, List.forall_mem_map, List.forall_mem_append,
    List.mem_eraseDups]
  rfl

/-- If the relation `domain` is given as `D`, and no clause derives it, then the safe program means
what the original means with its unsafe variables ranging over `D`. -/
theorem makeSafeKeepsMeaning {domain : Nat} {D : Value → Prop} {P : List Clause}
    {d : Database standard} (notDerived : ∀ r ∈ P, r.head.symbol ≠ unary domain)
    (given : ∀ c, d ⟨unary domain, [c], rfl⟩ ↔ D c) (M : Interpretation standard) :
    modelTheoreticSemantics (reduct (P.map (makeSafe domain)) M) d =
      modelTheoreticSemantics (reductOver D P M) d := by
  ext a
  refine ⟨fun holds => holds _ ⟨?_, fun _ => leastModel_given⟩,
    fun holds => holds _ ⟨?_, fun _ => leastModel_given⟩⟩
  · rintro _ ⟨_, mapped, g, rfl, guards⟩ body
    obtain ⟨r, inP, rfl⟩ := List.mem_map.1 mapped
    have ⟨body, inDomain⟩ := forall_mem_makeSafe.1 body
    refine leastModel_rule (r := ruleGrounding r.toRule g)
      ⟨r, inP, g, rfl, guards, fun v isUnsafe => ?_⟩ body
    obtain isGiven | ⟨_, ⟨r', inP', _, rfl, _⟩, head, _⟩ := leastModel_cases (inDomain v isUnsafe)
    · exact (given _).1 isGiven
    · exact absurd (congrArg GroundAtom.symbol head) (notDerived r' inP')
  · rintro _ ⟨r, inP, g, rfl, guards, inDomain⟩ body
    exact leastModel_rule (r := ruleGrounding (makeSafe domain r).toRule g)
      ⟨_, List.mem_map_of_mem inP, g, rfl, guards⟩
      (forall_mem_makeSafe.2 ⟨body, fun v h => leastModel_given ((given _).2 (inDomain v h))⟩)

end Datalog
