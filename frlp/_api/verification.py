"""`verify`: checking a certificate afresh, with no solver."""

import os
from collections.abc import Mapping
from typing import Any

from frlp._api.progress import job
from frlp._api.saved import Saved, certificate_in, open_saved, unread
from frlp._api.solution import Solution
from frlp_certify.core.result import Result
from frlp_certify.indexed.certificate import IndexedCertificate
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, OutOfTime, naming
from frlp_models.base.misuse import with_usage
from frlp_models.io.files import PathLike

_UNNAMED = "the certificate"


@with_usage
def verify(
    path: PathLike | Result | Mapping[str, Any], *, time_limit: float | None = None
) -> Result:
    """Check a certificate afresh, with no solver. Nothing in it is trusted, and none of it is run.

    Args:
        path: A certificate that `certify` or `bound` made. It may be gzipped. Or its JSON as a
            dict, or a `Result` that holds one.
        time_limit: Seconds, after which the verdict is "undecided".

    Example:
        >>> frlp.certify("water-filling", n=4).save("proof.json")
        >>> frlp.verify("proof.json").verdict
        'proved'
    """
    if isinstance(path, Result):
        if path.certificate is None:
            raise InputError(f"there is no certificate to verify: the verdict is {path.verdict}")
        path = path.certificate
    if not isinstance(path, str | os.PathLike | Mapping):
        raise InputError(
            f"verify takes a certificate, and not a {type(path).__name__}: frlp.certify makes one"
        )
    with job(time_limit) as budget:
        try:
            if isinstance(path, Mapping):
                return verify_document(path, budget)
            return verify_saved(open_saved(path, budget), path, budget)
        except OutOfTime:
            return unread(_UNNAMED if isinstance(path, Mapping) else path)


def verify_document(content: Mapping[str, Any], budget: Budget) -> Result:
    return verify_saved(certificate_in(content, budget), _UNNAMED, budget)


def verify_saved(saved: Saved, path: PathLike, budget: Budget) -> Result:
    with naming(path):
        if isinstance(saved, Solution):
            raise InputError(
                "a floating-point solution proves nothing: `frlp certify` makes a certificate"
            )
        if isinstance(saved, IndexedCertificate):
            from frlp_certify.indexed.check import check_indexed

            return check_indexed(saved, budget)
        if not isinstance(saved, dict):
            from frlp_certify.verification import check_certificate

            return check_certificate(saved, budget)
        from frlp_certify.finite.check import check_finite

        try:
            return check_finite(saved, budget)
        except OutOfTime as error:
            return Result("undecided", str(saved.get("model")), reason=f"{error}; allow more time")
