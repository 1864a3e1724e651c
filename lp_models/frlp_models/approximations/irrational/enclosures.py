"""For a proof by functions, a constant becomes a point that ranges over a narrow interval round it.

What holds for all values of that point holds for the constant, so this is a restriction.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple, Self

from frlp_models.algebra import constants
from frlp_models.algebra.expansion import Scope
from frlp_models.approximations.irrational.places import Misfit, has_misfit, misfits
from frlp_models.base.errors import InputError, NotLinear, naming
from frlp_models.base.exact import quoted, round_down, round_up
from frlp_models.base.json_fields import fields, name_text, sized, typed
from frlp_models.base.names import symbol_text
from frlp_models.statement.approximation import Approximation, Restriction
from frlp_models.statement.lemma import Constraint, ScalarSpec
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.products import quotient_of
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import UNIT, Domain, at_share
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import TEXT, expression_text
from frlp_models.syntax.tree_json import tree_from_json, tree_to_json

_KEYS = "constraint", "constant", "in", "on", "point"
_PLACES = 7  # of a share. Both ends may become knots, and the LP must tell those apart


class Enclosure(NamedTuple):
    constraint: str
    constant: Tree
    around: Domain  # the point is confined to this
    on: Domain  # and has this for its domain
    point: str


@dataclass(frozen=True)
class Enclosures(Approximation):
    kind = "enclosures"
    # An objective has no points. So it may first become a constraint on a scalar, both named this.
    objective: str | None
    enclosures: tuple[Enclosure, ...]

    @classmethod
    def first_for(cls, lemma: LinearLemma) -> Self | None:
        if not has_misfit(lemma):
            return None
        objective = None
        if misfits(lemma, lemma.goal(Fraction(0))):
            objective = trees.fresh_name("objective", lemma.symbols, lemma.constraint_names)
            lemma = _with_objective_as_constraint(lemma, objective)
        found = (each for constraint in lemma.constraints for each in _needed(lemma, constraint))
        return cls(objective, tuple(found))

    @classmethod
    def from_json(cls, content: Mapping[str, object]) -> Self:
        objective, items = fields(content, "the enclosures", "objective", "enclosures")
        enclosures = tuple(map(_from_json, typed(items, list, "the enclosures")))
        return cls(None if objective is None else name_text(objective), enclosures)

    def to_json(self) -> dict[str, object]:
        return {"objective": self.objective, "enclosures": list(map(_to_json, self.enclosures))}

    def restriction(self, lemma: LinearLemma) -> Restriction:
        stricter: set[str | None] = set()
        if self.objective is not None:
            lemma = _with_objective_as_constraint(lemma, self.objective)
            stricter |= {None, self.objective}
        constraints = {constraint.name: constraint for constraint in lemma.constraints}
        for enclosure in self.enclosures:
            if (name := enclosure.constraint) not in constraints:
                raise InputError(f"an enclosure is for {quoted(name)}, which is not a constraint")
            constraints[name] = _enclosed(lemma, constraints[name], enclosure)
            stricter.add(name)
        changed = replace(lemma, constraints=tuple(constraints.values()), written=None)
        return Restriction(changed, frozenset(stricter))

    def relaxation(self, lemma: LinearLemma) -> LinearLemma:
        raise InputError("enclosures give no relaxation")


def _with_objective_as_constraint(lemma: LinearLemma, name: str) -> LinearLemma:
    if name in lemma.symbols or name in lemma.constraint_names:
        raise InputError(f"the name {quoted(name)} is used twice")
    if quotient_of(lemma):  # as a constraint, it would no longer ask for a positive denominator
        raise NotLinear(
            "a quotient as the objective may have no irrational place: put a scalar for that "
            "term, and bound the scalar by a constraint"
        )
    goal = replace(lemma.goal(nodes.Scalar(name)), name=name)
    return replace(
        lemma,
        scalars=(*lemma.scalars, ScalarSpec(name)),
        constraints=(*lemma.constraints, goal),
        objective=nodes.Scalar(name),
    )


def _enclosed(lemma: LinearLemma, constraint: Constraint, enclosure: Enclosure) -> Constraint:
    """It implies the constraint."""
    _, constant, around, on, name = enclosure
    _check(lemma, constraint, enclosure)
    point, where, domains = nodes.Point(name), list(constraint.where), {name: on}
    for other, domain in constraint.domains:
        if domain.lo == constant:
            domain = replace(domain, lo=on.lo)
            where.append((constant, nodes.Point(other)))
        if domain.hi == constant:
            domain = replace(domain, hi=on.hi)
            where.append((nodes.Point(other), constant))
        domains[other] = domain

    def with_point(tree: Tree) -> Tree:
        return _with_point(tree, constant, point)

    left, right = with_point(constraint.left), with_point(constraint.right)
    if (left, right) == (constraint.left, constraint.right):  # then rounding outward spares a point
        where = [
            (around.lo if a == constant else a, around.hi if b == constant else b) for a, b in where
        ]
    conditions = tuple((with_point(a), with_point(b)) for a, b in where)
    changed = replace(constraint, left=left, right=right, where=conditions)
    if name in changed.points:
        changed = replace(changed, where=(*conditions, (around.lo, point), (point, around.hi)))
    return changed.with_domains(domains)


def _check(lemma: LinearLemma, constraint: Constraint, enclosure: Enclosure) -> None:
    _, constant, around, on, point = enclosure
    for interval in around, on:
        ends = interval.lo, constant, interval.hi
        lo, value, hi = (lemma.scope.constant(end, "an enclosure") for end in ends)
        if constants.sign(value - lo) != 1 or constants.sign(hi - value) != 1:
            raise InputError(f"{expression_text(constant)} is not inside {TEXT.domain(interval)}")
    # The point may be put into each of these, where an integral over its name would capture it.
    receiving = nodes.Sum((*constraint.sides, around.lo, around.hi))
    if point in {*lemma.names, *constraint.points, *trees.variables(receiving)}:
        raise InputError(f"the name {quoted(point)} is used twice")


def _with_point(tree: Tree, constant: Tree, point: Tree) -> Tree:
    """But not inside what may be a known formula, which can have only one point."""
    if tree == constant:
        return point
    if isinstance(tree, nodes.Irrational):
        return tree
    if isinstance(tree, nodes.Extreme) and not trees.has_unknown(tree):
        return tree
    is_constant = not trees.contains(tree, nodes.Point | nodes.Unknown | nodes.Binder)
    if isinstance(constant, Fraction) and is_constant and not isinstance(tree, nodes.Negation):
        return tree  # the 1 of 1/e is not the place 1
    if isinstance(tree, nodes.Quotient):
        return replace(tree, dividend=_with_point(tree.dividend, constant, point))
    return trees.with_children(
        tree, tuple(_with_point(x, constant, point) for x in trees.children(tree))
    )


def _needed(lemma: LinearLemma, stated: Constraint) -> Iterator[Enclosure]:
    """One constant at a time, as enclosing one changes the domains in which others are measured."""
    constraint, ends = stated, [end for _, domain in stated.domains for end in domain.finite_ends]
    unused = set(trees.walk(nodes.Sum((*stated.sides, *ends))))
    originally = misfits(lemma, stated)
    with naming(f"in {quoted(stated.name)}"):
        if originally and stated.relation == "==":
            raise NotLinear(
                f"an == cannot be met at {_described(originally[0])}: write >= or <=, whichever "
                "the analysis needs"
            )
    while remaining := misfits(lemma, constraint):
        misfit = remaining[0]
        domain = misfit.domain if _is_of_a_function(lemma, stated, misfit.domain) else UNIT
        scale = misfit.domain if lemma.axis(misfit.domain).is_rational else domain
        constant = next((x for x in _constants(misfit, scale) if x in unused), None)
        if constant is None:
            raise NotLinear(
                f"in {quoted(stated.name)}: {_described(originally[0])} cannot be enclosed, as "
                "another domain of the constraint has an irrational end: give them one domain"
            )
        unused.remove(constant)
        name = trees.fresh_name(expression_text(constant), lemma.symbols, constraint.points)
        around = _around(lemma, constant, scale)
        enclosure = Enclosure(stated.name, constant, around, around, name)
        _check_inside(lemma, stated, misfit, enclosure)
        enclosure = _on_whole_domain(lemma, constraint, enclosure, scale)
        constraint = _enclosed(lemma, constraint, enclosure)
        yield enclosure


def _on_whole_domain(
    lemma: LinearLemma, constraint: Constraint, enclosure: Enclosure, domain: Domain
) -> Enclosure:
    """A point on its function's own domain is far quicker to prove, if the formulas allow that."""
    wide = enclosure._replace(on=domain)
    try:
        changed = _enclosed(lemma, constraint, wide)
        _check_formulas(changed.slack, lemma.scope_of(changed))
    except InputError:
        return enclosure
    return wide


