"""From a syntax tree to a formula that is proved to be defined, or else to the reason why not."""

from collections.abc import Callable
from fractions import Fraction

from frlp_models.algebra.formulas import parts
from frlp_models.algebra.formulas.enclosures import Doubt, undefined_near, value_of
from frlp_models.algebra.formulas.parts import Formula
from frlp_models.base import limits
from frlp_models.base.errors import InputError, NotLinear
from frlp_models.base.names import abridged, symbol_text
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import UNIT, Domain, at_share
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import TEXT, expression_text

Rational = Callable[[Tree], Fraction | None]  # the value of a constant, if that is rational
_LONGEST_TEXT = 200


def defined_formula(tree: Tree, rational: Rational, domain: Domain = UNIT) -> Formula:
    """If the tree has a point, the variable is that point's share of the domain."""
    text, points = abridged(expression_text(tree), _LONGEST_TEXT), trees.free_points(tree)
    if trees.has_unknown(tree):
        raise NotLinear(f"{text} is not linear in its unknown")
    if not trees.is_known_in_one_point(tree):
        raise NotLinear(f"the formula {text} may have only one point, and no integral inside it")
    in_shares = {point: at_share(domain, nodes.Point(point)) for point in points}
    formula = _read(tree if domain == UNIT else trees.with_points(tree, in_shares), rational)
    if failure := undefined_near(formula):
        doubt, share = failure
        if not points:
            raise InputError(f"{text} is not defined, or is too large")
        place = Fraction(value_of(_read(at_share(domain, share), rational)).lo)
        raise NotLinear(_explained(doubt, text, symbol_text(points[0]), place, domain))
    return formula


def _read(tree: Tree, rational: Rational) -> Formula:
    if isinstance(tree, nodes.Power):
        return _power(tree, rational)
    operands = [_read(child, rational) for child in trees.children(tree)]
    match tree:
        case Fraction() | nodes.Parameter() if (value := rational(tree)) is not None:
            return parts.polynomial(value)
        case nodes.Point():
            return parts.X
        case nodes.Sum():
            return parts.sum_of(operands)
        case nodes.Negation():
            return parts.negative(*operands)
        case nodes.Difference():
            return parts.sum_of([operands[0], parts.negative(operands[1])])
        case nodes.Product():
            return parts.product_of(operands)
        case nodes.Quotient():
            return parts.product_of([operands[0], parts.raised(operands[1], Fraction(-1))])
        case nodes.Exp():
            return parts.Exp(*operands)
        case nodes.Log():
            return parts.Log(*operands)
        case nodes.Sqrt():
            return parts.raised(operands[0], Fraction(1, 2))
        case nodes.Sin():
            return parts.Sine(*operands)
        case nodes.Cos():
            return parts.cosine(*operands)
        case nodes.Pi():
            return parts.Pi()
        case nodes.Maximum():
            return parts.Greatest(tuple(operands))
        case nodes.Minimum():
            return parts.negative(parts.Greatest(tuple(map(parts.negative, operands))))
    raise NotLinear(f"a formula cannot hold {expression_text(tree)}")


def _power(tree: nodes.Power, rational: Rational) -> Formula:
    base = _read(tree.base, rational)
    exponent = None if trees.free_points(tree.exponent) else rational(tree.exponent)
    if exponent is None:
        return parts.Exp(parts.product_of([_read(tree.exponent, rational), parts.Log(base)]))
    if abs(exponent) > limits.POWER:
        raise InputError(f"a power must be from -{limits.POWER} to {limits.POWER}")
    return parts.raised(base, exponent)


def _explained(doubt: Doubt, text: str, point: str, place: Fraction, domain: Domain) -> str:
    near = f"near {point} = {round(float(place), 6):g}"
    return {
        Doubt.NEGATIVE: f"{text} may take a root or a logarithm of a negative number {near}: "
        f"it must be defined on all of {TEXT.domain(domain)}, so put maximum(..., 0) inside it",
        Doubt.ZERO_DIVISOR: f"{text} may be unbounded {near}: multiply through by the divisor, or "
        f"substitute in an integral, as {point} = u**2 turns 1/sqrt({point}) into 2",
        Doubt.INFINITE: f"{text} may be unbounded {near}: substitute a cut-off logarithm, "
        f"such as maximum(log({point}), -40)",
        Doubt.LARGE_EXPONENT: f"{text} may have an exponent of more than {limits.EXP_SIZE} {near}",
    }[doubt]
