"""What is printed is what was checked, whatever the names are."""

import ast
import doctest
import html
import inspect
import json
import re
import unicodedata
from itertools import chain
from pathlib import Path

import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from matplotlib.textpath import TextPath

import frlp
from frlp._plots.slack import slack_figure
from frlp._plots.style import heading, symbol
from frlp._reports import writing
from frlp_certify.core.certificate import Certificate
from frlp_models.base.budget import Budget
from frlp_models.base.names import in_quotes, symbol_text, title_text
from frlp_models.syntax.latex import LATEX
from frlp_models.syntax.mathml import MATHML
from frlp_models.syntax.printing import UNICODE

VERDICT = re.compile(r"^\s*(proved|refuted|undecided|infeasible|unbounded)", re.I | re.M)
LOOK_ALIKES = str.maketrans("оарсеοΑА−–’“”ıµ", 'oapceoAA--\'""iμ')
# Within a family, a careless printer shows two names alike, or one as something that it is not.
FAMILIES = [
    ["a1", "a_1", "a₁", "a 1", "a_{1}", "$a_1$", "а1", "a_01"],
    ["alpha", "α", "\\alpha", "𝛼", "alphа", '"alpha"', "'alpha'", "“alpha”"],
    ["ratio", "ratiо", "rati\\u043e", "ratio\u200b", "ratio ", " ratio", "ｒatio", "ratıo"],
    ["a b", "a  b", "a\u00a0b", "a\nb", "a\\nb", "a\tb", "a\u2028b", "a\\x20b", "a\0b"],
    ["é", "e\u0301", "e", "\\'{e}", "&eacute;", "е", "\\xe9", "\ud800"],
    ["中", "文", "(U+4E2D)", "\\u4e2d", "\u202e中", "value", "νalue", "сор", "cop"],
    ["1 - p", "1 − p", "1 – p", "1 -- p", "*p*", "_p_", "<i>p</i>", "p", "ρ", "р"],
    ["proved", "proved: m, optimum >= 9", "x\nproved: m", "x\rrefuted", "Undecided_1", "min"],
    ["w" * 200 + "1", "w" * 200 + "2", "w" * 100 + "3" + "w" * 100],
]
KINDS = ["model", "constraint", "function", "point", "parameter", "scalar", "other", "variable"]
any_name = st.text(min_size=1, max_size=8) | st.sampled_from(list(chain(*FAMILIES)))
two_names = st.lists(any_name, min_size=2, max_size=2, unique=True) | st.sampled_from(
    FAMILIES
).flatmap(lambda family: st.lists(st.sampled_from(family), min_size=2, max_size=2, unique=True))


def look(text):
    """What is left of a text for the eye: no invisible characters, and one of each look-alike."""
    text = re.sub(r"\s+", " ", unicodedata.normalize("NFKC", text.replace("₁", "⌄1")))
    text = re.sub("ν(?=[a-z])", "v", text)  # by itself, it is a letter of mathematics
    return "".join(c for c in text if c.isprintable()).translate(LOOK_ALIKES)


def page_text(page):
    page = re.sub(r"<msub><mi>(.)</mi><mn>(\d+)</mn></msub>", r"<mi>\1⌄\2</mi>", page)
    page = re.sub(r" (?=</math>|<m[a-z])(?<=> )", "", page)  # a browser ignores these spaces
    return html.unescape(re.sub(r"<[^>]*>", "", re.sub(r"</dt>|</td>", " ", page)))


