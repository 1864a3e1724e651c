"""A finite LP's certificate as one file of Coq: the statement, then the library, then the proof."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from frlp_certify.finite.certificate import Certificate
from frlp_certify.finite.proof import remainder
from frlp_models.base.budget import Budget
from frlp_models.finite.lp import Column, FiniteLP, Row, Vector
from frlp_solvers.coq.bundle import exported_file, library_text
from frlp_solvers.coq.names import quoted_name
from frlp_solvers.coq.notation import argument, big_rational, list_definition, listed, rational
from frlp_solvers.coq.scope import unsupported

_LONGEST_ROW = 500  # Coq's stack overflows on a long list
_PROGRAM = """\
{meaning}
(** * The linear program *)

Open Scope Q_scope.

{rows}
Definition gains : linear_form := {gains}.

Open Scope R_scope.

Definition feasible (x : positive -> R) : Prop := Forall (holds x) rows.
Definition objective (x : positive -> R) : R := value gains x{constant}.
"""


class _Side(NamedTuple):
    """One side of the optimum, in Coq."""

    claim: str
    evidence: str
    step: str


def program_file(certificate: Certificate, budget: Budget, caveats: Iterable[str] = ()) -> str:
    """The caveats go into its heading."""
    if certificate.verdict:
        raise unsupported(f"an LP that is {certificate.verdict}")
    lp = certificate.lp
    sides = []
    if certificate.primal_bound is not None:
        sides.append(_by_point(lp, certificate.point or {}, certificate.primal_bound))
    if certificate.dual_bound is not None:
        sides.append(_by_weights(lp, certificate.weights or {}, certificate.dual_bound, budget))
    claims = " /\\\n  ".join(f"({side.claim})" for side in sides)
    statement = f"{_program(lp, budget)}\nDefinition statement : Prop :=\n  {claims}.\n"
    script = "split.\n" if len(sides) > 1 else ""
    script += "".join(f"  - {side.step} rows objective.\n" for side in sides)
    theorem = f"Theorem main : statement.\nProof. {script}Qed.\n"
    proof = "\n".join([*(side.evidence for side in sides), theorem])
    library = library_text("Duality", without="Programs")
    return exported_file(_title(certificate), caveats, statement, library, proof)


def _title(certificate: Certificate) -> str:
    name = quoted_name(certificate.lp.name)
    if certificate.lower is not None and certificate.upper is not None:
        return f"Both bounds for {name}"
    bound = "a lower bound" if certificate.upper is None else "an upper bound"
    return f"Only one side, {bound}, for {name}"


def _program(lp: FiniteLP, budget: Budget) -> str:
    """The definitions of `feasible` and `objective`."""
    rows = []
    for position, item in enumerate(lp.columns_and_rows()):
        budget.check()
        if isinstance(item, Column):  # its bounds are rows too
            label, terms = f"Column {position + 1},", _linear_form({position: Fraction(1)})
        else:
            label, terms = "Row", _linear_form(item.terms)
        comment = f"(* {label} {quoted_name(item.name)} *)"
        rows += [f"{comment} {kind} {terms} {_number(end)}" for kind, end in _ends(item)]
    free = [
        f"(* Column {j}, {quoted_name(column.name)}, has no bounds. *)\n"
        for j, column in enumerate(lp.columns, 1)
        if not _ends(column)
    ]
    return _PROGRAM.format(
        meaning=library_text("Programs"),
        rows="".join(free) + list_definition("rows", "row", rows),
        gains=_linear_form(lp.objective),
        constant=f" + {argument(lp.constant)}" if lp.constant else "",
    )


def _by_point(lp: FiniteLP, point: Vector, bound: Fraction) -> _Side:
    relation = ">=" if lp.sign > 0 else "<="
    entries = [f"({j + 1}%positive, {big_rational(x)})" for j, x in point.items()]
    return _Side(
        f"exists x, feasible x /\\ objective x {relation} {argument(bound)}",
        list_definition("point", "(positive * bigQ)", entries),
        f"by_point (vector_of point) {_goal(relation, bound - lp.constant)}",
    )


def _by_weights(lp: FiniteLP, of_rows: Vector, bound: Fraction, budget: Budget) -> _Side:
    """The columns' bounds answer for what the weighted rows leave of the objective."""
    relation = "<=" if lp.sign > 0 else ">="
    gains = {j: lp.sign * gain for j, gain in lp.objective.items()}
    of_columns = remainder(lp, gains, of_rows, budget)
    of_items = {**of_columns, **{len(lp.columns) + i: weight for i, weight in of_rows.items()}}
    weights = [
        big_rational(_share(of_items.get(position, Fraction(0)), kind))
        for position, item in enumerate(lp.columns_and_rows())
        for kind, _ in _ends(item)
    ]
    return _Side(
        f"forall x, feasible x -> objective x {relation} {argument(bound)}",
        list_definition("weights", "bigQ", weights),
        f"by_weights weights {_goal(relation, bound - lp.constant)}",
    )


def _share(weight: Fraction, kind: str) -> Fraction:
    """A positive weight leans on an upper end, and a negative one on a lower end."""
    return weight if kind in ("Exactly", "AtMost" if weight > 0 else "AtLeast") else Fraction(0)


def _ends(item: Column | Row) -> list[tuple[str, Fraction]]:
    if item.lower is not None and item.lower == item.upper:
        return [("Exactly", item.lower)]
    ends = ("AtLeast", item.lower), ("AtMost", item.upper)
    return [(kind, end) for kind, end in ends if end is not None]


def _goal(relation: str, bound: Fraction) -> str:
    return f"({'AtLeast' if relation == '>=' else 'AtMost'} gains {rational(bound)})"


def _linear_form(terms: Vector) -> str:
    pairs = [f"Term {_number(c)} {j + 1}" for j, c in terms.items()]
    if len(pairs) <= _LONGEST_ROW:
        return listed(pairs)
    parts = (listed(pairs[k : k + _LONGEST_ROW]) for k in range(0, len(pairs), _LONGEST_ROW))
    return f"(concat {listed(parts)})"


def _number(value: Fraction) -> str:
    """In Q, where that is the open scope."""
    return str(value) if value.denominator == 1 and 0 <= value < 10**9 else rational(value)
