"""Proof by weights on rows

Add to the objective a multiple of each slack, and put a mean of its options for each min and max.
Neither step lowers the sum at a feasible point. What is left is linear, so the bounds of the
unknowns give the most that it can be (format-indices.md, Proof by weights).
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial

from ..basics.files import JsonObject, list_of, typed, with_keys
from ..basics.linear_bounds import exact_sum
from ..basics.numbers import read_number
from ..basics.outcomes import Malformed, Refuted, Undecided, need
from ..output.names import name_text, quoted
from .by_point import declared_as, naming, read_indices
from .evaluation import Column, Evaluator, Setting, lies_in, moved
from .families import DIRECTIONS, Declared, RowFamily
from .linearity import IndexedLP, LinearPart, linear_parts
from .reals import Real, at_least, at_most, check_nonnegative, check_positive, hull_of, kept
from .syntax import Tree


def check_unbeaten(row_sum: "RowSum", value: object, bound: Fraction) -> None:
    """No feasible point is better than the bound. The row sum starts empty."""
    weights = with_keys(value, set(), "the weights", optional=[*row_sum.keys, "divisor"])
    row_sum.add_objective(weights, bound)
    row_sum.add_rows(weights)
    check_nonnegative(-row_sum.top(), "the weights do not give the claimed bound")


def check_no_point(row_sum: "RowSum", value: object) -> None:
    """No point is feasible: an unknown has no value to take, or a sum of slacks is below 0."""
    weights = with_keys(value, set(), "the weights", optional=row_sum.keys)
    need(weights.get("objective", []) == [], "a proof of `infeasible` has no objective")
    for name, (lo, hi) in row_sum.bounds.items():
        has_entry = all(row_sum.statement.unknowns[name].ranges())
        if has_entry and lo is not None and hi is not None and at_least(lo - hi) > 0:
            return
    row_sum.add_rows(weights)
    check_positive(-row_sum.top(), "the weights do not give a contradiction")


class RowSum:
    """A constant plus a multiple of each unknown. No row that is added lowers it where feasible."""

    keys: Sequence[str] = ("constraints", "shapes", "objective")  # of its weights

    def __init__(self, lp: IndexedLP) -> None:
        self.statement, self.bounds = lp
        self.evaluator = Evaluator(self.statement.ranges())
        self.constant: Real = 0
        self.multiples: dict[Column, Real] = {}
        # Bounds at each feasible point that beats the claim. 1 is the upper side, and -1 the lower.
        self.implied: dict[tuple[Column, int], Real] = {}

    def add_objective(self, weights: JsonObject, bound: Fraction) -> None:
        """sign * (objective - bound), which for a quotient is multiplied by its divisor."""
        sign, objective = self.statement.sign, self.statement.objective
        if objective is None:
            raise Malformed("a statement with no objective has no bound")
        mixtures = weights.get("objective", [])
        with naming(lambda: "the objective"):
            if divisor := self.statement.divisor():
                self.add([(sign, objective.operands[0]), (-sign * bound, divisor)], {}, mixtures)
                if "divisor" in weights:
                    weight, mixtures = list_of(weights["divisor"], 2, "the weight of the divisor")
                    self.add([(read_weight(weight), divisor)], {}, mixtures)
            else:
                need("divisor" not in weights, "the objective has no divisor to weigh")
                self.add([(sign, objective)], {}, mixtures)
                self.constant = kept(self.constant - sign * bound)
                if objective.word == "scalar":
                    self.implied[self.evaluator.column(objective, {}), -sign] = kept(bound)

    def add_rows(self, weights: JsonObject) -> None:
        families = self.statement.families
        for name, items in typed(weights.get("constraints", {}), dict, "`constraints`").items():
            need(name in families, f"the weights name {quoted(name)}, which is not declared")
            self.add_family(families[name], typed(items, list, "the weights of a constraint"))
        for name, items in typed(weights.get("shapes", {}), dict, "`shapes`").items():
            declared = declared_as("sequence", name, self.statement)
            self.add_shape(declared, typed(items, list, "the weights of a shape"))

    def add_family(self, family: RowFamily, items: Sequence[object]) -> None:
        ranges = family.ranges()
        seen = set()
        for item in items:
            fields = typed(item, list, "the weight of a row")
            fields = fields if len(fields) != 2 else [*fields, []]
            written, text, mixtures = list_of(fields, 3, "the weight of a row, with its mixtures,")
            indices = read_indices(written, len(ranges))
            at = dict(zip(ranges, indices, strict=True))
            is_row = lies_in(indices, list(ranges.values())) and family.has_row(self.evaluator, at)
            if not is_row or indices in seen:
                raise Malformed(f"{family.row_title(at)} is no row, or is listed twice")
            seen.add(indices)
            with naming(partial(family.row_title, at)):
                weight = read_weight(text, may_be_negative=family.relation == "==")
                factor = -weight if family.relation == "<=" else weight
                self.add([(factor, family.left), (-factor, family.right)], at, mixtures)
                self.note_implied_bound(family, at)

    def note_implied_bound(self, family: RowFamily, at: Setting) -> None:
        """An inequality between an unknown alone and something known bounds that unknown."""
        if family.relation == "==":
            return
        small, large = (family.left, family.right)[:: 1 if family.relation == "<=" else -1]
        for side, alone, other in (1, small, large), (-1, large, small):
            if alone.word in ("scalar", "entry") and not other.has_unknown:
                key, end = (self.evaluator.column(alone, at), side), self.evaluator.value(other, at)
                if key not in self.implied or at_least(side * (self.implied[key] - end)) > 0:
                    self.implied[key] = end

    def add_shape(self, sequence: Declared, items: Sequence[object]) -> None:
        title, ranges = f"the shape of {name_text(sequence.name)}", sequence.ranges()
        seen = set()
        for item in items:
            axis, written, text = list_of(item, 3, f"a weight of {title}")
            axis, indices = typed(axis, int, "an axis"), read_indices(written, len(ranges))
            word = sequence.monotone[axis] if 0 <= axis < len(ranges) else None
            if word is None:
                raise Malformed(f"{title} has no direction along an axis that has weight")
            following = moved(indices, axis, 1)
            is_row = lies_in(indices, ranges) and lies_in(following, ranges)
            need(is_row and (axis, indices) not in seen, f"a row of {title} is missing or repeated")
            seen.add((axis, indices))
            with naming(lambda: title):
                factor = DIRECTIONS[word] * read_weight(text)
            self.add_multiple(factor, Column(sequence.name, following))
            self.add_multiple(-factor, Column(sequence.name, indices))

    def add(self, terms: Sequence[tuple[Real, Tree]], at: Setting, mixtures: object) -> None:
        """Adds something that is nowhere below the sum of these factors times these trees."""
        items = iter(typed(mixtures, list, "the mixtures"))
        for factor, tree in terms:
            self.add_mixed(factor, tree, at, items)
        need(not list(items), "a row or the objective has more mixtures than min and max")

    def add_mixed(self, factor: Real, tree: Tree, at: Setting, items: Iterator[object]) -> None:
        for part in linear_parts(factor, tree, at, self.evaluator):
            self.add_part(part, items)

    def add_part(self, part: LinearPart, items: Iterator[object]) -> None:
        if not part.tree.has_unknown:
            known = self.evaluator.value(part.tree, part.at)
            self.constant = kept(self.constant + part.factor * known)
        elif part.tree.word in ("min", "max"):
            shares = read_mixture(next(items, None), len(part.tree.operands))
            part.check_concave()
            for share, option in zip(shares, part.tree.operands, strict=True):
                self.add_mixed(kept(part.factor * share), option, part.at, items)
        else:
            self.add_multiple(part.factor, self.evaluator.column(part.tree, part.at))

    def add_multiple(self, factor: Real, column: Column) -> None:
        self.multiples[column] = kept(self.multiples.get(column, 0) + factor)

    def top(self) -> Real:
        """The most that it can be, while each unknown is within its bounds."""
        top = self.constant
        for column, multiple in self.multiples.items():
            top = kept(top + self.most_of_column(multiple, column))
        return top

    def most_of_column(self, multiple: Real, column: Column) -> Real:
        """A positive multiple needs the upper bound, and a negative one the lower bound."""
        lo, hi = self.bounds[column.name]
        lo = self.implied.get((column, -1)) if lo is None else lo
        hi = self.implied.get((column, 1)) if hi is None else hi
        needed = [hi] * (at_most(multiple) > 0) + [lo] * (at_least(multiple) < 0)
        products = [multiple * end for end in needed if end is not None]
        if len(products) < len(needed):
            fault = f"the weights need a bound that {column.title()} leaves open"
            if at_least(multiple) > 0 or at_most(multiple) < 0:
                raise Refuted(fault)
            raise Undecided(f"it is too near to tell whether {fault}")
        return hull_of(*products) if len(products) == 2 else sum(products)


def read_weight(text: object, may_be_negative: bool = False) -> Real:
    weight = read_number(text, "a weight")
    if weight < 0 and not may_be_negative:
        raise Refuted("a weight is negative")
    return kept(weight)


def read_mixture(item: object, count: int) -> list[Real]:
    """The share of each option. They are >= 0, and add up to 1."""
    if item is None:
        raise Malformed("a min or max that holds an unknown lacks its mixture")
    if type(item) is int:
        need(0 <= item < count, "a mixture takes an option that is not there")
        return [int(position == item) for position in range(count)]
    parts = [read_number(text, "a share") for text in list_of(item, count, "a mixture")]
    need(min(parts) >= 0 and max(parts) > 0, "a mixture's shares must be >= 0, and not all 0")
    whole = exact_sum(parts)
    return [kept(part / whole) for part in parts]
