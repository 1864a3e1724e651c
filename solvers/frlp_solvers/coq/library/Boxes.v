(** * The check of one inequality

    A slack must be nonnegative wherever some conditions are. A plan cuts the cube into boxes, and
    says how each is settled. It may subtract from the slack a nonnegative multiple of each
    condition, which makes up for the part of a box that breaks it. The plan is only a hint. *)

From Frlp Require Export Corners Bernstein.

Inductive plan :=
  | Split (point : nat) (below above : plan)
  | ByCorners (multipliers : list bigQ)
  | ByBernstein (multiples : list multiple).

(** ** A box that is settled by its corners *)

Definition rounded_coefficients (terms : list term) : list interval :=
  map (fun t => rounded (BigQ.of_Q (fst t))) terms.

Fixpoint penalties (multipliers : list bigQ) (conditions : list (list interval)) : list interval :=
  match multipliers, conditions with
  | m :: ms, condition :: others =>
      if qle 0 m then map (imul (rounded (qopp m))) condition ++ penalties ms others else []
  | _, _ => []
  end.

(** ** A box that is settled exactly *)

Definition ranges (box : list axis) := map (fun T => (low (top T), high (top T))) box.

Section Check.
  Variable tables : list table.

  Fixpoint product_on (box : list (bigQ * bigQ)) (factors : list factor)
      : option (list polynomial) :=
    match box with
    | [] => Some []
    | (a, b) :: others =>
        both cons (factor_table tables (first_factor factors) a b) (product_on others (tl factors))
    end.

  Fixpoint terms_on (box : list (bigQ * bigQ)) (terms : list term) : option (list monomial) :=
    match terms with
    | [] => Some []
    | (c, factors) :: others =>
        both (fun ps => cons (BigQ.of_Q c, ps)) (product_on box factors) (terms_on box others)
    end.

  Definition gap_on box (condition : list term) : list monomial :=
    match terms_on box condition with Some gap => gap | None => [] end.

  Definition exactly_passes slack conditions (multiples : list multiple) (leaf : list axis) :=
    let box := ranges leaf in
    match terms_on box slack with
    | Some sum => passes_with box (map (gap_on box) conditions) multiples sum
    | None => false
    end.

  (** ** Following the plan *)

  Fixpoint halves (point : nat) (box : list axis) : list axis * list axis :=
    match point, box with
    | O, Divided _ below above :: others => (below :: others, above :: others)
    | S later, T :: others => let (below, above) := halves later others in (T :: below, T :: above)
    | _, _ => (box, box)
    end.

  Section Follow.
    Variables (by_corners : list bigQ -> list axis -> bool).
    Variables (by_bernstein : list multiple -> list axis -> bool).

    Fixpoint follow (hint : plan) (box : list axis) : bool :=
      match hint with
      | Split point hint1 hint2 =>
          let (below, above) := halves point box in
          if follow hint1 below then follow hint2 above else false
      | ByCorners multipliers => by_corners multipliers box
      | ByBernstein multiples => by_bernstein multiples box
      end.
  End Follow.

  Fixpoint build_cube (products : list (list factor)) (hints : list cuts) : option (list axis) :=
    match hints with
    | [] => Some []
    | hint :: later =>
        let sources := map (fun u => Pending (factor_table tables (first_factor u))) products in
        both cons (build_axis sources 0 1 hint) (build_cube (map (@tl _) products) later)
    end.

  Definition products_of (slack : list term) (conditions : list (list term)) :=
    flat_map (map snd) (slack :: conditions).

  Definition check (slack : list term) (conditions : list (list term))
      (axes : list cuts) (hint : plan) : bool :=
    let of_slack := rounded_coefficients slack in
    let of_conditions := map rounded_coefficients conditions in
    let by_corners multipliers := corners_pass (of_slack ++ penalties multipliers of_conditions) in
    match build_cube (products_of slack conditions) axes with
    | Some cube => follow by_corners (exactly_passes slack conditions) hint cube
    | None => false
    end.

  (** ** Soundness *)

  Variable atoms : list (R -> R).
  Hypothesis tables_right : Forall2 describes tables atoms.

  Definition all_hold (conditions : list (list term)) (xs : list R) :=
    Forall (fun condition => 0 <= total atoms condition xs) conditions.

  Lemma combination_of_terms xs scale k terms intervals products rest :
    contains scale k -> combination atoms xs intervals products rest ->
    combination atoms xs (map (imul scale) (rounded_coefficients terms) ++ intervals)
      (map snd terms ++ products) (k * total atoms terms xs + rest).
  Proof.
    intros ? ?. induction terms as [ | [c factors] terms IH];
      cbn [rounded_coefficients map app total fst snd].
    - now rewrite Rmult_0_r, Rplus_0_l.
    - rewrite Rmult_plus_distr_l, Rplus_assoc, <- Rmult_assoc, fraction_Q2R, <- real_of_Q.
      constructor; [enclose | exact IH].
  Qed.

  Lemma penalties_lower xs conditions : all_hold conditions xs -> forall multipliers,
    exists value, value <= 0 /\
      combination atoms xs (penalties multipliers (map rounded_coefficients conditions))
        (flat_map (map snd) conditions) value.
  Proof.
    assert (none : forall products,
                   exists value, value <= 0 /\ combination atoms xs [] products value).
    { exists 0. split; [lra | constructor]. }
    induction 1 as [ | condition others holds _ IH]; intros [ | m ms]; cbn [map penalties]; trivial.
    destruct (qle 0 m) eqn:test; [read_tests | trivial].
    destruct (IH ms) as (rest & ? & ?). exists (real (qopp m) * total atoms condition xs + rest).
    split; [rewrite real_opp; nra | ]. apply combination_of_terms; [enclose | trivial].
  Qed.

  Lemma by_corners_right slack conditions multipliers box xs :
    all_hold conditions xs -> in_box atoms (products_of slack conditions) box xs ->
    corners_pass (rounded_coefficients slack
                  ++ penalties multipliers (map rounded_coefficients conditions)) box = true ->
    0 <= total atoms slack xs.
  Proof.
    intros hold inside test. destruct (penalties_lower _ _ hold multipliers) as (rest & ? & sum).
    apply (combination_of_terms xs One 1 slack) in sum; [ | now apply contains_one].
    rewrite map_id in sum. apply (corners_suffice _ _ _ _ _ _ inside sum) in test. lra.
  Qed.

  Lemma product_on_right box xs : in_ranges box xs -> forall factors ps,
    product_on box factors = Some ps -> evaluate_product ps xs = product_value atoms factors xs.
  Proof.
    induction 1 as [ | [a b] x box xs inside _ IH]; intros factors ps; cbn [product_on];
      [trivial | ].
    destruct factor_table eqn:first, product_on eqn:rest; intros [= <-].
    apply (factor_table_describes _ _ tables_right) in first.
    cbn [evaluate_product product_value first_polynomial hd tl]. now rewrite first, (IH _ _ rest).
  Qed.

  Lemma terms_on_right box xs : in_ranges box xs -> forall terms sum,
    terms_on box terms = Some sum -> evaluate_sum sum xs = total atoms terms xs.
  Proof.
    intros inside. induction terms as [ | [c factors] terms IH]; intros sum; cbn [terms_on].
    - now intros [= <-].
    - destruct product_on eqn:first, terms_on; intros [= <-]. cbn [evaluate_sum total].
      now rewrite IH, (product_on_right _ _ inside _ _ first), real_of_Q, fraction_Q2R.
  Qed.

  Lemma exactly_right slack conditions multiples leaf xs :
    all_hold conditions xs -> in_ranges (ranges leaf) xs ->
    exactly_passes slack conditions multiples leaf = true -> 0 <= total atoms slack xs.
  Proof.
    intros hold inside. unfold exactly_passes. destruct terms_on eqn:found; [ | easy].
    rewrite <- (terms_on_right _ _ inside _ _ found). apply (multiples_suffice _ _ _ inside).
    induction hold as [ | condition others holds _ IH]; intros [ | k]; cbn [map nth evaluate_sum];
      trivial using Rle_refl.
    unfold gap_on. destruct (terms_on _ condition) eqn:gap; [ | apply Rle_refl].
    now rewrite (terms_on_right _ _ inside _ _ gap).
  Qed.

  Lemma in_box_ranges box :
    forall products xs, in_box atoms products box xs -> in_ranges (ranges box) xs.
  Proof.
    induction box as [ | T box IH]; intros products [ | x xs]; try easy; [constructor | ].
    intros [(_ & inside & _)%covers_top rest%IH]. now constructor.
  Qed.

  Lemma halves_cover point : forall products box xs, in_box atoms products box xs ->
    in_box atoms products (fst (halves point box)) xs \/
      in_box atoms products (snd (halves point box)) xs.
  Proof.
    induction point as [ | point IH]; intros products [ | T box] [ | x xs]; try easy; auto.
    - destruct T as [s | [] below above]; cbn [halves fst snd in_box covers top]; tauto.
    - intros [first rest%IH]. cbn [halves]. destruct (halves point box). cbn [fst snd in_box] in *.
      tauto.
  Qed.

  Lemma follow_reaches_leaf by_corners by_bernstein products xs hint : forall box,
    in_box atoms products box xs -> follow by_corners by_bernstein hint box = true ->
    exists leaf, in_box atoms products leaf xs /\
      ((exists m, by_corners m leaf = true) \/ (exists m, by_bernstein m leaf = true)).
  Proof.
    induction hint as [point hint1 IH1 hint2 IH2 | m | m]; intros box inside; cbn [follow]; eauto.
    apply (halves_cover point) in inside. destruct (halves point box).
    intros [first second]%andb_prop. destruct inside; eauto.
  Qed.

  Lemma build_cube_right xs : Forall (fun x => 0 <= x <= 1) xs -> forall axes products cube,
    length axes = length xs -> build_cube products axes = Some cube ->
      in_box atoms products cube xs.
  Proof.
    induction 1 as [ | x xs inside _ IH]; intros [ | hint axes] products cube [=]; cbn [build_cube].
    - now intros [= <-].
    - destruct build_axis eqn:first, build_cube eqn:rest; intros [= <-]. split; [ | eauto].
      apply (build_axis_right (first_factors atoms products)) in first;
        rewrite ?real_0, ?real_1 in *.
      + now apply first.
      + lra.
      + apply (settle_right 0 1); try lra. clear - tables_right.
        induction products; constructor; [now apply factor_table_describes | trivial].
  Qed.

  Theorem check_suffices {slack conditions axes hint} :
    check slack conditions axes hint = true ->
    forall xs, length axes = length xs -> Forall (fun x => 0 <= x <= 1) xs ->
    all_hold conditions xs -> 0 <= total atoms slack xs.
  Proof.
    unfold check. intros test xs as_many in_cube hold.
    destruct build_cube as [cube | ] eqn:built; [ | easy].
    apply (build_cube_right xs in_cube _ _ _ as_many) in built.
    apply (follow_reaches_leaf _ _ _ _ _ _ built) in test
      as (leaf & inside & [[m test] | [m test]]).
    - now apply (by_corners_right slack conditions m leaf).
    - apply in_box_ranges in inside. now apply (exactly_right slack conditions m leaf).
  Qed.
End Check.
