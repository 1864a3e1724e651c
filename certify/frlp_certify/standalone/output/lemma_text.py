"""Printing a lemma

What is printed is the statement that was read, node for node. It is not multiplied out.
"""

from collections.abc import Container, Iterable
from typing import NamedTuple, assert_never

from ..algebra.arguments import Point
from ..statement.expressions import (
    Call,
    Cos,
    Derivative,
    Envelope,
    Exp,
    Expression,
    Extremum,
    Infinity,
    Integral,
    Known,
    KnownDivisor,
    Literal,
    Log,
    Negation,
    Parameter,
    Pi,
    Product,
    Quotient,
    Raised,
    Root,
    Sin,
    Sum,
    Variable,
)
from ..statement.statements import UNIT, Bounds, Constraint, Declaration, Domain, Statement
from .names import name_text, range_text
from .operators import Written, number_written, operator_written

ABOUT_POINTS = "Each constraint is for all values of its points in [0, 1]."
ABOUT_DOMAINS = (
    "Each constraint is for all values of its points, in [0, 1] unless it says otherwise."
)


def statement_lines(statement: Statement) -> list[str]:
    writer = Writer(statement.parameters)
    parts = [f"parameter {name_text(name)} = {x!s}" for name, x in statement.parameters.items()]
    parts += map(writer.declaration, statement.unknowns.values())
    parts += map(writer.constraint, statement.constraints.values())
    sense = "maximize" if statement.sign > 0 else "minimize"
    if statement.has_objective:
        parts.append(f"{sense} {writer.text(statement.objective)}")
    if quotient := statement.quotient():
        parts.append(f"  among the unknowns with {writer.text(quotient.divisor)} > 0")
    about = ABOUT_DOMAINS if statement.domains() else ABOUT_POINTS
    return ["Statement:", *(f"  {part}" for part in parts), about]


class Writer(NamedTuple):
    parameters: Container[str]

    def declaration(self, declaration: Declaration) -> str:
        name = name_text(declaration.name)
        words = [self.bounds(declaration.bounds, name)]
        if not declaration.arity:
            return f"scalar {words[0]}"
        if declaration.is_convex:
            words.append("convex")
        if declaration.is_concave:
            words.append("concave")
        has_one_argument = declaration.arity == 1
        for axis, (monotone, slope) in enumerate(declaration.slope_rules):
            along = "" if has_one_argument else f" along axis {axis}"
            if monotone is not None:
                words.append(monotone + along)
            if slope.lo is not None or slope.hi is not None:
                words.append(self.bounds(slope, "slope") + along)
        domain = "[0, 1]" if has_one_argument else f"[0, 1]^{declaration.arity}"
        if declaration.domain:
            domain = " x ".join(map(self.domain, declaration.domain))
        return f"function {name} on {domain}: {', '.join(words)}"

    def domain(self, domain: Domain) -> str:
        return f"[{self.listed(end.written for end in domain)}{')' if domain.is_endless() else ']'}"

    def bounds(self, bounds: Bounds, middle: str) -> str:
        lo, hi = (None if end is None else self.text(end.written) for end in bounds)
        return range_text(lo, middle, hi)

    def constraint(self, constraint: Constraint) -> str:
        left, right = self.text(constraint.left), self.text(constraint.right)
        line = f"constraint {constraint.title()}: {left} {constraint.relation} {right}"
        if constraint.domains:
            domains = {p: constraint.domains.get(p, UNIT) for p in sorted(constraint.points())}
            line += "  for " + ", ".join(
                f"{self.point(p)} in {self.domain(d)}" for p, d in domains.items()
            )
        closed = (pair for pair in constraint.where if pair not in constraint.strictly)
        conditions = [f"{self.text(a)} <= {self.text(b)}" for a, b in closed]
        conditions += [f"{self.text(a)} < {self.text(b)}" for a, b in constraint.strictly]
        return f"{line}  where {', '.join(conditions)}" if conditions else line

    def point(self, point: Point) -> str:
        """A prime tells an integral's variable from a parameter of the same name."""
        name = name_text(point.name)
        return f"{name}'" if point.name in self.parameters else name

    def text(self, node: Expression) -> str:
        return self.written(node).text

    def operation(self, operator: str, *operands: Expression) -> Written:
        return operator_written(operator, [self.written(operand) for operand in operands])

    def listed(self, nodes: Iterable[Expression]) -> str:
        return ", ".join([self.text(node) for node in nodes])

    def written(self, node: Expression) -> Written:
        match node:
            case Literal(value):
                return number_written(value)
            case Parameter(name, _) | Call(name, ()):
                return Written(name_text(name))
            case Infinity():
                return Written("+inf")
            case Variable(point):
                return Written(self.point(point))
            case Call(name, arguments):
                return Written(f"{name_text(name)}({self.listed(arguments)})")
            case Derivative(name, axis, arguments):
                function = f"derivative({name_text(name)}, axis {axis})"
                return Written(f"{function}({self.listed(arguments)})")
            case Sum(summands):
                return self.operation("+", *summands)
            case Negation(operand):
                return self.operation("-", operand)
            case Product(a, b):
                return self.operation("*", a, b)
            case Quotient(a, b):
                return self.operation("/", a, b)
            case Raised(a, b):
                return self.operation("^", a, b)
            case Exp(exponent):
                return Written(f"exp({self.text(exponent)})")
            case Log(operand):
                return Written(f"log({self.text(operand)})")
            case Root(operand):
                return Written(f"sqrt({self.text(operand)})")
            case Sin(operand):
                return Written(f"sin({self.text(operand)})")
            case Cos(operand):
                return Written(f"cos({self.text(operand)})")
            case Pi():
                return Written("pi")
            case Known(written) | KnownDivisor(written):
                return self.written(written)
            case Integral(variable, lo, hi, body):
                limits = f"{self.point(variable)} from {self.text(lo)} to {self.text(hi)}"
                return Written(f"integral({limits}: {self.text(body)})")
            case Envelope(variable, lo, hi, body, is_infimum):
                limits = f"{self.point(variable)} from {self.text(lo)} to {self.text(hi)}"
                word = "infimum" if is_infimum else "supremum"
                return Written(f"{word}({limits}: {self.text(body)})")
            case Extremum(is_minimum, options):
                return Written(f"{'min' if is_minimum else 'max'}({self.listed(options)})")
        assert_never(node)
