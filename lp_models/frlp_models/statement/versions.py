"""Which version of the certificate format a statement needs. docs/format.md lists what each has."""

from frlp_models.statement.statement import Statement


def beyond_version_1(statement: Statement) -> str | None:
    """Something in it that version 1 cannot state, in words, or None if there is nothing."""
    if any(function.arity > 2 for function in statement.functions):
        return "a function of three arguments"
    return None
