"""The analyses that the gallery shows. Each is one model file, which describes itself."""

import ast
import hashlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from frlp_models.lemmas.catalogue import BUILT_INS
from frlp_models.lemmas.description import Description, description_in

ROOT = Path(__file__).parents[2]
GALLERY = ROOT / "docs/gallery"
BUILT_IN_FOLDER = ROOT / "lp_models/frlp_models/lemmas"


@dataclass(frozen=True)
class Analysis:
    path: Path

    @property
    def is_built_in(self) -> bool:
        return self.path.parent == BUILT_IN_FOLDER

    @property
    def name(self) -> str:
        """Of its page and its plot. An LP with indices may share its file's name with a lemma."""
        prefix = "indexed-" if self.path.parent.name == "indexed" else ""
        return prefix + self.path.stem.replace("_", "-")

    @cached_property
    def description(self) -> Description:
        try:
            return description_in(self.path.read_text(encoding="utf-8"))
        except ValueError as error:
            raise ValueError(f"{self.path}: {error}") from None

    @cached_property
    def code(self) -> str:
        """The file after its docstring, as a user would write it."""
        text = self.path.read_text(encoding="utf-8")
        docstring = ast.parse(text).body[0]
        code = "\n".join(text.splitlines()[docstring.end_lineno :]).strip()
        return code.replace("from frlp_models import", "from frlp import")

    @property
    def digest(self) -> str:
        """Of all that its run depends on, so that a change of prose needs no new run."""
        inputs = f"{self.description.command}\n{self.code}"
        return hashlib.sha256(inputs.encode()).hexdigest()[:16]


def built_ins() -> list[Analysis]:
    return [Analysis(BUILT_IN_FOLDER / f"{b.name.replace('-', '_')}.py") for b in BUILT_INS]


def model_files() -> list[Analysis]:
    paths = [*ROOT.glob("examples/gallery/*.py"), ROOT / "examples/models/ski_rental.py"]
    return sorted(map(Analysis, paths), key=lambda analysis: analysis.name)


def indexed_lps() -> list[Analysis]:
    return [Analysis(path) for path in sorted(ROOT.glob("examples/indexed/*.py"))]


def every_analysis() -> list[Analysis]:
    return [*built_ins(), *model_files(), *indexed_lps()]
