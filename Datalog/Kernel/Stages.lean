import Datalog.Kernel.Goals

/-!
# Long joins in stages

Matches that differ only in variables which nothing later reads lead to the same outputs. A stage
keeps one of them, so a long chain of atoms need not list every path.
-/

namespace Datalog

abbrev Frame := Values × Bindings

structure Stage where
  operations : List Operation
  /-- The places that are read after this stage. -/
  live : List Nat

def Stage.key (stage : Stage) (f : Frame) : List Value :=
  stage.live.map (f.1.get f.2[·]!)

@[inline] def joinEach {σ : Type} (stop : σ → Bool) (emit : Values → Bindings → σ → σ)
    (operations : List Operation) (starts : List Frame) (s : σ) : σ :=
  starts.foldl (fun s f => if stop s then s else join stop emit operations f.1 f.2 s) s

def Stage.run (stage : Stage) (starts : List Frame) : List Frame :=
  let keep values env (kept : Std.HashMap (List Value) Frame) :=
    kept.insertIfNew (stage.key (values, env)) (values, env)
  (joinEach (fun _ => false) keep stage.operations starts {}).toList.map (·.2)

/-- Stages of these many goals each, and the operations for the goals that are left. `needed` has
the terms that are read after all of them. -/
def compileInStages (db : Store) (needed : List (Term standard)) (scope : Scope)
    (goals : List Goal) : List Nat → List Stage × List Operation
  | [] => ([], compile db scope goals)
  | n :: lengths =>
    let after := scopeAfter scope (goals.take n)
    let live := after.filter (· ∈ needed ++ (goals.drop n).flatMap Goal.terms)
    let (stages, last) := compileInStages db needed after (goals.drop n) lengths
    (⟨compile db scope (goals.take n), live.map after.idxOf⟩ :: stages, last)

end Datalog
