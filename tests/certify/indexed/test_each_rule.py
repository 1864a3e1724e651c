"""Each rule of the check of an LP with indices rejects something."""

import copy

import pytest

import frlp
from support.indexed_by_hand import (
    f,
    family,
    i,
    indexed_lp,
    j,
    k,
    scalar,
    sequence,
    statement,
    total,
    values,
    weights,
    x,
)
from support.written_by_hand import apply

SUM = total(lambda m: x[m], 1, k)
CAP = family(i * x[i], "<=", 1, i=(1, k))
TIGHT = [[[1], "1"], [[2], "1/2"]]
E = apply("exp", 1)
ENCLOSED_ZERO = apply("log", E) - 1


def lp(*families, objective=SUM, unknowns=None, sense="maximize", k=2, **claim):
    stated = statement(unknowns or [sequence()], list(families), objective, sense, k)
    return indexed_lp(stated, **claim)


def capped(rows, upper="3/2", **more):
    return lp(CAP, upper=upper, weights=weights(c=rows, **more))


def hinge(mixtures, kind="max", upper=1):
    row = family(apply(kind, x[1], -5), "<=", 1)
    return lp(row, objective=x[1], upper=upper, weights=weights(c=[[[], "1", mixtures]]))


def rising(steps, monotone="nondecreasing"):
    proof = weights({"x": steps}, c=[[[], "1"]])
    unknowns = [sequence(monotone=[monotone])]
    return lp(family(x[2], "<=", 1), objective=x[1], unknowns=unknowns, upper=1, weights=proof)


def quotient(upper, **more):
    proof = {**weights(), **more}
    return lp(objective=(x[1] - 1) / x[1], upper=upper, weights=proof)


def unbounded(*families, start=(0, 0), ray=(1, 0), **more):
    proof = {"point": values(x=list(start)), "ray": values(x=list(ray))}
    return lp(*families, verdict="unbounded", **proof, **more)


def at(point, *families, lower=0, **more):
    return lp(*families, lower=lower, point=values(x=point), **more)


def contradiction(end, **more):
    return lp(family(x[1], "<=", end), verdict="infeasible", weights=weights(c=[[[], "1"]], **more))


def crossed(size):
    unknowns = [sequence(bounds=(1, 0))]
    return lp(unknowns=unknowns, k=size, verdict="infeasible", weights=weights())


TRUE = {
    "a point": at([1, "1/2"], CAP, lower="3/2"),
    "weights": capped(TIGHT),
    "a mixture": hinge([0]),
    "proportions": hinge([["3", "0"]]),
    "a shape": rising([[0, [1], "1"]]),
    "a quotient": quotient(1),
    "the row of a divisor": quotient(2, divisor=["1", []]),
    "an equation with a negative weight": lp(
        family(x[1], "==", 1), objective=x[1], upper=1, weights=weights(c=[[[], "-1"]])
    ),
    "an enclosure with room": at([1, 0], family(E * x[1], "<=", 3), lower=1),
    "0 times an enclosure": at([0, 0], family(E * x[1], "==", 0)),
    "0 to the power 0": at([1, 1], family(x[i], "==", apply("^", i - 1, 0), i=(1, k))),
    "a long value": at([0, 0], family(apply("^", 3, 10**6), ">=", apply("factorial", 10**4))),
    "a row that a condition leaves out": at(
        [1, 0], family(x[i], "<=", x[j], strictly=[(j, i)], i=(1, k), j=(1, k))
    ),
    "a contradiction": contradiction(-1),
    "crossed bounds": crossed(2),
    "a ray": unbounded(family(apply("max", x[2], 3), "<=", x[1] + 3)),
}

