"""Ordered regions are mapped to cubes, which are halved; and degrees go up to 64."""

import random
from fractions import Fraction as F
from itertools import combinations, product
from math import comb, prod

import numpy as np
import pytest

import frlp
from frlp import integral, log
from frlp_certify.continuum import chains, exact_values
from frlp_certify.continuum.boxes import CELL, BoxArgument, Boxes
from frlp_certify.continuum.cubes import Cube
from frlp_certify.continuum.exact_step import proved_exactly
from frlp_certify.continuum.problem import Claim, Problem
from frlp_certify.core.certificate import Certificate
from frlp_certify.standalone.algebra import terms
from frlp_certify.standalone.algebra.arguments import AtPoint, Point
from frlp_certify.standalone.algebra.terms import Axis, argument_terms
from frlp_certify.standalone.basics.bernstein import Span
from frlp_certify.standalone.basics.outcomes import BUDGET
from frlp_certify.standalone.functions import chains as second
from frlp_certify.standalone.functions.boxes import Side
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.constants import ends
from frlp_models.algebra.forms import Form
from frlp_models.base.budget import Budget
from support.lemmas import assert_really_fails, checked, lemma, second_opinion

THIRD, HAIR, DUST = F(1, 3), F(1, 10**10), F(1, 10**40)
ZIGZAG = [F(0), F(1, 5), F(2, 3), F(1)], [F(1), F(-1, 2), F(3, 4), F(0)]
RISING = [0, F(2, 7), 1], [1, F(10, 9), 2]


def value(bernstein, place):
    return sum(
        b * prod(map(basis, index, bernstein.shape, place))
        for index, b in np.ndenumerate(bernstein)
    )


def basis(i, size, x):
    return comb(size - 1, i) * x**i * (1 - x) ** (size - 1 - i)


def drawn(rng):
    """A polynomial in three points, and a place."""
    bernstein = np.array([rng.randint(-9, 9) for _ in range(24)], object).reshape(3, 2, 4)
    return bernstein, tuple(F(rng.randint(1, 10), 11) for _ in range(3))


@pytest.mark.parametrize("seed", range(8))
def test_the_polynomial_on_the_cube_has_the_values_of_that_on_the_chain(seed):
    rng = random.Random(seed)
    bernstein, place = drawn(rng)
    chain = [chains.Link(k, rng.random() < 0.5) for k in rng.sample(range(3), 2 + seed % 2)]
    wanted = value(bernstein, chains.in_box([chain], place))
    cube, multiple = chains.on_cube(bernstein[..., None], [chain], Budget())
    assert value(cube[..., 0], place) == wanted * multiple

    points = [Point(name) for name in "pqr"]
    theirs = [AtPoint(points[link.axis], link.is_mirrored) for link in chain]
    found = second.mapped(second.OnCube((2, 1, 3), list(bernstein.flat)), points, [theirs])
    assert found.coefficients == list(cube.flat)


@pytest.mark.parametrize("axis", range(3))
def test_the_halves_have_the_values_of_the_whole(axis):
    bernstein, place = drawn(random.Random(axis))
    halves = Cube.whole(bernstein, F(1), tuple).halves(axis)
    theirs = second.OnCube((2, 1, 3), list(bernstein.flat))
    for side, change in enumerate([second.first_half, second.second_half]):
        outer = [(side + x) / 2 if k == axis else x for k, x in enumerate(place)]
        assert value(halves[side].bernstein, place) * halves[side].unit == value(bernstein, outer)
        assert theirs.along(axis, change).coefficients == list(halves[side].bernstein.flat)


@pytest.mark.parametrize("seed", range(10))
def test_the_chains_hold_just_the_places_that_meet_the_diagonals(seed):
    rng = random.Random(seed)
    sides = [BoxArgument(axis, 0, rng.choice([1, -1])) for axis in range(4)]
    pairs = [rng.sample(pair, 2) for pair in rng.sample(list(combinations(sides, 2)), 1 + seed % 4)]
    diagonals = [
        (a, b) if rng.random() < 0.5 else (b._replace(sign=-b.sign), a._replace(sign=-a.sign))
        for a, b in pairs
    ]
    orders = list(chains.orders_within(diagonals))
    for z in product(*([k + 1, k + 15, -k - 8] for k in range(4))):  # about the box's middle

        def is_rising(chain, z=z):
            values = [-z[axis] if is_mirrored else z[axis] for axis, is_mirrored in chain]
            return values == sorted(values)

        meets = all(a.sign * z[a.axis] < b.sign * z[b.axis] for a, b in diagonals)
        for order in orders:
            assert len({all(map(is_rising, way)) for way in chains.from_either_end(order)}) == 1
        assert sum(all(map(is_rising, order)) for order in orders) == meets


def bowl(x, y, lift=F(1, 50)):
    """With no lift, it is zero on the ray y = 3x. No box at the origin proves it."""
    return (3 * x - y) ** 2 + lift * y**2


