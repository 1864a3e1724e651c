import json
from dataclasses import dataclass
from functools import cache

import pytest

from frlp_certify import standalone
from frlp_certify.standalone.assembly import checker_text
from support.printed import module_of

source = cache(checker_text)


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def verdict(self):
        return self.out.splitlines()[-1]


@pytest.fixture
def check(tmp_path, capsys):
    """Runs the checker on a certificate or on raw bytes, and holds it to its output contract."""

    def run(certificate, budget=10**8, checker=standalone):
        path = tmp_path / "certificate.json"
        raw = certificate if isinstance(certificate, bytes) else json.dumps(certificate).encode()
        path.write_bytes(raw)
        outcome = Outcome(checker.main([str(path), str(budget)]), *capsys.readouterr())
        assert (outcome.out + outcome.err).isascii()
        assert outcome.code in (0, 1, 2, 3), outcome.err
        if outcome.code == 2:
            assert outcome.out == ""
            assert len(outcome.err.splitlines()) == 1
        else:
            words = {0: "proved", 1: ("refuted", "infeasible", "unbounded"), 3: "undecided"}
            assert outcome.verdict.startswith(words[outcome.code])
            assert outcome.err == ""
        return outcome

    return run


@pytest.fixture
def mutant():
    """Makes the printed checker with some changes, which are an old text and a new one in turn."""

    def changed(*changes):
        text = source()
        for old, new in zip(changes[::2], changes[1::2], strict=True):
            assert text.count(old) == 1
            text = text.replace(old, new)
        return module_of(text)

    return changed