REFUTED = {
    '"c" fails by 1 at i = 2': at([1, 1], CAP),
    '"c" fails by 1 at i = 1, j = 2': at(
        [1, 0], family(x[i], "<=", x[j], unequal=[(j, i)], i=(1, k), j=(1, k))
    ),
    '"c" fails by 2': at([3, 0], family(x[1], "==", 1)),
    '"c" fails by 0.718': at([1, 0], family(E * x[1], "<=", 2)),
    '"c" fails by 3 at i = 3': at(
        [1, 2, 3], family(total(lambda m: x[m], 1, i), "<=", 3, i=(1, k)), k=3
    ),
    '"x is above its lower bound" fails by 1 (at x[2])': at([1, -1]),
    '"x is below its upper bound" fails': at([2, 0], unknowns=[sequence(bounds=(0, 1))]),
    '"x is nondecreasing" fails': at([2, 1], unknowns=[sequence(monotone=["nondecreasing"])]),
    '"x is nonincreasing" fails': at([1, 2], unknowns=[sequence(monotone=["nonincreasing"])]),
    '"f is above its lower bound" fails': at([], unknowns=[sequence(), scalar(bounds=(1, None))]),
    "the point does not reach it": at([1, 0], CAP, lower="3/2"),
    "not reach it": at([1, 0], sense="minimize", lower=None, upper="1/2"),
    "at i = 1 (a divisor is 0)": at([], family(x[i] / (i - 1), "<=", 1, i=(1, k))),
    "x[3] is outside the range": at([], family(x[i + 1], "<=", 1, i=(1, k))),
    "is not a whole number": at([], family(x[i / 2], "<=", 1, i=(1, k))),
    "logarithm is not positive": at([], family(0 * apply("log", i - 1), "<=", 1, i=(1, k))),
    "square root is negative": at([], family(apply("sqrt", -1), "<=", 1)),
    "fractional power": at([], family(apply("^", -8, "1/3"), "<=", 1)),
    "0 has a negative power": at([], family(apply("^", 0, "-1/2"), "<=", 1)),
    "no factorial": at([], family(apply("factorial", -1), "<=", 1)),
    "binomial coefficient is negative": at([], family(apply("binomial", -1, 0), "<=", 1)),
    "the divisor is not positive": at([], objective=(x[1] - 1) / (x[1] - 1)),
    "only a weaker bound": capped(TIGHT, upper="7/5"),
    "a weaker bound": hinge([0], upper="1/2"),
    "weaker bound": lp(unknowns=[sequence(bounds=(-1, 1))], upper=1, weights=weights()),
    "upper bound of x[2], which has none": capped(TIGHT[:1], upper=9),
    "lower bound of f, which has none": lp(
        objective=-f, unknowns=[scalar()], upper=9, weights=weights()
    ),
    'in "c" at i = 2, the weight of an inequality is negative': capped([[[2], "-1"]]),
    "at x[1], the weight of an inequality is negative": rising([[0, [1], "-1"]]),
    "in the divisor, the weight of an inequality is negative": quotient(0, divisor=["-1", []]),
    "upper bound of x[1]": rising([[0, [1], "1"]], "nonincreasing"),
    "lean on the upper bound of x[1]": hinge([["1", "1"]]),
    "the upper bound of x[1], which": quotient("1/2"),
    "the factor of min(x[1], -5) has the wrong sign": hinge([0], "min"),
    "in the objective, the factor of max": lp(
        objective=apply("max", x[1], 0), upper=0, weights=weights(objective=[1])
    ),
    "the weighted rows can be met": contradiction(0),
    "can be met": crossed(0),
    "does not improve": unbounded(ray=(0, 0)),
    'along the ray, "c" fails by 1 at i = 1': unbounded(CAP),
    'along the ray, "x is above': unbounded(ray=(2, -1)),
    'along the ray, "x is below': unbounded(unknowns=[sequence(bounds=(0, 9))]),
    'along the ray, "x is nondecr': unbounded(unknowns=[sequence(monotone=["nondecreasing"])]),
    '"x is above its lower bound" fails by 1 (at x[1])': unbounded(start=(-1, 0)),
    'in "c", the factor of min': unbounded(family(apply("min", x[1], 5), "<=", 1)),
    "the factor of min(x[1], 5)": unbounded(family(apply("min", x[1], 5), "==", 0)),
}

UNDECIDED = {
    "an enclosure of its slack holds 0": at([], family(ENCLOSED_ZERO, "<=", 0)),
    "rule out that a divisor is 0": at([], family(1 / ENCLOSED_ZERO, "<=", 0)),
    "rule out that the point does not reach": at([], objective=ENCLOSED_ZERO),
    "rule out that the weights prove only": lp(objective=ENCLOSED_ZERO, upper=0, weights=weights()),
    "rule out that the weights lean": lp(
        objective=ENCLOSED_ZERO * x[1], upper=9, weights=weights()
    ),
    "rule out that the factor": lp(
        objective=ENCLOSED_ZERO * apply("min", x[1], 0), upper=9, weights=weights(objective=[1])
    ),
    "rename the model": {**TRUE["a point"], "model": "water-filling"},
}

