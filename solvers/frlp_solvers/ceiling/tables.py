"""A face of an inequality as LP rows: its mean, for each way to give its points a site."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np
from scipy import sparse

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.coefficients import Coefficient, as_power
from frlp_models.algebra.forms import Term, Unknown
from frlp_solvers.ceiling.averages import Averages, site_means
from frlp_solvers.ceiling.faces import Face
from frlp_solvers.lp.families import Order, Product, TableFamily, widened
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.program import Program


class Tables:
    """The program's objective stands for the goal's slack at t = 0, times `goal_unit`."""

    def __init__(
        self,
        program: Program,
        functions: Mapping[str, Averages],
        knots: Sequence[Fraction],
        goal_unit: Fraction,
    ) -> None:
        self._program, self._functions, self._goal_unit = program, functions, goal_unit
        self._knots = np.array(knots, float)
        self._index = {knot: index for index, knot in enumerate(knots)}
        self._sites = np.arange(2 * len(knots) - 1)

    def family(self, face: Face) -> TableFamily:
        points = face.points or ("",)
        size, unit = len(self._sites) if face.points else 1, face.unit
        terms = list(face.form)
        if face.constraint is None:
            terms.append((Term(unknown=Unknown(self._program.objective)), -1 / self._goal_unit))
        sums: dict[tuple[str, tuple[Coefficient, ...]], list[tuple[Term, float]]] = {}
        for term, coefficient in terms or [(Term(), Fraction(0))]:
            home = min((term.unknown and term.unknown.points) or term.points or points)
            others = term.without_coefficient(home).coefficients
            sums.setdefault((home, others), []).append((term, float(coefficient * unit)))
        products = [
            Product(
                (points.index(home),),
                *self._sum(members, home, size),
                tuple(
                    (points.index(w.point), site_means(self._knots, as_power(w).degree))
                    for w in others
                ),
            )
            for (home, others), members in sums.items()
        ]
        orders = [
            Order(
                points.index(a.point or b.point),
                self._ends(a).max(axis=0),
                points.index(b.point or a.point),
                self._ends(b).min(axis=0),
            )
            for a, b in face.conditions
        ]
        name = face.constraint.name if face.constraint else "the objective"
        return TableFamily(name, (size,) * len(points), products, orders, sites_per_cell=2)

    def _sum(
        self, terms: Sequence[tuple[Term, float]], home: str, size: int
    ) -> tuple[sparse.csr_array, Floats]:
        """The mean of the terms' factors in the home point, at its first `size` sites."""
        parts = [scale * self._rows(t.unknown, t.degree(home)) for t, scale in terms if t.unknown]
        matrix, constant = sparse.csr_array((size, self._program.width)), np.zeros(size)
        for part in parts:
            matrix += widened(part[:size], self._program.width)
        for term, scale in terms:
            if not term.unknown:
                constant += scale * site_means(self._knots, term.degree(home))[:size]
        return matrix, constant

    def _rows(self, unknown: Unknown, power: int) -> sparse.csr_array:
        if not unknown.operators:
            fixed = self._program.placed(self._program.blocks[unknown.name], sparse.eye_array(1))
        else:
            (operator,), function = unknown.operators, self._functions[unknown.name]
            if operator.argument.point:
                return function.rows(operator, power)
            fixed = function.rows(operator, 0)[[2 * self._index[operator.argument.offset]]]
        return sparse.csr_array(site_means(self._knots, power)[:, None]) @ fixed

    def _ends(self, argument: Argument) -> Floats:
        """Both ends of the argument's range, as numbers of knots, so that they compare exactly."""
        ends = np.array([self._sites // 2, (self._sites + 1) // 2], float)
        return np.asarray(self._index[argument.offset] + argument.sign * ends)
