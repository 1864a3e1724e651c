"""A mistake is refused at its line, with the reason. What is only not linear is taken."""

import math

import pytest

import frlp
from frlp import InputError, Model, derivative, e, exp, integral, maximum, minimum
from frlp_models.base.errors import NotLinear
from support.lemmas import as_linear

REFUSED = {
    "g(p) / 0 >= 0": "division by zero",
    "g(p) / (e - e) >= 0": "division by zero",
    "(p - 0.5) ** 0.5 >= r": "not defined at p = 0: a power of a negative number",
    "r == 1 - 1 / e": "keep the one direction",
    "g(p + q) >= 0": "leaves the domain of g: at p = 2/3, q = 2/3 it is 4/3",
    "g(2) >= 0": "cannot be an argument",
    "g(p, q) >= 0": "takes 1 argument",
    "0 <= g(p) <= 1": "a <= b <= c",
    "g(p) > 0": "only >=, <= and ==",
    "min(g(p), 1) >= r": "frlp's minimum",
    "math.exp(p) >= r": "frlp has exp",
    "g(p) >= 1 - 1 / math.e": "near no short fraction",
    "g(p) >= math.nan": "nan is not a number",
    "g(p) >= 'one'": "not a number",
    "1 >= 0": "needs a comparison",
    "integral(g(p), 0, 1) >= r": "takes a callable",
    "derivative(g)(0.5) >= 0": "may have no derivative",
    "derivative(h)(p, q) >= 0": "axis of 0 or 1",
    "derivative(derivative(g))(p) >= 0": "no second derivative",
    "Model('other').scalar('s') >= 0": "not declared",
    "Model('other').point('s') >= r": "not declared",
}
# Each is taken as it stands, and this is why it is not linear.
ENCLOSED = {
    "g(p) * g(q) >= 0": "product of unknowns",
    "r * (r + g(p)) >= 0": "is not linear in r",
    "minimum(p, q) * g(p) >= 0": "product of unknowns or minima",
    "g(p) ** 2 >= 0": "only on the smaller side",
    "exp(g(p)) >= 0": "not linear",
    "g(p) / p >= 0": "1/p may be unbounded near p = 0: multiply through",
    "g(p) / (1 + p + q) >= 0": "only one point",
    "(p * q) ** 65 >= r": "only one point",
    "(p * q) ** 40 * (p * q) ** 40 >= r": "degree above",
    "g(p * p) >= 0": "cannot be an argument",
    "minimum(g(p), 1) <= r": "wrong side",
    "maximum(g(p), 1) >= r": "wrong side",
    "-minimum(g(p), 1) >= r": "wrong side",
    "(p - q) * minimum(g(p), 1) >= r": "not provably >= 0",
    "minimum(g(0), 1) == r": "cannot hold a minimum",
    "integral(lambda y: minimum(g(y), r), 1, p) >= 0": "wrong side",
    "integral(lambda y: minimum(g(y), r), p, q) >= 0": "known order",
    "integral(lambda y: h(y, y), 0, 1) >= 0": "not along both",
    "integral(lambda y: y**0.5 * derivative(g)(y), 0, 1) >= r": "derivative of a formula",
    "exp(p * q) >= r": "polynomial in one point",
    "exp(1000 * p) >= r": "more than 100",
}
NOT_SEARCHED = {
    "g(p) == p**2": "keep the one direction",
    "h(p, p) == 0": "keep the one direction",
    "g(1) == 1 - 1 / e": r"needs, g\(1\) >= 1 - 1/e or g\(1\) <= 1 - 1/e",
}


@pytest.fixture
def names():
    model = Model("example")
    p, q = model.points("p", "q")
    return {
        **{f.__name__: f for f in (derivative, exp, integral, maximum, minimum, Model, math)},
        "e": e,
        "model": model,
        "g": model.function("g", monotone="nondecreasing", bounds=(0, 1)),
        "free": model.function("free", bounds=(0, 1)),
        "h": model.function("h", arity=2, bounds=(0, 1)),
        "r": model.scalar("r"),
        "p": p,
        "q": q,
    }


@pytest.mark.parametrize("relation", REFUSED)
def test_a_relation_is_refused_with_its_reason(names, relation):
    with pytest.raises(InputError, match=REFUSED[relation]):
        names["model"].require("bad", eval(relation, names))


@pytest.mark.parametrize("relation", ENCLOSED)
def test_a_relation_that_does_not_multiply_out_is_enclosed(names, relation):
    model = names["model"]
    model.require("curved", eval(relation, names))
    model.maximize(names["r"])
    assert model._statement().enclosed == {"curved"}
    with pytest.raises(NotLinear, match=ENCLOSED[relation]):
        as_linear(model)


