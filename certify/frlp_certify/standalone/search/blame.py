"""What a model's error is due to

These are estimates. They only choose what to refine.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..basics.numbers import ZERO
from ..general.models import Doubt, Kink, Model, constant_model
from ..general.taylor import Ends, Factors, Taylor, other_factors

FINER = -1  # It stands in the place of a share, for the tolerance of integrals, inf and sup.
MOST_CROSSINGS = 4
ROUNDING_BITS = 70


class Crossing(NamedTuple):
    """Where a polynomial passes one of some levels, a cut would remove this much error."""

    weight: Fraction
    taylor: Taylor
    levels: Sequence[Model]
    model: Model | None = None  # that of the polynomial, if it has one


class Blame(NamedTuple):
    by_share: Mapping[int, Fraction]
    crossings: Sequence[Crossing] = ()  # the heaviest first

    def total(self) -> Fraction:
        return sum(self.by_share.values(), ZERO)

    def scaled(self, factor: Fraction) -> "Blame":
        crossings = [each._replace(weight=each.weight * factor) for each in self.crossings]
        return Blame({i: x * factor for i, x in self.by_share.items()}, crossings)

    def spread(self, total: Fraction) -> "Blame":
        """In the same proportions."""
        return self.scaled(roughly(total / self.total())) if self.total() else self


def roughly(x: Fraction) -> Fraction:
    """To 16 bits, which keeps the estimates short."""
    unit = Fraction(2) ** (x.numerator.bit_length() - x.denominator.bit_length() - 16)
    return x // unit * unit


def blames_added(blames: Iterable[Blame]) -> Blame:
    by_share: dict[int, Fraction] = defaultdict(Fraction)
    crossings: list[Crossing] = []
    for blame in blames:
        crossings += blame.crossings
        for share, x in blame.by_share.items():
            by_share[share] += x
    return Blame(by_share, sorted(crossings, key=lambda each: -each.weight)[:MOST_CROSSINGS])


def blame_by_terms(sizes: Iterable[tuple[Factors, int]], divisor: int) -> Blame:
    """Each term's size is shared among its factors."""
    totals: dict[int, int] = defaultdict(int)
    for factors, size in sizes:
        for share in factors if size else ():
            totals[share] += 64 * size // len(factors)
    return Blame({i: roughly(Fraction(x, 64 * divisor)) for i, x in totals.items()})


def size_of_ends(ends: Ends) -> int:
    return max(-ends[0], ends[1])


def variation_of(taylor: Taylor) -> Blame:
    sizes = ((factors, size_of_ends(ends)) for factors, ends in taylor.terms.items())
    return blame_by_terms(sizes, taylor.divisor)


def model_variation(model: Model) -> Blame:
    """A common factor counts for little, as halving along it only scales the rest."""
    rest, lead = model.factored()
    return blames_added([variation_of(rest), Blame(dict.fromkeys(lead, magnitude_of(rest) / 16))])


def magnitude_of(taylor: Taylor) -> Fraction:
    return roughly(Fraction(sum(map(size_of_ends, taylor.terms.values())), taylor.divisor))


def error_of(taylor: Taylor, most_degree: int | None = None) -> Fraction:
    terms = taylor.terms.items()
    widths = (hi - lo for x, (lo, hi) in terms if most_degree is None or len(x) <= most_degree)
    return roughly(Fraction(sum(widths), taylor.divisor))


def doubtful_terms(model: Model) -> list[Factors]:
    """Those with no sure sign that lead at the corner 0, as no other term divides them."""
    terms = model.taylor.terms
    leading: list[Factors] = []
    for factors in [()] if () in terms else sorted(terms, key=len):
        if all(other_factors(lower, factors) for lower in leading):
            leading.append(factors)
    return [x for x in leading if terms[x][0] <= 0 <= terms[x][1]]


def may_hide_zero(model: Model) -> bool:
    """A low term that is merely loose does not count, unless the corner is seen to be a zero."""
    if model.taylor.is_exact or not (doubtful := doubtful_terms(model)):
        return False
    terms = model.taylor.terms
    rounding = max(model.taylor.divisor, *map(size_of_ends, terms.values())) >> ROUNDING_BITS
    if any(len(x) > 1 or size_of_ends(terms[x]) <= rounding for x in doubtful):
        return True
    return model.exact(model.shares) == 0


