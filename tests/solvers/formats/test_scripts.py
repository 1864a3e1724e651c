"""A script or a notebook gives the one LP that it makes, as its authors wrote it."""

import json
import subprocess
import sys
from textwrap import indent

import pulp
import pytest

import frlp
from frlp import InputError
from support.finite import exactly, outcome

PULP = """m = pulp.LpProblem("p", pulp.LpMaximize)
m += m.add_variable("x", 0, top) + 1"""
# Each maximises x + 1 over 0 ≤ x ≤ top, but for linprog, which minimises x over x ≥ top + 1.
LIBRARIES = {
    "import pulp": PULP,
    "import gurobipy as gp": """with gp.Env() as env, gp.Model(env=env) as m:
    m.setObjective(m.addVar(ub=top) + 1, gp.GRB.MAXIMIZE)
    m.optimize()""",
    "import cvxpy as cp": """x = cp.Variable()
cp.Problem(cp.Maximize(x + 1), [x >= 0, x <= top]).solve(solver=cp.SCIPY)""",
    "import highspy": """h = highspy.Highs()
h.maximize(h.addVariable(0, top) + 1)
h.resetGlobalScheduler(True)""",
    "from pyomo.environ import *": """m = AbstractModel()
m.x = Var(bounds=(0, top))
m.goal = Objective(rule=lambda m: m.x + 1, sense=maximize)
m.create_instance()""",
    "from scipy.optimize import linprog": """b = [-top - 1]
linprog([1], [[-1]], b)
b[0] = 0""",
}


def script(folder, imports, calls):
    path = folder / "a.py"
    path.write_text(f"{imports}\ndef solve(top):\n{indent(LIBRARIES[imports], '    ')}\n{calls}\n")
    return path


@pytest.mark.parametrize("imports", LIBRARIES)
def test_an_lp_that_a_function_keeps_to_itself(tmp_path, imports):
    before = pulp.LpProblem.__init__
    path = script(tmp_path, imports, "if __name__ == '__main__':\n    raise SystemExit(solve(3))")
    result = frlp.bound(path)
    assert outcome(result) == exactly(4)
    assert "the one made at a.py:" in result.notes[0]
    assert pulp.LpProblem.__init__ is before


@pytest.mark.long
def test_a_library_that_the_script_is_first_to_import(tmp_path):
    path = script(tmp_path, "from scipy.optimize import linprog", "solve(3)")
    command = [sys.executable, "-m", "frlp", "bound", path, "--json"]
    assert json.loads(subprocess.check_output(command))["upper"] == "4"


def test_of_several_lps_none_is_chosen(tmp_path):
    calls = "solve(3)\nother = pulp.LpProblem('q')\nalias = other"
    with pytest.raises(InputError, match=r"2 LPs \(the one made at a.py:3, `other`\). Which is"):
        frlp.bound(script(tmp_path, "import pulp", calls))
    assert outcome(frlp.bound(script(tmp_path, "import pulp", f"{calls}\nproblem = alias"))) == (
        exactly(0)
    )


def test_the_main_part_may_add_to_the_lp_and_each_line_runs_once(tmp_path, capfd):
    main = "if __name__ == '__main__':\n    print('main')\n    m += m.variables()[0] <= 2"
    (tmp_path / "a.py").write_text(f"import pulp\ntop = 3\nprint('top')\n{PULP}\n{main}")
    assert outcome(frlp.bound(tmp_path / "a.py")) == exactly(3)
    assert capfd.readouterr().err == "top\nmain\n"


@pytest.mark.parametrize(
    ("above", "below", "optimum"),
    [("", "problem += problem.variables()[0] <= 2", 3), ("top = 6", "", 7)],
)
def test_problem_is_what_the_main_part_makes_it(tmp_path, above, below, optimum):
    guard = "if __name__ == '__main__':\n    {}\n    pass\n".format
    source = f"import pulp\ntop = 9\n{guard(above)}{PULP}\nproblem = m\n{guard(below)}"
    (tmp_path / "a.py").write_text(source)
    assert outcome(frlp.bound(tmp_path / "a.py")) == exactly(optimum)


@pytest.mark.parametrize("lp", ["m", "__file__"])
def test_the_main_part_may_call_frlp(tmp_path, lp):
    main = f"if __name__ == '__main__':\n    assert frlp.bound({lp}).upper == 4"
    (tmp_path / "a.py").write_text(f"import frlp, pulp\ntop = 3\n{PULP}\n{main}")
    assert outcome(frlp.bound(tmp_path / "a.py")) == exactly(4)


def test_a_main_part_that_fails_gives_no_lp(tmp_path):
    calls = "if __name__ == '__main__':\n    solve(3)\n    raise SystemExit(1)"
    with pytest.raises(InputError, match="line 7: the file exits"):
        frlp.bound(script(tmp_path, "import pulp", calls))


def notebook(folder, *codes):
    cells = [{"cell_type": "code", "source": code.splitlines(keepends=True)} for code in codes]
    text = {"cell_type": "markdown", "source": "top = 9"}
    (folder / "a.ipynb").write_text(json.dumps({"cells": [*cells, text]}))
    return folder / "a.ipynb"


def test_a_notebook(tmp_path, cli):
    cells = "!pip install pulp\n%matplotlib inline\nimport pulp", "top = (11\n%time_\n)"
    path = notebook(tmp_path, "%time time_ = 8", *cells, f"%%time\n{PULP}")
    assert outcome(frlp.bound(path)) == exactly(4)
    assert cli("export", path, "-o", "a.lp").code == 0
    assert outcome(frlp.bound(tmp_path / "a.lp")) == exactly(4)


def test_a_magic_that_could_change_the_lp_is_refused(tmp_path):
    with pytest.raises(InputError, match="line 3: SyntaxError"):
        frlp.bound(notebook(tmp_path, "import pulp\ntop = 3", "%run more.py", PULP))
    with pytest.raises(InputError, match="not a notebook with code cells"):
        frlp.bound(notebook(tmp_path))
