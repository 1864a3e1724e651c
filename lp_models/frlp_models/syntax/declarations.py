"""The names that a lemma declares, and whether an expression uses them as they are declared."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree


@dataclass(frozen=True)
class Declarations:
    parameters: Mapping[str, Fraction]
    scalars: frozenset[str]
    arities: Mapping[str, int]
    index_counts: Mapping[str, int] = field(default_factory=dict, kw_only=True)  # of sequences

    def check(self, tree: Tree) -> None:
        for node in trees.walk(tree):
            self.check_node(node)

    def check_node(self, node: Tree) -> None:
        """The node alone, without its children."""
        match node:
            case nodes.Parameter(name):
                _check_declared("parameter", name, self.parameters)
            case nodes.Scalar(name):
                _check_declared("scalar", name, self.scalars)
            case nodes.Call() | nodes.Derivative():
                self._check_call(node)
            case nodes.Entry(name, indices):
                _check_declared("sequence", name, self.index_counts)
                if (count := self.index_counts[name]) != len(indices):
                    raise InputError(
                        f"{symbol_text(name)} takes {count} index(es), not {len(indices)}"
                    )

    def _check_call(self, call: nodes.Call | nodes.Derivative) -> None:
        _check_declared("function", call.function, self.arities)
        arity, given = self.arities[call.function], len(call.arguments)
        if given != arity:
            raise InputError(f"{symbol_text(call.function)} takes {arity} argument(s), not {given}")
        if isinstance(call, nodes.Derivative) and call.axis >= arity:
            raise InputError(f"{symbol_text(call.function)} has no argument number {call.axis}")


def _check_declared(kind: str, name: str, declared: Container[str]) -> None:
    if name not in declared:
        raise InputError(f"the {kind} {quoted(name)} is not declared in this model")