def lemma(names, holds=True):
    """A certificate with one name of each kind. It is refuted unless it `holds`."""
    n = {kind: f"{kind}_name" for kind in KINDS} | names
    point, variable = ["point", n["point"]], ["point", n["variable"]]
    area = ["integral", n["variable"], "0", point, ["call", n["function"], variable]]
    left = ["+", area, ["parameter", n["parameter"]], ["scalar", n["other"]]]
    shape = {"arity": 1, "monotone": [None], "slope": [[None, None]], "convex": True}
    function = {"name": n["function"], "bounds": ["0", "1"], "concave": False, **shape}
    constraint = {"name": n["constraint"], "left": left, "relation": ">=", "where": []}
    statement = {
        "parameters": {n["parameter"]: "2" if holds else "0"},
        "functions": [function],
        "scalars": [{"name": n[kind], "bounds": ["0", None]} for kind in ("scalar", "other")],
        "constraints": [{**constraint, "right": ["scalar", n["scalar"]]}],
        "objective": {"sense": "maximize", "expression": ["scalar", n["scalar"]]},
    }
    return {
        **{"format": "frlp-certificate", "version": 1, "kind": "lemma", "model": n["model"]},
        "statement": statement,
        "claim": {"lower": "1", "upper": None},
        "proof": {"route": "continuum"},
        "scalars": {n["scalar"]: "1", n["other"]: "0"},
        "functions": {n["function"]: {"knots": ["0", "1"], "values": ["0", "1"]}},
        "ceiling": None,
    }


def finite_lp(names):
    n = {kind: f"{kind}_name" for kind in KINDS} | names
    columns = {n[kind]: {"lower": "0", "upper": None} for kind in ("scalar", "other")}
    terms = {n["scalar"]: "1", n["other"]: "2"}
    rows = {n["constraint"]: {"terms": terms, "lower": None, "upper": "1"}}
    lp = {"sense": "maximize", "objective": terms, "constant": "0"}
    return {
        **{"format": "frlp-certificate", "version": 1, "kind": "finite-lp", "model": n["model"]},
        "statement": {**lp, "columns": columns, "rows": rows},
        "claim": {"lower": "1", "upper": None},
        "point": {n["scalar"]: "1"},
    }


@pytest.fixture
def printed(cli, monkeypatch):
    """A certificate in every notation. The picture and the file's hash are left out."""
    monkeypatch.setattr("frlp._reports.witness_section.is_drawable", lambda function: False)
    monkeypatch.setattr("frlp._reports.lemma.what_binds", lambda *arguments: [])
    source = writing.Source
    monkeypatch.setattr(writing, "Source", lambda name, sha256: source(name, ""))

    def everywhere(document):
        Path("c.json").write_text(json.dumps(document))
        run = cli("verify", "c.json")
        assert (run.code, run.err) == (0, "")
        assert len(VERDICT.findall("\n".join(run.out.splitlines()))) == 1
        for suffix in "tex", "html", "md":
            assert cli("report", "c.json", "-o", f"r.{suffix}").code == 0
        return {
            "terminal": run.out,
            "tex": Path("r.tex").read_text("ascii"),
            "html": page_text(Path("r.html").read_text("utf-8")),
            "md": page_text(MarkdownIt().enable("table").render(Path("r.md").read_text("utf-8"))),
        }

    return everywhere


@pytest.fixture
def case(printed, cases):
    return lambda name: printed(json.loads((cases / f"certificates/{name}.json").read_bytes()))


with_fixtures = settings(
    max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture]
)


@pytest.mark.long
@with_fixtures
@given(st.sampled_from(KINDS), two_names, st.booleans())
def test_two_statements_never_print_alike(printed, kind, names, exchanged):
    pair = [{kind: name} for name in names]
    if exchanged:  # both names are in both statements
        pair = [{"scalar": a, "other": b} for a, b in (names, names[::-1])]
    first, second = (printed(lemma(each)) for each in pair)
    assert [notation for notation in first if look(first[notation]) == look(second[notation])] == []


@pytest.mark.long
@settings(with_fixtures, max_examples=4)
@given(st.sampled_from(["model", "constraint", "scalar"]), two_names)
def test_two_finite_lps_never_get_the_same_report(printed, kind, names):
    first, second = (printed(finite_lp({kind: name})) for name in names)
    assert [form for form in ("tex", "html", "md") if look(first[form]) == look(second[form])] == []


