"""The lines of an MPS file, which the format calls cards, split into their fields.

In free MPS, spaces separate the fields. In fixed MPS each field has its own columns, so a name may
hold spaces or be left blank.
"""

import re
from collections.abc import Container

from frlp_models.base.errors import InputError

# CPLEX lets a card's last number overrun its field.
_FIXED_CARD = re.compile(r" (..) (.{8})  (.{8})  (?:(.{12})   (.{8})  )? *+(\S*+) *")
_FIXED_WIDTH = 61
_REMARK_COLUMNS = (14, 39)  # where the third and the fifth field begin, counted from 0
_SEQUENCE_NUMBER = re.compile(r"(.{71} ) *+\S++")  # in columns 73 to 80
_CARD_WIDTH = 80
_SPACE_IN_A_NAME = re.compile(r"^ .{3}(?:.{10}|.{35})?.{1,6} \S", re.MULTILINE)
_MOST_WORDS = 40  # that are told apart: a card has six, and the rest can only be a remark
_STARTS_A_NUMBER = re.compile(r"\*?[+-]?\.?[0-9]")


def free_fields(line: str, names: Container[str], first_remark: int) -> list[str]:
    """The words of a card, without a remark, which cannot begin before word `first_remark`."""
    words = line.split(maxsplit=_MOST_WORDS)
    if "$" in line or "*" in line:
        for k in range(first_remark, len(words)):
            if _is_remark(words[k:], names):
                return words[:k]
    return words


def fixed_fields(line: str, names: Container[str]) -> list[str]:
    """The fields of a card that are filled. The second is kept even if it is blank."""
    for start in _REMARK_COLUMNS:
        if line[start : start + 1] == "$":
            name, rest = line[start : start + 8].rstrip(), line[start + 8 :]
            if _is_remark([name, *rest.split(maxsplit=1)], names):
                line = line[:start]
    card = _FIXED_CARD.fullmatch(line.rstrip().ljust(_FIXED_WIDTH))
    if not card:
        raise InputError("the fields are not in the columns of fixed MPS")
    fields = [field.strip() for field in card.groups("")]
    return [field for position, field in enumerate(fields) if field or position == 1]


def without_sequence_number(line: str) -> str:
    """Fixed MPS sets columns 73 to 80 aside for the card's place in the deck."""
    line = line.rstrip()
    numbered = len(line) <= _CARD_WIDTH and _SEQUENCE_NUMBER.fullmatch(line)
    return numbered[1] if numbered else line


def may_have_spaces_in_names(text: str) -> bool:
    """If not, a file that can be read as free MPS has no other meaning as fixed MPS."""
    return bool(_SPACE_IN_A_NAME.search(text))


def _is_remark(words: list[str], names: Container[str]) -> bool:
    """Whether these last words of a card are a remark, and could not be meant as data."""
    first = words[0]
    if first in names:
        return False
    if first.startswith("$"):
        could_be_an_entry = first != "$" and len(words) == 2 and _STARTS_A_NUMBER.match(words[1])
        return not could_be_an_entry
    # The format has no such remark, but files do. With a number in it, it may be a product.
    return first.startswith("*") and not any(map(_STARTS_A_NUMBER.match, words))
