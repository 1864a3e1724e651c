"""Proof by a point, and by a ray

A feasible point shows that a bound is reached, and a ray from it that there is no bound
(format-indices.md, Proof by a point and Proof by a ray).
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from functools import partial, reduce
from math import prod

from ..basics.files import list_of, typed, with_keys
from ..basics.numbers import read_number
from ..basics.outcomes import Malformed, Refuted, Undecided, check_all
from ..output.names import name_text
from .evaluation import Assignment, Column, Evaluator, Indices, Setting, count_of, lies_in, moved
from .families import DIRECTIONS, Declared, IndexedStatement, RowFamily
from .linearity import IndexedLP, linear_parts
from .reals import Real, check_nonnegative, check_positive, kept, lesser_of
from .syntax import Tree


def read_assignment(value: object, statement: IndexedStatement, what: str) -> Assignment:
    content = with_keys(value, set(), what, optional=["scalars", "sequences"])
    assignment: dict[str, dict[Indices, Real]] = {name: {} for name in statement.unknowns}
    for name, text in typed(content.get("scalars", {}), dict, f"the scalars of {what}").items():
        declared_as("scalar", name, statement)
        assignment[name][()] = kept(read_number(text, f"each value of {what}"))
    for name, items in typed(
        content.get("sequences", {}), dict, f"the sequences of {what}"
    ).items():
        ranges = declared_as("sequence", name, statement).ranges()
        for item in typed(items, list, f"a sequence of {what}"):
            written, text = list_of(item, 2, f"an entry of {what}")
            indices = read_indices(written, len(ranges))
            if not lies_in(indices, ranges) or indices in assignment[name]:
                title = Column(name, indices).title()
                raise Malformed(f"in {what}, {title} is outside its range or is listed twice")
            assignment[name][indices] = kept(read_number(text, f"each value of {what}"))
    return assignment


def declared_as(kind: str, name: str, statement: IndexedStatement) -> Declared:
    declared = statement.unknowns.get(name)
    if declared is None or declared.kind != kind:
        raise Malformed(f"the proof names the {kind} {name_text(name)}, which is not declared")
    return declared


def read_indices(value: object, count: int) -> Indices:
    return tuple([typed(i, int, "an index") for i in list_of(value, count, "a list of indices")])


@contextmanager
def naming(title: Callable[[], str]) -> Iterator[None]:
    """Says where a refutation or a doubt arose. It stays what it was."""
    try:
        yield
    except (Refuted, Undecided) as cause:
        raise type(cause)(f"in {title()}, {cause}") from None


def check_finite_point(lp: IndexedLP, value: object, bound: Fraction | None) -> None:
    """The point is feasible, and is at least as good as the bound, if there is one."""
    point = Evaluator(lp.statement.ranges(), read_assignment(value, lp.statement, "the point"))
    checks = [partial(check_meets, lp, point)]
    if bound is not None:
        checks.append(partial(check_objective, lp, point, bound))
    check_all(checks)


def check_objective(lp: IndexedLP, evaluator: Evaluator, bound: Fraction | None) -> None:
    """It is defined at the point, and is at least as good as the bound, if there is one."""
    statement = lp.statement
    if statement.objective is None:
        raise Malformed("a statement with no objective has no bound")
    with naming(lambda: "the objective"):
        if divisor := statement.divisor():
            check_positive(evaluator.value(divisor, {}), "the divisor is not positive")
        value = evaluator.value(statement.objective, {})
    if bound is not None:
        margin = statement.sign * (value - bound)
        check_nonnegative(margin, "the point does not reach the claimed bound")


def check_meets(lp: IndexedLP, point: Evaluator) -> None:
    """The point is feasible."""

    def checks() -> Iterator[Callable[[], None]]:
        yield from checks_of_shapes(lp, point.values)
        for family in lp.statement.families.values():
            yield from checks_of_rows(family, point)

    check_all(checks())


def checks_of_shapes(lp: IndexedLP, point: Assignment) -> Iterator[Callable[[], None]]:
    for name, declared in lp.statement.unknowns.items():
        yield partial(check_between, declared, point[name], *lp.bounds[name])
        yield partial(check_directions, declared, point[name])


def checks_of_rows(family: RowFamily, evaluator: Evaluator) -> Iterator[Callable[[], None]]:
    for at in family.rows(evaluator):
        yield partial(check_row_holds, family, at, evaluator)


def check_between(
    declared: Declared, values: Mapping[Indices, Real], lo: Real | None, hi: Real | None
) -> None:
    """Each of its values is within the ends, and so is 0, if any is left out."""
    is_any_left_out = len(values) < prod(map(count_of, declared.ranges()))
    title = name_text(declared.name)
    for x in [*values.values(), 0] if is_any_left_out else values.values():
        if lo is not None:
            check_nonnegative(x - lo, f"{title} passes its lower bound")
        if hi is not None:
            check_nonnegative(hi - x, f"{title} passes its upper bound")


def check_directions(declared: Declared, values: Mapping[Indices, Real]) -> None:
    """It is monotone as declared. Two neighbours that are both left out are equal."""
    ranges = declared.ranges()
    for axis, word in enumerate(declared.monotone):
        if word is None:
            continue
        fault = f"{name_text(declared.name)} is not {word} along axis {axis}"
        for indices, x in values.items():
            for step in -1, 1:
                if lies_in(neighbour := moved(indices, axis, step), ranges):
                    rise = step * (values.get(neighbour, 0) - x)
                    check_nonnegative(DIRECTIONS[word] * rise, fault)


def check_row_holds(family: RowFamily, at: Setting, evaluator: Evaluator) -> None:
    """The row is defined, and holds at the evaluator's values."""
    with naming(partial(family.row_title, at)):
        difference = evaluator.value(family.left, at) - evaluator.value(family.right, at)
        for sign in family.slack_signs():
            check_nonnegative(sign * difference, "the point breaks the row")


