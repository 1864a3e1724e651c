"""The largest area under two lines and a cap, with no shape assumed. The optimum is 8/9."""

from frlp import Model, integral, minimum

model = Model("tent")
roof = model.function("roof", bounds=(-2, 2))
p = model.point("p")

model.require("below both lines", roof(p) <= minimum(6 * p, 6 * (1 - p), 2) - 4 / 9)
model.maximize(integral(roof, 0, 1))
