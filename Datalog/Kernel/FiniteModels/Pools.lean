/-!
The candidates for a variable. They come as lists shared with the indexes, so a search that ends
early has copied nothing.
-/

namespace Datalog.FirstOrder.FiniteModels

structure Pool where
  /-- It only steers between pools that would each do. -/
  size : Nat
  parts : List (List Nat)

def Pool.empty : Pool := ⟨0, []⟩

def Pool.add (d : Nat) : Pool → Pool
  | ⟨size, []⟩ => ⟨size + 1, [[d]]⟩
  | ⟨size, part :: others⟩ => ⟨size + 1, (d :: part) :: others⟩

def Pool.union (p q : Pool) : Pool := ⟨p.size + q.size, p.parts.reverseAux q.parts⟩

/-- The union of `each e` over the members of `p`. It gives way to `all` on reaching that size,
which keeps nested detours from listing every path of a dense graph. -/
@[inline] def Pool.unionOver (p all : Pool) (each : Nat → Pool) : Pool :=
  let extend (sum : Pool) (e : Nat) := if all.size ≤ sum.size then sum else (each e).union sum
  let sum := p.parts.foldl (fun sum part => part.foldl extend sum) .empty
  if all.size ≤ sum.size then all else sum

end Datalog.FirstOrder.FiniteModels
