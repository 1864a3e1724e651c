"""A quotient whose numerator and denominator are both zero at a solution, the zero functions.

Every solution can then be scaled down, with the same quotient. So only its direction matters, and
the denominator may be given a size. Without one, the margin is zero at best or has no bound.
"""

from dataclasses import replace
from fractions import Fraction

from frlp_models.algebra import constants
from frlp_models.algebra.forms import Form
from frlp_models.algebra.signs import sign_on_cube
from frlp_models.approximations.stations import at_value
from frlp_models.statement.lemma import Constraint, Range
from frlp_models.statement.linear_lemma import Inequality
from frlp_models.syntax import trees
from frlp_solvers.scalar.levels import Levels

_ONE = Fraction(1)


def with_small_denominator(levels: Levels) -> Levels:
    """For functions: a denominator of at most 1 loses nothing."""
    if not _can_shrink(levels):
        return levels
    *_, positive = constraints = levels.lemma.constraints
    name = trees.fresh_name("the denominator is at most 1", levels.lemma.constraint_names)
    small = Constraint(name, positive.left, "<=", _ONE)
    return replace(levels, lemma=replace(levels.lemma, constraints=(*constraints, small)))


def as_cone(levels: Levels) -> Levels:
    """For a ceiling: only what passes through zero, with the denominator at 1.

    The weights must add up to at most zero exactly, as they do when the bounds are open.
    """
    if not _can_shrink(levels):
        return levels
    lemma = levels.lemma
    *others, positive = lemma.constraints
    away = {i.name for i in _inequalities(levels) if _at_zero(i).terms}
    kept = [c for c in others if c.name not in away]

    def at_zero(ends: Range) -> Range:
        lo, hi = lemma.range_forms(ends)
        return ends[0] if lo == Form() else None, ends[1] if hi == Form() else None

    functions = tuple(
        replace(f, bounds=at_zero(f.bounds), slope=tuple(map(at_zero, f.slope)))
        for f in lemma.functions
    )
    cone = replace(
        lemma,
        functions=functions,
        scalars=tuple(replace(s, bounds=at_zero(s.bounds)) for s in lemma.scalars),
        constraints=(*kept, replace(positive, relation="==", right=_ONE)),
    )
    return replace(levels, lemma=cone)


def _can_shrink(levels: Levels) -> bool:
    if not levels.is_quotient:
        return False
    lemma = levels.lemma
    ranges = [ends for f in lemma.functions for ends in (f.bounds, *f.slope)]
    for lo, hi in map(lemma.range_forms, [*ranges, *(s.bounds for s in lemma.scalars)]):
        if any(end and constants.sign(end) == sign for end, sign in ((lo, 1), (hi, -1))):
            return False
    of_quotient = {c.name for c in lemma.constraints[-2:]}
    return all(
        sign_on_cube(_at_zero(i)) in ((0,) if i.is_equality or i.name in of_quotient else (0, 1))
        for i in _inequalities(levels)
    )


def _inequalities(levels: Levels) -> tuple[Inequality, ...]:
    return at_value(levels.lemma, levels.name, _ONE).inequalities


def _at_zero(inequality: Inequality) -> Form:
    return Form((term, multiple) for term, multiple in inequality.form if term.unknown is None)
