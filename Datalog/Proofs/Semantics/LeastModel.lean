import Datalog.Spec.Semantics

/-!
# The least model

The intersection of all models is a model, and has an induction principle.
-/

namespace Datalog

variable {τ : Signature} {G G' : GroundProgram τ} {d d' : Database τ} {a : GroundAtom τ}

theorem leastModel_given (given : d a) : modelTheoreticSemantics G d a :=
  fun _ isModel => isModel.2 a given

theorem leastModel_rule {r : GroundRule τ} (rule : G r)
    (body : ∀ b ∈ r.body, modelTheoreticSemantics G d b) : modelTheoreticSemantics G d r.head :=
  fun i isModel => isModel.1 r rule fun b inBody => body b inBody i isModel

/-- The model-theoretic semantics lies in every model by definition, so it is the least one. -/
theorem modelTheoreticSemanticsIsModel (G : GroundProgram τ) (d : Database τ) :
    model G d (modelTheoreticSemantics G d) :=
  ⟨fun _ => leastModel_rule, fun _ => leastModel_given⟩

theorem leastModel_justified {premises : List (GroundAtom τ)} (step : justified G d a premises)
    (proved : ∀ b ∈ premises, modelTheoreticSemantics G d b) : modelTheoreticSemantics G d a :=
  step.elim (leastModel_rule · proved) (leastModel_given ·.2)

@[elab_as_elim]
theorem leastModel_induction {motive : GroundAtom τ → Prop}
    (holds : modelTheoreticSemantics G d a) (given : ∀ a, d a → motive a)
    (rule : ∀ r, G r → (∀ b ∈ r.body, modelTheoreticSemantics G d b) →
      (∀ b ∈ r.body, motive b) → motive r.head) : motive a :=
  And.right <| holds (fun a => modelTheoreticSemantics G d a ∧ motive a)
    ⟨fun r inG body =>
      have holds b inBody := (body b inBody).1
      ⟨leastModel_rule inG holds, rule r inG holds fun b inBody => (body b inBody).2⟩,
    fun a h => ⟨leastModel_given h, given a h⟩⟩

theorem leastModel_cases (holds : modelTheoreticSemantics G d a) :
    d a ∨ ∃ r, G r ∧ r.head = a ∧ ∀ b ∈ r.body, modelTheoreticSemantics G d b :=
  leastModel_induction holds (fun _ => .inl) fun r inG body _ => .inr ⟨r, inG, rfl, body⟩

theorem leastModel_mono (rules : ∀ r, G r → G' r) (given : ∀ a, d a → d' a)
    (holds : modelTheoreticSemantics G d a) : modelTheoreticSemantics G' d' a :=
  holds _ ⟨fun r inG => leastModel_rule (rules r inG), fun a h => leastModel_given (given a h)⟩

/-- Only the rules on which an atom depends bear on it. -/
theorem leastModel_local (inside : GroundAtom τ → Prop)
    (rules : ∀ r, G r → inside r.head → G' r ∧ ∀ b ∈ r.body, inside b)
    (holds : modelTheoreticSemantics G d a) : inside a → modelTheoreticSemantics G' d a := by
  refine leastModel_induction holds (fun _ given _ => leastModel_given given) ?_
  intro r inG _ ih head
  have ⟨inG', body⟩ := rules r inG head
  exact leastModel_rule inG' fun b inBody => ih b inBody (body b inBody)

end Datalog
