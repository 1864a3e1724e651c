"""A plan and its axes as definitions of Coq."""

from collections.abc import Callable
from fractions import Fraction
from typing import TypeVar

from frlp_models.base.rationals import to_fraction
from frlp_solvers.coq.axes import Segment
from frlp_solvers.coq.boxes import Box, ByBernstein, ByCorners, Split
from frlp_solvers.coq.exact_boxes import Multiple
from frlp_solvers.coq.notation import big_rational, listed

Node = TypeVar("Node")
_MOST_LEAVES = 200  # in one definition; Coq's stack overflows on a large term

# A plan has up to millions of nodes, and Coq reads a name much faster than a numeral.
ABBREVIATIONS = "Definition c := ByCorners [].\n"


def split_abbreviations(axes: int) -> str:
    return "".join(f"Definition on{axis} := Split {axis}.\n" for axis in range(axes))


def plan_definitions(name: str, cube: Box) -> str:
    """Defines `NAME_axes` and `NAME_plan`."""
    axes = [f"{name}_axis{k}" for k in range(len(cube.segments))]
    definitions = [
        *(_tree(label, s, _cuts) for label, s in zip(axes, cube.segments, strict=True)),
        f"Definition {name}_axes := {listed(axes)}.\n",
        _tree(f"{name}_plan", cube, _step),
    ]
    return "".join(definitions)


def _cuts(segment: Segment) -> tuple[str, tuple[Segment, ...]]:
    if segment.halves is None:
        return "Uncut", ()
    return f"Cut {big_rational(segment.halves[0].hi)}", segment.halves


def _step(box: Box) -> tuple[str, tuple[Box, ...]]:
    match box.step:
        case Split(axis, below, above):
            return f"on{axis}", (below, above)
        case ByCorners(()):
            return "c", ()
        case ByCorners(multipliers):
            return f"(ByCorners {listed(map(big_rational, multipliers))})", ()
        case ByBernstein(multiples):
            return f"(ByBernstein {listed(map(_multiple, multiples))})", ()
    raise AssertionError("the search left a box without a step")


def _multiple(multiple: Multiple) -> str:
    def power(degree: int) -> str:
        return listed(big_rational(Fraction(k == degree)) for k in range(degree + 1))

    monomials = (
        f"({big_rational(to_fraction(c))}, {listed(map(power, degrees))})"
        for degrees, c in multiple.polynomial.terms()
    )
    return f"({listed(f'{k}%nat' for k in multiple.conditions)}, {listed(monomials)})"


def _tree(name: str, root: Node, parts: Callable[[Node], tuple[str, tuple[Node, ...]]]) -> str:
    """Defines a tree in pieces. `parts` gives a node's constructor and its children."""
    pieces: dict[str, str] = {}

    def written(node: Node) -> tuple[str, int]:
        head, children = parts(node)
        if not children:
            return head, 1
        texts, counts = zip(*map(written, children), strict=True)
        text = f"({head} {' '.join(texts)})"
        if sum(counts) < _MOST_LEAVES:
            return text, sum(counts)
        return pieces.setdefault(text, f"{name}_{len(pieces) + 1}"), 1

    pieces[written(root)[0]] = name
    return "".join(f"Definition {label} := {text}.\n" for text, label in pieces.items())
