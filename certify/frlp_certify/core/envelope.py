"""The keys that every kind of certificate has: its format, and the version of that."""

from typing import Any

from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.json_fields import typed

FORMAT = "frlp-certificate"
NEWEST_VERSION = {"lemma": 3, "finite-lp": 1}  # it is written, and all up to it are read


def checked_document(document: object) -> dict[str, Any]:
    """The JSON of a certificate of any kind, in a version that this release knows."""
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("not an frlp certificate")
    version = typed(document.get("version"), int, "its format version")
    newest = NEWEST_VERSION["finite-lp" if document.get("kind") == "finite-lp" else "lemma"]
    if not 1 <= version <= newest:
        raise InputError(
            f"its format version is {quoted(version)}, and this frlp reads up to version {newest}"
        )
    return document
