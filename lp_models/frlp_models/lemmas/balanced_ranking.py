"""Balanced Ranking, for fully online matching.

Source: Huang, Tang, Wu, Zhang, Fully Online Matching II, Lemma 3.6
Known value: 0.569 published
Provenance: The inequalities were read in the paper, "Fully Online Matching II: Beating Ranking and
    Water-filling". A count of the lemmas in its LaTeX source makes this one 3.7. C1 there has θ <
    1; for a continuous g that includes θ = 1.
Command: frlp certify balanced-ranking --ceiling
"""

from frlp_models import Model, integral, minimum

model = Model("balanced-ranking")
f = model.function("f", slope=(0, 1), bounds=(0, 1))
g = model.function("g", slope=(0.01, None), bounds=(0, 1))
ell = model.function("ell", convex=True, bounds=(0, 1))
ratio = model.scalar("ratio")
tau, gamma, theta, p, q = model.points("tau", "gamma", "theta", "p", "q")

own_gains = integral(g, 0, tau) + integral(g, 0, gamma)
capped = integral(lambda y: minimum(g(y), 1 - g(theta)), tau, 1)

model.require("f(1) + g(1) <= 1", f(1) + g(1) <= 1)
model.require(
    "C1",
    own_gains + (1 - tau) * (1 - gamma - (1 - theta) * g(theta)) + gamma * capped >= ell(tau),
    where=[gamma <= theta],
)
model.require("C2", own_gains + (1 - tau) * (1 - gamma) >= ell(tau))
model.require("C3", ell(p) + integral(f, 0, p) + integral(f, 0, q) - (1 - p) * f(q) >= ratio)
model.maximize(ratio)
