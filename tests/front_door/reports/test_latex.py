import re
import shutil
import subprocess
from pathlib import Path

import pytest

import frlp
from frlp_models.syntax.latex import latex_text
from front_door.reports.hostile_model import NAME

needs_pdflatex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


def compile_alone(source):
    """The log, from a folder that holds nothing else."""
    folder = Path("alone")
    folder.mkdir()
    (folder / "paper.tex").write_text(source, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout
    assert (folder / "paper.pdf").read_bytes().startswith(b"%PDF")
    return (folder / "paper.log").read_text(errors="replace")


def body(source):
    return source[source.index("% ---- Paste") : source.index("% ---- to here")]


@pytest.mark.long
@needs_pdflatex
@pytest.mark.parametrize("kind", ["three-points", "wide", "finite-bracket"])
def test_the_report_compiles_and_fits_the_page(report, kind):
    assert not re.findall("Overfull.*|Missing character.*", compile_alone(report(kind, "tex")))


@needs_pdflatex
def test_the_body_can_be_pasted_into_a_paper_with_two_columns(report):
    source = report("continuum", "tex")
    packages = re.search(r"only these packages\.\n(.*)", source)[1]
    opening = r"\documentclass[twocolumn]{article}\usepackage{lmodern}"
    log = compile_alone(f"{opening}{packages}\\begin{{document}}\n{body(source)}\\end{{document}}")
    assert "Missing character" not in log


@needs_pdflatex
def test_long_names_numbers_and_tables_fit_the_page(cli):
    model = frlp.Model("x" * 150)
    ratio = model.scalar("a_very_long_name_" * 6)
    for k in range(60):
        model.require(
            f"case {k} " + "w" * k, (ratio + k) <= 10**70 + k if k == 5 else ratio <= k + 1
        )
    model.require("average", sum(ratio - k for k in range(4)) / 4 <= 1)
    model.maximize(ratio)
    frlp.certify(model).save("long.json")
    assert cli("report", "long.json", "-o", "long.tex").code == 0
    assert not re.findall("Overfull.*", compile_alone(Path("long.tex").read_text()))


@needs_pdflatex
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
def test_names_stay_text_in_the_pdf(report):
    assert "Overfull" not in compile_alone(report("hostile", "tex"))
    command = ["pdftotext", "-enc", "UTF-8", "alone/paper.pdf", "-"]
    text = "".join(subprocess.check_output(command, encoding="utf-8").split())
    for kind in "model", "f", "ratio", "c", "p", "[one]", "*two":
        assert kind + NAME.replace(" ", "") in text
    assert "\\end{document}</dl><script>--#~^" in text


def test_text_is_escaped_for_latex():
    assert latex_text("a_b & 100% $x$") == r"a\_b \& 100\% \$x\$"
    assert latex_text("Erdős's --- 中") == r"Erd\H{o}s's -{}-{}- \textbackslash{}u4e2d"
