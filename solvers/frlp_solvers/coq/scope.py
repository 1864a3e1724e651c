"""What the export can state. Each kind of node is let in by name, and any other is refused."""

from fractions import Fraction

from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.products import product_text
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import TEXT, expression_text
from frlp_solvers.coq.formulas import known_formula_in

ARITHMETIC = (
    nodes.Sum | nodes.Negation | nodes.Difference | nodes.Product | nodes.Quotient | nodes.Power
)
_PLAIN = Fraction | nodes.Parameter | nodes.Point | nodes.Scalar | ARITHMETIC
_KNOWN = _PLAIN | nodes.Call | nodes.Integral | nodes.Minimum | nodes.Maximum


def unsupported(what: str) -> InputError:
    return InputError(f"the Coq export does not cover {what}")


def check_scope(statement: LinearLemma) -> None:
    statement.refuse_if_no_objective("the Coq export")
    if statement.unrolled_from:
        raise unsupported("sequences, indices and sums")
    statement.refuse_if_general("the Coq export")
    if statement.domains:
        raise unsupported(f"domains other than [0, 1], such as {TEXT.domain(statement.domains[0])}")
    if product := product_text(statement):
        raise unsupported(product)
    for function in statement.functions:
        if function.arity != 1:
            raise unsupported(
                f"functions of more than one argument, such as {quoted(function.name)}"
            )
    ranges = [ends for f in statement.functions for ends in (f.bounds, *f.slope)]
    ranges += [scalar.bounds for scalar in statement.scalars]
    constants = [end for ends in ranges for end in ends if end is not None]
    conditions = [side for c in statement.constraints for pair in c.where for side in pair]
    sides = [side for c in statement.constraints for side in (c.left, c.right)]
    for tree in *constants, *conditions, *sides, statement.objective:
        for node in trees.walk(tree):
            if not isinstance(node, _KNOWN):
                raise unsupported(f"{type(node).__name__.lower()}, as in {expression_text(node)}")
            for part in _plain_parts(node):
                _check_plain(part)
    for tree in *constants, *conditions:
        _check_plain(tree)
    _check_plain_arguments(statement)
    if formula := known_formula_in(statement):
        raise unsupported(formula)


def in_scope(statement: LinearLemma) -> bool:
    try:
        check_scope(statement)
    except InputError:
        return False
    return True


def _check_plain_arguments(statement: LinearLemma) -> None:
    """Each argument, limit and side of `where` is a constant, a point or one minus a point."""
    written = [side for c in statement.constraints for pair in c.where for side in pair]
    for node in trees.walk(nodes.Sum(tuple(statement.expressions))):
        if isinstance(node, nodes.Call | nodes.Integral):
            written += _plain_parts(node)
    for tree in written:
        argument = statement.scope.form(tree).as_argument()
        if argument is None or not argument.is_plain:
            raise unsupported(
                f"affine arguments, limits and conditions, such as {expression_text(tree)}"
            )


def _plain_parts(node: Tree) -> tuple[Tree, ...]:
    match node:
        case nodes.Call(_, arguments):
            return arguments
        case nodes.Integral(_, lo, hi, _):
            return lo, hi
        case nodes.Quotient(_, constant) | nodes.Power(_, constant):
            return (constant,)
    return ()


def _check_plain(tree: Tree) -> None:
    if trees.contains(tree, nodes.Call | nodes.Integral | nodes.Extreme):
        raise unsupported(
            f"a call or an integral in an argument or a constant, as in {expression_text(tree)}"
        )
