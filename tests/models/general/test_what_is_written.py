"""Any expression may be written: mistakes are still refused, and singular faces are left out."""

from fractions import Fraction as F
from itertools import combinations
from random import Random

import numpy as np
import pytest

import frlp
from frlp import InputError, Model, inf, integral
from frlp_models.general.regions import Region
from frlp_models.statement.as_text import statement_text
from frlp_models.syntax.printing import expression_text


def written(relation, where="", domain=None):
    model = Model("example")
    p, q = model.points("p", "q", domain=domain)
    names = {"p": p, "q": q, "r": model.scalar("r"), "c": model.parameter("c", 1)}
    names |= {name: model.function(name, bounds=(0, 1)) for name in "gh"}
    names["rising"] = model.function("rising", monotone="increasing", bounds=(0, 1))
    names["wide"] = model.function("wide", bounds=(0, 1), domain=(0, 2))
    names |= vars(frlp) | {name: getattr(frlp, name) for name in dir(frlp)}
    model.require("it", eval(relation, names), where=eval(f"[{where}]", names))
    model.maximize(names["r"])
    return model


@pytest.mark.parametrize(
    ("relation", "where", "message"),
    [
        ("g(h(p) + 2) >= r", "", r"h\(p\) \+ 2 leaves the domain of g: at p = 0 it is above 1"),
        ("g(p * q - p) >= r", "", "at p = 1, q = 0 it is below 0"),
        ("g(p) * h(p + q) >= r", "", r"p \+ q leaves the domain of h"),
        (
            "integral(lambda y: g(2 * y * p), 0, 1) >= r",
            "",
            "domain of g: at p = 1, y =",
        ),
        ("log(p) >= r", "", "not defined at p = 0: the logarithm of zero"),
        ("sqrt(p - q) >= r", "", "at p = 0, q = 1: a root or a logarithm of a negative"),
        ("sqrt(p - q) >= r", "2 * p >= q", "at p = 1/2, q = 1"),
        ("log(g(p) - 2) >= r", "", "a root or a logarithm of a negative number"),
        ("p**q >= r", "", "at p = 0, q = 0: zero to the power zero"),
        ("(p * q) ** 20000 >= r", "", "a power must be from"),
        ("(exp(p) - exp(q)) / (p - q) >= r", "", "at p = 0, q = 0: division by zero"),
        ("g(p) * h(p) / (c - 1) >= r", "", "division by zero"),
        ("1 / (p - 1 / 3) >= r", "", "one sign at p = 0 and the other at p = 1"),
        ("integral(lambda y: 1 / y, 0, 1) >= r", "", "1/y is unbounded near y = 0"),
        ("integral(lambda y: log(p - y), 0, p) >= r", "", "unbounded near y = p at p = 1"),
        ("integral(lambda y: 1 / (y + p), 0, 1) >= r", "", "unbounded near y = 0 at p = 0"),
        ("g(p) / (p - 1 / 3) ** 2 >= r", "", "not defined at p = 1/3: division by zero"),
        ("sqrt((p - 0.3) ** 2 - 0.0001) * q >= r", "q <= p", "at p = about 0.29, q = .*: a root"),
        ("integral(lambda y: 1 / (y - 1 / 3), 0, p) >= r", "", "unbounded near y = 1/3 at p = 1"),
        ("integral(lambda y: sqrt((y - 0.3) ** 2 - 0.0001), 0, 1) >= r", "", "y = about 0.29"),
        ("log(sin(4 * p) + 0.5) >= r", "", "at p = 1: a root or a logarithm of a negative"),
        ("derivative(g)(p) ** 3 >= r", "p <= 0.5, p >= 0.5", "no derivative at 1/2"),
        ("derivative(g)(minimum(p, 0.5)) >= r", "", r"no derivative at min\(p, 1/2\)"),
        ("derivative(g)(1 - h(p)) >= r", "", "may rest on a knot"),
        ("derivative(g)(rising(p) * h(0)) >= r", "", "may rest on a knot"),
        ("derivative(g)(0.5 + (c - 1) * p * q) >= r", "", "may rest on a knot"),
        ("exp(infimum(g, p, p * p)) >= r", "", "at most its upper one, and at p = 1/2 it is not"),
        ("g(p) * h(p) >= r", "p <= 0.25, p >= 0.5", "no point meets"),
        ("g(p) * h(q) >= r", "p * q <= 0.5", "a side of `where`"),
        ("g(wide(p)) >= r", "", "the point p has no domain=, and meets wide"),
        ("integral(lambda y: exp(-y * y * p), 0, inf) >= r", "", "half-line"),
    ],
)
def test_a_mistake_is_refused_at_its_line(relation, where, message):
    with pytest.raises(InputError, match=message):
        written(relation, where)


