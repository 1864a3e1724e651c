(** * Polylines

    A certificate gives each function by its values at knots. Such a function exists, and all
    that later files know of it is [interpolates]. *)

From Frlp Require Export Integrals.

Record knot := Knot { place : bigQ; height : bigQ }.

Definition slope (p q : knot) : bigQ :=
  qdiv (qsub (height q) (height p)) (qsub (place q) (place p)).

Definition line (p q : knot) (x : R) : R :=
  real (height p) + real (slope p q) * (x - real (place p)).

Lemma line_at_end p q :
  real (place p) < real (place q) -> line p q (real (place q)) = real (height q).
Proof. intros wide. unfold line, slope. rewrite real_div; rewrite !real_sub; [field | ]; lra. Qed.

(** From the knot [p] to 1, the function is linear between the knots. *)
Fixpoint passes (f : R -> R) (p : knot) (later : list knot) : Prop :=
  f (real (place p)) = real (height p) /\
  match later with
  | [] => real (place p) = 1
  | q :: rest =>
      real (place p) < real (place q) /\
      (forall x, real (place p) <= x <= real (place q) -> f x = line p q x) /\
      passes f q rest
  end.

Record polyline := Polyline { origin : knot; later_knots : list knot }.

Definition interpolates (f : R -> R) (data : polyline) : Prop :=
  continuous_function f /\ real (place (origin data)) = 0 /\
    passes f (origin data) (later_knots data).

Lemma passes_first f p later : passes f p later -> f (real (place p)) = real (height p).
Proof. destruct later; now intros []. Qed.

Lemma passes_same f g p later :
  (forall x, real (place p) <= x -> g x = f x) -> passes f p later -> passes g p later.
Proof.
  revert p. induction later as [ | q rest IH]; intros p same; cbn [passes]; rewrite same by lra.
  - trivial.
  - intros (first & wide & linear & others). repeat split; trivial.
    + intros x inside. rewrite same by lra. now apply linear.
    + apply IH; trivial. intros x beyond. apply same. lra.
Qed.

(** ** Existence *)

Fixpoint knots_rise (p : knot) (later : list knot) : bool :=
  match later with
  | [] => qeq (place p) 1
  | q :: rest => qlt (place p) (place q) && knots_rise q rest
  end.

Definition well_formed (data : polyline) : bool :=
  qeq (place (origin data)) 0 && knots_rise (origin data) (later_knots data).

Lemma continuous_maximum c : continuous_function (fun x => Rmax x c).
Proof.
  intros x. apply continuity_pt_filterlim. intros epsilon positive.
  exists epsilon. split; [exact positive | ]. intros y [_ near].
  apply Rabs_def2 in near. apply Rabs_def1; unfold Rmax; do 2 destruct Rle_dec; lra.
Qed.

Lemma function_through p later :
  knots_rise p later = true -> {f | continuous_function f /\ passes f p later}.
Proof.
  revert p. induction later as [ | q rest IH]; cbn [knots_rise passes]; intros p test; read_tests.
  - exists (fun _ => real (height p)). auto using continuous_constant.
  - destruct (IH q) as (g & smooth & through); trivial.
    (* Keep [g] from the knot [q] on, and continue it to the left along the first cell's line. *)
    set (b := real (place q)) in *.
    set (f := fun x => g (Rmax x b) + real (slope p q) * (x - Rmax x b)).
    assert (before : forall x, x <= b -> f x = line p q x).
    { intros x early. unfold f. rewrite Rmax_right by lra. unfold b.
      rewrite (passes_first g q rest), <- (line_at_end p q) by trivial. unfold line. ring. }
    exists f. repeat split; trivial.
    + apply continuous_sum; [apply continuous_composition; auto using continuous_maximum | ].
      apply continuous_product; [apply continuous_constant | ].
      apply continuous_sum; [exact continuous_id | apply continuous_negation, continuous_maximum].
    + rewrite before by lra. unfold line. ring.
    + intros x inside. now apply before.
    + apply (passes_same g); trivial. intros x late. unfold f. rewrite Rmax_left by trivial. ring.
Qed.

(** It ends in [Qed], so no tactic can unfold the function into its thousands of numbers. *)
Lemma interpolant data : well_formed data = true -> {f | interpolates f data}.
Proof.
  unfold well_formed. intros [start%qeq_true rise]%andb_prop. rewrite real_0 in start.
  destruct (function_through _ _ rise) as (f & smooth & through). now exists f.
Qed.

(** ** Upside down: upper bounds, falling and concave functions need no lemmas of their own. *)

Definition flip_knot (p : knot) := Knot (place p) (qopp (height p)).
Definition flip (data : polyline) :=
  Polyline (flip_knot (origin data)) (map flip_knot (later_knots data)).

Lemma flipped {f data} : interpolates f data -> interpolates (fun x => - f x) (flip data).
Proof.
  destruct data as [p later]. intros (smooth & start & through).
  repeat split; [now apply continuous_negation | exact start | ].
  cbn [flip origin later_knots] in *. clear start. revert p through.
  induction later as [ | q rest IH]; intros p; cbn [map passes flip_knot place height].
  - rewrite real_opp. lra.
  - intros (first & wide & linear & others). repeat split; auto.
    + now rewrite real_opp, first.
    + intros x inside. rewrite linear by trivial. unfold line, slope. cbn [flip_knot place height].
      rewrite !real_div; autorewrite with real; [field | | ]; lra.
Qed.
