"""A script is run once, by one loader."""

import pytest

from frlp_models.base.errors import InputError
from frlp_models.io.scripts import run_script

COUNT_RUNS = "with open(__file__ + '.runs', 'a') as runs:\n    runs.write('x')\n"
PROBLEM = """
import pulp
problem = pulp.LpProblem("small", pulp.LpMaximize)
x = problem.add_variable("x", 0, 1)
problem += x
problem += 2 * x <= 1
"""


def test_a_script_stands_for_its_path_and_is_not_run_again(tmp_path):
    path = tmp_path / "s.py"
    path.write_text(COUNT_RUNS + "answer = 6 * 7\n")
    script = run_script(run_script(path))
    assert script.variable("answer") == 42
    assert path.samefile(script)
    assert (tmp_path / "s.py.runs").read_text() == "x"
    with pytest.raises(InputError, match=r"s\.py does not define `model`"):
        script.variable("model")


def test_export_runs_a_script_once_to_find_its_lp(tmp_path, cli):
    (tmp_path / "s.py").write_text(COUNT_RUNS + PROBLEM)
    assert cli("export", tmp_path / "s.py", "-o", tmp_path / "s.lp").code == 0
    assert "Maximize" in (tmp_path / "s.lp").read_text()
    assert (tmp_path / "s.py.runs").read_text() == "x"
