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
_PARTS = {"ForLemmas": library_text("Steps"), "ForPrograms": library_text("Duality", "Programs")}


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
    """The library, compiled once, so that Coq can judge many files in one run."""

    folder: Path

    def compile(self):
        for name, text in _PARTS.items():
            header = IMPORTS if name == "ForLemmas" else library_text("Programs")
            (self.folder / f"{name}.v").write_text(header + text)
            run = coqc(self.folder / f"{name}.v", "-Q", ".", "Compiled")
            assert run.returncode == 0, run.stderr

    def complaints(self, texts):
        """The first error in each file that Coq rejects. Unlike coqc, coqtop goes on after one."""
        session = ["From Compiled Require ForLemmas ForPrograms.", "Set Nested Proofs Allowed."]
        for number, text in enumerate(texts.values()):
            session += [f"Module Case{number}.", "Locate next_file.", _linked(text)]
            session += ["Check main : statement.", "Goal True. Abort All.", f"End Case{number}."]
        run = subprocess.run(
            ["coqtop", "-q", "-quiet", "-w", "none", "-Q", str(self.folder), "Compiled"],
            input="\n".join(session) + "\n",
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=3000,
        )
        _, *answers = re.split(r"No object of basename next_file", run.stdout)
        return {
            name: " ".join(answer.partition("Error:")[2].partition(" < ")[0].split())[:1000]
            for name, answer in zip(texts, answers, strict=True)
            if "Error:" in answer or "main : statement" not in answer
        }


def _linked(text):
    """The file, with the compiled library in place of its own copy."""
    (name,) = (name for name, part in _PARTS.items() if part in text)
    text = text.replace(_PARTS[name], f"Import {name}.\n")
    text = text.replace(library_text("Programs"), f"Import {name}.\n")
    return text.removesuffix("Print Assumptions main.\n")
