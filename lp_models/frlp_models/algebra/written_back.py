"""From arguments and conditions, which are in shares, back to trees in the user's coordinates."""

from fractions import Fraction

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.domain import Condition
from frlp_models.algebra.expansion import Scope
from frlp_models.algebra.forms import ZERO, Form, Term, argument_tree
from frlp_models.base.errors import NotLinear
from frlp_models.base.names import symbol_text
from frlp_models.syntax import nodes
from frlp_models.syntax.domains import UNIT, Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import TEXT


def place_tree(share: Argument, domain: Domain, scope: Scope) -> Tree:
    """The tree from which `scope.argument(tree, domain)` gives this share."""
    form = Form.of_argument(share)
    if {domain, *map(scope.domain_of, form.points)} == {UNIT}:
        return argument_tree(share)
    offset = form.terms.get(Term(), ZERO)
    end = scope.form(domain.hi).terms[Term()] if domain.is_endless else domain.hi  # in a sketch
    constant = {domain.lo: 1 - offset, end: offset}
    moving: dict[Tree, Fraction] = {}
    for term, multiple in form:
        for point in term.points:
            own = scope.domain_of(point)
            moving[nodes.Point(point)] = rate = multiple * _stretch(point, domain, scope)
            constant[own.lo] = constant.get(own.lo, ZERO) - rate
    numbers = [end for end in constant if isinstance(end, Fraction)]
    number = sum((end * constant.pop(end) for end in numbers), ZERO)
    return _combination({Fraction(1): number, **constant, **moving})


def condition_trees(condition: Condition, scope: Scope) -> tuple[Tree, Tree]:
    points = [point for side in condition for point in sorted(Form.of_argument(side).points)]
    domain = scope.domain_of(points[0]) if points else UNIT
    lesser, greater = (place_tree(side, domain, scope) for side in condition)
    return lesser, greater


def _stretch(point: str, domain: Domain, scope: Scope) -> Fraction:
    """How many times the point's own domain goes into this one."""
    ratio = scope.frame(scope.domain_of(point)).in_widths(scope.frame(domain).width)
    if ratio is None or (number := ratio.as_fraction()) is None:
        raise NotLinear(
            f"{symbol_text(point)} meets {TEXT.domain(domain)}, whose length is no rational "
            "multiple of that of its own domain"
        )
    return number


def _combination(multiples: dict[Tree, Fraction]) -> Tree:
    terms: list[Tree] = []
    for tree, multiple in multiples.items():
        if multiple and tree == 1:
            terms.append(multiple)
        elif multiple:
            size = tree if abs(multiple) == 1 else nodes.Product(abs(multiple), tree)
            terms.append(size if multiple > 0 else nodes.Negation(size))
    return nodes.Sum(tuple(terms)) if len(terms) > 1 else terms[0] if terms else ZERO
