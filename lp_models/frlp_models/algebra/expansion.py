"""Multiplying out an expression that needs no cases, and refusing what is not linear.

A tree is in the user's coordinates. In its `Form`, each point stands for its share of the way along
its domain, and each function takes shares for its arguments (docs/formats/format-domains.md).
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cmp_to_key, lru_cache
from itertools import product
from typing import assert_never

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.calculus import exponential, integrate
from frlp_models.algebra.coefficients import KnownFormula, Power
from frlp_models.algebra.constants import reciprocal, sign
from frlp_models.algebra.domain import Condition, simplified
from frlp_models.algebra.forms import Form, Operator, Term, Unknown
from frlp_models.algebra.formulas import parts
from frlp_models.algebra.formulas.reading import defined_formula
from frlp_models.algebra.frames import Frame
from frlp_models.base import limits
from frlp_models.base.errors import InputError, NotLinear
from frlp_models.base.names import symbol_text
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.declarations import Declarations
from frlp_models.syntax.domains import UNIT, Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import TEXT, expression_text


@dataclass(frozen=True)
class Scope(Declarations):
    """Multiplies out expressions in the declared names."""

    has_formulas: bool = True  # if not, it takes just what can be multiplied out
    # Of each argument of a function, and of each point. Those that are left out are [0, 1].
    function_domains: Mapping[str, tuple[Domain, ...]] = field(default_factory=dict)
    point_domains: Mapping[str, Domain] = field(default_factory=dict)

    def with_points(self, domains: Mapping[str, Domain]) -> "Scope":
        changed = {p: domain for p, domain in domains.items() if domain != self.domain_of(p)}
        return replace(self, point_domains={**self.point_domains, **changed}) if changed else self

    def inside(self, binder: nodes.Binder) -> "Scope":
        """For its body."""
        try:
            return self.with_points({binder.variable: self._domain_of_variable(binder)})
        except InputError as error:  # a limit such as log(p) need not be defined outside `where`
            raise NotLinear(str(error)) from None

    def domain_of(self, point: str) -> Domain:
        return self.point_domains.get(point, UNIT)

    def domain_along(self, function: str, axis: int) -> Domain:
        domains = self.function_domains.get(function, ())
        return domains[axis] if axis < len(domains) else UNIT

    def frame(self, domain: Domain) -> Frame:
        if domain.is_range:
            raise InputError("a range of integers cannot stand here")
        if domain.is_endless:
            raise InputError("a domain that runs to inf cannot stand here")
        lo, hi = (self._end(end) for end in (domain.lo, domain.hi))
        if sign(hi - lo) != 1:
            raise InputError(f"the domain {TEXT.domain(domain)} must end above its start")
        return Frame(lo, hi - lo)

    def without_formulas(self) -> "Scope":
        return replace(self, has_formulas=False)

    def needs_cases(self, tree: Tree) -> bool:
        """Whether it holds a minimum or a maximum that `form` does not take."""
        return trees.needs_cases(tree) if self.has_formulas else trees.has_minimum(tree)

    def kept_form(self, tree: Tree) -> Form:
        """As `form`. Powers are slow to multiply out, so the copies of a lemma share that work."""
        if self.function_domains or self.point_domains or not trees.contains(tree, nodes.Power):
            return self.form(tree)
        self.check(tree)
        names = {node.name for node in trees.walk(tree) if isinstance(node, nodes.Parameter)}
        values = frozenset((name, self.parameters[name]) for name in names)
        return _kept_form(tree, values, self.has_formulas)

    def form(self, tree: Tree) -> Form:
        if self.has_formulas and self._is_formula(tree):
            return self._of_formula(tree)
        self.check_node(tree)
        match tree:
            case Fraction():
                return Form.number(tree)
            case nodes.Parameter(name):
                return Form.number(self.parameters[name])
            case nodes.Point(name):
                share, domain = Form.of_argument(Argument(name)), self.domain_of(name)
                return share if domain == UNIT else self.frame(domain).at(share)
            case nodes.Scalar(name):
                return Form.of(Term(unknown=Unknown(name)))
            case nodes.Infinity():
                raise InputError("a limit of inf cannot stand here")
            case nodes.Sum(terms):
                return Form.sum(map(self.form, terms))
            case nodes.Negation(a):
                return -self.form(a)
            case nodes.Difference(a, b):
                return self.form(a) - self.form(b)
            case nodes.Product(a, b):
                check_product(a, b, self.needs_cases)
                return self.form(a) * self.form(b)
            case nodes.Quotient(a, b):
                return self.form(a) * self.reciprocal(b)
            case nodes.Power(a, k):
                return self._known(a, "a power") ** self.power(k)
            case nodes.Exp(a):
                return exponential(self._known(a, "exp"))
            case nodes.Log() | nodes.Sqrt() | nodes.Sin() | nodes.Cos() | nodes.Pi():
                raise NotLinear(f"{expression_text(tree)} is a formula, which cannot stand here")
            case nodes.Call() | nodes.Derivative():
                return self._call(tree)
            case nodes.Integral(variable, _, _, body):
                inside = self.inside(tree)
                integrand = inside.per_share(inside.form(body), variable)
                return integrate(integrand, variable, *inside.limits(tree))
            case nodes.Infimum() | nodes.Supremum():
                raise NotLinear(
                    f"{expression_text(tree)} is not linear here: an infimum may stand on the "
                    "larger side of an inequality, and a supremum on the smaller"
                )
            case nodes.Minimum() | nodes.Maximum():
                raise NotLinear("a minimum or maximum may only be added, scaled or integrated")
        if isinstance(tree, nodes.Indexed):
            trees.refuse_indexed(tree)
        assert_never(tree)

    def reciprocal(self, divisor: Tree) -> Form:
        if self.has_formulas and trees.free_points(divisor):
            return self._of_formula(nodes.Quotient(Fraction(1), divisor))
        return reciprocal(self.constant(divisor, "a divisor"))

    def formula(self, tree: Tree) -> parts.Formula:
        """All of the tree as one known formula."""
        points = trees.free_points(tree)
        return defined_formula(tree, self._rational, self.domain_of(points[0]) if points else UNIT)

    def per_share(self, integrand: Form, variable: str) -> Form:
        """What to integrate over the variable's share: dy is the width times d(share)."""
        domain = self.domain_of(variable)
        return integrand if domain == UNIT else self.frame(domain).times_width(integrand)

    def constant(self, tree: Tree, role: str) -> Form:
        if trees.free_points(tree) or trees.has_unknown(tree):
            raise NotLinear(f"{role} must be a constant, and {expression_text(tree)} is not")
        return self.form(tree)

    def is_small_power(self, tree: Tree, most: int = limits.DEGREE) -> bool:
        """Whether it is a whole number from 0 to `most`. By default, whether `power` takes it."""
        return not trees.free_points(tree) and self._rational(tree) in range(most + 1)

    def has_high_power(self, tree: Tree) -> bool:
        """Whether it holds a power that is kept whole where formulas are taken."""
        return any(isinstance(n, nodes.Power) and self._is_formula(n) for n in trees.walk(tree))

    def power(self, tree: Tree) -> int:
        power = self.constant(tree, "a power").as_fraction()
        if power is None or power.denominator != 1 or not 0 <= power <= limits.DEGREE:
            raise NotLinear(f"a power must be a whole number from 0 to {limits.DEGREE}")
        return int(power)

    def share(self, tree: Tree, domain: Domain) -> Form | None:
        """How far along the domain the place is. None if no rational numbers can say that."""
        if domain == UNIT:
            return form if (form := self.form(tree)).is_rational else None
        return self.frame(domain).share_of(replace(self, has_formulas=True).form(tree))

    def argument(self, tree: Tree, domain: Domain = UNIT) -> Argument:
        """The share of a place of the domain. If it has points, `reach.py` sees that it is one."""
        argument = self._affine(tree, domain)
        if argument.is_constant and not argument.is_plain:
            raise InputError(
                f"{expression_text(tree)} cannot be an argument or a limit here: "
                f"it is outside {TEXT.domain(domain)}"
            )
        return argument

    def _affine(self, tree: Tree, domain: Domain) -> Argument:
        form = self.share(tree, domain)
        if form is None or (argument := form.as_argument()) is None:
            raise NotLinear(
                f"{expression_text(tree)} cannot be an argument, a limit or a side of `where`: "
                "use a sum of rational multiples of points, and a rational constant"
            )
        return argument

    def arguments(self, call: nodes.Call | nodes.Derivative) -> list[Argument]:
        places = enumerate(call.arguments)
        return [self.argument(x, self.domain_along(call.function, axis)) for axis, x in places]

    def limits(self, binder: nodes.Binder) -> tuple[Argument, Argument]:
        """As shares of its variable's domain. This is the scope `inside` it."""
        domain = self.domain_of(binder.variable)
        return self.argument(binder.lo, domain), self.argument(binder.hi, domain)

    def condition(self, lesser: Tree, greater: Tree) -> Condition:
        """Both sides as shares of one domain: that of their first point."""
        points = trees.free_points(nodes.Sum((lesser, greater)))
        if not points and (order := sign(self._end(greater) - self._end(lesser))) is not None:
            return Argument.constant(int(order < 0)), Argument.constant(int(order > 0))
        domain = self.domain_of(points[0]) if points else UNIT
        return simplified((self._affine(lesser, domain), self._affine(greater, domain)))

    def walk(self, tree: Tree) -> Iterator[tuple[Tree, "Scope"]]:
        """Each node, with the scope in which to read its children."""
        scope = self.inside(tree) if isinstance(tree, nodes.Binder) else self
        yield tree, scope
        for child in trees.children(tree):
            yield from scope.walk(child)

    def _end(self, tree: Tree) -> Form:
        return replace(self, has_formulas=True).constant(tree, "an end of a domain")

    def _domain_of_variable(self, binder: nodes.Binder) -> Domain:
        """By the rules of docs/formats/format-domains.md, The variable of an integral."""
        variable = nodes.Point(binder.variable)
        for node in trees.walk(binder.body):
            if isinstance(node, nodes.Call | nodes.Derivative) and variable in node.arguments:
                return self.domain_along(node.function, node.arguments.index(variable))
        is_suited = all(map(self._suits_unit_interval, (binder.lo, binder.hi)))
        if is_suited and not self._is_defined_only_between_constants(binder):
            return UNIT
        places = [*self._at_corners(binder.lo), *self._at_corners(binder.hi)]
        finite = [place for place in places if not trees.contains(place, nodes.Infinity)]
        lo, hi = (best(finite, key=cmp_to_key(self._order)) for best in (min, max))
        if len(finite) < len(places):
            return Domain(lo, nodes.Infinity())
        return Domain(lo, hi if self._order(lo, hi) else nodes.Sum((lo, Fraction(1))))

    def _is_defined_only_between_constants(self, binder: nodes.Binder) -> bool:
        """Whether it is a known integral that [0, 1] will not do for, as that of 1/y from 1/2."""
        limits, body = nodes.Sum((binder.lo, binder.hi)), binder.body
        if trees.free_points(limits) or trees.contains(body, nodes.Unknown | nodes.Extreme):
            return False
        if not trees.contains(body, nodes.Log | nodes.Sqrt | nodes.Quotient | nodes.Power):
            return False
        try:
            replace(self.with_points({binder.variable: UNIT}), has_formulas=True).form(body)
        except InputError:
            return True
        return False

    def _order(self, a: Tree, b: Tree) -> int:
        """The sign of a − b, for constants, or 0 if they cannot be told apart."""
        return sign(self._end(a) - self._end(b)) or 0

    def _suits_unit_interval(self, limit: Tree) -> bool:
        if points := trees.free_points(limit):
            ends = (end for d in map(self.domain_of, points) for end in (d.lo, d.hi))
            are_units = set(map(self._rational_end, ends)) == {0, 1}
            return are_units and all(map(self._suits_unit_interval, self._at_corners(limit)))
        value = self._rational_end(limit)
        return value is not None and 0 <= value <= 1

    def _rational_end(self, end: Tree) -> Fraction | None:
        return None if isinstance(end, nodes.Infinity) else self._end(end).as_fraction()

    def _at_corners(self, tree: Tree) -> Iterator[Tree]:
        """With each point at either end of its domain."""
        points = trees.free_points(tree)
        for ends in product(*((d.lo, d.hi) for d in map(self.domain_of, points))):
            yield trees.with_points(tree, dict(zip(points, ends, strict=True)))

    def _is_formula(self, tree: Tree) -> bool:
        """Whether it is kept whole, and not multiplied out."""
        match tree:
            case nodes.Log() | nodes.Sqrt() | nodes.Sin() | nodes.Cos() | nodes.Pi():
                return True
            case nodes.Minimum() | nodes.Maximum():
                return trees.is_known_in_one_point(tree)
            case nodes.Power(_, k):
                could_be_one = trees.is_known_in_one_point(tree)
                most = limits.FORMULA_DEGREE if could_be_one else limits.DEGREE
                return not self.is_small_power(k, most)
            case nodes.Exp(a) if trees.free_points(a) and trees.is_known_in_one_point(a):
                return not self._is_linear(a)
        return False

    def _is_linear(self, tree: Tree) -> bool:
        """With rational coefficients, which are small enough for `exponential`."""
        try:
            form = self.without_formulas().form(tree)
        except InputError:
            return False
        powers = (c for term in form.terms for c in term.coefficients)
        is_small = sum(abs(multiple) for _, multiple in form) <= limits.EXP_SIZE
        return form.is_rational and is_small and all(c == Power(c.point, 1) for c in powers)

    def _of_formula(self, tree: Tree) -> Form:
        formula = self.formula(tree)
        if parts.is_constant(formula):
            return Form.of_constant(formula)
        (point,) = trees.free_points(tree)
        return Form.of_coefficient(KnownFormula(point, 0, formula))

    def _rational(self, tree: Tree) -> Fraction | None:
        return self.constant(tree, "a power").as_fraction()

    def _known(self, tree: Tree, role: str) -> Form:
        if trees.has_unknown(tree):
            raise NotLinear(f"{role} of the unknown {expression_text(tree)} is not linear")
        return self.form(tree)

    def _call(self, call: nodes.Call | nodes.Derivative) -> Form:
        name, operators = call.function, list(map(Operator, self.arguments(call)))
        if isinstance(call, nodes.Call):
            return Form.of(Term(unknown=Unknown(name, tuple(operators))))
        axis = call.axis
        if operators[axis].argument.is_constant and 0 < operators[axis].argument.offset < 1:
            raise NotLinear(
                f"{symbol_text(name)} may have no derivative at "
                f"{expression_text(call.arguments[axis])}: "
                "state the condition on an interval, with `where`"
            )
        operators[axis] = operators[axis]._replace(kind="derivative")
        per_share = Form.of(Term(unknown=Unknown(name, tuple(operators))))
        domain = self.domain_along(name, axis)
        return per_share if domain == UNIT else self.frame(domain).over_width(per_share)


@lru_cache(128)
def _kept_form(tree: Tree, values: frozenset[tuple[str, Fraction]], has_formulas: bool) -> Form:
    """Of a tree that uses its unknowns as they are declared. `values` are its parameters'."""
    inner = list(trees.walk(tree))
    scalars = frozenset(node.name for node in inner if isinstance(node, nodes.Scalar))
    calls = (node for node in inner if isinstance(node, nodes.Call | nodes.Derivative))
    arities = {call.function: len(call.arguments) for call in calls}
    return Scope(dict(values), scalars, arities, has_formulas).form(tree)


def check_product(
    a: Tree, b: Tree, needs_cases: Callable[[Tree], bool] = trees.needs_cases
) -> None:
    if all(trees.has_unknown(side) or needs_cases(side) for side in (a, b)):
        product = expression_text(nodes.Product(a, b))
        raise NotLinear(f"{product} is a product of unknowns or minima, so it is not linear")
