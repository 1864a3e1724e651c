"""The commands and code that the docs show are run, page by page, in an empty folder."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import frlp
from frlp._cli import run
from support.page_steps import follow, steps
from support.paths import ROOT, manual_page

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
RUN_PAGES = [page for page in PAGES if page.parent.name != "gallery"]  # test_gallery.py runs those
LONG_PAGES = {
    "algorithms",
    "ceilings",
    "general",
    "lemma",
    "referee",
    "reports",
    "sweeps",
    "tutorial",
    "worst-case",
}
SHELL_SYNTAX = re.compile(r"[|&;<>*$]")


def title_of(page):
    return page.relative_to(ROOT).as_posix()


def with_length(page):
    is_long = page.stem in LONG_PAGES or page.parent.name in LONG_PAGES
    marks = [pytest.mark.long] if is_long else []
    return pytest.param(page, id=title_of(page), marks=marks)


def exit_code_of(kind, content):
    """Python, and a plain frlp command, run in this process: a new one takes a second to start."""
    if kind == "python":
        exec(content, {"__name__": "__main__"})
        return 0
    if content.startswith("frlp ") and not SHELL_SYNTAX.search(content):
        return run(shlex.split(content, comments=True)[1:])
    return subprocess.run(["sh", "-c", content]).returncode


@pytest.mark.parametrize("page", [with_length(page) for page in RUN_PAGES if any(steps(page))])
def test_a_page_runs_and_prints_what_it_shows(page, tmp_path, monkeypatch, capfd):
    for folder in "examples", "outputs/reference":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "tests/samples/v1/lemma-bracket.json", tmp_path / "certificate.json")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONWARNINGS", "error")
    follow(page, lambda kind, content: (exit_code_of(kind, content), *capfd.readouterr()))


@pytest.mark.parametrize("page", PAGES, ids=title_of)
def test_every_link_leads_somewhere(page):
    prose = re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", linked.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_navigation_lists_every_page():
    """The gallery's pages are listed by its index."""
    listed = re.findall(
        r"\S+\.md$", (ROOT / "mkdocs.yml").read_text(encoding="utf-8"), re.MULTILINE
    )
    assert sorted(listed) == sorted([*map(title_of, RUN_PAGES), "docs/gallery/README.md"])


def test_the_api_reference_has_every_public_name():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES if page.parent.name == "api")
    assert set(frlp.__all__) <= set(re.findall(r"(?m)^(?:::: |- `)frlp\.(\w+)", text))


def test_every_listed_message_is_one_that_the_code_has():
    folders = "frlp", "lp_models", "solvers", "certify"
    source = "".join(
        p.read_text(encoding="utf-8") for f in folders for p in (ROOT / f).rglob("*.py")
    )
    source = re.sub(r'"\n\s*f?"', "", source)
    rows = re.findall(r"(?m)^\| ([a-z].*?) \|", manual_page("errors.md"))
    assert len(rows) > 20
    assert [part for row in rows for part in row.split(", or ") if part not in source] == []
