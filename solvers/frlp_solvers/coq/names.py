"""A user's names as identifiers and comments of Coq. No name may change what a file means."""

import re
import unicodedata
from collections.abc import Container
from itertools import chain, count
from pathlib import Path

from frlp_models.base.errors import InputError
from frlp_models.io.files import PathLike

_KEYWORDS = (
    "as at by cofix else end exists exists2 fix for forall fun if IF in is let match mod of return "
    "then using where with nosimpl discriminated lazymatch multimatch SProp Prop Set Type Axiom "
    "CoFixpoint Definition Fixpoint Hypothesis Parameter Theorem Variable Eval Inline o"
)
# What a statement itself uses, and what a reader would take for mathematics.
_VOCABULARY = "R RInt Rmin Rmax continuous statement True False exp ln sqrt PI"
_RESERVED = frozenset(f"{_KEYWORDS} {_VOCABULARY}".split())
_LONGEST = 40
_LONGEST_COMMENT = 200


def identifier(name: str, taken: Container[str]) -> str:
    """A new identifier in ASCII, as like the name as can be."""
    plain = re.sub(r"[^A-Za-z0-9]+", "_", "".join(map(_spelled, name)))[:_LONGEST].strip("_")
    wanted = plain if plain[:1].isalpha() else f"x{plain}"
    choices = chain([wanted], (f"{wanted}_{number}" for number in count(1)))
    return next(c for c in choices if c not in taken and c not in _RESERVED)


def _spelled(character: str) -> str:
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    if not greek:
        return unicodedata.normalize("NFKD", character)[0]
    word = greek[2].replace("LAMDA", "LAMBDA")
    return word.lower() if greek[1] == "SMALL" else word.capitalize()


def quoted_name(name: str) -> str:
    """The name in printable ASCII, fit for the inside of a comment.

    Coq nests comments, and reads strings inside them. So `(*`, `*)` and `"` are written as codes.
    """
    shown = name if len(name) <= _LONGEST_COMMENT else name[:_LONGEST_COMMENT] + "..."
    text = shown.encode("unicode_escape").decode("ascii")
    unsafe = r"""["`]|(?<=\()\*|\*(?=\))"""
    return "`" + re.sub(unsafe, lambda match: f"\\x{ord(match[0]):02x}", text) + "`"


def check_file_name(path: PathLike) -> None:
    """Coq makes a module of the file's name, and so compiles only some names."""
    name = Path(path).name
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*\.v", name):
        better = identifier(Path(path).stem, ())
        raise InputError(
            f"cannot write {path}: Coq takes only letters, digits and _ in a file's name, "
            f"as in {better}.v"
        )
