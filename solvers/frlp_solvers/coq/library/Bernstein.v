(** * An exact test for a polynomial on a box

    Rounded intervals cannot show that a slack is nonnegative where it touches zero. Within one cell
    the slack is a polynomial, and it is nonnegative on a box if its Bernstein coefficients are.
    Up to positive factors, those on [a, b] are the coefficients of the polynomial
    (1 + s)^n p((a + b s) / (1 + s)), where s >= 0. *)

From Frlp Require Export Polynomials.

(** A number times one polynomial for each point. *)
Definition monomial := (bigQ * list polynomial)%type.

Definition first_polynomial (ps : list polynomial) : polynomial := hd [1%bigQ] ps.

Fixpoint evaluate_product (ps : list polynomial) (xs : list R) : R :=
  match xs with
  | [] => 1
  | x :: later => evaluate (first_polynomial ps) x * evaluate_product (tl ps) later
  end.

Fixpoint evaluate_sum (sum : list monomial) (xs : list R) : R :=
  match sum with
  | [] => 0
  | (c, ps) :: others => real c * evaluate_product ps xs + evaluate_sum others xs
  end.

(** ** Products and differences of sums *)

Fixpoint multiply_products (ps qs : list polynomial) : list polynomial :=
  match ps with
  | [] => qs
  | p :: later => pmul p (first_polynomial qs) :: multiply_products later (tl qs)
  end.

Definition multiply_monomials (m n : monomial) : monomial :=
  (qmul (fst m) (fst n), multiply_products (snd m) (snd n)).

Definition multiply_sums (u v : list monomial) : list monomial :=
  flat_map (fun m => map (multiply_monomials m) v) u.

Definition subtract_sums (u v : list monomial) : list monomial :=
  u ++ map (fun m => (qopp (fst m), snd m)) v.

Lemma evaluate_no_product xs : evaluate_product [] xs = 1.
Proof.
  induction xs as [ | x xs IH]; cbn [evaluate_product first_polynomial hd tl evaluate];
    rewrite ?IH, ?real_1; ring.
Qed.

Lemma evaluate_multiply_products xs : forall ps qs,
  evaluate_product (multiply_products ps qs) xs = evaluate_product ps xs * evaluate_product qs xs.
Proof.
  induction xs as [ | x xs IH]; [intros; cbn [evaluate_product]; ring | ].
  intros [ | p ps] qs; cbn [multiply_products].
  - rewrite evaluate_no_product. ring.
  - cbn [evaluate_product first_polynomial hd tl]. rewrite IH, evaluate_mul. ring.
Qed.

Lemma evaluate_append u v xs : evaluate_sum (u ++ v) xs = evaluate_sum u xs + evaluate_sum v xs.
Proof. induction u as [ | [c ps] u IH]; cbn [app evaluate_sum]; rewrite ?IH; ring. Qed.

Lemma evaluate_multiply_sums u v xs :
  evaluate_sum (multiply_sums u v) xs = evaluate_sum u xs * evaluate_sum v xs.
Proof.
  assert (one : forall c ps, evaluate_sum (map (multiply_monomials (c, ps)) v) xs
                             = real c * evaluate_product ps xs * evaluate_sum v xs).
  { intros c ps. induction v as [ | [d qs] v IH]; cbn [map multiply_monomials evaluate_sum fst snd];
      rewrite ?IH, ?evaluate_multiply_products, ?real_mul; ring. }
  unfold multiply_sums. induction u as [ | [c ps] u IH]; cbn [flat_map evaluate_sum]; [ring | ].
  rewrite evaluate_append, IH, one. ring.
Qed.

Lemma evaluate_subtract_sums u v xs :
  evaluate_sum (subtract_sums u v) xs = evaluate_sum u xs - evaluate_sum v xs.
Proof.
  unfold subtract_sums, Rminus. rewrite evaluate_append. f_equal.
  induction v as [ | [c ps] v IH]; cbn [map evaluate_sum fst snd]; rewrite ?IH, ?real_opp; ring.
Qed.

(** ** One variable *)

