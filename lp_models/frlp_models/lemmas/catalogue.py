"""The built-in lemmas: their names and default grids. Each file describes its own analysis."""

from dataclasses import dataclass
from functools import cached_property
from importlib import resources

from frlp_models.io.scripts import run_source
from frlp_models.language.model import Model
from frlp_models.lemmas.description import description_in
from frlp_models.reductions.chain import derivation_of
from frlp_models.statement.linear_lemma import LinearLemma


@dataclass(frozen=True)
class BuiltIn:
    name: str
    n: int  # the default grid
    alias: str = ""

    def code(self) -> str:
        path = resources.files("frlp_models.lemmas") / f"{self.name.replace('-', '_')}.py"
        return path.read_text(encoding="utf-8")

    def model(self) -> Model:
        """A fresh copy, so that nothing a caller adds can change what the name means."""
        model = run_source(self.code(), self.name, {})["model"]
        assert isinstance(model, Model)
        return model

    @property
    def source(self) -> str:
        return description_in(self.code()).source

    @property
    def known(self) -> str:
        return description_in(self.code()).known

    @cached_property
    def statement(self) -> LinearLemma:
        return self.model()._statement()


BUILT_INS = (
    BuiltIn("balanced-ranking", 100, "lemma-3.6"),
    BuiltIn("eager-water-filling", 500, "lemma-4.4"),
    BuiltIn("ranking", 128),
    BuiltIn("water-filling", 256),
    BuiltIn("online-bipartite", 256),
    BuiltIn("history-pricing", 41),
    BuiltIn("stochastic-balance", 256),
    BuiltIn("facility-location", 16),
    BuiltIn("vertex-weighted", 24),
    BuiltIn("vertex-cover", 240),
)


def built_in(name: str) -> BuiltIn | None:
    """The lemma of that name or alias, in any letter case."""
    key = name.strip().casefold()
    return next((b for b in BUILT_INS if key and key in (b.name, b.alias)), None)


def borrows_name(name: str, statement: LinearLemma) -> bool:
    """Whether the name is a built-in lemma's, while the statement is not."""
    lemma = built_in(name)
    if lemma is None or lemma.statement == statement:
        return False
    return derivation_of(lemma.statement).written != derivation_of(statement).written
