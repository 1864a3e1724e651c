"""A rewrite that does not fit the user's term is stopped by both checkers.

Each claim in FALSE is false, and the stand-alone checker "proves" it once its one guard is gone.
"""

import json
from fractions import Fraction as F

import pytest

from frlp import InputError
from frlp_certify import standalone
from frlp_certify.standalone.basics.outcomes import need
from frlp_certify.standalone.rewrites import rewriting, term_pieces, term_sites, term_tangents
from support.lemmas import checked, second_opinion
from support.written_by_hand import (
    Formula,
    apply,
    derivative,
    ends,
    exp,
    function,
    g,
    group,
    h,
    integral,
    lemma,
    maximum,
    minimum,
    node,
    p,
    point,
    ratio,
    rule,
    with_ceiling,
)

HALF, y, z = F(1, 2), point("y"), point("z")
INFINITY, ALPHA = Formula(["infinity"]), Formula(["scalar", "alpha"])


def lowest(body, lo, hi):
    return apply("inf", lo, hi, body, head=["z"])


def area(body, lo=0, hi=1):
    return integral(lambda _: body, lo, hi)


def root(u):
    return apply("sqrt", u)


def log(u):
    return apply("log", u)


def pairs(where):
    return [[node(a), node(b)] for a, b in where]


def auxiliary(points="y", definitions=("d1",), bounds=(None, None), where=(), **changes):
    keys = {"name": "m", "points": list(points), "domain": [["0", "1"]] * len(points)}
    keys |= {"bounds": ends(bounds), "where": pairs(where), "definitions": list(definitions)}
    return keys | changes


def rewrite(kind, operator, constraint="c0", **keys):
    return {"constraint": constraint, "term": [operator, 0], "rule": kind, **keys}


def options(operator="min", constraint="c0", definitions=("d1", "d2"), **keys):
    new = auxiliary(definitions=definitions, **keys)
    return rewrite("options", operator, constraint, auxiliary=new)


def tangents(operator, a, b, at="s", new=None):
    return rewrite("tangents", operator, point=at, range=ends((a, b)), auxiliary=new)


def values(where=(), at="z", domain=(0, 1), new=None):
    return rewrite(
        "values", "inf", point=at, domain=ends(domain), where=pairs(where), auxiliary=new
    )


def limit(at, **keys):
    return rewrite("limit", "inf", at=node(at), auxiliary=auxiliary(**keys))


def one_value(at, constraint="c0"):
    return rewrite("one value", "inf", constraint, at=node(at))


def offset(at):
    return rewrite("offset", "inf", at=node(at))


def again(operator="min"):
    return rewrite("again", operator, "c1", name="m")


def claim(rules, *rewrites, g=(1, 1), m=None, bounds=(1, 2), others=(), **keys):
    """By the table g, and by the table or the number m for the auxiliary."""
    rules = rules if isinstance(rules, list) else [rules]
    document = lemma(rules, function("g", g, bounds=bounds), *others, **keys)
    if isinstance(m, tuple):
        document["functions"]["m"] = function("m", m)[1]
    elif m is not None:
        document["scalars"]["m"] = node(m)
    return document | {"rewrites": list(rewrites)}


def ceiling(bound, groups, *arguments, **keys):
    return with_ceiling(claim(*arguments, **keys), [group(None, [[1]]), *groups], bound)


def on(constraint, lo, hi):
    return constraint | {"domains": {"p": ends((lo, hi))}}


def with_a_multiplier(document, value):
    document["statement"]["scalars"].append({"name": "alpha", "bounds": ["-1", "1"]})
    document["scalars"]["alpha"] = node(value)
    return document | {"restriction": [{"kind": "scalar", "name": "alpha", "value": node(value)}]}


def on_the_half_line(document):
    document["statement"]["functions"][0]["domain"] = [["0", ["infinity"]]]
    return document | {"restriction": [{"kind": "cutoff", "at": "1"}]}


def with_h_up_to_3(document):
    declaration, table = function("h", knots=(0, 3))
    document["statement"]["functions"].append(declaration | {"domain": [["0", "3"]]})
    document["functions"]["h"] = table
    return document


CAPPED, AT_0 = minimum(g(y), 1), minimum(g(0), 1)  # which are 1
ENDLESS = [["0", ["infinity"]]]
BLURRED_ONE = 1 + exp(1) - exp(1)  # which interval arithmetic does not give exactly