def _check_formulas(tree: Tree, scope: Scope) -> None:
    if trees.is_known_in_one_point(tree):
        scope.form(tree)
        return
    if isinstance(tree, nodes.Quotient) and trees.is_known_in_one_point(tree.divisor):
        scope.reciprocal(tree.divisor)
    for child in trees.children(tree):
        _check_formulas(child, scope.inside(tree) if isinstance(tree, nodes.Binder) else scope)


def _is_of_a_function(lemma: LinearLemma, constraint: Constraint, domain: Domain) -> bool:
    calls = (
        x for x in trees.walk(constraint.slack) if isinstance(x, nodes.Call | nodes.Derivative)
    )
    names = {call.function for call in calls}
    return any(domain in function.domain for function in lemma.functions if function.name in names)


def _constants(misfit: Misfit, domain: Domain) -> Iterator[Tree]:
    """Those with no rational share of the domain: parts of the place, or ends of its points."""
    scope = misfit.scope
    points = trees.free_points(misfit.place)
    ends = [end for point in points for end in scope.domain_of(point).finite_ends]
    of_frame = misfit.domain.finite_ends if domain != misfit.domain else ()
    candidates = *ends, *_constant_parts(misfit.place), *of_frame
    return (constant for constant in candidates if scope.share(constant, domain) is None)


