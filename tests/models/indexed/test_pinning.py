"""Thin rows, against the places that meet their conditions and against the stand-alone checker."""

import random
from fractions import Fraction as F
from itertools import product

from frlp_certify.standalone.indexed.families import read_indexed_statement
from frlp_certify.standalone.indexed.unrolling import unrolled_statement
from frlp_models.indexed.unrolling import unrolled
from frlp_models.indexed.values import Place
from frlp_models.statement.as_json import statement_to_json
from frlp_models.statement.lemma import Constraint, Lemma, ScalarSpec
from frlp_models.syntax import trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Difference, Point, Product, Quotient, Scalar, Sum

P, Q, INDEX = Point("p"), Point("q"), Point("i")
LATTICE = list(product([F(step, 4) for step in range(5)], repeat=2))


def random_pairs(rng):
    def pair():
        side = rng.choice([P, Q, Sum((P, Q)), Difference(P, Q), Product(F(-2), P)])
        end = rng.choice([F(0), Quotient(INDEX, F(2)), INDEX])
        return rng.choice([(side, end), (end, side)])

    return tuple(pair() for _ in range(rng.randint(1, 3)))


def value(tree, p, q, i):
    return Place({}, {}).value(trees.with_points(tree, {"p": p, "q": q, "i": F(i)}))


def asked(constraint, i):
    """The values of its left side, which tells the places apart, where its conditions hold."""
    return {
        value(constraint.left, p, q, i)
        for p, q in LATTICE
        if all(value(a, p, q, i) <= value(b, p, q, i) for a, b in constraint.where)
        and all(value(a, p, q, i) < value(b, p, q, i) for a, b in constraint.strictly)
    }


def test_rows_ask_just_what_their_family_does():
    rng, pinned, dropped = random.Random(0), 0, 0
    for _ in range(30):
        left = Sum((P, Product(F(10), Q), Product(F(100), INDEX)))
        domains = (("i", Domain(F(-1), F(2), is_range=True)),)
        strictly = random_pairs(rng)[: rng.randint(0, 1)]
        family = Constraint("c", left, "<=", Scalar("s"), random_pairs(rng), domains, strictly)
        wanted = {f"c[{i}]": asked(family, i) for i in range(-1, 3)}
        if not any(wanted.values()):
            continue
        lemma = Lemma({}, (), (ScalarSpec("s"),), (family,), "minimize", Scalar("s"))
        outcome = unrolled(lemma)
        rows = {row.name: asked(row, 0) for row in outcome.constraints}
        assert {name: rows.get(name, set()) for name in wanted} == wanted
        theirs = unrolled_statement(read_indexed_statement(statement_to_json(lemma)))["constraints"]
        for ours, row in zip(statement_to_json(outcome)["constraints"], theirs, strict=True):
            for key in "name", "left", "where", "strictly":
                assert ours.get(key, []) == row[key]
        pinned += sum(len(row.points) < 2 for row in outcome.constraints)
        dropped += len(wanted) - len(rows)
    assert pinned > 5
    assert dropped > 5
