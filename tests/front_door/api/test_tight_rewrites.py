"""Terms whose plain rewrite would be refused, or would lose much."""

import json

import pytest

import frlp
from frlp import InputError, Model, infimum, integral, log, sqrt
from frlp._api.subjects import load_subject
from frlp_certify import standalone
from support.paths import CASES, SAMPLES

WITH_OFFSET = SAMPLES.parent / "v3" / "lemma-offset.json"


def standalone_code(certificate, path):
    path.write_text(json.dumps(certificate))
    return standalone.main([str(path)])


def area_under(term, bounds):
    model = Model("area")
    g = model.function("g", bounds=bounds)
    model.maximize(integral(lambda y: term(y, g(y)), 0, 1))
    return model


@pytest.mark.long
def test_the_root_of_a_product(tmp_path):
    result = frlp.certify(CASES / "formulas" / "root-of-product.py")
    assert 2 / 3 - 1e-4 < result.lower < 2 / 3
    assert standalone_code(result.certificate, tmp_path / "it.json") == 0


@pytest.mark.parametrize(
    ("term", "bounds", "optimum"),
    [
        (lambda y, g: sqrt(g - y * g), (0, 1), 2 / 3),
        pytest.param(
            lambda y, g: sqrt((y - y * y) * (g - 1)), (1, 2), 0.3927, marks=pytest.mark.long
        ),
        pytest.param(lambda y, g: log((2 - y) * g), (1, 2), 1.07945, marks=pytest.mark.long),
    ],
)
def test_an_operand_has_the_sign_of_its_factors(term, bounds, optimum, tmp_path):
    result = frlp.certify(area_under(term, bounds), n=4)
    assert optimum - 0.06 < result.lower < optimum
    assert standalone_code(result.certificate, tmp_path / "it.json") == 0


def test_an_operand_that_may_be_negative_gets_no_tangents():
    model = area_under(lambda y, g: sqrt((0.99 - y) * g + 0.001), (0, 1))
    assert load_subject(model).statement.is_general


def curved_infimum():
    """At q = 0 and p = 1 the slack is least, and the integral is that of y²."""
    model = Model("offset")
    ratio, (p, q) = model.scalar("ratio"), model.points("p", "q")
    gain = integral(lambda y: infimum(lambda t: y * y + t * (y - p), 0, q), 0, p)
    model.require("gain", gain + 2 * (1 - p) + q >= ratio)
    model.maximize(ratio)
    return model


@pytest.mark.long
def test_what_lacks_the_variable_of_an_infimum_costs_nothing(tmp_path):
    result = frlp.certify(curved_infimum(), n=1)
    assert 3 * result.lower == 1
    assert standalone_code(result.certificate, tmp_path / "it.json") == 0


@pytest.mark.parametrize("at", ["1/2", ["point", "q"], ["scalar", "ratio"]])
def test_an_offset_is_taken_only_at_a_constant_limit(at, tmp_path):
    certificate = json.loads(WITH_OFFSET.read_text())
    certificate["rewrites"][0]["at"] = at
    assert standalone_code(certificate, tmp_path / "it.json") == 2
    with pytest.raises(InputError, match=r"is no constant limit|may have no unknown"):
        frlp.verify(tmp_path / "it.json")


def test_a_file_of_version_2_has_no_offset_and_shows_its_written_lemma(cli):
    assert "inf(y*y + t*(y - p)" in cli("verify", SAMPLES.parent / "v2" / "lemma-infimum.json").out
