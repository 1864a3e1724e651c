"""An extension of Griffe, which reads the docstrings for mkdocstrings."""

import re

import griffe


class Doctests(griffe.Extension):
    """Griffe takes `>>>` for code only under "Examples:". Under "Example:" it would be a quote."""

    def on_instance(self, *, obj: griffe.Object, **_: object) -> None:
        if obj.docstring:
            obj.docstring.value = re.sub(r"(?m)^Example:$", "Examples:", obj.docstring.value)
