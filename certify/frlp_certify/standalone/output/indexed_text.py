"""Printing a statement with indices

What is printed is the statement that was read, node for node. No family is expanded.
"""

from collections.abc import Container, Iterable, Iterator
from itertools import islice

from ..indexed.evaluation import EndlessRange, Evaluator, Integers, combinations_in
from ..indexed.families import Declared, IndexedStatement, Reach, RowFamily, WrittenBounds
from ..indexed.syntax import Tree
from .names import name_text, quoted, range_text
from .operators import Written, number_written, operator_written

CONDITION_SIGNS = {"where": "<=", "strictly": "<", "unequal": "!="}
BINDER_WORDS = {"total": "sum", "integral": "integral", "inf": "infimum", "sup": "supremum"}
MOST_TRIED_FOR_A_ROW = 100_000
ABOUT_RANGES = (
    "Each constraint is for all values of its indices and points that meet its conditions.",
    "A range {a, ..., b} or a sum from a to b takes both ends, and is empty if b < a.",
)


def indexed_statement_lines(statement: IndexedStatement) -> list[str]:
    writer = TreeWriter(statement.parameters)
    parts = [f"parameter {name_text(name)} = {x!s}" for name, x in statement.parameters.items()]
    parts += map(writer.declaration, statement.unknowns.values())
    parts += map(writer.family, statement.families.values())
    if statement.objective is not None:
        sense = "maximize" if statement.sign > 0 else "minimize"
        parts.append(f"{sense} {writer.text(statement.objective)}")
    if divisor := statement.divisor():
        parts.append(f"  among the unknowns with {writer.text(divisor)} > 0")
    lines = ["Statement:", *(f"  {part}" for part in parts), *ABOUT_RANGES]
    if statement.has_endless_range():
        lines.append("A range {a, ...} has no end: it has every integer from a on.")
    if statement.endless_sums():
        lines.append("Only values at which each sum to +inf converges absolutely are considered.")
    if statement.parameters:
        lines.append("Nothing is claimed for other values of the parameters.")
    return [*lines, *about_emptiness(statement)]


def about_emptiness(statement: IndexedStatement) -> Iterator[str]:
    """A reader would take these to say something."""
    for name, declared in statement.unknowns.items():
        if not all(declared.ranges()):
            yield f"The {declared.kind} {name_text(name)} has an empty range, so it is no unknown."
    evaluator = Evaluator({})
    for name, family in statement.families.items():
        ranges = family.ranges()
        combinations = combinations_in([tried_part(x, len(ranges)) for x in ranges.values()])
        settings = (dict(zip(ranges, each, strict=True)) for each in combinations)
        if any(family.has_row(evaluator, at) for at in islice(settings, MOST_TRIED_FOR_A_ROW)):
            continue
        if family.is_endless() and all(ranges.values()):
            yield f"The constraint {quoted(name)} may have no rows: none is among the first tried."
        elif next(settings, None) is None:
            yield f"The constraint {quoted(name)} has no rows, so it asks nothing."
        else:
            yield f"The constraint {quoted(name)} may have no rows: none is among 100,000 tried."


def tried_part(integers: Integers, index_count: int) -> range:
    """Of an endless range, so few that every index gets its turn."""
    if isinstance(integers, EndlessRange):
        return range(integers.start, integers.start + 2 ** (16 // index_count))
    return integers


def about_unrolling(statement: IndexedStatement) -> Iterator[str]:
    """The claim and the verdict speak of the unrolled lemma."""
    has_families = any(family.ranges() for family in statement.families.values())
    if has_families or any(statement.ranges().values()):
        yield 'Below, a name such as "a[2]" is that of the unknown or the row a at the index 2.'


class TreeWriter:
    def __init__(self, parameters: Container[str]) -> None:
        self.parameters = parameters

    def declaration(self, declared: Declared) -> str:
        name = name_text(declared.name)
        bends = [
            bend + " in its real argument" * bool(declared.ranges()) for bend in declared.bends
        ]
        words = [self.bounds(declared.bounds, name), *bends]
        if declared.kind == "scalar":
            return f"scalar {words[0]}"
        for axis, monotone in enumerate(declared.monotone):
            along = f" along axis {axis}" if len(declared.domain) > 1 else ""
            if monotone is not None:
                words.append(monotone + along)
            if declared.slopes and any(declared.slopes[axis]):
                words.append(self.bounds(declared.slopes[axis], "slope") + along)
        domain = " x ".join(map(self.reach, declared.domain))
        return f"{declared.kind} {name} on {domain}: {', '.join(words)}"

    def bounds(self, bounds: WrittenBounds, middle: str) -> str:
        lo, hi = (None if end is None else self.text(end) for end in bounds)
        return range_text(lo, middle, hi)

    def reach(self, reach: Reach) -> str:
        lo, hi = self.text(reach.lo), self.text(reach.hi)
        if isinstance(reach.integers, EndlessRange):
            return f"{{{lo}, ...}}"
        if reach.integers is not None:
            return f"{{{lo}, ..., {hi}}}"
        return f"[{lo}, {hi}{')' if reach.hi.word == 'infinity' else ']'}"

    def family(self, family: RowFamily) -> str:
        left, right = self.text(family.left), self.text(family.right)
        line = f"constraint {quoted(family.name)}: {left} {family.relation} {right}"
        if family.domains:
            domains = family.domains.items()
            line += "  for " + ", ".join(f"{self.point(p)} in {self.reach(d)}" for p, d in domains)
        conditions = [
            f"{self.text(a)} {CONDITION_SIGNS[key]} {self.text(b)}" for key, a, b in family.provisos
        ]
        return f"{line}  where {', '.join(conditions)}" if conditions else line

    def point(self, name: str) -> str:
        """A prime tells the variable of a sum or an integral from a parameter of the same name."""
        return name_text(name) + ("'" if name in self.parameters else "")

    def text(self, tree: Tree) -> str:
        return self.written(tree).text

    def listed(self, trees: Iterable[Tree]) -> str:
        return ", ".join([self.text(tree) for tree in trees])

    def written(self, tree: Tree) -> Written:
        name = name_text(tree.name)
        match tree.word:
            case "number":
                return number_written(tree.number)
            case "parameter" | "scalar":
                return Written(name)
            case "point":
                return Written(self.point(tree.name))
            case "entry":
                return Written(f"{name}[{self.listed(tree.operands)}]")
            case "call":
                return Written(f"{name}({self.listed(tree.operands)})")
            case "derivative":
                function = f"derivative({name}, axis {tree.number})"
                return Written(f"{function}({self.listed(tree.operands)})")
            case "infinity":
                return Written("+inf")
            case "pi":
                return Written("pi")
            case "+" | "-" | "*" | "/" | "^":
                return operator_written(tree.word, [self.written(x) for x in tree.operands])
            case word if word in BINDER_WORDS:
                lo, hi, body = map(self.text, tree.operands)
                limits = f"{self.point(tree.name)} from {lo} to {hi}"
                return Written(f"{BINDER_WORDS[word]}({limits}: {body})")
        return Written(f"{tree.word}({self.listed(tree.operands)})")
