"""The report on a lemma's certificate."""

from collections.abc import Iterator
from functools import partial

from frlp._explain.wording import (
    admissible_text,
    formula_text,
    half_line_text,
    met_text,
    provenance,
    provisos,
    route_text,
)
from frlp._plots.style import bounds_title
from frlp._reports.binding_section import what_binds
from frlp._reports.common import (
    Source,
    condition_title,
    exact_bound,
    how_to_check,
    place_of,
    roughly,
    trust,
)
from frlp._reports.content import (
    Block,
    Bullets,
    Formulas,
    Heading,
    Inline,
    Lemma,
    Math,
    Paragraph,
    Report,
    Text,
    counted,
    paragraph,
    table,
)
from frlp._reports.tidying import tidy, tidy_lines
from frlp._reports.witness_section import witness
from frlp_certify.ceiling.slope_constraints import SlopeConstraint
from frlp_certify.ceiling.stations import Chain
from frlp_certify.ceiling.weights import Weights
from frlp_certify.core.certificate import Certificate
from frlp_certify.core.result import Result
from frlp_models.base.budget import Budget
from frlp_models.base.names import has_given_formula, title_text
from frlp_models.reductions.chain import derivation_of
from frlp_models.statement.as_text import statement_notes
from frlp_models.statement.bound_text import dual_word
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax.nodes import Tree
from frlp_solvers.coq.scope import in_scope

_MOST_SCALAR_CHECKS = 4


def lemma_report(
    certificate: Certificate, result: Result, source: Source, budget: Budget
) -> Report:
    blocks = [
        Lemma(list(_lemma(certificate))),
        paragraph(f"Proved: {bounds_title(result)}.", *_remarks(certificate)),
        *witness(certificate, result),
        *_rewrites(certificate.statement, result),
        *_method(certificate),
        *_checks(certificate, result),
        *what_binds(certificate, source, budget),
        *trust(
            list(_trusted(certificate)),
            "its arithmetic: exact rationals, outward-rounded IEEE 754 intervals, and FLINT",
        ),
        *how_to_check(source, _proved_in_coq(certificate)),
    ]
    return Report(f"Certificate for {title_text(certificate.model)}", blocks)


def _proved_in_coq(certificate: Certificate) -> str | None:
    if certificate.primal_bound is None or not in_scope(certificate.statement):
        return None
    statement = certificate.statement
    bound = f"the {'lower' if statement.sign > 0 else 'upper'} bound"
    if statement.worst_case:
        bound += " alone, which is the hard instance"
    return bound + (", in the rewritten form" if derivation_of(statement).steps else "")


def _lemma(certificate: Certificate) -> Iterator[Paragraph | Formulas]:
    """The program as the user wrote it, and each proved side. The user's theorem comes first."""
    statement = certificate.statement
    written = derivation_of(statement).stated
    opening = "Consider this program."
    if has_given_formula(certificate.model):
        opening = "Consider this program, in which a given formula has replaced a function."
    yield paragraph(" ".join([opening, *statement_notes(written), *provisos(certificate)]))
    yield Formulas(partial(tidy_lines, written))
    sides = [list(_by_functions(certificate)), list(_by_weights(certificate))]
    first, second = reversed(sides) if statement.worst_case else sides
    yield Paragraph([*first, " " * bool(first and second), *second])


def _by_functions(certificate: Certificate) -> Iterator[Inline]:
    statement = certificate.statement
    if not statement.has_objective:
        yield f"{met_text(certificate)}."
    elif certificate.primal_bound is not None:
        unknowns = "functions" if derivation_of(statement).written.functions else "values"
        yield f"There are {unknowns} that meet all of these conditions, so that the optimum is "
        yield from exact_bound(certificate.primal_bound, statement.sign)
        yield "."


def _by_weights(certificate: Certificate) -> Iterator[Inline]:
    statement = certificate.statement
    if certificate.dual_bound is not None:
        unknowns = "admissible functions" if statement.functions else "values"
        if has_given_formula(certificate.model):
            yield "With the given formula, however the conditions are met, the objective is "
        else:
            yield f"For all {unknowns} that meet the conditions, the objective is "
        yield from exact_bound(certificate.dual_bound, -statement.sign)
        yield "." + f" {admissible_text(statement)}" * bool(statement.functions)


def _remarks(certificate: Certificate) -> Iterator[str]:
    """What each side means, or that it is missing."""
    statement = certificate.statement
    if not statement.has_objective:
        return
    primal, dual = ("lower", "upper") if statement.sign > 0 else ("upper", "lower")
    if has_given_formula(certificate.model):
        yield f" {formula_text(statement)}"
        return
    if certificate.dual_bound is None:
        yield f" No {dual} bound is claimed."
    elif statement.worst_case:
        yield f" The {dual} bound is the theorem."
    else:
        yield f" The {dual} bound is a {dual_word(statement)}: it limits the analysis,"
        yield " not the algorithm."
    if certificate.primal_bound is None:
        yield f" No {primal} bound is claimed."
    elif statement.worst_case:
        yield f" The {primal} bound comes from a hard instance."


