(* The command "unify" (docs/first-order.md): read equations, call the kernel, print. *)

open Protocol

(* The terms of a cycle can hold one another, so in full they could take quadratic space. *)
let longest_argument_shown = 100

let read_equation names = function
  | `List [ left; right ] ->
      let left = Flat_terms.read names left in
      (left, Flat_terms.read names right)
  | _ -> malformed "an equation must be a list of two terms"

let write_equations ?limit names equations : json =
  let write = Flat_terms.write ?limit names in
  `List (map (fun (left, right) -> `List [ write left; write right ]) equations)

let failure names kind equations =
  let equations = write_equations ~limit:longest_argument_shown names equations in
  let failure = `Assoc [ ("kind", `String kind); ("equations", equations) ] in
  { holds = false; fields = [ ("verdict", `String "not-unifiable"); ("failure", failure) ] }

let unify request _channel =
  (* Nearly all that is promoted stays live, so major collections mostly mark in vain. *)
  Gc.set { (Gc.get ()) with space_overhead = 400 };
  let fields = record "the request" [ "version"; "command"; "equations" ] request in
  let names = Flat_terms.no_names () in
  let problem = list_of "equations" (read_equation names) (required "equations" fields) in
  match Unification_kernel.unify problem with
  | Unifier bindings ->
      let as_equation (x, term) = (Unification_kernel.Var x, term) in
      let bindings = write_equations names (map as_equation bindings) in
      { holds = true; fields = [ ("verdict", `String "unifiable"); ("bindings", bindings) ] }
  | Clash (left, right) -> failure names "clash" [ (left, right) ]
  | Cycle steps -> failure names "cycle" steps
  | OutOfFuel -> failwith "out of fuel, which unifyFuelSuffices rules out"

let () = register "unify" unify
