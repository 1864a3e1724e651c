import fcntl

import pytest

from support.coq import Library


@pytest.fixture(scope="session")
def library(tmp_path_factory):
    """Compiled once, even when several workers run the tests."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if base.name.startswith("popen-") else base) / "coq-library"
    folder.mkdir(exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "ForPrograms.vo").exists():
            Library(folder).compile()
    return Library(folder)
