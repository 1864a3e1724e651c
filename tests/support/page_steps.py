"""Follow a page of the manual as its reader would, and compare what is printed with what it shows.

As a script, this follows one page in the working folder, with a new process for each step. It needs
only the standard library, so `.ci/installed` can run it where nothing but frlp is installed.
"""

import re
import subprocess
import sys
from pathlib import Path

BLOCK = re.compile(r"([^\n]*)\n\n```(\w+)\n(.*?)```", re.DOTALL)
EXIT_CODES = {"refuted": 1, "undecided": 3}
INSTALLING = ("git ", "pip ", "cd ", "python3 -m venv ", "source ")
SLOW = ("make ", "python benchmarks/")


def steps(page):
    """(kind, content, detail): a file and its name, or something to run and what it must print."""
    for lead, language, body in BLOCK.findall(page.read_text(encoding="utf-8")):
        if saved := re.search(r"Save this as `(.+?)`", lead):
            yield "file", body, saved[1]
        elif language == "python":
            yield "python", body, []
        elif language == "sh":
            yield from (("shell", line, []) for line in body.splitlines())
        elif language == "console":
            for command, *shown in map(str.splitlines, re.split(r"(?m)^\$ ", body)[1:]):
                yield "shell", command, shown


def rough(text):
    """Later digits, and which counterexample is met first, may differ between machines."""
    text = " ".join(text.split())
    text = re.sub(r"\d{6,}/\d+ \(", "(", text)  # a long fraction, which its decimal follows
    return re.sub(r"(\.\d{4})\d+| fails by .*", r"\1", text)


def follow(page, run_step):
    """`run_step(kind, content)` gives a step's exit code, standard output and standard error."""
    for kind, content, detail in steps(page):
        if kind == "file":
            Path(detail).write_text(content, encoding="utf-8")
        elif not content.startswith(INSTALLING + SLOW):
            code, out, err = run_step(kind, content)
            meant = max((EXIT_CODES.get(line.split(":")[0], 0) for line in detail), default=0)
            assert (code, err) == (meant, ""), f"{content}\nexits with {code}\n{out}{err}"
            printed = [rough(line) for line in out.splitlines()]
            for line in detail:
                is_printed = any(actual.startswith(rough(line)) for actual in printed)
                assert is_printed, f"{content}\ndoes not print\n{line}\nbut\n{out}"


def run_in_new_process(kind, content):
    program = sys.executable if kind == "python" else "sh"
    done = subprocess.run([program, "-c", content], capture_output=True, encoding="utf-8")
    return done.returncode, done.stdout, done.stderr


if __name__ == "__main__":
    follow(Path(sys.argv[1]), run_in_new_process)
