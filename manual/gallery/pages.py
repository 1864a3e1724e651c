"""The Markdown of the gallery: one page for each analysis, and their index."""

import os
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from pathlib import Path

from frlp._api.subjects import load_model
from frlp_models.base.exact import decimal_down, decimal_up
from frlp_models.statement.as_text import Line, statement_lines, statement_notes
from frlp_models.statement.lemma import Lemma
from frlp_models.syntax.latex import LATEX
from manual.gallery import analyses
from manual.gallery.analyses import GALLERY, Analysis
from manual.gallery.runs import Run

_NOTICE = "<!-- `make gallery` writes this page from the model files. Edit those. -->"
_PLACES_IN_THE_INDEX = 4
_DECLARATIONS = "function", "sequence", "scalar"

_INTRODUCTION = """\
These are the analyses that frlp ships. Each page has the statement, a model to copy, the command
that proves it, and a plot.

A bound is claimed only for the inequalities as the model states them. The step from them to an
algorithm's ratio belongs to the source, and is trusted. The bounds here are rounded outward to four
places."""
_BUILT_INS = """\
Each has a name that the commands take. Only the first three were read in their paper."""
_MODEL_FILES = """\
**None of these was read in its paper.** The inequalities are reconstructions, and most sources and
published values are given from memory. Check them before you cite them."""
_INDEXED_LPS = """\
Each is a family of LPs in k. **They are reconstructions too.** A value is proved for one k, and
each page says what it means for the algorithm."""


def every_page(runs: Mapping[str, Run]) -> dict[Path, str]:
    blocks = {f"{a.name}.md": _page(a, runs[a.name]) for a in analyses.every_analysis()}
    blocks["README.md"] = _index(runs)
    return {GALLERY / name: "\n\n".join([*page, _NOTICE]) + "\n" for name, page in blocks.items()}


def _page(analysis: Analysis, run: Run) -> Iterator[str]:
    description, lemma = analysis.description, load_model(analysis.path)._to_print()
    yield f"# {description.title}"
    yield from description.paragraphs

    yield "## The statement"
    yield from _statement(lemma)

    yield "## The model"
    yield f"This is {_link_to(analysis.path)}." + _how_to_copy(analysis)
    yield _fenced("python", analysis.code)

    yield "## What is proved"
    yield _fenced("console", f"$ {description.command}\n{run.verdict}")
    if lemma.worst_case:
        side = "upper" if lemma.sense == "maximize" else "lower"
        yield f"The theorem is the {side} bound, which holds for every solution."
    yield f"Known value: {description.known.removesuffix('.')}."
    shown = "The slack of each inequality" if run.plots_slack else "The solution that was found"
    yield f"[![{shown}](plots/{analysis.name}.png)](plots/{analysis.name}.png)"

    yield "## The source"
    yield f"{_capitalised(description.source)}."
    yield description.provenance


def _statement(lemma: Lemma) -> Iterator[str]:
    """One formula to a block, so that a narrow screen can break each of them."""
    (sense, objective), *lines = statement_lines(lemma, LATEX)
    yield f"**{sense.capitalize()}**"
    yield _fenced("math", objective)
    for heading, group in groupby(lines, _heading_of):
        if heading:
            yield f"**{heading}**"
            yield from (_fenced("math", _labelled(line)) for line in group)
    if notes := " ".join(statement_notes(lemma)):
        yield notes


def _heading_of(line: Line) -> str:
    label, _ = line
    if label == "spelling":  # the model's code follows, and shows it
        return ""
    if label == "given":
        return "given"
    return "over" if label in _DECLARATIONS else "subject to"


def _labelled(line: Line) -> str:
    label, formula = line
    return formula if label == "given" else rf"{LATEX.words(label)}\quad {formula}"


def _how_to_copy(analysis: Analysis) -> str:
    hint = f" `frlp models {analysis.name} --source` prints a copy that you may change."
    return hint if analysis.is_built_in else ""


def _index(runs: Mapping[str, Run]) -> Iterator[str]:
    yield from ("# Gallery", _INTRODUCTION)
    for heading, lead, members in [
        ("Built-in models", _BUILT_INS, analyses.built_ins()),
        ("Model files", _MODEL_FILES, analyses.model_files()),
        ("LPs with indices", _INDEXED_LPS, analyses.indexed_lps()),
    ]:
        yield from (f"## {heading}", lead, _table(members, runs))


def _table(members: Sequence[Analysis], runs: Mapping[str, Run]) -> str:
    rows = ["| Analysis | Proved | Known value | Source |", "|---|---|---|---|"]
    for analysis in members:
        about = analysis.description
        link, bracket = f"[{about.title}]({analysis.name}.md)", _bracket(runs[analysis.name])
        rows.append(f"| {link} | {bracket} | {about.known} | {_capitalised(about.source)} |")
    return "\n".join(rows)


def _bracket(run: Run) -> str:
    lower = run.lower and decimal_down(Fraction(run.lower), _PLACES_IN_THE_INDEX)
    upper = run.upper and decimal_up(Fraction(run.upper), _PLACES_IN_THE_INDEX)
    if lower and upper:
        return f"[{lower},&nbsp;{upper}]"
    if lower or upper:
        return f"At least {lower}" if lower else f"At most {upper}"
    return "The inequalities"


def _link_to(path: Path) -> str:
    return f"[`{path.name}`]({Path(os.path.relpath(path, GALLERY)).as_posix()})"


def _fenced(language: str, text: str) -> str:
    return f"```{language}\n{text}\n```"


def _capitalised(text: str) -> str:
    return text[0].upper() + text[1:]
