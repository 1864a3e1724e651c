"""A whole statement as plain text and as LaTeX."""

from collections.abc import Iterable, Iterator

from frlp_models.base.names import title_text, usual_spelling
from frlp_models.statement.lemma import Constraint, FunctionSpec, Lemma, Range, SequenceSpec
from frlp_models.statement.products import quotient_of
from frlp_models.statement.quantifiers import quantifier
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.latex import LATEX
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import TEXT, Notation

Line = tuple[str, str]  # a label in plain text, and its mathematics in some notation
_ORDINALS = "first", "second", "third"


def statement_text(statement: Lemma) -> str:
    lines = _with_notes(statement, TEXT)
    width = max(len(label) for label, _ in lines)
    return "\n".join(f"{label:<{width}}  {content}" for label, content in lines)


def statement_latex(statement: Lemma) -> str:
    lines = _with_notes(statement, LATEX)
    rows = " \\\\\n".join(f"&{LATEX.words(label)} && {content}" for label, content in lines)
    return f"\\begin{{aligned}}\n{rows}\n\\end{{aligned}}"


def statement_lines(statement: Lemma, notation: Notation) -> list[Line]:
    """The objective, each declaration and each constraint."""
    notation = notation.among(statement.symbols)
    lines = [_aim(statement, notation)]
    for name, value in statement.parameters.items():
        lines.append(("given", notation.related(notation.name(name), "==", notation.number(value))))
    for function in statement.functions:
        lines.append(("function", notation.words(", ").join(_shape(function, statement, notation))))
    for sequence in statement.sequences:
        shape = _sequence_shape(sequence, statement, notation)
        lines.append(("sequence", notation.words(", ").join(shape)))
    for scalar in statement.scalars:
        bounded = _between(notation.name(scalar.name), scalar.bounds, statement, notation)
        lines.append(("scalar", bounded))
    for constraint in statement.constraints:
        text = _constraint(constraint, notation, with_domains=bool(statement.domains))
        lines.append((f"{title_text(constraint.name)}:", text))
    return lines + spelling_lines(statement.symbols, notation)


def _aim(statement: Lemma, notation: Notation) -> Line:
    if statement.has_objective:
        case = notation.words(", in the worst case") if statement.worst_case else ""
        return statement.sense, notation.expression(statement.objective) + case
    if statement.functions or statement.scalars or statement.sequences:
        return "find", notation.words("unknowns that meet every constraint")
    return "show", notation.words("that every constraint holds")


def spelling_lines(symbols: Iterable[str], notation: Notation) -> list[Line]:
    """Says that θ stands for theta, since a θ could also be a name of its own."""
    pairs = [
        notation.name(name) + notation.words(f" for {name}")
        for name in symbols
        if notation.as_letter(name) and name != usual_spelling(name)
    ]
    return [("spelling", notation.words(", ").join(pairs))] if pairs else []


def statement_notes(statement: Lemma) -> Iterator[str]:
    """What a reader must know to read the statement as the checker does."""
    if not statement.domains and any(constraint.points for constraint in statement.constraints):
        yield "Every point ranges over [0, 1]."
    if quotient_of(statement):
        yield "Only unknowns that make the objective's denominator positive are counted."
    has_derivative = any(trees.contains(tree, nodes.Derivative) for tree in statement.expressions)
    has_slope = any(ends != (None, None) for f in statement.functions for ends in f.slope)
    if has_derivative:
        yield "A derivative is the slope on each cell, taken one-sidedly at the knots."
    if has_slope:
        yield "A declared range of a derivative holds for every difference quotient."
    if has_derivative or has_slope:
        yield "No differentiable function is claimed."


def declared_bound(end: Tree, statement: Lemma, notation: Notation) -> str:
    """Only in a declaration may an integral's variable have the name of a parameter."""
    return notation.expression(trees.with_variables_apart(end, statement.set_of_names))


def faces_left_out(constraint: Constraint, notation: Notation) -> str:
    """As in "x = y or x = 0". A file may also cut off more than a face, as in "x >= 1/2"."""

    def left_out(lesser: Tree, greater: Tree) -> str:
        a, b = notation.expression(lesser), notation.expression(greater)
        if (lesser, greater) not in constraint.walls:
            return notation.related(a, ">=", b)
        first, second = (a, b) if trees.free_points(lesser) else (b, a)
        return notation.related(first, "==", second)

    return notation.words(" or ").join(left_out(*pair) for pair in _faces(constraint))


def _faces(constraint: Constraint) -> list[tuple[Tree, Tree]]:
    once_each = dict.fromkeys(constraint.strictly)  # two may be one in a pinned row
    return [pair for pair in once_each if not constraint.is_on_indices(pair)]


def _with_notes(statement: Lemma, notation: Notation) -> list[Line]:
    notes = [("note", notation.words(note)) for note in statement_notes(statement)]
    return statement_lines(statement, notation) + notes


def _between(middle: str, ends: Range, statement: Lemma, notation: Notation) -> str:
    lo, hi = (None if end is None else declared_bound(end, statement, notation) for end in ends)
    return notation.between(lo, middle, hi)


def _shape(function: FunctionSpec, statement: Lemma, notation: Notation) -> Iterator[str]:
    name, single = notation.name(function.name), function.arity == 1
    domain = notation.box(function.domain)
    yield _between(name, function.bounds, statement, notation) + notation.words(" on ") + domain
    for axis, (monotone, slope) in enumerate(zip(function.monotone, function.slope, strict=True)):
        if monotone:
            along = "" if single else f" in its {_ORDINALS[axis]} argument"
            strictly = "" if monotone.startswith("non") else "strictly "
            yield notation.words(strictly + monotone + along)
        if slope != (None, None):
            derivative = notation.derivative(function.name, axis, function.arity)
            yield _between(derivative, slope, statement, notation)
    along = " in its real argument" * bool(function.integer_axes)
    yield from (notation.words(w + along) for w in ("convex", "concave") if getattr(function, w))


def _sequence_shape(sequence: SequenceSpec, statement: Lemma, notation: Notation) -> Iterator[str]:
    bounded = _between(notation.name(sequence.name), sequence.bounds, statement, notation)
    yield bounded + notation.words(" on ") + notation.box(sequence.domain)
    for ordinal, monotone in zip(_ORDINALS, sequence.monotone, strict=False):
        if monotone:
            along = "" if len(sequence.domain) == 1 else f" in its {ordinal} index"
            yield notation.words(monotone + along)


def _constraint(constraint: Constraint, notation: Notation, with_domains: bool) -> str:
    show, words, related = notation.expression, notation.words, notation.related
    text = related(show(constraint.left), constraint.relation, show(constraint.right))
    text += quantifier(constraint, notation, with_domains)
    if _faces(constraint):
        text += words(" (not claimed at ") + faces_left_out(constraint, notation) + words(")")
    return text