def ordered(p, q, **_):
    return [p <= q]


def fanned(a, p, q, **_):
    return [a <= p, a <= q]


def diamond(a, p, q, b, **_):
    return [a <= p, a <= q, p <= b, q <= b]


# Each takes a lift. It is true with a small one, and false with a small one below zero.
AT_A_CORNER = {
    "the bottom": (lambda lift: lambda p, q: bowl(p, q, lift), {"where": ordered}),
    "the top": (lambda lift: lambda p, q: bowl(1 - q, 1 - p, lift), {"where": ordered}),
    "a mirrored point": (
        lambda lift: lambda p, q: bowl(p, 1 - q, lift),
        {"where": lambda p, q: [p <= 1 - q]},
    ),
    "a constant of where": (
        lambda lift: lambda p, q: bowl(p - THIRD, q - THIRD, lift),
        {"where": lambda p, q: [p >= THIRD, p <= q]},
    ),
    "both ends, with a polyline": (
        lambda lift: lambda p, q, g: g(q) * bowl(p, q, lift) * bowl(1 - q, 1 - p),
        {"where": ordered, "g": RISING},
    ),
    "a fan": (lambda lift: lambda a, p, q: bowl(p, q, lift) + a * p * q, {"where": fanned}),
    "a diamond": (
        lambda lift: lambda a, p, q, b: (b - p) * (b - q) + (p - a) * (q - a) + lift * (b - a) ** 2,
        {"where": diamond},
    ),
}


@pytest.mark.parametrize("case", AT_A_CORNER)
def test_a_zero_at_a_corner_is_proved_and_a_dip_beside_it_is_not(case, tmp_path):
    slack, rest = AT_A_CORNER[case]
    proof = checked(lemma(slack(F(1, 50)), **rest))
    assert (proof.verdict, second_opinion(proof.certificate, tmp_path, 10**8)) == ("proved",) * 2
    false = lemma(slack(F(-1, 50)), **rest)
    result = checked(false)
    assert_really_fails(false, result.counterexample)
    assert second_opinion(false, tmp_path, 10**6) in ("refuted", "undecided")


@pytest.mark.parametrize("lift", [0, -DUST])
def test_a_cell_at_the_corner_is_proved_only_if_no_ray_dips(lift):
    """Boxes further out would find the dip too, so this asks about the one cell."""
    p, q = map(Form.of_argument, map(Argument, "pq"))
    form = (p.scaled(4) - q) ** 2 + (q * q).scaled(lift)
    claim = Claim("", form, ("p", "q"), ((Argument("p"), Argument("q")),))
    cell = Boxes(np.zeros((2, 1), np.int64), np.full((2, 1), CELL))
    assert proved_exactly(Problem(claim, {}, Budget()), cell).proved.item() == (lift == 0)

    BUDGET.restart(10**6)
    x, y = AtPoint(Point("p")), AtPoint(Point("q"))
    p, q = map(argument_terms, (x, y))
    across = p.scaled(F(4)) - q
    side = Side([F(0), F(1, 2)])
    box = {x.point: side, y.point: side}
    axes = [Axis(point, side.span, 2) for point in box]
    formula = across * across + (q * q).scaled(F(lift))
    assert second.holds_on_chains(formula, axes, box, [(x, y)]) == (lift == 0)


HIGH = {
    "a product": (lambda p, q: (1 + p) ** 20 * (1 + q) ** 9, 1, {}),
    "degree 64": (lambda p: p**32 * (1 - p) ** 32, 0, {}),
    "degree 64 in an order": (lambda p, q: q**64 - p**64, 0, {"where": ordered}),
    "a power of two points": (lambda p, q: (1 + p * q) ** 30 + log(1 + p) / 1000, F(99, 100), {}),
    "an order statistic": (
        lambda p: integral(lambda t: 30 * comb(29, 3) * t**3 * (1 - t) ** 26, 0, p),
        0,
        {},
    ),
    "a polyline": (lambda p, g: g(p) * p**20 * (1 - p) ** 20, 0, {"g": RISING}),
    "a power that stays whole": (lambda p, g: g(p) * p**60 * p**60 + 1, F(99, 100), {"g": RISING}),
}


SLOW = {"degree 64 in an order", "a power of two points"}


@pytest.mark.parametrize(
    "case", [pytest.param(case, marks=[pytest.mark.long] * (case in SLOW)) for case in HIGH]
)
def test_a_high_degree_is_proved_and_no_more(case, tmp_path):
    slack, least, rest = HIGH[case]
    proof = checked(lemma(slack, least, **rest))
    assert (proof.verdict, second_opinion(proof.certificate, tmp_path, 10**9)) == ("proved",) * 2
    false = lemma(slack, round(least) + HAIR, **rest)
    assert (checked(false).verdict, second_opinion(false, tmp_path, 10**9)) == ("refuted",) * 2


