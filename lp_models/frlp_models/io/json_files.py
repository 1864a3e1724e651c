"""Reading JSON strictly, within the limits on size and time.

An empty list takes three bytes in a file and over sixty in memory, so the size of a file is no
guard. `read_json` counts the values before it builds them. `JsonStream` builds a few at a time.
"""

import json
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import parse_number, quoted
from frlp_models.io.files import PathLike, bulk_reading, read_text

_SPACE = re.compile(r"[ \t\n]*")
_NOT_COUNTED = bytes(set(range(256)) - set(b'"[{,'))
_CHUNK = 2**16


@bulk_reading()
def read_json(path: PathLike, budget: Budget | None = None) -> object:
    """The whole of a certificate or a solution."""
    budget = budget or Budget()

    def checked_object(pairs: list[tuple[str, object]]) -> dict[str, object]:
        budget.check()
        return _object(pairs)

    text = read_text(path, budget)
    with naming_faults(path):
        _check_count(text, budget)
        return json.loads(text, object_pairs_hook=checked_object, parse_constant=_refuse)


@contextmanager
def naming_faults(path: PathLike) -> Iterator[None]:
    """Turn whatever is wrong with a file's JSON into one line that starts with its path."""
    try:
        yield
    except json.JSONDecodeError as error:
        cause = f"line {error.lineno}: not valid JSON, or cut short ({_syntax_fault(error)})"
    except InputError as error:
        cause = str(error)
    except RecursionError:
        cause = "nested too deeply"
    except ValueError:
        cause = f"a number has more than {limits.DIGITS} digits"
    else:
        return
    raise InputError(f"{path}: {cause}")


class JsonStream:
    """A place in a JSON text, which moves on as values are taken. Decimals are exact."""

    def __init__(self, text: str, budget: Budget) -> None:
        self._text = text
        self._budget = budget
        self._at = 0
        self._decoder = json.JSONDecoder(
            object_pairs_hook=_object, parse_constant=_refuse, parse_float=parse_number
        )

    def next_is(self, mark: str) -> bool:
        space = _SPACE.match(self._text, self._at)
        self._at = space.end() if space else self._at
        return self._text.startswith(mark, self._at)

    def members(self) -> Iterator[str]:
        """The keys of the object that is the whole text. After each, take its value."""
        for _ in self._between("{", "}"):
            if not self.next_is('"'):
                raise self._error("Expecting a key in double quotes")
            key = str(self.value())
            self._skip(":")
            yield key
        if self.next_is("") and self._at < len(self._text):
            raise self._error("Extra data")

    def entries(self) -> Iterator[object]:
        """The entries of the list that starts here."""
        singly_until = 0
        for _ in self._between("[", "]"):
            if self._at >= singly_until:
                if batch := self._batch():
                    yield from batch
                    continue
                singly_until = self._at + _CHUNK
            yield self.value()

    def count_entries(self, most: int) -> int:
        """A quick look ahead at the length of the list that starts here, as far as `most`."""
        ahead = JsonStream(self._text, self._budget)
        ahead._at, ahead._decoder = self._at, json.JSONDecoder()
        return sum(1 for _ in islice(ahead.entries(), most))

    def value(self) -> object:
        """The value that starts here. The decoder sees only as much text as one value may have."""
        self.next_is("")
        for size in 2**8, _CHUNK, limits.ENTRY_LENGTH:
            window = self._text[self._at : self._at + size]
            # A value that ends or fails near the cut may only have been cut short.
            safe = size - len("-Infinity") if len(window) == size else size
            try:
                value, end = self._decoder.raw_decode(window)
            except json.JSONDecodeError as error:
                stop = len(window) if error.msg.startswith("Unterminated") else error.pos
                if stop < safe:
                    raise self._error(error.msg, error.pos) from None
                continue
            if end < safe:
                self._at += end
                return value
        raise InputError(f"one value is longer than {limits.ENTRY_LENGTH >> 20} MiB")

    def _batch(self) -> list[object]:
        """Many entries at once, which is several times faster. Empty, if the cut falls in one."""
        closing = "}" if self.next_is("{") else "]"
        cut = self._text.rfind(closing + ",", self._at, self._at + _CHUNK) + 1
        try:
            batch, end = self._decoder.raw_decode(f"[{self._text[self._at : cut]}]")
        except json.JSONDecodeError:
            return []
        self._at += end - len("[]")
        return list(batch)

    def _between(self, opening: str, closing: str) -> Iterator[None]:
        """Stop at each item between these brackets, for the caller to take it."""
        self._skip(opening)
        if not self.next_is(closing):
            yield
        while not self.next_is(closing):
            self._budget.check()
            self._skip(",")
            yield
        self._skip(closing)

    def _skip(self, mark: str) -> None:
        if not self.next_is(mark):
            raise self._error(f"Expecting {mark!r}")
        self._at += 1

    def _error(self, cause: str, ahead: int = 0) -> json.JSONDecodeError:
        return json.JSONDecodeError(cause, self._text, self._at + ahead)


def _syntax_fault(error: json.JSONDecodeError) -> str:
    """The slips of those who edit JSON by hand get plainer words than the decoder's."""
    if error.doc.startswith("```", error.pos):
        return "take away the Markdown fence, ```"
    if error.doc.startswith(("//", "/*", "#"), error.pos):
        return "JSON has no comments"
    # Python 3.13 points at the comma, and earlier versions at the bracket after it.
    up_to_the_fault = error.doc[max(error.pos - 80, 0) : error.pos + 1]
    if "trailing comma" in error.msg or re.search(r",\s*[]}]$", up_to_the_fault):
        return "a comma follows the last entry"
    return error.msg


def _check_count(text: str, budget: Budget) -> None:
    """Each value but the outermost follows a comma or an opening bracket."""
    values = containers = 0
    for marks in budget.in_time(_marks_outside_strings(text)):
        values += len(marks)
        containers += len(marks) - marks.count(b",")
        if containers > limits.JSON_CONTAINERS:
            raise InputError(f"it has more than {limits.JSON_CONTAINERS:,} lists and objects")
        if values > limits.JSON_VALUES:
            raise InputError(f"it has more than {limits.JSON_VALUES:,} values")


def _marks_outside_strings(text: str) -> Iterator[bytes]:
    """The commas and opening brackets, chunk by chunk. Those in a name such as x[1,2] are free."""
    open_quote = open_escape = b""
    for start in range(0, len(text), _CHUNK):
        chunk = open_escape + text[start : start + _CHUNK].encode()
        if b"\\" in chunk:
            chunk = chunk.replace(b"\\\\", b"").replace(b'\\"', b"")
        open_escape = b"\\" if chunk.endswith(b"\\") else b""
        marks = open_quote + chunk.translate(None, _NOT_COUNTED)
        parts = marks.replace(b'""', b"").split(b'"')
        open_quote = b'"' if len(parts) % 2 == 0 else b""
        yield b"".join(parts[::2])


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """A repeated key could show a reader one value and a checker another."""
    content = dict(pairs)
    if len(content) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {quoted(key)} is repeated")
    return content


def _refuse(word: str) -> None:
    raise InputError(f"{word} is not a number")
