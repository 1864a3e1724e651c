"""Running an analysis's command, and the record of what each run proved."""

import contextlib
import io
import json
import shlex
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import frlp
from frlp._cli import run as run_command
from frlp._plots.figures import figure_bytes
from frlp_models.statement.bound_text import bracket_decimals
from manual.gallery.analyses import GALLERY, ROOT, Analysis

if TYPE_CHECKING:
    from matplotlib.figure import Figure

RECORD = GALLERY / "runs.json"
_DOTS_PER_INCH = 120
_COLOURS = 256  # in a palette, which makes the file smaller


@dataclass(frozen=True)
class Run:
    digest: str  # of the analysis, when it was run
    verdict: str  # the line that the command printed
    lower: str  # a decimal that is rounded outward, or empty if this side is not proved
    upper: str
    plots_slack: bool  # since the model has no function or sequence to draw


def recorded_runs() -> dict[str, Run]:
    record = json.loads(RECORD.read_text(encoding="utf-8"))
    return {name: Run(**fields) for name, fields in record.items()}


def record(runs: dict[str, Run]) -> None:
    fields = {name: asdict(run) for name, run in runs.items()}
    RECORD.write_text(json.dumps(fields, indent=1, sort_keys=True) + "\n", encoding="utf-8")


def is_stale(analysis: Analysis, runs: dict[str, Run]) -> bool:
    return analysis.name not in runs or runs[analysis.name].digest != analysis.digest


def prove(analysis: Analysis, certificate: Path) -> str:
    """Run its command as a user would, and give the line with the verdict."""
    _, *arguments = shlex.split(analysis.description.command)
    with contextlib.chdir(ROOT), contextlib.redirect_stdout(io.StringIO()) as printed:
        exit_code = run_command([*arguments, "-o", str(certificate)])
    if exit_code != 0:
        raise SystemExit(f"{analysis.name} was not proved\n{printed.getvalue()}")
    return next(line for line in printed.getvalue().splitlines() if line.startswith("proved: "))


def rerun(analysis: Analysis) -> Run:
    """Prove it, and draw its plot. Its certificate is left in outputs/gallery/."""
    certificate = ROOT / "outputs/gallery" / f"{analysis.name}.json"
    certificate.parent.mkdir(exist_ok=True)
    verdict = prove(analysis, certificate)
    result = frlp.verify(certificate)
    plots_slack = not (result.functions or result.sequences)
    _save_small(frlp.plot(result, slack=plots_slack), GALLERY / "plots" / f"{analysis.name}.png")
    return Run(analysis.digest, verdict, *bracket_decimals(result.lower, result.upper), plots_slack)


def _save_small(figure: "Figure", path: Path) -> None:
    from PIL import Image

    picture = Image.open(io.BytesIO(figure_bytes(figure, "png", _DOTS_PER_INCH)))
    picture.convert("RGB").quantize(_COLOURS, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)
