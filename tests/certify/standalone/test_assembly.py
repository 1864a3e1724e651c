"""The one file that `frlp checker` prints, in full and for one certificate."""

import ast
import gzip
import json
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

from frlp_certify import standalone
from frlp_certify.standalone.assembly import MODULES, checker_text
from frlp_certify.standalone.features import Feature, features_for
from support.enclosed_by_hand import alone
from support.formulas import sqrt
from support.indexed_by_hand import indexed_lp, inf, sequence, statement, total, x
from support.printed import module_of
from support.written_by_hand import (
    cut,
    derivative,
    exp,
    function,
    group,
    h,
    hinted,
    lemma,
    line,
    minimum,
    p,
    q,
    rule,
    with_ceiling,
)

SAMPLES = Path(__file__).parents[2] / "samples/v1"
PLAIN = lemma([rule(h(p), ">=", 0)], function())
NEEDING = {
    Feature.MINIMA: lemma([rule(minimum(h(p), 1), ">=", 0)], function()),
    Feature.DIAGONALS: lemma([rule(h(q), ">=", h(p), [(p, q)])], function()),
    Feature.SURFACES: lemma([rule(h(p, q), ">=", 0)], function(values=[[0, 1], [1, 1]])),
    Feature.EXP: lemma([], function(bounds=(0, exp(1)))),
    Feature.FORMULAS: lemma([rule(sqrt(p) + h(p) / (1 + p), ">=", 0)], function()) | {"hints": []},
    Feature.DERIVATIVES: lemma([rule(derivative("h", 0, p), ">=", 0)], function()),
    Feature.FACES: lemma([rule(exp(q), ">=", exp(p), [(p, q)])]),
    Feature.GROUPS: lemma([rule(h(p) + h(q), ">=", 0)], function()),
    Feature.HINTS: hinted(PLAIN, cut("p", "1/3")),
    Feature.LINES: hinted(lemma([rule(sqrt(p), ">=", 0)]), line("p", 0, 1)),
    Feature.WEIGHTS: with_ceiling(
        lemma([], function(bounds=(0, 1)), objective=h(1)), [group(None, [[1]])], 1
    ),
    Feature.ENCLOSED: alone(h(sqrt(p) * q), ">=", 0, given=[function()], strictly=[(p, q)]),
    Feature.FINITE: json.loads((SAMPLES / "finite-bracket.json").read_text()),
    Feature.INDEXED_LP: indexed_lp(statement([sequence()], [], x[1]), 0, point={}),
    Feature.ENDLESS: indexed_lp(statement([], [], total(lambda m: 2**-m, 0, inf)), 2, point={}),
}
# A feature that is reached only by way of another.
BESIDE = {
    Feature.FACES: Feature.EXP,
    Feature.LINES: Feature.FORMULAS,
    Feature.ENDLESS: Feature.INDEXED_LP,
}


loaded = cache(module_of)


def checker_for(cli, certificate):
    Path("for.json").write_text(json.dumps(certificate))
    return loaded(cli("checker", "--for", "for.json").out)


@pytest.mark.parametrize("feature", NEEDING)
def test_a_smaller_checker_has_what_it_needs_and_asks_for_what_it_lacks(cli, check, feature):
    certificate = NEEDING[feature]
    assert check(certificate, checker=checker_for(cli, certificate)) == check(certificate)
    assert check(certificate).code == 0
    lacking = NEEDING[BESIDE[feature]] if feature in BESIDE else PLAIN
    refusal = check(certificate, checker=checker_for(cli, lacking))
    assert refusal.code == 2
    assert f"leaves out {feature.value}: the full one is needed" in refusal.err


@pytest.mark.parametrize("feature", [Feature.FINITE, Feature.WEIGHTS])
def test_a_checker_without_functions_passes_no_claim_that_needs_them(cli, check, feature):
    bracket = NEEDING[Feature.WEIGHTS] | {"claim": {"lower": "1", "upper": "1"}}
    assert check(bracket).code == 0
    refusal = check(bracket, checker=checker_for(cli, NEEDING[feature]))
    assert "the full one is needed" in refusal.err


def test_a_lemma_with_indices_needs_what_its_unrolling_needs(cli, check):
    summed = lemma([rule(total(lambda m: minimum(m, h(p)), 1, 2), ">=", 0)], function())
    smaller = checker_for(cli, summed)
    assert check(summed, checker=smaller).code == 0
    assert "leaves out indexed LPs" in check(NEEDING[Feature.INDEXED_LP], checker=smaller).err


def test_a_smaller_checker_refutes_too(cli, check):
    false = lemma([rule(minimum(h(p), 1), ">=", 1)], function())
    assert check(false, checker=checker_for(cli, false)).verdict == 'refuted: "c0" fails at p = 0'


def test_lemma_4_4_needs_no_extension():
    features = features_for(str(SAMPLES / "lemma-appendix.json"))
    assert features == {Feature.LEMMAS, Feature.FUNCTIONS}


def test_the_certificate_may_be_gzipped_but_not_missing_or_malformed(cli):
    Path("c.json.gz").write_bytes(gzip.compress(json.dumps(PLAIN).encode()))
    assert cli("checker", "--for", "c.json.gz").code == 0
    Path("bad.json").write_text(json.dumps(PLAIN | {"version": 7}))
    for name, cause in ("bad.json", "version 7"), ("missing.json", "cannot read"):
        run = cli("checker", "--for", name)
        assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
        assert cause in run.err


def test_every_module_is_in_the_file_and_no_two_define_one_name():
    folder = Path(standalone.__file__).parent
    paths = {path.relative_to(folder).as_posix() for path in folder.rglob("[!_]*.py")}
    assert {module.path for module in MODULES} == paths - {"assembly.py", "features.py"}
    defined = Counter()
    for node in ast.parse(checker_text()).body:
        match node:
            case ast.FunctionDef(name) | ast.ClassDef(name) | ast.Assign([ast.Name(name)]):
                defined[name] += 1
            case ast.Assign([ast.Tuple(targets)]):
                defined.update(target.id for target in targets)
            case ast.Import(aliases) | ast.ImportFrom(_, aliases):
                defined.update(alias.name for alias in aliases)
    assert [name for name, count in defined.items() if count > 1] == []
