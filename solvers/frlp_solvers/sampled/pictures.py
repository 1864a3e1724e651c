"""The slack of an enclosed constraint at given functions, sampled for a picture."""

from collections.abc import Sequence

import numpy as np

from frlp_models.statement.lemma import Constraint
from frlp_solvers.functions.slack_maps import SlackMaps, View
from frlp_solvers.lp.highs import Floats
from frlp_solvers.sampled.evaluator import Evaluator
from frlp_solvers.sampled.regions import Region
from frlp_solvers.sampled.scan import THOROUGH, most_sites

_MOST_PIXELS = 480, 120  # with one point, and with more
_NOISY = 1e-3  # of the typical slack: a place with so large an error is too near a face


def enclosed_slack_maps(
    constraint: Constraint, views: Sequence[View], evaluator: Evaluator
) -> SlackMaps:
    """At the centre of each pixel, or at a place of the region within the pixel."""
    region = Region(constraint, evaluator)
    dimensions = len(region.points)
    pixels = min(_MOST_PIXELS[dimensions > 1], most_sites(constraint, evaluator, THOROUGH) - 1)
    centres = np.linspace(0, 1, pixels + 1, dtype=np.float64)
    lattice = np.ix_(*[centres] * dimensions)
    shares = region.nearest(lattice)
    slack = evaluator.estimate(constraint.slack, region.places(shares))
    sizes = np.abs(slack.value[np.isfinite(slack.value)])
    is_shown = ~np.isnan(slack.value)
    if constraint.strictly and len(sizes):
        is_shown &= slack.error <= _NOISY * np.median(sizes)
    for centre, share in zip(lattice, shares, strict=True):
        is_shown &= np.abs(share - centre) <= 0.5 / pixels
    values = np.where(is_shown, slack.value, np.inf)

    def least_in(view: View) -> Floats:
        hidden = set(range(values.ndim)) - set(map(region.points.index, view))
        return np.asarray(values.min(axis=tuple(hidden)))

    return SlackMaps(centres, {view: least_in(view) for view in views})
