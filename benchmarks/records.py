"""`make reference`: rebuild the record certificates, or those named after the folder."""

import sys
import time
from functools import partial
from pathlib import Path

import frlp
from frlp._finite import bound_within
from frlp._grid_search import grid_optimum
from frlp._sides import Sides
from frlp._subject import Subject
from frlp._wording import bound_decimal
from frlp_models.appendix_lp import water_filling_lp
from frlp_models.budget import Budget


def bracket(lemma: str, n: int, ceiling_n: int) -> frlp.Result:
    """`certify --ceiling`, with a grid of its own for each side."""
    return Sides(Subject.of(lemma), "tight", {}, None).bracket(n, ceiling_n, Budget())


def printed_lp(n: int) -> frlp.Result:
    """Leaving rows out can only raise a maximum, so those that the solver needed are enough."""
    subject = Subject.of("lemma-4.4")
    optimum = grid_optimum(subject, subject.statement, n, "printed", Budget())
    lp = water_filling_lp("printed", n, sorted(map(tuple, optimum.sites[-1].tolist())), Budget())
    return bound_within(lp, Budget(), weights_only=True)


RECORDS = {
    "eager-water-filling": partial(bracket, "lemma-4.4", 10_000, 4000),
    "balanced-ranking": partial(bracket, "lemma-3.6", 1000, 1000),
    "history-pricing": partial(frlp.certify, "history-pricing", 90),
    "printed-lp-4.4": partial(printed_lp, 1000),
}


def main(folder: str, *names: str) -> None:
    for name in names or RECORDS:
        start = time.perf_counter()
        result = RECORDS[name]()
        if result.verdict != "proved":
            sys.exit(f"{name}: {result.verdict}: {result.reason}")
        result.save(Path(folder, f"{name}.json"))
        sides = zip((result.lower, result.upper), (1, -1), strict=True)
        bounds = ", ".join("none" if b is None else bound_decimal(b, side) for b, side in sides)
        print(f"{name}: [{bounds}] in {time.perf_counter() - start:.0f} s", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
