"""Nothing proved is lost when its file is written over. Every output goes through this one rule.

The new file gets the name that was asked for. Unless it claims all that the old one did, the old
one stays beside it under a new name, and standard error says where.
"""

import hashlib
import os
import re
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from fractions import Fraction
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.exact import parse_ratio
from frlp_models.io.files import PathLike, read_text, write_atomically
from frlp_models.io.json_files import read_json
from frlp_models.syntax.printing import visible

_CERTIFICATE = re.compile(r'\s*\{.*"frlp-certificate"', re.DOTALL)
_COQ_OR_VIPR = re.compile(r"\(\*\*.*Written by frlp|(% [^\n]*\n)*VER 1\.0\nVAR ", re.DOTALL)
_SWEEP = re.compile(r".*\blower\W+upper\W+verdict\b")
_ROW_WITH_NO_BOUND = re.compile(r",,,(undecided|refuted)\b")


class Claim(NamedTuple):
    """Bounds on the optimum of a statement. With no bounds, `subject` is the whole claim."""

    subject: object
    lower: Fraction | None = None
    upper: Fraction | None = None

    def implies(self, other: "Claim") -> bool:
        has_lower = other.lower is None or (self.lower is not None and self.lower >= other.lower)
        has_upper = other.upper is None or (self.upper is not None and self.upper <= other.upper)
        return has_lower and has_upper and self.subject == other.subject


def write_output(
    path: PathLike, content: bytes | str | Iterable[str], claims: Sequence[Claim] = ()
) -> None:
    """`claims` are some that the content is known to make, which may save reading it back."""
    earlier = claims_in(path)
    with _keeping(path, [] if _cover(claims, earlier) else earlier):
        write_atomically(path, content)


def keeping_proofs(path: PathLike) -> AbstractContextManager[None]:
    """The block may replace the file, even many times. What it holds at the end is compared."""
    return _keeping(path, claims_in(path))


def _cover(later: Sequence[Claim], earlier: Sequence[Claim]) -> bool:
    return all(any(new.implies(old) for new in later) for old in earlier)


@contextmanager
def _keeping(path: PathLike, earlier: Sequence[Claim]) -> Iterator[None]:
    if not earlier:
        yield
        return
    copy = _name_for_copy(Path(os.path.realpath(path) if os.path.islink(path) else path))
    was_kept_before = copy.exists()
    if not was_kept_before:
        _copy(path, copy)
    try:
        yield
    finally:
        if not _cover(claims_in(path), earlier):
            note = f"{path} held a proof that the new file does not cover. It is kept as {copy}"
            print(visible(note), file=sys.stderr)
        elif not was_kept_before:
            copy.unlink()


def claims_in(path: PathLike) -> list[Claim]:
    """What a file says is proved, whatever its name. Nothing here checks that it is true."""
    if not os.path.isfile(path):
        return []
    if os.path.getsize(path) > limits.FILE_BYTES:  # too large to read, so its name must tell
        return [Claim(_digest(path))] if Path(path).suffix in (".json", ".v", ".vipr") else []
    try:
        text = read_text(path)
    except InputError:
        return []
    if _CERTIFICATE.match(text):
        del text  # it may take hundreds of megabytes
        try:
            return [certificate_claim(read_json(path))]
        except (InputError, LookupError, TypeError):  # it is damaged, or from a later release
            return [Claim(_digest(path))]
    if _COQ_OR_VIPR.match(text):
        return [Claim(text)]
    if _SWEEP.match(text):
        # The table does not name its model, so a better number may be about another one.
        header, *rows = text.splitlines()
        return [Claim((header, row)) for row in rows if not _ROW_WITH_NO_BOUND.search(row)]
    return []


def certificate_claim(document: Any) -> Claim:
    """The statement includes the values of its parameters."""
    statement, claim = document["statement"], document["claim"]
    if "verdict" in claim:  # a finite LP that is infeasible or unbounded
        return Claim((statement, claim["verdict"]))
    ends = claim["lower"], claim["upper"]
    return Claim(statement, *(None if end is None else parse_ratio(end) for end in ends))


def _name_for_copy(path: Path) -> Path:
    """The first that is free, or that holds these very bytes. Coq takes no dot or dash in it."""
    names = (path.with_stem(f"{path.stem}_earlier{number}") for number in count(1))
    digest = _digest(path)
    return next(name for name in names if not os.path.lexists(name) or _is_copy(name, digest))


def _is_copy(path: Path, digest: bytes) -> bool:
    return path.is_file() and not path.is_symlink() and _digest(path) == digest


def _digest(path: PathLike) -> bytes:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").digest()


def _copy(path: PathLike, copy: Path) -> None:
    """Whole or not at all, and as private as the original."""
    try:
        copy.touch(0o600, exist_ok=False)
        try:
            shutil.copy2(path, copy)
        except BaseException:
            copy.unlink()
            raise
    except OSError as error:
        cause = str(error.strerror).lower()
        raise InputError(f"cannot keep the proof in {path} as {copy}: {cause}") from None
