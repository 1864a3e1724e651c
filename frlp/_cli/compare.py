"""`frlp compare`: the four matching algorithms side by side, as an instance grows."""

import click

from frlp._api.simulation_functions import certified_pricing
from frlp._cli.options import WHOLE_NUMBERS, json_option, time_limit_option
from frlp._cli.terminal import print_json, print_table, say, working
from frlp._plots.figures import check_figure_path, save_figure
from frlp_matching.algorithms import ALGORITHMS
from frlp_matching.comparison import Comparison, Ratio, compare_within
from frlp_matching.settings import Settings
from frlp_models.base.exact import decimal_down


@click.command("compare")
@click.argument("family")
@click.option("--sizes", type=WHOLE_NUMBERS, default="2,5,10,20", show_default=True)
@click.option("--length", type=int, metavar="M", help="Layers or groups. [default: the size]")
@click.option("--samples", default=1000, metavar="M", show_default=True, help="For the Rankings.")
@click.option("--seed", default=0, metavar="S", show_default=True)
@click.option("-o", "--output", metavar="FILE", help="Also plot, as PNG, SVG or PDF.")
@time_limit_option
@json_option
def compare(
    family: str,
    sizes: list[int],
    length: int | None,
    samples: int,
    seed: int,
    output: str | None,
    time_limit: float | None,
    as_json: bool,
) -> None:
    """Compare the four matching algorithms on a family as it grows.

    \b
    FAMILY is upper-triangular, layered, groups, random or random-bipartite.
    """
    settings = Settings(samples, seed)
    if output is not None:
        check_figure_path(output)
    with working(time_limit, as_json) as budget:
        comparison = compare_within(family, sizes, length, certified_pricing, settings, budget)
    if output is not None:
        from frlp._plots.comparison import comparison_figure

        save_figure(comparison_figure([comparison]), output)
    if as_json:
        print_json(comparison.to_json())
        return
    _describe(comparison, samples)
    if output is not None:
        say(f"Plot: {output}")


def _describe(comparison: Comparison, samples: int) -> None:
    rows = [
        [str(count) for count in (member.size, member.vertices, member.edges)]
        + [_ratio_text(member.ratios.get(name)) for name in ALGORITHMS]
        for member in comparison.members
    ]
    guarantees = [decimal_down(comparison.guarantees[name], 6) for name in ALGORITHMS]
    header = ["size", "vertices", "edges", *ALGORITHMS]
    print_table(header, [*rows, ["certified", "", "", *guarantees]])
    say(f"Ratios to the largest matching. The Rankings have {samples} samples and 95% intervals.")
    for warning in comparison.warnings:
        say(f"warning: {warning}")


def _ratio_text(ratio: Ratio | None) -> str:
    if ratio is None:
        return "-"
    if ratio.interval is None:
        return f"{ratio.value:.6f}"
    error = max(abs(end - ratio.value) for end in ratio.interval)
    return f"{ratio.value:.4f} +- {error:.4f}"