@pytest.mark.parametrize(
    ("relation", "where", "faces"),
    [
        ("(exp(-p) - exp(-q)) / (q - p) >= r", "p <= q", ["p < q"]),
        ("(exp(-p) - exp(-q)) / (q - p) >= r", "p + 0.125 <= q", []),
        ("(1 - exp(-p)) / p >= r", "", ["0 < p"]),
        ("g(p) <= 1 / p", "p >= 0.25", []),
        ("g(p) * p**-c >= r", "", ["0 < p"]),
        ("(p - q) / (1 - q) >= r", "q <= p", ["q < 1"]),  # that face is one vertex
        ("(p - q) / (1 - p) >= r", "q <= p", ["p < 1"]),  # and here it lies within a larger one
        ("g(p * q) / (p * (e - exp(q))) >= r", "", ["0 < p", "q < 1"]),
        ("integral(lambda y: (1 - exp(-p * y)) / (p * y), 0, 1) >= r", "", ["0 < p"]),
        ("integral(lambda y: (1 - exp(-y)) / y, 0, p) >= r", "", []),
        ("integral(lambda y: y * g(y), 0, p) / integral(g, 0, p) >= r", "", ["0 < p"]),
        ("p / g(p) >= r", "", []),
        ("p / (1 - cos(pi * p)) >= r", "", ["0 < p"]),
        ("p * (1 - p) / sin(pi * p) >= r", "", ["0 < p", "p < 1"]),
        ("integral(lambda y: sin(y - 0.5) / (y - 0.5), 0, p) >= r", "", []),
        ("derivative(g)(p * q) * derivative(g)(1) >= r", "", []),
        ("derivative(g)(minimum(2 * p, 1)) + derivative(g)(sin(p)) >= r", "", []),
        ("derivative(g)(1 - rising(p) / 2) >= r", "", []),
        ("maximum(log(p * q), -1) >= r", "", []),
        ("sqrt(q - p) + wide(2 * h(p)) >= r", "p <= q", []),
        ("integral(g, -log(p), 1) >= r", "p >= 0.5", []),
    ],
)
def test_just_the_faces_on_which_a_divisor_vanishes_are_left_out(relation, where, faces):
    model = written(relation, where)
    statement = model._statement()
    (constraint,) = statement.constraints
    assert statement.enclosed == {"it"}
    assert [" < ".join(map(expression_text, pair)) for pair in constraint.strictly] == faces
    assert all(face in str(model) for face in faces)
    assert ("not claimed at" in model.latex()) == bool(faces)


def test_faces_follow_the_parameters_and_the_domains():
    model = written("g(p) / (p + c) + h(p) ** 2 >= r")
    assert not model._statement().constraints[0].strictly
    assert model._statement({"c": 0}).constraints[0].strictly
    with pytest.raises(InputError, match="divides by zero"):
        model._statement({"c": "-1/2"})
    assert "with p < e (not claimed at p = e)" in str(
        written("p / log(e / p) >= r", "", (1, frlp.e))
    )


def test_an_irrational_condition_becomes_an_end_of_the_domain():
    model = written("g(p) <= 1 / p", "p >= 1 / e, p <= 0.5, p >= 0.25, p <= e")
    assert "1/p  for all p in [1/e, 1/2]" in statement_text(model._statement()).split("\n")[-1]
    assert "not claimed at p = 1/e" in str(written("p / log(e * p) >= r", "p >= 1 / e"))


def test_only_what_does_not_multiply_out_as_it_stands_is_enclosed():
    model = written("g(p) + g(1 - p) == 1")
    p, g = model.point("p"), model._contents.functions["g"]
    f = model.function("f", bounds=(0, 1))
    model.require("reducible", f(p) ** 2 <= p)
    assert not model._statement().is_general
    model.require("nested", f(f(p)) >= p / 2)
    statement = model._statement()
    assert (statement.enclosed, statement.functions[0]) == ({"reducible", "nested"}, g)
    assert statement.names == model._as_written().names  # it has no auxiliary
    model.require("far", integral(lambda y: frlp.exp(-y), 0, inf) >= f(p))
    with pytest.raises(InputError, match=r"f\(p\).* half-line must be linear"):
        model._statement()


@pytest.mark.parametrize("seed", range(4))
def test_a_region_has_the_vertices_at_which_its_walls_meet(seed):
    random, model = Random(seed), Model("polytope")
    points = model.points("x", "y", "z")
    rows = [[random.randint(-2, 2) for _ in points] for _ in range(3)]
    rows = [[*row, F(sum(row), 2) + F(random.randint(1, 2), 2)] for row in rows if any(row)]
    where = [sum(a * x for a, x in zip(row, points, strict=False)) <= row[3] for row in rows]
    model.require("it", frlp.log(1 + points[0] * points[1] * points[2]) >= 0, where=where)
    model.maximize(model.scalar("r", bounds=(0, 1)))
    statement = model._statement()
    walls = np.array([*rows, *np.c_[np.eye(3), np.ones(3)], *-np.eye(3, 4)], float)
    triples = (np.array(t) for t in combinations(walls, 3))
    meetings = (
        np.linalg.solve(t[:, :3], t[:, 3]) for t in triples if abs(np.linalg.det(t[:, :3])) > 0.1
    )
    expected = {tuple(x.round(9)) for x in meetings if all(walls[:, :3] @ x <= walls[:, 3] + 1e-9)}
    found = Region(statement, statement.constraints[0]).vertices
    assert sorted(tuple(round(float(x[p]), 9) for p in "xyz") for x in found) == sorted(expected)
