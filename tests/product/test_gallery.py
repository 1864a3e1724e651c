"""The gallery lists all that is shipped, and each of its brackets is one that frlp proves.

These default runs are slow, so no other test repeats them.
"""

import re
from fractions import Fraction

import pytest

import frlp
from frlp_certify import standalone
from frlp_models.lemmas.catalogue import BUILT_INS
from support.paths import ROOT

PAGE = (ROOT / "docs/gallery.md").read_text(encoding="utf-8")
ROWS = re.findall(r"\| (\[\d.*?\]|At (?:most|least) [^|]*) \| \[`(.*?)`\]\(\.\./(.*?)\) \|", PAGE)


def test_every_built_in_and_every_gallery_file_has_a_bracket():
    files = [path.name for path in (ROOT / "examples/gallery").glob("*.py")]
    assert {lemma.name for lemma in BUILT_INS}.union(files) <= {name for _, name, _ in ROWS}
    assert [p.name for p in (ROOT / "examples/finite").glob("*.py") if p.name not in PAGE] == []


@pytest.mark.long
@pytest.mark.parametrize(("bracket", "name", "path"), ROWS, ids=[row[1] for row in ROWS])
def test_a_bracket_is_proved_and_the_stand_alone_checker_agrees(tmp_path, bracket, name, path):
    ends = [Fraction(end) for end in re.findall(r"\d+\.\d+", bracket)]
    result = frlp.certify(ROOT / path if name.endswith(".py") else name, ceiling=len(ends) == 2)
    assert result.verdict == "proved"
    assert bracket.startswith("At most") or ends[0] <= result.lower
    assert bracket.startswith("At least") or result.upper <= ends[-1]
    # On a full-sized surface it takes a minute, which CI spends on the records.
    if all(f["arity"] == 1 for f in result.certificate["statement"]["functions"]):
        result.save(tmp_path / "c.json")
        assert standalone.main([str(tmp_path / "c.json")]) == 0
