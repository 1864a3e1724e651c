"""`report`: a verified certificate, written up for a paper."""

import os

from frlp._api.certification import no_proof
from frlp._api.progress import job
from frlp_certify.core.result import Result
from frlp_models.base.errors import InputError
from frlp_models.base.misuse import with_usage
from frlp_models.io.files import PathLike


@with_usage
def report(
    source: Result | PathLike, path: PathLike, *, time_limit: float | None = None
) -> list[str]:
    """Verify a certificate, and write it up for a paper.

    A report names its certificate and gives that file's SHA-256. So the certificate of a `Result`
    is saved beside the report: for `NAME.tex`, as `NAME-certificate.json`.

    Args:
        source: A `Result`, or the path of a certificate.
        path: The file to write. Its name ends in `.tex`, `.html` or `.md`.
        time_limit: Seconds, after which `Undecided` is raised.

    Returns:
        The files that were written.

    Raises:
        Undecided: There is no proof, and nothing is written. If the source is refuted, it is an
            `InputError`.

    Example:
        >>> frlp.report(frlp.certify("water-filling", n=4), "lemma.tex")
        ['lemma-certificate.json', 'lemma.tex']
    """
    if not isinstance(source, Result | str | os.PathLike):
        raise InputError("a report needs a Result or the path of a certificate: certify first")
    from frlp._reports.writing import write_report

    with job(time_limit) as budget:
        certificate = source if isinstance(source, Result) else os.fspath(source)
        result, written = write_report(certificate, os.fspath(path), budget)
    if not written:
        raise no_proof(result, "report")
    return written
