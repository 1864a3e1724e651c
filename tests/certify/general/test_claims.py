"""Claims whose truth is known by hand. Most are tight, or within about 1e-6 of false."""

from fractions import Fraction as F
from math import prod
from random import Random

import pytest
from flint import fmpq

from frlp_certify.general import formulas, polynomials, prover, work
from frlp_certify.general.reading import Reader
from frlp_certify.general.rules import RULES
from frlp_certify.general.scopes import Precision
from frlp_models.base.budget import Budget
from frlp_models.base.errors import OutOfTime
from support.enclosed import FUNCTIONS, check, even, stated

TRUE = [
    "exp(p) >= 1 + p",
    "(3*p - 1)**2 >= 0",
    "(2*p*p - 1)**2 * (1 + q) >= 0",
    "g(p)*g(p)**2 == g(p)**3",
    "exp(p)*g(q) == g(q)*exp(p)",
    "exp(p + q) == exp(p)*exp(q)",
    "sin(p)**2 + cos(p)**2 == 1",
    "p >= 0.8785672 * (1 - cos(pi*p))/2",
    "sqrt(e - exp(p)) >= 0",
    "sqrt(p) >= p",
    "1 + sqrt(p) >= 1 + g(p)/2",
    "sqrt(q - p) >= q - p; p <= q",
    "e - exp(p) + e - exp(q) >= 0",
    "1 + (e - 1)*p >= exp(p)",
    "sin(pi*p) >= 2*p*(1 - p)",
    "1/p <= 4; p >= 0.25",
    "g(p) <= 1/p; p > 0",
    "-log(p) >= 1 - p; p > 0",
    "p*log(p) >= -0.36788; p > 0",
    "p*q/(p + q) <= 0.5; p + q > 0",
    "(3*p - q)**2 + q*q/50 >= 0; p <= q",
    "g(h(p)) <= 1",
    "g(h(p)) + p >= 0.4",
    "g(p*q) <= 1.5*p*q",
    "g(p*q) + 1e-6 >= 0.8*p*q",
    "g(p + q) >= 0.8*(p + q); p + q <= 1",
    "g(min(1, exp(p)/2)) >= 0.5",
    "sqrt(late(p*q)) >= 0",
    "sqrt(max(0, p*p - q)) <= 1",
    "dg(p) >= F(6, 25)",
    "dg(p*q) <= 1.6",
    "dg(p) >= 1.5; p <= F(1, 3)",
    "roof(p, q) <= 1",
    "droof0(p, q) >= -1",
    "cube(p, q, r) == p*q*r",
    "max(0, 1 + log(p)) <= p",
    "p**q <= 1; q >= 0.1",
    "min(1, 1/p) == 1; p > 0",
    "exp(-1/p) <= 0.37; p > 0",
    "max(p*p, q) >= q",
    "min(p, 1 - p) <= 0.5",
    "integral(g, 0, p) <= p",
    "integral(lambda y: same(y), 0, p) == p*p/2",
    "integral(lambda y: exp(y), 0, p) == exp(p) - 1",
    "integral(lambda y: exp(-y*y), 0, 1) >= 0.746824132",
    "integral(lambda y: (1 - exp(-y))/y, 0, 1) >= 0.796599599",
    "integral(lambda y: (1 - exp(-y))/y, 0, p) <= p",
    "integral(lambda y: (1 - exp(-p*y))/y, 0, 1) <= p",
    "integral(lambda y: sqrt((1 - y)*same(y)), 0, 1) >= pi/8 - 1e-9",
    "integral(lambda y: sqrt(p - y), 0, p) >= 0.666*p*p",
    "integral(lambda y: g(p*y), 0, 1) >= 0.4*p",
    "integral(lambda y: min(y, p), 0, 1) == p - p*p/2",
    "integral(lambda y: integral(lambda z: roof(y, z), 0, y), 0, p) <= p",
    "integral(lambda y: integral(lambda z: min(y*y, z), 0, 1), 0, 1) >= 0.23333332",
    "integral(dg, p, q) == g(q) - g(p)",
    "integral(lambda y: square(p - y)*g(y), 0, p) <= 0.2",
    "inf(lambda y: (y - p)**2 + y, 0, 1) >= p*p/2 - 1e-6",
    "sup(h, 0, p) == 1",
    "inf(lambda y: h(y) + p*y, 0, 1) >= 0.4*p",
    "sup(lambda y: y*exp(-3*y), 0, 1) <= 0.12262649",
    "g(p) >= 0; p in (1/e, 1); g in (1/e, 1)",
    "dg(p) >= 0.37; p in (1/e, 1); g in (1/e, 1)",
    "1 + log(p) >= 0; p in (1/e, 1)",
    "sqrt(p - 1/e) >= 0; p >= 1/e",
    "integral(lambda y: min(1 - y, max(-1, log(y))), 0, exp(-1/4)) >= -1",
    "exp(sqrt(p)) >= 1 + p",
    "p**p >= 0.6922; p > 0",
    "-p*log(p) - (1 - p)*log(1 - p) <= log(2); p > 0; p < 1",
    "dg(p) >= 0.12; p in (0, 2); g in (0, 2)",
    "power(p, c) == p*p",
    "exp(-10**12*p) <= 1",
    "10**400*exp(p) >= 10**400*(1+p)",
    "(1 - exp(-p*q))/(p*q) <= 1; p > 0; q > 0",
    "(p - r)/(1 - r) <= 1; r <= p; r < 1",
    "g(p) <= p/log(2)*1.5; p in (0, log(2)); g in (0, log(2))",
    "g(exp(p) - 1) <= 1; p <= log(2)",
    "p + q <= 1/e + 1; p <= q/e",
    "p**0.37 >= p",
    "1/(1 - p) >= 1 + p; p < 1",
]
SLOW_AND_TRUE = [
    "p**10000 <= 1",
    "10**30*integral(lambda y: exp(y*p*y), 0, 1) >= 10**30",
    "dg(g(p)) >= 0.24",
    "g(sqrt(p)) >= g(p)",
    "integral(lambda y: sin(y)/y, -1, 1) >= 1.892166",
    "log(1/p) >= 0; p in (1/e, 1)",
    "integral(g, 1/e, p) >= 0; p in (1/e, 1); g in (1/e, 1)",
    "(exp(-p) - exp(-q))/(q - p) >= 0.3678791; p < q",
    "(exp(-p) - exp(-q))/(q - p) >= exp(-q); p < q",
    "(g(q) - g(p))/(q - p) >= F(6, 25); p < q",
    "integral(lambda y: y*log(y), 0, 1) >= -0.2500001",
    "integral(lambda y: min(y*y, p), 0, 1) >= p - 2*p*sqrt(p)/3 - 1e-6",
    "integral(lambda y: exp(y*y), p, q)/(q - p) >= 1; p < q",
    "inf(lambda y: exp(y) - 2*p*y, 0, 1) >= 0.6137",
    "g(q) >= g(p); p <= q; p in (1/e, 1); q in (1/e, 1); g in (1/e, 1)",
    "integral(lambda y: sqrt(y*late(y)*p), p, 1) <= 0.4",
    "sqrt(p*p + q*q) >= 0.7*(p + q)",
    "exp(p*q*r) + sin(p + q + r) - p*q*r >= 1",
    "(1 - p)**200 + 200*p*exp(p) >= 1",
]
FALSE = [
    "p >= 0.8785673 * (1 - cos(pi*p))/2",
    "sqrt(q - p) >= 0",
    "1/p >= 0",
    "(exp(-p) - exp(-q))/(q - p) >= 0; p <= q",
    "g(p + q) >= 0",
    "integral(lambda y: exp(-y*y), 0, 1) >= 0.746824133",
    "sup(lambda y: y*exp(-3*y), 0, 1) <= 0.12262647",
    "dg(p) >= 0.121; p in (0, 2); g in (0, 2)",
    "exp(p) >= 1 + p + p*p/2 + p**3/6 + p**4/23",
    "sqrt(e - exp(p)) >= F(1, 10**9)",
    "g(p*q) <= 1.4999*p*q",
    "g(q) >= g(p) + F(1, 10**20); p <= q",
    "h(p + q) >= F(1, 10**20); p + q <= 1; q >= 2*p",
]


