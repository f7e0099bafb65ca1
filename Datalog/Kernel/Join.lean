import Datalog.Kernel.Source

/-!
# The join

The kernel's one way to match rules: nested loops over a list of operations. The join only reads
the store. It hands each match to `emit`, until `stop` says that it has enough.
-/

namespace Datalog

inductive Operation where
  | each (p : Probe)
  /-- Goes on if the probe, which binds nothing, finds a row; or if it does not. -/
  | lookup (p : Probe) (present : Bool)
  | test (comparison : Comparison) (left right : Expression Nat)
  /-- Pushes each value of the source in turn. -/
  | assign (source : Source)
  /-- Goes on if the source has the value that is at this place. -/
  | member (place : Nat) (source : Source)

@[specialize] def join {σ : Type} (stop : σ → Bool) (emit : Values → Bindings → σ → σ) :
    List Operation → Values → Bindings → σ → σ
  | [], values, env, s => emit values env s
  | .each p :: rest, values, env, s =>
    p.candidates env fun e k last =>
      p.loop stop (join stop emit rest values) env.size e k last env s
  | .lookup p present :: rest, values, env, s =>
    if p.finds env == present then join stop emit rest values env s else s
  | .test comparison left right :: rest, values, env, s =>
    if comparison.holds (left.read values env) (right.read values env) then
      join stop emit rest values env s
    else s
  | .assign source :: rest, values, env, s =>
    (source.offer values env).fold stop (s := s) fun v s =>
      let (values, code) := values.borrow v
      join stop emit rest values (env.push code) s
  | .member place source :: rest, values, env, s =>
    if (source.offer values env).contains (values.get env[place]!) then
      join stop emit rest values env s
    else s

def firstMatch (operations : List Operation) (values : Values) (env : Bindings) :
    Option (Values × Bindings) :=
  join Option.isSome (fun values env _ => some (values, env)) operations values env none

end Datalog
