"""`frlp certify`: proving a model's bound, and saving the certificate."""

import os
import re
from dataclasses import replace
from pathlib import Path

import click

from frlp._api.certification import certify_within
from frlp._api.interruption import Interrupted
from frlp._api.requests import Request
from frlp._api.saved import unread
from frlp._api.subjects import IndexedSubject, checked_n, load_any, load_subject
from frlp._cli.better_proofs import better_proof_in, kept_text
from frlp._cli.findings import show_lemma, show_witness
from frlp._cli.options import (
    formulation_option,
    json_option,
    n_option,
    set_option,
    time_limit_option,
    was_given,
)
from frlp._cli.terminal import EXIT_CODES, print_json, print_table, say, working, worst_verdict
from frlp_certify.core.result import Result
from frlp_models.base.errors import InputError
from frlp_models.base.names import title_text
from frlp_models.io.endings import check_certificate_path
from frlp_models.io.files import check_not_an_input, check_writable
from frlp_models.lemmas import appendix
from frlp_models.lemmas.catalogue import built_in
from frlp_models.lemmas.formulations import TIGHT
from frlp_models.statement.bound_text import bracket_decimals
from frlp_models.statement.subject import Subject

_FOLDER = "outputs"


@click.command("certify")
@click.argument("model", required=False)
@n_option
@formulation_option
@click.option(
    "--ratio",
    metavar="R",
    help="Prove at least this, as in 0.6 or 1-1/e; for a minimum, at most this. "
    "In a worst-case model it is the other way round.",
)
@click.option(
    "--functions",
    metavar="FILE",
    help="Use the functions or sequences of this table, certificate or solution exactly, "
    "and solve for the rest.",
)
@click.option(
    "--start",
    "starts",
    multiple=True,
    metavar="FILE",
    help="A first guess, if the model is not linear: a table, a solution, a certificate, "
    "or NAME=VALUE for a scalar.",
)
@click.option("--ceiling", is_flag=True, help="Prove both sides: also what no functions can beat.")
@click.option("--gap", metavar="WIDTH", help="Refine until both sides are this close.")
@click.option(
    "--short", is_flag=True, help="Prove --ratio with few knots and short decimals, for a paper."
)
@set_option
@click.option(
    "-o", "--output", metavar="FILE", help=f"The certificate; {_FOLDER}/NAME.json by default."
)
@click.option("--plots", is_flag=True, help="Draw the functions beside each certificate.")
@time_limit_option
@json_option
def certify(
    model: str | None,
    n: int | None,
    formulation: str,
    ratio: str | None,
    functions: str | None,
    starts: tuple[str, ...],
    ceiling: bool,
    gap: str | None,
    short: bool,
    parameters: dict[str, str],
    output: str | None,
    plots: bool,
    time_limit: float | None,
    as_json: bool,
) -> int:
    """Solve MODEL, prove the answer, and write a certificate.

    MODEL is a built-in name or a model file. Without one, both lemmas of the paper are proved by
    both routes, and -o names a folder.
    """
    start = [_start(text) for text in starts] or None
    request, results = Request(n, formulation, ratio, functions, ceiling, gap, short, start), []
    with working(time_limit, as_json, **unread(model).to_json(), certificate=None) as budget:
        jobs = _jobs(model, parameters, request)
        lemmas = [(subject, job) for subject, job in jobs if isinstance(subject, Subject)]
        sizes = [checked_n(subject, n, job.formulation) for subject, job in lemmas]
        paths = [_path(subject, job, output, in_folder=model is None) for subject, job in jobs]
        check_not_an_input(paths[0], model, functions, *starts)
        if plots:
            check_not_an_input(paths[0].with_suffix(".png"), model, functions, *starts)
        for path in paths:
            _check_path(path)
        for (subject, job), path in zip(jobs, paths, strict=True):
            try:
                result = certify_within(subject, job, budget)
            except Interrupted as stop:
                kept = _saved(stop.result, path, plots=False, keeps_best=model is None)
                break
            results.append(_saved(result, path, plots, keeps_best=model is None))
    if budget.was_interrupted:
        _show_one(kept, path, as_json)
        raise KeyboardInterrupt
    verdict = worst_verdict(results)
    if model is not None:
        _show_one(results[0], paths[0], as_json, with_witness=short)
    elif as_json:
        entries = [_entry(result, path) for result, path in zip(results, paths, strict=True)]
        print_json({"verdict": verdict, "results": entries})
    else:
        _show_table([job for _, job in jobs], sizes, results, paths)
    return EXIT_CODES[verdict]