(** (1 + s)^(n-1) p((a + b s) / (1 + s)), where [p] has at most [n] coefficients. *)
Fixpoint bernstein (a b : bigQ) (n : nat) (p : polynomial) : polynomial :=
  match n, p with
  | S n', c :: higher =>
      padd (pscale c (ppow [1%bigQ; 1%bigQ] n')) (pmul (bernstein a b n' higher) [a; b])
  | _, _ => []
  end.

Lemma evaluate_bernstein a b s x : x * (1 + s) = real a + real b * s -> forall n p,
  (length p <= n)%nat -> evaluate (bernstein a b n p) s * (1 + s) = (1 + s) ^ n * evaluate p x.
Proof.
  intros position. induction n as [ | n IH]; intros [ | c p] short; cbn [bernstein length] in *;
    try (cbn [evaluate]; ring); [lia | ].
  rewrite evaluate_add, evaluate_scale, evaluate_pow, evaluate_mul.
  replace (evaluate [a; b] s) with ((1 + s) * x) by (cbn [evaluate]; lra).
  replace (evaluate [1%bigQ; 1%bigQ] s) with (1 + s) by (cbn [evaluate]; rewrite real_1; ring).
  rewrite <- Rmult_assoc, IH by lia. cbn [evaluate pow]. ring.
Qed.

(** ** The test, one point at a time *)

