"""An LP with enclosed numbers, as nearly as a file for a floating-point solver can state it."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
from flint import fmpq

from frlp_certify.indexed.numbers import Number
from frlp_models.base.errors import InputError
from frlp_models.base.rationals import to_flint
from frlp_solvers.indexed.arrays import ABSENT, ArrayLP


def in_floats(lp: ArrayLP) -> ArrayLP:
    """Each enclosed number becomes the short decimal of a float. Exact ones stay."""
    table = lp.table
    lower, upper = (
        np.where(ends == ABSENT, ABSENT, table.each(_decimal, np.maximum(ends, 0)))
        for ends in (lp.lower, lp.upper)
    )
    terms = lp.terms._replace(values=table.each(_decimal, lp.terms.values)).merged(table)
    return replace(lp, lower=lower, upper=upper, terms=terms)


def _decimal(value: Number) -> fmpq:
    if isinstance(value, fmpq):
        return value
    if value.contains(0) and value.rad() < 1e-30:  # as for sin(pi)
        return fmpq(0)
    if not math.isfinite(nearest := float(value)):
        raise InputError(f"a number of the LP is beyond floats: about {value.str(3, radius=False)}")
    return to_flint(Fraction(repr(nearest)))
