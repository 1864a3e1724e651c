import pytest

from frlp_certify.continuum import prover


@pytest.fixture(autouse=True)
def small_work_budget(monkeypatch):
    """So that a search that cannot finish says so soon."""
    monkeypatch.setattr(prover, "MOST_BOXES", 3_000_000)
    monkeypatch.setattr(prover, "_BOXES_AFTER_STICKING", 1000)
    monkeypatch.setattr(prover, "_BOXES_PER_TOLERANCE", 300_000)
