"""Products of unknowns that one scalar explains, and a quotient as the objective.

A lemma's *multiplier* is the scalar that, once it is fixed, leaves every such product linear.
"""

from collections.abc import Callable, Iterable, Iterator

from frlp_models.base.errors import NotLinear, naming
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.statement.lemma import Lemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

_Term = nodes.Product | nodes.Quotient
_CURVED = nodes.Irrational | nodes.Extreme


def quotient_of(lemma: Lemma) -> nodes.Quotient | None:
    """Its objective, if that is divided by something unknown."""
    objective = lemma.objective
    if isinstance(objective, nodes.Quotient) and trees.has_unknown(objective.divisor):
        return objective
    return None


def multiplier_of(lemma: Lemma, is_exempt: Callable[[Tree], bool] | None = None) -> str | None:
    """None if it needs none. Raises `InputError`, naming a term, if no one scalar will do.

    Where several would, the objective comes first. An exempt term needs no multiplier.
    """
    candidates, first = [scalar.name for scalar in lemma.scalars], None
    for place, term in _products_in(lemma):
        if is_exempt and is_exempt(term):
            continue
        with naming(f"in {place}"):
            explaining = scalars_that_explain(term)
            candidates = [name for name in candidates if name in explaining]
            if first and not candidates:
                raise NotLinear(
                    f"{expression_text(term)} needs {symbol_text(explaining[0])} fixed, and "
                    f"{expression_text(first)} another scalar: only one scalar may multiply "
                    "unknowns, so make the others parameters"
                )
        first = first or term
    if first is None:
        return None
    return min(candidates, key=lambda name: nodes.Scalar(name) != lemma.objective)


def has_levels(lemma: Lemma) -> bool:
    """Whether its objective is its multiplier, or is a quotient and it has no multiplier."""
    if name := multiplier_of(lemma):
        return lemma.objective == nodes.Scalar(name)
    return quotient_of(lemma) is not None


def product_text(lemma: Lemma) -> str | None:
    """What it has of these two kinds, in words."""
    if name := multiplier_of(lemma):
        return f"the scalar {symbol_text(name)} as a factor or a divisor of unknowns"
    return "a quotient as the objective" if quotient_of(lemma) else None


def scalars_that_explain(term: _Term) -> list[str]:
    """Those that would each leave it linear if they were fixed. Raises `InputError` if none."""
    if isinstance(term, nodes.Quotient):
        sides, fault = [term.divisor], "a quotient by an unknown"
        rule = "a divisor may hold one scalar, and only the whole objective may be another quotient"
    else:
        sides, fault = [term.left, term.right], "a product of unknowns or minima"
        rule = "one side may hold one scalar, and no other unknown"
    if names := [name for side in sides if (name := lone_scalar(side))]:
        return names
    raise NotLinear(f"{expression_text(term)} is {fault}, so it is not linear: {rule}")


def lone_scalar(tree: Tree) -> str | None:
    """Its only unknown, if that is a scalar on which no curved term or minimum acts."""
    unknowns = {node for node in trees.walk(tree) if isinstance(node, nodes.Unknown)}
    if len(unknowns) != 1 or not isinstance(scalar := unknowns.pop(), nodes.Scalar):
        return None
    curved = (node for node in trees.walk(tree) if isinstance(node, _CURVED))
    return None if any(map(_is_open, curved)) else scalar.name


def holds(tree: Tree, scalar: str) -> bool:
    return nodes.Scalar(scalar) in trees.walk(tree)


def _products_in(lemma: Lemma) -> Iterator[tuple[str, _Term]]:
    """Each with its place, in words."""
    for constraint in lemma.constraints:
        sides = constraint.left, constraint.right
        yield from ((quoted(constraint.name), term) for term in _products(sides))
    quotient = quotient_of(lemma)
    parts = (quotient.dividend, quotient.divisor) if quotient else (lemma.objective,)
    yield from (("the objective", term) for term in _products(parts))


def _products(expressions: Iterable[Tree]) -> Iterator[_Term]:
    for node in trees.walk(nodes.Sum(tuple(expressions))):
        match node:
            case nodes.Product(a, b) if _is_open(a) and _is_open(b):
                yield node
            case nodes.Quotient(_, divisor) if trees.has_unknown(divisor):
                yield node


def _is_open(tree: Tree) -> bool:
    """Whether it could not be the known side of a product."""
    return trees.has_unknown(tree) or trees.needs_cases(tree)
