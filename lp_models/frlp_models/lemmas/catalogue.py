"""The built-in lemmas: their names, sources and known values."""

from dataclasses import dataclass
from functools import cached_property
from importlib import resources

from frlp_models.io.scripts import run_source
from frlp_models.language.model import Model
from frlp_models.reductions.chain import derivation_of
from frlp_models.statement.linear_lemma import LinearLemma

_PAPER = "Huang, Tang, Wu, Zhang, Fully Online Matching II"


@dataclass(frozen=True)
class BuiltIn:
    name: str
    source: str
    known: str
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

    @cached_property
    def statement(self) -> LinearLemma:
        return self.model()._statement()


BUILT_INS = (
    BuiltIn("balanced-ranking", f"{_PAPER}, Lemma 3.6", "0.569 published", 100, "lemma-3.6"),
    BuiltIn("eager-water-filling", f"{_PAPER}, Lemma 4.4", "0.5926 published", 500, "lemma-4.4"),
    BuiltIn("ranking", f"{_PAPER}, Lemma 3.6 with no prices", "Omega = 0.5671432...", 128),
    BuiltIn("water-filling", "Huang et al. 2019, fully online", "2 - sqrt(2) = 0.5857864...", 256),
    BuiltIn("online-bipartite", "Karp, Vazirani, Vazirani 1990", "1 - 1/e = 0.6321205...", 256),
    BuiltIn(
        "history-pricing",
        "read from the program of Tang, Zhang, arXiv 2202.02948",
        "0.6 published",
        41,
    ),
    BuiltIn(
        "stochastic-balance",
        "adapted at second hand from Xu, arXiv 2503.09508",
        "0.5796 published",
        256,
    ),
    BuiltIn(
        "facility-location",
        "reconstructed after Jain, Mahdian, Saberi 2002",
        "1.61 published",
        16,
    ),
    BuiltIn(
        "vertex-weighted",
        "stated at second hand after Jin, Williamson 2021",
        "0.6629 published",
        24,
    ),
    BuiltIn("vertex-cover", "stated at second hand after Wang, Wong 2015", "1.9007617", 240),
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
