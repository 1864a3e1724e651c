"""A syntax tree to and from the nested lists of a certificate, which format.md describes."""

from fractions import Fraction
from typing import assert_never

from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.exact import parse_ratio, quoted
from frlp_models.base.json_fields import fields, name_text, one_of, sized, typed
from frlp_models.base.time_limit import budget_in_force
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree


def tree_to_json(tree: Tree) -> object:
    parts = map(tree_to_json, trees.children(tree))
    match tree:
        case Fraction():
            return str(tree)
        case nodes.Parameter(name):
            return ["parameter", name]
        case nodes.Point(name):
            return ["point", name]
        case nodes.Scalar(name):
            return ["scalar", name]
        case nodes.Infinity():
            return ["infinity"]
        case nodes.Pi():
            return ["pi"]
        case nodes.Sum():
            return ["+", *parts]
        case nodes.Negation() | nodes.Difference():
            return ["-", *parts]
        case nodes.Product():
            return ["*", *parts]
        case nodes.Quotient():
            return ["/", *parts]
        case nodes.Power():
            return ["^", *parts]
        case nodes.Exp():
            return ["exp", *parts]
        case nodes.Log():
            return ["log", *parts]
        case nodes.Sqrt():
            return ["sqrt", *parts]
        case nodes.Sin():
            return ["sin", *parts]
        case nodes.Cos():
            return ["cos", *parts]
        case nodes.Call(function):
            return ["call", function, *parts]
        case nodes.Derivative(function, axis):
            return ["derivative", function, axis, *parts]
        case nodes.Integral(variable):
            return ["integral", variable, *parts]
        case nodes.Infimum(variable):
            return ["inf", variable, *parts]
        case nodes.Supremum(variable):
            return ["sup", variable, *parts]
        case nodes.Minimum():
            return ["min", *parts]
        case nodes.Maximum():
            return ["max", *parts]
        case nodes.Entry(sequence):
            return ["entry", sequence, *parts]
        case nodes.Total(variable):
            return ["total", variable, *parts]
        case nodes.Binomial():
            return ["binomial", *parts]
        case nodes.Factorial():
            return ["factorial", *parts]
    assert_never(tree)


def tree_from_json(content: object, depth: int = 1) -> Tree:
    def read(*parts: object) -> tuple[Tree, ...]:
        return tuple(tree_from_json(part, depth + 1) for part in budget_in_force().in_time(parts))

    if depth > limits.NESTING:
        raise InputError(f"an expression is nested more than {limits.NESTING} deep")
    if not isinstance(content, list):
        return parse_ratio(content)
    match content:
        case ["parameter", name]:
            return nodes.Parameter(name_text(name))
        case ["point", name]:
            return nodes.Point(name_text(name))
        case ["scalar", name]:
            return nodes.Scalar(name_text(name))
        case ["infinity"]:
            return nodes.Infinity()
        case ["pi"]:
            return nodes.Pi()
        case ["+", *terms] if 2 <= len(terms) <= limits.OPERANDS:
            return nodes.Sum(read(*terms))
        case ["-", a]:
            return nodes.Negation(*read(a))
        case ["-", a, b]:
            return nodes.Difference(*read(a, b))
        case ["*", a, b]:
            return nodes.Product(*read(a, b))
        case ["/", a, b]:
            return nodes.Quotient(*read(a, b))
        case ["^", a, k]:
            return nodes.Power(*read(a, k))
        case ["exp", a]:
            return nodes.Exp(*read(a))
        case ["log", a]:
            return nodes.Log(*read(a))
        case ["sqrt", a]:
            return nodes.Sqrt(*read(a))
        case ["sin", a]:
            return nodes.Sin(*read(a))
        case ["cos", a]:
            return nodes.Cos(*read(a))
        case ["call", name, *arguments] if 1 <= len(arguments) <= limits.ARITY:
            return nodes.Call(name_text(name), read(*arguments))
        case ["derivative", name, axis, *arguments] if 1 <= len(arguments) <= limits.ARITY:
            axis = one_of(axis, "the axis of a derivative", *range(limits.ARITY))
            return nodes.Derivative(name_text(name), axis, read(*arguments))
        case ["integral", variable, lo, hi, body]:
            return nodes.Integral(name_text(variable), *read(lo, hi, body))
        case ["inf", variable, lo, hi, body]:
            return nodes.Infimum(name_text(variable), *read(lo, hi, body))
        case ["sup", variable, lo, hi, body]:
            return nodes.Supremum(name_text(variable), *read(lo, hi, body))
        case ["min", *options] if 2 <= len(options) <= limits.OPERANDS:
            return nodes.Minimum(read(*options))
        case ["max", *options] if 2 <= len(options) <= limits.OPERANDS:
            return nodes.Maximum(read(*options))
        case ["entry", name, *indices] if 1 <= len(indices) <= limits.ARITY:
            return nodes.Entry(name_text(name), read(*indices))
        case ["total", variable, lo, hi, body]:
            return nodes.Total(name_text(variable), *read(lo, hi, body))
        case ["binomial", n, k]:
            return nodes.Binomial(*read(n, k))
        case ["factorial", n]:
            return nodes.Factorial(*read(n))
    raise InputError(f"{quoted(content)} is not an expression")


def domain_to_json(domain: Domain) -> object:
    ends = [tree_to_json(domain.lo), tree_to_json(domain.hi)]
    return {"integers": ends} if domain.is_range else ends


def domain_from_json(content: object) -> Domain:
    if is_range := isinstance(content, dict):
        (content,) = fields(content, "a range", "integers")
    lo, hi = map(tree_from_json, sized(content, 2, "a domain"))
    return Domain(lo, hi, is_range=is_range)


def interval_from_json(content: object) -> Domain:
    """A domain that is no range of integers."""
    return domain_from_json(sized(content, 2, "a domain"))


def conditions_from_json(content: object, key: str = "where") -> tuple[tuple[Tree, Tree], ...]:
    pairs = (sized(pair, 2, "a condition") for pair in typed(content, list, key))
    return tuple((tree_from_json(a), tree_from_json(b)) for a, b in pairs)
