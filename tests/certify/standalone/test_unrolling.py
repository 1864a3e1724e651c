"""A lemma with indices is checked as the plain lemma to which it unrolls."""

import pytest

from frlp_certify.standalone.indexed.families import read_indexed_statement
from frlp_certify.standalone.indexed.unrolling import unrolled_statement
from support.indexed_by_hand import (
    f,
    family,
    i,
    integers,
    j,
    k,
    scalar,
    sequence,
    statement,
    total,
    x,
)
from support.written_by_hand import apply, derivative, function, h, integral, lemma, p

LEVEL = {"knots": ["0", "1"], "values": ["1", "1"]}


def functions(along=None, interval=("0", "1"), **changes):
    """h(j, t), for j from 1 to k."""
    declaration, _ = function(values=[[0, 0], [0, 0]], bounds=(0, None), monotone=[along, None])
    return declaration | {"domain": [integers(1, k), list(interval)]} | changes


def unrolled(unknowns, families=(), objective=None):
    stated = statement(unknowns, list(families), objective)
    return unrolled_statement(read_indexed_statement(stated))


def certificate(families, objective=0, unknowns=None, second=LEVEL, k=2, **more):
    stated = statement(unknowns or [functions()], families, objective, k=k)
    return lemma([]) | {"statement": stated, "functions": {"h[1]": LEVEL, "h[2]": second}} | more


@pytest.mark.parametrize(
    ("written", "outcome"),
    [
        (total(lambda m: x[m], 2, 1), "0"),
        (total(lambda m: x[m], 2, k), ["scalar", "x[2]"]),
        (total(lambda m: 1 / m, 1, 3), "11/6"),
        (total(lambda m: (m - 1) * f, 1, k), ["+", ["*", "0", f.node], ["*", "1", f.node]]),
        (apply("binomial", 4, k) + apply("factorial", 3) - apply("max", k, 1) ** -1, "23/2"),
        (4 ** (1 / k), ["^", "4", "1/2"]),
        (apply("sqrt", 2 * k), ["sqrt", "4"]),
        (derivative("h", 1, k, 1), ["derivative", "h[2]", 0, "1"]),
        (
            integral(lambda y: h(k - 1, y), 0, 1 / k),
            ["integral", "y", "0", "1/2", ["call", "h[1]", ["point", "y"]]],
        ),
    ],
)
def test_an_expression_unrolls_as_the_page_says(written, outcome):
    unknowns = [functions(), sequence(), scalar()]
    assert unrolled(unknowns, objective=written)["objective"]["expression"] == outcome


def test_members_rows_and_directions_have_their_names_and_their_order():
    square = sequence(domain=[(1, 2), (-1, 0)], monotone=["nondecreasing", "nonincreasing"])
    rows = family(h(j, p), "<=", i, where=[(p, 1 / j)], unequal=[(i, j)], j=(1, k), i=(1, k))
    never = family(f, "<=", 0, "never", strictly=[(k, 2)])
    unknowns = [square, scalar(), functions("nonincreasing", ("0", k.node))]
    outcome = unrolled(unknowns, [rows, never])
    assert [each["name"] for each in outcome["functions"] + outcome["scalars"]] == [
        *["h[1]", "h[2]", "f", "x[1,-1]", "x[1,0]", "x[2,-1]", "x[2,0]"]
    ]
    assert [each["name"] for each in outcome["constraints"]] == [
        *["c[1,2]", "c[2,1]", "h[1] >= h[2]", "x[1,-1] <= x[2,-1]", "x[1,0] <= x[2,0]"],
        *["x[1,-1] >= x[1,0]", "x[2,-1] >= x[2,0]"],
    ]
    row, _, direction, *_ = outcome["constraints"]
    assert (row["left"], row["right"]) == (["call", "h[2]", p.node], "1")
    assert row["where"] == [[p.node, "1/2"]]
    assert (direction["left"], direction["relation"]) == (["call", "h[1]", ["point", "x1"]], ">=")
    assert direction["domains"] == {"x1": ["0", "2"]}
    assert outcome["functions"][1]["domain"] == [["0", "2"]]


