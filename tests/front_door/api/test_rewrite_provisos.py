"""What a proof through rewrites takes for granted is said wherever its claim is."""

import pytest

from frlp_certify import standalone
from support.paths import SAMPLES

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
