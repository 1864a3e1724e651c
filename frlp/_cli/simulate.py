"""`frlp simulate`: one run of a matching algorithm, with the audit of its duals."""

from collections.abc import Mapping
from fractions import Fraction

import click

from frlp._api.simulation import simulate_within
from frlp._cli.options import json_option, time_limit_option
from frlp._cli.terminal import print_json, print_table, say, working
from frlp_matching.algorithms import ALGORITHMS
from frlp_matching.settings import SAMPLES, Settings
from frlp_matching.simulation import Number, Simulation, number_text
from frlp_models.base.exact import decimal_down, decimal_up

_LONGEST_FRACTION = 30


@click.command("simulate")
@click.argument("algorithm")
@click.argument("instance")
@click.option(
    "--functions", metavar="FILE", help="A certificate or a table. [default: certify now]"
)
@click.option(
    "--samples", default=SAMPLES, metavar="M", show_default=True, help="For the Rankings."
)
@click.option("--seed", default=0, metavar="S", show_default=True, help="For the Rankings.")
@click.option("--exact", is_flag=True, help="Run a water-filling in exact fractions.")
@click.option("--trace", is_flag=True, help="Show each event.")
@time_limit_option
@json_option
def simulate(
    algorithm: str,
    instance: str,
    functions: str | None,
    samples: int,
    seed: int,
    exact: bool,
    trace: bool,
    time_limit: float | None,
    as_json: bool,
) -> int:
    """Run a matching algorithm, and audit its duals.

    \b
    ALGORITHM is ranking, balanced-ranking, water-filling or eager-water-filling.
    INSTANCE is a JSON or CSV file, such as `frlp generate` writes.
    """
    settings = Settings(samples, seed, exact, trace)
    with working(time_limit, as_json) as budget:
        run = simulate_within(algorithm, instance, functions, settings, budget)
    if as_json:
        print_json(run.to_json())
    else:
        if trace:
            _print_trace(run)
        _describe(run)
    return 1 if run.consistent is False else 0


def _print_trace(run: Simulation) -> None:
    header = ["time", "event", "vertex", "matched"]
    if any("prices" in step for step in run.trace):
        header.append("prices")
    print_table(header, [[_cell(step.get(key, "")) for key in header] for step in run.trace])
    say()


def _cell(entry: object) -> str:
    if isinstance(entry, Mapping):
        return ", ".join(f"{name}: {_amount(value)}" for name, value in entry.items())
    return str(entry)


def _describe(run: Simulation) -> None:
    title = ALGORITHMS[run.algorithm].title
    say(f"{title}, mean of {run.samples} samples, with 95% intervals" if run.samples else title)
    lines = [("size", _amount(run.size) + _interval(run.size_interval))]
    fractional = "" if run.samples else f" (fractional: {_amount(float(run.fractional_optimum))})"
    lines.append(("optimum", f"{run.optimum}{fractional}"))
    if run.ratio is not None:
        ratio = _amount(run.ratio)
        if not run.samples and run.fractional_optimum != run.optimum:
            ratio += f" (fractional: {_amount(run.size / run.fractional_optimum)})"
        lines.append(("ratio", ratio))
    if run.least_edge and run.least_edge_sum is not None:
        least = _amount(run.least_edge_sum) + _interval(run.least_edge_sum_interval)
        lines.append(("least edge sum", f"{least}, on ({run.least_edge[0]}, {run.least_edge[1]})"))
    lines.append(("certified ratio", decimal_down(run.guarantee, 6) if run.guarantee else "none"))
    if run.price_error is not None:
        error = Fraction(run.price_error)
        text = f"at most {decimal_up(error, 6)}, with sampling error"
        if run.guarantee:
            text += f"; this leaves a ratio of {decimal_down(run.guarantee - 2 * error, 6)}"
        lines.append(("price error", text))
    for label, text in lines:
        say(f"  {label:<17}{text}")
    if run.consistent is not None:
        say(
            "The duals are consistent with the certified ratio on every edge."
            if run.consistent
            else "The duals CONTRADICT the certified ratio on that edge."
        )
    for warning in run.warnings:
        say(f"warning: {warning}")


def _amount(value: Number) -> str:
    text = number_text(value)
    return text if len(text) <= _LONGEST_FRACTION else f"about {number_text(float(value))}"


def _interval(ends: tuple[float, float] | None) -> str:
    if ends is None:
        return ""
    return f" [{decimal_down(Fraction(ends[0]), 6)}, {decimal_up(Fraction(ends[1]), 6)}]"
