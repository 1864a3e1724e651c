"""How a proved bound is put into words, on the terminal and in reports."""

from collections.abc import Iterator
from fractions import Fraction

from frlp._explain.indexed_wording import indexed_meaning
from frlp_certify.core.certificate import Certificate
from frlp_certify.core.result import Result
from frlp_models.approximations.half_lines.cutoff import is_endless
from frlp_models.base.exact import exact_text
from frlp_models.base.names import has_given_formula, in_quotes, symbol_text
from frlp_models.functions.on_domain import with_axes
from frlp_models.lemmas.catalogue import built_in
from frlp_models.reductions.chain import derivation_of
from frlp_models.statement.as_text import faces_left_out
from frlp_models.statement.bound_text import bound_text, dual_word, unknowns_word
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.products import quotient_of
from frlp_models.statement.rewrites import Rewrite, Tangents
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import TEXT, expression_text


def route_text(certificate: Certificate) -> str:
    if lp := certificate.appendix_lp:
        return f"the appendix's grid and margins ({lp.formulation} LP, n = {lp.n})"
    if not certificate.restriction.lemma.needs_grid:
        return "a check of each constraint"
    return "interval branch and bound, at every real point"


def result_meaning(result: Result, both_sides: str = "frlp certify --ceiling") -> Iterator[str]:
    """That of its certificate, if it has one that is about a model."""
    if result._contents:
        yield from meaning(result._contents, both_sides)
    if result._indexed:
        yield from indexed_meaning(result._indexed, both_sides)


def meaning(certificate: Certificate, both_sides: str = "frlp certify --ceiling") -> Iterator[str]:
    """Which side was proved, and how to get the other. The user's theorem comes first.

    `both_sides` is how this reader asks for both.
    """
    if not certificate.statement.has_objective:
        yield f"{met_text(certificate)}, by {route_text(certificate)}."
        yield from half_line_text(certificate)
    elif has_given_formula(certificate.model):
        yield from _for_the_formula(certificate)
    elif certificate.statement.worst_case:
        yield from _by_weights(certificate, both_sides)
        yield from _by_functions(certificate, both_sides)
    else:
        yield from _by_functions(certificate, both_sides)
        yield from _by_weights(certificate, both_sides)
    for constraint in (c for c in certificate.statement.constraints if c.strictly):
        yield f"{in_quotes(constraint.name)} is not claimed at {faces_left_out(constraint, TEXT)}."
    if certificate.statement.unrolled_from:
        yield "Families are checked row by row. The numbers in a name such as a[2] are its indices."
    yield from provisos(certificate)
    yield from rewrites_text(certificate.statement)
    yield from provenance(certificate)


def met_text(certificate: Certificate) -> str:
    """All that is claimed of a lemma with no objective."""
    written = derivation_of(certificate.statement).written
    if written.functions or written.scalars:
        return (
            f"There are {'functions' if written.functions else 'values'} that meet every constraint"
        )
    return "Every constraint holds"


def provisos(certificate: Certificate) -> Iterator[str]:
    """Where the statement's parts are not shown to be defined in the usual way."""
    if any(map(_is_entropy_at_zero, certificate.statement.rewrites)):
        yield "In a term u*log(u) that has an unknown, 0*log(0) counts as 0."
    if certificate.primal_bound is None and _may_be_undefined_far_out(certificate.statement):
        yield "Beyond the cutoff, the known formulas are taken to be defined: that is not checked."


def _is_entropy_at_zero(rewrite: Rewrite) -> bool:
    """Only tangents with no lowest s serve a u that can be 0."""
    rule = rewrite.rule
    return rewrite.term.operator == "*" and isinstance(rule, Tangents) and rule.range[0] is None


def _may_be_undefined_far_out(statement: LinearLemma) -> bool:
    """A proof by functions reads all of a half-line. A ceiling need not look beyond its cutoff."""
    written = derivation_of(statement).written
    parts = trees.walk(nodes.Sum(tuple(written.expressions)))
    return is_endless(written) and any(map(_is_partial_formula, parts))


def _is_partial_formula(node: Tree) -> bool:
    """Whether it is defined only for some values of a known operand that moves."""
    match node:
        case nodes.Power(_, Fraction() as k) if k >= 0 and k.denominator == 1:
            return False
        case nodes.Log(a) | nodes.Sqrt(a) | nodes.Quotient(_, a) | nodes.Power(a, _):
            return bool(trees.free_points(a)) and not trees.has_unknown(a)
    return False


def rewrites_text(statement: LinearLemma) -> Iterator[str]:
    for step in derivation_of(statement).steps:
        new, old = expression_text(step.replacement), expression_text(step.term)
        yield f"Rewritten: {new} stands for {old}: {step.reason}."


def _for_the_formula(certificate: Certificate) -> Iterator[str]:
    statement, sign = certificate.statement, certificate.statement.sign
    primal, dual = ("Lower", "Upper") if sign > 0 else ("Upper", "Lower")
    if certificate.primal_bound is not None:
        bound = bound_text(statement, certificate.primal_bound, sign)
        yield f"{primal} bound: the given formula reaches {bound}, by {route_text(certificate)}."
    if certificate.dual_bound is not None:
        bound = bound_text(statement, certificate.dual_bound, -sign)
        yield f"{dual} bound: with the given formula, {bound}, whatever the other unknowns are."
        if statement.functions:
            yield admissible_text(statement)
    yield formula_text(statement)


