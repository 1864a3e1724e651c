"""Constraints that share a name, or have none, are all kept. A stale one never is."""

import copy
import pickle
import sys

import pytest

import frlp
from frlp import InputError, Model

START = "from frlp import *\nmodel = Model('m')\nr = model.scalar('r')\nmodel.maximize(r)\n"
LOOP = "for cap in {}:\n    model.require('cap', r <= cap)\n"


@pytest.fixture
def notebook(tmp_path, monkeypatch):
    """Runs a cell, and gives what the notebook shows of its error, or else the model's optimum."""
    interactiveshell = pytest.importorskip("IPython.core.interactiveshell")
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # IPython replaces it
    shell, shown = interactiveshell.InteractiveShell(ipython_dir=str(tmp_path)), []
    shell._showtraceback = lambda kind, error, lines: shown.append("\n".join(lines))

    def run(cell):
        if shell.run_cell(cell, store_history=True).success:
            return frlp.solve(shell.user_ns["model"]).objective
        return shown[-1]

    return run


@pytest.mark.long
def test_an_edited_cell_never_adds_to_its_earlier_run(notebook):
    assert notebook(START + "model.require('top', r <= 9)") == 9
    assert notebook(LOOP.format("3, 1, 2")) == 1
    for cell in LOOP.format("3, 1, 2"), LOOP.format("5, 4"):
        assert "stated twice" in notebook(cell)
    advice = notebook(LOOP.format("5, 4"))
    assert advice.startswith("line 2: model.require('cap', r <= cap)\nInputError: ")
    assert "model.drop('cap')" in advice and "replace" not in advice and advice.count("\n") == 1
    assert "stands for several" in notebook("model.require('cap', r <= 5, replace=True)")
    assert notebook("model.drop('cap')\n" + LOOP.format("4, 5")) == 4

    unnamed = "model += r <= {}\nmodel += r <= 8"
    assert notebook(unnamed.format(2)) == 2
    for cell in unnamed.format(2), unnamed.format(3), "\n\n\n" + unnamed.format(3):
        assert "from the cell that makes the Model" in notebook(cell)
    assert notebook(START + "model += r <= 9") == 9
    assert notebook(unnamed.format(3)) == 3

    branches = "if tight:\n    model += r <= 1\nelse:\n    model += r <= 2"
    notebook(START + "model += r <= 9\ntight = True")
    assert (notebook(branches), notebook("tight = False")) == (1, 1)
    assert "from the cell that makes the Model" in notebook(branches)

    assert "once for each alternative" in notebook("p = model.point('p')\np <= 0.2 or p >= 0.8")


def capped(*caps):
    model = Model("m")
    r = model.scalar("r")
    for cap in caps:
        model.require("cap", r <= cap)
    model.maximize(r)
    return model, r


def test_a_cell_that_was_never_solved_is_not_added_to_either():
    variables = {}
    exec(START + LOOP.format("1, 2"), variables)
    with pytest.raises(InputError, match="stated twice"):
        exec(START.count("\n") * "\n" + LOOP.format("3, 4"), variables)


def test_the_cells_of_an_editor_share_a_file_and_are_still_told_apart(tmp_path):
    path, variables = tmp_path / "cells.py", {}

    def run(cell, above=""):
        exec(compile(above.count("\n") * "\n" + cell, str(path), "exec"), variables)

    path.write_text(START + "model += r <= 1\n")
    run(START)
    run("model += r <= 1\n", above=START)
    path.write_text(START + "\nmodel += r <= 2\n")
    with pytest.raises(InputError, match="no name were stated"):
        run("\nmodel += r <= 2\n", above=START)


@pytest.mark.parametrize("use", [frlp.solve, copy.copy, copy.deepcopy])
def test_a_loop_that_uses_the_model_is_trying_alternatives(use):
    model, r = capped(9)
    with pytest.raises(InputError, match="stated twice"):
        for cap in 1, 2:
            model.require("trial", r <= cap)
            use(model)


def test_a_loop_may_print_the_model_or_replace_a_constraint():
    model, r = capped(9)
    for cap in 1, 2:
        model.require("cap", r <= cap, replace=True)
        model.require("floor", r >= -cap)
        assert str(model).count("floor") == frlp.solve(pickle.loads(pickle.dumps(model))).objective


@pytest.mark.parametrize("name", ["cap", "new"])
def test_a_loop_may_not_replace_what_it_never_used(name):
    model, r = capped(9)
    with pytest.raises(InputError, match="keep only the last"):
        for cap in 1, 2:
            model.require(name, r <= cap, replace=name == "cap" or cap > 1)


def test_a_deep_copy_takes_more_unnamed_constraints():
    model, r = capped(9)
    model += r <= 2
    variant = copy.deepcopy(model)
    variant += r <= 1
    assert (frlp.solve(variant).objective, frlp.solve(model).objective) == (1, 2)


def test_a_name_drops_its_own_constraints_and_no_other():
    model, r = capped(1)
    model.require("low 2", r <= 4)
    model.require("low", [r <= 2, r <= 3, r <= 3.5])
    variant = model.copy("variant")
    variant.drop("cap", "low 3")
    variant.drop("low")
    assert (frlp.solve(variant).objective, frlp.solve(model).objective) == (4, 1)


def test_a_list_is_stated_whole_or_not_at_all():
    model, r = capped(9)
    for relations in [r <= 1, r / 0 <= 1], [r <= 1, r < 2], []:
        with pytest.raises(InputError):
            model.require("more", relations)
    assert frlp.solve(model).objective == 9
