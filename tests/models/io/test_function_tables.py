import csv
from fractions import Fraction as Q

import pytest
from hypothesis import given
from hypothesis import strategies as st

from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.io.csv_files import csv_text
from frlp_models.io.function_tables import functions_csv, read_functions
from support.mutations import mutations

H = PiecewiseLinear((Q(0), Q(1, 2), Q(1)), (Q(0), Q(3, 10), Q(1)))
CLEAN = "x,h\n0,0\n0.5,0.3\n1,1\n"
SQUARE = "x,y,h\n0,0,1\n0,1,2\n1,0,3\n1,1,4\n"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table.csv"

    def read_content(content, names=None):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_functions(path, names)

    return read_content


def test_the_spreadsheet_case_equals_the_clean_one(cases):
    clean = read_functions(cases / "between-the-knots.csv")
    assert clean["h"](Q(3, 10)) == Q("0.061305069")
    assert read_functions(cases / "from-a-spreadsheet.csv") == clean


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.replace(",", separator) for separator in [",", ";", "\t", "|", " ", " , ", "   "]),
        *(CLEAN.encode(name) for name in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"]),
        *(CLEAN.replace("\n", end) for end in ["\r\n", "\r", "\n\n", "\n,\n", ",,\n"]),
        *(title + CLEAN for title in ["sep=,\n", "Table of x, h\nx, h\n\n", '"open\n', "# "]),
        CLEAN.upper(),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN + "x,h\n1,1\n# the end, at last\n",
        CLEAN + "#done!\n#TODO\n",
        '"x" , "h"\n"0","0"\n"0,5" , "0,3"\n"1","1"',
        f"```csv\n{CLEAN}```\n",
        "x,Remarks,h\n0,,0\n0.5,checked 2 times,0.3\n1,,1\n",
        "h,x\n1,1\n3/10,1/2\n0,0\n",
        ",x,h\n0,0,0\n1,.5,3E-1\n2,1.,+1\n",
        "Unnamed: 0,x,h\n0,0,0\n1,50%,30 %\n2,1,1\n",
        "index,x,h(x)\n1,0,0\n2,0.5,0.3\n3,1,1\n",
        "| x | h |\n|---|---|\n| 0 | 0 |\n| 0.5 | 0.3 |\n| 1 | 1 |\n",
        "x;h\n0,000;0,000\n0,500;0,300\n1,000;1,000\n",
    ],
)
def test_ordinary_variants(read, content):
    assert read(content) == read(content, ["h"]) == {"h": H}


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
@pytest.mark.parametrize("name", ["h", "θ", "ℓ", "é", "T°", "a\u00a0b"])
@pytest.mark.parametrize("number", ["1234,5", "1\u00a0234,5", "1’234,5"])
def test_a_short_table_is_the_same_in_each_encoding(read, encoding, name, number):
    if encoding == "cp1252" and name in "θℓ":
        name = "µ"
    found = read(f"x;{name}\n0;{number}\n1;2\n".encode(encoding), [name])
    assert found[name].values == (Q("1234.5"), 2)


def test_the_encoding_may_show_only_at_the_end(read):
    content = CLEAN + "1,1\n" * 9 + f"# {'a remark ' * 30_000}\n# à la fin\n"
    assert read(content.encode("cp1252")) == read(content) == {"h": H}


@pytest.mark.parametrize("content", [bytes(range(256)), CLEAN.encode("utf-16")[:-1]])
def test_what_is_no_text_is_refused(read, content):
    with pytest.raises(InputError, match="is not a text file"):
        read(content)


@pytest.mark.parametrize("heading", ["ell", "l", "L", "ℓ", "ELL"])
def test_spellings_of_ell(read, heading):
    assert read(CLEAN.replace("h", heading), ["f", "ell"]) == {"ell": H}


def test_an_exact_name_wins(read):
    assert list(read("x,G,g,l\n0,0,0,0\n1,1,1,1\n", ["g", "G", "ell", "l"])) == ["G", "g", "l"]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ("1,234;0,5", ("1.234", "0.5")),
        ("1.234;0.5", ("1.234", "0.5")),
        ("1.234;1.234,5", ("1234", "1234.5")),
        ("1,234;1,234,567", ("1234", "1234567")),
        ("1 234,5;−2", ("1234.5", "-2")),
    ],
)
def test_other_numbers_show_what_a_mark_means(read, cells, values):
    first, last = cells.split(";")
    assert read(f"x;h\n0;{first}\n1;{last}\n")["h"].values == tuple(map(Q, values))


def test_two_arguments(read):
    assert read(SQUARE) == {"h": PiecewiseLinear((0, 1), ((1, 2), (3, 4)))}
    assert read(SQUARE.replace("x,y", "Y,X"))["h"].values == ((1, 3), (2, 4))