def _start(text: str) -> str | dict[str, str]:
    """A path, or the value of a scalar."""
    name, equals, value = text.rpartition("=")
    return {name.strip(): value} if equals and not os.path.exists(text) else text


def _jobs(
    model: str | None, parameters: dict[str, str], request: Request
) -> list[tuple[Subject | IndexedSubject, Request]]:
    if model is not None:
        return [(load_any(model, parameters), request)]
    if request.ratio or request.functions or request.start or request.short or parameters:
        raise InputError("--ratio, --short, --functions, --start and --set need a MODEL")
    routes = [request.formulation] if was_given("formulation") else ["paper", TIGHT]
    return [
        (subject, _on_even_cells(subject, replace(request, formulation=route)))
        for subject in map(load_subject, appendix.PAPER_N)
        for route in routes
    ]


def _on_even_cells(subject: Subject, request: Request) -> Request:
    """As in the paper, which is quickest. A bracket needs other knots for each of its sides."""
    if request.ceiling or request.gap:
        return request
    return replace(request, n=checked_n(subject, request.n, request.formulation))


def _path(
    subject: Subject | IndexedSubject, request: Request, output: str | None, in_folder: bool
) -> Path:
    """Where the certificate goes."""
    if output is not None and not in_folder:
        check_writable(output)  # as it was typed, since a Path forgets a final slash
        return Path(output)
    stem = re.sub(r"[^\w-]+", "-", subject.name).strip("-")[:60] or "model"
    route = "" if request.formulation == TIGHT else f"-{request.formulation}"
    return Path(output or _FOLDER, f"{stem}{route}.json")


def _check_path(path: Path) -> None:
    """Now, so that no work is lost. A folder of certificates is made when it is first needed."""
    if path.parent.exists():
        check_certificate_path(path)
    else:
        check_writable(path.parent)


def _saved(result: Result, path: Path, plots: bool, keeps_best: bool) -> Result:
    """The result, with a note if a better proof stays in the file in its place."""
    if result.certificate is None:
        return result
    path.parent.mkdir(exist_ok=True)
    if keeps_best and (better := better_proof_in(path, result)):
        in_file, result = better, result._with_notes([*result.notes, kept_text(path)])
    else:
        in_file = result
        result.save(path)
    if plots and (in_file.functions or any(in_file.sequences.values())):
        from frlp._plots.figures import save_figure
        from frlp._plots.functions import certified_figure

        save_figure(certified_figure(in_file), path.with_suffix(".png"))
    return result


def _entry(result: Result, path: Path) -> dict[str, object]:
    return {**result.to_json(), "certificate": result.certificate and str(path)}


def _show_one(result: Result, path: Path, as_json: bool, with_witness: bool = False) -> None:
    if as_json:
        print_json(_entry(result, path))
        return
    show_lemma(result)
    if with_witness and result.verdict == "proved":
        show_witness(result)
    if result.certificate:
        say(f"Certificate: {path}")


def _show_table(
    requests: list[Request], sizes: list[int], results: list[Result], paths: list[Path]
) -> None:
    header = ["lemma", "route", "n", "ratio >=", "ceiling", "verdict"]
    rows = [
        [
            f"{lemma.alias} ({lemma.name})"
            if (lemma := built_in(result.model))
            else title_text(result.model),
            "continuum" if request.formulation == TIGHT else f"{request.formulation} grid",
            str(max((len(f.values) - 1 for f in result.functions.values()), default=n)),
            *bracket_decimals(result.lower, result.upper),
            result.verdict,
        ]
        for request, n, result in zip(requests, sizes, results, strict=True)
    ]
    shown = [k for k in range(len(header)) if any(row[k] for row in rows)]
    print_table([header[k] for k in shown], [[row[k] for k in shown] for row in rows])
    say()
    for result, path in zip(results, paths, strict=True):
        if result.reason:
            say(f"{title_text(result.model)}: {result.reason}")
        if kept_text(path) in result.notes:
            say(kept_text(path))
    if any(result.upper is not None for result in results):
        say("A ceiling limits this analysis, not the algorithm.")
    else:
        say("These are lower bounds; --ceiling proves upper bounds too.")
    if any(result.certificate for result in results):
        say(f"Certificates are in {paths[0].parent}{os.sep}, and `frlp verify` checks them again.")
