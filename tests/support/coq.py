"""Exported files, and Coq's verdict on them."""

import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest

from frlp_certify.core.certificate import Certificate
from frlp_certify.finite.certificate import from_document
from frlp_models.base.budget import Budget
from frlp_solvers.coq.bundle import END_OF_STATEMENT, library_text
from frlp_solvers.coq.lemma_file import lemma_file
from frlp_solvers.coq.program_file import program_file
from frlp_solvers.coq.theorem import IMPORTS

needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason="Coq is not installed")

# The axioms of the standard library's reals, and its primitive integers.
ALLOWED_AXIOMS = re.compile(
    r"(\w+\.)*(sig_forall_dec|sig_not_dec|functional_extensionality_dep|classic)"
    r"|(\w+\.)*(PrimInt63|Uint63)\.\w+"
)


def exported(document):
    """Without checking the certificate first."""
    if document["kind"] == "finite-lp":
        return program_file(from_document(document, Budget()), Budget())
    return lemma_file(Certificate.from_json(document), Budget())


def in_two_parts(text):
    """The statement, and all that follows it."""
    statement, rest = text.split(END_OF_STATEMENT)
    return statement, END_OF_STATEMENT + rest


def coqc(path, *options):
    command = ["coqc", "-noglob", *options, path.name]
    return subprocess.run(command, cwd=path.parent, capture_output=True, text=True, timeout=1500)


def axioms(run):
    """Those that `Print Assumptions` listed."""
    return re.findall(r"^(\S+)\s+:", run.stdout.partition("Axioms:\n")[2], re.MULTILINE)


@dataclass
class Library:
    """The library for lemmas, compiled once, so that Coq can check many theorems in one run."""

    folder: Path

    def compile(self):
        (self.folder / "Library.v").write_text(IMPORTS + library_text("Steps"))
        run = coqc(self.folder / "Library.v", "-Q", ".", "Compiled")
        assert run.returncode == 0, run.stderr

    def first_rejection(self, texts, folder):
        """The name of the first file that Coq rejects, with its complaint; or None."""
        lines, names = ["From Compiled Require Library.", *IMPORTS.splitlines()], {}
        for number, (name, text) in enumerate(texts.items()):
            assert library_text("Steps") in text
            linked = text.replace(library_text("Steps"), "Import Library.\n").replace(IMPORTS, "")
            linked = linked.removesuffix("Print Assumptions main.\n")
            names[len(lines)] = name
            lines += [f"Module Case{number}.", *linked.splitlines(), f"End Case{number}."]
        (folder / "Cases.v").write_text("\n".join(lines) + "\n")
        run = coqc(folder / "Cases.v", "-Q", str(self.folder), "Compiled")
        if run.returncode == 0:
            return None
        line, complaint = re.search(
            r"line (\d+),[^\n]*\nError:(.*)", run.stderr, re.DOTALL
        ).groups()
        name = names[max(start for start in names if start < int(line))]
        return name, " ".join(complaint.split())[:600], lines[int(line) - 1][:300]
