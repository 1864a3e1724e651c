"""Extensions of Griffe, which reads the docstrings and signatures for mkdocstrings."""

import re

import griffe


class Doctests(griffe.Extension):
    """Griffe takes `>>>` for code only under "Examples:". Under "Example:" it would be a quote."""

    def on_instance(self, *, obj: griffe.Object, **_: object) -> None:
        if obj.docstring:
            obj.docstring.value = re.sub(r"(?m)^Example:$", "Examples:", obj.docstring.value)


class PublicDefaults(griffe.Extension):
    """Show each default as a caller would write it, and none for an argument that is required."""

    def on_function_instance(self, *, func: griffe.Function, **_: object) -> None:
        follows_a_default = by_keyword = False
        for parameter in func.parameters:
            default = parameter.default
            if str(default) == "_NotGiven.REQUIRED":
                parameter.default = None
                parameter.annotation = str(parameter.annotation).replace(" | _NotGiven", "")
                by_keyword |= follows_a_default  # or the signature would not be Python
            elif isinstance(default, griffe.ExprName) and default.name.isupper():
                parameter.default = repr(griffe.dynamic_import(default.canonical_path))
            if by_keyword:
                parameter.kind = griffe.ParameterKind.keyword_only
            follows_a_default |= parameter.default is not None
