"""A statement to and from the JSON of a certificate."""

import dataclasses
from dataclasses import replace

from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.exact import parse_ratio
from frlp_models.base.json_fields import fields, name_text, one_of, sized, typed
from frlp_models.statement.lemma import (
    ALONG_A_RANGE,
    DIRECTIONS,
    Constraint,
    FunctionSpec,
    Lemma,
    Range,
    ScalarSpec,
    SequenceSpec,
)
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax.domains import UNIT, Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.tree_json import (
    conditions_from_json,
    domain_from_json,
    domain_to_json,
    tree_from_json,
    tree_to_json,
)


def statement_to_json(statement: Lemma) -> dict[str, object]:
    sequences = [vars(sequence) for sequence in statement.sequences]
    objective = {"sense": statement.sense, "expression": statement.objective}
    parts = {
        "parameters": dict(statement.parameters),
        "functions": list(map(_function_keys, statement.functions)),
        "scalars": [vars(scalar) for scalar in statement.scalars],
        **({"sequences": sequences} if sequences else {}),
        "constraints": list(map(_constraint_keys, statement.constraints)),
        "objective": objective if statement.has_objective else None,
    }
    return {key: _to_json(part) for key, part in parts.items()}


def as_statement(lemma: Lemma) -> LinearLemma:
    """It keeps the rules for any lemma. Whether it multiplies out is still to be checked."""
    lemma.check()
    if lemma.is_indexed:
        raise InputError("a statement with indices must be unrolled first")
    unknowns = LinearLemma.declaring(lemma)
    return replace(unknowns, constraints=lemma.constraints, objective=lemma.objective)


def lemma_from_json(content: object) -> Lemma:
    """It has the right keys and nodes, but may break any other rule of the format."""
    required = dict(typed(content, dict, "the statement"))
    sequences = typed(required.pop("sequences", []), list, "the statement's sequences")
    parameters, functions, scalars, constraints, objective = fields(
        required, "the statement", "parameters", "functions", "scalars", "constraints", "objective"
    )
    if not (has_objective := objective is not None):
        objective = {"sense": "maximize", "expression": "0"}
    sense, expression = fields(objective, "the objective", "sense", "expression")
    return Lemma(
        {name_text(k): parse_ratio(v) for k, v in typed(parameters, dict, "parameters").items()},
        tuple(map(_function, typed(functions, list, "the statement's functions"))),
        tuple(map(_scalar, typed(scalars, list, "the statement's scalars"))),
        tuple(map(_constraint, typed(constraints, list, "the constraints"))),
        one_of(sense, "the sense", "maximize", "minimize"),
        tree_from_json(expression),
        has_objective=has_objective,
        sequences=tuple(map(_sequence, sequences)),
    )


def _function_keys(function: FunctionSpec) -> dict[str, object]:
    keys = dict(vars(function))
    if function.is_on_unit_cube:
        del keys["domain"]
    return keys


def _constraint_keys(constraint: Constraint) -> dict[str, object]:
    keys = {field.name: getattr(constraint, field.name) for field in dataclasses.fields(constraint)}
    keys["domains"] = dict(constraint.domains)
    for optional in "domains", "strictly", "unequal":
        if not keys[optional]:
            del keys[optional]
    return keys


def _to_json(value: object) -> object:
    if isinstance(value, Domain):
        return domain_to_json(value)
    if isinstance(value, dict):
        return {key: _to_json(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_to_json(item) for item in value]
    return tree_to_json(value) if isinstance(value, Tree) else value


def _range(content: object) -> Range:
    lo, hi = (None if end is None else tree_from_json(end) for end in sized(content, 2, "a range"))
    return lo, hi


def _function(content: object) -> FunctionSpec:
    required = dict(typed(content, dict, "a function"))
    optional = {"domain": required.pop("domain")} if "domain" in required else {}
    name, arity, bounds, monotone, slope, convex, concave = fields(
        required, "a function", "name", "arity", "bounds", "monotone", "slope", "convex", "concave"
    )
    arity = one_of(arity, "arity", *range(1, limits.ARITY + 1))
    listed = optional.get("domain", [_to_json(UNIT)] * arity)
    domains = tuple(map(domain_from_json, sized(listed, arity, "the domain of a function")))
    real_arguments = sum(not domain.is_range for domain in domains)
    flags = (False, True) if real_arguments == 1 else (False,)
    return FunctionSpec(
        name_text(name),
        arity,
        _range(bounds),
        tuple(one_of(m, "monotone", *DIRECTIONS) for m in sized(monotone, arity, "monotone")),
        tuple(map(_range, sized(slope, arity, "slope"))),
        one_of(convex, "convex", *flags),
        one_of(concave, "concave", *flags),
        domains,
    )


def _sequence(content: object) -> SequenceSpec:
    name, domain, bounds, monotone = fields(
        content, "a sequence", "name", "domain", "bounds", "monotone"
    )
    ranges = tuple(map(domain_from_json, typed(domain, list, "the domain of a sequence")))
    if not 1 <= len(ranges) <= limits.ARITY or not all(each.is_range for each in ranges):
        raise InputError("the domain of a sequence must be one, two or three ranges of integers")
    directions = sized(monotone, len(ranges), "monotone")
    return SequenceSpec(
        name_text(name),
        ranges,
        _range(bounds),
        tuple(one_of(direction, "monotone", *ALONG_A_RANGE) for direction in directions),
    )


def _scalar(content: object) -> ScalarSpec:
    name, bounds = fields(content, "a scalar", "name", "bounds")
    return ScalarSpec(name_text(name), _range(bounds))


def _constraint(content: object) -> Constraint:
    required = dict(typed(content, dict, "a constraint"))
    named = typed(required.pop("domains", {}), dict, "the domains of a constraint")
    domains = ((name_text(point), domain_from_json(named[point])) for point in sorted(named))
    strictly = conditions_from_json(required.pop("strictly", []), "strictly")
    unequal = conditions_from_json(required.pop("unequal", []), "unequal")
    name, left, relation, right, where = fields(
        required, "a constraint", "name", "left", "relation", "right", "where"
    )
    return Constraint(
        name_text(name),
        tree_from_json(left),
        one_of(relation, "a relation", ">=", "<=", "=="),
        tree_from_json(right),
        conditions_from_json(where),
        tuple((point, domain) for point, domain in domains if domain != UNIT),
        strictly,
        unequal,
    )
