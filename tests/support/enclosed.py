"""Constraints for the general enclosure, written as text, and built without a model's checks."""

from fractions import Fraction as F

import frlp
from frlp_certify.general.prover import prove_enclosed
from frlp_models.base.budget import Budget
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.language.expression import expression_of, tree_of
from frlp_models.statement.as_json import statement_to_json
from frlp_models.statement.lemma import Constraint, FunctionSpec, Lemma
from frlp_models.syntax import nodes
from frlp_models.syntax.domains import Domain
from support.lemmas import texts


def polyline(knots, values):
    def exactly(x):
        return [exactly(y) for y in x] if isinstance(x, list) else F(x)

    return PiecewiseLinear(exactly(knots), exactly(values))


def even(function, cells):
    knots = [F(k, cells) for k in range(cells + 1)]
    return polyline(knots, [round(F(function(x)), 12) for x in knots])


FUNCTIONS = {
    "g": polyline([0, "1/3", "3/4", 1], [0, "1/2", "3/5", 1]),
    "h": polyline([0, "2/5", 1], [1, 0, 1]),
    "same": polyline([0, "2/7", 1], [0, "2/7", 1]),
    "late": polyline([0, "1/3", 1], [0, 0, 1]),
    "square": even(lambda x: x * x, 24),
    "roof": polyline([0, "1/2", 1], [[0, 0, 0], [0, 1, "1/4"], [0, "1/2", 1]]),
    "cube": polyline([0, 1], [[[0, 0], [0, 0]], [[0, 0], [0, 1]]]),
}


def node(kind, *heads):
    return lambda *parts: expression_of(kind(*heads, *map(tree_of, parts)))


def with_tuple(kind, *heads):
    return lambda *parts: expression_of(kind(*heads, tuple(map(tree_of, parts))))


def binder(kind):
    def bind(body, lo, hi):
        name = body.__code__.co_varnames[0]
        return node(kind, name)(lo, hi, body(expression_of(nodes.Point(name))))

    return bind


def vocabulary(functions):
    """The slope of g is dg, or dg0 and dg1 if it has several arguments."""
    words = {"F": F, "e": frlp.e, "pi": frlp.pi, "power": node(nodes.Power)}
    words |= {"over": node(nodes.Quotient), "c": expression_of(nodes.Scalar("c"))}
    words |= {name: expression_of(nodes.Point(name)) for name in "pqr"}
    for kind in nodes.Exp, nodes.Log, nodes.Sqrt, nodes.Sin, nodes.Cos:
        words[kind.__name__.lower()] = node(kind)
    words |= {"min": with_tuple(nodes.Minimum), "max": with_tuple(nodes.Maximum)}
    words |= {"integral": binder(nodes.Integral)}
    words |= {"inf": binder(nodes.Infimum), "sup": binder(nodes.Supremum)}
    for name, function in functions.items():
        words[name] = with_tuple(nodes.Call, name)
        for axis in range(function.arity):
            suffix = axis if function.arity > 1 else ""
            words[f"d{name}{suffix}"] = with_tuple(nodes.Derivative, name, axis)
    return words


def stated(text, functions=FUNCTIONS):
    """Such as "g(p) <= 1/p; p > 0; p <= q; g in (0, 2)": a claim, its conditions and domains."""
    words = vocabulary(functions)
    claim, *clauses = text.split("; ")
    where, strictly, domains = [], [], {}
    for clause in clauses:
        if " in " in clause:
            name, ends = clause.split(" in ")
            domains[name] = Domain(*map(tree_of, eval(ends, words)))
            continue
        sign = next(sign for sign in (" <= ", " >= ", " < ", " > ") if sign in clause)
        pair = tuple(tree_of(eval(side, words)) for side in clause.split(sign))
        (where if "=" in sign else strictly).append(pair if "<" in sign else pair[::-1])
    sign = next(sign for sign in (" <= ", " >= ", " == ") if sign in claim)
    left, right = (tree_of(eval(side, words)) for side in claim.split(sign))
    constraint = Constraint("claim", left, sign.strip(), right, tuple(where), (), tuple(strictly))
    constraint = constraint.with_domains(domains)
    specs = []
    for name, function in functions.items():
        arity, free = function.arity, (None, None)
        domain = (domains[name],) * arity if name in domains else ()
        specs.append(
            FunctionSpec(name, arity, free, (None,) * arity, (free,) * arity, False, False, domain)
        )
    return Lemma({}, tuple(specs), (), (constraint,), "maximize", F(0)), constraint


def check(text, c=2, budget=None, **functions):
    functions = FUNCTIONS | functions
    return prove_enclosed(*stated(text, functions), {"c": F(c)}, functions, budget or Budget())


def certificate_of(text, c=2):
    """Of what `check` checks, for the stand-alone checker."""
    statement = statement_to_json(stated(text)[0])
    used = [f for f in statement["functions"] if repr(f["name"]) in str(statement["constraints"])]
    tables = {}
    for declaration in used:
        function = FUNCTIONS[declaration["name"]]
        places = "shares" if "domain" in declaration else "knots"
        tables[declaration["name"]] = {
            places: texts(function.knots),
            "values": texts(function.values),
        }
    return {
        "format": "frlp-certificate",
        "version": 3,
        "kind": "lemma",
        "model": "example",
        "statement": statement
        | {"functions": used, "scalars": [{"name": "c", "bounds": [None, None]}]},
        "claim": {"lower": "0", "upper": None},
        "proof": {"route": "continuum", "enclosed": ["claim"]},
        "scalars": {"c": str(c)},
        "functions": tables,
    }
