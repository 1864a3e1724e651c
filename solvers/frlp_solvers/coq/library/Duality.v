(** * Both sides of a linear program

    A feasible point shows that a value is reached. Weights on the rows show that none passes a
    bound: the weighted rows add up to the objective. Both are checked in exact arithmetic. *)

From Frlp Require Export Programs Numbers.

(** ** Vectors, as binary trees with a number for each column *)

Inductive vector := Zeros | Entries (first : bigQ) (even odd : vector).

Fixpoint entry (v : vector) (j : positive) : bigQ :=
  match v, j with
  | Zeros, _ => 0%bigQ
  | Entries first _ _, xH => first
  | Entries _ even _, xO k => entry even k
  | Entries _ _ odd, xI k => entry odd k
  end.

Fixpoint add_entry (c : bigQ) (j : positive) (v : vector) : vector :=
  let '(first, even, odd) :=
    match v with
    | Zeros => (0%bigQ, Zeros, Zeros)
    | Entries first even odd => (first, even, odd)
    end in
  match j with
  | xH => Entries (qadd first c) even odd
  | xO k => Entries first (add_entry c k even) odd
  | xI k => Entries first even (add_entry c k odd)
  end.

Fixpoint add_multiple (weight : bigQ) (terms : linear_form) (v : vector) : vector :=
  match terms with
  | [] => v
  | Term c j :: others => add_multiple weight others (add_entry (qmul weight (BigQ.of_Q c)) j v)
  end.

Fixpoint all_zero (v : vector) : bool :=
  match v with
  | Zeros => true
  | Entries first even odd => qeq first 0 && all_zero even && all_zero odd
  end.

Fixpoint dot (v : vector) (x : positive -> R) : R :=
  match v with
  | Zeros => 0
  | Entries first even odd =>
      real first * x xH + dot even (fun k => x (xO k)) + dot odd (fun k => x (xI k))
  end.

Lemma dot_add_entry c j : forall v x, dot (add_entry c j v) x = dot v x + real c * x j.
Proof.
  induction j as [k IH | k IH | ]; intros [ | first even odd] x; cbn [add_entry dot];
    rewrite ?IH, ?real_add, ?real_0; cbn [dot]; ring.
Qed.

Lemma dot_add_multiple weight x terms : forall v,
  dot (add_multiple weight terms v) x = dot v x + real weight * value terms x.
Proof.
  induction terms as [ | [c j] terms IH]; intros v; cbn [add_multiple value];
    rewrite ?IH, ?dot_add_entry, ?real_mul, ?real_of_Q; ring.
Qed.

Lemma dot_all_zero v : all_zero v = true -> forall x, dot v x = 0.
Proof.
  induction v as [ | first even IH1 odd IH2]; cbn [all_zero dot]; intros test x; [trivial | ].
  read_tests. rewrite IH1, IH2 by trivial. nra.
Qed.

(** ** A feasible point *)

