"""`plot`: a Matplotlib figure of anything that frlp finds."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from frlp._api.certification import no_proof
from frlp._api.paths import Kind, kind_of
from frlp._api.progress import job
from frlp._api.requests import Request
from frlp._api.solution import Solution
from frlp._api.subjects import ModelLike, load_any
from frlp._api.sweeps import Sweep
from frlp._explain.explanation import Explanation
from frlp._explain.indexed_explanation import IndexedExplanation
from frlp_certify.core.result import Result
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.misuse import with_usage
from frlp_models.functions.entries import ByIndex, FunctionFamily
from frlp_models.functions.on_domain import OnDomain, UserFunction
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.language.given import given_flag
from frlp_models.language.model import Model
from frlp_models.lemmas.formulations import TIGHT

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Found = Result | Solution | UserFunction | ByIndex[Any] | Sweep | Explanation | IndexedExplanation
Drawable = ModelLike | Found


@with_usage
def plot(
    source: Drawable,
    slack: bool = False,
    *,
    n: int | None = None,
    formulation: str = TIGHT,
    ceiling: bool = False,
    parameters: Mapping[str, object] | None = None,
    time_limit: float | None = None,
) -> "Figure":
    """Draw the functions and sequences, or the slack of each inequality with the dual weights.

    Args:
        source: A `Result` or a `Solution`, one of their functions or sequences, or what `sweep`
            or `explain` returned. Or the path of a certificate, which is verified first, of a
            solution, or of a table. Or a model, which is certified first.
        slack: Whether to draw what holds the optimum down, in place of the functions.
        n: For a model, as in `certify`.
        formulation: For a model, as in `certify`.
        ceiling: For a model, as in `certify`.
        parameters: For a model, as in `certify`.
        time_limit: Seconds, after which `Undecided` is raised.

    Returns:
        A Matplotlib figure. A notebook shows it, and its `savefig` writes it to a file.

    Raises:
        Undecided: There is no proof to draw. If the source is refuted, it is an `InputError`.

    Example:
        >>> figure = frlp.plot(frlp.certify("water-filling", n=4))
        >>> figure.axes[0].get_ylabel()
        '$g(x)$'
        >>> figure.savefig("g.pdf")
    """
    request = Request(n, formulation, ceiling=given_flag(ceiling, "ceiling"))
    is_model = isinstance(source, Model | str | os.PathLike) and not is_saved(source)
    if not is_model and (request != Request() or parameters):
        raise InputError("n, formulation, ceiling and parameters apply only to a model")
    from matplotlib import style

    # A matplotlibrc must not hand names to TeX.
    with job(time_limit) as budget, style.context("default"):
        drawn = _drawn(source, given_flag(slack, "slack"), request, parameters, budget)
    if isinstance(drawn, Result):
        raise no_proof(drawn, "draw")
    return drawn


def is_saved(source: object) -> bool:
    """Whether it names a certificate, a solution or a table, and so no model."""
    return kind_of(source) in (Kind.SAVED, Kind.TABLE)


def _drawn(
    source: Drawable,
    slack: bool,
    request: Request,
    parameters: Mapping[str, object] | None,
    budget: Budget,
) -> "Figure | Result":
    from frlp._plots.plotting import Plotter

    plotter = Plotter(slack, budget)
    match source:
        case Result():
            return plotter.of_result(source)
        case Solution():
            return plotter.of_solution(source, "the solution")
        case PiecewiseLinear() | OnDomain() | FunctionFamily():
            return plotter.of_function(source)
        case ByIndex():
            return plotter.of_sequence(source)
        case Sweep():
            return plotter.of_sweep(source)
        case Explanation() | IndexedExplanation():
            return plotter.of_explanation(source)
    if isinstance(source, Model) or not is_saved(source):
        return plotter.of_model(load_any(source, parameters), request)
    return plotter.of_file(os.fspath(source), verify=True)