def test_the_families_are_printed_and_each_row_and_direction_is_checked(check):
    cap = [family(h(j, p), "<=", j, j=(1, k))]
    proved = check(certificate(cap))
    assert proved.verdict == "proved"
    assert "function h on {1, ..., k} x [0, 1]: 0 <= h <= inf" in proved.out
    assert 'constraint "c": h(j, p) <= j  for j in {1, ..., k}, p in [0, 1]' in proved.out
    rising = LEVEL | {"values": ["1", "3"]}
    assert check(certificate(cap, second=rising)).verdict.startswith('refuted: "c[2]" fails')
    falling = certificate([], unknowns=[functions("nonincreasing")], second=rising)
    assert check(falling).verdict.startswith('refuted: "h[1] >= h[2]" fails')


LOST_POINT = family(total(lambda m: p, 1, 0), "<=", 0) | {"domains": {"p": ["1", "0"]}}
BAD = [
    ("outside its range", certificate([family(h(j + 1, p), ">=", 0, j=(1, k))])),
    ("where a whole number must", certificate([family(h(p, p), ">=", 0)])),
    ("where a whole number must", certificate([family(total(lambda m: 1, 0, p), ">=", 0)])),
    ("where a whole number must", certificate([], integral(lambda y: apply("factorial", y), 0, 1))),
    ("has an unknown", certificate([], h(h(1, 0), 0))),
    ("along an integer argument", certificate([], derivative("h", 0, 1, 0))),
    ("has a real point", certificate([family(p, ">=", 0, unequal=[(p, 0)])])),
    ("already in use", certificate([family(integral(lambda j: j, 0, 1, "j"), "<=", j, j=(1, k))])),
    ("must end above its start", certificate([LOST_POINT])),
    ("divides by zero", certificate([family(1 / (j - 2), "<=", 1, j=(1, k))])),
    ("is repeated", certificate([], unknowns=[functions(), scalar("h[1]")])),
    ("is repeated", certificate([family(0, "<=", j, j=(1, k)), family(0, "<=", 1, "c[1]")])),
    ("is not declared", certificate([], apply("call", 0, head=["h[1]"]))),
    ("is a quotient", certificate([], total(lambda m: 1 / h(m, 0), 1, 1))),
    ("is a quotient", certificate([], h(1, 0) / (total(lambda m: h(m, 0), 1, 0) - 1))),
    ("strict direction", certificate([], unknowns=[functions("increasing")])),
    ("a slope", certificate([], unknowns=[functions(slope=[["0", None], [None, None]])])),
    ("no real argument", certificate([], unknowns=[functions(domain=[integers(1, 2)] * 2)])),
    ("over 10,000", certificate([], k=10**12)),
    ("over 200,000", certificate([], total(lambda m: m, 1, 10**12))),
    ("over 4,000 digits", certificate([], apply("factorial", 2000))),
    ("to infinity", certificate([], total(lambda m: 0, 1, apply("infinity")))),
]


@pytest.mark.parametrize(("cause", "bad"), BAD, ids=[cause for cause, _ in BAD])
def test_what_cannot_be_unrolled_gets_one_line(check, cause, bad):
    outcome = check(bad)
    assert outcome.code == 2
    assert cause in outcome.err


def test_a_point_named_like_a_key_makes_no_statement_indexed(check):
    named = apply("point", head=["integers"])
    plain = family(named, ">=", 0) | {"domains": {"integers": ["0", "2"]}, "name": "total"}
    stated = statement([], [plain], 0)
    out = check(lemma([]) | {"statement": stated}).out
    assert "in [0, 1] unless it says otherwise" in out
    assert out.endswith("proved\n")
