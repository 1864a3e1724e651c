"""The theorem's text, read back by a reader of its own, says just what the certificate says."""

import json
import re
from dataclasses import replace
from fractions import Fraction as F
from functools import reduce
from itertools import accumulate, permutations
from random import Random

import pytest

from frlp._api.subjects import load_subject
from frlp_certify.core.certificate import Certificate
from frlp_models.syntax import nodes
from frlp_solvers.coq.scope import in_scope
from frlp_solvers.coq.theorem import IMPORTS, statement_text
from independent.coq_statement import Clause, read_theorem, without_comments
from independent.slack import Evaluator, free_points
from support.coq import exported
from support.coq_cases import CASES, minima, shapes, with_names
from support.finite import BRACKET, ROOT, prove, random_lp
from support.paths import manual_page
from support.random_lemmas import RandomLemma

X, Y, T = (["point", f"#{name}"] for name in "xyt")
ORDERS = {"increasing": "<", "nondecreasing": "<=", "decreasing": ">", "nonincreasing": ">="}


def in_unit_interval(*points):
    return [part for p in points for part in (("0", "<=", p), (p, "<=", "1"))]


def within(lo, middle, hi):
    return [(lo, "<=", middle)] * (lo is not None) + [(middle, "<=", hi)] * (hi is not None)


def shape_clauses(function):
    """As docs/formats/format.md defines each shape."""

    def f(x):
        return ["call", function["name"], x]

    def mixed(a, b):
        return ["+", ["*", ["-", "1", T], a], ["*", T, b]]

    pair = ["#x", "#y"], [("0", "<=", X), (X, "<", Y), (Y, "<=", "1")]
    lo, hi = function["bounds"]
    least, most = (end and ["*", end, ["-", Y, X]] for end in function["slope"][0])
    yield Clause(["#x"], [], [("continuous", function["name"], X)])
    yield Clause(["#x"], in_unit_interval(X), within(lo, f(X), hi))
    yield Clause(*pair, [(f(X), ORDERS[how], f(Y)) for how in function["monotone"] if how])
    yield Clause(*pair, within(least, ["-", f(Y), f(X)], most))
    for key, relation in ("convex", "<="), ("concave", ">="):
        chord = [(f(mixed(X, Y)), relation, mixed(f(X), f(Y)))] * function[key]
        yield Clause(["#x", "#y", "#t"], in_unit_interval(X, Y, T), chord)


def certificate_clauses(document):
    statement = document["statement"]
    for function in statement["functions"]:
        yield from shape_clauses(function)
    for scalar in statement["scalars"]:
        lo, hi = scalar["bounds"]
        yield Clause([], [], within(lo, ["scalar", scalar["name"]], hi))
    for c in statement["constraints"]:
        sides = [c["left"], c["right"], *(side for pair in c["where"] for side in pair)]
        points = sorted({point for side in sides for point in free_points(side)})
        domain = in_unit_interval(*(["point", p] for p in points))
        domain += [(a, "<=", b) for a, b in c["where"]]
        yield Clause(points, domain, [(c["left"], c["relation"].replace("==", "="), c["right"])])
    objective = statement["objective"]
    relation, side = (">=", "lower") if objective["sense"] == "maximize" else ("<=", "upper")
    yield Clause([], [], [(objective["expression"], relation, document["claim"][side])])


def every_option(tree):
    """A minimum hides options. So read it as a sum, and a maximum as a product."""
    if not isinstance(tree, list):
        return tree
    kind, *parts = map(every_option, tree)
    if kind == "max":
        return reduce(lambda a, b: ["*", a, b], parts)
    return ["+" if kind == "min" else kind, *parts]


def meaning(clause, evaluator, functions, places):
    """The value of each side of each comparison. Names count only by their position."""
    at = dict(zip(clause.variables, places, strict=True))

    def evaluated(comparison):
        if comparison[0] == "continuous":
            return (
                "continuous",
                functions.index(comparison[1]),
                evaluator.compiled(comparison[2])(at),
            )
        left, relation, right = comparison
        sides = left, right, every_option(left), every_option(right)
        return relation, *(evaluator.compiled(side)(at) for side in sides)

    return sorted(map(evaluated, clause.hypotheses)), list(map(evaluated, clause.conclusions))


