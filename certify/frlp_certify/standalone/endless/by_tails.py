"""Proof by a point that has no end

Each endless sequence is listed up to its cutoff, and goes straight on from there
(format-endless.md, The point).
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial

from ..basics.files import list_of, typed, with_keys
from ..basics.numbers import read_number
from ..basics.outcomes import check_all, need
from ..indexed.by_point import check_objective, checks_of_rows, checks_of_shapes, read_assignment
from ..indexed.evaluation import EndlessRange
from ..indexed.families import DIRECTIONS, Declared
from ..indexed.linearity import IndexedLP
from ..indexed.reals import check_nonnegative, kept
from ..output.names import name_text
from .all_rows import checks_of_endless_family
from .cone_reading import EndlessEvaluator, SequenceTail


def check_endless_point(lp: IndexedLP, value: object, bound: Fraction | None) -> None:
    """The point is feasible, and is at least as good as the bound, if there is one."""
    statement = lp.statement
    content = dict(typed(value, dict, "the point"))
    endless = {name: each for name, each in statement.unknowns.items() if each.is_endless()}
    written = with_keys(content.pop("tails", {}), set(endless), "`tails` of the point")
    tails = {name: read_sequence_tail(written[name], endless[name]) for name in endless}
    shortened = {name: up_to_cutoff(endless[name], tails[name].cutoff) for name in endless}
    listed = statement._replace(unknowns={**statement.unknowns, **shortened})
    point = read_assignment(content, listed, "the point")
    evaluator = EndlessEvaluator(statement.ranges(), point, tails)

    def checks() -> Iterator[Callable[[], None]]:
        yield from checks_of_shapes(lp._replace(statement=listed), point)
        for name, tail in tails.items():
            yield partial(check_last_slope, endless[name], tail)
        if bound is not None:
            yield partial(check_objective, lp, evaluator, bound)
        for family in statement.families.values():
            if family.is_endless():
                yield from checks_of_endless_family(family, evaluator)
            else:
                yield from checks_of_rows(family, evaluator)

    check_all(checks())


def read_sequence_tail(value: object, sequence: Declared) -> SequenceTail:
    title = f"the tail of {name_text(sequence.name)}"
    cutoff, text = list_of(value, 2, title)
    cutoff = typed(cutoff, int, f"the cutoff of {title}")
    slope = read_number(text, f"the slope of {title}")
    for integers in sequence.ranges():
        is_too_early = isinstance(integers, EndlessRange) and cutoff < integers.start
        need(not is_too_early, f"{title} has its cutoff before the start of a range")
    need(slope == 0 or len(sequence.domain) == 1, f"{title} has a slope, and several indices")
    return SequenceTail(cutoff, kept(slope))


def up_to_cutoff(sequence: Declared, cutoff: int) -> Declared:
    domain = [
        reach._replace(integers=range(reach.integers.start, cutoff + 1))
        if isinstance(reach.integers, EndlessRange)
        else reach
        for reach in sequence.domain
    ]
    return sequence._replace(domain=domain)


def check_last_slope(sequence: Declared, tail: SequenceTail) -> None:
    """The bounds and directions hold beyond the cutoff, if they do up to it."""
    lo, hi = sequence.bounds
    signs = [DIRECTIONS[word] for word in sequence.monotone if word is not None]
    signs += [1] * (lo is not None) + [-1] * (hi is not None)
    fault = f"the last slope of {name_text(sequence.name)} breaks a bound or a direction"
    for sign in signs:
        check_nonnegative(sign * tail.slope, fault)
