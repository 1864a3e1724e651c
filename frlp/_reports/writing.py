"""`report`: verifying a certificate, and only then writing about it."""

import hashlib
import tempfile
from itertools import islice
from pathlib import Path

from matplotlib import style

from frlp._api.saved import Saved, open_saved
from frlp._api.verification import verify_saved
from frlp._plots.figures import figure_bytes
from frlp._plots.functions import functions_figure
from frlp._reports.common import Source
from frlp._reports.content import Picture, Report
from frlp._reports.finite import finite_report
from frlp._reports.html_page import html_page
from frlp._reports.indexed import indexed_report
from frlp._reports.latex import latex_document
from frlp._reports.lemma import lemma_report
from frlp._reports.markdown import markdown_text
from frlp_certify.core.certificate import Certificate
from frlp_certify.core.result import Result
from frlp_certify.indexed.certificate import IndexedCertificate
from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.io.earlier_proofs import write_output
from frlp_models.io.files import check_not_an_input, check_writable


def write_report(given: Result | str, output: str, budget: Budget) -> tuple[Result, list[str]]:
    """The verdict, and the files that were written: none, unless the certificate holds."""
    suffix = Path(output).suffix.lower()
    if suffix not in (".tex", ".html", ".md"):
        raise InputError(f"cannot write {output}: a report's name ends in .tex, .html or .md")
    image = Path(output).with_name(f"{Path(output).stem}-functions.png")
    for target in [output, str(image)] if suffix == ".md" else [output]:
        check_not_an_input(target, given)
        check_writable(target)
    # What a report points to is written before it, so that none points to a missing file.
    files: dict[str, str | bytes] = {}
    if isinstance(given, str):
        path, data = given, _read_once(given)
    elif given.certificate is None:
        return given, []
    else:
        path = str(Path(output).with_name(f"{Path(output).stem}-certificate.json"))
        check_writable(path)
        data = files[path] = given._certificate_text().encode()
    saved = _parsed(data, path, budget)
    source = Source(Path(path).name, hashlib.sha256(data).hexdigest())
    result = verify_saved(saved, path, budget)
    if result.certificate is None:
        return result, []
    if isinstance(saved, Certificate):
        report = lemma_report(saved, result, source, budget)
    elif isinstance(saved, IndexedCertificate):
        report = indexed_report(saved, result, source, budget)
    else:
        report = finite_report(result.certificate, result, source, budget)
    with style.context("default"):
        files |= _rendered(report, output, image)
    for name, content in files.items():
        write_output(name, content)
    return result, list(files)


def _read_once(path: str) -> bytes:
    """The hash must be of what is verified, whatever happens to the file meanwhile."""
    try:
        with open(path, "rb") as file:
            return b"".join(
                islice(iter(lambda: file.read(2**20), b""), limits.FILE_BYTES // 2**20 + 1)
            )
    except OSError as error:
        raise InputError(f"cannot read {path}: {str(error.strerror).lower()}") from None


def _parsed(data: bytes, path: str, budget: Budget) -> Saved:
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "certificate.json")
        copy.write_bytes(data)
        try:
            return open_saved(copy, budget)
        except InputError as error:
            raise InputError(str(error).replace(str(copy), path)) from None


def _rendered(report: Report, output: str, image: Path) -> dict[str, str | bytes]:
    suffix = Path(output).suffix.lower()
    if suffix != ".md":
        return {output: (latex_document if suffix == ".tex" else html_page)(report)}
    files: dict[str, str | bytes] = {
        str(image): figure_bytes(
            functions_figure(block.functions, "", block.symbols, block.sequences), "png"
        )
        for block in report.blocks
        if isinstance(block, Picture)
    }
    return {**files, output: markdown_text(report, image.name)}
