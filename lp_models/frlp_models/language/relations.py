"""Reading the name and the comparisons that `require` is given, in any library's order."""

import inspect
from collections.abc import Iterable, Iterator

from frlp_models.base.errors import InputError
from frlp_models.base.json_fields import name_text
from frlp_models.language.arrays import is_array
from frlp_models.language.expression import Expression, Relation
from frlp_models.language.non_terms import shown

NO_CONDITIONS: tuple[()] = ()


def name_and_relations(
    arguments: tuple[object, ...], name: object, relation: object, where: object
) -> tuple[str | None, list[Relation], list[object]]:
    """The positional arguments are the name, if there is one, the relation and the `where`."""
    rest = list(arguments)
    if name is None and rest and (isinstance(rest[0], str) or relation is not None):
        name = rest.pop(0)
    if relation is None and rest:
        relation = rest.pop(0)
    if name is None and rest and isinstance(rest[0], str):  # as in PuLP and gurobipy
        name = rest.pop(0)
    elif rest and arguments[0] is name and where is NO_CONDITIONS:
        where = rest.pop(0)
    if rest or relation is None:
        raise InputError(
            "write model.require(name, relation, where=[conditions]), with one list "
            "for the relation if several must hold"
        )
    name, relations = None if name is None else name_text(name), _relations(relation)
    return name, relations, list(_flattened(where, "`where`", takes_arrays=len(relations) == 1))


def _flattened(items: object, what: str, takes_arrays: bool = True) -> Iterator[object]:
    """The items of a list, an array or a generator, at any depth. Anything else is one item."""
    if inspect.isgenerator(items) and inspect.getgeneratorstate(items) != inspect.GEN_CREATED:
        raise InputError(f"{what} is a generator that has been used already: make it a list")
    if is_array(items) and not takes_arrays:
        raise InputError(
            f"{what} is an array, and is not paired with the relations: loop over the pairs, "
            "or make it a list if all its conditions apply to each relation"
        )
    if isinstance(items, Iterable) and not isinstance(items, str | bytes):
        for item in items:
            yield from _flattened(item, what, takes_arrays)
    else:
        yield items


def _relations(given: object) -> list[Relation]:
    relations = list(map(_weak_relation, _flattened(given, "the relation")))
    if not relations:
        raise InputError("the list of relations is empty: leave the call out")
    return relations


def _weak_relation(relation: object) -> Relation:
    if not isinstance(relation, Relation):
        raise InputError(
            f"a constraint needs a comparison of expressions, not {shown(relation)}: "
            + advice_on_non_comparison(relation)
        )
    if relation._relation == "!=":
        raise InputError(
            f"only >=, <= and == compare expressions, and no LP can state `{relation}`: "
            "choose the side that holds, and keep a margin from the other"
        )
    if relation._relation in ("<", ">"):
        raise InputError(
            f"only >=, <= and == compare expressions, and `{relation}` is strict: write "
            f"`{relation._weakened()}` if equality may hold, and otherwise add a margin to that"
        )
    return relation


def advice_on_non_comparison(value: object) -> str:
    if isinstance(value, Expression):
        return "compare it with <=, >= or ==, and give an objective to maximize or minimize"
    if isinstance(value, str):
        return "frlp reads no text, so write it in Python, without the quotes"
    if callable(value):
        return "write the comparison itself, with points from model.point"
    return "one of its sides must be an expression, such as g(p) or a[i]"
