"""Balance with stochastic rewards.

Xu says that the method cannot pass 0.5810.

Source: adapted at second hand from Xu, arXiv 2503.09508
Known value: 0.5796 published
Provenance: The inequalities are adapted from a third party's transcription, and were not read in
    the paper. Our figure is claimed only for them as we state them.
Command: frlp certify stochastic-balance --ceiling
"""

from frlp_models import Expression, Model, e, exp, integral

model = Model("stochastic-balance")
f = model.function("f", monotone="nondecreasing", bounds=(0, 1 - 1 / e))
ratio = model.scalar("ratio")
s, t = model.points("s", "t")


def gain(load: Expression | int) -> Expression:
    return integral(lambda z: exp(-z) * f(z), 0, load)


model.require("S1", gain(1) + (1 - 1 / e) / e >= ratio)
model.require("S2", gain(s) + exp(-s) - exp(-t) + (1 - t + s) * (1 - f(t)) >= ratio, where=[s <= t])
model.require("S3", gain(s) + exp(-s) - 1 / e + s / e >= ratio)
model.maximize(ratio)
