"""The quick test for a float that is near no short number never changes how one is read."""

import math
import random

from frlp_solvers.formats import floats


def readings(values):
    reader = floats.FloatReader("any")
    return [(reader.read(value), reader.near_miss) for value in values], reader.notes()


def test_the_quick_test_only_saves_time(monkeypatch):
    rng, values = random.Random(0), [5e-324, -1e-300]
    for _ in range(600):
        size = rng.choice([-1, 1]) * 10.0 ** rng.randint(-6, 4)
        denominator = rng.randint(1, 10 ** rng.randint(1, 5))
        for value in (
            round(size * denominator * rng.random()) / denominator,
            size * round(rng.random(), 11),
        ):
            values.append(value + rng.choice([0, 1, -4, 5, 300]) * math.ulp(value))
        values.append(size * rng.random())
    assert sum(map(floats._is_surely_long, values)) > 400
    quick = readings(values)
    monkeypatch.setattr(floats, "_is_surely_long", lambda _: False)
    assert readings(values) == quick
