"""The sums and products that a user's program has made, and the syntax tree that they come to.

A step refers to its operands and does not copy them. So a recurrence such as
`level = level + (x - level) / 2` is a few steps a round, though written out it doubles each round.
A tree is as its author wrote it, unless that is too long to read: like terms are then collected.
"""

from collections import defaultdict
from fractions import Fraction
from functools import cached_property

from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.language.multipliers import Multiplier, sum_of
from frlp_models.statement.products import lone_scalar
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree

_DEEPEST_AS_WRITTEN = limits.NESTING // 2  # the rest is for integrals and minima, in it or round it
_ALWAYS_SHORT = 1000  # steps, written out
_MOST_REPEATS = 10  # of the average step, in a longer expression


class Step:
    """A factor times the sum of its operands. Each subclass says how that is written."""

    def __init__(self, *operands: "Step", factor: Tree = Fraction(1)) -> None:
        self.operands, self.factor = operands, factor
        self.is_known: bool = all(step.is_known for step in operands)
        self.depth: int = 1 + max((step.depth for step in operands), default=0)
        self.length: int = 1 + sum(step.length for step in operands)  # with every repeat

    @cached_property
    def tree(self) -> Tree:
        steps = _operands_first(self)
        longest = max(_ALWAYS_SHORT, _MOST_REPEATS * len(steps))
        is_readable = self.depth <= _DEEPEST_AS_WRITTEN and self.length <= longest
        return within_limits(self.written() if is_readable else _collected(steps))

    def written(self) -> Tree:
        raise NotImplementedError


class Leaf(Step):
    """Anything but a sum or a product: a number, a name, a call, an integral."""

    def __init__(self, tree: Tree) -> None:
        super().__init__()
        self.tree = tree
        self.is_known = not (trees.has_unknown(tree) or trees.needs_cases(tree))

    def written(self) -> Tree:
        return self.tree


class Added(Step):
    """a + b + c is one sum of three terms, and no deeper than a + b."""

    def __init__(self, left: Step, right: Step) -> None:
        super().__init__(left, right)
        if isinstance(left, Added):
            self.depth = max(left.depth, 1 + right.depth)

    def written(self) -> Tree:
        first: Step = self
        later = []
        while isinstance(first, Added):
            first, last = first.operands
            later.append(last.written())
        start = first.written()
        earlier = start.terms if isinstance(start, nodes.Sum) else (start,)
        return nodes.Sum((*earlier, *reversed(later)))


class Negated(Step):
    def __init__(self, operand: Step) -> None:
        super().__init__(operand, factor=Fraction(-1))

    def written(self) -> Tree:
        operand = self.operands[0].written()
        return operand.operand if isinstance(operand, nodes.Negation) else nodes.Negation(operand)


class Multiplied(Step):
    """The factor is the known side, or the shorter of two, or else the side with a lone scalar."""

    def __init__(self, left: Step, right: Step) -> None:
        factor, operand = sorted((left, right), key=lambda side: (not side.is_known, side.length))
        if not factor.is_known and not lone_scalar(factor.tree) and lone_scalar(operand.tree):
            factor, operand = operand, factor
        super().__init__(operand, factor=factor.tree)
        self.is_known &= factor.is_known
        self._is_factor_first = factor is left

    def written(self) -> Tree:
        sides = self.factor, self.operands[0].written()
        return nodes.Product(*(sides if self._is_factor_first else reversed(sides)))


class Divided(Step):
    def __init__(self, dividend: Step, divisor: Step) -> None:
        super().__init__(dividend, factor=nodes.Quotient(Fraction(1), divisor.tree))
        self.is_known &= divisor.is_known
        self._divisor = divisor.tree

    def written(self) -> Tree:
        return nodes.Quotient(self.operands[0].written(), self._divisor)


def within_limits(tree: Tree) -> Tree:
    level = [tree]
    for _ in range(limits.NESTING - 1):  # one level is kept for an enclosing sum
        level = [child for node in level for child in trees.children(node)]
        if len(level) > 2 * limits.OPERANDS:  # each term of a sum may be a product
            raise InputError(f"an expression has more than {limits.OPERANDS} terms")
        if not level:
            return tree
    raise InputError(f"an expression is nested more than {limits.NESTING} deep")


def _operands_first(whole: Step) -> list[Step]:
    """Each of its steps once, after the steps that it uses. The leaves come from left to right."""
    done: dict[Step, None] = {}
    pending = [whole]
    while pending:
        if missing := [step for step in pending[-1].operands if step not in done]:
            pending += reversed(missing)
        else:
            done[pending.pop()] = None
    return list(done)


def _collected(steps: list[Step]) -> Tree:
    """Each leaf once, with all that multiplies it. The whole expression is the last step.

    A step hands its multiplier on to its operands, once all of its own uses have been added up.
    """
    leaves = {step.tree: Multiplier() for step in steps if isinstance(step, Leaf)}
    multipliers = defaultdict(Multiplier, {steps[-1]: Multiplier.one()})
    numbers = Multiplier()
    for step in reversed(steps):
        multiplier = multipliers.pop(step).times(step.factor)
        for operand in step.operands:
            multipliers[operand].add(multiplier)
        if isinstance(step, Leaf) and isinstance(step.tree, Fraction):
            numbers.add(multiplier.times(step.tree))
        elif isinstance(step, Leaf):
            leaves[step.tree].add(multiplier)
    terms = [multiplier.before(leaf) for leaf, multiplier in leaves.items() if multiplier]
    return sum_of([*terms, *numbers.terms()])
