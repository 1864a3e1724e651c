import gzip
import hashlib
import html
import json
import os
import re
import shlex
from fractions import Fraction
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

from frlp._reports import writing
from frlp_models.base.exact import exact_text
from front_door.reports.hostile_model import NAME


@pytest.mark.long
@pytest.mark.parametrize("suffix", ["tex", "html", "md"])
def test_each_format_has_the_whole_content_and_the_same_bytes(report, certificate, suffix):
    text = report("continuum", suffix)
    assert report("continuum", suffix) == text
    words = " ".join(text.replace(r"\hspace{0pt}", "").split())
    data = certificate("continuum").read_bytes()
    assert hashlib.sha256(data).hexdigest() in words
    for bound in json.loads(data)["claim"].values():
        in_full = all(part in words for part in bound.split("/"))
        assert in_full or exact_text(Fraction(bound)) in words
    for passage in (
        "interval branch and bound",
        "is strictly increasing",
        "Binding: ",
        "ratio is trusted, not checked",
        "limits the analysis, not the algorithm",
        "frlp verify continuum.json",
        {"tex": "tikzpicture", "html": "data:image/svg", "md": "(report-functions.png)"}[suffix],
    ):
        assert passage in words
    assert Path("report-functions.png").exists() == (suffix == "md")


@pytest.mark.parametrize(
    ("kind", "present", "absent"),
    [
        ("appendix", ["paper LP, n = 20", "margin covers", "No upper bound"], ["branch and"]),
        (
            "ceiling-only",
            ["is at most", "No lower bound", "v arrives first | yes"],
            ["There are", "!["],
        ),
        (
            "wide",
            ["optimum is at most", "bilinear", "| idle | no |", "not a built-in"],
            ["least 1"],
        ),
        ("scalars", ["Binding: “first”, “second”.", "is a floor", "at least"], ["![", "boxes"]),
        ("finite-bracket", ["one finite LP", "Its optimum is", "Which rows bind"], ["!["]),
        ("finite-infeasible", ["It is infeasible"], ["Its optimum"]),
        ("finite-unbounded", ["It is unbounded"], ["Its optimum"]),
    ],
)
@pytest.mark.long
def test_each_kind_of_certificate_is_described_as_what_it_is(report, kind, present, absent):
    text = report(kind, "md")
    assert [passage for passage in present if passage not in text] == []
    assert [passage for passage in absent if passage in text] == []


def test_decimals_are_rounded_outward(cli, certificate):
    document = json.loads(certificate("scalars").read_text())
    document["claim"] = {"lower": "2/3", "upper": "7/3"}
    Path("thirds.json").write_text(json.dumps(document))
    assert cli("report", "thirds.json", "-o", "report.md").code == 0
    text = Path("report.md").read_text(encoding="utf-8")
    assert "at least 2/3 ≥ 0.6666666666." in text and "at most 7/3 ≤ 2.3333333334." in text
    assert "Proved: 0.6666666666 ≤ optimum ≤ 2.3333333334." in text


def test_a_finite_lp_with_only_a_point_lists_the_rows_without_slack(cli):
    rows = {name: {"terms": {"x": "3"}, "lower": None, "upper": name} for name in "12"}
    columns = {"x": {"lower": "0", "upper": None}}
    lp = {"sense": "maximize", "objective": {"x": "1"}, "constant": "0"}
    document = {
        **{"format": "frlp-certificate", "version": 1, "kind": "finite-lp", "model": "m"},
        "statement": {**lp, "columns": columns, "rows": rows},
        "claim": {"lower": str(Fraction(1, 3)), "upper": None},
        "point": {"x": "1/3"},
    }
    Path("point.json").write_text(json.dumps(document))
    assert cli("report", "point.json", "-o", "report.md").code == 0
    text = Path("report.md").read_text(encoding="utf-8")
    assert "no slack in 1 of 2 rows" in text and "| 1 | 0 |" in text and "3\\,x \\le 2" in text


@pytest.mark.parametrize("suffix", ["tex", "html", "md"])
def test_a_tampered_certificate_gives_no_report(cli, tampered, suffix):
    old = Path(f"report.{suffix}")
    old.write_text("an earlier report")
    run = cli("report", tampered, "-o", old)
    assert run.code == 1 and "refuted" in run.out and "arrives first" in run.out
    assert old.read_text() == "an earlier report"
    assert sorted(os.listdir()) == [old.name, tampered.name]


def test_a_time_limit_gives_no_report(cli, certificate):
    run = cli("report", certificate("appendix"), "-o", "report.md", "--time-limit", "1e-9")
    assert run.code == 3 and not os.listdir()


def test_the_hash_is_of_the_bytes_that_were_verified(cli, certificate, monkeypatch):
    data, path, verify = certificate("scalars").read_bytes(), Path("c.json"), writing.verify_saved
    path.write_bytes(data)

    def verify_while_the_file_changes(*arguments):
        path.write_text("something else")
        return verify(*arguments)

    monkeypatch.setattr(writing, "verify_saved", verify_while_the_file_changes)
    assert cli("report", path, "-o", "report.md").code == 0
    assert hashlib.sha256(data).hexdigest() in Path("report.md").read_text(encoding="utf-8")


def test_the_printed_command_checks_a_packed_file_with_an_awkward_name(cli, certificate):
    path = Path("-it's a.json.gz")
    path.write_bytes(gzip.compress(certificate("scalars").read_bytes()))
    assert cli("report", path.absolute(), "-o", "report.md").code == 0
    text = Path("report.md").read_text(encoding="utf-8")
    assert hashlib.sha256(path.read_bytes()).hexdigest() in text and "checker --for" in text
    assert cli(*shlex.split(re.search("^frlp (verify .*)", text, re.MULTILINE)[1])).code == 0


def test_names_stay_text_in_markdown(report):
    page = MarkdownIt("commonmark").enable("table").render(report("hostile", "md"))
    assert not re.search("<(i|em|script|a)[ >]|language-math", page)
    assert f"<h1>Certificate for &quot;model {html.escape(NAME)}&quot;</h1>" in page
    for label in "[one]", "*two":
        assert f"<td>&quot;{label} {html.escape(NAME)}&quot;</td>" in page
    assert "]q}|```&quot; = " in page


@pytest.mark.parametrize(
    ("source", "output", "cause"),
    [
        ("junk.md", "report.pdf", "ends in .tex, .html or .md"),
        ("junk.md", "missing/report.md", "cannot write"),
        ("junk.md", "junk.md", "its own input"),
        ("junk.md", "report.md", "junk.md: line 1: not valid JSON"),
        ("missing.json", "report.md", "cannot read missing.json"),
        ("solution.json", "report.md", "proves nothing"),
    ],
)
def test_bad_requests(cli, source, output, cause):
    Path("junk.md").write_text("junk")
    cli("solve", "lemma-4.4", "-n", 2, "-o", "solution.json")
    run = cli("report", source, "-o", output)
    assert run.code == 2 and cause in run.err and run.err.count("\n") == 1
    assert sorted(os.listdir()) == ["junk.md", "solution.json"]
