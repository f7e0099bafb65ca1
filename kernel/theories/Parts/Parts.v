(** A check in [n] parts. Part [k] owns the codes that leave the remainder [k]. It checks the
    steps and claims whose first argument it owns, and for each rule the violations in which it
    owns the value of one chosen variable. Its [share] is only the rows that this can touch. *)
From Coq Require Import Bool List Uint63.
From DatalogVerify.Spec Require Import Syntax Arithmetic Negation Safety Request.
From DatalogVerify.Support Require Import Ranges Buckets.
From DatalogVerify.Joins Require Import Dictionary Rows Store Loading Search.
From DatalogVerify.Check Require Import Admission Closure Inference Check.

(** All that a part needs besides rows. *)
Record task := Task {
  taskConstants : sequence constant;
  taskRelations : int;
  owns : code -> bool;
  stepRules : list clause;
  searches : list (list literal) }.

Record share := Share {
  shareRow : address -> row;
  givenRows : list address;
  inferences : list int;
  inferenceAt : int -> address * list address;
  modelRows : list address;
  certifiedRows : list address;
  claimRows : list address }.

(** A share without its addresses: what must be the same after it has been sent elsewhere. *)
Definition contents (s : share) :=
  let rows := map (shareRow s) in
  (rows (givenRows s),
   map (fun i => (shareRow s (fst (inferenceAt s i)), rows (snd (inferenceAt s i)))) (inferences s),
   rows (modelRows s), rows (certifiedRows s), rows (claimRows s)).

Definition patternsOf (ls : list literal) : list pattern :=
  flat_map (fun l => match l with Present p | Absent p => p :: nil | Test _ => nil end) ls.

(** The variable of the first atom that occurs in most atoms splits the most relations. *)
Definition splitVariable (ls : list literal) : option variable :=
  let uses v :=
    lengthOf (filter (fun p => among (argumentVariables (arguments p)) v) (patternsOf ls)) in
  match ls with
  | Present p :: _ =>
      fold_right
        (fun v best =>
           match best with Some w => if PrimInt63.ltb (uses v) (uses w) then best else Some v
                         | None => Some v end)
        None (argumentVariables (arguments p))
  | _ => None
  end.

Definition taskOf (q : request) (n k : int) : task :=
  Task (constants q) (relationCount q) (fun c => PrimInt63.eqb (c mod n)%uint63 k) (usableRules q)
    (map snd (searchesFrom q 0%uint63 (program q) (plans q))).

(** A search with no variable to split on goes whole to the owner of the code 0. *)
Definition ownSearches (t : task) : list (list literal) :=
  filter (fun ls => if splitVariable ls then true else owns t 0%uint63) (searches t).

Definition ownsRow (t : task) (r : row) : bool := owns t (hd 0%uint63 (arguments r)).

Fixpoint ownsColumns (t : task) (v : variable) (ts : list argument) (codes : list code) : bool :=
  match ts, codes with
  | Some (Var w) :: ts, c :: codes =>
      (if PrimInt63.eqb w v then owns t c else true) && ownsColumns t v ts codes
  | _ :: ts, _ :: codes => ownsColumns t v ts codes
  | _, _ => true
  end.

Notation demand := (option variable * pattern)%type.

Definition demands (t : task) : list demand :=
  flat_map (fun ls => map (pair (splitVariable ls)) (patternsOf ls)) (ownSearches t) ++
  flat_map (fun r => map (pair None) (negated r)) (stepRules t).

Definition meets (t : task) (r : row) (wish : demand) : bool :=
  let (chosen, p) := wish in
  PrimInt63.eqb (symbol p) (symbol r) &&
  match chosen with Some v => ownsColumns t v (arguments p) (arguments r) | None => true end.

Definition select {A} (s : sequence A) (test : A -> bool) (rest : list A) : list A :=
  foldRange (fun kept i => let x := item s i in if test x then x :: kept else kept) (count s) rest.

Definition shareOf (q : request) (t : task) : share :=
  let rows s (test : row -> bool) := select s (fun x => test (rowAt q x)) in
  let certified test := rows (steps q) test (rows (facts q) test nil) in
  let wishes := group (fun wish : demand => symbol (snd wish)) (demands t) in
  Share (rowAt q) (rows (facts q) (ownsRow t) nil)
    (select (Sequence (count (steps q)) (fun i => i)) (fun i => ownsRow t (stepRow q i)) nil)
    (fun i => (item (steps q) i, map (item (steps q)) (premisesOf q i)))
    (certified (fun r => existsb (fun wish => meets t r wish) (bucket wishes (symbol r))))
    (certified (fun r => claimed q (symbol r) && ownsRow t r))
    (rows (claim q) (ownsRow t) nil).

Definition inOrder (q : request) : bool :=
  if firstBelow (fun i => unless (forallb (fun j => PrimInt63.ltb j i) (premisesOf q i)) tt)
       (count (steps q))
  then false else true.

(** [None] if there is no part [k] of [n], or if the request fails a test of the whole. *)
Definition splitOff (q : request) (n k : int) : option share :=
  if refusalOf q (makeDictionary (constants q)) then None
  else if PrimInt63.ltb k n && inOrder q then Some (shareOf q (taskOf q n k)) else None.

Section CheckPart.
  Context (t : task) (s : share) (d : dictionary).

  Definition ownedViolation (model : store) (ls : list literal) : option bindings :=
    match splitVariable ls, ls with
    | Some v, Present p :: rest =>
        let ops := compile d model (argumentVariables (arguments p) ++ nil) rest in
        let first := compileProbe d model nil p in
        firstMatch (fun env => if owns t (codeOf env v) then search d ops env else None)
          first NoBindings (candidates first NoBindings)
    | _, _ => search d (compile d model nil ls) NoBindings
    end.

  Definition shareStore := listStore (shareRow s) (taskRelations t) (count (taskConstants t)).

  Definition sameRows (xs ys : list address) : bool :=
    let (a, b) := (shareStore xs nil, shareStore ys nil) in
    everyRow a (inStore b) && everyRow b (inStore a).

  Definition inferencesHold (model : store) : bool :=
    let given := shareStore (givenRows s) nil in
    let rules := indexRules d model (stepRules t) in
    forallb
      (fun i => let (x, premises) := inferenceAt s i in
                isJustified d given rules (shareRow s x) (map (shareRow s) premises))
      (inferences s).

  Definition partHolds : bool :=
    let model := shareStore (modelRows s)
                   (flat_map (indexesUsed d nil) (ownSearches t) ++
                    flat_map (sideIndexes d) (stepRules t)) in
    inferencesHold model &&
    forallb (fun ls => if ownedViolation model ls then false else true) (ownSearches t) &&
    sameRows (claimRows s) (certifiedRows s).
End CheckPart.

Definition checkPart (t : task) (s : share) : bool :=
  partHolds t s (makeDictionary (taskConstants t)).
