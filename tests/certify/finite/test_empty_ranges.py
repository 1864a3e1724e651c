"""Infeasibility needs no weights if one range is empty, and only then."""

from fractions import Fraction as F

import pytest

from frlp_certify.finite.proof import Flaw, show_infeasible
from frlp_models.base.budget import Budget
from frlp_models.finite.lp import Column, FiniteLP, Row


def with_a_column(lower, upper):
    return FiniteLP("lp", "maximize", [Column("x", F(lower), F(upper))], [], {})


def with_a_row(lower, upper):
    return FiniteLP("lp", "maximize", [Column("x")], [Row("r", {0: F(1)}, F(lower), F(upper))], {})


@pytest.mark.parametrize("build", [with_a_column, with_a_row])
def test_only_a_lower_end_above_the_upper_is_a_contradiction(build):
    show_infeasible(build(2, 1), {}, Budget())
    for ends in (1, 2), (1, 1):
        with pytest.raises(Flaw, match="do not contradict"):
            show_infeasible(build(*ends), {}, Budget())
