"""A given formula may lack a value on a face only if it has a finite limit there.

The lemma is not claimed on such a face. With a limit, the formula extends to a function that the
lemma admits. With none it would be another lemma: p·g(p) ≥ 1 holds for 1/x, and for no function
on [0, 1].
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.general.faces import off_singular_faces
from frlp_models.general.given_formulas import GivenFormula
from frlp_models.general.values import Values
from frlp_models.statement.as_text import faces_left_out
from frlp_models.statement.lemma import Constraint, FunctionSpec, Lemma, Range
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import TEXT, expression_text


def is_defined(name: str, formula: Tree, domains: Mapping[str, Domain]) -> Constraint:
    """It holds wherever the formula has a value."""
    zero = Fraction(0)
    constraint = Constraint(f"{name} is defined", nodes.Product(zero, formula), ">=", zero)
    return constraint.with_domains(domains)


def check_has_limits(
    lemma: LinearLemma, what: str, formula: Tree, domains: Mapping[str, Domain], bounds: Range
) -> None:
    """`bounds` are those that will be proved of the formula, which stands for `what`."""
    if any(domain.is_endless for domain in domains.values()):
        return  # no face is left out of a lemma with a half-line
    claimed = off_singular_faces(lemma, is_defined(what, formula, domains))
    if not claimed.strictly:
        return
    fault = f"{expression_text(formula)} has no value at {faces_left_out(claimed, TEXT)}"
    if None in bounds:
        raise InputError(
            f"{fault}, and must stay bounded near there: declare both bounds of {what}"
        )
    if len(claimed.points) > 1 or _may_oscillate(formula, Values.anywhere(lemma, claimed)):
        raise InputError(
            f"{fault}, and is not shown to have a limit there: write it into the model itself"
        )


def check_lost_faces(written: Lemma, changed: LinearLemma, function: FunctionSpec) -> None:
    """A face goes only if the constraint has a limit there, with the formula's own limit put in.

    So p/g(p) ≥ 1 cannot lose p = 0 to the formula x, where a table of x would refute it.
    """
    faces = {c.name: set(c.strictly) for c in changed.constraints}
    for constraint in written.constraints:
        if faces.get(constraint.name, set()) <= set(constraint.strictly):
            continue
        values = Values.anywhere(LinearLemma.declaring(written), constraint)
        if operand := next(_may_vanish(constraint.slack, values), None):
            raise InputError(
                f"with the formula for {symbol_text(function.name)}, {quoted(constraint.name)} has "
                f"no value on a face, and {expression_text(operand)} is not kept from 0 by "
                "declared bounds: write the formula into the model itself"
            )


def _may_vanish(tree: Tree, values: Values) -> Iterator[Tree]:
    """Each operand with an unknown that must not be 0, and that the declared bounds let be 0."""
    match tree:
        case nodes.Quotient(_, operand) | nodes.Log(operand):
            operands = [operand]
        case nodes.Power(base, exponent) if values.range(exponent).lo <= 0:
            operands = [base]
        case _:
            operands = []
    yield from (x for x in operands if trees.has_unknown(x) and values.range(x).holds_zero)
    inside = values.throughout(tree) if isinstance(tree, nodes.Binder) else values
    for child in trees.children(tree):
        yield from _may_vanish(child, inside)


def slopes_defined(
    written: Lemma, changed: LinearLemma, function: FunctionSpec, formula: GivenFormula
) -> list[Constraint]:
    """Of each slope that is used beside a face that is left out, as that of √x would be at 0.

    It needs a limit on the faces of the function's domain, and a value everywhere else.
    """
    with_faces = {c.name for c in changed.constraints if c.strictly}
    parts = (x for c in written.constraints if c.name in with_faces for x in trees.walk(c.slack))
    used = (x for x in parts if isinstance(x, nodes.Derivative) and x.function == function.name)
    found, domains = [], formula.domains(function)
    for axis in sorted({slope.axis for slope in used}):
        slope, words = formula.derivative(axis).body, f" along axis {axis}" * (function.arity > 1)
        what = f"the slope of {symbol_text(function.name)}"
        check_has_limits(changed, what, slope, domains, function.slope[axis])
        found.append(is_defined(f"the slope of {function.name}{words}", slope, domains))
    return found


def _may_oscillate(tree: Tree, values: Values) -> bool:
    """If not, a formula in one point is monotone near each end, and has a limit if it is bounded.

    That is so because exp, log, sin and cos of bounded angles, and running integrals are all
    definable in one o-minimal structure: the Pfaffian closure of the restricted analytic functions.
    """
    match tree:
        case nodes.Sin(angle) | nodes.Cos(angle) if not values.range(angle).is_bounded:
            return True
        case nodes.Integral(y, _, _, body) if set(trees.free_points(body)) - {y}:
            return True
        case nodes.Integral() | nodes.Infimum() | nodes.Supremum():
            limits = nodes.Sum((tree.lo, tree.hi))
            in_body = _may_oscillate(tree.body, values.throughout(tree))
            return in_body or _may_oscillate(limits, values)
    return any(_may_oscillate(child, values) for child in trees.children(tree))
