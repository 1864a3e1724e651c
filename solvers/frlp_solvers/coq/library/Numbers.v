(** * Exact numbers

    The checks compute with [bigQ], rationals on machine integers. This file says which real
    number each one is, so that the rest of the library reasons in [R] alone. *)

From Coq Require Export QArith Qreals Reals Lra Lia.
From Bignums Require Export BigN BigZ BigQ.
From Coq Require Export Bool List.
Export ListNotations.
Open Scope bool_scope.
Open Scope R_scope.

Definition real (a : bigQ) : R := Q2R (BigQ.to_Q a).

(** How exported data writes n / d. *)
Definition over (n : bigZ) (d : bigN) : bigQ := BigQ.Qq n d.
Arguments over n%bigZ d%bigN.

(** Only sums are reduced to lowest terms: that is enough to keep numbers short. *)
Definition qadd := BigQ.add_norm.
Definition qmul := BigQ.mul.
Definition qdiv := BigQ.div.
Definition qopp := BigQ.opp.
Definition qsub (a b : bigQ) := qadd a (qopp b).

Lemma real_of_Q a : real (BigQ.of_Q a) = Q2R a.
Proof. apply Qeq_eqR, BigQ.spec_of_Q. Qed.

Lemma real_0 : real 0 = 0.
Proof. change (0 * / 1 = 0). lra. Qed.

Lemma real_1 : real 1 = 1.
Proof. change (1 * / 1 = 1). lra. Qed.

Lemma real_add a b : real (qadd a b) = real a + real b.
Proof. unfold real. rewrite <- Q2R_plus. apply Qeq_eqR, BigQ.spec_add_norm. Qed.

Lemma real_mul a b : real (qmul a b) = real a * real b.
Proof. unfold real. rewrite <- Q2R_mult. apply Qeq_eqR, BigQ.spec_mul. Qed.

Lemma real_opp a : real (qopp a) = - real a.
Proof. unfold real. rewrite <- Q2R_opp. apply Qeq_eqR, BigQ.spec_opp. Qed.

Lemma real_sub a b : real (qsub a b) = real a - real b.
Proof. unfold qsub. now rewrite real_add, real_opp. Qed.

Lemma real_div a b : real b <> 0 -> real (qdiv a b) = real a / real b.
Proof.
  unfold real. intros nonzero. rewrite <- Q2R_div.
  - apply Qeq_eqR, BigQ.spec_div.
  - intros zero%Qeq_eqR. apply nonzero. rewrite zero. apply real_0.
Qed.

(** [autorewrite with real] turns a computation into the formula that it computes. *)
#[global] Hint Rewrite real_of_Q real_0 real_1 real_add real_mul real_opp real_sub : real.

(** ** Comparisons *)

Definition qlt (a b : bigQ) := match BigQ.compare a b with Lt => true | _ => false end.
Definition qle (a b : bigQ) := negb (qlt b a).
Definition qeq (a b : bigQ) := qle a b && qle b a.

Lemma qlt_true a b : qlt a b = true -> real a < real b.
Proof.
  unfold qlt. rewrite BigQ.spec_compare. intros test.
  apply Qlt_Rlt, Qlt_alt. now destruct Qcompare.
Qed.

Lemma qle_true a b : qle a b = true -> real a <= real b.
Proof.
  unfold qle, qlt. rewrite BigQ.spec_compare. intros test.
  apply Qle_Rle, Qge_alt. now destruct Qcompare.
Qed.

Lemma qeq_true a b : qeq a b = true -> real a = real b.
Proof. intros [below%qle_true above%qle_true]%andb_prop. lra. Qed.

(** Turns each test that is known to have passed into a fact about reals. *)
Ltac read_tests :=
  repeat match goal with
  | test : _ && _ = true |- _ => apply andb_prop in test; destruct test
  | test : qlt _ _ = true |- _ => apply qlt_true in test; rewrite ?real_0, ?real_1 in test
  | test : qle _ _ = true |- _ => apply qle_true in test; rewrite ?real_0, ?real_1 in test
  | test : qeq _ _ = true |- _ => apply qeq_true in test; rewrite ?real_0, ?real_1 in test
  end.

(** Proves [test = true]. The kernel runs the test once, at [Qed], and rejects a false one. *)
Ltac by_computation := vm_cast_no_check (eq_refl true).

(** ** Fractions as they are written *)

(** The same as [Q2R], but it unfolds to [3] or [2 / 5], as a statement has them. *)
Definition fraction (a : Q) : R :=
  match a with
  | Qmake n 1 => IZR n
  | Qmake n d => IZR n / IZR (Zpos d)
  end.

Lemma fraction_Q2R a : fraction a = Q2R a.
Proof. destruct a as [n [d | d | ]]; unfold Q2R; cbn [fraction Qnum Qden]; lra. Qed.

#[global] Hint Rewrite fraction_Q2R : real.

(** ** Between two numbers *)

(** The number that lies the fraction [t] of the way from [a] to [b]. *)
Definition along (t a b : R) : R := (1 - t) * a + t * b.

Lemma along_between t a b : 0 <= t <= 1 -> a <= b -> a <= along t a b <= b.
Proof. unfold along. nra. Qed.

Lemma between_along x a b : a < b -> a <= x <= b -> exists t, 0 <= t <= 1 /\ x = along t a b.
Proof.
  intros wide inside. set (t := (x - a) / (b - a)).
  assert (scaled : t * (b - a) = x - a) by (unfold t; field; lra).
  exists t. unfold along. split; [nra | lra].
Qed.
