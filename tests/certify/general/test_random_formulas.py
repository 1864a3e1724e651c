"""The general enclosure on seeded expressions, against an evaluator that shares nothing with it."""

from fractions import Fraction as F
from itertools import product
from random import Random

import pytest
from flint import ctx, fmpq

from frlp_certify.general import polynomials, prover, work
from frlp_certify.general.doubts import NotShown
from frlp_certify.general.numbers import PRECISION
from frlp_certify.general.reading import Reader, point_name
from frlp_certify.general.rules import RULES
from frlp_certify.general.scopes import Precision
from frlp_models.base.budget import Budget
from frlp_models.base.rationals import to_fraction
from frlp_models.statement.lemma import Constraint
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.tree_json import tree_from_json, tree_to_json
from independent.any_formula import ERROR, value_at
from support.enclosed import FUNCTIONS, stated
from support.random_formulas import TABLES, formula, share
from support.seeds import seeds

REGIONS = "p*q >= 0", "p*q >= 0; p <= q", "p*q >= 0; p + 2*q <= 2; q <= 3*p"


def error_of(tree):
    """The evaluator's own. A root halves its digits."""
    return ERROR if trees.contains(tree, nodes.Binder) else F(1, 10**18)


def tree_for(random):
    """One in three is 0 on a face, or at a corner, only because its parts cancel."""
    tree = tree_from_json(formula(random, ["p", "q"], 3))
    if random.random() < 1 / 3:
        face = random.choice(
            [{"p": F(0)}, {"q": F(1)}, {"p": nodes.Point("q")}, {"p": F(1), "q": F(1)}]
        )
        return nodes.Difference(tree, trees.with_points(tree, face))
    if random.random() < 1 / 5:
        return nodes.Product(tree, tree_from_json(["derivative", "g", 0, ["*", *OFF_KNOTS]]))
    return tree


OFF_KNOTS = "1000/1009", ["+", ["*", ["point", "p"], ["point", "q"]], "1/997"]


def holds(enclosure, shares, value, error):
    factor = F(1)
    for axis, power in enclosure.powers.items():
        factor *= F(float(shares[axis]) ** float(power))
    ends = enclosure.model.lower, enclosure.model.upper
    lo, hi = (factor * to_fraction(polynomials.at_place(end, shares)) for end in ends)
    if enclosure.powers:
        error += (abs(lo) + abs(hi)) / 10**14  # of the factor, which is a float
    return lo - error <= value <= hi + error


@pytest.mark.parametrize("seed", seeds(40, quick=range(2, 8)))
def test_each_enclosure_holds_the_true_value(seed):
    random = Random(seed)
    tree = tree_for(random)
    statement, constraint = stated(random.choice(REGIONS))
    reader, ring = Reader(statement, {}, FUNCTIONS), polynomials.ring_of(3)
    with ctx.workprec(PRECISION):
        precision = Precision(ring, work.Work(Budget()), random.choice([1e-2, 1e-6]), RULES)
        region, known = prover._region(constraint, reader, precision.constants), reader.read(tree)
        box = random.choice(region.boxes)
        for halvings in 0, 2, 3, 4:
            for _ in range(halvings):
                halves = box.halves(random.randrange(2), region.geometry, ring)
                box = halves[random.random() < 0.3]
            scope = precision.scope(2, box.places)
            try:
                enclosures = scope.enclosure(known), scope.settled(known, insists=True)
            except NotShown:
                continue
            extent, error = scope.extent(known), error_of(tree)
            for _ in range(2):
                shares = tuple(fmpq(random.choice([0, 7, random.randint(1, 6)]), 7) for _ in "pq")
                place = {p: to_fraction(box.at(shares)[point_name(p)].value) for p in "pq"}
                value = value_at(tree_to_json(tree), place, TABLES)
                assert all(holds(x, shares, value, error) for x in enclosures), (halvings, place)
                assert extent.lo - error <= value <= extent.hi + error


@pytest.mark.parametrize("seed", seeds(16, quick=[1]))
def test_a_claim_that_is_just_false_is_not_proved_and_one_with_room_is(seed, monkeypatch):
    monkeypatch.setattr(work, "MOST_STEPS", 1_000_000)
    random = Random(seed)
    points = ["p", "q"][: 1 + seed % 2]
    text = ["-", share(random, points, 3), share(random, points, 3)]
    if len(points) == 1:
        text = ["+", text, ["integral", "y", "0", ["point", "p"], share(random, ["p", "y"], 2)]]
    statement, _ = stated("p >= 0")

    def check(level):
        constraint = Constraint("claim", tree_from_json(text), ">=", level)
        return prover.prove_enclosed(statement, constraint, {}, FUNCTIONS, Budget())

    def value(place):
        return value_at(text, dict.fromkeys(points, 0) | dict(place), TABLES)

    grid = product([F(k, 5) for k in range(6)], repeat=len(points))
    least = min(value(zip(points, place, strict=True)) for place in grid)
    found = check(round(least, 12) + 10 * ERROR)
    # Each counterexample lowers the claim, until it is true.
    for step in F(1, 1000), F(1, 100), F(1, 10), F(1), F(3):
        assert found.verdict == "refuted"
        assert value(found.at) <= least + 11 * ERROR
        least = round(value(found.at), 12) - step
        if (found := check(least)).verdict == "proved":
            break
    assert found.verdict == "proved"
