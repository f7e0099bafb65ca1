(** The function that the binary runs for an ordered graph: admit the request, check each step,
    search for a missing fact, compare with the claim. *)
From Coq Require Import Bool List Uint63.
From DatalogVerify.Spec Require Import Syntax Arithmetic Negation Safety Request.
From DatalogVerify.Support Require Import Ranges Buckets.
From DatalogVerify.Joins Require Import Dictionary Rows Store Loading Search.
From DatalogVerify.Check Require Import Admission Closure Inference.

Inductive failure :=
| OutOfOrder (step : int)
| Unjustified (step : int)
| Missing (position : int) (witness : list (variable * constant))
| ClaimDiffers (unsupported missingFacts missingSteps : list int).

Inductive verdict := Accepted | Refused (why : refusal) | Rejected (why : failure).

Section Check.
  Context (q : request) (d : dictionary).

  Definition usableRules : list clause := filter (usable q) (program q).

  (** For each rule to close, its position and its violation in the planned order. *)
  Fixpoint searchesFrom (position : int) (P : list clause) (plans : list (list int)) :=
    match P with
    | nil => nil
    | r :: P =>
        let rest := searchesFrom (position + 1)%uint63 P (tl plans) in
        if closing q r then (position, planned (hd nil plans) r) :: rest else rest
    end.

  Definition stored (p : relation) : bool := closed q p || claimed q p.

  Definition requestStore := buildStore (rowAt q) (relationCount q) (count (constants q)).

  Definition modelStore (used : list (relation * list bool)) : store :=
    requestStore stored (facts q :: steps q :: nil) used.

  Definition storeOf (s : sequence address) : store := requestStore (fun _ => true) (s :: nil) nil.

  Definition stepRow (i : int) : row := rowAt q (item (steps q) i).

  Definition stepFailure (givenRows : store) (rules : ruleIndex) (i : int) : option failure :=
    let premises := premisesOf q i in
    if forallb (fun j => PrimInt63.ltb j i) premises then
      if isJustified d givenRows rules (stepRow i) (map stepRow premises)
      then None else Some (Unjustified i)
    else Some (OutOfOrder i).

  Definition stepsFailure (model : store) : option failure :=
    let givenRows := storeOf (facts q) in
    let rules := indexRules d model usableRules in
    firstBelow (stepFailure givenRows rules) (count (steps q)).

  Definition missingFact (model : store) (task : int * list literal) : option failure :=
    let (position, ls) := task in
    option_map
      (fun env => Missing position
         (map (fun v => (v, valueOf d env v)) (firstOccurrences (flat_map literalVariables ls))))
      (search d (compile d model nil ls) NoBindings).

  Definition rowsFailing (test : row -> bool) (s : sequence address) : list int :=
    failuresBelow (fun i => test (rowAt q (item s i))) (count s).

  Definition claimFailure (model : store) : option failure :=
    let claimRows := storeOf (claim q) in
    let supported r := claimed q (symbol r) && inStore model r in
    let listed r := if claimed q (symbol r) then inStore claimRows r else true in
    (* The stores' order is the quick one; only the request's order can name the wrong rows. *)
    if everyRow claimRows supported && everyRow model listed then None else
    match rowsFailing supported (claim q), rowsFailing listed (facts q),
          rowsFailing listed (steps q) with
    | nil, nil, nil => None
    | unsupported, missingFacts, missingSteps =>
        Some (ClaimDiffers unsupported missingFacts missingSteps)
    end.

  Definition failureOf : option failure :=
    let searches := searchesFrom 0%uint63 (program q) (plans q) in
    let model := modelStore (flat_map (fun task => indexesUsed d nil (snd task)) searches ++
                             flat_map (sideIndexes d) usableRules) in
    stepsFailure model <|> firstIn (missingFact model) searches <|> claimFailure model.
End Check.

Definition check (q : request) : verdict :=
  let d := makeDictionary (constants q) in
  match refusalOf q d with
  | Some why => Refused why
  | None => match failureOf q d with Some why => Rejected why | None => Accepted end
  end.
