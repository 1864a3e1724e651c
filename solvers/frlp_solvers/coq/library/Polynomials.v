(** * Polynomials in one variable, with exact coefficients *)

From Frlp Require Export Numbers.

(** The constant term comes first. *)
Definition polynomial := list bigQ.

Fixpoint evaluate (p : polynomial) (x : R) : R :=
  match p with
  | [] => 0
  | c :: higher => real c + x * evaluate higher x
  end.

Fixpoint padd (p q : polynomial) : polynomial :=
  match p, q with
  | [], _ => q
  | _, [] => p
  | c :: p', d :: q' => qadd c d :: padd p' q'
  end.

Definition pscale (c : bigQ) (p : polynomial) : polynomial := map (qmul c) p.

Fixpoint pmul (p q : polynomial) : polynomial :=
  match p with
  | [] => []
  | [c] => pscale c q
  | c :: higher => padd (pscale c q) (0%bigQ :: pmul higher q)
  end.

Fixpoint ppow (p : polynomial) (n : nat) : polynomial :=
  match n with
  | O => [1%bigQ]
  | S n' => pmul p (ppow p n')
  end.

Fixpoint pcompose (p q : polynomial) : polynomial :=
  match p with
  | [] => []
  | c :: higher => padd [c] (pmul (pcompose higher q) q)
  end.

Fixpoint value_at (p : polynomial) (a : bigQ) : bigQ :=
  match p with
  | [] => 0%bigQ
  | c :: higher => qadd c (qmul a (value_at higher a))
  end.

Lemma evaluate_add p q x : evaluate (padd p q) x = evaluate p x + evaluate q x.
Proof.
  revert q. induction p as [ | c p IH]; intros [ | d q]; cbn [padd evaluate]; try ring.
  rewrite IH, real_add. ring.
Qed.

Lemma evaluate_scale c p x : evaluate (pscale c p) x = real c * evaluate p x.
Proof.
  unfold pscale. induction p as [ | d p IH]; cbn [map evaluate]; rewrite ?IH, ?real_mul; ring.
Qed.

Lemma evaluate_mul p q x : evaluate (pmul p q) x = evaluate p x * evaluate q x.
Proof.
  induction p as [ | c p IH]; cbn [pmul evaluate]; [ring | ].
  destruct p.
  - rewrite evaluate_scale. cbn [evaluate]. ring.
  - rewrite evaluate_add, evaluate_scale. cbn [evaluate] in *. rewrite IH, real_0. ring.
Qed.

Lemma evaluate_pow p n x : evaluate (ppow p n) x = evaluate p x ^ n.
Proof.
  induction n as [ | n IH]; cbn [ppow pow].
  - cbn [evaluate]. rewrite real_1. ring.
  - now rewrite evaluate_mul, IH.
Qed.

Lemma evaluate_compose p q x : evaluate (pcompose p q) x = evaluate p (evaluate q x).
Proof.
  induction p as [ | c p IH]; [reflexivity | ].
  cbn [pcompose]. rewrite evaluate_add, evaluate_mul, IH. cbn [evaluate]. ring.
Qed.

Lemma real_value_at p a : real (value_at p a) = evaluate p (real a).
Proof.
  induction p as [ | c p IH]; cbn [value_at evaluate].
  - apply real_0.
  - now rewrite real_add, real_mul, IH.
Qed.

#[global] Hint Rewrite evaluate_add evaluate_scale evaluate_mul evaluate_pow evaluate_compose
  real_value_at : real.
