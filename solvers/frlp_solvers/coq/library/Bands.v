(** * Bands: a function between two lines

    A band is a pair of intervals. A function lies in it if, the fraction [t] of the way through its
    range, its value is [along t u v] for some [u] in the first and [v] in the second. Bands close
    in as the square of the range, which is what keeps the number of boxes small. *)

From Frlp Require Export Polynomials Intervals.

Record band := Band { at_start : interval; at_end : interval }.

Definition in_band (B : band) (t value : R) :=
  exists u v, contains (at_start B) u /\ contains (at_end B) v /\ value = along t u v.

Definition encloses (a b : R) (B : band) (f : R -> R) :=
  forall t, 0 <= t <= 1 -> in_band B t (f (along t a b)).

(** ** The band of a polynomial *)

Definition quarter : interval := hull zero_interval (rounded (BigQ.of_Q (1 # 4))).

Lemma contains_quarter t : 0 <= t <= 1 -> contains quarter (t * (1 - t)).
Proof.
  intros inside. replace (t * (1 - t)) with (along (4 * t * (1 - t)) 0 (real (BigQ.of_Q (1 # 4)))).
  - apply contains_along; try apply contains_hull; auto using contains_zero, contains_rounded.
    pose proof (pow2_ge_0 (2 * t - 1)). nra.
  - rewrite real_of_Q. unfold along. lra.
Qed.

(** A product of two lines sags below its chord by t (1 - t) times the product of their rises. *)
Definition band_product (A B : band) : band :=
  let rise (C : band) := isub (at_end C) (at_start C) in
  let sag := imul (imul (rise A) (rise B)) quarter in
  Band (isub (imul (at_start A) (at_start B)) sag) (isub (imul (at_end A) (at_end B)) sag).

Lemma in_band_product A B t x y :
  0 <= t <= 1 -> in_band A t x -> in_band B t y -> in_band (band_product A B) t (x * y).
Proof.
  intros inside%contains_quarter (a & b & ? & ? & ->) (c & d & ? & ? & ->).
  exists (a * c - (b - a) * (d - c) * (t * (1 - t))), (b * d - (b - a) * (d - c) * (t * (1 - t))).
  cbn [band_product at_start at_end]. split; [ | split]; enclose. unfold along. ring.
Qed.

Definition band_raised (c : interval) (B : band) := Band (iadd c (at_start B)) (iadd c (at_end B)).

Lemma in_band_raised c B t x y :
  contains c x -> in_band B t y -> in_band (band_raised c B) t (x + y).
Proof.
  intros ? (u & v & ? & ? & ->). exists (x + u), (x + v).
  cbn [band_raised at_start at_end]. split; [ | split]; enclose. unfold along. ring.
Qed.

Lemma in_band_constant c t x : contains c x -> in_band (Band c c) t x.
Proof. intros ?. exists x, x. split; [ | split]; trivial. unfold along. ring. Qed.

(** Horner's rule, where [X] is the band of the variable itself. *)
Fixpoint polynomial_band (coefficients : list interval) (X : band) : band :=
  match coefficients with
  | [] => Band zero_interval zero_interval
  | [c] => Band c c
  | c :: higher => band_raised c (band_product (polynomial_band higher X) X)
  end.

Lemma polynomial_band_encloses p a b :
  encloses (real a) (real b) (polynomial_band (map rounded p) (Band (rounded a) (rounded b)))
    (evaluate p).
Proof.
  intros t inside. induction p as [ | c p IH]; [apply in_band_constant, contains_zero | ].
  cbn [evaluate]. rewrite Rmult_comm. destruct p as [ | d p].
  - cbn [evaluate]. rewrite Rmult_0_l, Rplus_0_r. apply in_band_constant, contains_rounded.
  - apply (in_band_raised (rounded c)), in_band_product; trivial using contains_rounded.
    exists (real a), (real b). cbn [at_start at_end]. auto using contains_rounded.
Qed.

(** ** One band for two neighbouring ranges *)

(** How far a band strays from the line that runs from [start] to [finish]. *)
Definition deviation (B : band) (start finish : interval) : interval :=
  hull (isub (at_start B) start) (isub (at_end B) finish).

Lemma contains_deviation B start finish t value p q :
  0 <= t <= 1 -> in_band B t value -> contains start p -> contains finish q ->
  contains (deviation B start finish) (value - along t p q).
Proof.
  intros inside (u & v & ? & ? & ->) ? ?.
  replace (_ - _) with (along t (u - p) (v - q)) by (unfold along; ring).
  apply contains_along; trivial; apply contains_hull; [left | right]; enclose.
Qed.

(** The ranges meet at the fraction [share]. Draw one line across both, and widen it enough. *)
Definition merged (share : interval) (A B : band) : band :=
  let start := lower_end (at_start A) in
  let finish := lower_end (at_end B) in
  let middle := iadd start (imul (isub finish start) share) in
  band_raised (hull (deviation A start middle) (deviation B middle finish)) (Band start finish).

Lemma merged_encloses share r a b A B f :
  contains share r -> 0 < r < 1 ->
  encloses a (along r a b) A f -> encloses (along r a b) b B f -> encloses a b (merged share A B) f.
Proof.
  intros ? proper first second t inside.
  destruct (lower_end_inhabited (at_start A)) as [p ?], (lower_end_inhabited (at_end B)) as [q ?].
  replace (f _) with (f (along t a b) - along t p q + along t p q) by ring.
  apply in_band_raised; [apply contains_hull | now exists p, q].
  destruct (Rle_dec t r); [left | right].
  - destruct (between_along t 0 r) as (s & ? & ->); try lra.
    replace (along _ a b) with (along s a (along r a b)) by (unfold along; ring).
    replace (along _ p q) with (along s p (p + (q - p) * r)) by (unfold along; ring).
    apply contains_deviation; auto; enclose.
  - destruct (between_along t r 1) as (s & ? & ->); try lra.
    replace (along _ a b) with (along s (along r a b) b) by (unfold along; ring).
    replace (along _ p q) with (along s (p + (q - p) * r) q) by (unfold along; ring).
    apply contains_deviation; auto; enclose.
Qed.
