"""What a model file says of its analysis, in its docstring.

The first line is the title. The last paragraph has one field to a line, as in `Source: ...`, and a
long field goes on in indented lines. Any paragraphs between the two explain the model.
"""

import ast
import re
from dataclasses import dataclass

_FIELDS = "Source", "Known value", "Provenance", "Command"


@dataclass(frozen=True)
class Description:
    title: str
    paragraphs: tuple[str, ...]
    source: str
    known: str
    provenance: str  # how the inequalities were obtained, and what was not checked
    command: str  # that proves the bracket in the gallery


def description_in(code: str) -> Description:
    docstring = ast.get_docstring(ast.parse(code)) or ""
    *prose, last = docstring.split("\n\n")
    lines = re.sub(r"\n +", " ", last).splitlines()
    fields = {name: text for name, _, text in (line.partition(": ") for line in lines)}
    if not prose or tuple(fields) != _FIELDS:
        raise ValueError(f"the docstring must have a title, and end in {', '.join(_FIELDS)}")
    title, *paragraphs = prose
    return Description(title.removesuffix("."), tuple(paragraphs), *fields.values())
