"""Writes certificates by hand, with no help from the rest of the project."""

from fractions import Fraction


def node(value):
    return value.node if isinstance(value, Formula) else str(Fraction(value))


def apply(operator, *operands, head=()):
    return Formula([operator, *head, *map(node, operands)])


def both_ways(operator):
    return (lambda a, b: apply(operator, a, b)), (lambda a, b: apply(operator, b, a))


class Formula:
    def __init__(self, tree):
        self.node = tree

    __add__, __radd__ = both_ways("+")
    __sub__, __rsub__ = both_ways("-")
    __mul__, __rmul__ = both_ways("*")
    __truediv__, __rtruediv__ = both_ways("/")
    __pow__, __rpow__ = both_ways("^")

    def __neg__(self):
        return apply("-", self)


def point(name):
    return Formula(["point", name])


def caller(name):
    return lambda *arguments: apply("call", *arguments, head=[name])


def derivative(name, axis, *arguments):
    return apply("derivative", *arguments, head=[name, axis])


def integral(body, lo, hi, over="y"):
    return apply("integral", lo, hi, body(point(over)), head=[over])


def infimum(body, lo, hi, over="z"):
    return apply("inf", lo, hi, body(point(over)), head=[over])


def supremum(body, lo, hi, over="z"):
    return apply("sup", lo, hi, body(point(over)), head=[over])


def exp(exponent):
    return apply("exp", exponent)


def minimum(*options):
    return apply("min", *options)


def maximum(*options):
    return apply("max", *options)


p, q, r = map(point, "pqr")
g, h = caller("g"), caller("h")
ratio = Formula(["scalar", "ratio"])


def rule(left, relation, right, where=(), name=None):
    pairs = [[node(a), node(b)] for a, b in where]
    return {
        "name": name,
        "relation": relation,
        "left": node(left),
        "right": node(right),
        "where": pairs,
    }


def function(name="h", values=(0, 1), knots=None, bounds=(None, None), **shape):
    """A declaration and its table."""
    arity = 2 if isinstance(values[0], list | tuple) else 1
    knots = knots or [Fraction(i, len(values) - 1) for i in range(len(values))]
    declaration = {
        "name": name,
        "arity": arity,
        "bounds": ends(bounds),
        "monotone": shape.get("monotone", [None] * arity),
        "slope": [ends(pair) for pair in shape.get("slope", [(None, None)] * arity)],
        "convex": shape.get("convex", False),
        "concave": shape.get("concave", False),
    }
    table = [list(map(node, row)) for row in values] if arity == 2 else list(map(node, values))
    return declaration, {"knots": list(map(node, knots)), "values": table}


def ends(pair):
    return [None if end is None else node(end) for end in pair]


def lemma(rules, *functions, value=0, objective=ratio, sense="maximize"):
    """A certificate by functions, in which the scalar `ratio` and the claim are both `value`."""
    side = "lower" if sense == "maximize" else "upper"
    return {
        "format": "frlp-certificate",
        "version": 3,
        "kind": "lemma",
        "model": "example",
        "statement": {
            "parameters": {},
            "functions": [declaration for declaration, _ in functions],
            "scalars": [{"name": "ratio", "bounds": [None, None]}],
            "constraints": [x | {"name": x["name"] or f"c{i}"} for i, x in enumerate(rules)],
            "objective": {"sense": sense, "expression": node(objective)},
        },
        "claim": {"lower": None, "upper": None, side: node(value)},
        "proof": {"route": "continuum"},
        "scalars": {"ratio": node(value)},
        "functions": {declaration["name"]: table for declaration, table in functions},
    }


def group(constraint, rows, points=(), choices=(), images=None):
    return {
        "constraint": constraint,
        "choices": [x if isinstance(x, int) else node(x) for x in choices],
        "set": {name: node(image) for name, image in (images or {}).items()},
        "points": list(points),
        "rows": [[*row[:-1], node(row[-1])] for row in rows],
    }


def with_ceiling(certificate, groups, bound, knots=(0, "1/2", 1)):
    """The same statement, with only a ceiling claimed, or a floor for a minimum."""
    side = "upper" if certificate["statement"]["objective"]["sense"] == "maximize" else "lower"
    return certificate | {
        "claim": {"lower": None, "upper": None, side: node(bound)},
        "ceiling": {"knots": list(map(node, knots)), "groups": groups},
    }


def hinted(certificate, proof, constraint="c0", choices=(), negated=False):
    choices = [x if isinstance(x, int) else node(x) for x in choices]
    hint = {"constraint": constraint, "choices": choices, "negated": negated, "proof": proof}
    return certificate | {"hints": [hint]}


def boxes(cuts=(), diagonals=()):
    pairs = [[node(a), node(b)] for a, b in diagonals]
    return {"step": "boxes", "cuts": list(map(node, cuts)), "diagonals": pairs}


def cut(point, at, below=None, above=None):
    return {"step": "cut", "point": point, "at": node(at), "below": below, "above": above}


def face(start, moving, width=1, on_face=None, slope=None, beyond=None):
    strip = {"start": node(start), "moving": node(moving), "width": node(width)}
    return {"step": "face", **strip, "on_face": on_face, "slope": slope, "beyond": beyond}


def line(point, anchor, end, then=None):
    return {"step": "line", "point": point, "anchor": node(anchor), "end": node(end), "then": then}


def by_groups(**places):
    """Each point is a group."""
    groups = [{"at": {point: node(x)}, "then": None} for point, x in places.items()]
    return {"step": "groups", "groups": groups}


def eager_water_filling(values, value, knots=None):
    def gain(t):
        return t * h(t) - integral(h, 0, t)

    second = gain(q) + gain(p) + integral(h, 0, 1 - q) + (1 - h(q)) * (1 - p)
    rules = [rule(h(0), "==", 0), rule(h(1), "==", 1)]
    rules += [rule(gain(q) + 1 - q, ">=", ratio), rule(second, ">=", ratio)]
    return lemma(rules, function("h", values, knots, (0, 1), monotone=["increasing"]), value=value)
