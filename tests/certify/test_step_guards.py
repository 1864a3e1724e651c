"""No step of a restriction or a relaxation may give a name two meanings, or lose a constraint."""

from dataclasses import replace
from fractions import Fraction as F

import pytest

from frlp import InputError
from frlp_certify.core.certificate import Certificate
from frlp_models.statement.approximation import Restriction, relaxed, restricted
from support.lemmas import verdicts
from support.written_by_hand import ends, group, integral, lemma, node, p, ratio, rule, with_ceiling

C = F(9, 10)


def constant_over(variable):
    """Its value is C. It would be 1/2, if its variable were put for C."""
    return integral(lambda _: C, 0, 1, variable)


def enclosed(top, last_place, upper_end):
    """That p ≤ top up to the last place, with the point z for C."""
    around = ends([F(4, 5), upper_end])
    item = {"constraint": "c0", "constant": node(C), "in": around, "on": ["0", "1"], "point": "z"}
    step = {"kind": "enclosures", "objective": None, "enclosures": [item]}
    return lemma([rule(p, "<=", top, [(p, last_place)])]) | {"restriction": [step]}


@pytest.mark.parametrize(
    "places",
    [lambda y: (constant_over(y), 1), lambda y: (C, constant_over(y) + F(1, 100))],
    ids=["where", "in"],
)
def test_no_integral_may_capture_the_point_of_an_enclosure(places, tmp_path):
    assert verdicts(enclosed(F(3, 5), *places("z")), tmp_path) == ("malformed", "malformed")
    assert verdicts(enclosed(F(3, 5), *places("y")), tmp_path) == ("undecided", "undecided")
    assert verdicts(enclosed(2, *places("y")), tmp_path) == ("proved", "proved")


def test_an_integral_in_a_constant_place_is_on_the_unit_interval(tmp_path):
    place = integral(lambda _: F(1, 4), 0, 2)
    document = lemma([rule(p, "<=", 1, [(p, place)])])
    assert verdicts(document, tmp_path) == ("malformed", "malformed")


@pytest.mark.parametrize(
    ("variable", "verdict"), [("y", "malformed"), ("p", "malformed"), ("z", "proved")]
)
def test_a_place_of_a_warp_may_hide_no_point(variable, verdict, tmp_path):
    stated = lemma([rule(p + integral(lambda y: y, 0, 1), ">=", ratio)])
    document = with_ceiling(stated, [group(None, [[1]]), group("c0", [[0, 1]], ["p"])], 1)
    place = constant_over(variable) + F(1, 10**9)
    pairs = [["0", "0"], [node(C), node(place)], ["1", "1"]]
    document["relaxation"] = [{"kind": "warp", "pairs": pairs}]
    assert verdicts(document, tmp_path) == (verdict, verdict)


@pytest.mark.parametrize(("name", "verdict"), [("p", "malformed"), ("t", "proved")])
def test_a_new_objective_is_not_named_as_a_point(name, verdict, tmp_path):
    document = lemma([rule(p, ">=", ratio)])
    document["restriction"] = [{"kind": "enclosures", "objective": name, "enclosures": []}]
    document["scalars"][name] = "0"
    assert verdicts(document, tmp_path) == (verdict, verdict)


class Faulty:
    """A step that changes these parts of a lemma."""

    def __init__(self, **parts):
        self.parts = parts

    def restriction(self, stated):
        return Restriction(self.relaxation(stated))

    def relaxation(self, stated):
        return replace(stated, **self.parts)


@pytest.fixture
def stated():
    return Certificate.from_json(lemma([rule(p, "<=", 1)], objective=0)).statement


@pytest.mark.parametrize("take", [restricted, relaxed])
@pytest.mark.parametrize("part", ["constraints", "scalars"])
def test_a_repeated_name_is_refused_before_the_next_step_hides_it(stated, take, part):
    once = getattr(stated, part)
    with pytest.raises(InputError, match="is used twice"):
        take(stated, [Faulty(**{part: 2 * once}), Faulty(**{part: once})])


@pytest.mark.parametrize("part", ["constraints", "scalars"])
def test_a_restriction_loses_nothing(stated, part):
    with pytest.raises(RuntimeError, match="has lost"):
        restricted(stated, [Faulty(**{part: ()})])