def says_the_same(text, document):
    """Compares the two exactly, at random functions, scalars and points."""
    random, theorem, statement = Random(1), read_theorem(text), document["statement"]

    def number():
        return F(random.randint(1, 996), 997)

    functions = [f["name"] for f in statement["functions"]]
    scalars = [s["name"] for s in statement["scalars"]]
    clauses = [clause for clause in certificate_clauses(document) if clause.conclusions]
    ours = theorem.functions, theorem.scalars, theorem.clauses
    if list(map(len, ours)) != [len(functions), len(scalars), len(clauses)]:
        return False
    tables = [
        {
            "knots": ["0", "3/8", "1"],
            "values": [str(v) for v in accumulate(number() / 2 for _ in "abc")],
        }
        for _ in functions
    ]
    values = [str(number()) for _ in scalars]

    def evaluator(function_names, scalar_names, parameters):
        world = {
            "functions": dict(zip(function_names, tables, strict=True)),
            "scalars": dict(zip(scalar_names, values, strict=True)),
            "statement": {"parameters": parameters},
        }
        return Evaluator(world, F)

    in_coq = evaluator(theorem.functions, theorem.scalars, theorem.parameters), theorem.functions
    in_json = evaluator(functions, scalars, statement["parameters"]), functions
    for read, expected in zip(theorem.clauses, clauses, strict=True):
        if len(read.variables) != len(expected.variables):
            return False
        places = [number() for _ in read.variables]
        wanted = meaning(expected, *in_json, places)
        if not any(meaning(read, *in_coq, order) == wanted for order in permutations(places)):
            return False
    return True


def statement_of(document):
    certificate = Certificate.from_json(document)
    return IMPORTS + statement_text(certificate.statement, certificate.primal_bound)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.long
def test_a_whole_file_states_its_certificate(case):
    document = CASES[case]()
    text = exported(document)
    assert says_the_same(text, document)
    code = without_comments(text)
    assert text.isascii()
    assert not re.search(r"\b(Axioms?|Parameters?|Admitted|admit|Conjecture|Unset)\b", code)
    assert len(re.findall(r"\bstatement\b", code)) == 2
    assert re.search(
        r"\nTheorem main : statement\.\n[^:]*Qed\.\s+Print Assumptions main\.\n$", code
    )


@pytest.mark.parametrize("name", ["balanced-ranking", "eager-water-filling"])
def test_the_lemmas_of_the_paper_are_stated(name):
    document = json.loads((ROOT / "outputs" / "reference" / f"{name}.json").read_text())
    document["claim"]["upper"] = None
    assert says_the_same(statement_of(document), document)


def test_the_docs_show_the_statement_of_their_example():
    (shown,) = re.findall(r"```text\n(From Coq.*?)```", manual_page("coq.md"), re.DOTALL)
    claim = F(re.search(r"ratio >= ([\d.]+)\)", shown)[1])
    statement = load_subject("water-filling", None).statement
    assert shown == f"{IMPORTS}\n{statement_text(statement, claim)}"


@pytest.mark.long
def test_random_lemmas_are_stated():
    documents = [RandomLemma(Random(seed), 1).claiming(F(seed, 7)) for seed in range(16)]
    documents = [d for d in documents if in_scope(Certificate.from_json(d).statement)]
    assert len(documents) > 6
    assert [d for d in documents if not says_the_same(statement_of(d), d)] == []


@pytest.mark.parametrize(
    ("case", "old", "new"),
    [
        (shapes, "a x_1 < a y_1", "a x_1 <= a y_1"),
        (shapes, "let top : R := 3 / 2", "let top : R := 5 / 2"),
        (shapes, "continuous c", "continuous d"),
        (shapes, "<= 19 / 24", "<= 20 / 24"),
        (minima, "(g y) (g (1 - p))", "(g y) (g p)"),
        (minima, "Rmax p", "Rmin p"),
        (minima, "0 <= p <= 1 ->", "0 <= p <= 1 / 2 ->"),
    ],
)
def test_the_reader_notices_a_changed_statement(case, old, new):
    text = statement_of(case())
    assert old in text
    assert not says_the_same(text.replace(old, new, 1), case())