# The words of frlp's guard, and of the stand-alone checker's.
SIDE = "linear only on the", "on the side that it needs"
COVERED = "not defined wherever it is used", "not defined wherever it is used"
OWN_POINTS = "a point that they may not", "of its auxiliary has a point"
BOUNDS = "do not hold the term's range", "not shown to hold its term"
RANGE = "do not cover its range", "cover the range"
NEEDS_AUXILIARY = "needs an auxiliary here", "needs an auxiliary here"
NEW_POINT = "is in use", "its point is not new"
NO_CURVE = "has no tangents"
SWEEPS = "no limit that sweeps"
HIDDEN = "no unknown and no formula in a point"
NO_UNKNOWN = "an unknown, a min or a max stands"

FALSE = {
    "a minimum on the smaller side": (
        claim(rule(area(CAPPED), "<=", 0), options(), m=(0, 0)),
        *SIDE,
    ),
    "a minimum on the right": (claim(rule(0, ">=", area(CAPPED)), options(), m=(0, 0)), *SIDE),
    "a maximum on the larger side": (
        claim(rule(area(maximum(g(y), 1)), ">=", 3), options("max"), m=(3, 3)),
        *SIDE,
    ),
    "an equation": (claim(rule(area(CAPPED), "==", 0), options(), m=(0, 0)), *SIDE),
    "a difference": (claim(rule(1 - area(CAPPED), ">=", 1), options(), m=(0, 0)), *SIDE),
    "a factor of both signs": (
        claim(rule(area((1 - 2 * y) * CAPPED), ">=", F(1, 9)), options(), m=(1, 0)),
        *SIDE,
    ),
    "a negative divisor": (claim(rule(area(CAPPED) / -2, ">=", 0), options(), m=(0, 0)), *SIDE),
    "a reversed integral": (claim(rule(area(CAPPED, 1, 0), ">=", 0), options(), m=(0, 0)), *SIDE),
    "limits in no order": (claim(rule(area(CAPPED, p, HALF), ">=", 0), options(), m=(0, 0)), *SIDE),
    "a factor that turns on another domain": (
        claim(on(rule((1 - p) * area(CAPPED), ">=", 0), 0, 2), options(), m=(0, 0)),
        *SIDE,
    ),
    "a factor that turns far out": (
        on_the_half_line(
            claim(
                rule(area((9 - y) * CAPPED, 0, INFINITY), ">=", 0),
                options(domain=ENDLESS, bounds=(0, 1)),
                m=(0, 0),
            )
        ),
        *SIDE,
    ),
    "a multiplier of both signs": (
        with_a_multiplier(claim(rule(ALPHA * area(CAPPED), ">=", 0), options(), m=(0, 0)), -1),
        *SIDE,
    ),
    "a power that changes sign with the multiplier": (
        with_a_multiplier(
            claim(rule((-1) ** ALPHA * area(CAPPED), ">=", 0), options(), m=(0, 0)), 1
        ),
        *SIDE,
    ),
    "an odd power in disguise": (
        on_the_half_line(
            claim(
                rule(area((-1 - y) ** BLURRED_ONE * CAPPED), ">=", 0),
                options(domain=ENDLESS, bounds=(0, 1)),
                m=(0, 0),
            )
        ),
        *SIDE,
    ),
    "a factor with a limit that falls along a half-line": (
        on_the_half_line(
            claim(
                rule(area(integral(lambda z: z - 1, 1 - y, 1, over="z") * CAPPED), ">=", 0),
                options(domain=ENDLESS, bounds=(0, 1)),
                m=(0, 0),
            )
        ),
        *SIDE,
    ),
    "a minimum that is minimised": (
        claim([], options(constraint=None), m=(0, 0), objective=area(CAPPED), sense="minimize"),
        *SIDE,
    ),
    # g = 1 gives 1, and the tangent at 1/2 allows only 3/4.
    "a negative dividend": (
        ceiling(
            F(3, 4),
            [group("c0", [[0, 1]], "s")],
            rule(-1 / g(0), "<=", -ratio),
            tangents("/", HALF, 1),
        ),
        *SIDE,
    ),
    "a definition on half the range": (
        claim(rule(area(CAPPED), ">=", 2), options(where=[(y, HALF)]), m=(1, 1, 9)),
        *COVERED,
    ),
    "a condition with a point of the constraint": (
        claim(
            on(rule(area(CAPPED, 0, p - HALF), ">=", F(9, 8) * (p - HALF) ** 2), HALF, 3 * HALF),
            options(where=[(y, p - HALF)]),
            m=(1, 1, 9),
        ),
        *OWN_POINTS,
    ),
    "an auxiliary that lacks a point": (
        claim(on(rule(area(minimum(g(y), 2 - p)), ">=", 1), 1, 2), options(), m=(1, 1)),
        "it has other points",
        "the points of its term",
    ),
    "an option that no bound states": (
        claim(
            rule(area(minimum(g(y), HALF)), ">=", 1),
            options(definitions=["d1", None], bounds=(None, 1)),
            m=(1, 1),
        ),
        "its bounds do not state",
        "a definition is left out",
    ),
    "an upper bound below the term": (
        ceiling(1, [], [], options("min", None, bounds=(0, 1)), objective=area(minimum(g(y), 2))),
        *BOUNDS,
    ),
    "a lower bound above the term": (
        ceiling(-2, [], [], options("max", None, bounds=(2, 2)), objective=-area(maximum(g(y), 0))),
        *BOUNDS,
    ),
    # h may be 0 at one place, if the derivative fails to exist there.
    "a derivative at a point of the constraint": (
        ceiling(
            -1,
            [group("c0", [[2, 1]], "p"), group("d2", [[2, 1]], "p")],
            rule(minimum(derivative("g", 0, p), h(p)), ">=", 1),
            options(points="p"),
            others=[function("h", bounds=(0, 1))],
            objective=-h(HALF),
        ),
        "a derivative at a point",
        "a derivative at a point",
    ),
    "an auxiliary with a name in use": (
        claim(rule(area(minimum(g(y), 5)), ">=", 3), options(name="g"), g=(3, 3)),
        "is used twice",
        "its auxiliary is not new",
    ),
    "a definition with a name in use": (
        claim(
            [rule(area(CAPPED), ">=", 0), rule(g(0), ">=", 3)],
            options(definitions=["d1", "c1"]),
            m=(1, 1),
        ),
        "is used twice",
        "name is in use",
    ),
    "too few tangents of an inverse": (
        claim(rule(1 / g(p), "<=", F(7, 8)), tangents("/", HALF, F(3, 5))),
        *RANGE,
    ),
    "too few tangents of a square": (claim(rule(g(p) ** 2, "<=", 0), tangents("^", 2, 3)), *RANGE),
    "too few tangents of a logarithm": (
        claim(rule(log(g(p)), ">=", F(1, 20)), tangents("log", HALF, 1)),
        *RANGE,
    ),
    "too few tangents of a root": (
        claim(
            rule(root(g(0)), ">=", F(5, 4)), tangents("sqrt", 2, 3, new=auxiliary("")), m=F(5, 4)
        ),
        *RANGE,
    ),
    "a root of what may be negative elsewhere": (
        ceiling(
            0,
            [group("d1", [[0, 0, 1]], "ps")],
            rule(root(g(p)), ">=", 0, [(HALF, p)]),
            tangents("sqrt", 0, 1, new=auxiliary("p")),
            bounds=(-1, 1),
            objective=-g(0),
        ),
        "from going below 0",
        "not shown to be >= 0",
    ),
    "only an upright tangent": (
        claim(
            rule(root(g(0)), ">=", 1),
            tangents("sqrt", 0, 0, new=auxiliary("")),
            g=(0, 0),
            m=1,
            bounds=(0, 0),
        ),
        "not upright",
        "are upright",
    ),
    "a tangent of a cube below 0": (
        ceiling(
            5,
            [group("c0", [[0, 1]], "s")],
            rule(g(0) ** 3, "<=", ratio),
            tangents("^", -1, 2),
            sense="minimize",
        ),
        "at a negative place",
        "no tangent below 0",
    ),
    "too few tangents of exp": (claim(rule(exp(g(p)), "<=", 1), tangents("exp", 2, 3)), *RANGE),
    "the tangents of exp(g) for 2^g": (
        claim(rule(2 ** g(p), "<=", F(19, 10)), tangents("^", 1, 2)),
        *RANGE,
    ),
    "too few tangents of a negative power": (
        claim(rule(1 / g(p) ** 2, "<=", F(7, 10)), tangents("/", HALF, F(3, 5))),
        *RANGE,
    ),
    "too few tangents of an entropy that reaches 0": (
        claim(
            rule(g(p) * log(g(p)), "<=", F(-1, 10)), tangents("*", -2, 0), g=(0, 0), bounds=(0, 1)
        ),
        *RANGE,
    ),
    "exp on the larger side": (
        claim(rule(area(exp(g(y))), ">=", 9), tangents("exp", 1, 2, new=auxiliary()), m=(9, 9)),
        *SIDE,
    ),
    "a negative factor inside a square": (
        claim(rule(area(g(y) * -g(y)), "<=", -9), tangents("*", 1, 2, new=auxiliary()), m=(9, 9)),
        *SIDE,
    ),
    "a negative factor inside the logarithm of an entropy": (
        claim(
            rule(area(g(y) * log(-g(y))), "<=", -9),
            tangents("*", 0, 1, new=auxiliary()),
            g=(-1, -1),
            m=(9, 9),
            bounds=(-2, -1),
        ),
        *SIDE,
    ),
    "a lower bound above an entropy": (
        ceiling(
            0,
            [],
            [],
            tangents("*", -1, 0, new=auxiliary(bounds=(0, 1))) | {"constraint": None},
            bounds=(HALF, 1),
            objective=-area(g(y) * log(g(y))),
        ),
        *BOUNDS,
    ),
    "a root with no auxiliary": (
        claim(rule(root(g(0)), ">=", 2), tangents("sqrt", 1, 2)),
        *NEEDS_AUXILIARY,
    ),
    "a new point inside an integral": (
        claim(rule(area(lowest((y - z) ** 2, 0, 1)), ">=", F(1, 20)), values()),
        *NEEDS_AUXILIARY,
    ),
    "a new point that is an old one": (
        claim(rule(g(p) ** 2, "<=", 3), tangents("^", 1, 2, at="p"), g=(2, 1)),
        *NEW_POINT,
    ),
    "a new point that is an argument": (
        claim(
            rule(area(g(y) ** 2), "<=", F(9, 4)),
            tangents("^", 1, 2, at="y", new=auxiliary()),
            g=(2, 1),
            m=(3, 3, 0),
        ),
        *NEW_POINT,
    ),
    "a new point that an integral captures": (
        claim(rule(lowest(area(y - z), 0, 1), ">=", 0), values(at="y")),
        *NEW_POINT,
    ),
    "a new point that borrows a condition": (
        claim(
            rule(lowest(g(z), 0, 1) + 0 * p, ">=", 2, [(p, HALF)]),
            values([(p, HALF)], at="p", new=auxiliary("")),
            g=(2, 2, 1),
            m=2,
        ),
        "is in use",
        "is in the region",
    ),
    "values that stop short": (
        claim(rule(lowest(g(z), 0, 1), ">=", 2), values([(z, HALF)]), g=(2, 2, 1)),
        "just between the limits",
        "misses some values",
    ),
    "values on too small a domain": (
        claim(rule(lowest(g(z), 0, 1), ">=", 2), values(domain=(0, HALF)), g=(2, 2, 1)),
        "must have the domain",
        "misses some values",
    ),
    "values beyond a limit": (
        ceiling(
            -2,
            [group("c0", [[4, 1]], "z")],
            rule(lowest(g(z), 0, HALF), ">=", 2),
            values(),
            objective=-g(1),
        ),
        "just between the limits",
        "passes a limit",
    ),
    "an infimum of nothing": (
        claim(rule(lowest(g(z), p, HALF), ">=", 1), values([(p, z), (z, HALF)])),
        "lower limit to be at most",
        "not shown to be in order",
    ),
    "one value of several": (
        claim(rule(lowest(g(z), 0, 1), ">=", 2), one_value(0), g=(2, 1)),
        "more than one value",
        "several values",
    ),
    "one value at another place": (
        claim(rule(lowest(g(z), 1, 1), ">=", 2), one_value(0), g=(2, 1)),
        "is not the limit",
        "not the lower limit",
    ),
    "one value that makes a divisor positive": (
        ceiling(0, [], [], one_value(0, None), bounds=(-1, 1), objective=lowest(-1 / g(z), 0, 0)),
        "is a quotient by an unknown",
        "makes a quotient",
    ),
    "a limit that is in the body": (
        claim(rule(area(lowest(z - y, 0, y)), ">=", 0), limit(y), m=(0, 0)),
        SWEEPS,
        "its body has the point",
    ),
    "a limit that starts late": (
        claim(
            rule(area(lowest(g(z), 0, (1 + y) / 2)), ">=", 2),
            limit((1 + y) / 2),
            g=(1, 2, 2),
            m=(2, 2),
        ),
        SWEEPS,
        "do not meet",
    ),
    "a limit with a condition": (
        claim(
            rule(area(lowest(g(z), 0, y), HALF, 1), ">=", 1),
            limit(y, where=[(HALF, y)]),
            g=(1, 2, 2),
            m=(2, 2),
        ),
        *OWN_POINTS,
    ),
    "again for another term": (
        claim(
            [rule(area(minimum(g(y), 2)), ">=", 2), rule(area(CAPPED), ">=", 2)],
            options(),
            again(),
            g=(2, 2),
            m=(2, 2),
        ),
        "is no auxiliary for",
        "stands for another term",
    ),
    "again on the other side": (
        claim(
            [rule(area(CAPPED), ">=", 0), rule(area(CAPPED), "<=", 0)], options(), again(), m=(0, 0)
        ),
        *SIDE,
    ),
    "again beyond the definition": (
        claim(
            [rule(area(CAPPED, 0, HALF), ">=", 0), rule(area(CAPPED), ">=", 2)],
            options(where=[(y, HALF)]),
            again(),
            m=(1, 1, 9),
        ),
        *COVERED,
    ),
}

