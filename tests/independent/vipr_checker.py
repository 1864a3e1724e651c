"""A checker for the LP part of VIPR 1.0, from its specification. It imports nothing of ours."""

from fractions import Fraction
from itertools import dropwhile

SIGNS = {"G": 1, "E": 0, "L": -1}


class Rejected(Exception):
    pass


def check_vipr(text):
    """What the file proves: "infeasible", or its lower and upper bound."""
    words = iter(" ".join(dropwhile(lambda line: line.startswith("% "), text.splitlines())).split())

    def require(condition):
        if not condition:
            raise Rejected

    def expect(*wanted):
        require([next(words) for _ in wanted] == list(wanted))

    def vector():
        if (count := next(words)) == "OBJ":
            return objective
        return {int(next(words)): Fraction(next(words)) for _ in range(int(count))}

    def constraint():
        next(words)
        return SIGNS[next(words)], Fraction(next(words)), vector()

    def at(terms, x):
        return sum(a * x.get(j, 0) for j, a in terms.items())

    def implies(have, want):
        sign, end, terms = have
        absurd = not terms and (sign * end > 0 if sign else end != 0)
        return absurd or (
            terms == want[2] and sign in (0, want[0]) and want[0] * (end - want[1]) >= 0
        )

    expect("VER", "1.0", "VAR")
    names = [next(words) for _ in range(int(next(words)))]
    require(len(set(names)) == len(names))
    expect("INT", "0", "OBJ")
    sense = {"max": 1, "min": -1}[next(words)]
    objective = vector()
    expect("CON")
    count, bounds = int(next(words)), int(next(words))
    rows = [constraint() for _ in range(count)]
    require(all(len(terms) == 1 for _, _, terms in rows[:bounds]))
    expect("RTP")
    if next(words) == "infeas":
        claim, reached, goal = "infeasible", None, (1, 1, {})
    else:
        claim = tuple(None if "inf" in w else Fraction(w) for w in (next(words), next(words)))
        reached, unbeaten = claim[::sense]
        goal = None if unbeaten is None else (-sense, unbeaten, objective)
    expect("SOL")
    points = [(next(words), vector())[1] for _ in range(int(next(words)))]
    for x in points:
        for sign, end, terms in rows:
            require(sign * (at(terms, x) - end) >= 0 if sign else at(terms, x) == end)
    require(reached is None or any(sense * (at(objective, x) - reached) >= 0 for x in points))
    expect("DER")
    for _ in range(int(next(words))):
        derived = constraint()
        expect("{", "lin")
        factors = vector()
        expect("}", "-1")
        signs = {rows[i][0] * (1 if f > 0 else -1) for i, f in factors.items()} - {0}
        require(len(signs) <= 1)
        terms = {
            j: sum(f * rows[i][2].get(j, 0) for i, f in factors.items()) for j in range(len(names))
        }
        end = sum(f * rows[i][1] for i, f in factors.items())
        require(implies((sum(signs), end, {j: a for j, a in terms.items() if a}), derived))
        rows.append(derived)
    require(goal is None or implies(rows[-1], goal))
    return claim
