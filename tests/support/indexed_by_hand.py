"""Writes certificates with indices by hand, with no help from the rest of the project."""

from support.written_by_hand import Formula, apply, ends, node, point

i, j, m = map(point, "ijm")
k = Formula(["parameter", "k"])
f = Formula(["scalar", "f"])
inf = Formula(["infinity"])


class Entries:
    def __init__(self, name):
        self.name = name

    def __getitem__(self, indices):
        indices = indices if isinstance(indices, tuple) else [indices]
        return apply("entry", *indices, head=[self.name])


x = Entries("x")


def total(body, lo, hi, over="m"):
    return apply("total", lo, hi, body(point(over)), head=[over])


def integers(lo, hi):
    return {"integers": [node(lo), node(hi)]}


def sequence(name="x", domain=((1, k),), bounds=(0, None), monotone=None):
    return {
        "name": name,
        "domain": [integers(*pair) for pair in domain],
        "bounds": ends(bounds),
        "monotone": monotone or [None] * len(domain),
    }


def scalar(name="f", bounds=(None, None)):
    return {"name": name, "bounds": ends(bounds)}


def family(left, relation, right, name="c", where=(), strictly=(), unequal=(), **ranges):
    conditions = {"where": where, "strictly": strictly, "unequal": unequal}
    return {
        "name": name,
        "relation": relation,
        "left": node(left),
        "right": node(right),
        "domains": {index: integers(*pair) for index, pair in ranges.items()},
        **{key: [ends(pair) for pair in pairs] for key, pairs in conditions.items()},
    }


def statement(unknowns, families, objective, sense="maximize", k=2):
    goal = None if objective is None else {"sense": sense, "expression": node(objective)}
    return {
        "parameters": {"k": node(k)},
        "functions": [each for each in unknowns if "arity" in each],
        "sequences": [each for each in unknowns if "arity" not in each and "domain" in each],
        "scalars": [each for each in unknowns if "arity" not in each and "domain" not in each],
        "constraints": families,
        "objective": goal,
    }


def values(**given):
    """A list gives the entries from 1 on, a dict any entries, and a number a scalar."""
    scalars, sequences = {}, {}
    for name, value in given.items():
        if isinstance(value, list):
            value = {(index,): number for index, number in enumerate(value, 1)}
        if isinstance(value, dict):
            sequences[name] = [[list(indices), node(number)] for indices, number in value.items()]
        else:
            scalars[name] = node(value)
    return {"scalars": scalars, "sequences": sequences}


def weights(shapes=None, objective=(), **constraints):
    return {"constraints": constraints, "shapes": shapes or {}, "objective": list(objective)}


def indexed_lp(stated, lower=None, upper=None, verdict=None, **proof):
    bounds = dict(zip(["lower", "upper"], ends([lower, upper]), strict=True))
    return {
        "format": "frlp-certificate",
        "version": 3,
        "kind": "indexed-lp",
        "model": "example",
        "statement": stated,
        "claim": {"verdict": verdict} if verdict else bounds,
        **proof,
    }
