"""Names that stay distinct, and that no reader of LP, MPS or VIPR files takes for syntax."""

import re
from collections.abc import Iterable, Sequence
from typing import TypeVar

from frlp_models.finite.lp import Column, Row

Item = TypeVar("Item", Column, Row)

_LONGEST = 80  # PuLP writes at most 100 characters, and a suffix may follow
_LOOKALIKES = str.maketrans("[]-+", "()mp")
_UNSAFE = re.compile(r"[^A-Za-z0-9_(),.]")
# Readers take these for a number, for the exponent of the one before, or for a keyword.
_MISREAD = re.compile(
    r"[^a-z]|inf|nan|e[0-9e]|(e|m(in|ax)(imi[sz]e|imum)?|s\.?t\.?|subject|such|bounds?|free|end"
    r"|gen(erals?)?|int(egers?)?|bin(ary|aries)?|semis?|sos[12]?|problem|name|obj(sense|name)?"
    r"|rows|columns|rhs|ranges|bnd|endata|marker|[qc]section|qc?matrix|quadobj|sets|indicators)$|$",
    re.IGNORECASE,
)


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with a number added to each repeat."""
    result = list(names)
    taken = set(result)
    counts: dict[str, int] = {}
    for position, name in enumerate(result):
        if name not in counts:
            counts[name] = 1
            continue
        while result[position] in taken:
            counts[name] += 1
            result[position] = f"{name}.{counts[name]}"
        taken.add(result[position])
    return result


def distinctly_named(items: Sequence[Item]) -> list[Item]:
    pairs = zip(items, distinct(item.name for item in items), strict=True)
    return [item if name == item.name else item._replace(name=name) for item, name in pairs]


def harmless(names: Iterable[str]) -> list[str]:
    """Distinct names of plain characters, as like the given ones as can be."""
    return distinct(map(harmless_name, names))


def harmless_name(name: str) -> str:
    plain = _UNSAFE.sub("_", name[:_LONGEST].translate(_LOOKALIKES))
    return f"n_{plain}" if _MISREAD.match(plain) else plain
