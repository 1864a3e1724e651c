"""Where the files that tests read are."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "cases"
SAMPLES = ROOT / "tests" / "samples" / "v1"


def manual_page(name):
    """The text of the one page of this name, in whichever part of the manual it is."""
    (page,) = (ROOT / "docs").rglob(name)
    return page.read_text(encoding="utf-8")
