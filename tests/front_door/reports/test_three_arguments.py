"""A function of three arguments in arrays, tables, solutions and pictures."""

from fractions import Fraction as F
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import frlp
from frlp._explain.witness import text_tables
from frlp._reports.tikz import tikz_panels
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import from_flat_values
from frlp_models.io.function_tables import functions_csv, read_functions
from frlp_models.syntax.latex import LATEX

GRID = Grid.through([F(1, 4)])


def formula(x, y=1, z=1):
    """It is linear in each argument, so its knots describe it exactly."""
    return x + 2 * y + 4 * z + 8 * x * y * z


def sampled(arity):
    points = product(GRID.knots, repeat=arity)
    return from_flat_values(GRID, arity, (formula(*point) for point in points))


@pytest.mark.parametrize("arity", [1, 2, 3])
def test_arrays_are_broadcast(arity):
    point = [np.linspace(0, 1, 9), np.array([[0.1], [1]]), F(1, 2)][:arity]
    expected = formula(*(np.asarray(place, float) for place in point))
    assert sampled(arity)(*point) == pytest.approx(expected)


@pytest.mark.parametrize("place", [-0.1, 1.1, np.nan])
def test_an_array_must_lie_in_the_domain(place):
    with pytest.raises(frlp.InputError, match=r"outside \[0, 1\]"):
        sampled(1)(np.array([0.5, place]))


@pytest.mark.parametrize(
    "arities", [{"m": 3}, {"m": 3, "h": 2, "z": 1}, {"z": 3}, {"z": 2, "h": 2}, {"z": 1, "h": 2}]
)
def test_a_table_reads_back_and_z_may_still_name_a_function(tmp_path, arities):
    functions = {name: sampled(arity) for name, arity in arities.items()}
    (tmp_path / "t.csv").write_text(functions_csv(functions))
    assert read_functions(tmp_path / "t.csv") == functions
    assert read_functions(tmp_path / "t.csv", list(functions)) == functions


def test_a_missing_triple_is_named(tmp_path):
    (tmp_path / "t.csv").write_text(functions_csv({"m": sampled(3)}).replace("0,1,0.25,3\n", ""))
    with pytest.raises(frlp.InputError, match=r"no value at x = 0, y = 1, z = 0\.25"):
        read_functions(tmp_path / "t.csv")


def test_a_mistyped_knot_is_named_and_z_is_not_blamed(tmp_path):
    table = functions_csv({"m": sampled(3)}).replace("0,1,0.25,3\n", "n/a,1,0.25,3\n")
    (tmp_path / "t.csv").write_text(table)
    with pytest.raises(frlp.InputError, match=r"line 9.*n/a"):
        read_functions(tmp_path / "t.csv", ["m"])


def test_a_solution_keeps_it(cli):
    frlp.Solution("m", "tight", 2, 0.0, {}, {"m": sampled(3)}).save("s.json")
    assert cli("export", "s.json", "-o", "t.csv").code == 0
    assert Path("t.csv").read_text() == functions_csv({"m": sampled(3)})


@pytest.mark.long
def test_slices_hold_the_last_argument_fixed_and_share_their_colours():
    images = [image for axes in frlp.plot(sampled(3)).axes for image in axes.images]
    assert [image.get_array()[0, -1] for image in images] == [formula(1, 0, z) for z in (0, 0.5, 1)]
    assert {image.get_clim() for image in images} == {(0, 15)}
    assert "m(x, y, 0.5)" in "".join(tikz_panels({"m": sampled(3)}, LATEX))


def test_a_short_one_is_printed_in_full():
    printed = 0
    for header, rows in text_tables({"m": sampled(3)}):
        for x, *values in rows:
            for column, value in zip(header[1:], values, strict=True):
                y, z = map(F, column.removeprefix("m(x, ").removesuffix(")").split(", "))
                assert F(value) == formula(F(x), y, z)
                printed += 1
    assert printed == 27
