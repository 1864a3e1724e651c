"""Unrolling

This writes out a statement with indices as the JSON of a plain one that means the same, with an
unknown for each member and a constraint for each row (format-indices.md, Unrolling).
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import count
from math import prod

from ..basics.files import JsonObject
from ..basics.outcomes import BUDGET, Malformed, PastLimit, need
from ..output.names import index_text, name_text, quoted
from .evaluation import (
    Evaluator,
    Indices,
    Setting,
    combinations_in,
    constant_of,
    count_of,
    lies_in,
    moved,
    operated,
)
from .families import Declared, IndexedStatement, Proviso, Reach, RowFamily, WrittenBounds
from .reals import Enclosure, NoValue, Real, at_least
from .syntax import BINDING_NODES, Tree, tree_of
from .thin_rows import Window, thinning_of

MOST_MEMBERS = 10_000
MOST_UNROLLED_TERMS = 200_000
MOST_UNROLLED_BITS = 13_288  # 4,000 digits


def unrolled_statement(statement: IndexedStatement) -> JsonObject:
    unroller = Unroller(statement)
    functions, scalars, sequences = (
        [declared for declared in statement.unknowns.values() if declared.kind == kind]
        for kind in ("function", "scalar", "sequence")
    )
    outcome = {
        "parameters": {name: str(x) for name, x in statement.parameters.items()},
        "functions": [member for each in functions for member in unroller.functions(each)],
        "scalars": [member for each in scalars + sequences for member in unroller.scalars(each)],
    }
    rows = [row for family in statement.families.values() for row in unroller.rows(family)]
    rows += [row for each in functions + sequences for row in unroller.directions(each)]
    return {**outcome, "constraints": rows, "objective": unroller.objective()}


def member_name(name: str, indices: Indices) -> str:
    return f"{name}[{','.join(map(index_text, indices))}]" if indices else name


class Unroller:
    def __init__(self, statement: IndexedStatement) -> None:
        self.statement = statement
        self.evaluator = Evaluator(statement.ranges())
        self.member_count = 0
        self.term_count = 0

    def count_members(self, more: int) -> None:
        self.member_count += more
        if self.member_count > MOST_MEMBERS:
            raise PastLimit("the statement unrolls to over 10,000 unknowns and constraints")

    def members(self, declared: Declared) -> list[Indices]:
        """With no range, it has one member, and that has no indices."""
        ranges = declared.ranges()
        if prod(map(count_of, ranges)) > MOST_MEMBERS:
            raise PastLimit(f"{name_text(declared.name)} unrolls to over 10,000 unknowns")
        return list(combinations_in(ranges))

    def scalars(self, declared: Declared) -> Iterator[JsonObject]:
        bounds = self.ends(declared.bounds)
        for indices in self.members(declared):
            self.count_members(1)
            yield {"name": member_name(declared.name, indices), "bounds": bounds}

    def functions(self, declared: Declared) -> Iterator[JsonObject]:
        axes = declared.real_axes()
        shape = {
            "arity": len(axes),
            "bounds": self.ends(declared.bounds),
            "monotone": [declared.monotone[axis] for axis in axes],
            "slope": [self.ends(declared.slopes[axis]) for axis in axes],
            "convex": "convex" in declared.bends,
            "concave": "concave" in declared.bends,
        }
        domain = [self.interval(declared.domain[axis]) for axis in axes]
        if any(interval != ["0", "1"] for interval in domain):
            shape["domain"] = domain
        for indices in self.members(declared):
            self.count_members(1)
            yield {"name": member_name(declared.name, indices), **shape}

    def ends(self, bounds: WrittenBounds) -> list[object]:
        return [None if end is None else json_of(self.tree(end, {})) for end in bounds]

    def interval(self, reach: Reach) -> list[object]:
        return self.ends((reach.lo, reach.hi))

    def rows(self, family: RowFamily) -> list[JsonObject]:
        on_points = [each for each in family.provisos if not family.is_on_indices(each)]
        fault = f"in {quoted(family.name)}, `unequal` has a real point"
        need(all(each.key != "unequal" for each in on_points), fault)
        outcomes = [self.row(family, on_points, at) for at in family.rows(self.evaluator)]
        rows = [row for row in outcomes if row is not None]
        need(bool(rows) or not outcomes, f"no point meets the conditions of {quoted(family.name)}")
        return rows

    def row(self, family: RowFamily, on_points: list[Proviso], at: Setting) -> JsonObject | None:
        """None if no point meets its conditions."""
        self.count_members(1)
        left, right = self.tree(family.left, at), self.tree(family.right, at)
        provisos = [Proviso(key, self.tree(a, at), self.tree(b, at)) for key, a, b in on_points]
        domains = self.rational_domains(family)
        while (thinning := thinning_of(provisos, domains)) is not None and thinning.pins:
            pinned = partial(with_pins, pins=thinning.pins)
            left, right = pinned(left), pinned(right)
            provisos = [Proviso(key, pinned(a), pinned(b)) for key, a, b in thinning.provisos]
        held = {*left.points, *right.points}
        conditions: dict[str, list[object]] = {"where": [], "strictly": []}
        for key, a, b in thinning.provisos if thinning else []:
            held.update(a.points, b.points)
            conditions[key].append([json_of(a), json_of(b)])
        for name in family.domains.keys() - held - at.keys():
            self.check_not_empty(family.domains[name], name)
        if thinning is None:
            return None
        return {
            "name": member_name(family.name, tuple(at.values())),
            "left": json_of(left),
            "relation": family.relation,
            "right": json_of(right),
            "domains": {name: self.interval(family.domains[name]) for name in sorted(held)},
            **conditions,
        }

    def rational_domains(self, family: RowFamily) -> dict[str, Window]:
        """Of its real points, those whose ends are numbers or infinity."""
        domains: dict[str, Window] = {}
        for name in family.domains.keys() - family.ranges().keys():
            lo, hi = self.tree(family.domains[name].lo, {}), self.tree(family.domains[name].hi, {})
            if lo.word == "number" and hi.word in ("number", "infinity"):
                top = Fraction(hi.number) if hi.word == "number" else None
                domains[name] = Fraction(lo.number), top
        return domains

    def check_not_empty(self, reach: Reach, name: str) -> None:
        """The point has a value to take. So a row that has lost it asks no more than it did."""
        lo = constant_of(reach.lo)
        if reach.hi.word != "infinity":
            width = constant_of(reach.hi) - lo
            need(at_least(width) > 0, f"the domain of {name_text(name)} must end above its start")

    def directions(self, declared: Declared) -> Iterator[JsonObject]:
        intervals = [self.interval(declared.domain[axis]) for axis in declared.real_axes()]
        domains = dict(zip(map(self.unused_name, "xyz"), intervals, strict=False))
        arguments = [["point", name] for name in domains]
        word = "call" if arguments else "scalar"
        for position, axis in enumerate(declared.integer_axes()):
            if declared.monotone[axis] is None:
                continue
            relation = "<=" if declared.monotone[axis] == "nondecreasing" else ">="
            for indices in self.members(declared):
                if lies_in(following := moved(indices, position, 1), declared.ranges()):
                    self.count_members(1)
                    a, b = (member_name(declared.name, each) for each in (indices, following))
                    yield {
                        "name": f"{a} {relation} {b}",
                        "left": [word, a, *arguments],
                        "relation": relation,
                        "right": [word, b, *arguments],
                        "domains": domains,
                        "where": [],
                    }

    def unused_name(self, letter: str) -> str:
        taken = {*self.statement.parameters, *self.statement.unknowns}
        names = (f"{letter}{number or ''}" for number in count())
        return next(name for name in names if name not in taken)

    def objective(self) -> JsonObject | None:
        if self.statement.objective is None:
            return None
        outcome = self.tree(self.statement.objective, {})
        is_quotient = self.statement._replace(objective=outcome).divisor() is not None
        was_quotient = self.statement.divisor() is not None
        need(is_quotient == was_quotient, "unrolling changes whether the objective is a quotient")
        sense = "maximize" if self.statement.sign > 0 else "minimize"
        return {"sense": sense, "expression": json_of(outcome)}

    def tree(self, tree: Tree, at: Setting) -> Tree:
        """An equal tree with no parameter, index, entry or `total`."""
        BUDGET.spend(100)
        match tree.word:
            case "number" | "parameter":
                return number_tree(tree.number)
            case "point" if tree.name in at:
                return number_tree(at[tree.name])
            case "binomial" | "factorial":
                check_only_indices(tree.operands, at)
                return number_tree(self.evaluator.value(tree, at))
            case "total":
                return self.total(tree, at)
            case "entry" | "call" | "derivative":
                return self.member(tree, at)
        operands = [self.tree(operand, at) for operand in tree.operands]
        return folded(tree_of(tree.word, *operands, name=tree.name))

    def total(self, tree: Tree, at: Setting) -> Tree:
        lo, hi, body = tree.operands
        check_only_indices([lo, hi], at)
        integers = self.evaluator.limits(tree, at)
        self.term_count += count_of(integers)
        if self.term_count > MOST_UNROLLED_TERMS:
            raise PastLimit("the sums of the statement unroll to over 200,000 terms")
        terms = [self.tree(body, {**at, tree.name: i}) for i in integers]
        if len(terms) < 2:
            return terms[0] if terms else number_tree(0)
        return folded(tree_of("+", *terms))

    def member(self, tree: Tree, at: Setting) -> Tree:
        declared = self.statement.unknowns[tree.name]
        whole = [tree.operands[axis] for axis in declared.integer_axes()]
        check_only_indices(whole, at)
        name = member_name(*self.evaluator.column(tree_of("entry", *whole, name=tree.name), at))
        axes = declared.real_axes()
        arguments = [self.tree(tree.operands[axis], at) for axis in axes]
        if tree.word != "derivative":
            return tree_of("call" if arguments else "scalar", *arguments, name=name)
        need(tree.number in axes, "a derivative is along an integer argument")
        return tree_of("derivative", *arguments, name=name, number=axes.index(int(tree.number)))


def check_only_indices(trees: Sequence[Tree], at: Setting) -> None:
    """No real point stands in them."""
    points = {name for tree in trees for name in tree.points}
    need(points <= at.keys(), "a real point stands where a whole number must")


def number_tree(x: Real) -> Tree:
    if isinstance(x, Enclosure) or max(abs(x.numerator), x.denominator) >> MOST_UNROLLED_BITS:
        raise PastLimit("the statement unrolls to a number of over 4,000 digits")
    return tree_of("number", number=x)


def folded(tree: Tree) -> Tree:
    """Its number, if it is exact arithmetic on numbers."""
    if tree.word not in ("+", "-", "*", "/", "min", "max", "^"):
        return tree
    if any(operand.word != "number" for operand in tree.operands):
        return tree
    if tree.word == "^" and tree.operands[1].number.denominator != 1:
        return tree
    try:
        return number_tree(operated(tree.word, [operand.number for operand in tree.operands]))
    except NoValue:
        raise Malformed("an expression divides by zero") from None


def with_pins(tree: Tree, pins: Mapping[str, Fraction]) -> Tree:
    BUDGET.spend(100)
    if tree.word == "point" and tree.name in pins:
        return number_tree(pins[tree.name])
    operands = [with_pins(operand, pins) for operand in tree.operands]
    return folded(tree_of(tree.word, *operands, name=tree.name, number=tree.number))


def json_of(tree: Tree) -> object:
    if tree.word == "number":
        return str(tree.number)
    operands = [json_of(operand) for operand in tree.operands]
    if tree.word == "derivative":
        return [tree.word, tree.name, tree.number, *operands]
    has_name = tree.word in ("point", "scalar", "call", *BINDING_NODES)
    return [tree.word, tree.name, *operands] if has_name else [tree.word, *operands]
