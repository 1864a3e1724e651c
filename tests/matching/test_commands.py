"""The algorithms with certified functions, through the command line and the public API."""

import json
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction as Q
from functools import cache

import networkx as nx
import pytest
from hypothesis import given

import frlp
from frlp._api.certification import certify_within
from frlp._plots.comparison import comparison_figure
from frlp._plots.figures import save_figure
from frlp._plots.style import plain_text
from frlp_matching.algorithms import ALGORITHMS
from frlp_matching.comparison import Comparison, Member, Ratio
from frlp_matching.families import groups, layered
from frlp_matching.simulation import number_text
from frlp_models.io.function_tables import functions_csv
from matching.support import BALANCED, instances, line, named_edges, run

EAGER = "eager-water-filling"
GRID = 6


@cache
def certified(name):
    return frlp.certify(name, n=GRID)


@pytest.fixture
def small_grids(monkeypatch):
    """Certifying on the spot is real, but uses a grid that takes no time."""

    def certify(lemma, request, budget):
        if request.functions is None:
            return certified(lemma.name)
        return certify_within(lemma, replace(request, n=GRID), budget)

    monkeypatch.setattr("frlp._api.simulation_functions.certify_within", certify)


def graph_of(edges):
    graph = nx.Graph(edges)
    for deadline, node in enumerate(graph, 1):
        graph.add_node(node, arrival=0, deadline=deadline)
    return graph


@pytest.mark.long
@pytest.mark.parametrize("name", ["water-filling", EAGER])
@given(instances())
def test_every_edge_has_the_certified_ratio_exactly(name, instance):
    proof = certified(name)
    result = run(name, instance, proof.functions, exact=True)
    assert proof.lower > Q(58, 100)
    assert sum(result.duals.values()) == result.size <= result.fractional_optimum
    assert all(result.duals[u] + result.duals[v] >= proof.lower for u, v in named_edges(instance))
    for v in result.duals:
        assert sum(amount for edge, amount in result.matching.items() if v in edge) <= 1


@pytest.mark.parametrize("name", ALGORITHMS)
@pytest.mark.parametrize("instance", [groups(6, 6), layered(5, 8)])
@pytest.mark.long
def test_the_hard_families_bear_out_the_lemmas(name, instance):
    proof = certified(name)
    result = run(name, instance, proof.functions, proof.lower, samples=2000)
    assert result.consistent
    assert proof.lower - 0.02 < result.least_edge_sum <= result.ratio + 1e-9


def test_the_path(cli, cases):
    command = "simulate", EAGER, cases / "path.csv", "--functions", cases / "identity.csv"
    result = cli(*command, "--json", "--exact").json
    assert (result["size"], result["optimum"], result["exact"]["size"]) == (27 / 16, 2, "27/16")
    assert result["duals"] == {"a": 121 / 512, "b": 161 / 256, "c": 57 / 128, "d": 193 / 512}
    assert (result["least_edge"], result["least_edge_sum"]) == (["c", "d"], 421 / 512)
    assert Q(1, 2) - Q(1, 10**9) <= Q(result["guarantee"]) <= Q(1, 2)
    text = cli(*command, "--exact", "--trace")
    assert text.code == 0
    assert "1 arrival b a: 1/2" in " ".join(text.out.split())
    assert "421/512, on (c, d)" in text.out


@pytest.mark.long
@pytest.mark.parametrize("name", ALGORITHMS)
def test_without_functions_the_lemma_is_certified(cli, cases, small_grids, name):
    result = cli("simulate", name, cases / "path.json", "--json", "--trace").json
    assert Q(result["guarantee"]) == certified(name).lower
    assert result["consistent"]
    assert len(result["trace"]) == 8
    assert "consistent with" in cli("simulate", name, cases / "path.json", "--trace").out