def check_no_bound(lp: IndexedLP, point: Evaluator, ray: Evaluator) -> None:
    """point + t * ray is feasible for every t >= 0, and gets better without end as t grows."""
    statement = lp.statement
    if statement.objective is None or statement.divisor():
        raise Malformed("`unbounded` needs an objective that is no quotient")
    check_meets(lp, point)
    check_objective(lp, point, None)
    with naming(lambda: "the ray"):
        for name, declared in statement.unknowns.items():
            lo, hi = (None if end is None else 0 for end in lp.bounds[name])
            check_between(declared, ray.values[name], lo, hi)
            check_directions(declared, ray.values[name])
    for family in statement.families.values():
        for at in family.rows(ray):
            with naming(partial(family.row_title, at)):
                for sign in family.slack_signs():
                    left = rate_of(sign, family.left, at, ray)
                    right = rate_of(-sign, family.right, at, ray)
                    check_nonnegative(left + right, "the ray leaves the row")
    with naming(lambda: "the objective"):
        gain = rate_of(statement.sign, statement.objective, {}, ray)
    check_positive(gain, "the ray does not improve the objective")


def rate_of(factor: Real, tree: Tree, at: Setting, evaluator: Evaluator) -> Real:
    """From any point, factor * tree grows at least at this rate along the evaluator's values.

    A concave part is the least of its options, each times its factor.
    """
    rate: Real = 0
    for part in linear_parts(factor, tree, at, evaluator):
        if not part.tree.has_unknown:
            continue
        if part.tree.word in ("min", "max"):
            part.check_concave()
            rates = [rate_of(part.factor, x, part.at, evaluator) for x in part.tree.operands]
            rate = kept(rate + reduce(lesser_of, rates))
        else:
            rate = kept(rate + part.factor * evaluator.value(part.tree, part.at))
    return rate
