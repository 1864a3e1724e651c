"""The variable with which a user's Python function is called, to see what it makes of it."""

import inspect
from collections.abc import Callable
from itertools import count

from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree

_SERIAL_NUMBERS = count()
_SERIAL_MARK = " (variable "


def new_point(name: str) -> nodes.Point:
    """A point to call the user's function with, unlike any that it could have captured."""
    return nodes.Point(f"{name}{_SERIAL_MARK}{next(_SERIAL_NUMBERS)})")


def with_plain_names(tree: Tree) -> Tree:
    """Inside a user's function, its variable is shown without the serial number."""
    names = {point: point.partition(_SERIAL_MARK)[0] for point in trees.free_points(tree)}
    return trees.with_points(tree, {point: nodes.Point(name) for point, name in names.items()})


def variable_name(function: Callable[..., object], axis: int = 0, default: str = "y") -> str:
    """What a formula calls its variable."""
    names = list(inspect.signature(function).parameters) if inspect.isfunction(function) else []
    return next(iter(names[axis:]), default)


def takes(function: Callable[..., object], arity: int) -> bool:
    try:
        inspect.signature(function).bind(*range(arity))
    except TypeError:
        return False
    except ValueError:  # it does not say
        pass
    return True
