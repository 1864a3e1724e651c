(** * The shapes of a polyline

    Each is an exact test on the knots. With [flipped], these four give every declared shape. *)

From Frlp Require Export Polylines.

Fixpoint all_cells (test : knot -> knot -> bool) (p : knot) (later : list knot) : bool :=
  match later with
  | [] => true
  | q :: rest => test p q && all_cells test q rest
  end.

Definition every_cell test (data : polyline) := all_cells test (origin data) (later_knots data).

(** A transitive relation holds between any two places, if it does so within each cell. *)
Lemma cell_by_cell f data test (related : R -> R -> Prop) :
  interpolates f data -> every_cell test data = true ->
  (forall x y z, related x y -> related y z -> related x z) ->
  (forall p q x y, test p q = true -> x < y -> f y - f x = real (slope p q) * (y - x) ->
    related x y) ->
  forall x y, 0 <= x -> x < y -> y <= 1 -> related x y.
Proof.
  destruct data as [p later]. unfold every_cell. intros (_ & <- & through) tests transitive local.
  cbn [origin later_knots] in *. revert p through tests.
  induction later as [ | q rest IH]; cbn [passes all_cells]; intros p through tests x y ? ? ?.
  - lra.
  - destruct through as (_ & wide & linear & others). apply andb_prop in tests as [here there].
    assert (in_cell : forall z, x < z <= real (place q) -> related x z).
    { intros z inside. apply (local p q); [trivial | lra | ].
      rewrite !linear by lra. unfold line. ring. }
    destruct (Rle_dec y (real (place q))); [apply in_cell; lra | ].
    destruct (Rle_dec (real (place q)) x); [now apply (IH q) | ].
    apply (transitive x (real (place q))); [apply in_cell | apply (IH q)]; trivial; lra.
Qed.

Lemma slope_at_least (c : Q) {f data} :
  interpolates f data -> every_cell (fun p q => qle (BigQ.of_Q c) (slope p q)) data = true ->
  forall x y, 0 <= x -> x < y -> y <= 1 -> fraction c * (y - x) <= f y - f x.
Proof.
  intros through tests. apply (cell_by_cell f data _ _ through tests).
  - intros x y z. lra.
  - intros p q x y steep%qle_true ordered ->. autorewrite with real in *. nra.
Qed.

Lemma always_rises {f data} :
  interpolates f data -> every_cell (fun p q => qlt 0 (slope p q)) data = true ->
  forall x y, 0 <= x -> x < y -> y <= 1 -> f x < f y.
Proof.
  intros through tests. apply (cell_by_cell f data _ _ through tests).
  - intros x y z. lra.
  - intros p q x y test ordered rise. read_tests. nra.
Qed.

Lemma value_at_least (c : Q) {f data} :
  interpolates f data ->
  forallb (fun p => qle (BigQ.of_Q c) (height p)) (origin data :: later_knots data) = true ->
  forall x, 0 <= x <= 1 -> fraction c <= f x.
Proof.
  destruct data as [p later]. intros (_ & <- & through). rewrite fraction_Q2R, <- real_of_Q.
  cbn [origin later_knots] in *. revert p through.
  induction later as [ | q rest IH]; cbn [passes]; intros p through tests x inside.
  - cbn [forallb] in tests. read_tests. replace x with (real (place p)); lra.
  - destruct through as (_ & wide & linear & others). apply andb_prop in tests as [here there].
    destruct (Rle_dec x (real (place q))); [ | apply (IH q); trivial; lra].
    cbn [forallb] in there. read_tests. rewrite linear by lra.
    pose proof (line_at_end p q wide). unfold line in *.
    destruct (Rle_dec 0 (real (slope p q))); nra.
Qed.

(** ** Convexity *)

Fixpoint slopes_rise (previous : bigQ) (p : knot) (later : list knot) : bool :=
  match later with
  | [] => true
  | q :: rest => let s := slope p q in qle previous s && slopes_rise s q rest
  end.

Definition bends_up (data : polyline) : bool :=
  let (p, later) := data in slopes_rise (slope p (hd p later)) p later.

(** Through each point of the graph runs a line that stays below the graph. *)
Lemma supporting_line f later : forall p previous,
  passes f p later -> slopes_rise previous p later = true ->
  forall z, real (place p) <= z <= 1 ->
  exists s, real previous <= s /\ forall x, real (place p) <= x <= 1 -> f z + s * (x - z) <= f x.
Proof.
  induction later as [ | q rest IH]; cbn [passes slopes_rise]; intros p previous through tests z ?.
  - exists (real previous). split; [lra | ]. intros x ?. replace x with z; lra.
  - destruct through as (_ & wide & linear & others). apply andb_prop in tests as [here there].
    apply qle_true in here. specialize (IH q _ others there). set (b := real (place q)) in *.
    assert (first_cell : forall x, real (place p) <= x <= b ->
                         f x = f b + real (slope p q) * (x - b)).
    { intros x ?. rewrite !linear by lra. unfold line. ring. }
    destruct (Rle_dec z b).
    + exists (real (slope p q)). split; [trivial | ]. intros x ?. rewrite (first_cell z) by lra.
      destruct (Rle_dec x b); [rewrite (first_cell x); lra | ].
      destruct (IH b) as (s & steeper & below); [lra | ].
      assert (f b + s * (x - b) <= f x) by (apply below; lra). nra.
    + destruct (IH z) as (s & steeper & below); [lra | ].
      exists s. split; [lra | ]. intros x ?.
      destruct (Rle_dec x b); [ | apply below; lra]. rewrite (first_cell x) by lra.
      assert (f z + s * (b - z) <= f b) by (apply below; lra). nra.
Qed.

Lemma convex {f data} :
  interpolates f data -> bends_up data = true ->
  forall x y t, 0 <= x <= 1 -> 0 <= y <= 1 -> 0 <= t <= 1 ->
  f ((1 - t) * x + t * y) <= (1 - t) * f x + t * f y.
Proof.
  destruct data as [p later]. intros (_ & start & through) tests x y t ? ? ?.
  cbn [origin later_knots] in *. set (z := (1 - t) * x + t * y).
  destruct (supporting_line f later p _ through tests z) as (s & _ & below); [unfold z; nra | ].
  replace (f z) with ((1 - t) * (f z + s * (x - z)) + t * (f z + s * (y - z))) by (unfold z; ring).
  apply Rplus_le_compat; apply Rmult_le_compat_l; try apply below; lra.
Qed.
