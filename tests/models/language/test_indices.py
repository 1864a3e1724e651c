"""Sequences, indices and sums as a user writes them: what is printed, and what is refused."""

import math
import re
import runpy

import pytest

import frlp
from frlp import InputError, Model, binomial, factorial, total
from frlp_models.indexed.sides import is_indexed_lp
from frlp_models.statement.as_json import lemma_from_json, statement_to_json
from frlp_models.syntax.latex import LATEX
from support.paths import model_file


def names():
    model = Model("m")
    k = model.parameter("k", 5)
    i, j = model.indices("i", "j", domain=(1, k))
    return {
        **vars(frlp),
        "math": math,
        "model": model,
        "k": k,
        "i": i,
        "j": j,
        "t": model.point("t"),
        "x": model.scalar("x"),
        "a": model.sequence("a", domain=(1, k), bounds=(0, None)),
        "r": model.sequence("r", domain=[(1, k), (1, k)], bounds=(0, None)),
        "q": model.function("q", domain=[(0, 1), frlp.integers(1, k)], bounds=(0, 1)),
        "need": lambda relation, *where: model.require("c", relation, where),
    }


def case(name):
    return runpy.run_path(str(model_file(name)))["model"]


REFUSALS = {
    "need(a[i + 1] <= 1)": "a[i + 1] has the index 6, outside {1, ..., k}, at i = 5, k = 5",
    "need(r[j, i - j] <= 1, j <= i)": "has the index 0, outside {1, ..., k}, at i = 1, j = 1",
    "need(total(lambda m: a[m + i], 1, 2) <= 1)": "at i = 4, m = 2, k = 5",
    "need(q(t, j - 1) <= 1)": "q(t, j - 1) has the index 0",
    "need(a[-1] <= 1)": "does not count from the end",
    "model.maximize(total(a, 0, k))": "in the objective: a[m] has the index 0",
    "need(a[i / 2] <= 1)": "must be a whole number, and i/2 is 1/2 at i = 1",
    "need(total(a, 1, k / 2) <= 1)": "a limit of a sum must be a whole number, and k/2 is 5/2",
    "need(a[sqrt(i)] <= 1)": "sqrt(i) is not one",
    "need(a[t] <= 1)": "needs a whole number where it has the real point t",
    "need(total(lambda m: q(t, t), 1, 0) <= 1)": "where it has the real point t",
    "need(a[x] <= 1)": "where it has an unknown",
    "need(x <= factorial(i - 2))": "i - 2 is -1 at i = 1",
    "need(a[i] / (i - 3) <= 1)": "divides by zero at i = 3",
    "need(a[i] <= 1, i <= log(k))": "`where` must be decided exactly",
    "need(a[i] <= 1, i <= x)": "can have no unknown",
    "need(q(t, 1) <= 1, t < 1)": "are only for indices",
    "need(i < k)": "only >=, <= and ==",
    "need(total(lambda j: a[j], 1, k) <= i, j < i)": "j is not an index of the inequality",
    "need(a[i] <= 1, j >= 2)": "j is not an index of the inequality",
    "need(derivative(q, 1)(t, j) <= 1)": "no derivative along an integer argument",
    "need(total(lambda m: t**m / 2**m, 0, inf) <= x)": "so it cannot be unrolled",
    "model.maximize(a[i])": "the free index i",
    "model.maximize(total(lambda m: x / a[m], 1, 1))": "whether the objective is a quotient",
    "[entry for entry in a]": "Python cannot loop over the sequence a",
    "sum(a)": "Python cannot loop over",
    "len(a)": "Python cannot loop over",
    "a[1:3]": "has no slices",
    "r[i][j]": "write r[i, j]",
    "a(i)": "in square brackets",
    "a + 1": "in square brackets",
    "q[1]": "takes round brackets",
    "range(k)": "cannot count to it",
    "[1, 2][i]": "cannot count to it",
    "math.comb(k, i)": "frlp's binomial",
    "1 if i < j else 0": "`i < j` has no truth value",
    "1 if i == j else 0": "with its own `where`",
    "1 <= i <= k": "as [a <= b, b <= c]",
    "i // 2": "frlp has no //",
    "i % 2": "frlp has no //",
    "total(a[i], 1, k)": "total takes a sequence or a callable",
    "model.sequence('b', (1, k))": "needs domain=",
    "model.sequence('b', range(1, 5), (0, 1))": "is not a domain of integers",
    "model.sequence('b', (1, k), (0, 1), 'increasing')": 'write "nondecreasing"',
    "model.sequence('b', (5, 1), (0, 1))": "ends below its start",
    "model.sequence('b', [(1, 10**4)] * 2, (0, 1))": "has 100,000,000 entries",
    "model.index('l', (1, i))": "cannot depend on i",
    "model.index('l', (1, k / 2))": "an end of a range must be a whole number",
    "model.function('g', bounds=(0, 1), domain=integers(1, k))": "with model.sequence",
    "model.function('g', 'increasing', bounds=None, domain=[(0, 1), integers(1, k)])": "for each",
    "need(x >= model.index('l', (1, 10**12)))": "1,000,000,000,000 combinations",
    "need(x >= model.index('l', (1, 6 * 10**6)))": "6,000,000 rows",
    "need(x >= total(lambda m: x * m * i, 1, 10**7))": "has 50,000,000 terms",
    "need(x >= t * model.index('l', (1, 10**5)))": "more than 10,000 unknowns and constraints",
}