(** Replaces the first polynomial of each monomial. *)
Definition on_first (change : polynomial -> polynomial) : list monomial -> list monomial :=
  map (fun '(c, ps) => (c, change (first_polynomial ps) :: tl ps)).

(** Removes the first point, by putting a number for each first polynomial. *)
Definition without_first (number : polynomial -> bigQ) : list monomial -> list monomial :=
  map (fun '(c, ps) => (qmul c (number (first_polynomial ps)), tl ps)).

Definition short_in_first (n : nat) (sum : list monomial) : bool :=
  forallb (fun m => length (first_polynomial (snd m)) <=? n)%nat sum.

(** Applies the test to the coefficient of each of the first [n] powers of the first point. *)
Fixpoint each_power (test : list monomial -> bool) (n : nat) (sum : list monomial) : bool :=
  match n with
  | O => short_in_first 0 sum
  | S n' => test (without_first (hd 0%bigQ) sum) && each_power test n' (on_first (@tl _) sum)
  end.

Fixpoint bernstein_passes (box : list (bigQ * bigQ)) (sum : list monomial) : bool :=
  match box with
  | [] => qle 0 (fold_right (fun m => qadd (fst m)) 0%bigQ sum)
  | (a, b) :: others =>
      let n := list_max (map (fun m => length (first_polynomial (snd m))) sum) in
      short_in_first n sum
      && each_power (bernstein_passes others) n (on_first (bernstein a b n) sum)
      (* No finite [s] reaches the end [b]. *)
      && bernstein_passes others (without_first (fun p => value_at p b) sum)
  end.

Lemma evaluate_by_powers sum s xs :
  evaluate_sum sum (s :: xs) =
  evaluate_sum (without_first (hd 0%bigQ) sum) xs
  + s * evaluate_sum (on_first (@tl _) sum) (s :: xs).
Proof.
  unfold without_first, on_first.
  induction sum as [ | [c ps] sum IH]; cbn [map evaluate_sum evaluate_product]; [ring | ].
  rewrite IH, real_mul. destruct (first_polynomial ps);
    cbn [first_polynomial hd tl evaluate]; rewrite ?real_0; ring.
Qed.

Lemma each_power_right test s xs :
  0 <= s -> (forall sum, test sum = true -> 0 <= evaluate_sum sum xs) ->
  forall n sum, each_power test n sum = true -> 0 <= evaluate_sum sum (s :: xs).
Proof.
  intros positive test_right. induction n as [ | n IH]; intros sum; cbn [each_power].
  - induction sum as [ | [c ps] sum IH];
      cbn [short_in_first forallb snd evaluate_sum evaluate_product].
    + lra.
    + intros [empty others%IH]%andb_prop.
      destruct (first_polynomial ps); [cbn [evaluate]; lra | easy].
  - intros [lowest%test_right higher%IH]%andb_prop. rewrite evaluate_by_powers. nra.
Qed.

Lemma evaluate_in_bernstein a b s x xs n sum :
  x * (1 + s) = real a + real b * s -> short_in_first n sum = true ->
  evaluate_sum (on_first (bernstein a b n) sum) (s :: xs) * (1 + s) =
    (1 + s) ^ n * evaluate_sum sum (x :: xs).
Proof.
  intros position. unfold on_first.
  induction sum as [ | [c ps] sum IH]; cbn [short_in_first forallb map snd evaluate_sum];
    [intros; ring | ].
  intros [short%Nat.leb_le others%IH]%andb_prop.
  apply (evaluate_bernstein a b s x position) in short.
  rewrite Rmult_plus_distr_r, others. cbn [evaluate_product first_polynomial hd tl].
  apply (f_equal (Rmult (real c * evaluate_product (tl ps) xs))) in short. lra.
Qed.

Lemma evaluate_at_first b xs sum :
  evaluate_sum (without_first (fun p => value_at p b) sum) xs = evaluate_sum sum (real b :: xs).
Proof.
  unfold without_first.
  induction sum as [ | [c ps] sum IH]; cbn [map evaluate_sum evaluate_product];
    rewrite ?IH, ?real_mul, ?real_value_at; ring.
Qed.

Definition in_ranges : list (bigQ * bigQ) -> list R -> Prop :=
  Forall2 (fun range x => real (fst range) <= x <= real (snd range)).

Theorem bernstein_suffices box xs :
  in_ranges box xs -> forall sum, bernstein_passes box sum = true -> 0 <= evaluate_sum sum xs.
Proof.
  induction 1 as [ | [a b] x box xs inside _ IH]; intros sum; cbn [bernstein_passes fst snd] in *.
  - intros test. read_tests. apply (Rle_trans _ _ _ test). right. clear test.
    induction sum as [ | [c ps] sum IH]; cbn [fold_right fst evaluate_sum evaluate_product];
      rewrite ?real_add, ?IH, ?real_0; ring.
  - set (n := list_max _). intros [[short powers]%andb_prop at_end%IH]%andb_prop.
    destruct (Req_dec x (real b)) as [-> | before]; [now rewrite <- evaluate_at_first | ].
    set (s := (x - real a) / (real b - x)).
    assert (position : x * (1 + s) = real a + real b * s) by (unfold s; field; lra).
    assert (positive : 0 <= s) by (apply Rle_mult_inv_pos; lra).
    apply (each_power_right _ s xs positive IH) in powers.
    apply (Rmult_le_reg_l ((1 + s) ^ n)); [apply pow_lt; lra | ].
    rewrite <- (evaluate_in_bernstein a b s), Rmult_0_r by trivial. apply Rmult_le_pos; lra.
Qed.

(** ** On the part of a box where some gaps are nonnegative *)

(** A polynomial, and the positions of the gaps by whose product it is multiplied. *)
Definition multiple := (list nat * list monomial)%type.

Definition times_gaps (gaps : list (list monomial)) (positions : list nat) (m : list monomial) :=
  fold_right (fun k => multiply_sums (nth k gaps [])) m positions.

(** The sum is made of these multiples and a rest, and each of them passes on the whole box. *)
Fixpoint passes_with box gaps (multiples : list multiple) (sum : list monomial) : bool :=
  match multiples with
  | [] => bernstein_passes box sum
  | (positions, m) :: others =>
      bernstein_passes box m
      && passes_with box gaps others (subtract_sums sum (times_gaps gaps positions m))
  end.

Theorem multiples_suffice box gaps xs :
  in_ranges box xs -> (forall k, 0 <= evaluate_sum (nth k gaps []) xs) ->
  forall multiples sum, passes_with box gaps multiples sum = true -> 0 <= evaluate_sum sum xs.
Proof.
  intros inside room. pose proof (bernstein_suffices _ _ inside) as suffices.
  induction multiples as [ | [positions m] others IH]; intros sum; cbn [passes_with]; [auto | ].
  intros [positive%suffices rest%IH]%andb_prop. rewrite evaluate_subtract_sums in rest.
  enough (0 <= evaluate_sum (times_gaps gaps positions m) xs) by lra. clear rest.
  induction positions; [trivial | ].
  cbn [times_gaps fold_right]. rewrite evaluate_multiply_sums. now apply Rmult_le_pos.
Qed.
