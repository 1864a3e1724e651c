(** * The axis of one point

    An axis is a tree of ranges. Each range has one band for each of the point's factors, computed
    once and shared by all the boxes that use the range. *)

From Frlp Require Export Tables Bands.

(** Where to cut a range. This is a hint: a bad one makes the check fail. *)
Inductive cuts := Uncut | Cut (middle : bigQ) (below above : cuts).

Record segment := Segment { low : bigQ; high : bigQ; bands : list band }.

Inductive axis := Undivided (s : segment) | Divided (s : segment) (below above : axis).

Definition top (T : axis) : segment := match T with Undivided s | Divided s _ _ => s end.

Definition bounds_all (a b : bigQ) := Forall2 (encloses (real a) (real b)).

(** The point [x] lies in some range at each level, and the bands of those ranges are right. *)
Fixpoint covers (factors : list (R -> R)) (T : axis) (x : R) : Prop :=
  let (a, b, its_bands) := top T in
  (real a < real b /\ real a <= x <= real b /\ bounds_all a b its_bands factors) /\
  match T with
  | Undivided _ => True
  | Divided _ below above => covers factors below x \/ covers factors above x
  end.

Lemma covers_top factors T x :
  covers factors T x ->
  let s := top T in
  real (low s) < real (high s) /\ real (low s) <= x <= real (high s) /\
  bounds_all (low s) (high s) (bands s) factors.
Proof. destruct T as [[] | []]; now intros []. Qed.

(** ** What is known of a factor on a range *)

(** Once a range lies in one cell of a factor, all ranges below it share that polynomial. *)
Inductive source := Pending (t : table) | Settled (coefficients : list interval).

Definition source_of (a b : bigQ) (s : source) (f : R -> R) : Prop :=
  match s with
  | Pending t => describes t f
  | Settled coefficients => exists p, coefficients = map rounded p /\ agrees f a b p
  end.

Definition settle (a b : bigQ) (s : source) : source :=
  match s with
  | Pending t => match t a b with Some p => Settled (map rounded p) | None => s end
  | Settled _ => s
  end.

Lemma settle_right a b a' b' sources factors :
  real a <= real a' -> real b' <= real b -> Forall2 (source_of a b) sources factors ->
  Forall2 (source_of a' b') (map (settle a' b') sources) factors.
Proof.
  intros ? ?. induction 1 as [ | s f ? ? known]; constructor; trivial.
  destruct s as [t | coefficients]; cbn [settle].
  - destruct (t a' b') as [p | ] eqn:found; [exists p | ]; auto.
  - destruct known as (p & -> & same). exists p. split; trivial. intros x ?. apply same. lra.
Qed.

(** A settled factor has its polynomial's band. Any other merges the bands of the two halves. *)
Fixpoint bands_of (X : band) (share : interval) (sources : list source) (below above : list band)
    : option (list band) :=
  match sources with
  | [] => Some []
  | s :: others =>
      match s, below, above, bands_of X share others (tl below) (tl above) with
      | Settled p, _, _, Some rest => Some (polynomial_band p X :: rest)
      | Pending _, A :: _, B :: _, Some rest => Some (merged share A B :: rest)
      | _, _, _, _ => None
      end
  end.

Lemma settled_encloses a b p f :
  real a <= real b -> source_of a b (Settled p) f ->
  encloses (real a) (real b) (polynomial_band p (Band (rounded a) (rounded b))) f.
Proof.
  intros ordered (q & -> & same) t inside. rewrite same by now apply along_between.
  now apply polynomial_band_encloses.
Qed.

Lemma undivided_bands a b share sources factors :
  real a < real b -> Forall2 (source_of a b) sources factors -> forall result,
  bands_of (Band (rounded a) (rounded b)) share sources [] [] = Some result ->
  bounds_all a b result factors.
Proof.
  intros wide. induction 1 as [ | s f ? ? known _ IH]; cbn [bands_of tl]; intros result.
  - intros [= <-]. constructor.
  - destruct s, bands_of; intros [= <-].
    constructor; [apply settled_encloses; [lra | trivial] | now apply IH].
Qed.

Definition share_of (a middle b : bigQ) := qdiv (qsub middle a) (qsub b a).

Lemma divided_bands a middle b sources factors :
  real a < real middle < real b -> Forall2 (source_of a b) sources factors ->
  forall below above result,
  bounds_all a middle below factors -> bounds_all middle b above factors ->
  bands_of (Band (rounded a) (rounded b)) (rounded (share_of a middle b)) sources below above
    = Some result ->
  bounds_all a b result factors.
Proof.
  intros inside. set (r := real (share_of a middle b)).
  assert (meet : real middle = along r (real a) (real b)).
  { unfold r, share_of, along. rewrite real_div; rewrite !real_sub; [field | ]; lra. }
  assert (proper : 0 < r < 1) by (unfold along in meet; nra).
  unfold bounds_all. rewrite meet.
  induction 1 as [ | s f ? ? known _ IH]; intros below above result first second.
  - intros [= <-]. constructor.
  - inversion_clear first. inversion_clear second. cbn [bands_of tl].
    destruct s, bands_of eqn:rest; intros [= <-]; constructor; eauto.
    + apply (merged_encloses _ r); trivial. apply contains_rounded.
    + apply settled_encloses; [lra | trivial].
Qed.

(** ** Building the tree *)

Fixpoint build_axis (inherited : list source) (a b : bigQ) (hint : cuts) : option axis :=
  let sources := map (settle a b) inherited in
  let X := Band (rounded a) (rounded b) in
  match hint with
  | Uncut =>
      option_map (fun result => Undivided (Segment a b result)) (bands_of X One sources [] [])
  | Cut middle hint1 hint2 =>
      match qlt a middle && qlt middle b,
            build_axis sources a middle hint1, build_axis sources middle b hint2 with
      | true, Some below, Some above =>
          let share := rounded (share_of a middle b) in
          option_map (fun result => Divided (Segment a b result) below above)
            (bands_of X share sources (bands (top below)) (bands (top above)))
      | _, _, _ => None
      end
  end.

Lemma build_axis_right factors hint : forall inherited a b T,
  real a < real b -> Forall2 (source_of a b) (map (settle a b) inherited) factors ->
  build_axis inherited a b hint = Some T ->
  bounds_all a b (bands (top T)) factors /\ forall x, real a <= x <= real b -> covers factors T x.
Proof.
  induction hint as [ | middle hint1 IH1 hint2 IH2]; intros inherited a b T wide known;
    cbn [build_axis].
  - destruct bands_of eqn:found; intros [= <-].
    apply (undivided_bands a b _ _ _ wide known) in found. cbn [covers top bands]. auto.
  - destruct (_ && _) eqn:test; [read_tests | easy].
    destruct (build_axis _ a middle hint1) as [below | ] eqn:first; [ | easy].
    destruct (build_axis _ middle b hint2) as [above | ] eqn:second; [ | easy].
    apply IH1 in first as [bands1 covers1]; [ | trivial | apply (settle_right a b); trivial; lra].
    apply IH2 in second as [bands2 covers2]; [ | trivial | apply (settle_right a b); trivial; lra].
    destruct bands_of eqn:found; intros [= <-].
    apply (divided_bands a middle b _ factors) in found; auto.
    cbn [covers top bands]. split; [trivial | ]. intros x inside. split; [auto | ].
    destruct (Rle_dec x (real middle)); [left; apply covers1 | right; apply covers2]; lra.
Qed.
