"""Tables of sequences, as people save them."""

from fractions import Fraction as F

import pytest

from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.io.sequence_tables import read_sequences, sequences_in
from frlp_models.io.tables import no_note


@pytest.fixture
def read(tmp_path):
    def from_text(text, arities=None):
        (tmp_path / "a.csv").write_text(text)
        if arities is None:
            return sequences_in(tmp_path / "a.csv", Budget(), no_note)
        return read_sequences(tmp_path / "a.csv", arities, Budget(), no_note)

    return from_text


@pytest.mark.parametrize(
    "text",
    [
        "i,j,r\n1,2,0.5\n",
        "Our values\n\nI;J;R\n1;2;0,5\n",
        "r,client,time,remark\n1/2,1,2,late\n",
        'j,i,"r[i, j]"\n2,1,0.5\n',
        "j\ti\tr(j,i)\n1.0\t2.0\t50%\n",
    ],
)
def test_the_same_entry_is_read(read, text):
    assert read(text, {"r": 2, "a": 1}) == {"r": {(1, 2): F(1, 2)}}


def test_a_sequence_may_be_repeated_along_an_index_that_it_lacks(read):
    assert read("i,j,a,r\n1,1,7,0\n1,2,7,0\n", {"r": 2, "a": 1})["a"] == {(1,): 7}
    assert read("i,j,a\n1,,7\n1,2,\n", {"r": 2, "a": 1}) == {"a": {(1,): 7}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("j,i,r\n1,2,3\n", r"ambiguous: write r\[i,j\] or r\[j,i\]"),
        ("i,i,r\n1,2,3\n", "the same heading"),
        ('i,j,"r[i,m]"\n1,2,3\n', "must name 2 of the columns"),
        ("i,r\n1,3\n", "a column of whole numbers for each index"),
        ("i,a,rr\n1,2,3\n", "too many for the indices of 'a'"),
        ("i,a,a\n1,2,3\n", "two columns for 'a'"),
        ("i,a\n1,2\n1,3\n", r"line 3: 'a' has another value at \[1\]"),
        ("i,a\n1.5,2\n", "whole number"),
        ("i,j,r\n1,1,1\n,2,3\n", "line 3: an index is empty"),
    ],
)
def test_a_doubtful_table_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, {"r": 2, "a": 1})


def test_with_no_model_the_first_column_tells_sequences_from_functions(read):
    assert read("x,h\n0,0\n1,1\n") == {}
    assert read("i,j,x,r\n0,,5,\n0,3,,6\n") == {"x": {0: 5}, "r": {(0, 3): 6}}
    with pytest.raises(InputError, match="'a' lacks a value"):
        read("i,a\n1,1\n3,1\n")