def test_functions_named_like_the_arguments(read):
    assert read("x,y\n0,0\n0.5,0.3\n1,1\n") == {"y": H}
    assert read("x,x,y\n0,0,0\n0.5,0.3,0.3\n1,1,1\n", ["x", "y"]) == {"x": H, "y": H}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("0,0\n1,1\n", "line 1: found no header"),
        ("x,h\n", "line 1: there are no rows"),
        ("x,h\n0,0\n0,5,0,3\n1,1\n", "line 3: '0' is under no column; put quotes"),
        ("x,h\n0,0\n0.5\n1,1\n", "line 3: the header has 2 columns, but this row has 1"),
        ('x,h\n0,0\n"0.5,0.3\n1,1\n', "line 3: a quote is not closed"),
        ("x,h\n0,0\n0.5,#N/A\n1,1\n", "line 3: in column 'h', '#N/A' is not a number"),
        ("x,h\n0,0\n#REF!,#REF!\n1,1\n", "line 3: in column 'x', '#REF!' is not a number"),
        ("x;h\n#NV;#NV\n0;0\n1;1\n", "line 2: in column 'x', '#NV' is not a number"),
        ("x,h\n0,0\n2-Jan,0.3\n1,1\n", "line 3: in column 'x', '2-Jan' is a date"),
        ("x,h\n0,0\n,0.3\n1,1\n", "line 3: x is empty"),
        ("x,h\n0,0\n1,1\n2,1\n", r"line 4: the knot x = 2 is outside \[0, 1\]"),
        ("x,h\n0,0\n0.5,0.3\n", "line 3: 'h' stops at 0.5, and needs a value at 1"),
        ("x,h\n0,\n1,\n", "line 1: the column 'h' has no values"),
        (CLEAN + "1/2,0.4\n", "line 5: 'h' has another value at x = 0.5 on line 3"),
        ("x;h\n0;0\n1;1,234\n", "line 3: .*'1,234' is ambiguous: write 1234 or 1,2340"),
        ("x;h\n0;0,5\n1;1.234\n", "line 3: .*'1.234' is ambiguous"),
        ("x,h\n0,0\n1,1e9999\n", "line 3: .*exponent"),
        ("x,h,H\n0,0,0\n1,1,1\n", "line 1: there are two columns for 'h'"),
        ("x,k\n0,0\n1,1\n", "line 1: the column 'k' is not one of the functions, which are: h"),
        ("x,AB\n0,0\n1,1\n", "line 1: the column 'AB' could be 'ab' or 'Ab'"),
        (SQUARE.replace("1,0,3\n", ""), "'h' has no value at x = 1, y = 0"),
        (SQUARE + "0,,1\n", "line 6: 'h' has values both with and without y"),
    ],
)
def test_refusals_name_the_cause_and_the_line(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content, ["h", "ab", "Ab"])


def noted(path, names):
    notes = []
    return read_functions(path, names, note=notes.append), notes


@pytest.mark.parametrize("names", [["h"], None])
def test_the_one_column_that_is_no_function_holds_the_knots(cases, names):
    found, [note] = noted(cases / "tables/theta-header.csv", names)
    assert found == {"h": PiecewiseLinear(H.knots, (0, Q("0.35"), 1))}
    assert note.endswith("the column 'theta' was taken for the knots")


@pytest.mark.parametrize(
    ("content", "names"),
    [
        (CLEAN.replace("x", "level"), ["g", "h"]),
        (CLEAN.replace("x,h", "s,h(s)"), ["h"]),
        (CLEAN.replace("x,h", "s,h(s)"), None),
        ("The function h\n,H,why,y\n0,0,,0\n1,0.3,a guess,0.5\n2,1,,1\n", ["h"]),
        ("function,h\ncells,2\n" + CLEAN, ["h"]),
    ],
)
def test_knots_under_other_names(read, content, names):
    assert read(content, names) == {"h": H}


@pytest.mark.parametrize(
    ("header", "names", "cause"),
    [
        ("tau,theta,h", ["h"], "the knots could be 'tau' or 'theta'"),
        ("tau,theta,h", None, "the knots could be 'tau' or 'theta'"),
        ("f,g,h", ["f", "g", "h"], "found no header"),
        ("f,g,h", None, "found no header"),
    ],
)
def test_the_column_of_knots_is_never_guessed(read, header, names, cause):
    with pytest.raises(InputError, match=cause):
        read(SQUARE.replace("x,y,h", header), names)