@pytest.mark.parametrize(
    "claim", [*TRUE, *(pytest.param(claim, marks=pytest.mark.long) for claim in SLOW_AND_TRUE)]
)
def test_a_true_claim_is_proved(claim):
    found = check(claim)
    assert found.verdict == "proved", found
    assert found.slack is None or found.slack >= 0


@pytest.mark.parametrize("claim", FALSE)
def test_a_false_claim_is_refuted(claim):
    found = check(claim)
    assert found.verdict == "refuted", found
    assert found.detail or found.slack < 0


def test_a_narrow_dip_is_found_where_it_is():
    found = check("1 - 1.01*exp(-((p - 0.3137)**2 + (q - 0.7211)**2)*10**6) >= 0")
    assert found.verdict == "refuted"
    assert (found.at["p"] - F("0.3137")) ** 2 + (found.at["q"] - F("0.7211")) ** 2 < F(1, 10**8)


def test_a_counterexample_is_in_the_users_coordinates_and_off_the_faces_left_out():
    found = check("1/(q - p) <= 100; p < q; p in (2, 3); q in (2, 5)")
    p, q = found.at["p"], found.at["q"]
    assert found.verdict == "refuted"
    assert 2 <= p < q and found.slack == 100 - 1 / (q - p) < 0


def test_an_undefined_side_is_refuted_with_its_cause():
    found = check("g(2*p) >= 0")
    assert (found.verdict, found.detail) == ("refuted", "an argument of g is outside its domain")
    assert found.at["p"] > F(1, 2)


