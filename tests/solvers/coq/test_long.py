"""Coq on full-sized files. These take minutes, so only `pytest -m long` runs them."""

from fractions import Fraction as F

import pytest

from frlp_models.finite.lp import Column, FiniteLP, Row
from frlp_solvers.coq.bundle import in_order
from independent.coq_statement import read_theorem
from support.coq import ALLOWED_AXIOMS, axioms, coqc, exported, needs_coq
from support.coq_cases import random_lemmas
from support.finite import PULP_SCRIPTS, ROOT, prove, random_lp

pytestmark = [needs_coq, pytest.mark.long]

MODELS = sorted((ROOT / "examples" / "models").glob("*.py"))


def assert_accepted_alone(path):
    run = coqc(path)
    assert (run.returncode, run.stderr) == (0, "")
    assert "ClassicalDedekindReals.sig_forall_dec" in axioms(run)
    assert [name for name in axioms(run) if not ALLOWED_AXIOMS.fullmatch(name)] == []


@pytest.mark.parametrize(("name", "ratio"), [("lemma-3.6", "0.568"), ("lemma-4.4", "0.592")])
def test_a_lemma_of_the_paper_is_a_theorem(cli, tmp_path, name, ratio):
    """`make coq` does the same on the default grids."""
    assert cli("export", name, "-n", 16, "-o", "Lemma.v").code == 0
    (goal,) = read_theorem((tmp_path / "Lemma.v").read_text()).clauses[-1].conclusions
    assert goal[:2] == (["scalar", "ratio"], ">=")
    assert F(goal[2]) >= F(ratio)
    assert_accepted_alone(tmp_path / "Lemma.v")


def test_a_finite_lp_is_a_theorem(cli, tmp_path):
    assert cli("export", ROOT / "tests/cases/pulp/facility_location.py", "-o", "LP.v").code == 0
    assert_accepted_alone(tmp_path / "LP.v")


def test_an_admitted_step_would_be_seen(cli, tmp_path):
    assert cli("export", ROOT / "examples/finite/secretary.py", "-o", "LP.v").code == 0
    before, _, _ = (tmp_path / "LP.v").read_text().rpartition("Proof.")
    (tmp_path / "LP.v").write_text(before + "Admitted.\nPrint Assumptions main.\n")
    unknown = [
        name for name in axioms(coqc(tmp_path / "LP.v")) if not ALLOWED_AXIOMS.fullmatch(name)
    ]
    assert unknown == ["main"]


def test_the_built_ins_and_the_examples_are_accepted(cli, library, tmp_path):
    texts = {}
    for source in "ranking", "water-filling", "online-bipartite", *MODELS, *PULP_SCRIPTS:
        options = () if source in PULP_SCRIPTS else ("-n", 24)
        run = cli("export", source, *options, "-o", "Lemma.v")
        if run.code == 0:
            texts[getattr(source, "stem", source)] = (tmp_path / "Lemma.v").read_text()
        else:
            assert "the Coq export does not cover" in run.err
    assert {"ranking", "water-filling", "online-bipartite"} <= set(texts)
    assert {"posted_price", "ski_rental", "tent", "secretary"} <= set(texts)
    assert library.complaints(texts) == {}


def test_random_lemmas_are_accepted(library):
    texts = {name: exported(document) for name, document in random_lemmas(range(20))}
    assert len(texts) >= 10
    assert library.complaints(texts) == {}


def test_random_programs_are_accepted(library):
    results = {seed: prove(random_lp(seed)) for seed in range(60)}
    texts = {k: exported(r.certificate) for k, r in results.items() if r.verdict == "proved"}
    assert len(texts) >= 15
    assert library.complaints(texts) == {}


def test_wide_rows_and_long_numbers_are_accepted(library):
    count = 1200
    columns = [Column(f"x{j} *)", F(0), F(j % 3 + 1)) for j in range(count)]
    row = Row('all (* "', dict.fromkeys(range(count), F(1)), None, F(700))
    gains = {j: F(j % 7, 3) for j in range(count)}
    wide = FiniteLP("wide", "maximize", columns, [row], gains, F(-1, 20))
    rows = [Row("r", {0: F(-(3**400), 7)}, None, F(1, 11**100)), Row("empty", {}, F(-1), F(1))]
    long = FiniteLP("long", "minimize", [Column("x", None, None)], rows, {0: F(1)})
    assert (
        library.complaints({lp.name: exported(prove(lp).certificate) for lp in (wide, long)}) == {}
    )


def test_each_file_of_the_library_is_used_and_compiles_alone(tmp_path):
    folder = ROOT / "solvers" / "frlp_solvers" / "coq" / "library"
    names = list(dict.fromkeys(in_order("Steps") + in_order("Duality")))
    assert sorted(names) == sorted(path.stem for path in folder.glob("*.v"))
    for name in names:
        (tmp_path / f"{name}.v").write_text((folder / f"{name}.v").read_text())
        run = coqc(tmp_path / f"{name}.v", "-Q", ".", "Frlp")
        assert (run.returncode, run.stderr) == (0, "")
