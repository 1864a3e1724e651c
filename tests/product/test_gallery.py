"""The gallery's pages follow from the model files, and each bracket is one that frlp proves.

These default runs are slow, so no other test repeats them.
"""

from fractions import Fraction

import pytest

import frlp
from frlp_certify import standalone
from frlp_models.lemmas.description import description_in
from manual.gallery.analyses import GALLERY, Analysis, every_analysis
from manual.gallery.pages import every_page
from manual.gallery.runs import is_stale, prove, recorded_runs

ANALYSES, RUNS = every_analysis(), recorded_runs()
IN_THE_BENCHMARK = "blind-strategy", "oblivious-dicut"  # `benchmarks/defaults.py --check` runs them
QUICK_ENOUGH = [analysis for analysis in ANALYSES if analysis.name not in IN_THE_BENCHMARK]
BETWEEN_MACHINES = Fraction(1, 10**4)  # a search may end on other knots
MODEL = '''"""A title.

Some prose.

Source: A paper
Known value: 1
Provenance: It was not
    read.
Command: frlp certify m.py
"""

bound = 1
'''


def test_the_pages_are_what_make_gallery_writes():
    assert [analysis.name for analysis in ANALYSES if is_stale(analysis, RUNS)] == []
    pages = every_page(RUNS)
    assert sorted(GALLERY.glob("*.md")) == sorted(pages)
    assert [path.name for path, text in pages.items() if path.read_text("utf-8") != text] == []


@pytest.mark.parametrize(
    ("old", "new", "needs_a_run"),
    [("bound = 1", "bound = 2", True), ("m.py", "m.py -n 4", True), ("Some", "Other", False)],
)
def test_a_run_is_stale_once_its_model_or_command_changes(tmp_path, old, new, needs_a_run):
    (tmp_path / "before.py").write_text(MODEL)
    (tmp_path / "after.py").write_text(MODEL.replace(old, new))
    before, after = Analysis(tmp_path / "before.py"), Analysis(tmp_path / "after.py")
    assert (before.digest != after.digest) == needs_a_run


def test_a_description_must_say_where_its_inequalities_come_from():
    assert description_in(MODEL).provenance == "It was not read."
    with pytest.raises(ValueError, match="Provenance"):
        description_in(MODEL.replace("Provenance: It was not\n    read.\n", ""))


@pytest.mark.long
@pytest.mark.parametrize("analysis", QUICK_ENOUGH, ids=lambda analysis: analysis.name)
def test_a_bracket_is_proved_and_the_stand_alone_checker_agrees(tmp_path, analysis):
    certificate, shown = tmp_path / "c.json", RUNS[analysis.name]
    prove(analysis, certificate)
    result = frlp.verify(certificate)
    assert result.verdict == "proved"
    assert not shown.lower or result.lower >= Fraction(shown.lower) - BETWEEN_MACHINES
    assert not shown.upper or result.upper <= Fraction(shown.upper) + BETWEEN_MACHINES
    # On a full-sized surface it takes a minute, which CI spends on the records.
    if all(f["arity"] == 1 for f in result.certificate["statement"].get("functions", [])):
        assert standalone.main([str(certificate)]) == 0
