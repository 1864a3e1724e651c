"""Certificates with enclosed constraints, written by hand."""

from fractions import Fraction

from support.written_by_hand import function, lemma, node, rule


def claim(left, relation, right, where=(), strictly=(), **domains):
    """A constraint, with faces taken out and with domains for its points."""
    constraint = rule(left, relation, right, where)
    if strictly:
        constraint["strictly"] = [[node(a), node(b)] for a, b in strictly]
    if domains:
        constraint["domains"] = {name: list(map(node, ends)) for name, ends in domains.items()}
    return constraint


def enclosed(rules, *functions, goal=False, **keys):
    """All of its constraints are enclosed, and its goal is if that is asked for."""
    certificate = lemma(rules, *functions, **keys)
    names = [each["name"] for each in certificate["statement"]["constraints"]]
    certificate["proof"]["enclosed"] = [*names, None] if goal else names
    return certificate


def alone(left, relation, right, given=(), **rest):
    """A certificate with this one constraint, and these functions."""
    return enclosed([claim(left, relation, right, **rest)], *given)


def function_on(lo, hi, name, values):
    """With even knots on a domain whose ends may be irrational."""
    declaration, table = function(name, values)
    table["shares"] = table.pop("knots")
    return declaration | {"domain": [[node(lo), node(hi)]]}, table


def sampled(name, formula, cells):
    """A polyline near a Python function."""
    values = [Fraction(round(formula(i / cells) * 10**9), 10**9) for i in range(cells + 1)]
    return function(name, values)