def formula_text(statement: LinearLemma) -> str:
    """How little a lemma says of its model, once a formula has been put into it."""
    other = "upper" if statement.sign > 0 else "lower"
    what = "is one hard instance" if statement.worst_case else "is one choice"
    return f"The formula {what}: this gives no {other} bound for other functions in its place."


def _by_functions(certificate: Certificate, both_sides: str) -> Iterator[str]:
    statement, sign = certificate.statement, certificate.statement.sign
    side = "lower" if sign > 0 else "upper"
    if certificate.primal_bound is None:
        command = both_sides if statement.worst_case else "frlp certify"
        yield f"No {side} bound is claimed: `{command}` finds {unknowns_word(statement)} for one."
        return
    bound = bound_text(statement, certificate.primal_bound, sign)
    source = unknowns_word(statement)
    yield f"{side.title()} bound: the {source} give {bound}, by {route_text(certificate)}."
    yield from half_line_text(certificate)
    if statement.worst_case:
        yield "They are a hard instance: no theorem from these inequalities can be better."


def half_line_text(certificate: Certificate) -> Iterator[str]:
    """For a proof by functions."""
    if cutoff := certificate.restriction.lemma.cutoff:
        yield "The proof holds on the whole half-line." + (
            f" The knots end at {exact_text(cutoff)}, and the functions go straight on from there."
        ) * any(with_axes(f).is_endless for f in certificate.user_functions.values())
    if _may_diverge(certificate.statement):
        yield (
            "An integral to infinity of a rewritten term may diverge, "
            "but only in the direction that helps."
        )


def _may_diverge(statement: LinearLemma) -> bool:
    """The proof shows that the integral of an auxiliary converges, and not that of its term."""
    auxiliaries = [step.replacement for step in derivation_of(statement).steps if step.auxiliary]
    return any(
        isinstance(node, nodes.Integral)
        and isinstance(node.hi, nodes.Infinity)
        and any(part in auxiliaries for part in trees.walk(node.body))
        for node in trees.walk(nodes.Sum(tuple(statement.expressions)))
    )


def _by_weights(certificate: Certificate, both_sides: str) -> Iterator[str]:
    from frlp_certify.ceiling.scope import why_none_for_stated  # it loads FLINT, which is slow

    statement, sign = certificate.statement, certificate.statement.sign
    side, word = "upper" if sign > 0 else "lower", dual_word(statement)
    if certificate.dual_bound is None:
        obstacle = why_none_for_stated(statement)
        advice = obstacle or f"`{both_sides}` looks for a {word}"
        yield f"No {side} bound is claimed: {advice}."
        return
    bound = bound_text(statement, certificate.dual_bound, -sign)
    claim = f"all admissible {unknowns_word(statement)} have {bound}"
    if quotient := quotient_of(statement):
        claim += f", if {expression_text(quotient.divisor)} > 0"
    if statement.worst_case:
        yield f"The theorem ({side} bound): {claim}."
    else:
        yield f"{side.title()} bound ({word}): {claim}."
        yield f"A {word} limits this analysis, not the algorithm."
    if statement.functions:
        yield admissible_text(statement)


def admissible_text(statement: LinearLemma) -> str:
    """Over which functions a ceiling holds."""
    text = "Admissible functions are integrable, have the declared bounds and shapes, and may jump."
    if statement.has_surfaces:
        text += " With two arguments, they are integrable along each line and diagonal too."
    if is_endless(statement):
        text += " On a half-line they need be integrable only on each bounded part,"
        text += " but each integral to infinity converges absolutely"
        text += ", also on average over its points." if statement.has_surfaces else "."
    if names := ", ".join(map(symbol_text, statement.differentiated)):
        text += f" One whose derivative is taken ({names}) is absolutely continuous"
        text += ", and that derivative is integrable." if statement.has_surfaces else "."
    if at_constants := ", ".join(map(expression_text, _derivatives_at_constants(statement))):
        text += f" The bound holds for functions that have the derivative {at_constants}."
    written = nodes.Sum(tuple(derivation_of(statement).written.expressions))
    if trees.contains(written, nodes.Infimum | nodes.Supremum):
        text += " Each infimum or supremum must be finite, and integrable as a function is."
    return text


def _derivatives_at_constants(statement: LinearLemma) -> list[nodes.Derivative]:
    """A constraint says nothing where any other derivative fails to exist, but these must exist."""
    found = (
        node
        for node in trees.walk(nodes.Sum(tuple(statement.expressions)))
        if isinstance(node, nodes.Derivative)
        and not statement.scope.form(node.arguments[node.axis]).points
    )
    return list(dict.fromkeys(found))


def provenance(certificate: Certificate) -> Iterator[str]:
    """For a built-in lemma: where it comes from, and what is taken on trust from there."""
    if lemma := built_in(certificate.model):
        yield f"The statement is the built-in {lemma.name} ({lemma.source})."
        yield "The step from these inequalities to an algorithm's ratio is trusted, not checked."
