"""All rows of an endless family

Cones cover the values of its indices. Each is split until a condition fails on all of it, or its
differences show that the slack is >= 0, or it is one row (format-endless.md, All rows of a family).
"""

from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from math import prod
from typing import NamedTuple

from ..basics.outcomes import Undecided
from ..indexed.by_point import check_row_holds, naming
from ..indexed.evaluation import EndlessRange
from ..indexed.families import Proviso, RowFamily
from ..indexed.reals import at_least, at_most
from ..indexed.syntax import Tree, tree_of
from .closed_forms import ClosedForm, as_form, growth_form
from .cone_reading import Cone, ConeReader, EndlessEvaluator, apex_of
from .differences import differences_of
from .questions import MOST_CONES, ConeSplit, DistanceChange, split_for_form

MOST_SLACK_CASES = 100_000


def checks_of_endless_family(
    family: RowFamily, evaluator: EndlessEvaluator
) -> Iterator[Callable[[], None]]:
    """If they all return, each of its rows is defined and holds."""
    cases = cases_of_options(tree_of("-", family.left, family.right))
    for cone in first_cones(family):
        for case, sign in product(cases, family.slack_signs()):
            yield partial(SlackCase(family, case, sign, evaluator).check_on, cone)


def cases_of_options(tree: Tree) -> list[Tree]:
    """At any row, the tree has the value of one of these. It is defined if they all are."""
    if not tree.has_unknown or tree.word in ("scalar", "entry", "total"):
        return [tree]
    choices = [cases_of_options(operand) for operand in tree.operands]
    if tree.word in ("min", "max"):
        return [case for cases in choices for case in cases]
    if prod(map(len, choices)) > MOST_SLACK_CASES:
        raise Undecided("the min and max of an endless constraint have over 100,000 cases")
    return [tree_of(tree.word, *operands) for operands in product(*choices)]


def first_cones(family: RowFamily) -> Iterator[Cone]:
    ranges = family.ranges()
    onward = {
        name: growth_form(w) + integers.start
        for w, (name, integers) in enumerate(ranges.items())
        if isinstance(integers, EndlessRange)
    }
    for at in family.settings([name for name in ranges if name not in onward]):
        yield {name: onward[name] if name in onward else as_form(at[name]) for name in ranges}


class ConePiece(NamedTuple):
    cone: Cone
    slack: ClosedForm | None = None  # Once it is read, all conditions hold on the cone.

    def after(self, substitution: DistanceChange) -> "ConePiece":
        cone = {name: line.with_distance(*substitution) for name, line in self.cone.items()}
        return ConePiece(cone, self.slack and self.slack.with_distance(*substitution))


class SlackCase(NamedTuple):
    family: RowFamily
    difference: Tree  # a case of left - right
    sign: int
    evaluator: EndlessEvaluator

    def check_on(self, first: Cone) -> None:
        """At each row in the cone, the sign times this case is >= 0, or the whole row holds."""
        waiting = deque([ConePiece(first)])
        count = 0
        while waiting:
            piece = waiting.popleft()
            try:
                pieces = self.unproved_pieces(piece)
            except Undecided:
                self.check_apex(piece.cone)  # It may be refuted there.
                raise
            waiting += pieces
            count += len(pieces)
            if count > MOST_CONES:
                raise Undecided(f"{self.family.row_title({})} is not shown with 400,000 cones")

    def unproved_pieces(self, piece: ConePiece) -> list[ConePiece]:
        cone, slack = piece
        if all(line.is_constant() for line in cone.values()):
            if slack is None or not at_least(slack.at_apex()) >= 0:
                self.check_apex(cone)
            return []
        with naming(lambda: f"the rows from {self.family.row_title(apex_of(cone))}"):
            try:
                if slack is None and (slack := self.slack_on(cone)) is None:
                    return []
            except ConeSplit as split:
                return [piece.after(each) for each in split.pieces]
            differences = differences_of(slack)
            if differences.show_nonnegative():
                return []
            if at_most(differences.at_apex()) < 0:
                raise Undecided("the slack is negative with one option of a min or max")
            return [ConePiece(cone, slack).after(x) for x in split_for_form(differences).pieces]

    def slack_on(self, cone: Cone) -> ClosedForm | None:
        """A form with the sign of the slack. None if the cone has no row."""
        self.family.has_row(self.evaluator, apex_of(cone))  # The conditions must be exact there.
        reader = ConeReader(self.evaluator)
        if not all(holds_on_cone(each, reader, cone) for each in self.family.provisos):
            return None
        return reader.read(self.difference, cone).above * self.sign

    def check_apex(self, cone: Cone) -> None:
        at = apex_of(cone)
        if self.family.has_row(self.evaluator, at):
            check_row_holds(self.family, at, self.evaluator)


def holds_on_cone(proviso: Proviso, reader: ConeReader, cone: Cone) -> bool:
    """True if it holds throughout, and False if it fails throughout."""
    excess = reader.read(proviso.a, cone).minus(reader.read(proviso.b, cone))
    match proviso.key:
        case "where":
            return reader.is_nonnegative(excess.negated())
        case "strictly":
            return not reader.is_nonnegative(excess)
    return not (reader.is_nonnegative(excess) and reader.is_nonnegative(excess.negated()))
