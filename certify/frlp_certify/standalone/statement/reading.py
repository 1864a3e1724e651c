"""Reading a statement

This turns JSON into the classes above, and refuses what format.md, Statement, does not allow.
"""

from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ..algebra.arguments import Point, has_interior
from ..basics.claims import read_sign
from ..basics.files import entry, list_of, one_of, typed, with_keys
from ..basics.intervals import lower_end, upper_end
from ..basics.numbers import ZERO, read_number
from ..basics.outcomes import Malformed, PastLimit, need
from ..output.names import name_text, quoted
from .domains import in_shares
from .expressions import (
    Call,
    Cos,
    Derivative,
    Envelope,
    Exp,
    Expression,
    Extremum,
    Infinity,
    Integral,
    Literal,
    Log,
    Negation,
    Parameter,
    Pi,
    Product,
    Quotient,
    Raised,
    Root,
    Sin,
    Sum,
    Variable,
    as_constant,
    free_points,
    operands_of,
)
from .statements import (
    FALLING,
    RISING,
    Bounds,
    Constraint,
    Declaration,
    Domain,
    End,
    SlopeRule,
    Statement,
)
from .two_readings import (
    is_defined_only_between_constants,
    is_in_unit_interval,
    read_alone,
    with_needed_formulas,
)

MOST_DEPTH = 100
MOST_POINTS = 8


class Names(NamedTuple):
    """What an expression may refer to."""

    parameters: Mapping[str, Fraction]
    arities: Mapping[str, int]  # 0 for a scalar


def read_expression(value: object, names: Names, depth: int = 1) -> Expression:
    def inner(operand: object) -> Expression:
        return read_expression(operand, names, depth + 1)

    if not isinstance(value, list):
        return Literal(read_number(value, "an expression that is not a list"))
    if depth > MOST_DEPTH:
        raise PastLimit("an expression is nested over 100 deep")
    match value:
        case ["parameter", str(name)]:
            need(name in names.parameters, f"the parameter {name_text(name)} is not declared")
            return Parameter(name, names.parameters[name])
        case ["infinity"]:
            return Infinity()
        case ["point", str(name)]:
            return Variable(Point(name))
        case ["scalar", str(name)]:
            need(names.arities.get(name) == 0, f"the scalar {name_text(name)} is not declared")
            return Call(name, ())
        case ["call", str(name), *arguments]:
            check_arity(name, len(arguments), names)
            return Call(name, tuple(map(inner, arguments)))
        case ["derivative", str(name), axis, *arguments]:
            check_arity(name, len(arguments), names)
            axis = typed(axis, int, "the axis of a derivative")
            need(0 <= axis < len(arguments), f"{name_text(name)} has no axis {axis}")
            return Derivative(name, axis, tuple(map(inner, arguments)))
        case ["+", *summands] if len(summands) >= 2:
            return Sum(tuple(map(inner, summands)))
        case ["-", a]:
            return Negation(inner(a))
        case ["-", a, b]:
            return Sum((inner(a), Negation(inner(b))))
        case ["*", a, b]:
            return Product(inner(a), inner(b))
        case ["/", a, b]:
            return Quotient(inner(a), inner(b))
        case ["^", a, b]:
            return Raised(inner(a), inner(b))
        case ["exp", a]:
            return Exp(inner(a))
        case ["log", a]:
            return Log(inner(a))
        case ["sqrt", a]:
            return Root(inner(a))
        case ["sin", a]:
            return Sin(inner(a))
        case ["cos", a]:
            return Cos(inner(a))
        case ["pi"]:
            return Pi()
        case ["integral", str(name), lo, hi, body]:
            return Integral(Point(name), inner(lo), inner(hi), inner(body))
        case ["inf" | "sup" as word, str(name), lo, hi, body]:
            return Envelope(Point(name), inner(lo), inner(hi), inner(body), word == "inf")
        case ["min" | "max" as word, *options] if len(options) >= 2:
            return Extremum(is_minimum=word == "min", options=tuple(map(inner, options)))
        case [str(word), *_]:
            raise Malformed(f"there is no operator {quoted(word)} with these operands")
    raise Malformed("an expression that is a list must start with its operator")


def read_simple(value: object, names: Names) -> Expression:
    """A bound, or a side of `where`."""
    return read_alone(read_expression(value, names))


def check_arity(name: str, count: int, names: Names) -> None:
    arity = names.arities.get(name, 0)
    need(arity > 0, f"the function {name_text(name)} is not declared")
    need(arity == count, f"{name_text(name)} takes {arity} argument(s), not {count}")


