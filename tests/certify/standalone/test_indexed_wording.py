"""What the checker prints of a statement with indices, and of its claim."""

import random
from fractions import Fraction

from frlp_certify.standalone.indexed.syntax import Vocabulary, read_tree
from frlp_certify.standalone.output.indexed_text import TreeWriter
from support.indexed_by_hand import (
    Entries,
    f,
    family,
    i,
    indexed_lp,
    j,
    k,
    scalar,
    sequence,
    statement,
    total,
    values,
    weights,
    x,
)
from support.written_by_hand import apply, maximum

ALL = total(lambda m: x[m], 1, k)
HALVES = statement([sequence()], [family(i * x[i], "<=", 1, i=(1, k))], ALL)
WEIGHTS = weights(c=[[[1], "1"], [[2], "1/2"]])


def test_the_families_are_printed_as_they_are_stated(check):
    r = Entries("r")
    unknowns = [sequence("r", [(1, k), (0, k - 1)], monotone=[None, "nonincreasing"]), scalar()]
    offers = total(lambda m: maximum(r[m, i] - apply("binomial", k, m), 0), 1, i - 1)
    conditions = {"where": [(1, i)], "strictly": [(i, j)], "unequal": [(j, 3)]}
    families = [family(offers, "<=", f * j, **conditions, i=(0, k - 1), j=(1, k))]
    stated = statement(unknowns, families, total(lambda k: r[k, 0], 1, k, "k") / (f + 1), k=4)
    assert check(indexed_lp(stated, 0, point={})).out.splitlines()[:7] == [
        "Statement:",
        "  parameter k = 4",
        "  sequence r on {1, ..., k} x {0, ..., k - 1}: 0 <= r <= inf, nonincreasing along axis 1",
        "  scalar -inf <= f <= inf",
        '  constraint "c": sum(m from 1 to i - 1: max(r[m, i] - binomial(k, m), 0)) <= f * j'
        "  for i in {0, ..., k - 1}, j in {1, ..., k}  where 1 <= i, i < j, j != 3",
        "  maximize sum(k' from 1 to k: r[k', 0])/(f + 1)",
        "    among the unknowns with f + 1 > 0",
    ]


def test_a_name_cannot_pass_for_an_entry_or_a_sum(check):
    named = [apply("scalar", head=[name]) for name in ["x[1]", "sum"]]
    unknowns = [sequence(), scalar("x[1]"), scalar("sum")]
    stated = statement(unknowns, [], x[1] + named[0] + named[1])
    assert 'maximize x[1] + "x[1]" + "sum"\n' in check(indexed_lp(stated, 0, point={})).out


def test_python_reads_the_printed_text_as_the_tree_that_was_printed():
    rng = random.Random(1)
    given = {"a": Fraction(7, 3), "b": Fraction(-5, 11)}

    def random_tree(depth):
        """With its value."""
        if depth == 0:
            name = rng.choice([*given, "2", "-3", "5/7", "-1/4"])
            return (["point", name], given[name]) if name in given else (name, Fraction(name))
        (s, a), (t, b) = (random_tree(rng.randrange(depth)) for _ in range(2))
        choices = [(["+", s, t], a + b), (["-", s, t], a - b), (["-", s], -a), (["*", s, t], a * b)]
        choices += [(["^", s, "2"], a**2), (["+", t, s, t], a + 2 * b)]
        return rng.choice([*choices, (["/", s, t], a / b)] if b else choices)

    for _ in range(300):
        tree, value = random_tree(4)
        text = TreeWriter([]).text(read_tree(tree, Vocabulary({}, {})))
        exact = "".join(f"F({c})" if c.isdigit() else c for c in text).replace("^", "**")
        assert eval(exact, {"F": Fraction, **given}) == value


def test_a_family_with_no_rows_is_pointed_out(check):
    def said(*ranges, **conditions):
        families = [family(i + j, "<=", 0, **conditions, i=ranges[0], j=ranges[1])]
        return check(indexed_lp(statement([], families, 0), upper=0, weights={})).out

    assert '"c" has no rows, so it asks nothing' in said((1, 10**12), (1, 0))
    assert '"c" has no rows, so it asks nothing' in said((1, k), (1, k), strictly=[(i + k, j)])
    assert "no rows" not in said((1, 10**12), (1, k), strictly=[(i, j)])
    empty = statement([sequence(domain=[(1, 0)])], [], None)
    assert "sequence x has an empty range" in check(indexed_lp(empty, point={})).out


def test_a_worst_case_says_which_side_is_its_theorem(check):
    instance = indexed_lp(HALVES, 1, point=values(x=[1])) | {"worst_case": True}
    assert "The file gives only one hard instance" in check(instance).out
    theorem = check(indexed_lp(HALVES, upper=2, weights=WEIGHTS) | {"worst_case": True}).out
    assert "hard instance" not in theorem
    assert "Nothing is claimed for other values of the parameters" in theorem
    assert "It is not claimed that any values meet the statement" in theorem
