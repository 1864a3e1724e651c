"""`plot`: from a certificate, a solution, a table or a model to a figure."""

from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure

from frlp._api.certification import Request, certify_within
from frlp._api.saved import is_json, open_saved, saved_functions
from frlp._api.solution import Solution
from frlp._api.verification import verify_saved
from frlp._plots.functions import functions_figure, proved_title
from frlp._plots.style import heading
from frlp_certify.core.certificate import Certificate
from frlp_certify.core.result import Result
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.io.tables import Note, no_note
from frlp_models.statement.subject import Subject


@dataclass(frozen=True)
class Plotter:
    """Each method gives the figure, or else the result that stood in its way."""

    slack: bool
    budget: Budget
    note: Note = no_note

    def of_model(self, subject: Subject, request: Request) -> Figure | Result:
        if not self.slack and not subject.statement.functions:
            title = quoted(subject.name)
            raise InputError(f"{title} has no functions: --slack draws its inequalities")
        result = certify_within(subject, request, self.budget)
        if result.verdict != "proved" or result._contents is None:
            return result
        return self._drawn(result._contents, proved_title(result))

    def of_file(self, path: str, verify: bool) -> Figure | Result:
        saved = open_saved(path, self.budget) if is_json(path) else None
        if isinstance(saved, dict):
            raise InputError(f"{path} is about a finite LP, which has no functions to draw")
        if isinstance(saved, Certificate):
            return self._of_certificate(saved, path, verify)
        if self.slack:
            raise InputError(f"--slack needs a certificate or a model, and {path} is neither")
        if not isinstance(saved, Solution):
            functions = saved_functions(path, None, self.budget, self.note)
            return functions_figure(functions, heading(Path(path).name))
        if not saved.functions:
            raise InputError(f"{path} holds no functions")
        value = f"{saved.objective:.8g} at n = {saved.n}, in floating point: not a proof"
        return functions_figure(saved.functions, f"{heading(saved.model)}\n{value}")

    def _of_certificate(self, certificate: Certificate, path: str, verify: bool) -> Figure | Result:
        if not self.slack and not certificate.functions:
            shown = "weights" if certificate.primal_bound is None else "inequalities"
            raise InputError(f"{path} holds no functions: --slack draws its {shown}")
        if not verify:
            return self._drawn(certificate, f"{heading(certificate.model)}\nnot verified")
        result = verify_saved(certificate, path, self.budget)
        return self._drawn(certificate, proved_title(result)) if result.certificate else result

    def _drawn(self, certificate: Certificate, title: str) -> Figure:
        if not self.slack:
            return functions_figure(certificate.functions, title)
        from frlp._plots.slack import slack_figure

        return slack_figure(certificate, title, self.budget)
