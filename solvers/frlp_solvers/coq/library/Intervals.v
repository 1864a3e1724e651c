(** * Interval arithmetic in fixed point

    The ends of an interval are multiples of 2^-60, and every operation rounds them outward. *)

From Frlp Require Export Numbers.

(** Most factors of a slack are exactly 1, and multiplying by [One] costs nothing. *)
Inductive interval := One | Range (lo hi : bigZ).

Definition bits : bigZ := 60%bigZ.
Definition units : bigZ := BigZ.shiftl 1 bits.

Definition lower (i : interval) := match i with One => units | Range lo _ => lo end.
Definition upper (i : interval) := match i with One => units | Range _ hi => hi end.

Definition whole (n : bigZ) : R := IZR (BigZ.to_Z n).
Definition resolution : R := whole units.

Definition contains (i : interval) (x : R) := whole (lower i) <= x * resolution <= whole (upper i).

(** ** Integers, as reals *)

Lemma resolution_positive : 0 < resolution.
Proof. now apply IZR_lt. Qed.

Lemma whole_add a b : whole (BigZ.add a b) = whole a + whole b.
Proof. unfold whole. now rewrite BigZ.spec_add, plus_IZR. Qed.

Lemma whole_sub a b : whole (BigZ.sub a b) = whole a - whole b.
Proof. unfold whole. now rewrite BigZ.spec_sub, minus_IZR. Qed.

Lemma whole_mul a b : whole (BigZ.mul a b) = whole a * whole b.
Proof. unfold whole. now rewrite BigZ.spec_mul, mult_IZR. Qed.

Lemma whole_min a b : whole (BigZ.min a b) <= whole a /\ whole (BigZ.min a b) <= whole b.
Proof. split; apply IZR_le; rewrite BigZ.spec_min; lia. Qed.

Lemma whole_max a b : whole a <= whole (BigZ.max a b) /\ whole b <= whole (BigZ.max a b).
Proof. split; apply IZR_le; rewrite BigZ.spec_max; lia. Qed.

Lemma whole_succ a : whole (BigZ.succ a) = whole a + 1.
Proof. unfold whole. now rewrite BigZ.spec_succ, plus_IZR. Qed.

Lemma whole_div a b :
  0 < whole b -> whole (BigZ.div a b) * whole b <= whole a <= (whole (BigZ.div a b) + 1) * whole b.
Proof.
  unfold whole. intros positive%lt_IZR. rewrite BigZ.spec_div, <- plus_IZR, <- !mult_IZR.
  pose proof (Z.mul_div_le (BigZ.to_Z a) _ positive).
  pose proof (Z.mul_succ_div_gt (BigZ.to_Z a) _ positive).
  split; apply IZR_le; lia.
Qed.

Lemma whole_shift a : whole (BigZ.shiftr a bits) = whole (BigZ.div a units).
Proof. unfold whole. now rewrite BigZ.spec_shiftr, BigZ.spec_div, Z.shiftr_div_pow2. Qed.

(** Reading the sign is much quicker than comparing with zero. *)
Definition has_plus_sign (a : bigZ) := match a with BigZ.Pos _ => true | BigZ.Neg _ => false end.

Lemma whole_sign a : if has_plus_sign a then 0 <= whole a else whole a <= 0.
Proof. destruct a as [n | n]; apply IZR_le; pose proof (BigN.spec_pos n); cbn [BigZ.to_Z]; lia. Qed.

(** ** Making intervals *)

Definition zero_interval := Range 0 0.

Lemma contains_zero : contains zero_interval 0.
Proof. change (0 <= 0 * resolution <= 0). lra. Qed.

Lemma contains_one x : contains One x <-> x = 1.
Proof.
  change (resolution <= x * resolution <= resolution <-> x = 1).
  pose proof resolution_positive. nra.
Qed.

Definition rounded_quotient (n d : bigZ) : interval :=
  let lo := BigZ.div (BigZ.mul n units) d in Range lo (BigZ.succ lo).

Lemma contains_quotient n d : 0 < whole d -> contains (rounded_quotient n d) (whole n / whole d).
Proof.
  intros positive. pose proof (whole_div (BigZ.mul n units) d positive) as floor.
  unfold contains. cbn [rounded_quotient lower upper]. rewrite whole_succ.
  replace (whole (BigZ.mul _ _)) with (whole n / whole d * resolution * whole d) in floor
    by (rewrite whole_mul; unfold resolution; field; lra).
  split; now apply (Rmult_le_reg_r (whole d)).
Qed.

Definition rounded (a : bigQ) : interval :=
  if qeq a 1 then One else
  match a with
  | BigQ.Qz n => rounded_quotient n 1
  | BigQ.Qq n d => if BigN.eqb d 0 then zero_interval else rounded_quotient n (BigZ.Pos d)
  end.

Lemma contains_rounded a : contains (rounded a) (real a).
Proof.
  unfold rounded. destruct (qeq a 1) eqn:is_one; [read_tests; now apply contains_one | ].
  destruct a as [n | n d]; [apply (contains_quotient n 1), Rlt_0_1 | ].
  unfold real. cbn [BigQ.to_Q]. change BigN.zero with 0%bigN. destruct (BigN.eqb d 0) eqn:test.
  - change (contains zero_interval (real 0)). rewrite real_0. apply contains_zero.
  - rewrite BigN.spec_eqb in test. apply Z.eqb_neq in test. change (BigN.to_Z 0) with 0%Z in test.
    pose proof (BigN.spec_pos d). unfold Q2R. cbn [Qnum Qden]. rewrite Z2Pos.id by lia.
    apply (contains_quotient n (BigZ.Pos d)), IZR_lt. cbn [BigZ.to_Z]. lia.