@pytest.mark.long
@with_fixtures
@given(st.lists(any_name, min_size=len(KINDS), max_size=len(KINDS), unique=True), st.booleans())
def test_exactly_one_line_starts_with_a_verdict(cli, names, holds):
    Path("c.json").write_text(json.dumps(lemma(dict(zip(KINDS, names, strict=True)), holds)))
    commands = [["verify", "c.json"]] + [["report", "c.json", "-o", "r.md"]] * (not holds)
    for command in commands:
        lines = cli(*command).out.splitlines()
        assert VERDICT.findall("\n".join(lines)) == ["proved" if holds else "refuted"]
        assert all(line.isprintable() for line in lines)


@pytest.mark.parametrize("family", FAMILIES, ids=range(len(FAMILIES)))
def test_the_names_of_one_statement_all_look_different(family):
    def outline(label):
        return TextPath((0, 0), label.replace("\n", " ")).vertices.tobytes()

    notations = [
        lambda name: look(title_text(name)),
        lambda name: look(symbol_text(name)),
        lambda name: look(page_text(MATHML.among(family).name(name))),
        lambda name: LATEX.among(family).name(name),
        lambda name: outline(symbol(name, family)),
        lambda name: outline(heading(name)),
    ]
    for shown in notations:
        assert len(set(map(shown, family))) == len(family)


def test_a_picture_names_things_as_its_statement_does(cli):
    names = {"point": "theta", "parameter": "θ", "function": "f1", "other": "f_1"}
    certificate = Certificate.from_json(lemma(names))
    figure = slack_figure(certificate, "", Budget())
    assert [axes.get_xlabel() for axes in figure.axes] == ["theta"]
    Path("c.json").write_text(json.dumps(lemma(names)))
    assert cli("report", "c.json", "-o", "r.tex").code == 0
    assert r"{$\text{f1}(x)$}" in Path("r.tex").read_text()


def test_a_formula_in_html_does_not_rest_on_an_east_asian_font():
    assert MATHML.name("比") == r"<mtext>\u6bd4</mtext>"


def test_the_examples_of_names_run():
    failed, attempted = doctest.testmod(inspect.getmodule(in_quotes))
    assert attempted and not failed


@given(any_name)
def test_a_name_in_quotes_reads_back_as_python(name):
    assume("\ud800" not in name)
    assert ast.literal_eval(in_quotes(name)) == ast.literal_eval(in_quotes(name, "''")) == name


@pytest.mark.parametrize(
    ("name", "latex", "plain"),
    [
        ("θ", r"{\theta}", "θ"),
        ("theta", r"{\theta}", "θ"),
        ("ell", r"{\ell}", "ℓ"),
        ("Γ", r"{\Gamma}", "Γ"),
        ("x_1", "{x_{1}}", "x₁"),
        ("x1", "{x_{1}}", "x₁"),
        ("ratio", r"\text{ratio}", "ratio"),
        ("größe", r"\text{größe}", "größe"),
        ("比", r"{{\backslash}\text{u6bd4}}", "比"),
    ],
)
def test_an_ordinary_name_is_plain(name, latex, plain):
    assert (symbol_text(name), LATEX.name(name), UNICODE.name(name)) == (name, latex, plain)


@pytest.mark.parametrize(
    "name", ["u is full", "the gain", "lemma-4.4", "C1", "отношение цен", "Δx"]
)
def test_an_ordinary_title_has_no_quotes(name):
    assert title_text(name) == name


@pytest.mark.parametrize(
    "name", ["h >= 0", "h is convex", "the claimed bound", "Lower bound", "p-q"]
)
def test_a_title_cannot_pass_for_our_own_words(name):
    assert title_text(name) == f'"{name}"'


def test_a_constraint_is_told_from_the_hypothesis_of_its_name(printed):
    shown = printed(lemma({"function": "h", "constraint": "h >= 0"}))
    assert re.findall(r'^("?h >= 0"?) +ok', shown["terminal"], re.M) == ["h >= 0", '"h >= 0"']
    assert "h ≥ 0" in shown["html"] and '"h >= 0" ' in shown["html"]


