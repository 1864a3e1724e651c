"""A given formula may lack a value on a face only if it has a finite limit there.

The lemma is not claimed on such a face. With a limit, the formula extends to a function that the
lemma admits. With none it would be another lemma: p·g(p) ≥ 1 holds for 1/x, and for no function
on [0, 1].
"""

from collections.abc import Mapping
from fractions import Fraction

from frlp_models.base.errors import InputError
from frlp_models.general.faces import off_singular_faces
from frlp_models.general.values import Values
from frlp_models.statement.as_text import faces_left_out
from frlp_models.statement.lemma import Constraint, Range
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
