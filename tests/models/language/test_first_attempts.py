"""A first attempt works, with its plain meaning, or gets one line with what to write."""

import math
import re
from fractions import Fraction as F

import numpy as np
import pytest

import frlp
from frlp import InputError
from frlp_models.base.habits import FUNCTIONS, advice_on
from frlp_models.io.scripts import run_script
from support.first_attempts import HEAD, SAME_LINES, SAME_TERMS, TAUGHT
from support.paths import CASES as ALL_CASES

CASES = ALL_CASES / "mistakes"
# For each file: what it has, and the clean spelling of that.
WORK = {
    "loopname": ('"a"', '["a", "a 2", "a 3"][k]'),
    "minimum-generator": ("g(k / 2) for k in range(3)", "g(0), g(0.5), g(1)"),
    "minlist": ("[g(p), 1 - g(q)]", "g(p), 1 - g(q)"),
    "noname": ("require(g", 'require("constraint 1", g'),
    "np-exp": ("np.exp", "exp"),
    "np-minimum": ("np.minimum", "minimum"),
    "plus-eq": ("model += g(p) >= ratio", 'model.require("constraint 1", g(p) >= ratio)'),
    "square-as-product": ("g(p) * g(p)", "g(p)**2"),
    "sub2": ("1 - 0.99", "0.01"),
}
ONLY_P = 'g(p) >= ratio, where=[p <= 0.2]); model.require("b", g(p) >= ratio, where=[p >= 0.8]'
BRANCHES = "ifle", "ifpq"
# A part of the advice, the change that it asks for, and what is then stated.
TEACH = {
    "caret": ("a power with **", "^", "**", "g(p) <= p^2 for all p"),
    "derivative-bare": ("derivative(g)(p)", "(g) <=", "(g)(p) <=", "g'(p) <= 1 for all p"),
    "function-equals": ("write g(p)", "g ==", "g(p) ==", "g(p) = 1 for all p"),
    "if-parameter": ("plain Python number", 'model.parameter("c", 2)', "2", "g(1) >= ratio"),
    "int-1mg": ("inside `lambda y:`", "1 - g,", "lambda y: 1 - g(y),", "1 - g(y), y = 0..1"),
    "int-sympy": ("(lambda z:", "g(p), (p, 0, 1)", "lambda z: g(z), 0, 1", "g(z), z = 0..1"),
    "integral-no-limits": ("lo and hi", "integral(g)", "integral(g, 0, 1)", "g(y), y = 0..1"),
    "maximise": ("model.maximize(", "maximise", "maximize", "maximize ratio"),
    "parameter-e": ("s = 1 / e", 'model.parameter("s", 1 / e)', "1 / e", "maximize ratio"),
    "points1": ("with model.point", 'points("t")', 'point("t")', "g(t) >= ratio for all t"),
    "relation-in-integral": (
        "compare outside", " >= ratio, 0, 1)", ", 0, 1) >= ratio", "y = 0..1) >= ratio"
    ),
    "strict-where": ("write p <= q, if", "p < q", "p <= q", "p <= q"),
    "strict": ("write `g(p) <= 1` if", "< 1", "<= 1", "g(p) <= 1 for all p"),
    "two-relations": (
        "[first, second]", "g(1) >= ratio, g(0) <= 0.1", "[g(1) >= ratio, g(0) <= 0.1]",
        "a: g(1) >= ratio a 2: g(0) <= 1/10",
    ),
    "where-or": (
        "once for each alternative", "g(p) >= ratio, where=[p <= 0.2 or p >= 0.8]", ONLY_P,
        "p <= 1/5 b: g(p) >= ratio",
    ),
}  # fmt: skip


@pytest.fixture
def model_of(tmp_path):
    def run(source):
        (tmp_path / "m.py").write_text(source, encoding="utf-8")
        return run_script(tmp_path / "m.py").variable("model")

    return run


def refusal(model_of, source):
    with pytest.raises(InputError) as caught:
        model_of(source)
    assert "\n" not in str(caught.value)
    return str(caught.value)


def test_each_case_has_an_outcome():
    assert {path.stem for path in CASES.glob("*.py")} == {
        *WORK,
        *TEACH,
        *BRANCHES,
        "notebook-slips",
    }


@pytest.mark.parametrize("case", WORK)
def test_a_case_is_the_lemma_of_its_clean_spelling(model_of, case):
    source = (CASES / f"{case}.py").read_text()
    clean = source.replace(*WORK[case])
    assert clean != source
    assert model_of(source)._as_written() == model_of(f"from frlp import *\n{clean}")._as_written()


