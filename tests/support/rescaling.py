"""The same lemma in other units, with a seeded factor on each unknown, row and objective."""

from dataclasses import replace
from fractions import Fraction

from frlp._api.certification import certify_within
from frlp._api.requests import Request
from frlp._api.subjects import load_subject
from frlp_models.base.budget import Budget
from frlp_models.reductions.chain import derivation_of, reduced
from frlp_models.statement.subject import Subject
from frlp_models.syntax import nodes, trees


def any_factor(random):
    """Of three digits, from 1e-9 to 1e9."""
    return Fraction(random.randrange(100, 1000), 100) * Fraction(10) ** random.randrange(-9, 9)


def rescaled(model, factor):
    """A subject, and how many times the model's optimum it has. `factor()` gives each factor."""
    lemma = derivation_of(load_subject(model).statement).written
    of_unknown = {unknown.name: factor() for unknown in (*lemma.functions, *lemma.scalars)}

    def as_before(node):
        if isinstance(node, nodes.Unknown):
            name = node.name if isinstance(node, nodes.Scalar) else node.function
            return nodes.Quotient(node, of_unknown[name])
        return node

    def times(multiple, tree):
        return None if tree is None else nodes.Product(multiple, trees.rewritten(tree, as_before))

    def ends(unknown, pair):
        return tuple(times(of_unknown[unknown.name], end) for end in pair)

    def row(constraint):
        multiple = factor()
        left, right = times(multiple, constraint.left), times(multiple, constraint.right)
        return replace(constraint, left=left, right=right)

    if isinstance(lemma.objective, nodes.Scalar):
        gain, objective = of_unknown[lemma.objective.name], lemma.objective
    else:
        objective = times(gain := factor(), lemma.objective)
    changed = replace(
        lemma,
        functions=tuple(
            replace(f, bounds=ends(f, f.bounds), slope=tuple(ends(f, pair) for pair in f.slope))
            for f in lemma.functions
        ),
        scalars=tuple(replace(s, bounds=ends(s, s.bounds)) for s in lemma.scalars),
        constraints=tuple(map(row, lemma.constraints)),
        objective=objective,
    )
    return Subject("rescaled", reduced(changed)), gain


def certified(subject, **options):
    return certify_within(subject, Request(**options), Budget())
