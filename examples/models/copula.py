"""A function of two arguments: the largest volume under a joint distribution function.

It rises with slope at most 1 from zero on two edges, so it is at most min(a, b).
The optimum is 1/3.
"""

from frlp import Model, integral

model = Model("copula")
joint = model.function("joint", slope=(0, 1), bounds=(0, 1), arity=2)
a = model.point("a")

model.require("zero where a is", joint(0, a) == 0)
model.require("zero where b is", joint(a, 0) == 0)
model.maximize(integral(lambda x: integral(lambda y: joint(x, y), 0, 1), 0, 1))
