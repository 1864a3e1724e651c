(** * What a linear program means

    Columns are numbered from 1. [Term c j] is the number c times the value of column j, and
    [n # d] is the fraction n / d. Very long numbers are written in hexadecimal. *)

From Coq Require Export QArith Reals List.
Export ListNotations.

Inductive linear_term := Term (c : Q) (j : positive).
Definition linear_form := list linear_term.

Inductive row :=
  | AtMost (terms : linear_form) (bound : Q)
  | AtLeast (terms : linear_form) (bound : Q)
  | Exactly (terms : linear_form) (bound : Q).

Fixpoint value (terms : linear_form) (x : positive -> R) : R :=
  match terms with
  | [] => 0
  | Term c j :: others => Q2R c * x j + value others x
  end%R.

Definition holds (x : positive -> R) (r : row) : Prop :=
  match r with
  | AtMost terms bound => value terms x <= Q2R bound
  | AtLeast terms bound => value terms x >= Q2R bound
  | Exactly terms bound => value terms x = Q2R bound
  end%R.
