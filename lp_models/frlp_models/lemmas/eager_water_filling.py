"""Eager Water-filling, for fractional fully online matching.

Source: Huang, Tang, Wu, Zhang, Fully Online Matching II, Lemma 4.4
Known value: 0.5926 published
Provenance: The inequalities were read in the paper, "Fully Online Matching II: Beating Ranking and
    Water-filling". Its theorem rounds the ratio to 0.592.
Command: frlp certify eager-water-filling --ceiling
"""

from frlp_models import Expression, Model, integral

model = Model("eager-water-filling")
h = model.function("h", monotone="increasing", bounds=(0, 1))
ratio = model.scalar("ratio")
p, q = model.points("p", "q")


def gain(t: Expression) -> Expression:
    return t * h(t) - integral(h, 0, t)


model.require("h(0) = 0", h(0) == 0)
model.require("h(1) = 1", h(1) == 1)
model.require("v arrives first", gain(q) + 1 - q >= ratio)
model.require(
    "u arrives first",
    gain(q) + gain(p) + integral(h, 0, 1 - q) + (1 - h(q)) * (1 - p) >= ratio,
)
model.maximize(ratio)