def blame_of(model: Model) -> Blame:
    """A series errs in its high terms. What errs in the low ones is sought among the operands."""
    if model.taylor.is_exact:
        return Blame({})
    taylor = model.taylor.divided(model.taylor.common_factors())
    flaws = blames_added(flaws_within(model))
    least_degree = 2 if flaws.total() else 1
    widths = ((x, hi - lo) for x, (lo, hi) in taylor.terms.items() if len(x) >= least_degree)
    of_flaws = max(error_of(taylor, most_degree=1), error_of(taylor) / 64)
    return blames_added([blame_by_terms(widths, taylor.divisor), flaws.spread(of_flaws)])


def flaws_within(root: Model) -> Iterator[Blame]:
    waiting, seen = [root], {root}
    while waiting:
        model = waiting.pop()
        parts = [model.note] if isinstance(model.note, Model) else list(model.operands)
        if isinstance(model.note, Blame):
            yield model.note
        elif isinstance(model.note, Kink):
            yield blame_of_kink(model.note, error_of(model.taylor))
        for part in parts:
            if lost := roots_lost(part, model):
                yield Blame(dict.fromkeys(lost, magnitude_of(part.taylor)))
            if part not in seen and not part.taylor.is_exact:
                seen.add(part)
                waiting.append(part)


def roots_lost(part: Model, whole: Model) -> list[int]:
    """The shares of which the whole takes a root of the part's for any number from 0 to 1."""
    if whole.lead and not (whole.rule and whole.rule.name == "+"):
        return []
    shares = {*part.lead, *whole.lead}
    return [i for i in shares if (part.lead.get(i, ZERO) - whole.lead.get(i, ZERO)) % 1]


def blame_of_kink(kink: Kink, error: Fraction) -> Blame:
    operand, levels = kink
    by_share = model_variation(operand).spread(error).by_share
    is_crossing = not operand.lead
    return Blame(
        by_share, [Crossing(error, operand.taylor, levels, operand)] if is_crossing else []
    )


def doubt_blame(doubt: Doubt) -> Blame:
    """The cause must come clear of a level, which is mostly 0. So its variation counts too."""
    if (cause := doubt.cause) is None:
        return Blame({})
    rest, lead = cause.factored()
    if not rest.shares and not blame_of(cause).total():
        rest = cause.taylor
    crossing = Crossing(magnitude_of(rest), cause.taylor, [constant_model(ZERO)], cause)
    of_lead = Blame(dict.fromkeys(lead, magnitude_of(rest) / 16), [] if cause.lead else [crossing])
    return blames_added([variation_of(rest), of_lead, blame_of(cause)])


def seen_from_outside(blame: Blame, share: int, tolerance: Fraction) -> Blame:
    """A kink that passes through an end of a stretch calls for a cut outside."""
    by_share = {i: x for i, x in blame.by_share.items() if i != share}
    by_share[FINER] = by_share.get(FINER, ZERO) + min(blame.by_share.get(share, ZERO), tolerance)
    crossings = []
    for crossing in blame.crossings:
        weight, taylor, levels, _ = crossing
        if share not in taylor.shares:
            crossings.append(crossing)
            continue
        for end in taylor.at_start_of(share), taylor.at_end_of(share):
            if end.shares and levels_within(levels, end.bounds.lo.number, end.bounds.hi.number):
                crossings.append(Crossing(weight, end, levels))
    return Blame(by_share, crossings)


def levels_within(levels: Sequence[Model], lo: Fraction, hi: Fraction) -> Sequence[Model]:
    first = bisect_right(levels, lo, key=lambda level: level.extent.lo.number)
    return levels[first : bisect_left(levels, hi, key=lambda level: level.extent.hi.number)]


def note_of_integral(blames: Iterable[Blame], share: int, tolerance: Fraction) -> Blame:
    return blames_added(seen_from_outside(blame, share, tolerance) for blame in blames)


def note_of_constant(model: Model) -> Blame:
    return Blame({FINER: error_of(model.taylor)})
