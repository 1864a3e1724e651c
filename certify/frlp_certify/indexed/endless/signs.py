"""The sign of a closed form at all integers, by induction, and the splits that bring it out.

If F(0) ≥ 0, and F(w + 1) − r·F(w) ≥ 0 for all w and some r > 0, then F ≥ 0. Taking each base of F
for r in turn leaves nothing in the end, so the sign follows from finitely many *differences*.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import product
from math import comb, prod
from typing import NamedTuple

from flint import fmpq

from frlp_certify.indexed.endless.forms import UNIT, Base, Factor, Form, Label, factor_in, is_zero
from frlp_certify.indexed.numbers import ONE, ZERO, Doubt, Number, kept
from frlp_models.base import limits
from frlp_models.base.budget import Budget

Orders = tuple[int, ...]  # one for each distance of a form
Chain = tuple[Base, ...]  # the r of each step of the induction, for one distance
Move = Mapping[int, Form]  # a whole line in the place of some distances


class Step(NamedTuple):
    distance: int
    length: int = 1

    def pieces(self) -> Iterator[Move]:
        if self.length > limits.CONES:
            raise too_many_cones()
        yield from ({self.distance: _line((), n)} for n in range(self.length))
        yield {self.distance: _line((self.distance,), self.length)}


class Wedge(NamedTuple):
    first: int
    second: int

    def pieces(self) -> Iterator[Move]:
        yield {self.first: _line((self.first, self.second), 0)}
        yield {self.second: _line((self.first, self.second), 1)}


Split = Step | Wedge


class Shortfall(NamedTuple):
    """A piece on which a form was not shown to be ≥ 0."""

    move: Move  # of each distance of the form
    at_apex: Number


def too_many_cones() -> Doubt:
    return Doubt(f"{limits.CONES:,} pieces of its endless ranges did not settle it")


def chain_of(forms: Iterable[Form], distance: int) -> Chain:
    counts: dict[Base, int] = {}
    for _, term in (key for form in forms for key in form.terms):
        _, power, base = factor_in(term, distance)
        counts[base] = max(counts.get(base, 0), power + 1)
    return tuple(base for base in sorted(counts) for _ in range(counts[base]))


def differences(
    form: Form, chains: Mapping[int, Chain] | None = None
) -> dict[Orders, dict[Label, Number]]:
    """Each as a multiple of each label. Chains that are given must cover the form's own."""
    if chains is None:
        chains = {distance: chain_of([form], distance) for distance in form.distances}
    found: defaultdict[Orders, dict[Label, Number]] = defaultdict(dict)
    for (label, term), number in form.terms.items():
        own = (_of_curve(factor_in(term, distance), chain) for distance, chain in chains.items())
        for choice in product(*own):
            multiples = found[tuple([order for order, _ in choice])]
            part = prod([value for _, value in choice], start=number)
            multiples[label] = kept(multiples.get(label, ZERO) + part)
    return found


def is_never_negative(form: Form) -> bool:
    """Whether its differences show that."""
    return all(number >= 0 for number in _known_differences(form).values())


def shown_answer(form: Form) -> bool | None:
    """True if its differences show that it is ≥ 0 everywhere, and False if that it is < 0."""
    numbers = _known_differences(form).values()
    if all(number >= 0 for number in numbers):
        return True
    return False if form.at_apex < 0 and all(number <= 0 for number in numbers) else None


def split_to_answer(form: Form) -> Split:
    """For a form that has no shown answer. For a line, this is Euclid's algorithm."""
    if not form.is_line:
        aim = form if form.at_apex >= 0 else -form
        return _split_to_show(aim.distances, _known_differences(aim))
    multiples = form.multiples
    most, least = (pick(multiples, key=multiples.__getitem__) for pick in (max, min))
    if multiples[most] > 0 > multiples[least]:
        return Wedge(*sorted([most, least]))
    distance = min(multiples)
    return Step(distance, steps_to_other_sign(form.intercept, multiples[distance]))


def steps_to_other_sign(start: fmpq, slope: fmpq) -> int:
    """The least n at which start + n·slope is ≥ 0 if it rises, or is < 0 if it falls."""
    root = -start / slope
    return int(root.ceil()) if slope > 0 else int(root.floor()) + 1


def shortfalls(
    form: Form, budget: Budget, is_too_far: Callable[[Move], bool] = lambda move: False
) -> Iterator[Shortfall]:
    """The form is ≥ 0 everywhere if there is none, and `Doubt` is not raised."""
    pending = deque([({distance: Form.curve(distance) for distance in form.distances}, form)])
    for _ in budget.in_time(range(limits.CONES)):
        if not pending:
            return
        move, piece = pending.popleft()
        numbers = _known_differences(piece)
        if all(number >= 0 for number in numbers.values()):
            continue
        is_last = not piece.distances or is_too_far(move)
        if is_last or not piece.at_apex >= 0:
            yield Shortfall(move, piece.at_apex)
        if not is_last:
            for further in _split_to_show(piece.distances, numbers).pieces():
                moved = {distance: line.substituted(further) for distance, line in move.items()}
                pending.append((moved, piece.substituted(further)))
    raise too_many_cones()


def _split_to_show(distances: list[int], numbers: Mapping[Orders, Number]) -> Split:
    """Steps let a positive difference of higher order make up for a negative one."""

    def rank(orders: Orders) -> tuple[int, Orders]:
        return sum(orders), orders

    wrong = max((k for k, number in numbers.items() if not number >= 0), key=rank, default=())
    higher = [
        orders
        for orders, number in numbers.items()
        if number > 0 and all(a >= b for a, b in zip(orders, wrong, strict=False))
    ]
    if wrong and higher:
        best = max(higher, key=rank)
        return Step(next(d for d, a, b in zip(distances, best, wrong, strict=True) if a > b))
    if not numbers.get(wrong, ZERO) < 0:
        raise Doubt("an enclosure is too wide to give a sign")
    moving = [d for d, order in zip(distances, wrong, strict=True) if order] or distances[:1]
    return Wedge(*moving[:2]) if len(moving) > 1 else Step(moving[0])


def _known_differences(form: Form) -> dict[Orders, Number]:
    if form.labels:
        raise Doubt("a sign depends on the unknowns")
    return {orders: multiples[None] for orders, multiples in differences(form).items()}


@lru_cache(maxsize=4096)
def _of_curve(curve: Factor, chain: Chain) -> list[tuple[int, Number]]:
    """The differences of wᵏ·Rʷ that are not 0. Each Fⱼ is a polynomial times Rʷ."""
    polynomial: list[Number] = [ZERO for _ in range(curve.power)]
    polynomial.append(ONE)
    own, found = curve.base.value, []
    for order, base in enumerate(chain):
        if polynomial and not is_zero(polynomial[0]):
            found.append((order, polynomial[0]))
        size, gap = len(polynomial), own - base.value
        rises = [
            own * sum((polynomial[i] * comb(i, j) for i in range(j + 1, size)), ZERO)
            for j in range(size)
        ]
        if base is curve.base:
            polynomial = rises[:-1]
        else:
            polynomial = [rise + gap * n for rise, n in zip(rises, polynomial, strict=True)]
    if polynomial:
        raise Doubt("the induction on a closed form does not end")
    return found


@lru_cache(maxsize=4096)
def _line(distances: tuple[int, ...], constant: int) -> Form:
    """The same object each time, so that the images of terms under it are remembered."""
    return Form.sum(Form.curve(distance, 1, UNIT) for distance in distances) + constant
