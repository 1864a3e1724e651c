(** * Tables: a function as a polynomial on each cell

    Coq computes the table of a polyline, and those of its moments, exactly from the knots. *)

From Frlp Require Export Polylines Polynomials.

(** Asked for a range, a table gives a polynomial, or nothing if the range holds a knot. *)
Definition table := bigQ -> bigQ -> option polynomial.

Definition agrees (f : R -> R) (a b : bigQ) (p : polynomial) :=
  forall x, real a <= x <= real b -> f x = evaluate p x.

Definition describes (t : table) (f : R -> R) := forall a b p, t a b = Some p -> agrees f a b p.

Definition no_table : table := fun _ _ => None.

(** ** Finding a cell by bisection *)

(** Some consecutive cells: where they end, and their table. *)
Definition stretch := (bigQ * table)%type.

Definition one_cell (from to : bigQ) (p : polynomial) : stretch :=
  (to, fun a b => if qle from a && qle b to then Some p else None).

Definition joined (s1 s2 : stretch) : stretch :=
  (fst s2, fun a b => if qle b (fst s1) then snd s1 a b else snd s2 a b).

Fixpoint joined_in_pairs (stretches : list stretch) : list stretch :=
  match stretches with
  | s1 :: s2 :: rest => joined s1 s2 :: joined_in_pairs rest
  | _ => stretches
  end.

Definition table_of_cells (cells : list stretch) : table :=
  let rounds := Nat.log2_up (length cells) in
  match Nat.iter rounds joined_in_pairs cells with
  | (_, t) :: _ => t
  | [] => no_table
  end.

Definition all_describe f := Forall (fun s : stretch => describes (snd s) f).

Lemma one_cell_describes f from to p : agrees f from to p -> describes (snd (one_cell from to p)) f.
Proof.
  intros same a b q. cbn [one_cell snd]. destruct (_ && _) eqn:test; intros [= <-].
  read_tests. intros x inside. apply same. lra.
Qed.

Lemma joined_in_pairs_describe f : forall cells,
  all_describe f cells -> all_describe f (joined_in_pairs cells).
Proof.
  fix IH 1. intros [ | s1 [ | s2 rest]]; trivial.
  intros [first [second others]%Forall_cons_iff]%Forall_cons_iff. constructor.
  - intros a b. cbn [joined snd]. destruct qle; [apply first | apply second].
  - now apply IH.
Qed.

Lemma table_of_cells_describes f cells : all_describe f cells -> describes (table_of_cells cells) f.
Proof.
  intros each. unfold table_of_cells. generalize (Nat.log2_up (length cells)). intros rounds.
  assert (all : all_describe f (Nat.iter rounds joined_in_pairs cells)).
  { induction rounds; [trivial | now apply joined_in_pairs_describe]. }
  destruct all as [ | [to t]]; easy.
Qed.

(** ** The values of a polyline *)

Definition line_polynomial (p q : knot) : polynomial :=
  let s := BigQ.red (slope p q) in [qsub (height p) (qmul s (place p)); s].

Lemma evaluate_line p q x : evaluate (line_polynomial p q) x = line p q x.
Proof.
  unfold line. cbn [line_polynomial evaluate]. autorewrite with real.
  replace (real (BigQ.red _)) with (real (slope p q)) by (symmetry; apply Qeq_eqR, BigQ.spec_red).
  ring.
Qed.

Fixpoint value_cells (p : knot) (later : list knot) : list stretch :=
  match later with
  | [] => []
  | q :: rest => one_cell (place p) (place q) (line_polynomial p q) :: value_cells q rest
  end.

Definition value_table (data : polyline) : table :=
  table_of_cells (value_cells (origin data) (later_knots data)).

Lemma value_table_describes {f data} : interpolates f data -> describes (value_table data) f.
Proof.
  destruct data as [p later]. intros (_ & _ & through). apply table_of_cells_describes.
  cbn [origin later_knots] in *. revert p through.
  induction later as [ | q rest IH]; intros p through; constructor.
  - apply one_cell_describes. intros x inside. rewrite evaluate_line. now apply through.
  - apply IH, through.
Qed.

(** ** Its moments *)