def test_a_certificate_is_verified_and_must_be_the_algorithm_s_own(cli, cases, tmp_path):
    def simulate(name):
        return cli("simulate", name, cases / "path.json", "--functions", "proof.json", "--json")

    certified(EAGER).save("proof.json")
    assert Q(simulate(EAGER).json["guarantee"]) == certified(EAGER).lower
    assert f"certified for {EAGER}, not ranking" in simulate("ranking").err
    document = json.loads((tmp_path / "proof.json").read_text())
    document["claim"]["lower"] = document["scalars"]["ratio"] = "7/10"
    (tmp_path / "proof.json").write_text(json.dumps(document))
    assert (simulate(EAGER).code, simulate(EAGER).out) == (2, "")
    assert "refuted" in simulate(EAGER).err


def test_another_model_s_ratio_is_not_borrowed(tmp_path):
    proof = certified("online-bipartite")
    proof.save(tmp_path / "proof.json")
    result = frlp.simulate("water-filling", graph_of(["ab"]), functions=tmp_path / "proof.json")
    assert proof.lower > 0.62
    assert float(result.guarantee) == pytest.approx(0.5542, abs=0.005)


def test_a_table_that_proves_nothing_is_still_run(cli, cases):
    result = cli("simulate", EAGER, cases / "path.json", "--functions", cases / "flat.csv")
    assert result.code == 0
    assert "certified ratio  none" in result.out
    assert "warning: no ratio is certified for these functions" in result.out


@pytest.mark.long
def test_balanced_ranking_from_a_table(cli, cases, tmp_path, small_grids):
    def simulate(functions):
        (tmp_path / "table.csv").write_text(functions_csv(functions))
        arguments = cases / "path.json", "--functions", "table.csv", "--json"
        return cli("simulate", "balanced-ranking", *arguments).json

    proof = certified("balanced-ranking")
    assert Q(simulate(proof.functions)["guarantee"]) >= proof.lower - Q(1, 10**9)
    without_ell = simulate({name: proof.functions[name] for name in "fg"})
    assert float(Q(without_ell["guarantee"])) == pytest.approx(proof.lower, abs=0.005)


def test_a_graph_and_a_result_in_python():
    graph, proof = graph_of([(1, 2), (2, 3), (1, 3)]), certified(EAGER)
    result = frlp.simulate(EAGER, graph, functions=proof, exact=True)
    assert (result.size, result.optimum, result.fractional_optimum) == (Q(3, 2), 1, Q(3, 2))
    assert result.matching == dict.fromkeys([(1, 2), (2, 3), (1, 3)], Q(1, 2))
    assert result.least_edge_sum >= result.guarantee > Q(58, 100)


def test_knots_and_values_in_python():
    result = frlp.simulate(EAGER, graph_of(["ab"]), functions={"h": ([0, 1], [0, 1])})
    assert result.duals == {"a": 0.25, "b": 0.75}


def test_a_seed_fixes_the_output(cli, cases, small_grids):
    def simulate(seed):
        arguments = cases / "path.json", "--samples", 100, "--seed", seed
        return cli("simulate", "ranking", *arguments).out

    assert simulate(1) == simulate(1) != simulate(2)


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("greedy", {}, "no algorithm 'greedy'; choose from ranking"),
        ("ranking", {"samples": 1}, "number of samples must be a whole number, at least 2"),
        ("ranking", {"samples": 10**9}, "room for at most 12500000"),
        ("ranking", {"seed": -1}, "seed must be"),
        ("ranking", {"exact": True}, "cannot be run exactly"),
        ("ranking", {"functions": 3}, "not int"),
        ("ranking", {"functions": {"g": ([0, 1], [0, 2])}}, r"g\(1\) is outside"),
        ("balanced-ranking", {"functions": {"g": BALANCED["g"]}}, "needs a function f"),
        (EAGER, {"functions": {"h": line(0, 1, 0, 1)}}, "falls after 1/3"),
        (EAGER, {"functions": {"h": line(0, "1/2")}}, r"h\(1\) = 1"),
        (EAGER, {"instance": [("a", "b")]}, "a NetworkX graph or a path, not list"),
    ],
)
def test_refusals(name, options, cause):
    with pytest.raises(frlp.InputError, match=cause):
        frlp.simulate(name, **{"instance": graph_of(["ab"]), **options})