def long_slack(p, q, g):
    """Multiplied out, it has many products that cancel."""
    return (1 - p * q) ** 2 * (q - p + THIRD) ** 6 + (1 - p) ** 3 * g(q) - q * p**2 * g(1 - p)


def long_problem():
    certificate = Certificate.from_json(lemma(long_slack, g=ZIGZAG))
    (inequality,) = certificate.statement.inequalities
    claim = Claim.of(inequality, inequality.form.with_scalars(certificate.scalars))
    return Problem(claim, certificate.functions, Budget())


def zigzag(x):
    knots, values = ZIGZAG
    k = max(k for k, knot in enumerate(knots[:-1]) if knot <= x)
    return values[k] + (values[k + 1] - values[k]) * (x - knots[k]) / (knots[k + 1] - knots[k])


@pytest.mark.parametrize("cells", [(0, 1, 5, 6), (0, 3, 3, 6), (1, 3, 0, 3), (3, 5, 2, 3)])
def test_the_exact_polynomial_on_several_cells_is_below_the_slack(cells, monkeypatch):
    problem = long_problem()
    lo, hi = (np.array(cells[end::2])[:, None] * CELL for end in (0, 1))
    monkeypatch.setattr(exact_values, "_sum_in_integers", unscaled_sum)
    bernstein = exact_values.bernstein_below(problem, Boxes(lo, hi))[..., 0]
    bernstein = np.vectorize(lambda x: ends(x)[0], otypes=[object])(bernstein)
    sides = [[problem.place(int(end[axis, 0])) for end in (lo, hi)] for axis in range(2)]
    gaps = []
    for z in product([F(0), F(2, 7), F(1, 2), F(5, 6), F(1)], repeat=2):
        p, q = (a + (b - a) * x for (a, b), x in zip(sides, z, strict=True))
        gaps.append(long_slack(p, q, zigzag) - value(bernstein, z))
    assert min(gaps) >= 0
    assert (max(gaps) == 0) == ((hi - lo) == CELL).all()
    assert max(gaps) < 2


def unscaled_sum(products, factors, budget):
    return sum(prod(factors[k].for_each_box() for k in product) for product in products)


def test_the_sum_in_integers_is_a_positive_multiple_of_the_sum(monkeypatch):
    problem = long_problem()
    boxes = Boxes(np.array([[0, 1, 0], [3, 3, 5]]) * CELL, np.array([[1, 3, 1], [4, 4, 6]]) * CELL)
    integers = exact_values.bernstein_below(problem, boxes)
    monkeypatch.setattr(exact_values, "_sum_in_integers", unscaled_sum)
    fractions = exact_values.bernstein_below(problem, boxes)
    for box in range(3):
        (multiple,) = set((integers[..., box] / fractions[..., box]).flat)
        assert multiple > 0


def test_a_long_polynomial_has_the_same_coefficients_in_integers(monkeypatch):
    p, q = (argument_terms(AtPoint(Point(name))) for name in "pq")
    long = terms.product_of([p.scaled(F(2, 3)) - q + terms.constant_terms(F(1, 7))] * 4)
    axes = [Axis(Point("p"), Span(THIRD, F(5, 7)), 4), Axis(Point("q"), Span(F(0), THIRD), 5)]
    BUDGET.restart(10**6)
    assert terms.is_long_polynomial(long, axes)
    quick = terms.coefficients_on(long, axes)
    monkeypatch.setattr(terms, "MANY_TERMS", 100)
    assert quick == terms.coefficients_on(long, axes)


@pytest.mark.parametrize(("lift", "verdict"), [(HAIR, "proved"), (-HAIR, "refuted")])
def test_a_long_slack_is_decided_beside_a_face_where_it_is_nearly_zero(lift, verdict, tmp_path):
    def slack(p, q, g):
        return (q - p) * (1 + (q - p - THIRD) ** 7) + lift * (1 - p / 2) * (2 + g(q))

    document = lemma(slack, where=ordered, g=ZIGZAG)
    assert (checked(document).verdict, second_opinion(document, tmp_path, 10**8)) == (verdict,) * 2


@pytest.mark.parametrize(
    ("ratio", "verdict"),
    [(0, "proved"), pytest.param(F(1, 10**30), "refuted", marks=pytest.mark.long)],
)
def test_a_long_slack_whose_boxes_need_no_chain(ratio, verdict):
    """It is zero only at p = 0, q = 1."""
    model = frlp.Model("long")
    g, r, (p, q) = model.function("g", bounds=(0, 2)), model.scalar("r"), model.points("p", "q")
    model.require("c", (p - q + 1) ** 8 * g(p) >= r)
    model.maximize(r)
    assert frlp.certify(model, functions={"g": ([0, 1], [1, 2])}, ratio=ratio).verdict == verdict
