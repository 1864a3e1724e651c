"""The shape of a given formula, where no constraint on its derivative can state it.

That is so at a corner, and at the end of a root. The shape is then proved here, from enclosures of
the formula's slopes, before the formula is put into the lemma.
"""

from fractions import Fraction

from frlp_models.algebra import constants
from frlp_models.algebra.formulas import parts
from frlp_models.algebra.formulas.cells import WHOLE, polynomial_range
from frlp_models.algebra.formulas.enclosures import first_failure, value_of
from frlp_models.algebra.formulas.parts import Formula
from frlp_models.base.errors import InputError
from frlp_models.base.names import symbol_text
from frlp_models.statement.lemma import DIRECTIONS, FunctionSpec
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text


def check_shape(statement: LinearLemma, function: FunctionSpec, body: Tree) -> None:
    """It has the declared direction, slopes and convexity."""
    formula = _in_shares(statement, function, body)
    direction = DIRECTIONS[function.monotone[0]]
    lo, hi = statement.range_forms(function.slope_per_share(0))
    if direction and not _rises(formula, direction):
        raise _not_shown(function, body, str(function.monotone[0]))
    for sign, end in (1, lo), (-1, hi):
        if end is not None and not _rises(formula, sign, constants.enclose(end.scaled(sign))[1]):
            raise _not_shown(function, body, "within its bounds on the slope")
    for word, is_wanted, sign in ("convex", function.convex, 1), ("concave", function.concave, -1):
        if is_wanted and not _bends(formula, sign):
            raise _not_shown(function, body, word)


def check_never_flat(statement: LinearLemma, function: FunctionSpec, body: Tree) -> None:
    """A monotone formula is strictly so if its slope is never 0, or it is analytic and moves."""
    formula = _in_shares(statement, function, body)
    rising = _times(DIRECTIONS[function.monotone[0]], formula)
    if first_failure(rising, lambda found: found.slopes.lo > 0) is None:
        return
    start, end = (value_of(parts.substituted(rising, x)) for x in (parts.ZERO, parts.ONE))
    if not (_is_analytic_inside(formula) and start.hi < end.lo):
        raise _not_shown(function, body, f"strictly {function.monotone[0]}")


def _in_shares(statement: LinearLemma, function: FunctionSpec, body: Tree) -> Formula:
    domains = dict.fromkeys(trees.free_points(body), function.domain[0])
    return statement.scope.with_points(domains).formula(body)


def _bends(formula: Formula, sign: int) -> bool:
    """True only if it is convex, for the sign 1, or concave, for -1."""
    match formula:
        case _ if _is_analytic_inside(formula):
            return _rises(parts.slope_of(formula), sign)
        case parts.Greatest(options):
            return sign > 0 and all(_bends(option, 1) for option in options)
        case parts.Sum(summands):
            return all(_bends(summand, sign) for summand in summands)
        case parts.Product((a, b)):
            for scale, rest in (a, b), (b, a):
                if parts.is_constant(scale) and not (values := value_of(scale)).holds_zero:
                    return _bends(rest, sign if values.lo > 0 else -sign)
    return False


def _is_analytic_inside(formula: Formula) -> bool:
    """True only if it is analytic for 0 < x < 1. It is known to be defined."""
    match formula:
        case parts.Polynomial():
            return True
        case _ if parts.is_constant(formula):
            return value_of(formula).is_bounded
        case parts.Sum(operands) | parts.Product(operands):
            return all(map(_is_analytic_inside, operands))
        case parts.Raised(base, k) if k.denominator == 1:
            return _is_analytic_inside(base)
        case parts.Exp(operand) | parts.Sine(operand):
            return _is_analytic_inside(operand)
        case parts.Raised(operand) | parts.Log(operand):
            return _is_analytic_inside(operand) and _is_positive_inside(operand)
    return False


def _is_positive_inside(formula: Formula) -> bool:
    """A polynomial is so if it is not zero, and has no negative Bernstein coefficient."""
    if isinstance(formula, parts.Polynomial):
        values = polynomial_range(formula, WHOLE)
        if values.lo >= 0 and values.hi > 0:
            return True
    return first_failure(formula, lambda found: found.values.lo > 0) is None


def _rises(formula: Formula, sign: int, least: Fraction = Fraction(0)) -> bool:
    """True only if no slope of sign·formula is below `least`."""
    return first_failure(_times(sign, formula), lambda found: found.slopes.lo >= least) is None


def _times(sign: int, formula: Formula) -> Formula:
    return parts.product_of([parts.polynomial(sign), formula])


def _not_shown(function: FunctionSpec, body: Tree, shape: str) -> InputError:
    return InputError(
        f"{expression_text(body)} is not shown to be {shape}, as {symbol_text(function.name)} "
        "is declared to be: write it into the model itself, or give a table"
    )
