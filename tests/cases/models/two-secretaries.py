from frlp import Model, integral

model = Model("two-secretaries")
x, both = model.point("x"), (1, 2)
q = {(j, k): model.function(f"q{j}{k}", bounds=(0, None)) for j in both for k in both}
used = {j: sum(integral(q[j, k], 0, x) for k in both) for j in both} | {3: 1}
for j, k in q:
    model.require(f"quota {j}, rank {k}", x * q[j, k](x) <= used[j + 1] - used[j])
model.maximize(
    sum(integral(lambda y, j=j: y * (2 - y) * q[j, 1](y) + y**2 * q[j, 2](y), 0, 1) for j in both)
)
