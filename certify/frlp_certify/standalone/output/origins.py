"""What a file says of its own origin

These keys prove nothing, but they change what a claim is about (format.md, The file).
"""

import re
from collections.abc import Iterator

from ..basics.claims import Claim
from ..basics.files import JsonObject
from .names import quoted

LABEL_WITH_FORMULA = re.compile(r' with (\w+|".+")\(.+\) = ')


def about_origin(
    content: JsonObject, bounds: Claim | None, sign: int, candidates: str
) -> Iterator[str]:
    """`candidates` is the word for what a bound may be about, such as "functions"."""
    label = content.get("model")
    if isinstance(label, str) and LABEL_WITH_FORMULA.search(label[:1000]):
        yield f"The label {quoted(label)} says that a formula was put in for a function."
        yield "  The claim is about that formula alone, and not about other functions in its place."
    elif content.get("worst_case") is True and bounds is not None:
        aim = f"its author's aim is the bound for all {candidates}"
        yield f"The file calls this a worst case: {aim}."
        if bounds.unbeaten(sign) is None:
            yield "  That bound is not claimed. The file gives only one hard instance."
    if "written" in content:
        yield "The file says that the statement above was rewritten from another, under `written`."
        yield "  That one is not checked, nor that the two have the same optimum."
