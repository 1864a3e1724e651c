"""Both checkers prove what `certify` writes with indices, and agree once it is damaged."""

import copy
import random
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest

import frlp
from frlp import Model, binomial, exp, inf, integers, integral, maximum, minimum, sqrt, total
from support import endless_models
from support.paths import model_file
from support.seeds import seeds


def started(**declared):
    model = Model("own")
    k = model.parameter("k", 3)
    x = model.sequence("x", domain=(1, k), **{"bounds": (0, None)} | declared)
    return model, k, x, *model.indices("i", "j", domain=(1, k))


def mixtures():
    model, k, x, i, j = started(bounds=(-3, 3), monotone="nondecreasing")
    model.require("near", maximum(abs(x[i] - x[j]), total(x, 1, i) / i) <= j / 2, where=[i != j])
    model.minimize(total(lambda m: abs(x[m] + (-1) ** m * binomial(k, m)), 1, k))
    return model


def quotient():
    model, k, x, i, _ = started(monotone="nonincreasing")
    model.require("reaches", i * x[i] + total(x, 1, i - 1) <= 1)
    gain = total(lambda m: m * x[m], 1, k) + minimum(x[1], x[2])
    model.maximize(gain / (1 + maximum(x[1], 2 * x[3])))
    return model


def irrational():
    model, k, x, i, _ = started(bounds=(-1, exp(1)))
    model.require("cap", exp(i / k) * x[i] + x[1] <= sqrt(i))
    model.maximize(total(x, 1, k))
    return model


def infeasible():
    model, k, x, i, _ = started()
    model.require("near", abs(x[i] - i) <= 0.5)
    model.require("small", total(x, 1, k) == 4)
    model.maximize(x[1])
    return model


def unbounded():
    model, _, x, i, _ = started(monotone="nondecreasing")
    model.require("slow", maximum(x[i] - x[i - 1], 0) <= 1, where=[i > 1])
    model.maximize(minimum(x[1], x[2] - 3))
    return model


def unrolled():
    model, k, x, i, _ = started(monotone="nondecreasing")
    g = model.function(
        "g", domain=[integers(1, k), (0, 2)], bounds=(0, 1), monotone=["nonincreasing", None]
    )
    t = model.point("t", domain=(0, 2))
    gain = integral(lambda s: g(i, s), 0, t) + 1 - g(i, t)
    model.require("gain", gain >= binomial(k, i) * x[i], where=[t <= 2 - i / k])
    model.maximize(total(x, 1, k))
    return model


def endless_rows():
    model = Model("own")
    x = model.sequence("x", domain=(0, inf), bounds=(0, None), monotone="nondecreasing")
    i, j = model.indices("i", "j", domain=(0, inf))
    model.require("apart", x[i] - x[j] >= minimum(i - j, 2), where=[j < i])
    model.require("mean", total(x, 0, i) >= 2 * i)
    model.minimize(x[3])
    return model


def endless_sums():
    model = Model("own")
    x = model.sequence("x", domain=(0, inf), bounds=(0, 3), monotone="nonincreasing")
    i = model.index("i", domain=(1, inf))
    model.require("rest", total(lambda m: x[m] / 3**m, i, inf) <= 2**-i)
    model.maximize(total(lambda m: (3 - m) * x[m] / 2**m, 0, inf))
    return model


LINEAR = [mixtures, quotient, irrational, infeasible, unbounded, endless_rows, endless_sums]


@cache
def written(make):
    options = {"n": 2, "ceiling": True} if make is unrolled else {}
    return frlp.certify(make(), **options).certificate


def damaged(certificate, rng):
    """One number, word or item of the statement, the claim or the proof is changed."""
    certificate = copy.deepcopy(certificate)
    swaps = {"min": "max", "<=": ">=", "==": "<=", "+": "-", "nondecreasing": "nonincreasing"}
    swaps |= {"maximize": "minimize", "i": "j"} | {b: a for a, b in swaps.items()}

    def changes(value):
        if isinstance(value, int):
            return [value - 1, value + 1]
        if isinstance(value, list):
            return [value[1:], value[::-1]] if value and isinstance(value[0], list) else []
        if isinstance(value, str) and value.lstrip("-")[:1].isdigit():
            x = Fraction(value)
            return [str(x + step) for step in (1, -1, Fraction(rng.choice([1, -1]), 10**9))]
        return [swaps[value]] if isinstance(value, str) and value in swaps else []

    def places(holder):
        for key, value in holder.items() if isinstance(holder, dict) else enumerate(holder):
            yield from ((holder, key, change) for change in changes(value))
            if isinstance(value, dict | list):
                yield from places(value)

    parts = [part for part in certificate.values() if isinstance(part, dict)]
    holder, key, change = rng.choice([place for part in parts for place in places(part)])
    holder[key] = change
    return certificate


def verdicts(check, certificate):
    """Of the stand-alone checker, and of `frlp verify`."""
    alone = check(certificate)
    first = "malformed" if alone.code == 2 else alone.verdict.partition(":")[0]
    try:
        return first, str(frlp.verify(certificate)).partition(":")[0]
    except frlp.InputError:
        return first, "malformed"


@pytest.mark.parametrize("seed", seeds(3, quick=[0]))
@pytest.mark.parametrize("make", [*LINEAR, pytest.param(unrolled, marks=pytest.mark.long)])
def test_neither_checker_accepts_what_the_other_refutes(check, make, seed):
    word = make.__name__ if make in (infeasible, unbounded) else "proved"
    assert verdicts(check, written(make)) == (word, word)
    rng = random.Random(seed)
    for _ in range(15 if seed else 5):
        certificate = damaged(written(make), rng)
        alone, theirs = verdicts(check, certificate)
        assert alone == word or theirs != word, certificate
        assert theirs != "refuted" or alone != word, certificate


@pytest.mark.long
@pytest.mark.parametrize("name", ["secretary", "facility_location", "delay", "bernstein"])
def test_the_lps_of_papers_are_proved(cli, check, name):
    assert cli("certify", model_file(name), "--set", "k=30", "-o", "c.json").code == 0
    assert check(Path("c.json").read_bytes()).verdict == "proved"


ENDLESS = ["geometric", "ski_rental", "congestion", "mean_of_a_distribution", "falling"]
ENDLESS += ["subadditive", "apart", "convolution", "discounted", "table", "increments"]


@pytest.mark.long
@pytest.mark.parametrize("name", ENDLESS)
def test_what_is_written_for_a_model_with_no_end_is_proved(check, name):
    model, _ = getattr(endless_models, name)()
    assert check(frlp.certify(model).certificate).verdict == "proved"


@pytest.mark.parametrize("name", ["anarchy", pytest.param("tolls", marks=pytest.mark.long)])
def test_the_endless_lps_of_papers_are_proved(check, name):
    assert check(frlp.certify(model_file(name)).certificate).verdict == "proved"