REAL_POINT = {**CAP, "domains": {}}
MALFORMED = {
    r"'c' has no row \[3\]": capped([[[3], "1"]]),
    r"has no row \[1, 1\]": capped([[[1, 1], "1"]]),
    r"has no row \[2\]": lp(
        family(x[i], "<=", 1, strictly=[(i, 2)], i=(1, k)), upper=2, weights=weights(c=TIGHT)
    ),
    "listed twice": capped(TIGHT + TIGHT),
    "an index must be an integer": capped([[[True], "1"]]),
    "'d', which is not a constraint": capped(TIGHT, d=[]),
    "'y', which is not a sequence": capped(TIGHT, shapes={"y": []}),
    r"no shape's row \[0, \[2\]\]": rising([[0, [2], "1"]]),
    r"no shape's row \[0, \[0\]\]": rising([[0, [0], "1"]]),
    r"no shape's row \[-1": rising([[-1, [1], "1"]]),
    r"no shape's row \[0, \[1\]\]": rising([[0, [1], "1"]], None),
    "fewer mixtures": hinge([]),
    "more mixtures": hinge([0, 0]),
    "names the option -1": hinge([-1]),
    "must have 2 numbers": hinge([["1"]]),
    "that are >= 0": hinge([["2", "-1"]]),
    "not all 0": hinge([["0", "0"]]),
    "only the bound of a quotient": lp(upper=1, weights={**weights(), "divisor": ["1", []]}),
    "no objective and no divisor": contradiction(-1, objective=[0]),
    "nothing about a quotient": unbounded(objective=x[1] / (x[2] + 1)),
    r"x\[3\] is given a value": at([0, 0, 1]),
    "y is given a value": lp(lower=0, point=values(y=1)),
    "is not linear": at([], family(x[1] * x[2], "<=", 1)),
    "in the objective: .* is not linear": at([], objective=x[x[1]]),
    "no real points": at([], REAL_POINT),
    "cannot stand in an LP": at([], objective=apply("integral", 0, 1, 1, head=["z"])),
    "a condition has an unknown": at([], family(x[i], "<=", 1, where=[(x[i], 1)], i=(1, k))),
    "does not decide it": at([], family(x[i], "<=", 1, where=[(i, E)], i=(1, k))),
    "in an end of a range": at([], k="5/2"),
    "in a bound of x": at([], unknowns=[sequence(bounds=(apply("log", 0), None))]),
    "a sum has more than": lp(k=10**9, upper=0, weights=weights()),
    "entries, and the limit": at(
        [], objective=0, k=10**9, unknowns=[sequence(bounds=(None, None))]
    ),
    "claims nothing": lp(),
    "has no objective": at([], objective=None),
    "version 3 or later": {**TRUE["a point"], "version": 2},
}


@pytest.mark.parametrize("name", TRUE)
def test_a_true_claim_holds(name):
    claim = TRUE[name]["claim"]
    assert frlp.verify(TRUE[name]).verdict == claim.get("verdict", "proved")


@pytest.mark.parametrize(
    ("verdict", "reason"),
    [*(("refuted", reason) for reason in REFUTED), *(("undecided", why) for why in UNDECIDED)],
)
def test_evidence_that_fails_proves_nothing(verdict, reason):
    result = frlp.verify({**REFUTED, **UNDECIDED}[reason])
    assert (result.verdict, result.lower, result.upper) == (verdict, None, None)
    assert reason in result.reason


@pytest.mark.parametrize("message", MALFORMED)
def test_a_malformed_file_is_refused(message):
    with pytest.raises(frlp.InputError, match=message):
        frlp.verify(MALFORMED[message])


def test_one_false_side_spoils_the_other():
    both = copy.deepcopy(TRUE["a point"]) | {"weights": weights(c=TIGHT)}
    both["claim"]["upper"] = "1"
    assert frlp.verify(both).lower is None


def test_a_long_check_keeps_to_the_time_limit():
    long = at([], family(x[1], "<=", i + j, i=(1, 4000), j=(1, 4000)))
    assert frlp.verify(long, time_limit=0.02).verdict == "undecided"