PLAIN = rule(area(CAPPED), ">=", 1)
MALFORMED = {
    "no such constraint": (claim(PLAIN, options(constraint="c7")), *["no such constraint"] * 2),
    "no such term": (claim(PLAIN, options("max")), "no max", "no such term"),
    "another rule's term": (claim(PLAIN, tangents("min", 0, 1)), "no curve", "no tangents"),
    "a known term": (claim(rule(p**2, "<=", 1), tangents("^", 0, 1)), "no curve", "no unknown"),
    "a term in a divisor": (
        claim([], options(constraint=None), objective=g(0) / area(CAPPED), sense="minimize"),
        "no rewrite reaches inside",
        "no rewrite may enter",
    ),
    "too few definitions": (claim(PLAIN, options(definitions=["d1"])), *["each piece needs"] * 2),
    "too small a domain": (
        claim(PLAIN, options(domain=[["0", "1/2"]])),
        "another domain",
        COVERED[1],
    ),
    "a definition that ends very far out": (
        on_the_half_line(
            claim(
                rule(area(CAPPED, 0, INFINITY), ">=", 0),
                options(domain=ENDLESS, where=[(y, 2**300)]),
            )
        ),
        "must be shorter",
        COVERED[1],
    ),
    "infinity for a place": (
        on_the_half_line(claim(rule(lowest(g(z), 0, 0), ">=", 0), one_value(INFINITY))),
        "inf for a place",
        "not the lower limit",
    ),
    # Each of the next five claims is false, or has no meaning.
    "a term under a limit that falls along a half-line": (
        on_the_half_line(
            claim(
                rule(area(0 * g(y) + integral(lambda z: (z - 1) * AT_0, 1 - y, 1, "z")), ">=", 0),
                options(points=""),
                m=0,
            )
        ),
        "falls as a point on a half-line grows",
        SIDE[1],
    ),
    "a range under a limit that falls along a half-line": (
        ceiling(
            0,  # though the optimum is 1/8
            [group("c0", [[4, 1]], "p")],
            rule(maximum(area(y, -p, 0), -g(0)), "<=", -ratio, [(HALF, p)])
            | {"domains": {"p": ENDLESS[0]}},
            options("max", points="p", domain=ENDLESS, bounds=(0, None)),
        )
        | {"relaxation": [{"kind": "cutoff", "at": "1"}]},
        *BOUNDS,
    ),
    "limits that the multiplier reverses": (
        with_a_multiplier(
            claim(
                rule(area(CAPPED, 1, 1 + ALPHA + exp(1) * (1 + ALPHA)), ">=", 0),
                options(),
                m=(0, 0),
            ),
            -1,
        ),
        HIDDEN,
        NO_UNKNOWN,
    ),
    "an exponent that diverges": (
        claim(
            rule(g(0) ** area(F(1, 2**199), 0, INFINITY), "<=", 4), tangents("^", 1, 2), g=(2, 2)
        ),
        "the power of an unknown may be",
        "infinity stands",
    ),
    "a call that is lost with a limit": (
        claim(
            rule(area((1 - y) * AT_0 + lowest(0 * g(z), 0, 0 * g(y)), 0, 3 * p), ">=", 0),
            options(points=""),
            one_value(0),
            m=0,
        ),
        HIDDEN,
        SIDE[1],
    ),
    # g gives y the domain [0, 1], on which 1 - y >= 0. After the rewrites, h gives it [0, 3].
    "a call that hides in an argument": (
        with_h_up_to_3(
            claim(
                rule(
                    area(lowest(0 * h(z), y, y) + 0 * h(0 * g(y)) + (1 - y) * AT_0, 0, 3), ">=", 0
                ),
                options(points=""),
                one_value(y),
                m=0,
            )
        ),
        HIDDEN,
        SIDE[1],
    ),
    # The relaxation drops all that lies beyond the cutoff, and with it the outcome's check.
    "a variable that leaves its domain beyond the cutoff": (
        ceiling(
            0,
            [group("c0", [[4, 1]], "p")],
            rule(maximum(area(0 * g(y) + y - 1, 0, p), -g(0)), "<=", -ratio)
            | {"domains": {"p": ENDLESS[0]}},
            options("max", points="p", domain=ENDLESS, bounds=(None, 0)),
        )
        | {"relaxation": [{"kind": "cutoff", "at": "1"}]},
        "p leaves the domain of y far out",
        BOUNDS[1],
    ),
    "an unknown in a rewrite's place": (
        claim(rule(area(lowest(g(z), 0, y)), ">=", 1), limit(y + 0 * g(y)), m=(1, 1)),
        HIDDEN,
        NO_UNKNOWN,
    ),
    "a formula in a rewrite's place": (
        claim(rule(area(lowest(g(z), 0, y)), ">=", 1), limit(y + 0 * root(y)), m=(1, 1)),
        HIDDEN,
        "a known formula stands",
    ),
    "an unknown in a rewrite's condition": (
        claim(PLAIN, options(where=[(y, 1 + 0 * g(y))]), m=(1, 1)),
        HIDDEN,
        NO_UNKNOWN,
    ),
    "an offset inside the limits": (
        claim(rule(lowest(1 + z, 0, 1), ">=", 1), offset(HALF), values()),
        *["no constant limit"] * 2,
    ),
    "an offset at the end of the sketch": (
        on_the_half_line(
            claim(
                rule(lowest(1 + 0 * z, 0, INFINITY), ">=", 1),
                offset(2**200),
                values() | {"domain": ENDLESS[0]},
            )
        ),
        "must be shorter",
        "no constant limit",
    ),
    "again on a wider domain": (
        claim(
            [rule(lowest(-z, 0, p), ">=", -1), on(rule(lowest(-z, 0, p), ">=", -1), 0, 2)],
            limit(p, points="p"),
            again("inf"),
            m=(0, -1),
        ),
        "another domain",
        COVERED[1],
    ),
    "a place that is no limit": (
        claim(rule(area(lowest(g(z), 0, y)), ">=", 1), limit(y / 2)),
        "is not the limit",
        "is not a limit",
    ),
    "an entropy of what may be negative": (
        claim(rule(g(p) * log(g(p)), "<=", 9), tangents("*", None, 1), bounds=(-1, 2)),
        "from going below 0",
        "not shown to be >= 0",
    ),
    "a real power of what may be negative": (
        claim(rule(g(p) ** F(3, 2), "<=", 9), tangents("^", 0, 2), bounds=(-1, 2)),
        "from going below 0",
        "not shown to be >= 0",
    ),
    "tangents of a negative inverse": (
        ceiling(
            F(-3, 4),
            [group("c0", [[4, 1]], "s")],
            rule(1 / g(0), "<=", ratio),
            tangents("/", -1, -HALF),
            bounds=(-2, -1),
            sense="minimize",
        ),
        "above a positive number",
        "stay above 0",
    ),
    "a negative power with a pole": (
        claim(rule(g(p) ** -2, "<=", 9), tangents("^", 0, 9), bounds=(-1, 2)),
        "above a positive number",
        "stay above 0",
    ),
    "a cube with no lowest tangent": (
        claim(rule(g(p) ** 3, "<=", 9), tangents("^", None, 2)),
        "at a negative place",
        "no tangent below 0",
    ),
    "a power of a base that may be 0": (
        claim(rule(p ** g(p), "<=", 9), tangents("^", None, 0)),
        *["not shown to be positive"] * 2,
    ),
    "a first power": (claim(rule(g(p) ** 1, "<=", 9), tangents("^", 1, 2)), "other than", NO_CURVE),
    "a product of two values": (
        claim(rule(g(p) * g(0), "<=", 9), tangents("*", 1, 2)),
        "no curve",
        NO_CURVE,
    ),
    "the logarithm of another value": (
        claim(rule(g(p) * log(g(0)), "<=", 9), tangents("*", 0, 1)),
        "no curve",
        NO_CURVE,
    ),
    "an infimum that is left": (claim(rule(lowest(g(z), 0, 1), ">=", 1)), "not linear", "is left"),
    "an enclosed constraint": (
        claim(PLAIN, options(), m=(1, 1)) | {"proof": {"route": "continuum", "enclosed": ["c0"]}},
        *["no enclosed constraint"] * 2,
    ),
}


