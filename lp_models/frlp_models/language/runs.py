"""Telling one run of a file or a notebook's cell from the next."""

import inspect
import linecache
import sys
import weakref
from dataclasses import dataclass
from types import CodeType, FrameType


@dataclass(frozen=True, eq=False)
class _Code:
    """Stands for one code object, which is equal to any of the same text, and has no pickle."""

    file: str
    source: int | None  # at the top level, a hash of its file or of one run of its cell


_CODES: dict[int, _Code] = {}


@dataclass(frozen=True)
class Moment:
    """Where the program is, from the top level of a file or a cell down to the present call."""

    calls: tuple[tuple[_Code, int], ...]  # each with its line

    @staticmethod
    def now() -> "Moment":
        frame = sys._getframe()
        while str(frame.f_globals.get("__name__")).startswith("frlp_models.") and frame.f_back:
            frame = frame.f_back
        calls = [(_code_for(frame), frame.f_lineno)]
        while not _is_top_level(frame.f_code) and frame.f_back:
            frame = frame.f_back
            calls.append((_code_for(frame), frame.f_lineno))
        return Moment(tuple(reversed(calls)))

    @property
    def file(self) -> str:
        """Each cell of a notebook is a file. The cells of an editor's script share one."""
        return self.calls[0][0].file

    def repeats(self, earlier: "Moment") -> bool:
        """Whether a loop has come round to it. A cell that is run again has new code."""
        return self.calls == earlier.calls

    def continues(self, earlier: "Moment") -> bool:
        """Whether both are in one run. IPython compiles each statement of a cell by itself."""
        (code, line), (earlier_code, earlier_line) = self.calls[0], earlier.calls[0]
        is_same_text = code.source is not None and code.source == earlier_code.source
        return code is earlier_code or (is_same_text and line > earlier_line)


def _is_top_level(code: CodeType) -> bool:
    return not code.co_flags & inspect.CO_OPTIMIZED


def _code_for(frame: FrameType) -> _Code:
    code = frame.f_code
    if id(code) not in _CODES:
        source = _source_hash(frame) if _is_top_level(code) else None
        _CODES[id(code)] = _Code(code.co_filename, source)
        weakref.finalize(code, _CODES.pop, id(code), None)
    return _CODES[id(code)]


def _source_hash(frame: FrameType) -> int | None:
    """The same cell may take other branches in its next run, so IPython's count is a part."""
    filename, get_ipython = frame.f_code.co_filename, frame.f_globals.get("get_ipython")
    count = getattr(get_ipython and get_ipython(), "execution_count", None)
    linecache.checkcache(filename)  # it may have been edited
    lines = linecache.getlines(filename)
    return hash((count, *lines)) if lines else None
