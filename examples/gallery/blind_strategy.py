"""Prophet secretary by a blind strategy. The published ratio is 0.6653.

At time x the gambler accepts a value that the largest of all lies below with chance alpha(x).

The inequalities were worked out from the code in rasa200/prophet-secretary-through-blind-strategies
on GitHub, and not from the text of a paper. A comparison with the published value holds only for
them as they are stated here.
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
