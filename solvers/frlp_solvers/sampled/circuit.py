"""Many expressions that have no point, evaluated together.

A lemma with a hundred scalars may have thousands of nodes, and an operation on one number costs as
much as one on a thousand. So equal parts are one *gate*, and all the gates of one kind and depth
are one batch for the `Evaluator`. The chain rule then runs back from the outputs.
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
_Whole = nodes.Call | nodes.Derivative | nodes.Binder  # it is an input, as a scalar is


class _Gate(NamedTuple):
    tree: Tree
    operands: tuple[int, ...]  # the numbers of the gates of its children
    depth: int  # 0 for a constant, and 1 for an input
    constant: float | None = None
    error: float = 0  # of the constant


class _Sums:
    """Each link is a gate and one of its operands."""

    def __init__(self, numbers: Sequence[int], gates: Sequence[_Gate]) -> None:
        self.numbers = np.array(numbers, np.intp)
        self.links = [(k, operand) for k in numbers for operand in gates[k].operands]
        self._signs = np.array([sign for k in numbers for sign in _signs(gates[k])])
        self._terms = np.array([operand for _, operand in self.links], np.intp)
        self._sums = np.repeat(np.arange(len(numbers)), [len(gates[k].operands) for k in numbers])

    def evaluated(self, known: Estimate, evaluator: Evaluator) -> Estimate:
        """Its gradient is the derivative along each link."""
        terms, count = known.take(self._terms), len(self.numbers)
        totals = np.bincount(self._sums, self._signs * terms.value, count)
        errors = np.bincount(self._sums, terms.error + ROUNDING * np.abs(terms.value), count)
        return Estimate(np.asarray(totals, float), np.asarray(errors, float), self._signs)


class _Operations:
    """As `_Sums`, for any other kind of gate. A constant operand has no link."""

    def __init__(self, numbers: Sequence[int], gates: Sequence[_Gate]) -> None:
        self.numbers = np.array(numbers, np.intp)
        first = gates[numbers[0]]
        varying = [j for j, operand in enumerate(first.operands) if gates[operand].depth]
        self.links = [(k, gates[k].operands[j]) for k in numbers for j in varying]
        self._operands: dict[Tree, Ints] = {}
        self._seeds: dict[Tree, Floats] = {}
        for j, column in enumerate(np.array([gates[k].operands for k in numbers], np.intp).T):
            child = nodes.Point(str(j))
            # The evaluator tells a whole power by its exponent's being a single number.
            is_one_constant = j not in varying and len({gates[k].constant for k in column}) == 1
            self._operands[child] = column[0] if is_one_constant else column
            if j in varying:
                self._seeds[child] = np.tile(np.equal(varying, j) * 1.0, (len(numbers), 1))
        self._pattern = trees.with_children(first.tree, tuple(self._operands))

    def evaluated(self, known: Estimate, evaluator: Evaluator) -> Estimate:
        def of(child: Tree) -> Estimate:
            seed = self._seeds.get(child) if evaluator.width else None
            return known.take(self._operands[child])._replace(gradient=seed)

        return evaluator.applied(self._pattern, of, Places(self.numbers.shape))


class Circuit:
    """It takes any evaluator with the same columns as the one that it is made with."""

    def __init__(self, expressions: Sequence[Tree], evaluator: Evaluator) -> None:
        self._evaluator, self._unknowns = evaluator, evaluator.unknowns
        self._gates: list[_Gate] = []
        self._numbers: dict[object, int] = {}
        self._outputs = np.array([self._wired(tree) for tree in expressions], np.intp)
        gates = self._gates

        self._constants = np.array([gate.constant or 0 for gate in gates], float)
        self._errors = np.array([gate.error for gate in gates], float)
        inputs = [k for k, gate in enumerate(gates) if gate.depth == 1]
        self._wholes = [k for k in inputs if isinstance(gates[k].tree, _Whole)]
        columns = {
            k: evaluator.tables[scalar.name].first_column
            for k in inputs
            if isinstance(scalar := gates[k].tree, nodes.Scalar)
        }
        self._scalars, self._columns = (
            np.array([*a], np.intp) for a in (columns, columns.values())
        )

        alike: dict[tuple[int, object], list[int]] = defaultdict(list)
        for k, gate in enumerate(gates):
            if gate.operands:
                alike[gate.depth, self._kind(gate)].append(k)
        self._batches = [
            (_Sums if kind is nodes.Sum else _Operations)(alike[depth, kind], gates)
            for depth, kind in sorted(alike, key=lambda key: key[0])
        ]
        # An input is linked to itself, so that it keeps what reaches it by a short way.
        links = [*((k, k) for k in inputs), *(link for b in self._batches for link in b.links)]
        self._links, self._loops = np.array(links, np.intp).reshape(-1, 2).T, np.ones(len(inputs))
        self._depth = max((gate.depth for gate in gates), default=0)

    def estimate(self, evaluator: Evaluator, x: Floats) -> Estimate:
        """One for each expression. The evaluator has the values `x` in its columns."""
        values = self._constants.copy()
        values[self._scalars] = x[self._columns]
        known = Estimate(values, np.fmax(self._errors, ROUNDING * np.abs(values)))
        wholes = [evaluator.estimate(self._gates[k].tree) for k in self._wholes]
        for k, whole in zip(self._wholes, wholes, strict=True):
            known.value[k], known.error[k] = whole.value[0], whole.error[0]
        rates: list[Floats] = [self._loops]
        with np.errstate(all="ignore"):
            for batch in self._batches:
                value, error, along_links = batch.evaluated(known, evaluator)
                known.value[batch.numbers], known.error[batch.numbers] = value, error
                rates.append(np.asarray(along_links))
        outputs = known.take(self._outputs)
        if not evaluator.width:
            return outputs
        return outputs._replace(gradient=self._gradient(rates, wholes, evaluator.width))

    def _gradient(
        self, rates: Sequence[Floats], wholes: Sequence[Estimate], width: int
    ) -> sparse.csr_array:
        size = len(self._gates)
        along_links = np.concatenate([part.ravel() for part in rates])
        step = sparse.csr_array((along_links, tuple(self._links)), (size, size))
        in_gates = step[self._outputs]
        for _ in range(self._depth - 2):
            in_gates = in_gates @ step
        ones = np.ones(len(self._scalars))
        gradient = in_gates @ sparse.csr_array(
            (ones, (self._scalars, self._columns)), (size, width)
        )
        return (
            gradient + in_gates[:, self._wholes] @ joined(wholes).gradient if wholes else gradient
        )

    def _wired(self, tree: Tree) -> int:
        """The number of its gate, which is made if no equal tree has one."""
        children = () if isinstance(tree, _Whole) else trees.children(tree)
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
        value, error, _ = self._folded(tree, operands)
        return _Gate(tree, (), 0, value.item(), error.item())

    def _folded(self, tree: Tree, operands: tuple[int, ...]) -> Estimate:
        """A part with no column, from the values that its children already have."""
        if not operands:
            return self._evaluator.without_gradients.estimate(tree)
        children = zip(trees.children(tree), (self._gates[k] for k in operands), strict=True)
        known = {id(c): Estimate(np.asarray(g.constant), np.asarray(g.error)) for c, g in children}
        with np.errstate(all="ignore"):
            return self._evaluator.applied(tree, lambda child: known[id(child)], Places())

    def _kind(self, gate: _Gate) -> object:
        if isinstance(gate.tree, _Addition):
            return nodes.Sum
        constants = [self._gates[k].constant for k in gate.operands]
        exponent = constants[1] if isinstance(gate.tree, nodes.Power) else None
        return type(gate.tree), tuple(constant is None for constant in constants), exponent


def _signs(gate: _Gate) -> list[float]:
    if isinstance(gate.tree, nodes.Sum):
        return [1.0] * len(gate.operands)
    return [1.0, -1.0] if isinstance(gate.tree, nodes.Difference) else [-1.0]