Definition count (n : nat) : bigQ := BigQ.of_Q (inject_Z (Z.of_nat n)).

Lemma real_count n : real (count n) = INR n.
Proof. unfold count. rewrite real_of_Q, INR_IZR_INZ. unfold Q2R. cbn [inject_Z Qnum Qden]. lra. Qed.

(** A primitive of x^k times the line through the knots [p] and [q]. *)
Definition line_primitive (k : nat) (p q : knot) : polynomial :=
  let coefficient n := qdiv (nth n (line_polynomial p q) 0%bigQ) (count (S n + k)) in
  repeat 0%bigQ (S k) ++ [coefficient 0%nat; coefficient 1%nat].

Lemma evaluate_shifted n p x : evaluate (repeat 0%bigQ n ++ p) x = x ^ n * evaluate p x.
Proof. induction n as [ | n IH]; cbn [repeat app evaluate pow]; rewrite ?IH, ?real_0; ring. Qed.

Lemma integral_of_line k p q (f : R -> R) a b :
  (forall y, strictly_between a b y -> f y = line p q y) ->
  is_RInt (fun y => y ^ k * f y) a b
    (evaluate (line_primitive k p q) b - evaluate (line_primitive k p q) a).
Proof.
  intros linear. unfold line_primitive. rewrite !evaluate_shifted. cbn [evaluate Nat.add].
  assert (nonzero : forall n, INR (S n) <> 0) by now intros n; apply not_0_INR.
  rewrite !real_div, !real_count by now rewrite real_count.
  set (c := real (nth 0 _ _)). set (s := real (nth 1 _ _)).
  eapply (integral_by_primitive
    (fun x => x ^ S k * (c / INR (S k) + x * (s / INR (S (S k)) + x * 0)))); [differentiate | ].
  intros y inside. rewrite linear, <- evaluate_line by trivial.
  change (evaluate _ y) with (c + y * (s + y * 0)).
  generalize (nonzero k) (nonzero (S k)). rewrite (S_INR (S k)). cbn [pred pow].
  intros. now field.
Qed.

(** [so_far] is the moment at the knot [p]. *)
Fixpoint moment_cells (k : nat) (so_far : bigQ) (p : knot) (later : list knot) : list stretch :=
  match later with
  | [] => []
  | q :: rest =>
      let rise := line_primitive k p q in
      let formula := padd [qsub so_far (value_at rise (place p))] rise in
      one_cell (place p) (place q) formula :: moment_cells k (value_at formula (place q)) q rest
  end.

Definition moment_table (k : nat) (data : polyline) : table :=
  table_of_cells (moment_cells k 0 (origin data) (later_knots data)).

Lemma moment_table_describes k {f data} :
  interpolates f data -> describes (moment_table k data) (moment f k).
Proof.
  destruct data as [p later]. intros (_ & start & through). apply table_of_cells_describes.
  cbn [origin later_knots] in *.
  assert (known : is_RInt (fun y => y ^ k * f y) 0 (real (place p)) (real 0)).
  { rewrite real_0. now apply integral_over_nothing. }
  clear start. revert known. generalize 0%bigQ. revert p through.
  induction later as [ | q rest IH]; intros p through so_far known; [constructor | ].
  destruct through as (_ & wide & linear & others). cbn [moment_cells].
  set (formula := padd _ _).
  assert (in_cell : forall x, real (place p) <= x <= real (place q) ->
                    is_RInt (fun y => y ^ k * f y) 0 x (evaluate formula x)).
  { intros x inside. unfold formula. rewrite evaluate_add. cbn [evaluate].
    rewrite real_sub, real_value_at. set (rise := evaluate (line_primitive k p q)).
    replace (_ + rise x) with (real so_far + (rise x - rise (real (place p)))) by ring.
    apply (integral_in_two _ _ _ _ _ _ known), integral_of_line.
    intros y [ | ]; apply linear; lra. }
  constructor.
  - apply one_cell_describes. intros x inside.
    now apply (is_RInt_unique (fun y => y ^ k * f y)), in_cell.
  - apply IH; [trivial | ]. rewrite real_value_at. apply in_cell. lra.
Qed.
