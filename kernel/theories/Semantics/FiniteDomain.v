(** [makeSafe] gives safe rules, whose meaning is that of the original ones with the unsafe
    variables ranging over the domain. *)
From stdpp Require Import tactics.
From Coq Require Import List Uint63.
From DatalogVerify.Spec Require Import Syntax Semantics Arithmetic Negation Safety.
From DatalogVerify.Support Require Import Ranges.
From DatalogVerify.Semantics Require Import Equivalence PerfectModel.

Lemma firstOccurrences_in xs x : In x (firstOccurrences xs) <-> In x xs.
Proof.
  induction xs as [| y ys IH]; simpl; [done |]. rewrite filter_In, IH.
  destruct (int_eqb_reflect y x); simpl; tauto.
Qed.

Lemma unbound_in v bound l ls :
  In v (unbound bound (l :: ls)) <->
  (In v (needs l) /\ ~ In v bound) \/ In v (unbound (literalVariables l ++ bound) ls).
Proof.
  simpl. rewrite in_app_iff, filter_In.
  destruct (among_reflect bound v); simpl; intuition congruence.
Qed.

Lemma unbound_shrinks v ls : forall bound more,
  incl bound more -> In v (unbound more ls) -> In v (unbound bound ls) /\ ~ In v more.
Proof.
  induction ls as [| l ls IH]; [done |]. intros bound more Hincl. rewrite !unbound_in.
  intros [Hhere | Hlater]; [specialize (Hincl v); tauto |].
  apply (IH (literalVariables l ++ bound)) in Hlater; [| auto using incl_app_app, incl_refl].
  rewrite in_app_iff in Hlater. tauto.
Qed.

Definition scopeAfter : list variable -> list pattern -> list variable :=
  fun scope ps => fold_left (fun scope p => argumentVariables (arguments p) ++ scope) ps scope.

Lemma unbound_after scope ps ls :
  unbound scope (map Present ps ++ ls) = unbound (scopeAfter scope ps) ls.
Proof. revert scope. induction ps; simpl; auto. Qed.

Theorem makeSafe_safe domain r : safe (makeSafe domain r).
Proof.
  unfold safe. destruct (unsafeVariables (makeSafe domain r)) as [| v vs] eqn:Hunsafe; [done |].
  assert (In v (unsafeVariables (makeSafe domain r))) as Hv by (rewrite Hunsafe; now left).
  clear Hunsafe. unfold unsafeVariables, violation in Hv. rewrite unbound_after in Hv.
  cbn [makeSafe core body head] in Hv. unfold scopeAfter in Hv.
  rewrite map_app, fold_left_app in Hv.
  fold (scopeAfter nil (map toPattern (body (core r)))) in Hv.
  set (scope := scopeAfter nil _) in Hv. set (more := fold_left _ _ scope) in Hv.
  assert (forall w, In w more <-> In w (firstOccurrences (unsafeVariables r)) \/ In w scope)
    as Hmore.
  { intros w. unfold more. generalize scope. clear.
    induction (firstOccurrences _) as [| u us IH]; intros start; simpl; [| rewrite IH; simpl];
      tauto. }
  apply (unbound_shrinks _ _ scope) in Hv as [Hbefore []]; [| intros w Hw; apply Hmore; auto].
  apply Hmore. left. apply firstOccurrences_in. unfold unsafeVariables, violation.
  now rewrite unbound_after.
Qed.

Section FiniteDomain.
  Context (domain : relation) (D : constant -> Prop) (P : list clause) (db : database fact).
  Context (Hunderived : forall r, In r P -> derives r <> domain).
  Context (Hdomain : forall c, db (Atom domain (c :: nil)) <-> D c).

  Theorem makeSafe_semantics M a :
    leastModel (reduct (map (makeSafe domain) P) M) db a <-> leastModel (reductOver D P M) db a.
  Proof.
    split; revert a.
    - apply reduct_induction; [apply leastModel_given |].
      intros ? g (r & <- & Hr)%in_map_iff Happlies Hbody.
      apply (leastModel_step _ _ _ (map (atomGrounding g) (body (core r)))).
      + left. exists r, g. do 3 (split; [done |]). intros v Hv%firstOccurrences_in. apply Hdomain.
        assert (forall b, leastModel (reductOver D P M) db b -> symbol b = domain -> db b)
          as Hgiven.
        { refine (leastModel_induction _ _ _ _ _); [done |].
          intros instance (r' & g' & Hr' & <- & _) _ Hsymbol. now destruct (Hunderived r'). }
        apply Hgiven; [| done]. apply (Hbody (Atom domain (Var v :: nil))), in_or_app.
        right. apply in_map_iff. eauto.
      + apply Forall_map, Forall_forall. intros b Hb. apply Hbody, in_or_app. now left.
    - apply leastModel_induction; [apply leastModel_given |].
      intros instance (r & g & Hr & <- & Happlies & Hrange) Hbody.
      simpl in Hbody. rewrite Forall_map, Forall_forall in Hbody.
      apply (reduct_step _ _ _ (makeSafe domain r) g); [now apply in_map | assumption |].
      intros b [Hb | (v & <- & Hv%(proj1 (firstOccurrences_in _ _)))%in_map_iff]%in_app_or;
        [auto |].
      now apply leastModel_given, Hdomain, Hrange.
  Qed.
End FiniteDomain.