def _constant_parts(tree: Tree) -> Iterator[Tree]:
    if not trees.free_points(tree):
        yield tree
        return
    for child in trees.children(tree):
        yield from _constant_parts(child.operand if isinstance(child, nodes.Negation) else child)


def _around(lemma: LinearLemma, constant: Tree, domain: Domain) -> Domain:
    """Its ends are at short decimal shares of the domain."""
    axis, frame = lemma.axis(domain), lemma.scope.frame(domain)
    value = lemma.scope.constant(constant, "an enclosure")
    lo, hi = constants.enclose(frame.over_width(value - frame.start))
    margin = Fraction(1, 10 ** (_PLACES + 3))
    shares = round_down(lo - margin, _PLACES), round_up(hi + margin, _PLACES)
    if axis.is_rational:
        return Domain(*(axis.lo.value + axis.width * share for share in shares))
    return Domain(*(at_share(domain, share) for share in shares))


def _check_inside(
    lemma: LinearLemma, constraint: Constraint, misfit: Misfit, enclosure: Enclosure
) -> None:
    """So that a refusal speaks of the constant, and not of the point that stands for it."""
    if misfit.function is None or misfit.place != enclosure.constant:
        return
    axis, around = lemma.axis(misfit.domain), lemma.axis(enclosure.around)
    if around.hi.value <= axis.lo.value or around.lo.value >= axis.hi.value:
        raise InputError(
            f"in {quoted(constraint.name)}: {expression_text(misfit.place)} is outside the domain "
            f"{TEXT.domain(misfit.domain)} of {symbol_text(misfit.function)}"
        )


def _described(misfit: Misfit) -> str:
    return f"{expression_text(misfit.place)}, an irrational place of {TEXT.domain(misfit.domain)}"


def _to_json(enclosure: Enclosure) -> dict[str, object]:
    constraint, constant, _, _, point = enclosure
    around, on = (
        [tree_to_json(x.lo), tree_to_json(x.hi)] for x in (enclosure.around, enclosure.on)
    )
    return dict(zip(_KEYS, (constraint, tree_to_json(constant), around, on, point), strict=True))


def _from_json(content: object) -> Enclosure:
    name, constant, *intervals, point = fields(content, "an enclosure", *_KEYS)
    around, on = (Domain(*map(tree_from_json, sized(ends, 2, "an interval"))) for ends in intervals)
    return Enclosure(name_text(name), tree_from_json(constant), around, on, name_text(point))
