"""Running `certify` on one model after another, in a process that has the frlp of one checkout.

frlp is imported only inside functions, as the checkout must be on the path first.
"""

import multiprocessing
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from meter import run_command

if TYPE_CHECKING:
    from frlp import Result

ROOT = Path(__file__).parents[1]
MODEL_FOLDERS = (
    "examples/gallery",
    "examples/models",
    "tests/cases/models",
    "tests/cases/formulas",
    "tests/cases/search",
)
SOURCE_FOLDERS = ".", "lp_models", "solvers", "certify", "matching"
NATURAL = "natural-"  # and then a seed


@dataclass(frozen=True)
class Row:
    model: str
    verdict: str  # or "refused", if frlp does not take the model with these options
    seconds: float  # of processor time
    lower: float | None = None
    upper: float | None = None
    reason: str = ""
    shortfall: float | None = None  # of the functions' bound, from the value of their LP
    check_seconds: float | None = None  # that the stand-alone checker took
    disagreement: str = ""  # of either checker with `certify`


def model_files() -> dict[str, Path]:
    files = (file for folder in MODEL_FOLDERS for file in sorted((ROOT / folder).glob("*.py")))
    return {file.stem: file for file in files}


def every_model() -> list[str]:
    from frlp_models.lemmas.catalogue import BUILT_INS

    return [*(lemma.name for lemma in BUILT_INS), *model_files()]


def rows_in(
    checkout: Path, models: Sequence[str], options: Mapping[str, Any], check: bool
) -> Iterator[Row]:
    """`options` are those of `certify`. The model files are this checkout's in any case."""
    fresh = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, fresh, initializer=_load, initargs=(checkout,)) as process:
        for model in models:
            yield process.submit(row_of, model, options, check).result()


def row_of(name: str, options: Mapping[str, Any], check: bool) -> Row:
    import frlp
    from support.natural_models import natural_model, shortfall

    model = model_files().get(name, name)
    if name.startswith(NATURAL):
        model = natural_model(int(name.removeprefix(NATURAL)))
    start = time.process_time()
    try:
        result, lost = shortfall(model, **options)
    except frlp.InputError as error:
        return Row(name, "refused", time.process_time() - start, reason=str(error))
    seconds = time.process_time() - start
    lower, upper = (None if side is None else float(side) for side in (result.lower, result.upper))
    row = Row(name, result.verdict, seconds, lower, upper, result.reason, lost)
    return checked(row, result) if check and result.certificate else row


def checked(row: Row, result: "Result") -> Row:
    """The row, with what both checkers say of the saved certificate."""
    import frlp

    with tempfile.TemporaryDirectory() as folder:
        certificate, checker = Path(folder, "certificate.json"), Path(folder, "check.py")
        result.save(certificate)
        checker.write_text(_checker_text())
        again = frlp.verify(certificate)
        alone = run_command(sys.executable, "-I", "-S", checker, certificate)
    disagreements = []
    if (again.verdict, again.lower, again.upper) != ("proved", result.lower, result.upper):
        disagreements.append(f"frlp verify says {again!r}")
    last_line = alone.output.strip().rpartition("\n")[2]
    if not last_line.startswith("proved"):
        disagreements.append(f"the stand-alone checker says {last_line or 'nothing'}")
    return replace(row, check_seconds=alone.seconds, disagreement="; ".join(disagreements))


@cache
def _checker_text() -> str:
    from click.testing import CliRunner

    from frlp._cli.checker import checker

    return CliRunner().invoke(checker, catch_exceptions=False).output


def _load(checkout: Path) -> None:
    if not (checkout / "frlp").is_dir():
        raise FileNotFoundError(f"{checkout} is no checkout of frlp")
    sys.path[:0] = [str(checkout / folder) for folder in SOURCE_FOLDERS]
    sys.path.append(str(ROOT / "tests"))
    row_of("water-filling", {"n": 2}, check=False)  # so that no model pays for the imports