def test_names_that_differ_only_in_what_coq_cannot_write_stay_apart():
    document = with_names("a b", "a-b", "a_b", "á b", "a_b_1", "ａ_b", "x" * 300)
    text = statement_of(document)
    assert says_the_same(text, document)
    assert "(* a_b_2 stands for `a-b`. *)" in text
    assert read_theorem(text).functions == ["a_b_2", "a_b"]


def test_an_integral_may_run_over_a_parameters_name():
    document = CASES["arithmetic"]()
    objective = nodes.Integral(
        "k", F(0), F(1), nodes.Product(nodes.Parameter("k"), nodes.Point("k"))
    )
    statement = replace(Certificate.from_json(document).statement, objective=objective)
    body = ["*", ["parameter", "k"], ["point", "k"]]
    document["statement"]["objective"]["expression"] = ["integral", "k", "0", "1", body]
    assert says_the_same(IMPORTS + statement_text(statement, F(-3, 10)), document)


def read_program(text):
    """The rows, the objective and the claims of a finite LP's file."""
    code = " ".join(without_comments(text).partition("Open Scope Q_scope.")[2].split())
    number = r"\d+|\([-\w #]+\)"

    def value(written):
        plain = re.sub(r"0x\w+", lambda digits: str(int(digits[0], 16)), written)
        return F(re.sub(r"[() ]", "", plain).replace("#", "/") or 0)

    def terms(written):
        return {int(j): value(c) for c, j in re.findall(rf"Term ({number}) (\d+)", written)}

    rows = re.findall(
        rf"(AtMost|AtLeast|Exactly) \[(.*?)\] ({number})[;\]]", code.split("gains")[0]
    )
    gains = re.search(r"Definition gains : linear_form := (.*?)\. ", code)[1]
    constant = re.search(r"R := value gains x(?: \+ (.*?))?\. ", code)[1] or ""
    claims = re.findall(
        r"\((exists|forall) x, feasible x (/\\|->) objective x (..) (.*?)\)(?: /\\|\. )", code
    )
    return (
        [(kind, terms(written), value(end)) for kind, written, end in rows],
        (terms(gains), value(constant)),
        [(*words, value(bound)) for *words, bound in claims],
    )


def rows_of(statement):
    position = {name: j for j, name in enumerate(statement["columns"], 1)}
    items = [({name: "1"}, ends) for name, ends in statement["columns"].items()]
    for terms, ends in items + [(row["terms"], row) for row in statement["rows"].values()]:
        form = {position[name]: F(c) for name, c in terms.items()}
        kinds = {"lower": "AtLeast", "upper": "AtMost"}
        kinds = {"lower": "Exactly"} if ends["lower"] == ends["upper"] else kinds
        yield from ((kind, form, F(ends[side])) for side, kind in kinds.items() if ends[side])


def test_a_finite_lp_is_stated():
    long = f"Minimize\n x\nSubject To\n r: -{3**300}/7 x <= 1\nEnd"
    results = [prove(lp) for lp in (BRACKET, long, *map(random_lp, range(30)))]
    documents = [result.certificate for result in results if result.verdict == "proved"]
    assert {d["statement"]["sense"] for d in documents} == {"maximize", "minimize"}
    for document in documents:
        statement, claim = document["statement"], document["claim"]
        columns = list(statement["columns"])
        gains = {columns.index(name) + 1: F(c) for name, c in statement["objective"].items()}
        near, far = (">=", F(claim["lower"])), ("<=", F(claim["upper"]))
        near, far = (near, far) if statement["sense"] == "maximize" else (far, near)
        assert read_program(exported(document)) == (
            list(rows_of(statement)),
            (gains, F(statement["constant"])),
            [("exists", "/\\", *near), ("forall", "->", *far)],
        )
