"""Tables in plain text."""

from collections.abc import Sequence

from frlp_models.syntax.printing import visible


def aligned(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """Lines whose columns are never wrapped or cut, so that no digit is lost in a pipe."""
    from rich.cells import cell_len

    lines = [[visible(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])

    def padded(cell: str, width: int) -> str:
        return cell + " " * (width - cell_len(cell))

    return ["  ".join(map(padded, line, widths)).rstrip() for line in lines]