Qed.

(** The lower end, as an interval of its own. *)
Definition lower_end (i : interval) := Range (lower i) (lower i).

Lemma lower_end_inhabited i : exists x, contains (lower_end i) x.
Proof.
  exists (whole (lower i) / resolution). pose proof resolution_positive.
  split; right; cbn [lower_end lower upper]; field; lra.
Qed.

(** ** Operations *)

Definition iadd (i j : interval) :=
  Range (BigZ.add (lower i) (lower j)) (BigZ.add (upper i) (upper j)).
Definition isub (i j : interval) :=
  Range (BigZ.sub (lower i) (upper j)) (BigZ.sub (upper i) (lower j)).
Definition hull (i j : interval) :=
  Range (BigZ.min (lower i) (lower j)) (BigZ.max (upper i) (upper j)).

Lemma contains_add i j x y : contains i x -> contains j y -> contains (iadd i j) (x + y).
Proof. unfold contains. cbn [iadd lower upper]. rewrite !whole_add. lra. Qed.

Lemma contains_sub i j x y : contains i x -> contains j y -> contains (isub i j) (x - y).
Proof. unfold contains. cbn [isub lower upper]. rewrite !whole_sub. lra. Qed.

Lemma contains_hull i j x : contains i x \/ contains j x -> contains (hull i j) x.
Proof.
  unfold contains. cbn [hull lower upper].
  pose proof (whole_min (lower i) (lower j)). pose proof (whole_max (upper i) (upper j)). lra.
Qed.

Lemma contains_along i t x y :
  0 <= t <= 1 -> contains i x -> contains i y -> contains i (along t x y).
Proof.
  unfold contains.
  replace (along t x y * resolution) with (along t (x * resolution) (y * resolution))
    by (unfold along; ring).
  generalize (x * resolution) (y * resolution). unfold along. intros. nra.
Qed.

(** The least and the greatest of [a * y], for [y] from [c] to [d]. *)
Definition least_multiple (a c d : bigZ) := BigZ.mul a (if has_plus_sign a then c else d).
Definition greatest_multiple (a c d : bigZ) := least_multiple a d c.

Lemma multiples_bound a c d y :
  whole c <= y <= whole d ->
  whole (least_multiple a c d) <= whole a * y <= whole (greatest_multiple a c d).
Proof.
  unfold greatest_multiple, least_multiple. rewrite !whole_mul.
  pose proof (whole_sign a). destruct (has_plus_sign a); nra.
Qed.

(** The ends of the product of [a, b] and [c, d]. If [c] is not negative, two products suffice. *)
Definition product_ends (a b c d : bigZ) : bigZ * bigZ :=
  if has_plus_sign c then (least_multiple a c d, greatest_multiple b c d)
  else (BigZ.min (least_multiple a c d) (least_multiple b c d),
        BigZ.max (greatest_multiple a c d) (greatest_multiple b c d)).

Lemma product_ends_bound a b c d x y :
  whole a <= x <= whole b -> whole c <= y <= whole d ->
  whole (fst (product_ends a b c d)) <= x * y <= whole (snd (product_ends a b c d)).
Proof.
  intros x_inside y_inside.
  assert (rising : 0 <= y -> whole a * y <= x * y <= whole b * y) by (clear y_inside; nra).
  assert (falling : y <= 0 -> whole b * y <= x * y <= whole a * y) by (clear - x_inside; nra).
  pose proof (multiples_bound a c d y y_inside). pose proof (multiples_bound b c d y y_inside).
  unfold product_ends. pose proof (whole_sign c).
  destruct (has_plus_sign c); cbn [fst snd]; [lra | ].
  pose proof (whole_min (least_multiple a c d) (least_multiple b c d)).
  pose proof (whole_max (greatest_multiple a c d) (greatest_multiple b c d)). lra.
Qed.

Definition imul (i j : interval) : interval :=
  match i, j with
  | One, _ => j
  | _, One => i
  | Range a b, Range c d =>
      let (lo, hi) := product_ends a b c d in
      Range (BigZ.shiftr lo bits) (BigZ.succ (BigZ.shiftr hi bits))
  end.

Lemma contains_mul i j x y : contains i x -> contains j y -> contains (imul i j) (x * y).
Proof.
  destruct i as [ | a b]; [intros ->%contains_one; now rewrite Rmult_1_l | ].
  destruct j as [ | c d]; [intros ? ->%contains_one; now rewrite Rmult_1_r | ].
  intros x_inside y_inside. pose proof (product_ends_bound a b c d _ _ x_inside y_inside) as ends.
  cbn [imul]. destruct product_ends as [lo hi]. unfold contains. cbn [fst snd lower upper] in *.
  rewrite whole_succ, !whole_shift.
  pose proof (whole_div lo _ resolution_positive). pose proof (whole_div hi _ resolution_positive).
  split; apply (Rmult_le_reg_r _ _ _ resolution_positive); unfold resolution in *; lra.
Qed.

Definition surely_nonnegative (i : interval) : bool := has_plus_sign (lower i).

Lemma contains_nonnegative i x : surely_nonnegative i = true -> contains i x -> 0 <= x.
Proof.
  unfold surely_nonnegative, contains. intros test. pose proof (whole_sign (lower i)) as sign.
  rewrite test in sign. pose proof resolution_positive. nra.
Qed.

(** Proves that an interval expression contains the same expression in reals. *)
Ltac enclose :=
  repeat lazymatch goal with
  | |- contains (iadd _ _) _ => apply contains_add
  | |- contains (isub _ _) _ => apply contains_sub
  | |- contains (imul _ _) _ => apply contains_mul
  | |- contains (rounded _) _ => apply contains_rounded
  | |- contains _ _ => eassumption
  end.
