"""Weights on sums to inf, in both checkers, against plain loops that go far out."""

import random
from collections import Counter
from fractions import Fraction

import pytest

import frlp
from support.indexed_by_hand import (
    Entries,
    f,
    family,
    i,
    indexed_lp,
    inf,
    j,
    scalar,
    sequence,
    statement,
    total,
    values,
    weights,
    x,
)
from support.seeds import seeds
from support.written_by_hand import minimum

ALL = (0, inf)
FAR, TINY = 160, Fraction(1, 10**30)  # the terms from FAR on add up to less than TINY
DISCOUNTED = total(lambda m: x[m] / 2**m, 0, inf)


@pytest.fixture
def verdict(check):
    """On which the checkers agree."""

    def of(certificate):
        alone = check(certificate).verdict.partition(":")[0]
        assert frlp.verify(certificate).verdict == alone
        return alone

    return of


def random_sum(draw, may_shift):
    """As it is written, and the multiple that it gives to each entry, and to 1 under None."""
    lo, root, base, fixed = draw(0, 3), draw(-2, 9), draw(2, 3), draw(0, 12)
    shifts = [draw(0, 2), draw(0, 2)][: 1 + may_shift]
    sizes, held, known = [draw(-3, 3) for _ in shifts], draw(-1, 1), draw(-2, 2)

    def term(m):
        running = sum(size * x[m + shift] for size, shift in zip(sizes, shifts, strict=True))
        return ((m - root) * running + held * minimum(m, 2) * x[fixed] + known) / base**m

    multiples = Counter()
    for m in range(lo, FAR):
        for size, shift in zip(sizes, shifts, strict=True):
            multiples[m + shift] += Fraction((m - root) * size, base**m)
        multiples[fixed] += Fraction(held * min(m, 2), base**m)
        multiples[None] += Fraction(known, base**m)
    return total(term, lo, inf), multiples


@pytest.mark.parametrize("seed", seeds(30, quick=range(3)))
@pytest.mark.parametrize("held_by", ["bounds", "direction", "cap"])
def test_the_top_is_that_of_plain_loops(verdict, held_by, seed):
    draw = random.Random(f"{held_by} {seed}").randint
    (gain, multiples), (cost, costs) = (random_sum(draw, held_by != "cap") for _ in range(2))
    weight, last = Fraction(draw(0, 6), 3), draw(0, 5)
    multiples.subtract({key: weight * multiple for key, multiple in costs.items()})
    rows, proof = [family(cost, "<=", 1)], weights(c=[[[], str(weight)]])
    unknown = sequence(domain=[ALL], bounds=(-1, None if held_by == "cap" else 2))
    if held_by == "cap":
        rows.append(family(2 * x[i], "<=", i * i + 1, name="cap", i=ALL))
        proof["constraints"]["cap"] = []
    if held_by == "direction":
        unknown["monotone"], proof["onward"] = ["nonincreasing"], {"x": last}
        for n in [n for n in multiples if n is not None and n > last and multiples[n] > 0]:
            multiples[last] += multiples.pop(n)

    top = weight + multiples.pop(None)
    for n, multiple in multiples.items():
        top += max(-multiple, multiple * (Fraction(n * n + 1, 2) if held_by == "cap" else 2))
    stated = statement([unknown], rows, gain)
    assert verdict(indexed_lp(stated, upper=top + TINY, weights=proof)) == "proved"
    assert verdict(indexed_lp(stated, upper=top - TINY, weights=proof)) == "refuted"


def capped(row, upper, goal=DISCOUNTED, listed=("c",), domain=(ALL,)):
    unknowns = [sequence(name, domain, (None, None)) for name in "xy"]
    stated = statement([*unknowns, scalar(bounds=(0, 1))], [row], goal)
    return indexed_lp(stated, upper=upper, weights=weights(**{name: [] for name in listed}))


