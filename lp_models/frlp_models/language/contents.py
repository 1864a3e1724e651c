"""What a model has been told so far, by name, so that adding to a large model stays quick."""

from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, field, replace
from fractions import Fraction

from frlp_models.statement.lemma import (
    Constraint,
    FunctionSpec,
    Lemma,
    ScalarSpec,
    Sense,
    SequenceSpec,
)
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree


@dataclass
class Contents:
    parameters: dict[str, Fraction] = field(default_factory=dict)
    functions: dict[str, FunctionSpec] = field(default_factory=dict)
    scalars: dict[str, ScalarSpec] = field(default_factory=dict)
    sequences: dict[str, SequenceSpec] = field(default_factory=dict)
    points: dict[str, Domain | None] = field(default_factory=dict)  # None if none was given
    constraints: dict[str, Constraint] = field(default_factory=dict)
    sense: Sense = "maximize"
    objective: Tree | None = None
    worst_case: bool = False
    takes_any_solution: bool = False  # in place of an objective

    @property
    def is_a_statement(self) -> bool:
        """Whether it has constraints and nothing to choose, so that it is just true or false."""
        return bool(self.constraints) and not (self.functions or self.scalars or self.sequences)

    @property
    def indices(self) -> set[str]:
        return {name for name, domain in self.points.items() if domain and domain.is_range}

    @property
    def has_aim(self) -> bool:
        return self.objective is not None or self.takes_any_solution or self.is_a_statement

    def __contains__(self, name: object) -> bool:
        """Whether the name stands for something in a formula."""
        kinds = self.parameters, self.functions, self.scalars, self.sequences, self.points
        return any(name in names for names in kinds)

    def copy(self) -> "Contents":
        return Contents(**{part: copy(value) for part, value in vars(self).items()})

    def lemma(self) -> Lemma:
        stand_in = Fraction(0) if self.has_aim else nodes.Scalar("nothing yet")
        return Lemma(
            dict(self.parameters),
            tuple(self.functions.values()),
            tuple(self.scalars.values()),
            tuple(self.constraints.values()),
            self.sense,
            stand_in if self.objective is None else self.objective,
            self.worst_case,
            has_objective=self.objective is not None or not self.has_aim,
            sequences=tuple(self.sequences.values()),
        )

    def declarations_for(self, expressions: Iterable[Tree | None]) -> Lemma:
        """A lemma that asks for nothing, and declares just what these expressions need."""
        names = _names_in(expressions)
        functions = tuple(self.functions[name] for name in names if name in self.functions)
        scalars = tuple(self.scalars[name] for name in names if name in self.scalars)
        sequences = tuple(self.sequences[name] for name in names if name in self.sequences)
        unknowns = Lemma({}, functions, scalars, (), self.sense, Fraction(0), sequences=sequences)
        names += _names_in(unknowns.expressions)
        parameters = {name: self.parameters[name] for name in names if name in self.parameters}
        return replace(unknowns, parameters=parameters)


def _names_in(expressions: Iterable[Tree | None]) -> list[str]:
    """Of parameters and unknowns, once each."""
    names = []
    for node in trees.walk(nodes.Sum(tuple(tree for tree in expressions if tree is not None))):
        match node:
            case nodes.Parameter(name) | nodes.Scalar(name):
                names.append(name)
            case nodes.Call(name) | nodes.Derivative(name) | nodes.Entry(name):
                names.append(name)
    return list(dict.fromkeys(names))