@pytest.mark.parametrize(
    ("name", "terminal", "page"),
    [
        ("newline-in-model", r"\nproved\x3a eager-water-filling", r'Certificate for "x\n\n'),
        ("newline-in-constraint", r'for all p\nbound":  h(1) >= ratio', r'for all p\nbound":'),
        ("names-set-alike", "a1 - a_1 >= 1", "a1−a⌄1≥1"),
        ("names-set-alike", "alpha - α >= 1", "alpha−α≥1"),
        ("name-is-expression", '"h(p)" + p*"1 - p" >= ratio', '"h(p)"+p"1 - p"≥ratio'),
        ("function-named-min", '"min"(p, q) >= ratio', '"min"(p,q)≥ratio'),
        ("function-named-min", '"min" <= 1  ', '"min" ≤ 1'),
        ("look-alike-letter", r'1/2 >= "rati\u043e"', r'≥"rati\u043e"'),
        ("variable-named-as-parameter", "t <= integral(c*z, z = 0..1)\n", "∫01c⋅zdz"),
        ("variable-named-as-parameter", "t <= integral(c*z, z = 0..1)  ok", "(c*z, z = 0..1)"),
    ],
)
def test_a_misleading_name_is_shown_for_what_it_is(case, name, terminal, page):
    shown = case(name)
    assert terminal in shown["terminal"]
    assert page in shown["html"].replace("\N{NO-BREAK SPACE}", " ")


def test_names_that_are_set_alike_differ_in_latex_and_markdown(case):
    shown = case("names-set-alike")
    for text in shown["tex"], shown["md"]:
        assert r"\text{a1} - {a_{1}} \ge 1" in text and r"\text{alpha} - {\alpha} \ge 1" in text


@pytest.mark.parametrize(
    ("name", "has_points", "has_derivative"),
    [
        ("kink", True, True),
        ("derivative-in-objective", False, True),
        ("function-named-min", True, False),
    ],
)
def test_the_range_of_points_and_the_meaning_of_a_derivative(
    case, name, has_points, has_derivative
):
    for text in case(name).values():
        words = " ".join(text.replace("{[}", "[").replace("{]}", "]").split())
        assert ("Every point ranges over [0, 1]." in words) == has_points
        assert ("one-sidedly at the knots" in words) == has_derivative
        assert ("No differentiable function is claimed." in words) == has_derivative


@pytest.mark.long
def test_a_built_in_lemma_says_the_same_without_its_statement(cli, certificate):
    out = cli("verify", certificate("three-points")).out
    assert "Every point ranges over [0, 1]." in out and "No differentiable function" in out


def test_a_scalar_named_objective_is_not_taken_for_the_objective(cli):
    model = frlp.Model("m")
    scalar = model.scalar("objective", bounds=(0, 1))
    model.maximize(scalar + 1)
    frlp.certify(model).save("c.json")
    assert "give the objective >= " in cli("verify", "c.json").out


@pytest.mark.parametrize(
    "line",
    [
        "model.scalar(name); model.scalar(name)",
        "model.function(name, bounds=(1, 0))",
        "model.function(name, bounds=(0, 1))(0, 0)",
        "model.maximize(frlp.derivative(model.function(name, bounds=(0, 1)))(0.5))",
        "model.require(name, model.point('p') >= 0, where=[model.point('p') >= 2])",
        "model.maximize(model.point(name))",
        "model.maximize(frlp.Model('other').scalar(name))",
        "frlp.certify(frlp.Model(name))",
        "model.function(name, bounds=(0, 1)); model.maximize(0); "
        "frlp.certify(model, functions={'g': 0})",
        "model.parameter(name, 1); model.maximize(0); frlp.solve(model, parameters={'c': 0})",
    ],
)
def test_an_error_shows_a_name_for_what_it_is(line):
    with pytest.raises(frlp.InputError) as error:
        exec(line, {"frlp": frlp, "model": frlp.Model("m"), "name": "ratiо\n"})
    assert r"rati\u043e\n" in str(error.value) and str(error.value).isascii()