@pytest.mark.parametrize("case", [*FALSE, *MALFORMED])
def test_both_checkers_refuse_it(case, tmp_path, capsys):
    document, ours, theirs = (FALSE | MALFORMED)[case]
    with pytest.raises(InputError, match=ours):
        checked(document)
    (tmp_path / "c.json").write_text(json.dumps(document))
    assert standalone.main([str(tmp_path / "c.json")]) == 2
    assert theirs in capsys.readouterr().err


@pytest.mark.parametrize("case", FALSE)
def test_no_other_guard_stops_it(case, tmp_path, monkeypatch):
    document, _, words = FALSE[case]
    for module in rewriting, term_pieces, term_sites, term_tangents:
        monkeypatch.setattr(
            module, "need", lambda holds, fault: need(holds or words in fault, fault)
        )
    assert second_opinion(document, tmp_path) == "proved"


@pytest.mark.parametrize(
    ("table", "verdict"),
    [((1, 1), "proved"), ((1, 2), "refuted"), ((2, 2), "refuted"), ((1, 0), "refuted")],
)
def test_an_auxiliary_is_a_part_of_the_certificate(table, verdict, tmp_path):
    """The infimum is 1 throughout. The table that rises breaks only the direction."""
    document = claim(rule(area(lowest(g(z), 0, y)), ">=", 1), limit(y), g=(1, 2), m=table)
    assert (checked(document).verdict, second_opinion(document, tmp_path)) == (verdict, verdict)


