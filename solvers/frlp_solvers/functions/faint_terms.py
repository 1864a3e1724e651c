"""Known terms that decay to below what the LP can resolve, as exp(−y³) does.

A row such as g ≤ 10⁻⁹ is neither zero nor clear of the solver's error, so no repair could meet it.
It is taken for g ≤ 0, which the repair meets exactly. Where that asks for less than the true row,
the interior point makes up for it.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from frlp_models.algebra.coefficients import Coefficient, Power
from frlp_models.algebra.forms import Form
from frlp_models.statement.linear_lemma import Inequality
from frlp_solvers.lp.highs import Floats

_FAINT = 1e-7  # of the coefficient's largest value, or of 1 if that is less
# On a long domain a term passes through all sizes. Below this, an interior point would give all of
# a row's room to the function's own bound.
_FAINT_FAR_OUT = 5e-6


def faintness(inequality: Inequality) -> float:
    """Below which a known term counts as faint. It is 0 if none may."""
    if not _may_have_faint_terms(inequality.form):
        return 0
    return _FAINT_FAR_OUT if inequality.constraint.domains else _FAINT


def _may_have_faint_terms(form: Form) -> bool:
    """If an unknown's factor may decay as well, the known terms are not small beside it."""
    factors = (c for term in form.terms if term.unknown for c in term.coefficients)
    return all(isinstance(factor, Power) for factor in factors)


def is_faint(coefficient: Coefficient, samples: Floats, limit: float) -> NDArray[np.bool_]:
    """For each cell. `samples` has a row of places for each."""
    if isinstance(coefficient, Power):
        return np.zeros(len(samples), bool)
    return np.asarray(np.abs(coefficient.floats(samples)).max(axis=1) < limit * _size(coefficient))


def without_faint_terms(form: Form, point: str, samples: Floats, limit: float) -> Form:
    """On the cell that has these samples."""
    if not limit:
        return form
    return Form(
        (t, c) for t, c in form if not is_faint(t.coefficient(point), samples[None], limit).all()
    )


@lru_cache(2**8)
def _size(coefficient: Coefficient) -> float:
    return min(float(np.abs(coefficient.floats(np.linspace(0, 1, 65))).max()), 1)
