"""`plot`: from each kind of source to its figure."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from frlp._api.certification import certify_within, with_witness
from frlp._api.paths import Kind, kind_of
from frlp._api.requests import Request
from frlp._api.saved import open_saved, saved_functions
from frlp._api.solution import Solution
from frlp._api.subjects import IndexedSubject
from frlp._api.sweeps import Sweep
from frlp._api.verification import verify_saved
from frlp._explain.explanation import Explanation
from frlp._explain.indexed_explanation import IndexedExplanation
from frlp._plots.functions import functions_figure, proved_title
from frlp._plots.sequences import Sequences
from frlp._plots.style import heading, plain_text, with_faces
from frlp._plots.sweep import sweep_figure
from frlp._plots.trade_off import trade_off_figure
from frlp_certify.core.certificate import Certificate
from frlp_certify.core.result import Result
from frlp_certify.indexed.certificate import IndexedCertificate
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.functions.entries import ByIndex, Entries, FunctionFamily
from frlp_models.functions.on_domain import UserFunction
from frlp_models.indexed.members import gathered_sequences, spread_functions
from frlp_models.io.sequence_tables import sequences_in
from frlp_models.io.tables import Note, no_note
from frlp_models.reductions.chain import derivation_of
from frlp_models.statement.subject import Subject

AnyCertificate = Certificate | IndexedCertificate


@dataclass(frozen=True)
class Plotter:
    """Each method gives the figure, or else the result that stood in its way."""

    slack: bool
    budget: Budget
    note: Note = no_note

    def of_model(self, subject: Subject | IndexedSubject, request: Request) -> Figure | Result:
        stated = subject.statement
        if isinstance(subject, Subject):
            stated = subject.statement.unrolled_from or derivation_of(subject.statement).stated
        if not (self.slack or stated.functions or stated.sequences):
            title = quoted(subject.name)
            raise InputError(f"{title} has no functions: --slack draws its inequalities")
        result = certify_within(subject, with_witness(subject, request), self.budget)
        return self.of_result(result) if result.verdict != "undecided" else result

    def of_result(self, result: Result) -> Figure | Result:
        if result.certificate is None:
            return result
        if (certificate := result._contents or result._indexed) is None:
            raise InputError("the result is about a finite LP, which has no functions to draw")
        self._check_has_functions(certificate, "the result")
        return self._drawn(certificate, proved_title(result))

    def of_solution(self, solution: Solution, name: str) -> Figure:
        self._refuse_slack(name)
        sequences = solution._exact_sequences()
        if not (solution.functions or sequences):
            raise InputError(f"{name} holds no functions")
        grid = f" at n = {solution.n}" * bool(solution.functions)
        value = f"{solution.objective:.8g}{grid}, in floating point: not a proof"
        functions, title = (
            spread_functions(solution.functions),
            f"{heading(solution.model)}\n{value}",
        )
        return functions_figure(functions, title, sequences=sequences)

    def of_function(self, function: UserFunction | FunctionFamily) -> Figure:
        self._refuse_slack("a function")
        return functions_figure(spread_functions({"f": function}), "")

    def of_sequence(self, sequence: ByIndex[Any]) -> Figure:
        self._refuse_slack("a sequence")
        if not sequence:
            raise InputError("the sequence has no entries to draw")
        return functions_figure({}, "", sequences={"a": sequence})

    def of_sweep(self, sweep: Sweep) -> Figure:
        self._refuse_slack("a sweep")
        by_place = {sweep._place(key): result for key, result in sweep.items()}
        if sweep._over:
            figure = trade_off_figure(sweep._model, sweep._over, by_place)
        else:
            bounds = [(int(n), result.lower, result.upper) for (n,), result in by_place.items()]
            figure = sweep_figure(sweep._model, bounds)
        figure.suptitle(with_faces(figure.get_suptitle(), *by_place.values()), fontsize=11)
        for caveat in sweep._caveats():
            figure.supxlabel(plain_text(caveat), fontsize=8)
        return figure

    def of_explanation(self, explanation: Explanation | IndexedExplanation) -> Figure:
        from frlp._plots.families import family_weights_figure
        from frlp._plots.slack import explanation_figure

        if isinstance(explanation, IndexedExplanation):
            return family_weights_figure(explanation, heading(explanation.model))
        return explanation_figure(explanation, heading(explanation.model))

    def of_file(self, path: str, verify: bool) -> Figure | Result:
        saved = open_saved(path, self.budget) if kind_of(path) is Kind.SAVED else None
        if isinstance(saved, dict):
            raise InputError(f"{path} is about a finite LP, which has no functions to draw")
        if isinstance(saved, AnyCertificate):
            return self._of_certificate(saved, path, verify)
        if isinstance(saved, Solution):
            return self.of_solution(saved, path)
        self._refuse_slack(path)
        if sequences := sequences_in(path, self.budget, self.note):
            return functions_figure({}, heading(Path(path).name), sequences=sequences)
        functions = saved_functions(path, None, self.budget, self.note)
        return functions_figure(functions, heading(Path(path).name))

    def _of_certificate(
        self, certificate: AnyCertificate, path: str, verify: bool
    ) -> Figure | Result:
        self._check_has_functions(certificate, path)
        if not verify:
            return self._drawn(certificate, f"{heading(certificate.model)}\nnot verified")
        return self.of_result(verify_saved(certificate, path, self.budget))

    def _refuse_slack(self, name: str) -> None:
        if self.slack:
            raise InputError(f"--slack needs a certificate or a model, and {name} is neither")

    def _check_has_functions(self, certificate: AnyCertificate, name: str) -> None:
        if self.slack or any(_own_unknowns(certificate)):
            return
        has_only_weights = certificate.primal_bound is None and certificate.statement.has_objective
        shown = "weights" if has_only_weights else "inequalities"
        more = ", and certify --ceiling finds some" * certificate.statement.worst_case
        kind = "functions" if isinstance(certificate, Certificate) else "sequences"
        raise InputError(f"{name} holds no {kind}: --slack draws its {shown}{more}")

    def _drawn(self, certificate: AnyCertificate, title: str) -> Figure:
        if not self.slack:
            functions, sequences = _own_unknowns(certificate)
            # The letters of the indices must differ from the statement's names.
            symbols = [*sequences, *functions, *certificate.statement.parameters] * bool(sequences)
            return functions_figure(functions, title, symbols, sequences)
        from frlp._plots.families import family_slack_figure
        from frlp._plots.slack import slack_figure

        if isinstance(certificate, IndexedCertificate):
            return family_slack_figure(certificate, title, self.budget)
        return slack_figure(certificate, title, self.budget)


def _own_unknowns(certificate: AnyCertificate) -> tuple[Mapping[str, UserFunction], Sequences]:
    """The functions and the sequences that the user declared, if it holds their values."""
    functions: Mapping[str, UserFunction] = {}
    if isinstance(certificate, IndexedCertificate):
        sequences = certificate.values()[1] if certificate.needs_point else {}
    else:
        derivation = derivation_of(certificate.statement)
        functions = derivation.invert(certificate.user_functions).own
        scalars = derivation.invert(certificate.user_scalars).own
        _, sequences = gathered_sequences(scalars, certificate.statement.unrolled_from, Entries)
    return functions, {name: entries for name, entries in sequences.items() if entries}
