"""Reading the file

A certificate is JSON, and may be gzipped (format.md, The file). Nothing in it is taken on trust:
each value has its type checked when it is read.
"""

import gzip
import io
import json
import os
import zlib
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import TypeVar

from ..output.names import quoted
from .numbers import read_number
from .outcomes import Malformed, PastLimit, need

MOST_BYTES = 2**30
MOST_VALUES = 30_000_000
MOST_CONTAINERS = 10_000_000

JsonObject = Mapping[str, object]
JsonType = TypeVar("JsonType")
TYPE_NAMES = {
    dict: "an object",
    list: "a list",
    str: "a string",
    int: "a JSON integer",
    bool: "true or false",
}


def typed(value: object, kind: type[JsonType], what: str) -> JsonType:
    # The type must be exactly this one, as Python takes true and false for integers too.
    if type(value) is not kind:
        raise Malformed(f"{what} must be {TYPE_NAMES[kind]}")
    return value


def list_of(value: object, length: int, what: str) -> list[object]:
    entries = typed(value, list, what)
    need(len(entries) == length, f"{what} must have {length} entries, not {len(entries)}")
    return entries


def one_of(value: object, words: Iterable[str], what: str) -> str:
    word = typed(value, str, what)
    need(word in words, f"{what} must be one of {', '.join(words)}, not {quoted(word)}")
    return word


def entry(value: object, key: str, what: str) -> object:
    content = typed(value, dict, what)
    need(key in content, f"{what} lacks the key {quoted(key)}")
    return content[key]


def with_keys(value: object, keys: set[str], what: str, optional: Iterable[str] = ()) -> JsonObject:
    """An object with these keys and no other, so that nothing in it goes unread."""
    content = typed(value, dict, what)
    if missing := keys - content.keys():
        raise Malformed(f"{what} lacks the key {quoted(min(missing))}")
    if spare := content.keys() - keys - set(optional):
        raise Malformed(f"{what} has the unknown key {quoted(min(spare))}")
    return content


def load_certificate(path: str) -> JsonObject:
    content = typed(parse_json(unpacked_bytes(path)), dict, "a certificate")
    need(content.get("format") == "frlp-certificate", "this is not an frlp certificate")
    version = typed(content.get("version"), int, "the version")
    if content.get("kind") == "finite-lp":
        need(version == 1, f"a finite LP has version 1, not version {version}")
    need(version in (1, 2, 3), f"this checker reads versions 1 to 3, not version {version}")
    return content


def unpacked_bytes(path: str) -> bytes:
    try:
        check_file_size(os.path.getsize(path))
        with open(path, "rb") as file:
            raw = b"".join(islice(iter(lambda: file.read(2**20), b""), MOST_BYTES // 2**20 + 1))
        check_file_size(len(raw))
        is_gzipped = raw.startswith(b"\x1f\x8b")
        with gzip.open(io.BytesIO(raw)) if is_gzipped else io.BytesIO(raw) as stream:
            check_content_size(stream)
            stream.seek(0)
            return stream.read()
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise Malformed(f"the gzipped file is damaged: {error}") from None
    except OSError as error:
        raise Malformed(f"cannot read {quoted(path)}: {error.strerror}") from None


def check_file_size(size: int) -> None:
    if size > MOST_BYTES:
        raise PastLimit("the file holds over 1024 MiB")


def check_content_size(stream: io.BufferedIOBase) -> None:
    """Measures the content without keeping it, since a small file may unpack to a huge one."""
    size = 0
    commas = 0
    containers = 0
    while chunk := stream.read(2**20):
        size += len(chunk)
        check_file_size(size)
        commas += chunk.count(b",")
        containers += chunk.count(b"[") + chunk.count(b"{")
        if commas > MOST_VALUES:
            raise PastLimit("the file holds over 30,000,000 values")
        if containers > MOST_CONTAINERS:
            raise PastLimit("the file holds over 10,000,000 lists and objects")


def parse_json(raw: bytes) -> object:
    is_utf_16 = raw.startswith((b"\xff\xfe", b"\xfe\xff"))
    try:
        return json.loads(
            raw.decode("utf-16" if is_utf_16 else "utf-8-sig"),
            object_pairs_hook=without_repeated_keys,
            parse_int=lambda text: int(read_number(text, "an integer")),
            parse_float=lambda text: object(),  # of no type that any key accepts
            parse_constant=refuse_constant,
        )
    except UnicodeDecodeError:
        raise Malformed("the file is neither UTF-8 nor UTF-16 text") from None
    except json.JSONDecodeError as error:
        raise Malformed(f"the file is not JSON: {error}") from None
    except RecursionError:
        raise PastLimit("the file is nested too deeply") from None


def without_repeated_keys(pairs: list[tuple[str, object]]) -> JsonObject:
    content = {}
    for key, value in pairs:
        if key in content:
            raise Malformed(f"the key {quoted(key)} is repeated")
        content[key] = value
    return content


def refuse_constant(text: str) -> None:
    raise Malformed(f"the file is not JSON: it has {text}")