def _rewrites(statement: LinearLemma, result: Result) -> Iterator[Block]:
    def formula(tree: Tree) -> Math:
        return Math(lambda notation: notation.among(statement.symbols).expression(tidy(tree)))

    if not (steps := derivation_of(statement).steps):
        return
    yield Heading("The form that is proved")
    yield paragraph(
        "The check makes this form of the program, and tests that it has the same optimum.",
        " The auxiliary unknowns are a part of the proof." * bool(result.auxiliaries),
    )
    yield Bullets(
        [
            [formula(step.replacement), " stands for ", formula(step.term), f": {step.reason}."]
            for step in steps
        ]
    )
    yield Formulas(partial(tidy_lines, statement))


def _method(certificate: Certificate) -> Iterator[Block]:
    yield Heading("Method")
    if certificate.primal_bound is not None:
        sentences = *_how_the_witness_is_checked(certificate), *half_line_text(certificate)
        yield paragraph(" ".join(sentences))
    if certificate.ceiling is not None:
        cells = len(certificate.ceiling.knots) - 1
        count = sum(len(group.rows) for group in certificate.ceiling.groups)
        has_slopes = any(
            isinstance(g.constraint, SlopeConstraint) for g in certificate.ceiling.groups
        )
        shapes = ", of a declared direction or slope," * has_slopes
        grid = (
            f" Each stands on a mean of the objective{shapes} or of one constraint, over knots and"
            f" cells of a grid of {counted(cells, 'cell')}."
        )
        scope = "admissible functions"
        if has_given_formula(certificate.model):
            scope = "the unknowns that the formula leaves"
        elif not certificate.statement.functions:
            scope = "values within the declared bounds"
        yield paragraph(
            f"The {dual_word(certificate.statement)} rests on {counted(count, 'dual weight')}.",
            grid * (has_slopes or any(c.points for c in certificate.statement.constraints)),
            f" The weighted sum is bounded rigorously over all {scope}.",
            _about_stations(certificate.ceiling),
        )


def _about_stations(ceiling: Weights | Chain) -> str:
    if not isinstance(ceiling, Chain):
        return ""
    if ceiling.scalar is None:
        return " The objective enters it as its numerator minus the bound times its denominator."
    count = counted(len({stop.at for stop in ceiling.stops}), "value")
    return (
        f" One scalar multiplies unknowns. The weights are given at {count} of it, from one end of"
        " its range to the other, and mixtures of them are shown to cover every value between."
    )


def _how_the_witness_is_checked(certificate: Certificate) -> Iterator[str]:
    if certificate.functions:
        yield "Bounds and shapes are checked exactly at the knots, which is enough."
    if any(c.points for c in certificate.statement.constraints):
        yield _route(certificate)
    else:
        yield "Each condition is evaluated at the values, exactly or with outward rounding."
    if certificate.statement.is_general:
        yield "What does not multiply out is bounded as it stands, by Taylor models."
        yield "That also shows it to be defined wherever it is claimed."


def _route(certificate: Certificate) -> str:
    opening = f"The inequalities are proved by {route_text(certificate)}."
    if certificate.appendix_lp:
        return (
            f"{opening} Each is strengthened by a margin and checked at every grid point, with"
            " outward-rounded intervals, and exactly where those cannot decide. Each margin is then"
            " shown to cover the error of interpolation, which follows from the actual slopes."
        )
    return (
        f"{opening} The domain of each is covered by boxes, and a box is done only when"
        " outward-rounded intervals, or exact arithmetic, show the inequality all over it."
    )


def _checks(certificate: Certificate, result: Result) -> Iterator[Block]:
    statement, checks = certificate.statement, result.checks
    # The bounds of the scalars are checked first. Many of them would bury the constraints.
    of_scalars = sum(end is not None for scalar in statement.scalars for end in scalar.bounds)
    has_many = certificate.primal_bound is not None and of_scalars > _MOST_SCALAR_CHECKS
    yield Heading("Checks")
    yield paragraph(
        "Every condition below holds",
        f", and so do the {of_scalars} bounds on the scalars" * has_many,
        ". The table gives the least slack that the checker met, and where. An inequality may come"
        " nearer to zero elsewhere, but never falls below it.",
    )
    rows = [
        [
            [check.title] if check.is_constraint else condition_title(check.name, statement),
            roughly(check.slack),
            place_of(check.at, statement.symbols),
        ]
        for check in checks[of_scalars * has_many :]
    ]
    yield table(["condition", "slack", "at"], rows)


def _trusted(certificate: Certificate) -> Iterator[Text]:
    yield [
        " ".join(provenance(certificate))
        or "That the program above is the one that the analysis needs. It is not a built-in lemma."
        " The step from it to any claim about an algorithm is trusted, not checked."
    ]
    if has_given_formula(certificate.model):
        yield ["That the formula was put into the model correctly, and has the declared shape."]
    if certificate.omits_rewrites:
        yield [
            "For the stand-alone checker, that the rewriting keeps the optimum: this file is of an"
            " earlier version, and states the rewritten form."
        ]
    if certificate.appendix_lp and certificate.primal_bound is not None:
        yield [
            "The formulas for the strengthened rows and for the error of interpolation, which are"
            " particular to this lemma. The stand-alone checker does without them."
        ]
