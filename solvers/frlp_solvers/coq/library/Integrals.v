(** * Integrals in closed form

    Every integral of a statement is a polynomial in points and in moments of its functions.
    The exporter names a primitive, and Coq differentiates it. *)

(* Coquelicot must be loaded before lists, or it takes the notation for a list of one. *)
From Coquelicot Require Export Hierarchy Continuity Derive RInt RInt_analysis.
From Frlp Require Export Numbers.

Definition continuous_function (f : R -> R) := forall x, continuous f x.

Definition moment (f : R -> R) (k : nat) (x : R) : R := RInt (fun y => y ^ k * f y) 0 x.

Lemma moment_at_0 f k x : x = 0 -> moment f k x = 0.
Proof. intros ->. apply (RInt_point 0 (fun y => y ^ k * f y)). Qed.

(** ** Continuity, for functions from [R] to [R] *)

Lemma continuous_constant c : continuous_function (fun _ => c).
Proof. intros x. apply continuous_const. Qed.

Lemma continuous_sum f g :
  continuous_function f -> continuous_function g -> continuous_function (fun x => f x + g x).
Proof. intros of_f of_g x. now apply (continuous_plus f g). Qed.

Lemma continuous_product f g :
  continuous_function f -> continuous_function g -> continuous_function (fun x => f x * g x).
Proof. intros of_f of_g x. now apply (continuous_mult f g). Qed.

Lemma continuous_negation f : continuous_function f -> continuous_function (fun x => - f x).
Proof. intros of_f x. now apply (continuous_opp f). Qed.

Lemma continuous_composition f g :
  continuous_function f -> continuous_function g -> continuous_function (fun x => f (g x)).
Proof. intros of_f of_g x. now apply (continuous_comp g f). Qed.

Lemma continuous_power k : continuous_function (fun x => x ^ k).
Proof.
  induction k as [ | k IH]; [apply (continuous_constant 1) | ].
  apply (continuous_product (fun x => x)); [exact continuous_id | exact IH].
Qed.

(** ** Primitives *)

Definition primitive (F f : R -> R) :=
  (forall x, is_derive F x (f x)) /\ continuous_function f.

Lemma primitive_continuous F f : primitive F f -> continuous_function F.
Proof. intros [derivative _] x. apply (ex_derive_continuous F). now exists (f x). Qed.

Lemma primitive_constant c : primitive (fun _ => c) (fun _ => 0).
Proof. split; [apply (is_derive_const c) | apply continuous_constant]. Qed.

Lemma primitive_identity : primitive (fun x => x) (fun _ => 1).
Proof. split; [apply (@is_derive_id R_AbsRing) | apply continuous_constant]. Qed.

Lemma primitive_sum F f G g :
  primitive F f -> primitive G g -> primitive (fun x => F x + G x) (fun x => f x + g x).
Proof.
  intros [] []. split; [ | now apply continuous_sum].
  intros x. now apply (is_derive_plus F G).
Qed.

Lemma primitive_difference F f G g :
  primitive F f -> primitive G g -> primitive (fun x => F x - G x) (fun x => f x - g x).
Proof.
  intros [] []. split; [ | now apply continuous_sum, continuous_negation].
  intros x. now apply (is_derive_minus F G).
Qed.

Lemma primitive_product F f G g :
  primitive F f -> primitive G g ->
  primitive (fun x => F x * G x) (fun x => f x * G x + F x * g x).
Proof.
  intros of_F of_G. split.
  - intros x. apply (Derive.is_derive_mult F G); [apply of_F | apply of_G].
  - pose proof (primitive_continuous F f of_F). pose proof (primitive_continuous G g of_G).
    destruct of_F, of_G. now apply continuous_sum; apply continuous_product.
Qed.

Lemma primitive_composition F f G g :
  primitive F f -> primitive G g -> primitive (fun x => F (G x)) (fun x => g x * f (G x)).
Proof.
  intros of_F of_G. split.
  - intros x. apply (is_derive_comp F G); [apply of_F | apply of_G].
  - apply continuous_product; [apply of_G | ].
    apply continuous_composition; [apply of_F | now apply (primitive_continuous G g)].
Qed.

