"""Where a node stands in its constraint, which decides whether a curved term is linear there."""

from dataclasses import dataclass, replace

from frlp_models.algebra import domain
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.domain import Condition
from frlp_models.algebra.expansion import Scope
from frlp_models.algebra.irrational_places import is_irrational_place
from frlp_models.algebra.signs import sign_on_cube
from frlp_models.base.errors import NotLinear
from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

CONCAVE, CONVEX = -1, 1


@dataclass(frozen=True)
class Place:
    sign: int | None  # 1 if a greater value here helps the constraint, -1 if a smaller one does
    conditions: tuple[Condition, ...]  # `where`, and that each variable is between its limits
    scope: Scope  # it knows the domain of each point and variable
    variables: tuple[str, ...] = ()  # of the integrals around it, from the outermost
    runs_to_inf: bool = False  # whether one of those does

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
