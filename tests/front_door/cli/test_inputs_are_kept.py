"""No command writes over one of its inputs, however the output is spelt."""

import os
import shutil
from pathlib import Path

import pytest

import frlp
from support.paths import CASES, ROOT, SAMPLES

MODEL = ROOT / "examples" / "models" / "tent.py"
CERTIFICATE = SAMPLES / "lemma-water-filling.json"

# The command, the file that it reads, and the output that is made to lead to that file.
COMMANDS = [
    ("certify {} -o out.json", MODEL, "out.json"),
    ("certify {} -o out.json --plots", MODEL, "out.png"),
    ("certify water-filling --functions {} -o out.json", CERTIFICATE, "out.json"),
    ("solve {} -o out.csv", MODEL, "out.csv"),
    ("sweep {} -o out.csv", MODEL, "out.csv"),
    ("sweep {} -o out.csv -o out.svg", MODEL, "out.svg"),
    ("export {} -o out.lp", MODEL, "out.lp"),
    ("export {} -o out.csv", CERTIFICATE, "out.csv"),
    ("bound {} -o out.json", CASES / "constant.lp", "out.json"),
    ("plot {} -o out.png", CERTIFICATE, "out.png"),
    ("report {} -o out.html", CERTIFICATE, "out.html"),
    ("report {} -o out.md", CERTIFICATE, "out-functions.png"),
]


def assert_refused(run, copy, original):
    assert (run.code, run.out) == (2, "")
    assert "would replace its own input" in run.err
    assert Path(copy).read_bytes() == original.read_bytes()


@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize(("command", "source", "output"), COMMANDS)
def test_a_link_to_the_input_is_refused(cli, command, source, output, link):
    shutil.copy(source, source.name)
    link(source.name, output)
    assert_refused(cli(*command.format(source.name).split()), source.name, source)


@pytest.mark.parametrize("output", ["a.lp", "./a.lp", "here/a.lp", "missing/../a.lp", "a.lp/"])
def test_another_spelling_of_the_input_is_refused(cli, output):
    shutil.copy(CASES / "constant.lp", "a.lp")
    os.symlink(".", "here")
    assert_refused(cli("export", "a.lp", "-o", output), "a.lp", CASES / "constant.lp")


def test_a_sweep_from_python_keeps_its_model(tmp_path):
    model = shutil.copy(MODEL, tmp_path)
    with pytest.raises(frlp.InputError, match="would replace its own input"):
        frlp.sweep(model, [2], csv=model)


def test_a_plot_does_not_replace_the_certificate_beside_it(cli):
    assert cli("certify", "ranking", "-o", "c.png", "--plots").code == 2
