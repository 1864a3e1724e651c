"""Statements with indices

Each constraint is a family, with one row for each value of its indices that meets its conditions
(format-indices.md, Rows). Reading a statement expands nothing.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import prod
from operator import le, lt, ne
from typing import NamedTuple

from ..basics.claims import read_sign
from ..basics.files import JsonObject, entry, list_of, one_of, typed, with_keys
from ..basics.numbers import read_number
from ..basics.outcomes import BUDGET, PastLimit, need
from ..output.names import index_text, name_text, quoted
from .evaluation import (
    MOST_ROUNDS,
    EndlessRange,
    Evaluator,
    Integers,
    Setting,
    combinations_in,
    count_of,
)
from .syntax import (
    Signature,
    Tree,
    Vocabulary,
    check_nothing_hidden,
    is_endless_sum,
    read_tree,
    subtrees_of,
)

MOST_FAMILY_POINTS = 16
CONDITION_TESTS = {"where": le, "strictly": lt, "unequal": ne}
DIRECTIONS = {"nondecreasing": 1, "nonincreasing": -1}


class Reach(NamedTuple):
    """The domain of an argument or of a point: a range of integers, or else an interval."""

    lo: Tree
    hi: Tree
    integers: Integers | None


WrittenBounds = tuple[Tree | None, Tree | None]


class Declared(NamedTuple):
    """A scalar, a sequence or a function. Only a function has slopes and bends."""

    kind: str
    name: str
    bounds: WrittenBounds
    domain: Sequence[Reach] = ()
    monotone: Sequence[str | None] = ()
    slopes: Sequence[WrittenBounds] = ()
    bends: Sequence[str] = ()  # "convex" and "concave"

    def is_endless(self) -> bool:
        return any(isinstance(each, EndlessRange) for each in self.ranges())

    def ranges(self) -> list[Integers]:
        return [reach.integers for reach in self.domain if reach.integers is not None]

    def integer_axes(self) -> list[int]:
        return [axis for axis, reach in enumerate(self.domain) if reach.integers is not None]

    def real_axes(self) -> list[int]:
        return [axis for axis, reach in enumerate(self.domain) if reach.integers is None]


class Proviso(NamedTuple):
    """One condition of a constraint."""

    key: str  # of CONDITION_TESTS
    a: Tree
    b: Tree

    def holds(self, evaluator: Evaluator, at: Setting) -> bool:
        a, b = evaluator.rational(self.a, at), evaluator.rational(self.b, at)
        return bool(CONDITION_TESTS[self.key](a, b))


class RowFamily(NamedTuple):
    name: str
    left: Tree
    relation: str
    right: Tree
    provisos: Sequence[Proviso]
    domains: Mapping[str, Reach]  # of each free point, in the order of their names

    def is_endless(self) -> bool:
        return any(isinstance(each, EndlessRange) for each in self.ranges().values())

    def ranges(self) -> dict[str, Integers]:
        """Of its indices."""
        domains = self.domains.items()
        return {name: reach.integers for name, reach in domains if reach.integers is not None}

    def is_on_indices(self, proviso: Proviso) -> bool:
        points = proviso.a.points + proviso.b.points
        return all(self.domains[name].integers is not None for name in points)

    def has_row(self, evaluator: Evaluator, at: Setting) -> bool:
        """For indices in their ranges. Every condition is tried, as each must be defined."""
        outcomes = [each.holds(evaluator, at) for each in self.provisos if self.is_on_indices(each)]
        return all(outcomes)

    def rows(self, evaluator: Evaluator) -> Iterator[Setting]:
        return (at for at in self.settings(list(self.ranges())) if self.has_row(evaluator, at))

    def settings(self, names: Sequence[str]) -> Iterator[Setting]:
        """Each combination of values of these indices, whatever the conditions say."""
        ranges = [self.ranges()[name] for name in names]
        if prod(map(count_of, ranges)) > MOST_ROUNDS:
            raise PastLimit(f"the indices of {quoted(self.name)} have over 25,000,000 combinations")
        for indices in combinations_in(ranges):
            BUDGET.spend(30)
            yield dict(zip(names, indices, strict=True))

    def slack_signs(self) -> list[int]:
        """A row says that each of these, times left - right, is >= 0."""
        return {">=": [1], "<=": [-1], "==": [1, -1]}[self.relation]

    def row_title(self, at: Setting) -> str:
        values = ", ".join(f"{name_text(name)} = {index_text(i)}" for name, i in at.items())
        return f"{quoted(self.name)} at {values}" if at else quoted(self.name)


class IndexedStatement(NamedTuple):
    parameters: Mapping[str, Fraction]
    unknowns: Mapping[str, Declared]
    families: Mapping[str, RowFamily]
    sign: int
    objective: Tree | None

    def has_endless_range(self) -> bool:
        owners: list[Declared | RowFamily] = [*self.unknowns.values(), *self.families.values()]
        return any(each.is_endless() for each in owners)

    def endless_sums(self) -> list[Tree]:
        trees = [side for each in self.families.values() for side in (each.left, each.right)]
        trees += [] if self.objective is None else [self.objective]
        return [inner for tree in trees for inner in subtrees_of(tree) if is_endless_sum(inner)]

    def is_endless(self) -> bool:
        return self.has_endless_range() or bool(self.endless_sums())

    def is_finite_lp(self) -> bool:
        """A sum to infinity that has no unknown is just a number."""
        return not (self.has_endless_range() or any(x.has_unknown for x in self.endless_sums()))

    def ranges(self) -> dict[str, list[Integers]]:
        return {name: declared.ranges() for name, declared in self.unknowns.items()}

    def divisor(self) -> Tree | None:
        """Of the objective, if that is divided by an unknown. It must then be positive."""
        objective = self.objective
        if objective is not None and objective.word == "/" and objective.operands[1].has_unknown:
            return objective.operands[1]
        return None


def read_indexed_statement(value: object) -> IndexedStatement:
    keys = {"parameters", "functions", "scalars", "constraints", "objective"}
    content = with_keys(value, keys, "the statement", optional=["sequences"])
    items = [
        (kind, item)
        for kind in ("function", "sequence", "scalar")
        for item in typed(content.get(f"{kind}s", []), list, f"the statement's {kind}s")
    ]
    reader = FamilyReader(read_vocabulary(content["parameters"], items))
    declarations = [reader.declaration(kind, item) for kind, item in items]
    unknowns = {declared.name: declared for declared in declarations}

    families = {}
    for item in typed(content["constraints"], list, "the constraints"):
        family = reader.family(item)
        need(family.name not in families, f"the constraint name {quoted(family.name)} is repeated")
        families[family.name] = family

    sign, objective = 1, None
    if content["objective"] is not None:
        goal = with_keys(content["objective"], {"sense", "expression"}, "the objective")
        sign = read_sign(goal["sense"])
        objective = reader.closed(goal["expression"], "the objective")
    return IndexedStatement(reader.vocabulary.parameters, unknowns, families, sign, objective)


def read_vocabulary(written: object, items: Sequence[tuple[str, object]]) -> Vocabulary:
    parameters = {}
    for name, text in typed(written, dict, "the parameters").items():
        parameters[name] = read_number(text, f"the parameter {name_text(name)}")
    unknowns = {}
    for kind, item in items:
        name = typed(entry(item, "name", f"a {kind}"), str, f"the name of a {kind}")
        is_new = name not in parameters and name not in unknowns
        need(is_new, f"the name {name_text(name)} is repeated")
        unknowns[name] = Signature(kind, count_of_arguments(kind, item))
    return Vocabulary(parameters, unknowns)


def count_of_arguments(kind: str, item: object) -> int:
    if kind == "scalar":
        return 0
    if kind == "function":
        count = typed(entry(item, "arity", "a function"), int, "an arity")
    else:
        count = len(typed(entry(item, "domain", "a sequence"), list, "the domain of a sequence"))
    need(count in (1, 2, 3), f"a {kind} must have 1, 2 or 3 arguments")
    return count


class FamilyReader(NamedTuple):
    vocabulary: Vocabulary

    def closed(self, value: object, what: str) -> Tree:
        tree = read_tree(value, self.vocabulary)
        need(not tree.points, f"{what} has a free point")
        check_nothing_hidden(tree, self.vocabulary.unknowns.keys())
        return tree

    def constant(self, value: object, what: str) -> Tree:
        tree = self.closed(value, what)
        need(not tree.has_unknown, f"{what} has an unknown")
        return tree

    def bounds(self, value: object, what: str) -> WrittenBounds:
        lo, hi = (None if x is None else self.constant(x, what) for x in list_of(value, 2, what))
        return lo, hi

    def reach(self, value: object, what: str) -> Reach:
        is_range = isinstance(value, dict)
        ends = with_keys(value, {"integers"}, what)["integers"] if is_range else value
        lo, hi = (self.constant(end, what) for end in list_of(ends, 2, what))
        return Reach(lo, hi, Evaluator({}).integers(lo, hi, {}) if is_range else None)

    def declaration(self, kind: str, item: object) -> Declared:
        name = typed(entry(item, "name", f"a {kind}"), str, f"the name of a {kind}")
        title = f"the {kind} {name_text(name)}"
        declared = Declared(
            kind, name, self.bounds(entry(item, "bounds", title), f"a bound of {title}")
        )
        if kind == "function":
            keys = {"name", "arity", "bounds", "monotone", "slope", "convex", "concave"}
            return self.function(declared, with_keys(item, keys, title, optional=["domain"]), title)
        if kind == "sequence":
            content = with_keys(item, {"name", "domain", "bounds", "monotone"}, title)
            declared = self.with_axes(declared, content, list(DIRECTIONS), title)
            need(not declared.real_axes(), f"{title} must have only ranges")
            return declared
        with_keys(item, {"name", "bounds"}, title)
        return declared

    def function(self, declared: Declared, content: JsonObject, title: str) -> Declared:
        arity = self.vocabulary.unknowns[declared.name].arity
        pairs = list_of(content["slope"], arity, f"`slope` of {title}")
        slopes = [self.bounds(pair, f"a slope of {title}") for pair in pairs]
        bends = [x for x in ("convex", "concave") if typed(content[x], bool, f"`{x}` of {title}")]
        content = {"domain": [["0", "1"]] * arity, **content}
        declared = self.with_axes(
            declared, content, [*DIRECTIONS, "increasing", "decreasing"], title
        )
        need(bool(declared.real_axes()), f"{title} has no real argument")
        for axis in declared.integer_axes():
            is_plain = declared.monotone[axis] in (None, *DIRECTIONS) and not any(slopes[axis])
            need(is_plain, f"{title} has a slope or a strict direction along a range")
        return declared._replace(slopes=slopes, bends=bends)

    def with_axes(
        self, declared: Declared, content: JsonObject, directions: Sequence[str], title: str
    ) -> Declared:
        """With the domain and the direction of each argument."""
        arity = self.vocabulary.unknowns[declared.name].arity
        domains = list_of(content["domain"], arity, f"`domain` of {title}")
        what = f"`monotone` of {title}"
        words = list_of(content["monotone"], arity, what)
        return declared._replace(
            domain=[self.reach(each, f"a domain of {title}") for each in domains],
            monotone=[None if word is None else one_of(word, directions, what) for word in words],
        )

    def family(self, item: object) -> RowFamily:
        name = typed(entry(item, "name", "a constraint"), str, "the name of a constraint")
        title = f"the constraint {quoted(name)}"
        keys = {"name", "left", "relation", "right", "where"}
        content = with_keys(item, keys, title, optional=["domains", "strictly", "unequal"])
        left = read_tree(content["left"], self.vocabulary)
        relation = one_of(content["relation"], [">=", "<=", "=="], f"the relation of {title}")
        right = read_tree(content["right"], self.vocabulary)
        provisos = [
            self.proviso(key, pair, f"a condition of {title}")
            for key in CONDITION_TESTS
            for pair in typed(content.get(key, []), list, f"`{key}` of {title}")
        ]
        trees = [left, right, *(side for each in provisos for side in (each.a, each.b))]
        domains = self.domains(trees, content.get("domains", {}), title)
        return RowFamily(name, left, relation, right, provisos, domains)

    def proviso(self, key: str, pair: object, what: str) -> Proviso:
        a, b = (read_tree(side, self.vocabulary) for side in list_of(pair, 2, what))
        need(not a.has_unknown and not b.has_unknown, f"{what} has an unknown")
        return Proviso(key, a, b)

    def domains(self, trees: Sequence[Tree], value: object, title: str) -> dict[str, Reach]:
        """Of the free points of these trees, in which no name may have two meanings."""
        parameters, unknowns = self.vocabulary
        points = {name for tree in trees for name in tree.points}
        if len(points) > MOST_FAMILY_POINTS:
            raise PastLimit(f"{title} has over 16 indices and points")
        for tree in trees:
            check_nothing_hidden(tree, points | unknowns.keys())
        written = typed(value, dict, f"`domains` of {title}")
        for name in written:
            need(name in points, f"{title} has no point or index {name_text(name)}")
        domains = {}
        for name in sorted(points):
            is_declared = name in parameters or name in unknowns
            need(not is_declared, f"in {title}, the point {name_text(name)} has a declared name")
            what = f"the domain of {name_text(name)}"
            domains[name] = self.reach(written.get(name, ["0", "1"]), what)
        return domains
