"""How finely a ceiling's weights and averages must vary within a cell.

Weights that are even on each cell are the default. They are second order against a function with
a shape, but first order against one that may follow them.
"""

from collections.abc import Iterable
from fractions import Fraction

from frlp_certify.ceiling.means import Means
from frlp_certify.ceiling.sites import Site
from frlp_certify.ceiling.sums import mean_of_function
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.coefficients import Coefficient, Power
from frlp_models.algebra.forms import Term
from frlp_models.statement.lemma import FunctionSpec
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_solvers.ceiling.averages import Degrees
from frlp_solvers.ceiling.faces import Face

# On a cell, exp is taken for a polynomial of this degree. What that misses must stay within the
# margin that an open bound gets.
_EXP_DEGREE, _EXP_DEGREE_IF_OPEN = 2, 4
_FEW_POINTS = 2  # with more, a higher degree multiplies the rows too much


def site_degree(statement: LinearLemma, face: Face) -> int:
    """Of the weights on a face."""
    is_small = len(face.inequality.points) <= _FEW_POINTS and not statement.has_surfaces
    if face.on_cells:
        # The weights must not jump at a knot, and their slope has one degree less than they have.
        return 2 if is_small else 1
    return int(is_small and _follows_weights(statement, face))


def _follows_weights(statement: LinearLemma, face: Face) -> bool:
    """Whether the face has the value, at a point, of a function that no shape holds."""
    free = {f.name for f in statement.functions if _has_no_shape(statement, f)}
    return any(
        operator.kind == "value" and operator.argument.points
        for unknown in face.inequality.form.unknowns
        if unknown.name in free
        for operator in unknown.operators
    )


def average_degrees(
    statement: LinearLemma, faces: Iterable[tuple[Face, int]]
) -> dict[str, Degrees]:
    """For each function that occurs: the highest degrees that the faces' rows put on it."""
    specs = {spec.name: spec for spec in statement.functions}
    means = Means([Fraction(k, 4) for k in range(5)])
    degrees: dict[str, Degrees] = {}
    for face, degree in faces:
        for term in face.inequality.form.terms:
            if term.unknown and term.operators:
                spec = specs[term.unknown.name]
                exp_degree = _EXP_DEGREE_IF_OPEN if None in spec.bounds else _EXP_DEGREE
                needed = _needed(
                    means, _with_plain_arguments(_as_polynomial(term, exp_degree), degree), degree
                )
                degrees[spec.name] = tuple(map(max, needed, degrees.get(spec.name, needed)))
    # A spare degree tightens the relaxation. A checker does not take it, and cuts the cells
    # instead: that does about as well, but against an open bound "about" is not enough.
    for name, (degree, *others) in degrees.items():
        if not others and None not in specs[name].bounds:
            degrees[name] = (degree + 1,)
    return degrees


def _has_no_shape(statement: LinearLemma, function: FunctionSpec) -> bool:
    return not (any(statement.directions(function)) or function.convex or function.concave)


def _as_polynomial(term: Term, exp_degree: int) -> Term:
    """A term whose means have the same degrees. Each constant argument is moved to 1."""

    def polynomial(coefficient: Coefficient) -> Power:
        power, rest = coefficient.split_power()
        return Power(coefficient.point, power + exp_degree * (not isinstance(rest, Power)))

    operators = (
        operator._replace(
            argument=operator.argument if operator.argument.points else Argument.constant(1),
            kernel=polynomial(operator.kernel),
        )
        for operator in term.operators
    )
    coefficients = tuple(map(polynomial, term.coefficients))
    return term._replace(coefficients=coefficients).with_operators(operators)


def _with_plain_arguments(term: Term, degree: int) -> Term:
    """A term whose means have the same degrees, if its sites have this one.

    The density of p + q is a convolution, whose degree is one more than those of p and q together.
    """
    powers = {c.point: c.split_power()[0] for c in term.coefficients}
    operators = []
    for operator in term.operators:
        if not operator.argument.is_plain:
            first, *others = operator.argument.points
            more = sum(powers.pop(point, 0) + degree + 1 for point in others)
            powers[first] = powers.get(first, 0) + more
            operator = operator._replace(argument=Argument(first))
        operators.append(operator)
    coefficients = tuple(Power(point, power) for point, power in sorted(powers.items()))
    return term._replace(coefficients=coefficients).with_operators(operators)


def _needed(means: Means, term: Term, degree: int) -> Degrees:
    a_cell = dict.fromkeys(term.points, Site(1, True, 0, degree))
    parts = [piece.parts for piece, _ in mean_of_function(means, term, a_cell)]
    return tuple(
        max(part.kernel.split_power()[0] if part.kernel else part.power for part in on_axis)
        for on_axis in zip(*parts, strict=True)
    )
