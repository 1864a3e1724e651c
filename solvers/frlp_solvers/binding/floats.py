"""A certificate may hold exact numbers that no float can."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from frlp_models.base.errors import InputError


@contextmanager
def in_floats() -> Iterator[None]:
    try:
        with np.errstate(over="raise", invalid="ignore"):
            yield
    except (OverflowError, FloatingPointError):
        raise InputError("its numbers are too large for floating point") from None