@pytest.mark.parametrize("relation", NOT_SEARCHED)
def test_no_search_starts_for_an_equation_that_no_polyline_need_meet(names, relation):
    model = names["model"]
    model.require("equal", eval(relation, names))
    model.maximize(names["r"])
    for command in frlp.certify, frlp.solve, frlp.explain, frlp.to_pulp:
        with pytest.raises(InputError, match=NOT_SEARCHED[relation]):
            command(model)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("model.require('c', g(p) >= r, where=[p <= 0.25, p >= 0.5])", "no point meets"),
        ("model.require('c', g(p) >= r, where=[p <= q, q <= 0.25, 1 - p <= q])", "no point meets"),
        ("model.require('c', g(p) >= r, where=[g(p) <= q])", "can have no unknown"),
        ("model.require('c', g(p) >= r, where=[p == q])", "<= or >="),
        ("model.require('c', r >= 0)\nmodel.require('c', r >= 1)", "stated twice"),
        ("model.maximize(g(p))", "free point p"),
        ("model.maximize(g(g(0) + 2))", "in the objective: .* leaves the domain of g"),
        ("model.maximize(r); model.minimize(r)", "already has an objective"),
        ("model.scalar('g')", "already in use"),
        ("model.points('s', 's')", "different names"),
        ("model.function('k')", "the function 'k' needs bounds="),
        ("model.function('k', monotone='up', bounds=(0, 1))", "must be one of"),
        ("model.function('k', bounds=(1, 0))", "wrong order"),
        ("model.function('k', bounds=(0, p))", "must be a constant"),
        (
            "model.function('k', monotone='increasing', slope=(-1, 0), bounds=(0, 1))",
            "cannot be increasing",
        ),
        ("model.function('k', arity=4, bounds=(0, 1))", "must be one of"),
        ("model.function('k', arity=2, convex=True, bounds=(0, 1))", "one argument"),
        ("model.function('k', arity=2, monotone=['increasing'], bounds=(0, 1))", "one for each"),
        (
            "model.function('k', convex='no', bounds=(0, 1))",
            "convex must be True or False, not 'no'",
        ),
        ("model.function('k', concave='False', bounds=(0, 1))", "concave must be True or False"),
        (
            "model.function('k', 'increasing', (0, 2), bounds=(0, 1))",
            "convex must be True or False",
        ),
        ("model.function('k', convex=[], bounds=(0, 1))", "convex must be True or False"),
        ("model.function('k', convex=r, bounds=(0, 1))", "convex must be True or False"),
        ("derivative(h, True)", "axis of 0 or 1"),
        ("model.require('c', g(p) >= r, where='')", "takes comparisons"),
        ("model.require('c', g(p) >= r, where=None)", "takes comparisons"),
        (
            "w = (x <= q for x in [p]); list(w); model.require('c', p >= r, where=w)",
            "used already",
        ),
        ("Model('')", "not empty"),
    ],
)
def test_a_declaration_is_refused_with_its_reason(names, line, reason):
    with pytest.raises(InputError, match=reason):
        exec(line, names)


def test_a_refused_line_leaves_the_model_as_it_was(names):
    model, r = names["model"], names["r"]
    with pytest.raises(InputError):
        model.require("cap", r / 0 <= 0)
    model.require("cap", r <= 2)
    model.maximize(r)
    assert frlp.solve(model, 2).objective == pytest.approx(2)


def test_a_model_needs_an_objective(names):
    with pytest.raises(InputError, match="no objective"):
        frlp.certify(names["model"])


@pytest.mark.parametrize(
    ("last_line", "cause"),
    [
        ("model.require('c', g(2 + g(p)) >= 0)", "line 5: in 'c': 2 + g(p) leaves the domain"),
        ("model.require('c', k(p) >= 0)", "line 5: NameError"),
        ("model.require('c', ", "line 5"),
        ("model = 3", "not an frlp.Model"),
        ("del model", "does not define `model`"),
    ],
)
def test_an_error_in_a_model_file_names_its_line(cli, tmp_path, last_line, cause):
    start = "from frlp import Model\nmodel = Model('m')\ng = model.function('g', bounds=(0, 1))\n"
    (tmp_path / "m.py").write_text(f"{start}p = model.point('p')\n{last_line}\n")
    run = cli("certify", "m.py")
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
    assert cause in run.err
