import gzip
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from frlp._api.saved import open_saved
from frlp_matching.instance_files import read_instance
from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.io import json_files
from frlp_models.io.json_files import JsonStream, naming_faults, read_json
from support.mutations import mutations

texts = st.text('a"\\[]{},:é\n', max_size=9)
values = st.recursive(
    texts | st.integers() | st.none(),
    lambda inner: st.lists(inner, max_size=5) | st.dictionaries(texts, inner, max_size=3),
    max_leaves=12,
)


def streamed(text):
    stream = JsonStream(text, Budget())
    with naming_faults("file"):
        return {
            key: list(stream.entries()) if stream.next_is("[") else stream.value()
            for key in stream.members()
        }


def containers(value):
    if not isinstance(value, list | dict):
        return 0
    return 1 + sum(map(containers, value.values() if isinstance(value, dict) else value))


@given(st.lists(values), values, st.integers(1, 60), st.sampled_from([None, 1]))
def test_a_stream_agrees_with_the_json_module(entries, other, chunk, indent):
    content = {"entries": entries, "other": other}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(json_files, "_CHUNK", chunk)
        assert streamed(json.dumps(content, indent=indent)) == content


def test_a_stream_refuses_what_the_json_module_refuses():
    refused = 0
    for data in mutations(b'{"a": [[1, 2], [3], {"b": [4]}, {}, "],"], "cd": 5, "efg": []}', 1500):
        text = data.decode("latin-1").replace("\r", "\n")
        try:
            found = streamed(text)
        except InputError:
            refused += 1
        else:
            assert found == json.loads(text, parse_float=json_files.parse_number)
    assert 500 < refused < 1500


@pytest.mark.parametrize("text", ['{"a": [1,]}', '{"a": [[1],]}', '{"a": 1,}', "{} {}", "{1: 2}"])
def test_stray_marks(text):
    with pytest.raises(InputError, match="line 1: not valid JSON"):
        streamed(text)


@pytest.mark.parametrize("digits", range(250, 262))
def test_a_number_is_not_cut_where_the_decoder_stops_looking(digits):
    assert streamed('{"a": %s.0e1}' % ("1" * digits)) == {"a": int("1" * digits + "0")}


@pytest.mark.parametrize("value", ["a" * 99_999, {"a": [[]] * 99_999}])
def test_one_value_may_not_be_huge(monkeypatch, value):
    text = json.dumps({"a": value})
    assert streamed(text) == {"a": value}
    monkeypatch.setattr(limits, "ENTRY_LENGTH", 90_000)
    with pytest.raises(InputError, match="one value is longer than"):
        streamed(text)


@given(value=values, chunk=st.integers(1, 9))
def test_brackets_in_names_do_not_count(tmp_path_factory, value, chunk):
    path = tmp_path_factory.getbasetemp() / "counted.json"
    path.write_text(json.dumps([value]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(json_files, "_CHUNK", chunk)
        patch.setattr(limits, "JSON_CONTAINERS", containers([value]))
        assert read_json(path) == [value]
        patch.setattr(limits, "JSON_CONTAINERS", containers(value))
        with pytest.raises(InputError, match="lists and objects"):
            read_json(path)


@pytest.mark.parametrize(
    ("limit", "cause"), [("JSON_VALUES", "more than 99 values"), ("FILE_BYTES", "is larger than")]
)
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_limits_come_before_parsing(tmp_path, monkeypatch, limit, cause, pack):
    (tmp_path / "big.json").write_bytes(pack(b"[" + b"0," * 100 + b"not JSON"))
    monkeypatch.setattr(limits, limit, 99)
    with pytest.raises(InputError, match=cause):
        read_json(tmp_path / "big.json")


@pytest.mark.parametrize("read", [open_saved, read_instance])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("```json\n{}\n```", "line 1: .*Markdown fence"),
        ('{\n// a remark\n"a": 1}', "line 2: .*no comments"),
        ('{"a": [1, 2,\n]}', "a comma follows the last entry"),
    ],
)
def test_slips_of_the_hand_are_named(tmp_path, read, text, cause):
    (tmp_path / "edited.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        read(tmp_path / "edited.json")


@pytest.mark.parametrize("name", ["solution", "lemma-ranking", "lemma-surface"])
@pytest.mark.parametrize("part", ["knots", "values"])
def test_cells_are_counted_before_their_numbers_are_parsed(cases, tmp_path, name, part):
    content = json.loads((cases.parent / f"samples/v1/{name}.json").read_text())
    for function in content["functions"].values():
        function[part] = [None] * (limits.CELLS + 2)
    (tmp_path / "large.json").write_text(json.dumps(content))
    with pytest.raises(InputError, match="100001 cells, and the limit is"):
        open_saved(tmp_path / "large.json")
