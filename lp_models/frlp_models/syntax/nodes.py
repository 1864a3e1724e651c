"""The grammar of expressions: one class for each kind of node in a syntax tree.

A tree keeps the shape in which the expression was written, and a number is a `Fraction`.
format.md says what each node means. Every pass over a tree ends in `assert_never`, so mypy
lists the passes that a new kind of node must be added to.
"""

from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Parameter:
    name: str


@dataclass(frozen=True)
class Point:
    """A point or an index of its domain, or the variable of an enclosing integral, sum or so on."""

    name: str


@dataclass(frozen=True)
class Scalar:
    name: str


@dataclass(frozen=True)
class Infinity:
    """The upper end of a half-line, or a limit that runs to it. It is no number."""


@dataclass(frozen=True)
class Pi:
    """The number π."""


@dataclass(frozen=True)
class Sum:
    terms: tuple["Tree", ...]


@dataclass(frozen=True)
class Negation:
    operand: "Tree"


@dataclass(frozen=True)
class Difference:
    left: "Tree"
    right: "Tree"


@dataclass(frozen=True)
class Product:
    left: "Tree"
    right: "Tree"


@dataclass(frozen=True)
class Quotient:
    dividend: "Tree"
    divisor: "Tree"


@dataclass(frozen=True)
class Power:
    base: "Tree"
    exponent: "Tree"


@dataclass(frozen=True)
class Exp:
    exponent: "Tree"


@dataclass(frozen=True)
class Log:
    """The natural logarithm."""

    operand: "Tree"


@dataclass(frozen=True)
class Sqrt:
    operand: "Tree"


@dataclass(frozen=True)
class Sin:
    operand: "Tree"  # in radians


@dataclass(frozen=True)
class Cos:
    operand: "Tree"


@dataclass(frozen=True)
class Call:
    """The value of an unknown function."""

    function: str
    arguments: tuple["Tree", ...]


@dataclass(frozen=True)
class Derivative:
    """The slope of an unknown function along its argument number `axis`, counted from 0."""

    function: str
    axis: int
    arguments: tuple["Tree", ...]


@dataclass(frozen=True)
class Integral:
    variable: str
    lo: "Tree"
    hi: "Tree"
    body: "Tree"


@dataclass(frozen=True)
class Infimum:
    """Of the body, as the variable ranges from lo to hi."""

    variable: str
    lo: "Tree"
    hi: "Tree"
    body: "Tree"


@dataclass(frozen=True)
class Supremum:
    variable: str
    lo: "Tree"
    hi: "Tree"
    body: "Tree"


@dataclass(frozen=True)
class Minimum:
    options: tuple["Tree", ...]


@dataclass(frozen=True)
class Maximum:
    options: tuple["Tree", ...]


@dataclass(frozen=True)
class Entry:
    """One unknown of a sequence."""

    sequence: str
    indices: tuple["Tree", ...]


@dataclass(frozen=True)
class Total:
    """The sum of the body over the integers from lo to hi. It is 0 if hi is below lo."""

    variable: str
    lo: "Tree"
    hi: "Tree"
    body: "Tree"


@dataclass(frozen=True)
class Binomial:
    n: "Tree"
    k: "Tree"


@dataclass(frozen=True)
class Factorial:
    operand: "Tree"


Named = Parameter | Point | Scalar
Arithmetic = Sum | Negation | Difference | Product | Quotient | Power | Exp | Log | Sqrt | Sin | Cos
Trigonometric = Sin | Cos | Pi
Irrational = Power | Exp | Log | Sqrt | Trigonometric  # only these lead out of the rationals
Unknown = Scalar | Call | Derivative | Entry
Extreme = Minimum | Maximum
Binder = Integral | Infimum | Supremum  # each binds a real variable in its body
Binding = Binder | Total
Indexed = Entry | Total | Binomial | Factorial  # unrolling leaves none of these
Tree = (
    Fraction | Pi | Infinity | Named | Arithmetic | Call | Derivative | Binder | Extreme | Indexed
)
