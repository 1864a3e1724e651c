(** * The steps of an exported proof

    An inequality is brought to a sum of products by replacing its minima and integrals one at a
    time. The exporter says what each becomes, and [lra] confirms it. Terms are matched as they are
    written, so no step depends on what unification would try. *)

From Frlp Require Export Shapes Boxes.

(** Replaces [old] by [new]. The first goal left is that they are equal. *)
Ltac replace_exactly old new :=
  let same := fresh in
  assert (same : old = new :> R); [ | revert same; generalize old; intros ? -> ].

(** Replaces an integral by its value. The first goal left is an [is_RInt]. *)
Ltac integrate integral value :=
  replace_exactly integral value; [apply (@is_RInt_unique R_CompleteNormedModule) | ].

(** Proves an [is_RInt] from a primitive. The goal left is that its derivative is right. *)
Ltac by_primitive F y :=
  eapply (integral_by_primitive F); [differentiate | ];
  unfold strictly_between; intros y ?; cbn [INR pred].

(** One goal for each option of a minimum or maximum. *)
Ltac each_option extreme :=
  pattern extreme;
  lazymatch extreme with Rmin _ _ => apply Rmin_case | Rmax _ _ => apply Rmax_case end.

Ltac unfold_terms :=
  cbv [total product_value factor_value part_value argument_value known_value first_factor fraction
       hd tl nth].

(** Proves the goal from a check that passed. If its terms are not the goal's, [lra] fails. *)
Ltac by_boxes tables_right passed points :=
  let result := fresh in
  pose proof (check_suffices _ _ tables_right passed points eq_refl) as result;
  lapply result; clear result;
  [ intros result; lapply result; clear result;
    [unfold_terms; lra | repeat (apply Forall_cons; [unfold_terms; lra | ]); apply Forall_nil]
  | repeat (apply Forall_cons; [lra | ]); apply Forall_nil ].

(** Runs the test on the knots that a lemma about shapes asks for, and names its conclusion. *)
Tactic Notation "from_knots" constr(lemma) "as" ident(name) :=
  lapply lemma; [intros name; cbv [fraction] in name | by_computation].
