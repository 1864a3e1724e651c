"""A report that is ready to paste: its lemma, its witness, its tables and its packages."""

import re
import shutil
import subprocess
from fractions import Fraction as F
from math import comb
from pathlib import Path
from random import Random

import pytest

import frlp
from frlp import Model
from frlp._reports.content import Heading, Report, Table, paragraph
from frlp._reports.latex import latex_document
from frlp._reports.tidying import tidy
from frlp_models.syntax import nodes
from frlp_models.syntax.printing import expression_text
from front_door.reports.test_latex import body, compile_alone, needs_pdflatex
from support.paths import manual_page

FIVE_POINTS = ["0", "0.246", "0.534", "0.742", "1"], ["0", "0.0001", "0.324", "0.7", "1"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(result, suffix):
    frlp.report(result, f"r.{suffix}")
    return Path(f"r.{suffix}").read_text(encoding="utf-8")


@needs_pdflatex
@pytest.mark.long
def test_the_lemma_and_its_whole_witness_compile_with_the_listed_packages():
    source = written(frlp.certify("lemma-4.4", functions={"h": FIVE_POINTS}, ratio=0.592), "tex")
    assert re.search(r"\\section\{.*\}\s*\\begin\{lemma\}", source)
    assert "is at least $0.592$" in " ".join(source.split()).replace("{0.592}", "0.592")
    for x, y in zip(*FIVE_POINTS, strict=True):
        assert f"${{{x}}}$ & ${{{y}}}$" in source
    manual = manual_page("reports.md")
    packages = re.findall(r"\w+", ",".join(re.findall(r"\\usepackage.*\{(.*)\}", source)))
    assert [package for package in packages if f"`{package}`" not in manual] == []
    opening = r"\documentclass{article}\usepackage{amsmath,array,booktabs,tikz}"
    own_lemma = r"\newtheorem{lemma}{Lemma}[section]"
    compile_alone(f"{opening}{own_lemma}\\begin{{document}}\n{body(source)}\\end{{document}}")


def test_many_scalars_share_a_line_and_a_table_and_lose_their_idle_factors():
    model = Model("polynomial")
    y, ratio = model.point("y"), model.scalar("ratio")
    c = [model.scalar(f"c{k}", bounds=(0, 1)) for k in range(5)]
    price = sum(c[k] * comb(4, k) * y**k * (1 - y) ** (4 - k) for k in range(5))
    model.require("above", price + y >= ratio)
    model.maximize(ratio)
    text = written(frlp.certify(model, 4), "md")
    assert "^{0}" not in text and "^{1}" not in text and r"\cdot 1" not in text
    assert r"{c_{0}} \cdot {(1 - y)}^{4} + " in text and r"{c_{4}} \cdot {y}^{4}" in text
    assert text.count("**scalars**") == 1 and "The scalar " not in text
    assert "| scalar | value | scalar |" in text and "the 10 bounds on the scalars" in text


def test_tidying_never_changes_a_value():
    random = Random(0)

    def tree(depth):
        if not depth:
            return random.choice([F(0), F(1), F(-1), F(2, 3), nodes.Point("p")])
        a, b = tree(depth - 1), tree(random.randrange(depth))
        power, divisor = F(random.randrange(3)), F(random.randrange(1, 3))
        options = [nodes.Sum((a, b)), nodes.Difference(a, b), nodes.Product(a, b)]
        return random.choice([*options, nodes.Power(a, power), nodes.Quotient(a, divisor)])

    def value(node):
        """Python evaluates the printed text, at p = 5/7."""
        text = re.sub(r"\d+", r"F(\g<0>)", expression_text(node)).replace("^", "**")
        return eval(text, {"F": F, "p": F(5, 7)})

    samples = [tree(4) for _ in range(300)]
    assert [value(tidy(sample)) for sample in samples] == list(map(value, samples))
    assert sum(tidy(sample) != sample for sample in samples) > 200


@needs_pdflatex
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
@pytest.mark.long
def test_a_table_stays_on_the_page_of_its_heading():
    blocks = []
    for k in range(12):
        rows = [[[f"row{k}x"]]] * (5 + 2 * k)
        blocks += [Heading(f"heading{k}x"), paragraph("Some words. " * 30), Table([["a"]], rows)]
    compile_alone(latex_document(Report("pages", blocks)))
    pages = subprocess.check_output(["pdftotext", "alone/paper.pdf", "-"], text=True).split("\f")
    assert len(pages) > 5
    for page in pages:
        assert set(re.findall(r"heading(\d+)x", page)) == set(re.findall(r"row(\d+)x", page))
