"""`certify`: from a model to a certificate."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from fractions import Fraction

from frlp._api.faithfulness import confirm_faithful
from frlp._api.given_functions import named_functions, with_functions
from frlp._api.indexed import certify_indexed
from frlp._api.interruption import unless_interrupted
from frlp._api.progress import job
from frlp._api.requests import Number, Request
from frlp._api.saved import unread
from frlp._api.starts import from_start, read_start
from frlp._api.subjects import IndexedSubject, ModelLike, checked_n, chosen_grid, load_any
from frlp_certify.core.result import Result
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, OutOfTime, Undecided
from frlp_models.base.misuse import with_usage
from frlp_models.base.time_limit import in_force
from frlp_models.general.left_over import check_enclosed_equalities, check_equalities
from frlp_models.general.routes import linear_for, linear_if_needed
from frlp_models.language.constants import given_constant
from frlp_models.language.expression import Expression
from frlp_models.language.given import given_flag, given_number
from frlp_models.language.given_values import with_values
from frlp_models.lemmas.formulations import TIGHT
from frlp_models.statement.bound_text import dual_word
from frlp_models.statement.lemma import Lemma
from frlp_models.statement.subject import Subject


@with_usage
def certify(
    model: ModelLike,
    n: int | None = None,
    formulation: str = TIGHT,
    *,
    ratio: Number | Expression | None = None,
    functions: object = None,
    start: object = None,
    ceiling: bool = False,
    gap: Number | None = None,
    short: bool = False,
    parameters: Mapping[str, object] | None = None,
    time_limit: float | None = None,
) -> Result:
    """Find functions that meet a model's constraints at every real point, and prove their bound.

    For a maximum, the functions prove `lower`, and a ceiling proves `upper`: no admissible
    functions can do better. For a minimum, the two sides change places. A model whose
    objective has `worst_case=True` gets only that bound over all functions, which is its theorem.
    With no objective, the verdict says whether the constraints are met, and there is no bound.
    An LP with indices gets both sides, as they cost one solve, unless it has `worst_case=True`.

    Args:
        model: A `Model`, a built-in name, or the path of a model file.
        n: The number of equal cells that a domain is cut into. Without it, knots are placed where
            they gain most.
        formulation: "tight" suits any model. "paper" and "printed" are the LPs of the paper's
            appendix, and exist only for its two lemmas.
        ratio: A bound to prove: at least this for a maximum, and at most this for a minimum.
            With `worst_case=True` it is the other way round. Without `n`, knots are placed
            until it is proved, a ceiling excludes it, or more of them seem not to help.
            It may be a constant with frlp's `e` or `exp` in it, or its text, as in "1 - 1/e".
        functions: Some or all of the unknown functions, to be used exactly as given. The path of a
            table or a certificate, or a dict whose values are formulas or (knots, values).
            A sequence is given as a dict by its indices, a list or a formula.
        start: A first guess, for a model that is not linear. It is given as `functions` is, and
            may have numbers for scalars too. The result is never worse than a feasible guess.
            If a formula proves more than the search, the result is about that formula.
        ceiling: Whether to prove the other side too.
        gap: Refine both sides until they are this close.
        short: Whether to prove `ratio` with few knots and decimals of at most six places, so that
            the functions fit in a paper.
        parameters: New values for the model's parameters, by name.
        time_limit: Seconds, after which the best bound so far is the result. If there is none, or
            it is less than was asked for, the verdict is "undecided".

    Returns:
        A `Result`, whose `save` writes the certificate.

    Example:
        >>> result = frlp.certify("water-filling", n=8, ceiling=True)
        >>> result.verdict, result.lower < 2 - 2**0.5 < result.upper
        ('proved', True)
        >>> frlp.certify("water-filling", functions={"g": lambda x: x}, ratio=0.58).verdict
        'refuted'
    """
    ceiling, short = given_flag(ceiling, "ceiling"), given_flag(short, "short")
    request = Request(n, formulation, ratio, functions, ceiling, gap, short, start)
    with job(time_limit) as budget:
        try:
            subject = load_any(model, parameters)
        except OutOfTime:
            return unread(model)
        return certify_within(subject, request, budget)


def certify_within(subject: Subject | IndexedSubject, request: Request, budget: Budget) -> Result:
    _check_options(subject.statement, request)
    result = _by_its_route(subject, request, budget)
    with in_force(Budget()):  # what was proved in time is not lost to the time limit now
        confirm_faithful(subject.statement, request, result)
    return result


def _by_its_route(subject: Subject | IndexedSubject, request: Request, budget: Budget) -> Result:
    if isinstance(subject, IndexedSubject):
        if request.start is not None:
            raise InputError("an LP with indices is solved to its optimum: leave out the start")
        return certify_indexed(subject, request, budget)
    if request.start is not None:
        return _from_start(subject, request, budget)
    return _certify_lemma(subject, request, budget)


def _certify_lemma(subject: Subject, request: Request, budget: Budget) -> Result:
    grid = chosen_grid(subject, request.n, request.formulation)
    scope = subject.statement.scope
    ratio = None if request.ratio is None else given_constant(request.ratio, scope, "the ratio")
    gap = None if request.gap is None else given_number(request.gap)
    if request.functions is not None and request.formulation != TIGHT:
        raise InputError(
            "your own functions are proved on the continuum: leave out the formulation"
        )
    if request.short:
        _check_short(subject, request)
    from frlp_solvers.functions.given import leaves_only_the_objective
    from frlp_solvers.irrational_ratio import against_constant
    from frlp_solvers.sides import Sides

    notes: list[str] = []
    functions = {} if request.functions is None else request.functions
    own_name = subject.name
    try:
        subject, given = with_functions(subject, functions, budget, notes.append)
    except OutOfTime as error:
        return Result("undecided", subject.name, reason=f"{error} while reading the functions")

    has_formula = subject.name != own_name  # the user's own name may look as if it had one
    if subject.given_scalars and (request.ceiling or gap is not None):
        raise InputError(
            f"a {dual_word(subject.statement)} is about all sequences: certify it with none given"
        )
    subject = _linear_where_needed(subject, request, given)
    checked_n(subject, request.n, request.formulation)  # an auxiliary may have more arguments
    needs_no_search = leaves_only_the_objective(subject, given)
    if not needs_no_search:
        check_equalities(subject.statement)
        check_enclosed_equalities(subject.statement, given)

    def answer(subject: Subject, ratio: Fraction | None, aim: Fraction | None = None) -> Result:
        # With an irrational ratio in place of a scalar, the lemma may need fewer auxiliaries.
        unknowns = {(f.name, f.arity) for f in subject.statement.functions}
        kept = {name: f for name, f in given.items() if (name, f.arity) in unknowns}
        sides = Sides(subject, request.formulation, kept, ratio, aim)
        if subject.statement.worst_case and has_formula:
            return _one_instance(sides.answer(sides.by_functions(grid, budget)), request)
        if request.short and ratio is not None:
            from frlp_solvers.short.answer import short_answer

            return short_answer(sides, ratio, grid, request.ceiling, budget)
        if gap is not None:
            return sides.narrowed(gap, grid if request.n else None, budget)
        if request.ceiling:
            return sides.bracket(grid, grid if request.n else None, budget)
        if subject.statement.worst_case and request.functions is not None:
            return sides.answer(sides.by_functions(grid, budget))
        return sides.theorem(grid, budget)

    if not subject.statement.has_objective:
        # The first solution reaches 0, and ends the search.
        result = answer(subject, Fraction(0))
    elif ratio is None or ratio.lo == ratio.hi:
        result = answer(subject, ratio and ratio.lo)
    else:
        only_checks = gap is None and not request.ceiling and needs_no_search
        result = against_constant(subject, ratio, answer, only_checks)
    if subject.given_scalars and result.verdict != "proved":
        notes.append("This is about the given sequences. Others may do better.")
    return unless_interrupted(result._with_notes((*notes, *result.notes)), budget)


def with_witness(subject: Subject | IndexedSubject, request: Request) -> Request:
    """For a caller who needs functions. A worst-case model has them only with both sides."""
    return replace(request, ceiling=True) if subject.statement.worst_case else request


def no_proof(result: Result, purpose: str) -> Exception:
    """The error for a caller who needs the certificate that this result lacks."""
    if result.verdict == "undecided":
        return Undecided(result.reason)
    return InputError(f"there is no proof to {purpose}: {result.reason}")


def _one_instance(result: Result, request: Request) -> Result:
    """With a formula put into a worst-case lemma, weights would bound only that formula."""
    wants_both_sides = request.ceiling or request.gap is not None
    if result.verdict != "proved" or not wants_both_sides:
        return result
    return result._undecided(
        "a formula gives one hard instance, and the bound over all functions is about the model "
        "itself: certify it without the formula"
    )


def _linear_where_needed(subject: Subject, request: Request, given: Collection[str]) -> Subject:
    """A general lemma is rewritten, or else refused, if what was asked for takes an LP."""
    wants_worst_case = subject.statement.worst_case and request.functions is None
    if request.ceiling or request.gap is not None or wants_worst_case:
        return linear_for(f"a {dual_word(subject.statement)}", subject)
    if request.short and subject.statement.is_general:
        # A certificate states the lemma without the given values, so that is what is rewritten.
        whole = Subject(subject.name, subject.stated, subject.own_cells)
        return with_values(linear_for("a short witness", whole), subject.given_scalars)
    return linear_if_needed(subject, given)


def _from_start(subject: Subject, request: Request, budget: Budget) -> Result:
    needs_more = request.ceiling or request.gap is not None or request.short
    if needs_more or subject.statement.worst_case or request.formulation != TIGHT:
        raise InputError(
            "a start serves only the plain search for functions: it takes no ceiling, gap, "
            "short witness, formulation or worst-case model"
        )

    def certifying(subject: Subject, given: Mapping[str, object], claim: Fraction | None) -> Result:
        ratio = request.ratio if claim is None else claim
        return _certify_lemma(subject, replace(request, functions=given, ratio=ratio), budget)

    notes: list[str] = []
    try:
        functions = {} if request.functions is None else request.functions
        given = named_functions(subject, functions, budget, notes.append)
        start = read_start(subject, request.start, budget, notes.append)
    except OutOfTime as error:
        return Result("undecided", subject.name, reason=f"{error} while reading the start")
    has_goal = request.ratio is not None or not subject.statement.has_objective
    result = from_start(subject, given, start, has_goal, certifying)
    return result._with_notes((*notes, *result.notes))


def _check_options(statement: Lemma, request: Request) -> None:
    options = {
        "a short witness": request.short,
        "a ratio": request.ratio is not None,
        "a gap": request.gap is not None,
        "a ceiling": request.ceiling,
    }
    for task in (task for task, is_asked in options.items() if is_asked):
        statement.refuse_if_no_objective(task)
    if request.gap is not None and given_number(request.gap) <= 0:
        raise InputError(f"the gap must be positive, not {request.gap}")
    if statement.worst_case and request.functions is not None and request.ratio is not None:
        raise InputError(
            "in the worst case a ratio is about all functions: leave out the functions or the ratio"
        )


def _check_short(subject: Subject, request: Request) -> None:
    if request.ratio is None:
        raise InputError("a short witness needs a ratio to reach: give one")
    if subject.statement.worst_case:
        raise InputError("in the worst case weights prove a ratio, so it has no short witness")
    if request.gap is not None or request.formulation != TIGHT:
        raise InputError("a short witness has its own knots: leave out the gap and the formulation")
