"""Arithmetic as text

An operand is put in brackets if it holds together less tightly than its place needs.
"""

from collections.abc import Sequence
from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple


class Binding(IntEnum):
    """How tightly a text holds together."""

    SUM = 1
    PRODUCT = 2
    POWER = 3
    ATOM = 4


class Written(NamedTuple):
    text: str
    binding: Binding = Binding.ATOM

    def within(self, place: Binding) -> str:
        return self.text if self.binding >= place else f"({self.text})"


def number_written(x: int | Fraction) -> Written:
    if x < 0:
        return Written(str(x), Binding.SUM)
    return Written(str(x), Binding.PRODUCT if x % 1 else Binding.ATOM)


def operator_written(operator: str, operands: Sequence[Written]) -> Written:
    match operator, operands:
        case "+", [first, *others]:
            text = first.text
            for other, _ in others:
                text += f" - {other[1:]}" if other.startswith("-") else f" + {other}"
            return Written(text, Binding.SUM)
        case "-", [a]:
            return Written("-" + a.within(Binding.PRODUCT), Binding.SUM)
        case "-", [a, b]:
            return Written(f"{a.text} - {b.within(Binding.PRODUCT)}", Binding.SUM)
        case "*", [a, b]:
            text = f"{a.within(Binding.PRODUCT)} * {b.within(Binding.PRODUCT)}"
            return Written(text, Binding.PRODUCT)
        case "/", [a, b]:
            text = f"{a.within(Binding.PRODUCT)}/{b.within(Binding.POWER)}"
            return Written(text, Binding.PRODUCT)
        case "^", [a, b]:
            return Written(f"{a.within(Binding.ATOM)}^{b.within(Binding.ATOM)}", Binding.POWER)
    raise ValueError(f"there is no operator {operator} with these operands")
