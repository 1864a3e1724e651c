"""Reading what a `Model` is told of its unknowns and points, and refusing what cannot hold."""

import math
from collections.abc import Sequence
from contextlib import suppress

from frlp_models.algebra import constants
from frlp_models.algebra.expansion import Scope
from frlp_models.algebra.forms import Form
from frlp_models.base.errors import InputError, NotLinear, naming
from frlp_models.base.exact import quoted
from frlp_models.base.json_fields import one_of
from frlp_models.base.names import symbol_text
from frlp_models.indexed.checks import check_size
from frlp_models.indexed.unrolling import unrolled_expression
from frlp_models.indexed.values import Place
from frlp_models.language.contents import Contents
from frlp_models.language.expression import tree_of
from frlp_models.language.given import given_flag
from frlp_models.statement.lemma import (
    DIRECTIONS,
    STRICT,
    FunctionSpec,
    Range,
    SequenceSpec,
    check_integer_arguments,
    check_not_strict,
)
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import UNIT, Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import TEXT


def given_function(
    name: str,
    domains: tuple[Domain, ...],
    bounds: object,
    monotone: object,
    slope: object,
    convex: object,
    concave: object,
) -> FunctionSpec:
    arity = len(domains)
    convex, concave = given_flag(convex, "convex"), given_flag(concave, "concave")
    real_arguments = sum(not each.is_range for each in domains)
    if 0 < real_arguments < arity:
        _check_shape_is_per_argument(name, monotone, slope)
    if real_arguments > 1 and (convex or concave):
        raise InputError("only a function of one argument can be declared convex or concave")
    directions = _per_argument(monotone, arity, "monotone")
    slopes = _per_argument(slope, arity, "slope") if _holds_ranges(slope) else [slope] * arity
    return FunctionSpec(
        name,
        arity,
        given_range(bounds),
        tuple(one_of(direction, "monotone", *DIRECTIONS) for direction in directions),
        tuple(map(given_range, slopes)),
        convex,
        concave,
        domains,
    )


def given_sequence(
    name: str, ranges: tuple[Domain, ...], bounds: object, monotone: object
) -> SequenceSpec:
    directions = _per_argument(monotone, len(ranges), "monotone")
    return SequenceSpec(
        name,
        ranges,
        given_range(bounds),
        tuple(one_of(direction, "monotone", *DIRECTIONS) for direction in directions),
    )


def _per_argument(value: object, arity: int, what: str) -> Sequence[object]:
    if not isinstance(value, tuple | list):
        return [value] * arity
    if len(value) != arity:
        raise InputError(f"{what} takes one value, or one for each of the {arity} argument(s)")
    return value


def _holds_ranges(slope: object) -> bool:
    """Tells ((0, 4), None), with a range for each argument, from the one range (0, 4)."""
    return isinstance(slope, tuple | list) and any(isinstance(s, tuple | list) for s in slope)


def given_range(ends: object) -> Range:
    if ends is None:
        return None, None
    if not isinstance(ends, tuple | list) or len(ends) != 2:
        raise InputError(
            f"{quoted(ends)} is not a range: write (lo, hi), with None for an open end"
        )
    lo, hi = (
        None if end is None or (isinstance(end, float) and end == infinity) else tree_of(end)
        for end, infinity in zip(ends, (-math.inf, math.inf), strict=True)
    )
    return lo, hi


def check_declarations(contents: Contents) -> None:
    """All of them, as after a parameter has changed."""
    for function in contents.functions.values():
        check_shape(contents, function)
    for point, domain in contents.points.items():
        check_domain(contents, domain or UNIT, point)
    for scalar in contents.scalars.values():
        check_range(contents, scalar.bounds, f"the bounds of {symbol_text(scalar.name)}")
    for sequence in contents.sequences.values():
        check_sequence(contents, sequence)


def check_range(contents: Contents, ends: Range, what: str) -> tuple[Form | None, Form | None]:
    declared = contents.declarations_for(ends)
    least, most = (None if end is None else unrolled_expression(end, declared) for end in ends)
    lo, hi = LinearLemma.declaring(declared).range_forms((least, most))
    if lo is not None and hi is not None and constants.sign(hi - lo) not in (0, 1):
        raise InputError(f"{what} are in the wrong order")
    return lo, hi


