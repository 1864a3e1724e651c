"""One-way trading.

We sell one unit, as prices in [1, top] arrive online. sold(p) is the amount that has been sold once
the highest price so far is p. What is left goes at the price 1. The optimum is 1/(1 + W((top −
1)/e)), with Lambert's W.

Source: El-Yaniv, Fiat, Karp and Turpin, 2001
Known value: 1/(1 + W(9/e)) = 0.475963, for top = 10
Provenance: The inequality is a reconstruction, and was not compared with the text of any paper. The
    source and the published value are from memory: check them before you cite them.
Command: frlp certify examples/gallery/one_way_trading.py --ceiling
"""

from frlp import Model, integral

model = Model("one-way-trading")
top = model.parameter("top", 10)
sold = model.function("sold", domain=(1, top), monotone="nondecreasing", bounds=(0, 1))
ratio, p = model.scalar("ratio"), model.point("p", domain=(1, top))
model.require("peak", p * sold(p) - integral(sold, 1, p) + 1 - sold(p) >= ratio * p)
model.maximize(ratio)
