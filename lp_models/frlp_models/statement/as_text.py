"""A whole statement as plain text and as LaTeX."""

from collections.abc import Iterator
from fractions import Fraction

from frlp_models.statement.statement import Constraint, FunctionSpec, Range, Statement
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.printing import LATEX, TEXT, Notation


def statement_text(statement: Statement) -> str:
    lines = statement_lines(statement, TEXT)
    width = max(len(label) for label, _ in lines)
    return "\n".join(f"{label:<{width}}  {content}" for label, content in lines)


def statement_latex(statement: Statement) -> str:
    lines = statement_lines(statement, LATEX)
    rows = " \\\\\n".join(f"&{LATEX.words(label)} && {content}" for label, content in lines)
    return f"\\begin{{aligned}}\n{rows}\n\\end{{aligned}}"


def statement_lines(statement: Statement, notation: Notation) -> list[tuple[str, str]]:
    """A plain label and its mathematics, for the objective, each declaration and constraint."""
    words, name = notation.words, notation.name
    lines: list[tuple[str, str]] = [(statement.sense, notation.expression(statement.objective))]
    lines += [
        ("given", notation.related(name(k), "==", notation.number(v)))
        for k, v in statement.parameters.items()
    ]
    lines += [("function", words(", ").join(_shape(f, notation))) for f in statement.functions]
    lines += [("scalar", _between(name(s.name), s.bounds, notation)) for s in statement.scalars]
    lines += [(f"{c.name}:", _constraint(c, notation)) for c in statement.constraints]
    if any(trees.contains(c.slack, nodes.Derivative) for c in statement.constraints):
        lines.append(
            ("note", words("derivatives are taken on each cell, one-sidedly at the knots"))
        )
    return lines


def _between(middle: str, ends: Range, notation: Notation) -> str:
    lo, hi = (None if end is None else notation.expression(end) for end in ends)
    return f" {notation.relations['<=']} ".join(part for part in (lo, middle, hi) if part)


def _shape(function: FunctionSpec, notation: Notation) -> Iterator[str]:
    name, single = notation.name(function.name), function.arity == 1
    domain = notation.interval if single else notation.power(notation.interval, Fraction(2))
    yield _between(name, function.bounds, notation) + notation.words(" on ") + domain
    for axis, (monotone, slope) in enumerate(zip(function.monotone, function.slope, strict=True)):
        if monotone:
            along = "" if single else f" in its {('first', 'second')[axis]} argument"
            strictly = "" if monotone.startswith("non") else "strictly "
            yield notation.words(strictly + monotone + along)
        if slope != (None, None):
            derivative = notation.derivative(function.name, axis, function.arity)
            yield _between(derivative, slope, notation)
    yield from (notation.words(w) for w in ("convex", "concave") if getattr(function, w))


def _constraint(constraint: Constraint, notation: Notation) -> str:
    show, words, related = notation.expression, notation.words, notation.related
    text = related(show(constraint.left), constraint.relation, show(constraint.right))
    if constraint.points:
        points = notation.comma.join(map(notation.name, constraint.points))
        text += notation.gap + words("for all ") + points
    if constraint.where:
        conditions = (related(show(a), "<=", show(b)) for a, b in constraint.where)
        text += words(" with ") + notation.comma.join(conditions)
    return text
