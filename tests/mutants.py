"""Change one line of the code that a verdict rests on, and see whether its tests notice.

Cosmic Ray makes the changes, in a copy of the project. Each survivor is printed for a reader to
judge: most change only the order of a search, a limit or a message.
"""

import argparse
import difflib
import os
import random
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator

from frlp_certify.standalone.assembly import MODULES, Role

ROOT = Path(__file__).parents[1]
SOURCE_ROOTS = ".", "lp_models", "solvers", "certify", "matching"
# A mutant whose tests pass either of these limits is taken to run away, and so to be caught.
PROCESSOR_SECONDS, BYTES = 300, 6 << 30

REWRITES = "tests/certify/test_rewrite_guards.py"
GUARDS = "tests/certify/test_guards.py"
CONTINUUM, CEILING = "tests/certify/continuum", "tests/certify/ceiling"
DAMAGE = ["tests/certify/test_damaged_certificates.py", "tests/front_door/api/test_tampering.py"]
MEANING = ["tests/models", GUARDS, CONTINUUM, CEILING]
FORMULAS = [
    "tests/models/algebra/test_formulas.py",
    "tests/certify/standalone/test_formulas.py",
    "tests/front_door/api/test_formulas.py",
]
APPROXIMATIONS = [
    "tests/certify/test_half_line_guards.py",
    f"{CEILING}/test_stations.py",
    "tests/front_door/api/test_half_lines.py",
    "tests/front_door/api/test_irrational_places.py",
    "tests/front_door/api/test_products.py",
]
NEAREST_TESTS = {
    "certify/frlp_certify/appendix*.py": ["tests/certify/test_appendix_rows.py"],
    "certify/frlp_certify/ceiling/*.py": [GUARDS, CEILING],
    "certify/frlp_certify/continuum/*.py": [GUARDS, CONTINUUM],
    "certify/frlp_certify/continuum/slanted/*.py": [f"{CONTINUUM}/test_affine_arguments.py"],
    "certify/frlp_certify/core/*.py": [GUARDS, "tests/certify/core", *DAMAGE],
    "certify/frlp_certify/finite/*.py": ["tests/certify/finite"],
    "certify/frlp_certify/standalone/**/*.py": ["tests/certify/standalone", CEILING, REWRITES],
    "certify/frlp_certify/verification.py": [GUARDS, *DAMAGE, CONTINUUM],
    "lp_models/frlp_models/algebra/*.py": MEANING,
    "lp_models/frlp_models/algebra/formulas/*.py": FORMULAS,
    "lp_models/frlp_models/approximations/**/*.py": APPROXIMATIONS,
    "lp_models/frlp_models/language/formula*.py": ["tests/models", *FORMULAS],
    "lp_models/frlp_models/reductions/**/*.py": ["tests/models/reductions", REWRITES],
    "lp_models/frlp_models/statement/*lemma.py": MEANING,
}

PROVES_NOTHING = (
    "continuum/steering.py",
    "continuum/slanted/steering.py",
    "standalone/assembly.py",
    "standalone/features.py",
    *(f"standalone/{module.path}" for module in MODULES if module.role is not Role.PROOF),
)
IDLE_KEYWORDS = "strict=", "frozen=", "slots=", "repr="  # on right code, these change nothing

# The slips that a programmer makes. The library has others, such as + for <<, which only crash.
ARITHMETIC = "Add_Sub", "Sub_Add", "Mul_Div", "Div_Mul", "BitAnd_BitOr"
COMPARISONS = "Lt_LtE", "Lt_Gt", "LtE_Lt", "LtE_GtE", "Gt_GtE", "Gt_Lt", "GtE_Gt", "GtE_LtE"
OPERATORS = [
    *(f"ReplaceBinaryOperator_{change}" for change in ARITHMETIC),
    *(f"ReplaceComparisonOperator_{change}" for change in (*COMPARISONS, "Eq_NotEq", "NotEq_Eq")),
    *(f"ReplaceUnaryOperator_Delete_{operator}" for operator in ("USub", "Invert", "Not")),
    "ReplaceTrueWithFalse",
    "ReplaceFalseWithTrue",
    "ReplaceAndWithOr",
    "ReplaceOrWithAnd",
    "NumberReplacer",
    "ZeroIterationForLoop",
]


class Mutant(NamedTuple):
    path: Path
    operator: str
    occurrence: int
    tests: list[str]


def all_mutants(project, only):
    for pattern, tests in NEAREST_TESTS.items():
        for path in sorted(project.glob(pattern)):
            name = str(path.relative_to(project))
            if not re.search(only, name) or name.endswith(PROVES_NOTHING):
                continue
            nodes = list(ast_nodes(get_ast(path.read_text())))
            for kind in OPERATORS:
                operator = get_operator(f"core/{kind}")()
                places = [node for node in nodes for _ in operator.mutation_positions(node)]
                for occurrence, node in enumerate(places):
                    if not node.parent.get_code().strip().startswith(IDLE_KEYWORDS):
                        yield Mutant(path, kind, occurrence, tests)


def set_limits():
    resource.setrlimit(resource.RLIMIT_CPU, (PROCESSOR_SECONDS, PROCESSOR_SECONDS))
    resource.setrlimit(resource.RLIMIT_AS, (BYTES, BYTES))


def tests_pass(project, tests):
    environment = {
        **os.environ,
        "PYTHONPATH": os.pathsep.join(str(project / root) for root in SOURCE_ROOTS),
        "PYTHONDONTWRITEBYTECODE": "1",  # a cached module could hide a change of equal length
    }
    command = [sys.executable, "-m", "pytest", "-q", "-x", "-p", "no:cacheprovider", *tests]
    run = subprocess.run(
        command, cwd=project, env=environment, capture_output=True, preexec_fn=set_limits
    )
    return run.returncode == 0


def survives(project, mutant):
    original = mutant.path.read_text()
    changed = mutate_code(original, get_operator(f"core/{mutant.operator}")(), mutant.occurrence)
    mutant.path.write_text(changed)
    try:
        survived = tests_pass(project, mutant.tests)
        print(".", end="", file=sys.stderr, flush=True)
    finally:
        mutant.path.write_text(original)
    if survived:
        name = str(mutant.path.relative_to(project))
        lines = original.splitlines(keepends=True), changed.splitlines(keepends=True)
        print("".join(difflib.unified_diff(*lines, name, "survivor", n=1)), flush=True)
    return survived


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=150)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", help="a pattern for the paths of the files to change")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder) / "project"
        shutil.copytree(ROOT, project, ignore=shutil.ignore_patterns(".*", "__pycache__"))
        mutants = list(all_mutants(project, options.only))
        sample = random.Random(options.seed).sample(mutants, min(options.count, len(mutants)))
        if not sample:
            sys.exit(f"no path of a file to change matches {options.only!r}")
        if not tests_pass(project, sorted({test for mutant in sample for test in mutant.tests})):
            sys.exit("the tests fail before anything is changed")
        outcomes = Counter(survives(project, mutant) for mutant in sample)
    print(f"{len(sample)} of {len(mutants)} mutants: ", end="")
    print(f"{outcomes[False]} caught, {outcomes[True]} survived")


if __name__ == "__main__":
    main()
