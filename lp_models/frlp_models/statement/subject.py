"""What a command works on: a statement with its name, and the steps that led to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import prod

from frlp_models.base import limits
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.statement.approximation import Approximation, relaxed, restricted
from frlp_models.statement.linear_lemma import Inequality, LinearLemma
from frlp_models.syntax import nodes, trees

Guess = Mapping[str, Fraction | PiecewiseLinear]  # of some unknowns. Functions are in shares

_DEAR_CELL = 500


@dataclass(frozen=True)
class Subject:
    name: str
    statement: LinearLemma
    own_cells: int | None = None  # a built-in lemma names the even grid that suits it
    # If the statement is a restriction or a relaxation: of which lemma, and by which steps.
    origin: LinearLemma | None = None
    steps: tuple[Approximation, ...] = ()
    given_scalars: Mapping[str, Fraction] = field(default_factory=dict)  # they have been put in
    guess: Guess = field(default_factory=dict)  # the user's own start for a local search

    @property
    def stated(self) -> LinearLemma:
        """The lemma that a certificate states, and that the user is shown."""
        return self.origin or self.statement

    def restricted(self, step: Approximation) -> "Subject":
        """To search for functions in."""
        return self._after(step, restricted(self.statement, [step]).lemma)

    def relaxed(self, step: Approximation) -> "Subject":
        """To search for a ceiling in."""
        return self._after(step, relaxed(self.statement, [step]))

    def with_scalar(self, name: str, value: Fraction) -> "Subject":
        """With the value put in for a scalar. A certificate still states the lemma with it."""
        lemma, scalar = self.statement, nodes.Scalar(name)

        def put_in(tree: nodes.Tree) -> nodes.Tree:
            return trees.rewritten(tree, lambda node: value if node == scalar else node)

        statement = replace(
            lemma,
            scalars=tuple(spec for spec in lemma.scalars if spec.name != name),
            constraints=tuple(constraint.with_sides(put_in) for constraint in lemma.constraints),
            objective=put_in(lemma.objective),
        )
        given_scalars = {**self.given_scalars, name: value}
        return replace(self, statement=statement, origin=self.stated, given_scalars=given_scalars)

    def with_scalar_held(self, name: str, value: Fraction) -> "Subject":
        """The same, but it stays an unknown, between two equal bounds."""
        lemma = self.statement
        scalars = (
            replace(s, bounds=(value, value)) if s.name == name else s for s in lemma.scalars
        )
        statement = replace(lemma, scalars=tuple(scalars))
        given_scalars = {**self.given_scalars, name: value}
        return replace(self, statement=statement, origin=self.stated, given_scalars=given_scalars)

    def _after(self, step: Approximation, statement: LinearLemma) -> "Subject":
        return replace(self, statement=statement, origin=self.stated, steps=(*self.steps, step))

    @property
    def most_points(self) -> int:
        """Of one inequality. The work of a solve grows quickly with it."""
        lemma = self.statement
        counts = [len(inequality.points) for inequality in lemma.linear_part.inequalities]
        counts += [len(c.points) for c in lemma.constraints if lemma.encloses(c)]
        return max(counts, default=0)

    @property
    def most_joint_points(self) -> int:
        """Of one unknown with an argument such as p + q. It has rows for each choice of theirs."""
        inequalities = self.statement.linear_part.inequalities
        return max((i.form.most_joint_points for i in inequalities), default=0)

    @property
    def even_cells(self) -> int:
        """Of the even grid that is used, or refined, when no n is given."""
        if self.own_cells:
            return self.own_cells
        # Multiples of 12, so that halves, thirds and quarters are knots.
        if self.most_joint_points > 3:
            return 6
        if self.statement.most_arguments > 2 or self.most_joint_points == 3:
            return 12
        if self.statement.has_surfaces or self.most_points > 4 or self._has_dear_cells:
            return 24
        if self.most_joint_points:
            return 48 if self.most_points == 2 else 24
        return 120 if self.most_points > 2 else 240

    @property
    def _has_dear_cells(self) -> bool:
        """A slack of high degree in three or four points has thousands of numbers on each cell."""
        return any(
            len(i.points) > 2 and prod(1 + _degree(i, point) for point in i.points) > _DEAR_CELL
            for i in self.statement.linear_part.inequalities
        )

    @property
    def most_cells(self) -> int:
        as_if_arguments = min(self.most_joint_points, limits.ARITY)
        return limits.most_cells(max(self.statement.most_arguments, as_if_arguments))


def _degree(inequality: Inequality, point: str) -> int:
    powers = (term.coefficient(point).split_power()[0] for term in inequality.form.terms)
    return max(powers, default=0)