def test_summed_knots_end_at_one(cases):
    found, [note] = noted(cases / "tables/summed-knots.csv", ["h"])
    assert found["h"].knots[-3:] == (Q("0.7999999999999999"), Q("0.8999999999999999"), 1)
    assert note.endswith("the last knot of 'h', 0.9999999999999999, was taken for 1")


@pytest.mark.parametrize("first", ["0", "1.3877787807814457e-16", "-2.8e-17"])
@pytest.mark.parametrize("last", ["1", "1.0000000000000007", "0.9999999999980838"])
def test_either_end_may_drift_either_way(read, first, last):
    assert read(f"x,h\n{first},0\n0.5,0.3\n{last},1\n") == {"h": H}
    square = f"x,y,h\n{first},{first},1\n{first},{last},2\n{last},{first},3\n{last},{last},4\n"
    assert read(square) == read(SQUARE)


def test_only_a_missing_end_is_mended(read):
    assert read(CLEAN + "0.9999999999999999,2\n")["h"].values[-2:] == (2, 1)
    with pytest.raises(InputError, match=r"line 5: the knot x = 1.0+2 is outside"):
        read(CLEAN + "1.0000000000000002,2\n")
    with pytest.raises(InputError, match=r"stops at 0\.999999,"):
        read("x,h\n0,0\n0.999999,1\n")


@pytest.mark.parametrize("command", ["certify", "simulate", "plot", "export"])
@pytest.mark.long
def test_commands_show_the_note(cli, cases, command):
    table = cases / "tables/summed-knots.csv"
    arguments = {
        "certify": ["eager-water-filling", "--functions", table],
        "simulate": ["water-filling", cases / "path.csv", "--functions", table],
        "plot": [table, "-o", "h.svg"],
        "export": [table, "-o", "h.csv"],
    }
    run = cli(command, *arguments[command])
    assert run.code == 0 and "was taken for 1" in run.out


@pytest.mark.parametrize(
    ("limit", "cause"),
    [
        ("TABLE_LINES", "1 lines"),
        ("TABLE_COLUMNS", "1 columns"),
        ("TABLE_CELLS", "1 cells"),
        ("ENTRY_LENGTH", "a line longer than"),
        ("CELLS", "line 4: 'h' has too many cells: the limit is 1"),
        ("SURFACE_CELLS", "line 6: the table has more than 4 rows for each column"),
    ],
)
def test_limits(read, monkeypatch, limit, cause):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match=cause):
        read(CLEAN + "1,1\n1,1\n1,not reached\n")


@st.composite
def functions(draw):
    knots = tuple(
        sorted(draw(st.sets(st.fractions(0, 1, max_denominator=9), max_size=2)) | {Q(0), Q(1)})
    )
    numbers = st.fractions(-9, 9, max_denominator=1000) | st.just(Q("1.234"))
    row = st.tuples(*[numbers] * len(knots))
    if draw(st.booleans()):
        return PiecewiseLinear(knots, draw(row))
    return PiecewiseLinear(knots, draw(st.tuples(*[row] * len(knots))))


NAMES = [
    "h",
    "H",
    "x",
    "X",
    "y",
    "l",
    "ℓ",
    "ell",
    "index",
    "h(x)",
    "=1+1",
    "'=a",
    "-f",
    "@g",
    'a,"b";c',
    "1",
]


@given(st.dictionaries(st.sampled_from(NAMES), functions(), min_size=1, max_size=4))
def test_round_trip(read, given):
    assert read(functions_csv(given)) == read(functions_csv(given), list(given)) == given


@pytest.mark.parametrize("name", NAMES)
def test_every_name_comes_back(read, name):
    assert read(functions_csv({name: H})) == read(functions_csv({name: H}), NAMES) == {name: H}


def test_plain_functions_are_written_plainly():
    assert functions_csv({"h": H}) == CLEAN


def test_no_name_is_written_as_a_formula():
    text = csv_text(["=a", "+b"], [["@c", "-d"], ["-1+cmd|x", "-1+2"], [Q(-1, 3), "-0.5e-3"]])
    assert list(csv.reader(text.splitlines())) == [
        ["'=a", "'+b"],
        ["'@c", "'-d"],
        ["'-1+cmd|x", "'-1+2"],
        ["-1/3", "-0.5e-3"],
    ]


@pytest.mark.parametrize(
    "original", [CLEAN, SQUARE, "Title;\n\nX;F;L\n0;0;\n0,5;;1/3\n1;1;\n0;;1\n1;;1\n"]
)
def test_fuzzed_tables_are_read_or_refused_in_one_line(read, original):
    refused = 0
    for data in mutations(original.encode(), 250):
        try:
            found = read(data)
        except InputError as error:
            assert "\n" not in str(error)
            refused += 1
        else:
            assert read(functions_csv(found)) == found
    assert 40 < refused < 250