def check_domain(contents: Contents, domain: Domain, owner: str) -> None:
    declared = contents.declarations_for(domain.finite_ends)
    if domain.is_range:
        declared.declarations.check(nodes.Sum(domain.finite_ends))
        _check_integers(Place(declared.parameters, {}), domain, symbol_text(owner))
        return
    scope = LinearLemma.declaring(declared).scope
    plain = (unrolled_expression(end, declared) for end in domain.finite_ends)
    ends = [scope.constant(end, "an end of a domain") for end in plain]
    if not domain.is_endless and constants.sign(ends[1] - ends[0]) != 1:
        values = ", ".join(f"{symbol_text(k)} = {v}" for k, v in scope.parameters.items())
        raise InputError(
            f"the domain {TEXT.domain(domain)} of {symbol_text(owner)} must end above its start"
            + (values and f", and with {values} it does not")
        )


def _check_integers(constants: Place, domain: Domain, owner: str) -> None:
    """A parameter may leave a range empty, as k = 1 leaves (1, k - 1). Plain numbers may not."""
    if points := trees.free_points(nodes.Sum(domain.finite_ends)):
        raise InputError(
            f"the range of {owner} cannot depend on {symbol_text(points[0])}: give it the whole "
            "range, and compare the two in `where`"
        )
    with naming(f"in the range of {owner}"):
        lo, hi = constants.ends(domain)
    if hi is not None and hi < lo and not constants.parameters:
        raise InputError(f"the range {TEXT.domain(domain)} of {owner} ends below its start")


def check_sequence(contents: Contents, sequence: SequenceSpec) -> None:
    for domain, monotone in zip(sequence.domain, sequence.monotone, strict=True):
        check_domain(contents, domain, sequence.name)
        check_not_strict(sequence.name, monotone)
    check_size(sequence, Place(contents.parameters, {}))
    check_range(contents, sequence.bounds, f"the bounds of {symbol_text(sequence.name)}")


def _check_shape_is_per_argument(name: str, monotone: object, slope: object) -> None:
    """For a function with an integer argument, one value could mean its real ones, or all."""
    if isinstance(monotone, str) or (slope is not None and not _holds_ranges(slope)):
        raise InputError(
            f"{symbol_text(name)} has an integer argument, so give monotone and slope for each "
            'argument, as in monotone=["nondecreasing", None]'
        )


def check_shape(contents: Contents, function: FunctionSpec) -> None:
    name = symbol_text(function.name)
    check_integer_arguments(function)
    for domain in function.domain:
        check_domain(contents, domain, function.name)
    check_range(contents, function.bounds, f"the bounds of {name}")
    for monotone, slope in zip(function.monotone, function.slope, strict=True):
        lo, hi = check_range(contents, slope, f"the slope bounds of {name}")
        direction = DIRECTIONS[monotone]
        steepest = hi if direction > 0 else lo
        if not direction or steepest is None:
            continue
        steepest_sign = direction * (constants.sign(steepest) or 0)
        if steepest_sign < 0 or (steepest_sign == 0 and monotone in STRICT):
            raise InputError(f"{name} cannot be {monotone} with those slope bounds")


def check_call(function: FunctionSpec, call: Tree) -> None:
    """A call may go into a copy of the model, so the names in its arguments are left to that."""
    scope, arguments = Scope({}, frozenset(), {function.name: function.arity}), trees.children(call)
    scope.check_node(call)
    has_names = trees.contains(
        nodes.Sum(arguments), nodes.Parameter | nodes.Unknown | nodes.Indexed
    )
    if has_names or not function.is_on_unit_cube:
        return
    # Whether log(p) is defined, or 1/e has a rational share, depends on domains that only it knows.
    if not trees.contains(nodes.Sum(arguments), nodes.Irrational):
        with suppress(NotLinear):  # as g(p * q) is, which a general lemma takes
            scope.form(call)
