(** * A box is as good as its corners

    With a band for each factor, a sum of products is linear along each axis of a box. So it is
    nonnegative throughout, if it is so at every corner for all values in the bands. *)

From Frlp Require Export Terms Axes.

(** Multiplies each coefficient by one end of its band. Spare bands are left out. *)
Fixpoint times_end (side : band -> interval) (coefficients : list interval) (row : list band) :=
  match coefficients, row with
  | c :: others, B :: rest => imul c (side B) :: times_end side others rest
  | _, _ => []
  end.

Fixpoint corners_pass (coefficients : list interval) (box : list axis) : bool :=
  match box with
  | [] => surely_nonnegative (fold_right iadd zero_interval coefficients)
  | T :: others =>
      if corners_pass (times_end at_start coefficients (bands (top T))) others
      then corners_pass (times_end at_end coefficients (bands (top T))) others
      else false
  end.

Section Soundness.
  Variable atoms : list (R -> R).

  Definition first_factors (products : list (list factor)) : list (R -> R) :=
    map (fun factors => factor_value atoms (first_factor factors)) products.

  (** The box holds the points [xs], and its axes have the bands of these products. *)
  Fixpoint in_box (products : list (list factor)) (box : list axis) (xs : list R) : Prop :=
    match box, xs with
    | [], [] => True
    | T :: others, x :: later =>
        covers (first_factors products) T x /\ in_box (map (@tl _) products) others later
    | _, _ => False
    end.

  (** The value is a sum of the first few products, with a coefficient from each interval. *)
  Inductive combination (xs : list R) : list interval -> list (list factor) -> R -> Prop :=
    | no_terms products : combination xs [] products 0
    | one_more i c factors intervals products rest :
        contains i c -> combination xs intervals products rest ->
        combination xs (i :: intervals) (factors :: products)
          (c * product_value atoms factors xs + rest).

  Lemma combination_of_constants intervals products value :
    combination [] intervals products value ->
      contains (fold_right iadd zero_interval intervals) value.
  Proof.
    induction 1; cbn [fold_right product_value]; [apply contains_zero | ].
    rewrite Rmult_1_r. now apply contains_add.
  Qed.

  (** The value lies between one on the near face of the box and one on the far face. *)
  Lemma between_faces a b t xs intervals products value :
    0 <= t <= 1 -> combination (along t (real a) (real b) :: xs) intervals products value ->
    forall row, bounds_all a b row (first_factors products) ->
    exists near far,
      combination xs (times_end at_start intervals row) (map (@tl _) products) near /\
      combination xs (times_end at_end intervals row) (map (@tl _) products) far /\
      value = along t near far.
  Proof.
    intros inside.
    induction 1 as [ | i c factors intervals products rest ? _ IH]; intros row bounded.
    - exists 0, 0. repeat split; try constructor. unfold along. ring.
    - inversion_clear bounded as [ | B ? others ? enclosed bounded_rest].
      destruct (IH _ bounded_rest) as (near & far & ? & ? & ->).
      destruct (enclosed t inside) as (u & v & ? & ? & between).
      set (later := product_value atoms (tl factors) xs).
      exists (c * u * later + near), (c * v * later + far). cbn [times_end map product_value].
      repeat split; try (constructor; [enclose | trivial]).
      rewrite between. unfold along, later. ring.
  Qed.

  Theorem corners_suffice box : forall xs intervals products value,
    in_box products box xs -> combination xs intervals products value ->
    corners_pass intervals box = true -> 0 <= value.
  Proof.
    induction box as [ | T others IH]; intros [ | x xs] intervals products value; try easy;
      cbn [in_box corners_pass].
    - intros _ sum%combination_of_constants test. exact (contains_nonnegative _ _ test sum).
    - intros [(wide & inside & bounded)%covers_top rest] sum [near_passes far_passes]%andb_prop.
      destruct (between_along x _ _ wide inside) as (t & ? & ->).
      eapply between_faces in sum as (near & far & ? & ? & ->); [ | eassumption ..].
      assert (0 <= near) by eauto. assert (0 <= far) by eauto. unfold along. nra.
  Qed.
End Soundness.
