"""A minimum with an inequality longer than a line, a derivative, e, and two kinds of function."""

from fractions import Fraction

from frlp import Model, derivative, exp, integral, maximum

model = Model("wide")
f = model.function("f_1", monotone="nondecreasing", bounds=(0, 4))
h = model.function("phi", arity=2, bounds=(0, 2))
cost = model.scalar("cost")
p, q = model.points("p", "q")
long = sum(Fraction(1, k) * p**k * integral(f, 0, q) - (1 - q) ** k / 7 for k in range(2, 9))
model.require("long", long + 2 * cost >= maximum(f(p), h(p, q)))
model.require("steep", derivative(f)(p) + f(p) >= exp(p) / 2)
model.require("covers", h(p, q) >= p * q)
model.require("idle", cost >= f(p) - 10)
model.minimize(cost + integral(f, 0, 1))
