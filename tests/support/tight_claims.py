"""Seeded claims that are true by a textbook fact, and whose slack is exactly 0 somewhere."""

# Each is convex and rising on [0, 1], and comes with its slope.
CONVEX = [
    ("exp({x})", "exp({x})"),
    ("exp({x}*{x} + {x})", "(2*{x} + 1)*exp({x}*{x} + {x})"),
    ("(-log(2 - {x}))", "(1/(2 - {x}))"),
    ("((1 + {x})*log(1 + {x}))", "(1 + log(1 + {x}))"),
    ("(-sqrt(3 - {x}))", "(1/(2*sqrt(3 - {x})))"),
    ("(e/(2 - {x}))", "(e/(2 - {x})**2)"),
    ("(-cos({x}))", "sin({x})"),
    ("power(1 + {x}, F(5, 3))", "(F(5, 3)*power(1 + {x}, F(2, 3)))"),
]
PLACES = ["F(0)", "F(1)", "F(1, 2)", "F(1, 3)", "F(3, 4)"]
POSITIVE = ["e", "log(3)", "(1 + q)", "exp(q)", "(2 + g(q))"]
CURVES = ["p*q", "p*p*q", "p*(1 - q)", "(p*p + q)/2"]


def convex(random):
    value, slope = random.choice(CONVEX)
    return (lambda x: value.format(x=f"({x})")), (lambda x: slope.format(x=f"({x})"))


def above_tangent(random, x):
    (f, slope), at = convex(random), f"0*c + {random.choice(PLACES)}"
    return f"({f(x)} - {f(at)} - {slope(at)}*({x} - ({at})))"


def tangent(random):
    return f"{above_tangent(random, 'p')}*{random.choice(POSITIVE)}", "0"


def two_tangents(random):
    return f"{above_tangent(random, 'p')} + {above_tangent(random, 'q')}", "0"


def tangent_on_a_diagonal(random):
    f, slope = convex(random)
    return f("q"), f"{f('p')} + {slope('p')}*(q - p)", "p <= q"


def limit_at_an_end(random):
    (f, slope), one = convex(random), "0*c + 1"
    return slope(one), f"({f(one)} - {f('p')})/(1 - p)", "p < 1"


def limit_on_a_diagonal(random):
    f, slope = convex(random)
    return f"({f('q')} - {f('p')})/(q - p)", slope("p"), "p < q"


def integral_of_a_slope(random):
    f, slope = convex(random)
    return f"integral(lambda y: {slope('y')}, 0, p)", f"{f('p')} - {f('0*c')}"


def end_of_a_root(random):
    (f, slope), zero = convex(random), "0*c"
    root = random.choice(["sqrt(p)", "sqrt(1 - p)", "power(p, F(1, 3))"])
    return f(root), f"{f(zero)} + {slope(zero)}*{root}**{random.choice([1, 2])}"


def curved_kink(random):
    x, level = random.choice(CURVES), random.choice(["F(1, 3)", "q*q/2"])
    return random.choice(
        [
            (f"1.5*{x}", f"g({x})"),
            (f"max({x}, {level})", level),
            (x, f"min({x}, {level})"),
            (f"late({x})", f"{x} - F(1, 3)"),
            (f"dlate({x})*({x} - F(1, 3))", f"late({x})"),
        ]
    )


def rising_integral(random):
    body = random.choice(["exp({x}*y)", "y*exp({x}*y)", "exp({x}*y/2)*(1 + y)"])
    lower, upper = (f"integral(lambda y: {body.format(x=x)}, 0, 1)" for x in "pq")
    return upper, lower, "p <= q"


def identity(random):
    x, y = random.choice(["p", "p*q", "(1 - p/2)"]), random.choice(["q", "p*p", "(q + F(1, 3))"])
    sides = [
        (f"sin({x})**2 + cos({x})**2", "1"),
        (f"exp({x} + {y})", f"exp({x})*exp({y})"),
        (f"exp({x} - {y})", f"exp({x})/exp({y})"),
        (f"{x}/({x} + exp({y}))", f"1 - exp({y})/({x} + exp({y}))"),
        (f"power(1 + {x}, 1.5)", f"(1 + {x})*sqrt(1 + {x})"),
        (f"log(exp({x}))", x),
    ]
    return random.choice(sides)[:: random.choice([1, -1])]


def square(random):
    u = random.choice(["(2*p*p - 1)", "(p*p - q)", "(exp(p) - 2)", "(g(p) - q*q)"])
    shift = random.choice(POSITIVE)
    return f"{u}**2*{random.choice(POSITIVE)} + {shift}", shift


KINDS = [
    tangent,
    identity,
    limit_at_an_end,
    end_of_a_root,
    square,
    integral_of_a_slope,
    curved_kink,
    rising_integral,
    two_tangents,
    tangent_on_a_diagonal,
    limit_on_a_diagonal,
]


def tight_claim(kind, random):
    """As texts for `support.enclosed`: the claim, and the same with a trace taken off its slack."""
    larger, smaller, *conditions = kind(random)
    claims = (f"{larger} >= {smaller}{trace}" for trace in ("", " + F(1, 10**24)"))
    return ["; ".join([claim, *conditions]) for claim in claims]
