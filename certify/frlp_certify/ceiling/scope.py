"""Which statements can have a ceiling."""

from frlp_certify.ceiling.check import may_have_ceiling
from frlp_models.statement.statement import Statement


def why_no_ceiling(statement: Statement) -> str | None:
    return (
        None if may_have_ceiling(statement) else "two arguments, exp or a derivative bar a ceiling"
    )
