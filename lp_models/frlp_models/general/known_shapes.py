"""The shape of a known formula in one point, where no constraint on its derivative can state it.

That is so for strictness, at a corner, and at the end of a root. The shape is then proved here,
from enclosures of the formula's slopes, before the formula is put into the lemma.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from frlp_models.algebra import constants
from frlp_models.algebra.expansion import Scope
from frlp_models.algebra.formulas import parts
from frlp_models.algebra.formulas.cells import WHOLE, polynomial_range
from frlp_models.algebra.formulas.enclosures import first_failure, value_of
from frlp_models.algebra.formulas.parts import Formula
from frlp_models.base.errors import InputError, NotLinear
from frlp_models.base.names import symbol_text
from frlp_models.general.given_formulas import GivenFormula
from frlp_models.statement.lemma import DIRECTIONS, STRICT, FunctionSpec
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, slopes, trees
from frlp_models.syntax.domains import Domain, at_share
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

_SHARES_TO_COMPARE = Fraction(1), Fraction(3, 7)  # with the start, to see that a formula moves


@dataclass(frozen=True)
class KnownShape:
    lemma: LinearLemma
    function: FunctionSpec
    given: GivenFormula

    @staticmethod
    def of(lemma: LinearLemma, function: FunctionSpec, given: GivenFormula) -> "KnownShape | None":
        """None unless it is a known formula in one point, and is shown to be defined."""
        if function.arity > 1 or trees.contains(given.body, nodes.Binder):
            return None
        known = KnownShape(lemma, function, given)
        try:
            known._scope.form(given.body)
        except NotLinear:
            if function.domain[0].is_endless:
                raise
            return None
        return known

    @cached_property
    def is_smooth(self) -> bool:
        """Whether the derivatives in which its shape is stated are known formulas too."""
        try:
            slope = self.given.derivative(0)
            self._scope.form(slope.body)
            if self.function.convex or self.function.concave:
                self._scope.form(slope.derivative(0).body)
        except (InputError, slopes.NoSlope):
            return False
        return True

    def check_what_is_not_stated(self) -> None:
        """Its strictness; and its direction, slopes and convexity, unless it is smooth."""
        is_strict = self.function.monotone[0] in STRICT
        if is_strict:
            self._check_moves()
        # One that moves is strictly monotone, if it is monotone and entire.
        may_rest = is_strict and not self._is_entire()
        if self.function.domain[0].is_endless:
            self._check_suits_half_line(may_rest)
        elif not self.is_smooth:
            self._check_slopes()
        if may_rest:
            self._check_never_flat()

    @property
    def _piece(self) -> Domain:
        """Its domain, or the start of a half-line."""
        (domain,) = self.function.domain
        is_endless = domain.is_endless
        return Domain(domain.lo, nodes.Sum((domain.lo, Fraction(1)))) if is_endless else domain

    @cached_property
    def _scope(self) -> Scope:
        return self.lemma.scope.with_points({self.given.points[0]: self._piece})

    def _is_entire(self) -> bool:
        """Whether it has only polynomials and exp."""
        try:
            self._scope.without_formulas().form(self.given.body)
        except InputError:
            return False
        return True

    def _check_moves(self) -> None:
        """By its values, as a multiple such as e/(e − 1) − 1/(e − 1) − 1 does not look like 0."""
        start = self.given.at([self._piece.lo])
        others = (self.given.at([at_share(self._piece, x)]) for x in _SHARES_TO_COMPARE)
        rises = (self._scope.form(nodes.Difference(other, start)) for other in others)
        if not any(map(constants.sign, rises)):
            raise InputError(
                f"{expression_text(self.given.body)} is constant, or too nearly so, "
                f"but {symbol_text(self.function.name)} is strictly monotone"
            )

    def _check_suits_half_line(self, may_rest: bool) -> None:
        """There, a shape is shown only by constraints on the formula's derivatives."""
        function = self.function
        has_slopes = function.monotone[0] or function.slope[0] != (None, None)
        has_shape = has_slopes or function.convex or function.concave
        if may_rest or (has_shape and not self.is_smooth):
            raise InputError(
                f"{expression_text(self.given.body)} is not shown to have the shape of "
                f"{symbol_text(function.name)} on a half-line: write it into the model itself"
            )

    def _check_slopes(self) -> None:
        function, body = self.function, self.given.body
        formula = self._scope.formula(body)
        direction = DIRECTIONS[function.monotone[0]]
        lo, hi = self.lemma.range_forms(function.slope_per_share(0))
        if direction and not _rises(formula, direction):
            raise not_shown(function, body, str(function.monotone[0]))
        for sign, end in (1, lo), (-1, hi):
            if end is None:
                continue
            if not _rises(formula, sign, constants.enclose(end.scaled(sign))[1]):
                raise not_shown(function, body, "within its bounds on the slope")
        for word, sign in ("convex", 1), ("concave", -1):
            if getattr(function, word) and not _bends(formula, sign):
                raise not_shown(function, body, word)

    def _check_never_flat(self) -> None:
        """A monotone formula is strictly so if its slope is never 0, or it is analytic."""
        formula, (monotone,) = self._scope.formula(self.given.body), self.function.monotone
        rising = _times(DIRECTIONS[monotone], formula)
        if first_failure(rising, lambda found: found.slopes.lo > 0) is None:
            return
        if not _is_analytic_inside(formula):
            raise not_shown(self.function, self.given.body, f"strictly {monotone}")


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


def not_shown(function: FunctionSpec, body: Tree, shape: str) -> InputError:
    return InputError(
        f"{expression_text(body)} is not shown to be {shape}, as {symbol_text(function.name)} "
        "is declared to be: write it into the model itself, or give a table"
    )
