"""What to write where Python asks whether a comparison is true, as `if`, `or` and `min` do.

Each needs other advice, and that for one would lead to another model for the next. So the user's
source is asked which it was.
"""

import ast
from collections.abc import Sequence
from itertools import takewhile

from frlp_models.base.habits import FUNCTIONS, advice_on
from frlp_models.io.statements import called_name
from frlp_models.language.callers import syntax_around_user
from frlp_models.language.variables import with_plain_names
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import TEXT

BOTH = "list the comparisons that must all hold, so that a <= b <= c is [a <= b, b <= c]"
OPPOSITE = "write the opposite comparison, as b <= a is for a <= b, if it may include equality"
_EXTREME = "for min and max use frlp's minimum and maximum, which take a list too"
_ANY_CAUSE = (
    "write a <= b <= c as [a <= b, b <= c], each case of an `if` or an `or` as a constraint with "
    "its own `where`, and min and max as frlp's minimum and maximum"
)
_EACH_EXTREME = "use frlp's minimum and maximum, for an array as in [minimum(x, 1) for x in array]"
_OPPOSITES = {"<=": ">", ">=": "<", "<": ">=", ">": "<=", "==": "!=", "!=": "=="}


def advice_on_truth(left: Tree, relation: str, right: Tree) -> str:
    around = syntax_around_user()
    logic = list(takewhile(_is_logic, around))
    call = _call_in(around)
    if call in ("min", "max", "amin", "amax"):
        return _EXTREME
    if call in ("minimum", "maximum", "fmin", "fmax", "clip"):
        return _EACH_EXTREME
    if call == "where" or _is_a_test(logic, around[len(logic) :]):
        return _for_cases(left, relation, right)
    operators = {type(node.op) for node in logic if isinstance(node, ast.BoolOp | ast.UnaryOp)}
    if call == "any" or ast.Or in operators:
        return for_either(left, right)
    if ast.Not in operators:
        return OPPOSITE
    is_chained = any(isinstance(node, ast.Compare) and len(node.ops) > 1 for node in logic)
    if call == "all" or ast.And in operators or is_chained:
        return BOTH
    if any(isinstance(node, ast.In | ast.NotIn) for part in logic for node in ast.walk(part)):
        return (
            "for `in`, give an interval as where=[lo <= x, x <= hi], with both ends included, "
            "and single values by a loop over plain numbers"
        )
    if logic:  # NumPy wants an array of truth values
        return "compare the items one by one, as in [x <= 1 for x in array]"
    return advice_on(call, FUNCTIONS) or _ANY_CAUSE


def advice_on_call() -> str | None:
    """If the user is calling another library's function, such as `quad`, that frlp has too."""
    return advice_on(_call_in(syntax_around_user()), FUNCTIONS)


def for_either(*sides: Tree) -> str:
    if any(map(trees.has_unknown, sides)):
        return "write `a >= b or c >= d` as maximum(a - b, c - d) >= 0"
    return (
        "for `or`, state the constraint once for each alternative, each with its own `where`; "
        "one list in `where` would mean `and`"
    )


def _for_cases(left: Tree, relation: str, right: Tree) -> str:
    both = nodes.Sum((left, right))
    if trees.has_unknown(both):
        return "no case may depend on an unknown, so write it with minimum or maximum"
    if with_plain_names(both) != both:  # it has the variable of a user's function
        return "split the integral or the sum at that place, or write it with minimum or maximum"
    if not trees.free_points(both):
        return (
            "a parameter may change after the model is built, so to branch on a constant, "
            "make it a plain Python number"
        )
    a, b = TEXT.expression(left), TEXT.expression(right)
    return (
        f"state each case as a constraint of its own, with where=[{a} {relation} {b}] and with "
        f"where=[{a} {_OPPOSITES[relation]} {b}]; real points take only <= and >=, so both cases "
        "then hold where they meet"
    )


def _call_in(around: Sequence[ast.AST]) -> str:
    """The name of the function that is being called, or nothing."""
    return (called_name(around[0]) if around and isinstance(around[0], ast.expr) else None) or ""


def _is_logic(node: ast.AST) -> bool:
    return isinstance(node, ast.Compare | ast.BoolOp | ast.UnaryOp)


def _is_a_test(logic: Sequence[ast.AST], outside: Sequence[ast.AST]) -> bool:
    """Whether it decides a branch. Python may give the jump the span of the whole branching."""
    match outside:
        case [ast.If(test=test) | ast.IfExp(test=test) | ast.While(test=test), *_]:
            return not logic or logic[-1] is test
        case [ast.ListComp(elt=item) | ast.GeneratorExp(elt=item), *_]:
            return not logic or logic[-1] is not item
    return False
