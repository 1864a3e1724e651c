"""The steps that give each side's search a linear lemma, and that stay the same on every grid."""

from collections.abc import Mapping
from typing import NamedTuple

from frlp_models.approximations.half_lines.cutoff import Cutoff
from frlp_models.approximations.half_lines.last_slopes import scalar_name
from frlp_models.approximations.irrational.enclosures import Enclosures
from frlp_models.approximations.irrational.warp import Warp
from frlp_models.base.errors import InputError
from frlp_models.base.exact import exact_text
from frlp_models.base.names import symbol_text
from frlp_models.functions.on_domain import OnDomain, UserFunction
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.statement.subject import Subject

# In shares of their domains. A function on a half-line has none until that is cut off.
Tables = Mapping[str, UserFunction]


class ForFunctions(NamedTuple):
    subject: Subject
    given: Mapping[str, PiecewiseLinear]


def for_functions(subject: Subject, tables: Tables, cutoff: Cutoff | None) -> ForFunctions:
    given = {name: table for name, table in tables.items() if isinstance(table, PiecewiseLinear)}
    if subject.statement.is_general:  # it is checked as it stands
        return ForFunctions(subject, given)
    if cutoff:
        subject = subject.restricted(cutoff)
        for name, table in tables.items():
            if isinstance(table, OnDomain):
                given[name] = table.ending_at(cutoff.at).in_shares
                subject = _with_last_slope(subject, name, table)
    if enclosures := Enclosures.first_for(subject.statement):
        subject = subject.restricted(enclosures)
    return ForFunctions(subject, given)


def for_ceiling(subject: Subject, cutoff: Cutoff | None) -> Subject:
    if cutoff:
        subject = subject.relaxed(cutoff)
    warp = Warp.needed_by(subject.statement)
    return subject.relaxed(warp) if warp else subject


def _with_last_slope(subject: Subject, name: str, table: OnDomain) -> Subject:
    if scalar_name(name) in subject.statement.declarations.scalars:
        return subject.with_scalar(scalar_name(name), table.last_slope)
    if table.last_slope:
        raise InputError(
            f"{symbol_text(name)} has the last slope {exact_text(table.last_slope)}, and only 0 "
            "keeps its bounds and its direction on a half-line"
        )
    return subject
