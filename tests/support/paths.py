"""Where the files that tests read are."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "cases"
SAMPLES = ROOT / "tests" / "samples" / "v1"
_MODEL_FOLDERS = (
    "examples/gallery",
    "examples/indexed",
    "tests/cases/formulas",
    "tests/cases/indexed",
)


def model_file(name):
    """The one model of this name, be it an example or a case."""
    (file,) = (file for folder in _MODEL_FOLDERS for file in (ROOT / folder).glob(f"{name}.py"))
    return file


def manual_page(name):
    """The text of the one page of this name, in whichever part of the manual it is."""
    (page,) = (ROOT / "docs").rglob(name)
    return page.read_text(encoding="utf-8")
