import datetime
import zipfile
from fractions import Fraction as Q

import openpyxl
import pytest

from frlp_matching.instance_files import read_instance
from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.io.function_tables import read_functions
from matching.support import PATH, named_edges

ROWS = [["x", "h"], [0, 0], [0.5, 0.3], [1, 1]]


@pytest.fixture
def book():
    return filled(ROWS)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "table.xlsx"


def filled(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def edit(path, *changes):
    """Change the XML, to get what other programs save and openpyxl does not."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for old, new in changes:
        [name] = [name for name in parts if old in parts[name]]
        parts[name] = parts[name].replace(old, new)
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)


def read(path, book=None):
    """The value of h at 1/2, and the notes."""
    if book:
        book.save(path)
    notes = []
    h = read_functions(path, ["h"], note=notes.append)["h"]
    assert h.knots == (0, Q(1, 2), 1)
    return h.values[1], notes


@pytest.mark.parametrize(
    ("value", "style", "meant"),
    [
        (0.3, "General", "0.3"),
        (0.7999999999999999, "General", "0.8"),
        (0.123456789012345, "General", "0.123456789012345"),
        (1.234, "#,##0.000", "1.234"),
        (0.305, "0.0%", "0.305"),
        (1.25e-7, "0.00E+00", "1.25e-7"),
        (0.125, "0.00", "0.125"),
        (1234567890123456, "0", "1234567890123456"),
        (1 / 3, "# ?/?", "1/3"),
        (1 - 1 / 3, "General", "2/3"),
        (0.142857142857143, "# ?/?", "1/7"),
        (0.33333333333333, "General", "0.33333333333333"),
        (123456789012.333, "General", "123456789012.333"),
        ("1/3", "@", "1/3"),
        (" 0,3 ", "@", "0.3"),
    ],
)
def test_numbers_are_what_the_user_sees(path, book, value, style, meant):
    book.active["B3"] = value
    book.active["B3"].number_format = style
    assert read(path, book) == (Q(meant), [])


def test_a_title_margins_and_remarks(path):
    top = [["Prices", datetime.date(2024, 1, 2)], [], [None, "x", "h", "remarks"]]
    book = filled([*top, [None, 0, 0, "fixed"], [], [None, 0.5, 0.3], [None, 1, 1]])
    book.active.merge_cells("A2:C2")
    assert read(path, book) == (Q("0.3"), [])


def test_hidden_rows_are_read_and_noted(path, book):
    book.active.row_dimensions[3].hidden = True
    value, [note] = read(path, book)
    assert value == Q("0.3") and "hidden rows" in note


def test_the_one_visible_sheet_with_a_table_is_read(path, book):
    book.create_sheet("About", 0).append(["h", "the price"])
    copy = book.copy_worksheet(book["Sheet"])
    copy["B3"] = 0.4
    with pytest.raises(InputError, match="table in sheet 'Sheet' and sheet 'Sheet Copy': hide"):
        read(path, book)
    book["Sheet"].sheet_state = "hidden"
    assert read(path, book) == (Q("0.4"), [])


@pytest.mark.parametrize(
    ("value", "cause"), [("=0", "A2 has not been calculated"), ("#REF!", "delete all but one")]
)
def test_a_sheet_without_its_values_is_not_passed_over(path, book, value, cause):
    copy = book.copy_worksheet(book.active)
    copy["A2"] = copy["B2"] = value
    with pytest.raises(InputError, match=cause):
        read(path, book)


CALCULATED = ' fullCalcOnLoad="1"', ""


def test_a_formula_is_read_only_once_it_is_calculated(path, book):
    book.active["B3"] = "=0.1+0.2"
    book.save(path)
    edit(path, ("<v />", "<v>0.30000000000000004</v>"))
    with pytest.raises(InputError, match="the formula in B3 has not been calculated"):
        read(path)
    edit(path, CALCULATED)
    assert read(path) == (Q("0.3"), [])
    edit(path, ("<v>0.30000000000000004</v>", ""))
    with pytest.raises(InputError, match="the formula in B3 has not been calculated"):
        read(path)


def test_a_formula_that_gives_no_text_is_an_empty_cell(path, book):
    book.active.append([0.7, '=""'])
    book.save(path)
    edit(path, CALCULATED, ('<c r="B5">', '<c r="B5" t="str">'))
    assert read(path) == (Q("0.3"), [])
    edit(path, ("<v />", ""))
    with pytest.raises(InputError, match="the formula in B5 has not been calculated"):
        read(path)


@pytest.mark.parametrize("name", ["strict.xlsx", "flat-package.xlsx"])
def test_other_forms_of_the_format_are_read_and_checked(cli, cases, path, name):
    path.write_bytes((cases / "tables" / name).read_bytes())
    assert cli("certify", "lemma-4.4", "--ratio", "0.592", "--functions", path).code == 0
    edit(path, ("<v>0.327</v>", "<f>0.3+0.027</f>"))
    with pytest.raises(InputError, match="the formula in B4 has not been calculated"):
        read(path)


def test_a_sheet_may_have_any_name_in_the_archive(path, book):
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name.replace("sheet1", "h"), part.replace(b"sheet1.xml", b"h.xml"))
    assert read(path) == (Q("0.3"), [])


def test_rows_past_the_stated_size_are_read(path, book):
    book.save(path)
    edit(path, ('<dimension ref="A1:B4"', '<dimension ref="A1:A2"'))
    assert read(path) == (Q("0.3"), [])


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (datetime.datetime(2024, 1, 2), "'2024-01-02' is a date, not a number"),
        (datetime.time(1, 2), "'01:02:00' is not a number"),
        (True, "'TRUE' is not a number"),
        ("#DIV/0!", "'#DIV/0!' is not a number"),
        ("1,234", "'1,234' is ambiguous"),
    ],
)
def test_what_is_no_number_is_refused(path, book, value, cause):
    book.active["B3"] = value
    with pytest.raises(InputError, match=f"sheet 'Sheet', row 3: in column 'h', {cause}"):
        read(path, book)


def test_a_time_that_python_cannot_hold_is_bad_input(path, book):
    book.active["B3"] = 1e300
    book.active["B3"].number_format = "[h]:mm"
    with pytest.raises(InputError):
        read(path, book)


def test_a_row_of_errors_is_no_comment(path, book):
    book.active.append(["#N/A", "#N/A"])
    with pytest.raises(InputError, match="row 5: in column 'x', '#N/A' is not a number"):
        read(path, book)


def test_merged_values_are_refused(path):
    book = filled([["x", "h"], [0, 0], [0.25, 0.3], [0.5], [1, 1]])
    book.active.merge_cells("B3:B4")
    with pytest.raises(InputError, match="row 3: it has merged cells"):
        read(path, book)


@pytest.mark.parametrize(
    ("limit", "cause"),
    [
        ("WORKBOOK_BYTES", "unpacks to more than"),
        ("TABLE_LINES", "1 lines"),
        ("TABLE_COLUMNS", "1 columns"),
        ("TABLE_CELLS", "1 cells"),
    ],
)
def test_limits(path, book, monkeypatch, limit, cause):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match=cause):
        read(path, book)


def test_a_far_cell_is_past_the_limit(path, book):
    book.active["XFD1048576"] = 1
    with pytest.raises(InputError, match="limit"):
        read(path, book)


def test_other_files_are_refused_in_one_line(path, book):
    with pytest.raises(InputError, match="found no header in any visible sheet"):
        read(path, openpyxl.Workbook())
    book.save(path)
    for data, cause in (path.read_bytes()[:-99], "is damaged"), (b"\xd0\xcf\x11\xe0", "an .xls"):
        path.write_bytes(data)
        with pytest.raises(InputError, match=cause):
            read(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", "")
    with pytest.raises(InputError, match="OpenDocument"):
        read(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("h.csv", "x,h")
    with pytest.raises(InputError, match=r"as an \.xlsx workbook"):
        read(path)


def test_an_instance(path):
    rows = [["a", 0, 5], ["b", 1, 4, "a"], ["c", 2, 6, "b"], ["d", 3.0, 7, "c"]]
    filled([["Name", "Arrival", "Deadline", "Neighbours"], *rows]).save(path)
    instance = read_instance(path)
    assert instance.vertices == list(PATH.vertices)
    assert sorted(named_edges(instance)) == sorted(named_edges(PATH))


@pytest.mark.long
def test_every_command_that_takes_a_table_takes_a_workbook(cli, cases, path, book):
    book.save(path)
    assert cli("export", path, "-o", "h.csv").code == 0
    assert path.with_name("h.csv").read_text() == "x,h\n0,0\n0.5,0.3\n1,1\n"
    for command in (
        ["certify", "eager-water-filling"],
        ["simulate", "eager-water-filling", cases / "path.csv"],
    ):
        runs = [cli(*command, "--functions", table) for table in (path, "h.csv")]
        assert runs[0] == runs[1] and runs[0].code == 0
    assert cli("plot", path, "-o", "h.svg").code == 0