@pytest.mark.parametrize("at", [0, 1])
@pytest.mark.parametrize(("bound", "verdict"), [(1, "proved"), (F(9, 8), "refuted")])
def test_an_offset_keeps_the_value(at, bound, verdict, tmp_path):
    document = claim(rule(lowest(1 + z, 0, 1), ">=", bound), offset(at), values())
    assert (checked(document).verdict, second_opinion(document, tmp_path)) == (verdict, verdict)


@pytest.mark.parametrize(
    ("lo", "hi", "at", "true_for"),
    [(0, y, y, (2, 1)), (y, 1, y, (1, 2)), (0, 1 - y, 1 - y, (2, 1)), (1 - y, 1, 1 - y, (1, 2))],
)
def test_a_limit_gives_its_auxiliary_the_right_direction(lo, hi, at, true_for, tmp_path):
    """m is g at the moving limit. The integral is 3/2 if g is least there, and 1 if not."""
    for table in (1, 2), (2, 1):
        constraint = rule(area(lowest(g(z), lo, hi)), ">=", F(3, 2))
        document = claim(constraint, limit(at), g=table, m=table if at is y else table[::-1])
        verdict = "proved" if table == true_for else "refuted"
        assert (checked(document).verdict, second_opinion(document, tmp_path)) == (verdict, verdict)


@pytest.mark.parametrize(("bound", "verdict"), [(F(3, 5), "proved"), (F(49, 100), "refuted")])
def test_the_reciprocal_of_a_root_is_a_power(bound, verdict, tmp_path):
    constraint = rule(1 / root(g(p)), "<=", bound)
    document = claim(constraint, tangents("/", F(1, 5), F(1, 3)), g=(4, 4), bounds=(3, 5))
    assert (checked(document).verdict, second_opinion(document, tmp_path)) == (verdict, verdict)
