"""What a proof through rewrites takes for granted is said wherever its claim is."""

import json

import pytest

from frlp_certify import standalone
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