@pytest.mark.parametrize(
    "claim",
    ["integral(lambda y: over(1, p), 0, p) >= 0", "max(0, min(1, log(p))) + 0*exp(log(p)) >= 0"],
)
def test_a_part_that_is_undefined_where_it_is_not_needed_refutes_nothing(claim):
    assert check(claim).verdict != "refuted"


@pytest.mark.long
def test_a_zero_at_an_irrational_place_is_undecided_there():
    found = check("cos(2*p*p - 1) <= 1 + sin(2*p*p - 1)**4 - (2*p*p - 1)**2/4")
    assert found.verdict == "undecided"
    assert abs(2 * found.at["p"] ** 2 - 1) < 1e-9 and abs(found.slack) < 1e-20


def test_a_supremum_of_slopes_is_not_refuted_where_its_range_ends_at_a_knot():
    claim = "sup(lambda y: dh(y), 0, p) + 1/(9*p*p - 12*p + 4.1) >= 1"
    assert check(f"{claim}; p >= 0.4").verdict == "proved"
    assert check(f"{claim}; p >= 0.39").verdict == "refuted"


def test_a_region_with_no_interior_proves_nothing():
    found = check("p + q >= 3; p <= q; q <= p")
    assert (found.verdict, found.detail) == ("undecided", "its conditions leave no interior")


def test_it_ends_at_its_work_limit_with_the_least_slack_seen(monkeypatch):
    monkeypatch.setattr(work, "MOST_STEPS", 3000)
    found = check("square(p*q) >= (p*q)**2 - 1e-9")
    assert found.verdict == "undecided" and "work limit" in found.detail
    assert found.slack > 0 and set(found.at) == {"p", "q"}


def test_it_ends_when_the_time_is_up():
    with pytest.raises(OutOfTime):
        check("exp(p) >= 1", budget=Budget(1e-9))


@pytest.mark.long
def test_numbers_stay_short_in_a_deep_expression():
    assert check("max(q*p, g(" * 45 + "p" + "))" * 45 + " >= 0").verdict == "proved"


def test_one_box_covers_many_cells():
    found = check("g(p)*g(q) >= (p*q)**2 - 0.05", g=even(lambda x: x * x, 500))
    assert found.verdict == "proved" and int(found.detail.split()[0]) < 100


@pytest.mark.parametrize("seed", range(5))
def test_the_parts_of_a_region_have_its_volume(seed):
    def volume(box):  # each point moves with its own axis and the earlier ones
        places = enumerate(box.places.values())
        scale = prod(place.value.derivative(axis) for axis, place in places)
        for axis in range(3):
            scale = scale.integral(axis).subs({axis: 1})
        return abs(polynomials.at_anchor(scale))

    random, (statement, constraint) = Random(seed), stated("p + q + r >= 0; p <= q; q + r <= 1")
    ring, reader = polynomials.ring_of(3), Reader(statement, {}, FUNCTIONS)
    region = prover._region(
        constraint, reader, Precision(ring, work.Work(Budget()), 1, RULES).constants
    )
    boxes = list(region.boxes)
    for _ in range(8):
        box = boxes.pop(random.randrange(len(boxes)))
        plane = tuple(formulas.number(fmpq(random.randint(-3, 3))) for _ in range(4))
        halves = box.halves(random.randrange(3), region.geometry, ring)
        boxes += box.cut(plane, region.geometry) or halves
    assert sum(map(volume, boxes)) == fmpq(1, 6)