@pytest.mark.parametrize("case", TEACH)
def test_a_case_teaches_and_its_advice_gives_the_intended_lemma(model_of, case):
    advice, old, new, stated = TEACH[case]
    source = (CASES / f"{case}.py").read_text()
    message = refusal(model_of, source)
    line = 9 if case == "points1" else 8  # a tuple of points is at fault where it is used
    assert f"m.py, line {line}: " in message and advice in message and "Error" not in message
    assert stated in " ".join(str(model_of(source.replace(old, new))).split())


@pytest.mark.parametrize(
    ("attempt", "clean"),
    [*SAME_LINES.items()]
    + [(f"need({one} <= r)", f"need({other} <= r)") for one, other in SAME_TERMS.items()],
)
def test_an_attempt_is_the_lemma_of_its_clean_spelling(model_of, attempt, clean):
    one, other = (model_of(f"{HEAD}{line}\n")._contents for line in (attempt, clean))
    assert one == other


@pytest.mark.parametrize(("attempt", "advice", "mended"), TAUGHT, ids=[row[0] for row in TAUGHT])
def test_an_attempt_teaches(model_of, attempt, advice, mended):
    message = refusal(model_of, f"{HEAD}{attempt}\n")
    assert "m.py, line 7: " in message and advice in message
    if mended:
        model_of(f"{HEAD}{mended}\n")


@pytest.mark.parametrize("case", BRANCHES)
def test_an_if_on_points_is_led_to_its_lemma(model_of, case):
    """g(min(p, q)) >= ratio for all p and q says just that g(p) >= ratio for all p."""
    source = (CASES / f"{case}.py").read_text()
    assert "with where=[p <" in refusal(model_of, source)
    branch = re.search(r"\(g\(p\) if .* >= ratio", source)[0]
    cases = "g(p) >= ratio, where=[p <= q]); model.require(g(q) >= ratio, where=[p >= q]"
    assert "leave the condition out" in refusal(model_of, source.replace(branch, cases))
    model = model_of(source.replace(branch, "g(p) >= ratio); model.require(g(q) >= ratio"))
    assert "g(p) >= ratio  for all p" in str(model)


def test_another_librarys_script_gets_no_advice_in_our_words(model_of):
    assert refusal(model_of, "lpSum([])\n").endswith("'lpSum' is not defined")


@pytest.mark.parametrize("relation", ["<", "<=", ">", ">=", "==", "!="])
def test_the_cases_that_are_advised_are_those_of_the_if(model_of, relation):
    message = refusal(model_of, f"{HEAD}need(a[i] <= (0.5 if i {relation} 2 else 0.25))\n")
    then, otherwise = re.findall(r"where=\[.*?\]", message)
    cases = f"need(a[i] <= 0.5, {then}); need(a[i] <= 0.25, {otherwise})"
    model = model_of(f"{HEAD}{cases}\nmodel.maximize(a[1] + 10 * a[2] + 100 * a[3])\n")
    caps = [F(1, 2) if eval(f"{i} {relation} 2") else F(1, 4) for i in (1, 2, 3)]
    assert frlp.solve(model, 1).objective == pytest.approx(caps[0] + 10 * caps[1] + 100 * caps[2])


def in_floats(text, x):
    def integral(f, lo, hi):
        return (hi - lo) * np.mean(f(lo + (hi - lo) * (np.arange(1000) + 0.5) / 1000))

    names = {**vars(math), "integral": integral, "maximum": max, "max": max, "x": x}
    return eval(text.replace("^", "**"), names)


@pytest.mark.parametrize(
    "name", ["log2", "log10", "tan", "sinh", "cosh", "tanh", "arctan", "square"]
)
def test_an_advised_formula_is_that_function(name):
    formula = advice_on(name, FUNCTIONS).removeprefix("write ")
    assert in_floats(formula, 0.7) == pytest.approx(getattr(np, name)(0.7), abs=1e-6)


def test_each_function_of_numpy_that_is_taken_keeps_its_value():
    x = frlp.Model("m").point("x")
    one = "exp exp2 expm1 log log1p log2 log10 sqrt square reciprocal negative positive abs fabs"
    calls = [(getattr(np, name), ()) for name in f"{one} sin cos tan sinh cosh tanh".split()]
    two = "add subtract multiply divide power float_power minimum maximum fmin fmax"
    calls += [(getattr(np, name), (0.25,)) for name in two.split()]
    for function, first in calls:
        value = in_floats(repr(function(*first, x)), 0.7)
        assert value == pytest.approx(function(*first, 0.7)), function


@pytest.mark.parametrize(("task", "number"), [(frlp.solve, ".objective"), (frlp.certify, ".lower")])
def test_what_was_found_is_no_dict_and_no_number(model_of, task, number):
    found = task(model_of(f"{HEAD}model = Model('n')\nmodel.maximize(model.scalar('r', (0, 1)))"))
    with pytest.raises(InputError, match=r'\.functions\["g"\]'):
        found["r"]
    with pytest.raises(InputError, match=number):
        float(found)