def along(index):
    return {"goal": total(lambda m: x[index(m)] / 2**m, 0, inf), "domain": [ALL, ALL]}


@pytest.mark.parametrize(
    ("row", "optimum", "options"),
    [
        (family(x[i], "<=", i + 1, i=ALL), 4, {}),
        (family(i - 2 * x[i - 1], ">=", 0, i=(1, inf)), 2, {}),
        (family(x[i], "==", i + 1, i=ALL), -4, {"goal": -DISCOUNTED}),
        (family(x[i], "<=", 2**-i, i=ALL), 2, {"goal": total(lambda m: x[m], 0, inf)}),
        (family(x[i], "<=", i + 1, i=ALL), 8, {"goal": x[7]}),
        (family(x[3, i], "<=", i + 1, i=ALL), 4, along(lambda m: (3, m))),
    ],
)
def test_a_cap_stands_for_a_bound(verdict, row, optimum, options):
    assert verdict(capped(row, optimum, **options)) == "proved"
    assert verdict(capped(row, optimum - TINY, **options)) == "refuted"


@pytest.mark.parametrize(
    ("row", "options"),
    [
        (family(x[i], "<=", 1, i=ALL), {"listed": ()}),
        (family(x[i], ">=", 1, i=ALL), {}),
        (family(x[i], "<=", 1, i=(0, 50)), {}),
        (family(x[i], "<=", 1, i=(2, inf)), {}),
        (family(x[i + 1], "<=", 1, i=ALL), {}),
        (family(x[2 * i], "<=", 1, i=ALL), {}),
        (family(x[i], "<=", 1, unequal=[(i, 9)], i=ALL), {}),
        (family(x[i], "<=", j, i=ALL, j=(1, 0)), {}),
        (family((9 - i) * x[i], "<=", 1, i=ALL), {}),
        (family(x[i], "<=", x[0], i=ALL), {}),
        (family(x[i], "<=", x[i + 1], i=ALL), {}),
        (family(Entries("y")[i], "<=", 1, i=ALL), {}),
        (family(minimum(x[i], f), "<=", 1, i=ALL), {}),
        (family(x[2, i], "<=", 1, i=ALL), along(lambda m: (3, m))),
        (family(x[i, 3], "<=", 1, i=ALL), along(lambda m: (3, m))),
    ],
)
def test_a_family_that_leaves_an_entry_free_is_no_cap(verdict, row, options):
    assert verdict(capped(row, 99, **options)) == "refuted"


def test_a_cap_that_starts_late_leaves_the_first_entries_to_the_weights(verdict):
    certificate = capped(family(x[i], "<=", minimum(i, 2), i=ALL), Fraction(3, 2))
    assert verdict(certificate) == "refuted"
    certificate["weights"] = weights(c=[[[n], f"1/{2**n}"] for n in range(3)])
    assert verdict(certificate) == "proved"


def test_a_sum_with_no_weight_is_left_out(verdict):
    row = family(total(lambda m: x[2 * m] / 2**m, 0, inf), "<=", 1)
    for weight, expected in ("0", "proved"), ("1", "undecided"):
        certificate = capped(row, 1, goal=f) | {"weights": weights(c=[[[], weight]])}
        assert verdict(certificate) == expected


def test_a_ray_takes_a_sum_to_inf_only_if_that_is_known(verdict, check):
    def unbounded(goal):
        stated = statement([scalar(bounds=(0, None))], [], goal)
        return indexed_lp(stated, verdict="unbounded", point=values(), ray=values(f=1))

    two = total(lambda m: 2**-m, 0, inf)
    assert verdict(unbounded(f * two)) == "unbounded"
    assert verdict(unbounded(f * (two - 2))) == "refuted"
    of_unknowns = unbounded(total(lambda m: f / 2**m, 0, inf))
    assert check(of_unknowns).code == 2
    with pytest.raises(frlp.InputError, match="runs to inf"):
        frlp.verify(of_unknowns)
