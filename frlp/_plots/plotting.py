"""`plot`: from each kind of source to its figure."""

from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure

from frlp._api.certification import certify_within, with_witness
from frlp._api.paths import Kind, kind_of
from frlp._api.requests import Request
from frlp._api.saved import open_saved, saved_functions
from frlp._api.solution import Solution
from frlp._api.sweeps import Sweep
from frlp._api.verification import verify_saved
from frlp._explain.explanation import Explanation
from frlp._plots.functions import functions_figure, proved_title
from frlp._plots.style import heading, with_faces
from frlp._plots.sweep import sweep_figure
from frlp._plots.trade_off import trade_off_figure
from frlp_certify.core.certificate import Certificate
from frlp_certify.core.result import Result
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.functions.on_domain import UserFunction
from frlp_models.indexed.members import spread_functions
from frlp_models.io.tables import Note, no_note
from frlp_models.reductions.chain import derivation_of
from frlp_models.statement.subject import Subject


@dataclass(frozen=True)
class Plotter:
    """Each method gives the figure, or else the result that stood in its way."""

    slack: bool
    budget: Budget
    note: Note = no_note

    def of_model(self, subject: Subject, request: Request) -> Figure | Result:
        if not self.slack and not derivation_of(subject.statement).written.functions:
            title = quoted(subject.name)
            raise InputError(f"{title} has no functions: --slack draws its inequalities")
        result = certify_within(subject, with_witness(subject, request), self.budget)
        return self.of_result(result) if result.verdict == "proved" else result

    def of_result(self, result: Result) -> Figure | Result:
        if result.certificate is None:
            return result
        if result._contents is None:
            raise InputError("the result is about a finite LP, which has no functions to draw")
        self._check_has_functions(result._contents, "the result")
        return self._drawn(result._contents, proved_title(result))

    def of_solution(self, solution: Solution, name: str) -> Figure:
        self._refuse_slack(name)
        if not solution.functions:
            raise InputError(f"{name} holds no functions")
        value = f"{solution.objective:.8g} at n = {solution.n}, in floating point: not a proof"
        return functions_figure(
            spread_functions(solution.functions), f"{heading(solution.model)}\n{value}"
        )

    def of_function(self, function: UserFunction) -> Figure:
        self._refuse_slack("a function")
        return functions_figure({"f": function}, "")

    def of_sweep(self, sweep: Sweep) -> Figure:
        self._refuse_slack("a sweep")
        by_place = {sweep._place(key): result for key, result in sweep.items()}
        if sweep._over:
            figure = trade_off_figure(sweep._model, sweep._over, by_place)
        else:
            bounds = [(int(n), result.lower, result.upper) for (n,), result in by_place.items()]
            figure = sweep_figure(sweep._model, bounds)
        figure.suptitle(with_faces(figure.get_suptitle(), *by_place.values()), fontsize=11)
        return figure

    def of_explanation(self, explanation: Explanation) -> Figure:
        from frlp._plots.slack import explanation_figure

        return explanation_figure(explanation, heading(explanation.model))

    def of_file(self, path: str, verify: bool) -> Figure | Result:
        saved = open_saved(path, self.budget) if kind_of(path) is Kind.SAVED else None
        if isinstance(saved, dict):
            raise InputError(f"{path} is about a finite LP, which has no functions to draw")
        if isinstance(saved, Certificate):
            return self._of_certificate(saved, path, verify)
        if isinstance(saved, Solution):
            return self.of_solution(saved, path)
        self._refuse_slack(path)
        functions = saved_functions(path, None, self.budget, self.note)
        return functions_figure(functions, heading(Path(path).name))

    def _of_certificate(self, certificate: Certificate, path: str, verify: bool) -> Figure | Result:
        self._check_has_functions(certificate, path)
        if not verify:
            return self._drawn(certificate, f"{heading(certificate.model)}\nnot verified")
        return self.of_result(verify_saved(certificate, path, self.budget))

    def _refuse_slack(self, name: str) -> None:
        if self.slack:
            raise InputError(f"--slack needs a certificate or a model, and {name} is neither")

    def _check_has_functions(self, certificate: Certificate, name: str) -> None:
        own = derivation_of(certificate.statement).invert(certificate.user_functions).own
        if not self.slack and not own:
            shown = "weights" if certificate.primal_bound is None else "inequalities"
            more = ", and certify --ceiling finds some" * certificate.statement.worst_case
            raise InputError(f"{name} holds no functions: --slack draws its {shown}{more}")

    def _drawn(self, certificate: Certificate, title: str) -> Figure:
        if not self.slack:
            own = derivation_of(certificate.statement).invert(certificate.user_functions).own
            return functions_figure(own, title)
        from frlp._plots.slack import slack_figure

        return slack_figure(certificate, title, self.budget)
