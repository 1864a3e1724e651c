"""Prophet secretary by a blind strategy.

At time x the gambler accepts a value that the largest of all lies below with chance alpha(x).
The model is not linear, so the search is local, and the bound may not be the best.

Source: The code of rasa200/prophet-secretary-through-blind-strategies, on GitHub
Known value: 0.6653 published
Provenance: The inequalities were worked out from that code, and not from the text of a paper.
    A comparison with the published value holds only for them as they are stated here.
Command: frlp certify examples/gallery/blind_strategy.py
"""

from frlp import Model, exp, integral, log

model = Model("blind-strategy")
alpha = model.function("alpha", monotone="nonincreasing", bounds=(0, 1))
ratio, x = model.scalar("ratio"), model.point("x")


def alive(y):
    return exp(integral(lambda w: log(alpha(w)), 0, y))


early = integral(lambda y: 1 - alpha(y), 0, x) / (1 - alpha(x))
model.require("last", 1 - integral(alpha, 0, 1) >= ratio)
model.require("dominance", early + integral(alive, x, 1) >= ratio)
model.maximize(ratio)
