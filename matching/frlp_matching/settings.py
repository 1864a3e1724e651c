"""How an algorithm is to be run."""

from dataclasses import dataclass
from numbers import Integral

from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted

SAMPLES = 10_000


@dataclass(frozen=True)
class Settings:
    samples: int = SAMPLES
    seed: int = 0
    exact: bool = False
    trace: bool = False

    def __post_init__(self) -> None:
        check_whole("number of samples", self.samples, 2)
        check_whole("seed", self.seed, 0)


def check_whole(name: str, value: object, least: int) -> None:
    if not isinstance(value, Integral) or int(value) < least:
        cause = f"a whole number, at least {least}, not {quoted(value)}"
        raise InputError(f"the {name} must be {cause}")
