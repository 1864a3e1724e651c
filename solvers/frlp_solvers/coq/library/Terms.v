(** * A slack as a sum of products

    Each product has one factor for each point. A factor is made of polynomials and atoms, where an
    atom is a function of the certificate or one of its moments. *)

From Frlp Require Export Tables.

Inductive argument := Point | Mirror | Fixed (c : Q).

Inductive part :=
  | Known (p : list Q)
  | Weighted (p : list Q) (atom : nat) (where_at : argument).

Definition factor := list part.
Definition term := (Q * list factor)%type.

Definition first_factor (factors : list factor) : factor := hd [Known [1%Q]] factors.

(** ** What they mean *)

Section Meaning.
  Variable atoms : list (R -> R).

  Fixpoint known_value (p : list Q) (x : R) : R :=
    match p with
    | [] => 0
    | c :: higher => fraction c + x * known_value higher x
    end.

  Definition argument_value (a : argument) (x : R) : R :=
    match a with Point => x | Mirror => 1 - x | Fixed c => fraction c end.

  Definition part_value (u : part) (x : R) : R :=
    match u with
    | Known p => known_value p x
    | Weighted p k a => known_value p x * nth k atoms (fun _ => 0) (argument_value a x)
    end.

  Fixpoint factor_value (u : factor) (x : R) : R :=
    match u with
    | [] => 0
    | v :: others => part_value v x + factor_value others x
    end.

  Fixpoint product_value (factors : list factor) (xs : list R) : R :=
    match xs with
    | [] => 1
    | x :: later => factor_value (first_factor factors) x * product_value (tl factors) later
    end.

  Fixpoint total (terms : list term) (xs : list R) : R :=
    match terms with
    | [] => 0
    | (c, factors) :: others => fraction c * product_value factors xs + total others xs
    end.
End Meaning.

(** ** The table of a factor, from those of the atoms *)

Definition both {A B C} (f : A -> B -> C) (u : option A) (v : option B) : option C :=
  match u, v with Some a, Some b => Some (f a b) | _, _ => None end.

Definition one_minus_x : polynomial := [1%bigQ; qopp 1].

Definition table_at (a : argument) (t : table) : table :=
  match a with
  | Point => t
  | Mirror => fun a b => option_map (fun p => pcompose p one_minus_x) (t (qsub 1 b) (qsub 1 a))
  | Fixed c =>
      let x := BigQ.of_Q c in
      let constant := option_map (fun p => [value_at p x]) (t x x) in
      fun _ _ => constant
  end.

Definition part_table (tables : list table) (u : part) : table :=
  match u with
  | Known p => let known := Some (map BigQ.of_Q p) in fun _ _ => known
  | Weighted p k a =>
      let weight := map BigQ.of_Q p in
      let t := table_at a (nth k tables no_table) in
      fun a b => option_map (pmul weight) (t a b)
  end.

Fixpoint factor_table (tables : list table) (u : factor) : table :=
  match u with
  | [] => fun _ _ => Some []
  | v :: others =>
      let t1 := part_table tables v in
      let t2 := factor_table tables others in
      fun a b => both padd (t1 a b) (t2 a b)
  end.

Lemma evaluate_known p x : evaluate (map BigQ.of_Q p) x = known_value p x.
Proof.
  induction p as [ | c p IH]; cbn [map evaluate known_value]; [trivial | ].
  now rewrite IH, real_of_Q, fraction_Q2R.
Qed.

Lemma table_at_describes a t f :
  describes t f -> describes (table_at a t) (fun x => f (argument_value a x)).
Proof.
  intros right_for_f. destruct a as [ | | c]; [trivial | | ];
    intros a b p; cbn [table_at argument_value];
    destruct (t _ _) as [q | ] eqn:found; intros [= <-] x inside; rewrite (right_for_f _ _ _ found).
  - rewrite evaluate_compose. f_equal. cbn [one_minus_x evaluate]. rewrite real_opp, real_1. ring.
  - rewrite !real_sub, real_1. lra.
  - cbn [evaluate]. autorewrite with real. ring.
  - autorewrite with real. lra.
Qed.

Section Soundness.
  Variables (tables : list table) (atoms : list (R -> R)).
  Hypothesis tables_right : Forall2 describes tables atoms.

  Lemma atom_table_describes k : describes (nth k tables no_table) (nth k atoms (fun _ => 0)).
  Proof. revert k. induction tables_right; intros [ | k]; cbn [nth]; auto; easy. Qed.

  Lemma part_table_describes u : describes (part_table tables u) (part_value atoms u).
  Proof.
    destruct u as [p | p k where_at]; intros a b q; cbn [part_table].
    - intros [= <-] x _. now rewrite evaluate_known.
    - destruct table_at as [r | ] eqn:found; intros [= <-] x inside.
      apply (table_at_describes _ _ _ (atom_table_describes k)) in found.
      now rewrite evaluate_mul, evaluate_known, <- found.
  Qed.

  Lemma factor_table_describes u : describes (factor_table tables u) (factor_value atoms u).
  Proof.
    induction u as [ | v others IH]; intros a b p; cbn [factor_table].
    - now intros [= <-].
    - destruct part_table eqn:first, factor_table eqn:rest; intros [= <-] x inside.
      apply part_table_describes in first. apply IH in rest.
      now rewrite evaluate_add, <- first, <- rest.
  Qed.
End Soundness.