def read_statement(value: object) -> Statement:
    """As it is stated. `ready_to_expand` checks the rest."""
    keys = {"parameters", "functions", "scalars", "constraints", "objective"}
    content = with_keys(value, keys, "the statement", optional=["sequences"])
    need(content.get("sequences", []) == [], "`sequences` must list sequences, with their ranges")
    functions = typed(content["functions"], list, "the statement's functions")
    scalars = typed(content["scalars"], list, "the statement's scalars")
    names = read_names(content["parameters"], functions, scalars)

    declarations = [read_function(function, names) for function in functions]
    declarations += [read_scalar(scalar, names) for scalar in scalars]
    unknowns = {declaration.name: declaration for declaration in declarations}

    constraints = {}
    for item in typed(content["constraints"], list, "the constraints"):
        name = read_name(item, "a constraint")
        need(name not in constraints, f"the constraint name {quoted(name)} is repeated")
        constraints[name] = read_constraint(name, item, names)

    if content["objective"] is None:
        statement = Statement(names.parameters, unknowns, constraints, 1, Literal(ZERO))
        return statement._replace(has_objective=False)
    objective = with_keys(content["objective"], {"sense", "expression"}, "the objective")
    expression = read_expression(objective["expression"], names)
    need(not free_points(expression), "the objective has a free point")
    sign = read_sign(objective["sense"])
    statement = Statement(names.parameters, unknowns, constraints, sign, expression)
    check_points(statement.goal(ZERO), names)
    return statement


def ready_to_expand(statement: Statement) -> Statement:
    """The same statement, in the form that both kinds of proof take."""
    need(not statement.uses(Infinity), "infinity is left, with no cutoff to end it")
    need(not statement.uses(Envelope), "an inf or sup is left, with no rewrite to remove it")
    if leaves_unit_interval(statement):
        statement = in_shares(statement)
    for constraint in statement.constraints.values():
        title = constraint.title()
        need(has_interior(constraint.conditions()), f"the domain of {title} has no interior")
    return with_needed_formulas(statement)


def leaves_unit_interval(statement: Statement) -> bool:
    """Whether it has a domain, or a limit or a constant condition that may be outside [0, 1]."""
    integrals = [node for node in statement.nodes() if isinstance(node, Integral)]
    places = [limit for node in integrals for limit in (node.lo, node.hi)]
    sides = (x for each in statement.constraints.values() for pair in each.where for x in pair)
    places += [side for side in sides if not free_points(side)]
    if statement.domains() or not all(map(is_in_unit_interval, places)):
        return True
    return any(map(is_defined_only_between_constants, integrals))


def read_name(item: object, what: str) -> str:
    return typed(entry(item, "name", what), str, f"the name of {what}")


def read_names(written: object, functions: list[object], scalars: list[object]) -> Names:
    parameters = {}
    for name, text in typed(written, dict, "the parameters").items():
        parameters[name] = read_number(text, f"the parameter {name_text(name)}")
    declared = [(read_name(item, "a function"), read_arity(item)) for item in functions]
    declared += [(read_name(item, "a scalar"), 0) for item in scalars]
    arities = {}
    for name, arity in declared:
        is_new = name not in parameters and name not in arities
        need(is_new, f"the name {name_text(name)} is repeated")
        arities[name] = arity
    return Names(parameters, arities)


def read_arity(function: object) -> int:
    arity = typed(entry(function, "arity", "a function"), int, "an arity")
    need(arity in (1, 2, 3), "an arity must be 1, 2 or 3")
    return arity


def read_scalar(item: object, names: Names) -> Declaration:
    name = read_name(item, "a scalar")
    title = name_text(name)
    content = with_keys(item, {"name", "bounds"}, f"the scalar {title}")
    return Declaration(name, read_bounds(content["bounds"], names, f"the bounds of {title}"))


def read_function(item: object, names: Names) -> Declaration:
    name = read_name(item, "a function")
    title = name_text(name)
    keys = {"name", "arity", "bounds", "monotone", "slope", "convex", "concave"}
    content = with_keys(item, keys, f"the function {title}", optional=["domain"])
    arity = names.arities[name]
    bounds = read_bounds(content["bounds"], names, f"the bounds of {title}")

    words = list_of(content["monotone"], arity, f"`monotone` of {title}")
    slopes = list_of(content["slope"], arity, f"`slope` of {title}")
    slope_rules = []
    for word, slope in zip(words, slopes, strict=True):
        if word is not None:
            word = one_of(word, RISING + FALLING, f"`monotone` of {title}")
        slope_rules.append(SlopeRule(word, read_bounds(slope, names, f"a slope of {title}")))

    is_convex = typed(content["convex"], bool, f"`convex` of {title}")
    is_concave = typed(content["concave"], bool, f"`concave` of {title}")
    if is_convex or is_concave:
        need(arity == 1, f"{title} has several arguments, so it cannot be convex or concave")
    pairs = list_of(content["domain"], arity, f"`domain` of {title}") if "domain" in content else []
    domain = [read_domain(pair, names, f"a domain of {title}") for pair in pairs]
    return Declaration(name, bounds, slope_rules, is_convex, is_concave, domain)


