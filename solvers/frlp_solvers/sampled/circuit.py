"""Many expressions that have no point, evaluated together.

A lemma with a hundred scalars may have thousands of nodes, and an operation on one number costs as
much as one on a thousand. So equal parts are shared, and all the nodes of one kind at one depth
become a single batch for the `Evaluator`.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_solvers.lp.families import Ints
from frlp_solvers.lp.highs import Floats
from frlp_solvers.sampled.estimates import ROUNDING, Estimate, Places, joined
from frlp_solvers.sampled.evaluator import Evaluator

_Addition = nodes.Sum | nodes.Difference | nodes.Negation
_Input = nodes.Call | nodes.Derivative | nodes.Binder  # it is left whole to the evaluator


class _Gate(NamedTuple):
    """A node, with the numbers of the gates of its children."""

    tree: Tree
    operands: tuple[int, ...]
    depth: int  # 0 for a constant, and 1 for an input
    constant: float | None = None


class _Sums(NamedTuple):
    signs: sparse.csr_array  # a row for each gate, and a column for each earlier one

    def after(self, earlier: Estimate, evaluator: Evaluator) -> Estimate:
        errors = abs(self.signs) @ (earlier.error + ROUNDING * np.abs(earlier.value))
        gradient = None if earlier.gradient is None else self.signs @ earlier.gradient
        return Estimate(self.signs @ earlier.value, errors, gradient)


class _Operations(NamedTuple):
    pattern: Tree  # each child is a point that stands for one of the operands
    operands: dict[Tree, Ints | Estimate]  # earlier gates, or constants
    size: int

    def after(self, earlier: Estimate, evaluator: Evaluator) -> Estimate:
        def of(child: Tree) -> Estimate:
            operand = self.operands[child]
            return operand if isinstance(operand, Estimate) else earlier.take(operand)

        return evaluator.applied(self.pattern, of, Places((self.size,))).spread((self.size,))


class Circuit:
    """It takes any evaluator with the same columns as the one that it is made with."""

    def __init__(self, expressions: Sequence[Tree], evaluator: Evaluator) -> None:
        self._evaluator, self._unknowns = evaluator, evaluator.unknowns
        self._gates: list[_Gate] = []
        self._numbers: dict[object, int] = {}
        outputs = [self._wired(tree) for tree in expressions]

        batches: dict[tuple[int, object], list[int]] = defaultdict(list)
        for number, gate in enumerate(self._gates):
            batches[gate.depth, self._kind(gate)].append(number)
        constants = batches.pop((0, None), [])
        scalars, others = batches.pop((1, nodes.Scalar), []), batches.pop((1, None), [])
        self._constants = np.array([self._gates[k].constant for k in constants], float)
        self._columns = np.array([self._column(self._gates[k].tree) for k in scalars], np.intp)
        self._inputs = [self._gates[k].tree for k in others]

        # The gates are evaluated in this order, and a row is a place in it.
        self._rows = {number: row for row, number in enumerate([*constants, *scalars, *others])}
        self._layers: list[list[_Sums | _Operations]] = []
        for depth in sorted({depth for depth, _ in batches}):
            layer = [numbers for (its_depth, _), numbers in batches.items() if its_depth == depth]
            self._layers.append([self._batch(numbers) for numbers in layer])
            for number in (number for numbers in layer for number in numbers):
                self._rows[number] = len(self._rows)
        self._outputs = np.array([self._rows[number] for number in outputs], np.intp)

    def estimate(self, evaluator: Evaluator, x: Floats) -> Estimate:
        """One for each expression. The evaluator has the values `x` in its columns."""
        with np.errstate(all="ignore"):
            inputs = map(evaluator.estimate, self._inputs)
            known = joined([self._leaves(x, evaluator.width), *inputs])
            for layer in self._layers:
                known = joined([known, *(batch.after(known, evaluator) for batch in layer)])
        return known.take(self._outputs)

    def _leaves(self, x: Floats, width: int) -> Estimate:
        values = np.r_[self._constants, x[self._columns]]
        if not width:
            return Estimate(values, ROUNDING * np.abs(values))
        rows = np.arange(len(self._constants), len(values))
        ones = sparse.csr_array((np.ones(len(rows)), (rows, self._columns)), (len(values), width))
        return Estimate(values, ROUNDING * np.abs(values), ones)

    def _wired(self, tree: Tree) -> int:
        """The number of its gate, which is made if no equal tree has one."""
        children = () if isinstance(tree, _Input) else trees.children(tree)
        operands = tuple(map(self._wired, children))
        key = (type(tree), operands) if operands else tree
        if key not in self._numbers:
            self._numbers[key] = len(self._gates)
            self._gates.append(self._gate(tree, operands))
        return self._numbers[key]

    def _gate(self, tree: Tree, operands: tuple[int, ...]) -> _Gate:
        if not operands and trees.depends_on(tree, self._unknowns):
            return _Gate(tree, (), 1)
        if depth := max((self._gates[k].depth for k in operands), default=0):
            return _Gate(tree, operands, depth + 1)
        return _Gate(tree, (), 0, float(self._evaluator.values(tree)[0]))

    def _kind(self, gate: _Gate) -> object:
        """Gates of one kind and depth are a batch."""
        if not gate.operands:
            return nodes.Scalar if gate.depth and isinstance(gate.tree, nodes.Scalar) else None
        if isinstance(gate.tree, _Addition):
            return nodes.Sum
        constants = [self._gates[k].constant for k in gate.operands]
        exponent = constants[1] if isinstance(gate.tree, nodes.Power) else None
        return type(gate.tree), tuple(constant is None for constant in constants), exponent

    def _column(self, scalar: Tree) -> int | None:
        assert isinstance(scalar, nodes.Scalar)
        return self._evaluator.tables[scalar.name].first_column

    def _batch(self, numbers: Sequence[int]) -> _Sums | _Operations:
        gates = [self._gates[number] for number in numbers]
        return self._sums(gates) if isinstance(gates[0].tree, _Addition) else self._alike(gates)

    def _sums(self, gates: Sequence[_Gate]) -> _Sums:
        signs = [sign for gate in gates for sign in _signs(gate)]
        rows = [row for row, gate in enumerate(gates) for _ in gate.operands]
        columns = [self._rows[k] for gate in gates for k in gate.operands]
        return _Sums(sparse.csr_array((signs, (rows, columns)), (len(gates), len(self._rows))))

    def _alike(self, gates: Sequence[_Gate]) -> _Operations:
        operands: dict[Tree, Ints | Estimate] = {}
        for position, numbers in enumerate(zip(*(gate.operands for gate in gates), strict=True)):
            child = nodes.Point(str(position))
            if self._gates[numbers[0]].depth:
                operands[child] = np.array([self._rows[k] for k in numbers], np.intp)
                continue
            values = np.array([self._gates[k].constant for k in numbers], float)
            # The evaluator tells a whole power by its being a single number.
            values = np.asarray(values[0]) if not np.ptp(values) else values
            operands[child] = Estimate(values, ROUNDING * np.abs(values))
        pattern = trees.with_children(gates[0].tree, tuple(operands))
        return _Operations(pattern, operands, len(gates))


def _signs(gate: _Gate) -> list[float]:
    if isinstance(gate.tree, nodes.Sum):
        return [1.0] * len(gate.operands)
    return [1.0, -1.0] if isinstance(gate.tree, nodes.Difference) else [-1.0]
