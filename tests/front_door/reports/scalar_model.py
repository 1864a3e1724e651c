"""No function and no point. The minimum is 5/3, at x = 1/3 and y = 4/3."""

from frlp import Model

model = Model("scalars")
x, y = model.scalar("x"), model.scalar("y")
model.require("first", 3 * x >= 1)
model.require("second", y >= x + 1)
model.require("loose", x + y <= 10)
model.minimize(x + y)