@pytest.mark.parametrize("code", REFUSALS)
def test_a_mistake_gets_one_line(code):
    with pytest.raises(InputError, match=re.escape(REFUSALS[code])):
        eval(code, names())


def test_where_and_the_limits_of_a_sum_keep_an_index_in_range():
    words = names()
    exec("need(a[i + 1] + total(lambda m: a[i - m], 1, i - 1) <= a[j], i < k, i == 2 * j)", words)
    assert "for all i, j in {1, ..., k} with i = 2*j, i < k" in str(words["model"])


def test_a_setting_is_checked_again_and_names_the_constraint():
    words = names()
    exec("need(a[3] <= 1); model.maximize(a[1])", words)
    with pytest.raises(InputError, match=r"in 'c': a\[3\] has the index 3, .* k = 2"):
        words["model"]._as_written({"k": 2})


def test_the_variable_of_a_sum_captures_no_index():
    words = names()
    exec("outer = i; need(total(lambda i: r[i, outer], 1, i) <= total(lambda j: j, 1, k))", words)
    assert "sum(r[i1, i], i1 = 1..i) <= sum(j, j = 1..k)" in str(words["model"])


@pytest.mark.parametrize(
    "name", ["anarchy", "bernstein", "choices", "delay", "facility_location", "secretary", "tolls"]
)
def test_each_case_survives_json(name):
    lemma = case(name)._as_written()
    assert lemma_from_json(statement_to_json(lemma)) == lemma
    assert lemma.is_indexed
    assert is_indexed_lp(lemma) == (name != "choices")


def test_latex_is_the_papers():
    latex = case("delay").latex()
    assert r"f + \sum_{m = 1}^{k} (\lvert a_{m}\rvert  + d_{m}) \le 1" in latex
    assert r"\text{for all integers }1 \le i < j \le k" in latex


def test_latex_can_be_read_in_only_one_way():
    words = names()
    a, i, x = words["a"], words["i"], words["x"]

    def shown(expression, symbols=()):
        return LATEX.among(symbols).expression(expression._tree)

    assert shown(2 * total(a, 1, i) * x).startswith(r"\Bigl(2\,\sum")
    assert shown(total(a, 1, i) ** 2).startswith(r"{\Bigl(\sum")
    assert shown(2 * factorial(3) * binomial(i, 2)) == r"2 \cdot 3!\,\binom{i}{2}"
    assert (shown(a[1], ["a"]), shown(a[1], ["a", "a1"])) == ("a_{1}", "a[1]")
