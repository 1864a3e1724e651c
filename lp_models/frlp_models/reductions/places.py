"""Where a node stands in its constraint, which decides whether a curved term is linear there."""

from dataclasses import dataclass, replace

from frlp_models.algebra import domain
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.domain import Condition
from frlp_models.algebra.expansion import Scope
from frlp_models.algebra.irrational_places import is_irrational_place
from frlp_models.algebra.signs import factor_sign, sign_on_cube
from frlp_models.base.errors import NotLinear
from frlp_models.reductions.half_lines import IntervalArithmetic, meets_half_line
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

CONCAVE, CONVEX = -1, 1
Path = tuple[int, ...]  # the side, which is 0 for the left, and then a child of each node in turn

_SIGN_OF_LEFT_SIDE = {">=": 1, "<=": -1, "==": None}


@dataclass(frozen=True)
class Place:
    sign: int | None  # 1 if a greater value here helps the constraint, -1 if a smaller one does
    conditions: tuple[Condition, ...]  # `where`, and that each variable is between its limits
    scope: Scope  # it knows the domain of each point and variable
    unknowns: LinearLemma
    is_in_objective: bool
    path: Path
    variables: tuple[str, ...] = ()  # of the integrals around it, from the outermost
    runs_to_inf: bool = False  # whether one of those does

    @property
    def is_whole_objective(self) -> bool:
        return self.is_in_objective and self.path == (0,)

    @property
    def allows_new_point(self) -> bool:
        """Whether "for all values of a new point" can be said here, by the constraint itself."""
        return not self.is_in_objective and not self.variables

    def below(self, node: Tree, index: int) -> "Place":
        """That of one child of the node that stands here."""
        inner = replace(self, path=(*self.path, index))
        match node, index:
            case (nodes.Sum() | nodes.Minimum() | nodes.Maximum(), _) | (nodes.Difference(), 0):
                return inner
            case (nodes.Negation() | nodes.Difference(), _):
                return inner.times(-1)
            case nodes.Quotient(_, b), 0 if self.is_whole_objective and trees.has_unknown(b):
                return inner  # that divisor is positive
            case (nodes.Product(), _) | (nodes.Quotient(), 0):
                return inner.times(self.sign_of(trees.children(node)[1 - index]))
            case nodes.Integral() as integral, 2:
                return inner.in_integral(integral)
        raise NotLinear(f"no rewrite reaches inside {expression_text(node)}")

    def sign_of(self, factor: Tree) -> int | None:
        """An unknown in it has only its declared bounds to go by."""
        if trees.has_unknown(factor) or meets_half_line(factor, self.scope):
            return IntervalArithmetic(self.unknowns, self.scope).sign(factor)
        return factor_sign(factor, self.scope, self.conditions)

    def times(self, sign: int | None) -> "Place":
        return replace(self, sign=None if sign is None or self.sign is None else sign * self.sign)

    def implies(self, lesser: Argument, greater: Argument) -> bool:
        return domain.implies(self.conditions, lesser, greater)

    def between(self, point: str, lo: Argument, hi: Argument) -> "Place":
        """Here lo ≤ hi, and a new point lies between them."""
        conditions = (*self.conditions, (lo, Argument(point)), (Argument(point), hi))
        return replace(self, conditions=conditions) if domain.has_interior(conditions) else self

    def in_integral(self, integral: nodes.Integral) -> "Place":
        variable, scope = integral.variable, self.scope.inside(integral)
        inside = replace(self, scope=scope, variables=(*self.variables, variable))
        if isinstance(integral.hi, nodes.Infinity):
            inside = replace(inside, runs_to_inf=True)
        limits, own = (integral.lo, integral.hi), scope.domain_of(variable)
        if any(is_irrational_place(limit, own, scope) for limit in limits):
            if inside.runs_to_inf:
                return inside.times(None)
            return inside.times(
                sign_on_cube(scope.form(nodes.Difference(integral.hi, integral.lo)))
            )
        lo, hi = scope.limits(integral)
        if self.implies(lo, hi):
            return inside.between(variable, lo, hi)
        if self.implies(hi, lo):
            return inside.between(variable, hi, lo).times(-1)
        return inside.times(None)

    def allows(self, bend: int) -> bool:
        """A concave term must be where more helps, and a convex one where less does."""
        return self.sign in (0, -bend)

    def check_allows(self, bend: int, term: Tree) -> None:
        if self.allows(bend):
            return
        word, side = ("concave", "larger") if bend == CONCAVE else ("convex", "smaller")
        raise NotLinear(
            f"{expression_text(term)} is {word}, so it is linear only on the {side} side of an "
            "inequality, with a factor that is provably >= 0"
        )


def sides_of(
    constraint: Constraint, unknowns: LinearLemma, is_objective: bool
) -> tuple[Place, Place] | None:
    """The places of its left and its right side. None if its conditions leave no interior."""
    conditions = tuple(unknowns.conditions(unknowns.with_rational_conditions(constraint)))
    if not domain.has_interior(conditions):
        return None
    sign, scope = _SIGN_OF_LEFT_SIDE[constraint.relation], unknowns.scope_of(constraint)
    left = Place(sign, conditions, scope, unknowns, is_objective, path=(0,))
    return left, replace(left, path=(1,)).times(-1)