def test_the_time_limit(cli, cases):
    for command in ("simulate", EAGER, cases / "path.json"), ("compare", "groups"):
        result = cli(*command, "--time-limit", "1e-9", "--json")
        assert (result.code, result.json["verdict"]) == (3, "undecided")
    with pytest.raises(frlp.Undecided):
        frlp.simulate(EAGER, graph_of(["ab"]), time_limit=1e-9)


@pytest.mark.long
def test_generate_then_simulate(cli, cases):
    assert "200 vertices" in cli("generate", "groups", "--size", 10, "-o", "groups.csv").out
    options = "--functions", cases / "identity.csv", "--json"
    result = cli("simulate", "water-filling", "groups.csv", *options).json
    assert result["ratio"] == pytest.approx(0.611175, abs=5e-7)


def test_an_instance_does_not_destroy_a_certificate(cli, tmp_path):
    certified(EAGER).save("proof.json")
    proof = (tmp_path / "proof.json").read_bytes()
    assert "It is kept as" in cli("generate", "groups", "--size", 2, "-o", "proof.json").err
    assert proof in [path.read_bytes() for path in tmp_path.iterdir()]


def test_compare(cli, tmp_path, small_grids):
    command = "compare", "upper-triangular", "--sizes", "3,1"
    result = cli(*command, "--json", "-o", "plot.svg").json
    assert [member["size"] for member in result["instances"]] == [1, 3]
    ratios = result["instances"][1]["ratios"]
    assert ratios["water-filling"] == {"value": pytest.approx(13 / 18), "interval": None}
    assert ratios["ranking"]["interval"][0] < 13 / 18 < ratios["ranking"]["interval"][1]
    assert result["guarantees"] == {name: str(certified(name).lower) for name in ALGORITHMS}
    assert "Balanced Ranking" in (tmp_path / "plot.svg").read_text()
    assert "0.722222" in cli(*command).out
    assert "not bipartite" in cli("compare", "random", "--sizes", "1,30", "--samples", 10).out


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("generate stars --size 3 -o i.json", "no family 'stars'"),
        ("generate groups --size 0 -o i.json", "size must be a whole number, at least 1"),
        ("generate groups --size 3 -o i.txt", "ends in .json or .csv"),
        ("generate layered --size 500 --length 900 -o i.json", "more than 12,000,000 edges"),
        ("generate random --size 3 --length 2 -o i.json", "have a length"),
        ("generate groups --size 3 --degree 2 -o i.json", "have a degree"),
        ("compare groups --sizes 2,x", "whole numbers"),
        ("compare groups -o plot.gif", "ends in .png, .svg or .pdf"),
        ("compare groups -o missing/plot.png", "cannot write"),
        ("simulate ranking missing.json", "cannot read missing.json"),
    ],
)
def test_bad_commands_leave_nothing_behind(cli, tmp_path, command, cause):
    result = cli(*command.split())
    assert (result.code, result.out, list(tmp_path.iterdir())) == (2, "", [])
    assert cause in result.err


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")]
)
@pytest.mark.long
def test_figures_are_reproducible_and_names_stay_text(tmp_path, suffix, start):
    member = Member(1, 2, 1, 1, dict.fromkeys(ALGORITHMS, Ratio(0.7, (0.6, 0.8))))
    name = plain_text(r"a_b & <i>100%</i> $\nonsense$ 名")
    comparison = Comparison(name, (member,), dict.fromkeys(ALGORITHMS, Q(1, 2)), ())
    paths = [tmp_path / f"{i}.{suffix}" for i in range(2)]
    for path in paths:
        save_figure(comparison_figure([comparison]), path)
    assert paths[0].read_bytes() == paths[1].read_bytes()
    assert paths[0].read_bytes().startswith(start)


def test_a_fraction_of_any_length_is_printed():
    assert number_text(Q(1, 10**5000)) == "1/1" + "0" * 5000


def test_help_imports_no_numerical_library():
    code = "import sys, frlp._cli as c; c.run(['simulate', '--help']); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert "frlp._api.simulation" in loaded.stdout.split()
    assert not {"numpy", "scipy", "networkx", "matplotlib", "highspy"} & {*loaded.stdout.split()}
