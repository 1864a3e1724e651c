"""Options that several commands share."""

import re

import click
from click.core import ParameterSource

from frlp_models.base.exact import quoted
from frlp_models.lemmas.formulations import FORMULATIONS, TIGHT


class _WholeNumbers(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    name = "N,N,..."

    def convert(
        self, value: str, option: click.Parameter | None, context: click.Context | None
    ) -> list[int]:
        if not re.fullmatch(r" *[0-9]{1,9} *(, *[0-9]{1,9} *)*", value):
            self.fail(
                f"it takes whole numbers such as 5,10,20, not {quoted(value)}", option, context
            )
        return [int(number) for number in value.split(",")]


WHOLE_NUMBERS = _WholeNumbers()

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
time_limit_option = click.option(
    "--time-limit", type=float, metavar="SECONDS", help="Stop, undecided, after this long."
)
n_option = click.option(
    "-n", "n", type=int, help="Use so many even cells. By default, frlp chooses the knots."
)
formulation_option = click.option(
    "--formulation",
    type=click.Choice(FORMULATIONS),
    default=TIGHT,
    help="tight, the default, suits any model; the others are the LPs of the paper's appendix.",
)


def was_given(*options: str) -> bool:
    """Whether the command line has any of these options, even with its default value."""
    source_of = click.get_current_context().get_parameter_source
    return any(source_of(option) is not ParameterSource.DEFAULT for option in options)


def _settings(
    context: click.Context, option: click.Parameter, given: tuple[str, ...]
) -> dict[str, str]:
    for setting in given:
        if "=" not in setting:
            raise click.BadParameter(f"write NAME=VALUE, as in c=3/2, not {setting!r}")
    return {name.strip(): value for name, _, value in (s.rpartition("=") for s in given)}


set_option = click.option(
    "--set",
    "parameters",
    multiple=True,
    metavar="NAME=VALUE",
    callback=_settings,
    help="Change a parameter of the model.",
)