Definition vector_of (entries : list (positive * bigQ)) : vector :=
  fold_left (fun v '(j, c) => add_entry c j v) entries Zeros.

Fixpoint exact_value (terms : linear_form) (point : vector) : bigQ :=
  match terms with
  | [] => 0%bigQ
  | Term c j :: others => qadd (qmul (BigQ.of_Q c) (entry point j)) (exact_value others point)
  end.

Definition meets (point : vector) (r : row) : bool :=
  match r with
  | AtMost terms bound => qle (exact_value terms point) (BigQ.of_Q bound)
  | AtLeast terms bound => qle (BigQ.of_Q bound) (exact_value terms point)
  | Exactly terms bound => qeq (exact_value terms point) (BigQ.of_Q bound)
  end.

Lemma real_exact_value terms point :
  real (exact_value terms point) = value terms (fun j => real (entry point j)).
Proof.
  induction terms as [ | [c j] terms IH]; cbn [exact_value value]; autorewrite with real;
    congruence.
Qed.

(** The row [goal] says that the objective reaches the claim. *)
Theorem point_suffices (point : vector) (goal : row) (rows : list row) :
  forallb (meets point) (goal :: rows) = true -> exists x, Forall (holds x) rows /\ holds x goal.
Proof.
  intros tests. exists (fun j => real (entry point j)).
  apply and_comm, Forall_cons_iff, Forall_forall.
  intros r listed. rewrite forallb_forall in tests. apply tests in listed.
  destruct r; cbn [meets holds] in *; read_tests; rewrite real_exact_value, real_of_Q in listed;
    lra.
Qed.

(** ** Weights *)

Definition terms_of (r : row) := match r with AtMost t _ | AtLeast t _ | Exactly t _ => t end.
Definition bound_of (r : row) :=
  BigQ.of_Q match r with AtMost _ b | AtLeast _ b | Exactly _ b => b end.

(** Whether the weight turns the row into "at most". *)
Definition may_weigh (weight : bigQ) (r : row) : bool :=
  match r with AtMost _ _ => qle 0 weight | AtLeast _ _ => qle weight 0 | Exactly _ _ => true end.

Lemma weighed_row weight r x :
  may_weigh weight r = true -> holds x r ->
  real weight * value (terms_of r) x <= real weight * real (bound_of r).
Proof.
  unfold bound_of. rewrite real_of_Q.
  destruct r; cbn [may_weigh holds terms_of]; intros test ?; read_tests; nra.
Qed.

(** Adds the weighted rows to [sum], which must vanish, and their bounds to [cap]. *)
Fixpoint rows_cancel (rows : list row) (weights : list bigQ) (sum : vector) (cap : bigQ) : bool :=
  match rows, weights with
  | r :: later_rows, w :: later_weights =>
      if qeq w 0 then rows_cancel later_rows later_weights sum cap
      else if may_weigh w r
      then rows_cancel later_rows later_weights
             (add_multiple w (terms_of r) sum) (qadd cap (qmul w (bound_of r)))
      else false
  | _, _ => all_zero sum && qle cap 0
  end.

Lemma rows_cancel_right x rows : Forall (holds x) rows ->
  forall weights sum cap, rows_cancel rows weights sum cap = true -> real cap <= dot sum x.
Proof.
  induction 1 as [ | r rows row_holds _ IH]; intros [ | w weights] sum cap; cbn [rows_cancel].
  1-3: intros test; read_tests; now rewrite dot_all_zero.
  destruct (qeq w 0); [apply IH | ]. destruct may_weigh eqn:allowed; [ | easy]. intros rest%IH.
  pose proof (weighed_row w r x allowed row_holds).
  rewrite dot_add_multiple, real_add, real_mul in rest. lra.
Qed.

Definition weights_prove (weights : list bigQ) (goal : row) (rows : list row) : bool :=
  let from w :=
    rows_cancel rows weights (add_multiple w (terms_of goal) Zeros) (qmul w (bound_of goal)) in
  match goal with
  | AtMost _ _ => from (qopp 1)
  | AtLeast _ _ => from 1%bigQ
  | Exactly _ _ => false
  end.

(** The row [goal] says that the objective does not pass the claim. *)
Theorem weights_suffice (weights : list bigQ) (goal : row) (rows : list row) :
  weights_prove weights goal rows = true -> forall x, Forall (holds x) rows -> holds x goal.
Proof.
  intros test x feasible. destruct goal; [ | | easy];
    apply (rows_cancel_right x rows feasible) in test;
    rewrite dot_add_multiple in test; unfold bound_of in test; autorewrite with real in test;
    cbn [holds terms_of dot] in *; lra.
Qed.

(** ** The two claims. The goal leaves out the objective's constant, which [lra] puts back. *)

Ltac by_point point goal rows objective :=
  let x := fresh in let feasible := fresh in let reached := fresh in
  destruct (point_suffices point goal rows) as (x & feasible & reached); [by_computation | ];
  exists x; split; [exact feasible | cbv [holds] in reached; unfold objective; lra].

Ltac by_weights weights goal rows objective :=
  let x := fresh in let feasible := fresh in let bounded := fresh in
  intros x feasible;
  assert (bounded : holds x goal)
    by (apply (weights_suffice weights goal rows); [by_computation | exact feasible]);
  cbv [holds] in bounded; unfold objective; lra.
