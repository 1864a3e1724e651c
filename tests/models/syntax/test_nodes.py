"""Every pass knows every kind of node, and takes nothing else for one."""

from fractions import Fraction
from typing import get_args

import pytest

from frlp_models.algebra.expansion import Scope
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, OutOfTime
from frlp_models.base.time_limit import in_force
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.printing import expression_text
from frlp_models.syntax.tree_json import tree_from_json, tree_to_json

Y = ["point", "y"]
EVERY_KIND = [
    "+",
    ["*", ["parameter", "c"], ["scalar", "r"]],
    ["-", ["/", ["^", Y, "2"], "3/2"], ["-", ["exp", Y]]],
    ["integral", "z", "0", Y, ["call", "g", ["point", "z"]]],
    ["min", ["derivative", "h", 1, Y, "0"], ["max", Y, "1"]],
    ["inf", "s", "0", Y, ["sup", "t", ["point", "s"], "1", ["log", ["sqrt", ["point", "t"]]]]],
    ["integral", "z", Y, ["infinity"], "0"],
    ["sin", ["cos", ["pi"]]],
    ["total", "m", "1", ["factorial", "3"], ["entry", "a", ["binomial", ["point", "m"], "2"]]],
]


def test_every_kind_survives_json_and_rewriting():
    tree = tree_from_json(EVERY_KIND)
    assert {type(node) for node in trees.walk(tree)} == set(get_args(nodes.Tree))
    assert tree_to_json(trees.rewritten(tree, lambda node: node)) == EVERY_KIND
    assert trees.free_points(tree) == ["y"]


def test_nodes_of_different_kinds_differ():
    assert nodes.Point("x") != nodes.Scalar("x")
    options = Fraction(1), nodes.Point("x")
    assert nodes.Minimum(options) != nodes.Maximum(options)


@pytest.mark.parametrize(
    "read", [trees.children, tree_to_json, expression_text, Scope({}, frozenset(), {}).form]
)
def test_no_pass_reads_an_unknown_node(read):
    with pytest.raises(AssertionError):
        read(("sin", nodes.Point("y")))


@pytest.mark.parametrize(
    "content", [[], ["tan", Y], ["+", Y], ["*", Y], ["call", "g"], ["point", "y", "1"], [["+"], Y]]
)
def test_json_outside_the_grammar_is_refused(content):
    with pytest.raises(InputError, match="is not an expression"):
        tree_from_json(content)


def test_reading_a_tree_obeys_the_time_limit_in_force():
    with in_force(Budget(1).share(0)), pytest.raises(OutOfTime):
        tree_from_json(["+", "1", "2"])
