"""What a proof through rewrites takes for granted is said wherever its claim is."""

import json

import pytest

from frlp_certify import standalone
from support.formulas import log, sqrt
from support.paths import SAMPLES
from support.written_by_hand import derivative, function, g, group, lemma, p, rule, with_ceiling

FINITE = "Each infimum or supremum must be finite"
DIVERGES = "term may diverge"


@pytest.mark.parametrize(
    ("name", "provisos"),
    [
        pytest.param("minima", [], marks=pytest.mark.long),
        ("infima", [FINITE]),
        pytest.param("half-line", [FINITE, DIVERGES], marks=pytest.mark.long),
    ],
)
def test_both_checkers_and_the_report_say_them(name, provisos, cli, capsys, tmp_path):
    path = SAMPLES.parent / "v3" / f"lemma-rewrite-{name}.json"
    assert standalone.main([str(path)]) == 0
    texts = [capsys.readouterr().out, cli("verify", path).out]
    assert cli("report", path, "-o", "report.md").code == 0
    texts.append((tmp_path / "report.md").read_text())
    for text in texts:
        assert [words for words in (FINITE, DIVERGES) if words in text] == provisos


@pytest.mark.long
@pytest.mark.parametrize(("place", "is_constant"), [(0, True), (p - p, True), (p, False)])
def test_a_ceiling_asks_for_a_derivative_at_a_constant(place, is_constant, cli, tmp_path):
    steep = rule(derivative("g", 0, place), ">=", 1)
    document = lemma([steep], function("g", bounds=(0, 1)), objective=g(1))
    path = tmp_path / "c.json"
    path.write_text(json.dumps(with_ceiling(document, [group(None, [[1]])], 1)))
    assert cli("report", path, "-o", "report.md").code == 0
    for text in cli("verify", path).out, (tmp_path / "report.md").read_text():
        assert ("for functions that have the derivative" in " ".join(text.split())) == is_constant


@pytest.fixture
def said_by_checkers(cli, capsys, tmp_path):
    """Whether each of the two proves a ceiling of 1 on g(0), and says these words of it."""

    def said(words, document):
        path = tmp_path / "c.json"
        ceiling = with_ceiling(document, [group(None, [[1]])], 1)
        path.write_text(json.dumps(ceiling | {"relaxation": [{"kind": "cutoff", "at": "1"}]}))
        assert standalone.main([str(path)]) == 0
        out, ours = capsys.readouterr().out, cli("verify", path)
        assert ours.code == 0
        return [words in " ".join(text.split()) for text in (out, ours.out)]

    return said


def test_both_checkers_say_what_an_entropy_is_at_zero(said_by_checkers):
    entropy = rule(g(p) * log(g(p)), "<=", 0)
    document = lemma([entropy], function("g", bounds=(0, 1)), objective=g(0))
    tangents = {"rule": "tangents", "point": "s", "range": [None, "0"], "auxiliary": None}
    document["rewrites"] = [{"constraint": "c0", "term": ["*", 0], **tangents}]
    assert said_by_checkers("0*log(0) counts as 0", document) == [True, True]


@pytest.mark.parametrize(("formula", "may_fail"), [(sqrt(9 - p), True), (p**2 / 2, False)])
def test_both_checkers_say_how_far_a_ceiling_reads_a_formula(formula, may_fail, said_by_checkers):
    far = rule(g(0), "<=", formula) | {"domains": {"p": ["0", ["infinity"]]}}
    document = lemma([far], function("g", bounds=(0, 1)), objective=g(0))
    assert said_by_checkers("taken to be defined", document) == [may_fail, may_fail]
