import Datalog.Kernel.Unification.Nodes

/-!
# Union-find

Disjoint classes of nodes, as a forest with union by rank. Each class has a leader, which is stored
at its root: the caller picks the leader, while the ranks alone decide the forest's shape.
-/

namespace Datalog.FirstOrder.Unification

/-- At first, `{}`, each node is alone in its class. -/
structure Classes where
  parents : NodeMap Node := {}
  ranks : NodeMap Nat := {}
  leaders : NodeMap Node := {}
  /-- No path is longer than this. -/
  links : Nat := 0

namespace Classes

def climb (parents : NodeMap Node) : Nat → Node → Node
  | 0, n => n
  | fuel + 1, n =>
    match parents.get n with
    | some parent => climb parents fuel parent
    | none => n

def root (classes : Classes) (n : Node) : Node :=
  climb classes.parents classes.links n

def leader (classes : Classes) (n : Node) : Node :=
  let root := classes.root n
  (classes.leaders.get root).getD root

def attach (classes : Classes) (child parent : Node) (rank : Nat) (leader : Node) : Classes where
  parents := classes.parents.set child parent
  ranks := classes.ranks.set parent rank
  leaders := classes.leaders.set parent leader
  links := classes.links + 1

/-- Joins the classes that `x` and `y` lead, under the leader `y`. -/
def join (classes : Classes) (x y : Node) : Classes :=
  let a := classes.root x
  let b := classes.root y
  let rankA := (classes.ranks.get a).getD 0
  let rankB := (classes.ranks.get b).getD 0
  if rankB < rankA then classes.attach b a rankA y else classes.attach a b (max rankB (rankA + 1)) y

end Classes

end Datalog.FirstOrder.Unification