Lemma primitive_power k : primitive (fun x => x ^ k) (fun x => INR k * x ^ pred k).
Proof.
  split.
  - intros x. apply is_derive_Reals, derivable_pt_lim_pow.
  - apply continuous_product; [apply continuous_constant | apply continuous_power].
Qed.

Lemma primitive_moment f k : continuous_function f -> primitive (moment f k) (fun x => x ^ k * f x).
Proof.
  intros of_f. set (weighted := fun x => x ^ k * f x).
  assert (smooth : continuous_function weighted)
    by now apply continuous_product; [apply continuous_power | ].
  split; [ | exact smooth].
  intros x. apply (is_derive_RInt weighted _ 0); [ | apply smooth].
  apply filter_forall. intros y. now apply (RInt_correct weighted), ex_RInt_continuous.
Qed.

(** Solves [primitive F ?f]. The continuity of a function is sought among the hints [polylines]. *)
Create HintDb polylines.
Ltac differentiate :=
  lazymatch goal with
  | |- primitive (fun _ => ?c) _ => apply (primitive_constant c)
  | |- primitive (fun x => x) _ => apply primitive_identity
  | |- primitive (fun x => x ^ ?k) _ => apply (primitive_power k)
  | |- primitive (fun x => @?F x + @?G x) _ => eapply (primitive_sum F _ G); differentiate
  | |- primitive (fun x => @?F x - @?G x) _ => eapply (primitive_difference F _ G); differentiate
  | |- primitive (fun x => @?F x * @?G x) _ => eapply (primitive_product F _ G); differentiate
  | |- primitive (fun x => moment ?f ?k (@?G x)) _ =>
      eapply (primitive_composition (moment f k) _ G);
      [apply primitive_moment; solve [auto with polylines nocore] | differentiate]
  end.

(** ** Rules for integrals. The limits may come in either order. *)

Definition strictly_between (a b y : R) := a < y < b \/ b < y < a.

Lemma integral_by_primitive (F f integrand : R -> R) a b :
  primitive F f -> (forall y, strictly_between a b y -> integrand y = f y) ->
  is_RInt integrand a b (F b - F a).
Proof.
  intros [derivative smooth] same. apply (is_RInt_ext f).
  - intros y inside. symmetry. apply same.
    unfold strictly_between, Rmin, Rmax in *. destruct Rle_dec; lra.
  - now apply (is_RInt_derive F f).
Qed.

Lemma integral_in_two (s : R) (f : R -> R) a b u v :
  is_RInt f a s u -> is_RInt f s b v -> is_RInt f a b (u + v).
Proof. apply (is_RInt_Chasles f). Qed.

Lemma integral_of_part (part f : R -> R) a b u v :
  is_RInt part a b u -> is_RInt (fun y => f y - part y) a b v -> is_RInt f a b (u + v).
Proof.
  intros of_part of_rest. apply (is_RInt_ext (fun y => part y + (f y - part y))).
  - intros y _. apply Rplus_minus.
  - now apply (is_RInt_plus part (fun y => f y - part y)).
Qed.

Lemma integral_over_nothing (f : R -> R) a b : b = a -> is_RInt f a b 0.
Proof. intros ->. apply (is_RInt_point f). Qed.

(** A minimum inside an integral switches its option once, because the gap between the two options
    is monotone. The place [s] of the switch becomes one more point of the inequality. *)
Lemma crossing (gap : R -> R) a b :
  a <= b -> (forall y z, a <= y -> y < z -> z <= b -> gap y <= gap z) ->
  exists s, a <= s <= b /\ forall y, (a < y < s -> gap y <= 0) /\ (s < y < b -> 0 <= gap y).
Proof.
  intros ordered rising.
  set (early := fun y => y = a \/ a <= y <= b /\ gap y <= 0).
  assert (bounded : is_upper_bound early b) by (intros y [ | ]; lra).
  destruct (completeness early) as (s & above & least).
  { now exists b. }
  { exists a. now left. }
  assert (a <= s) by (apply above; now left).
  assert (s <= b) by now apply least.
  exists s. split; [lra | ]. intros y. split; intros inside; apply Rnot_lt_le; intros wrong.
  - enough (s <= y) by lra. apply least. intros z is_early.
    specialize (rising y z). unfold early in is_early. lra.
  - enough (y <= s) by lra. apply above. right. lra.
Qed.
