"""With one step for affine arguments taken out, the checker proves something false."""

import pytest

from support.written_by_hand import (
    derivative,
    function,
    g,
    group,
    hinted,
    integral,
    lemma,
    p,
    q,
    rule,
    with_ceiling,
)

LINE = function("g", [0, 1])
DIP = function("g", [0, 0, -1, 0, 0], [0, "3/10", "301/1000", "302/1000", 1])


def false(left, right, *tables, where=()):
    return lemma([rule(left, ">=", right, where)], *tables)


def too_low(constraint, objective, bound, rows, **options):
    """Its ceiling has the knots 0, 1/2 and 1, and gives g the knots of four even cells."""
    statement = lemma([constraint], function("g", bounds=(0, 1)), objective=objective)
    groups = [group("c0", rows, **options), group(None, [[1]])]
    document = with_ceiling(statement, groups, bound)
    document["ceiling"]["knots"] = ["0", "1/2", "1"]
    document["ceiling"]["function_knots"] = {"g": ["0", "1/4", "1/2", "3/4", "1"]}
    return document


FACE = {"step": "face", "start": "0", "moving": ["point", "p"], "width": "1"}
FACE |= {"on_face": None, "slope": None, "beyond": None}
STEPS = {
    "an argument stays in its domain": (
        "    check_reach(constraint.slack(), constraint.conditions())\n",
        "",
        false(1, g(2 * p), LINE),
    ),
    "a variable reaches both limits": (
        "for each in extremes for end in limits}",
        "for each in extremes for end in limits[:1]}",
        false(9, integral(lambda y: g(p + y), 0, 1), LINE),
    ),
    "the slope in a change of variable": (
        ".scaled(1 / slopes_in(argument)[y])",
        "",
        false("1/5", integral(lambda y: g(y / 2), 0, 1), LINE),
    ),
    "a tie is to its own argument": (
        "difference_of(AtPoint(point), x)]",
        "difference_of(AtPoint(point), ONE)]",
        false(g((p + q) / 2), 0, DIP),
    ),
    "a box is outside only if all of it is": (
        "if any(hi <= 0 for _, (_, hi) in ranges):",
        "if any(lo <= 0 for _, (lo, _) in ranges):",
        false(p, q, where=[(2 * p, q)]),
    ),
    "a multiplier is not negative": (
        "combined((abs(m), gap) for",
        "combined((-ONE, gap) for",
        false(p, q / 2, where=[(2 * p, q)]),
    ),
    "both parts of a simplex are kept": (
        "*simplex[end + 1 :]] for end in (i, j)]",
        "*simplex[end + 1 :]] for end in (j,)]",
        false(q - p, "287/1000", where=[(3 * p, q), (1, p + 2 * q)]),
    ),
    "every coefficient on a simplex counts": (
        ".items() if c < 0]",
        ".items() if c < 0 and len(set(shares)) == 1]",
        false((q - "7/10") * (q - "7/10"), "1/1000", where=[(2 * p, q)]),
    ),
    "the way from a face keeps each argument in its domain": (
        "if not all(stays_inside(x, surviving) for x in arguments if point in slopes_in(x)):",
        "if False:",
        # Where the formula is carried on below 0, the slack starts at 0 and then falls.
        hinted(
            false(g(2 * p - q), 0, function("g", [-1, -1]), where=[(q, 2 * p), (2 * p, 1 + q)]),
            FACE,
        ),
    ),
    "a row is inside a slanted condition": (
        "if any(span_over(gap, spans).lo < 0 for gap in gaps):",
        "if any(span_over(gap, spans).hi < 0 for gap in gaps):",
        too_low(
            rule(0, ">=", g(p), [(2 * p, q)]), integral(g, "1/2", 1), 0, [[3, 4, 1]], points="pq"
        ),
    ),
    "what replaces a point is in its domain": (
        "[Condition(ZERO, x), Condition(x, ONE)] if isinstance(x, Affine) else []",
        "[]",
        too_low(rule(0, ">=", g(p / 2)), g(1), 0, [[4, 1]], points="q", images={"p": 2 * q}),
    ),
    "each corner's image is a knot": (
        "self.own.number_of_knot.get(corner, -1)",
        "self.own.number_of_knot.get(corner, 4)",
        too_low(rule(0, ">=", g(p / 3)), g(1), 0, [[4, 1]], points="p"),
    ),
    "a derivative is over the slope of its argument": (
        "c * (1 / slope))",
        "c)",
        too_low(
            rule("1/2", ">=", derivative("g", 0, 1 - p / 2)),
            g("3/4") - g(1),
            "1/4",
            [[1, "1/2"]],
            points="p",
        ),
    ),
}


@pytest.mark.parametrize("name", STEPS)
def test_without_each_step_something_false_is_proved(name, check, mutant):
    old, new, document = STEPS[name]
    assert check(document).code != 0
    assert check(document, checker=mutant(old, new)).code == 0
