"""Ranking, for fully online bipartite matching.

These are C1 and C2 of Balanced Ranking, with the ratio in place of ℓ(τ). The optimum is Ω, where
Ω·e^Ω = 1.

Source: Huang, Tang, Wu, Zhang, Fully Online Matching II, Lemma 3.6 with no prices
Known value: Omega = 0.5671432...
Provenance: C1 and C2 were read in the paper.
Command: frlp certify ranking --ceiling
"""

from frlp_models import Model, integral, minimum

model = Model("ranking")
g = model.function("g", monotone="nondecreasing", bounds=(0, 1))
ratio = model.scalar("ratio")
tau, gamma, theta = model.points("tau", "gamma", "theta")

own_gains = integral(g, 0, tau) + integral(g, 0, gamma)
capped = integral(lambda y: minimum(g(y), 1 - g(theta)), tau, 1)

model.require(
    "C1",
    own_gains + (1 - tau) * (1 - gamma - (1 - theta) * g(theta)) + gamma * capped >= ratio,
    where=[gamma <= theta],
)
model.require("C2", own_gains + (1 - tau) * (1 - gamma) >= ratio)
model.maximize(ratio)
