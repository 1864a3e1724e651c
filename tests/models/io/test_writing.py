import os
import stat

import pytest

from frlp_models.base.errors import InputError
from frlp_models.io.files import check_writable, write_atomically


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "old.json"
    path.write_text("old")
    return path


@pytest.mark.parametrize("kept", [0o600, 0o664, 0o755, 0o444])
def test_a_replaced_file_keeps_its_mode(old, kept):
    def parts():
        yield "n"
        assert [mode(path) for path in old.parent.iterdir()] == [kept, kept]
        yield "ew"

    old.chmod(kept)
    write_atomically(old, parts())
    assert (old.read_text(), mode(old)) == ("new", kept)


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
def test_a_replaced_file_keeps_its_owner(old):
    os.chown(old, 1234, 5678)
    write_atomically(old, "new")
    assert (old.stat().st_uid, old.stat().st_gid) == (1234, 5678)


def test_a_new_file_has_the_usual_mode(old):
    write_atomically(old.with_name("new"), "new")
    assert mode(old.with_name("new")) == mode(old)


@pytest.mark.parametrize("name", ["old.json", "missing.json"])
def test_a_link_stays_and_its_file_is_written(old, name):
    link = old.parent / "links" / "latest"
    link.parent.mkdir()
    link.symlink_to(f"../{name}")
    old.chmod(0o640)
    write_atomically(link, "new")
    assert link.is_symlink()
    assert (old.with_name(name).read_text(), mode(old)) == ("new", 0o640)


@pytest.mark.parametrize("failure", [KeyboardInterrupt, InputError])
def test_a_failure_leaves_the_old_file_and_nothing_else(old, failure):
    def parts():
        yield "half"
        raise failure

    with pytest.raises(failure):
        write_atomically(old, parts())
    assert [path.read_text() for path in old.parent.iterdir()] == ["old"]


@pytest.mark.parametrize("write", [check_writable, lambda path: write_atomically(path, "new")])
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("loop", "symbolic links"),
        ("pipe", "not an ordinary file"),
        (".", "a folder"),
        ("new/", "a folder"),
        ("missing/new", "no such file"),
    ],
)
def test_what_cannot_be_replaced_is_left_alone(tmp_path, write, name, cause):
    (tmp_path / "loop").symlink_to("loop")
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match=cause):
        write(f"{tmp_path}/{name}")
    assert sorted(os.listdir(tmp_path)) == ["loop", "pipe"]
    assert (tmp_path / "loop").is_symlink() and (tmp_path / "pipe").is_fifo()