def read_domain(value: object, names: Names, what: str) -> Domain:
    start, end = list_of(value, 2, what)
    lo, hi = read_bounds([start, None if end == ["infinity"] else end], names, what)
    if lo is not None and end == ["infinity"]:
        return Domain(lo, End(Infinity(), lo.value))
    if lo is None or hi is None or upper_end(lo.value) >= lower_end(hi.value):
        raise Malformed(f"{what} must have two ends, and end above its start")
    return Domain(lo, hi)


def read_bounds(value: object, names: Names, what: str) -> Bounds:
    def end(item: object) -> End | None:
        if item is None:
            return None
        written = read_simple(item, names)
        check_variables(written, set(), names)
        return End(written, as_constant(written))

    lo, hi = list_of(value, 2, what)
    return Bounds(end(lo), end(hi))


def read_constraint(name: str, item: object, names: Names) -> Constraint:
    title = quoted(name)
    keys = {"name", "left", "relation", "right", "where"}
    optional = ["domains", "strictly", "unequal"]
    content = with_keys(item, keys, f"the constraint {title}", optional)
    need(content.get("unequal", []) == [], f"`unequal` of {title} must compare indices")
    left = read_expression(content["left"], names)
    relation = one_of(content["relation"], [">=", "<=", "=="], f"the relation of {title}")
    right = read_expression(content["right"], names)

    def conditions(key: str) -> list[tuple[Expression, Expression]]:
        items = typed(content.get(key, []), list, f"`{key}` of {title}")
        pairs = (list_of(item, 2, f"a condition of {title}") for item in items)
        return [(read_simple(a, names), read_simple(b, names)) for a, b in pairs]

    where, strictly = conditions("where"), conditions("strictly")
    constraint = Constraint(name, left, relation, right, where, strictly=strictly)
    check_points(constraint, names)
    domains = {}
    for point, pair in typed(content.get("domains", {}), dict, f"`domains` of {title}").items():
        need(Point(point) in constraint.points(), f"{title} has no point {name_text(point)}")
        domains[Point(point)] = read_domain(pair, names, f"the domain of {name_text(point)}")
    return constraint._replace(domains={p: d for p, d in domains.items() if not d.is_unit()})


def check_points(constraint: Constraint, names: Names) -> None:
    if len(constraint.points()) > MOST_POINTS:
        raise PastLimit(f"{constraint.title()} has over 8 points")
    check_point_names(constraint, names)


def check_point_names(constraint: Constraint, names: Names) -> None:
    """No name in the constraint has two meanings."""
    title, free = constraint.title(), constraint.points()
    for point in sorted(free):
        is_declared = point.name in names.parameters or point.name in names.arities
        need(not is_declared, f"in {title}, the point {name_text(point.name)} has a declared name")
    for expression in constraint.expressions():
        check_variables(expression, free, names)


def check_variables(node: Expression, in_use: set[Point], names: Names) -> None:
    """No integral's variable hides another point, a function or a scalar."""
    if isinstance(node, Integral | Envelope):
        name = name_text(node.variable.name)
        need(node.variable not in in_use, f"the variable {name} of an integral is already a point")
        need(node.variable.name not in names.arities, f"the variable {name} has a declared name")
        in_use = in_use | {node.variable}
    for operand in operands_of(node):
        check_variables(operand, in_use, names)


def read_knots(value: object, most_cells: int, what: str) -> list[Fraction]:
    texts = typed(value, list, what)
    if len(texts) > most_cells + 1:
        raise PastLimit(f"{what} make over {most_cells:,} cells")
    knots = [read_number(text, f"each of {what}") for text in texts]
    is_rising = all(a < b for a, b in pairwise(knots))
    has_both_ends = knots[:1] == [0] and knots[-1:] == [1]
    need(is_rising and has_both_ends, f"{what} must rise strictly from 0 to 1")
    return knots
