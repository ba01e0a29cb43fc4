import datetime
import os
import random
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import zealot

NAMES = [
    0,
    -7,
    2.5,
    10**30,
    (1, 2),
    ("a", (3, "b")),
    "Smith, J.",
    'say "hi"',
    " padded ",
    "",
    "007",
    "=1+1",
    "NA",
    "#x",
    "é🙂",
    "a\nb",
    "12",
    12.0,
]


def between(zero, one):
    return [{"opinion": 0, "nodes": [zero]}, {"opinion": 1, "nodes": [one]}]


def typed(values):
    return sorted((type(value).__name__, repr(value)) for value in values)


@pytest.mark.parametrize("seed", range(4))
def test_any_name_means_its_own_node_and_comes_back(seed):
    names = random.Random(seed).sample(NAMES, len(NAMES))
    exact = zealot.predict(graph=nx.path_graph(names), zealots=between(names[0], names[-1]), nodes=True)
    assert typed(exact["name"]) == typed(names)
    along_the_path = {name: place / (len(names) - 1) for place, name in enumerate(names)}
    assert dict(zip(exact["name"], exact["mean"], strict=True)) == pytest.approx(along_the_path, abs=1e-7)


def test_names_and_attributes_come_back_from_an_archive():
    graph = nx.path_graph(NAMES)
    given = {
        "age": 41,
        "score": 0.1,
        "member": True,
        "code": "007",
        "place": (1, 2),
        "tags": ["a", "b"],
        "id": 5,
        "degree": "PhD",
    }
    graph.nodes[(1, 2)].update(given)
    graph.nodes["007"].update(age=np.int64(3), score=float("nan"), born=datetime.date(2001, 2, 3))
    study = zealot.run(graph=graph, zealots=between((1, 2), "Smith, J."), runs=2, authors=["Our lab"], output="out")
    study = zealot.open(study.archive("out.zip"))

    nodes = {row["name"]: row for row in study.nodes().to_dict("records")}
    assert typed(nodes) == typed(NAMES)
    assert typed(nodes[(1, 2)]["node_degree" if key == "degree" else key] for key in given) == typed(given.values())
    assert (nodes["007"]["age"], nodes["007"]["score"], nodes["007"]["born"], nodes["007"]["degree"]) == (
        3,
        None,
        "2001-02-03",
        2,
    )

    means = study.query("node_means")
    means = dict(zip(means["name"], means["mean"], strict=True))
    assert (means[(1, 2)], means["Smith, J."]) == (0, 1)


def test_a_plan_names_the_nodes_with_their_attributes():
    graph = nx.grid_2d_graph(4, 4)
    nx.set_node_attributes(graph, {node: {"row": node[0], "inner": 0 < node[1] < 3, "step": 0.5} for node in graph})
    plan = zealot.control(
        graph=graph, zealots=[{"opinion": 0, "nodes": [(0, 0)]}], target=0.8, where={"row": [1, 2], "inner": True}
    )
    assert len(plan) > 0 and "_python" not in plan
    assert plan.step.tolist() == list(range(1, len(plan) + 1)) and set(plan.node_step) == {0.5}
    for node, row, inner in zip(plan["name"], plan.row, plan.inner, strict=True):
        assert node[0] == row and row in (1, 2) and inner is True


def test_where_finds_attributes_of_any_type():
    graph = nx.path_graph(5)
    nx.set_node_attributes(graph, {0: 1.0, 4: (1, "x")}, "kind")
    zealots = [{"opinion": 0, "count": 1, "where": {"kind": 1.0}}, {"opinion": 1, "count": 1, "where": {"kind": (1, "x")}}]
    assert zealot.predict(graph=graph, zealots=zealots, nodes=True)["mean"].tolist() == pytest.approx([0, 0.25, 0.5, 0.75, 1])


EDGES = pd.DataFrame({"weight": [1.0, 3.0], "target": [2, 2], "source": [1, 3]})
WEIGHTED = [(1, 2, {"weight": 1}), (3, 2, {"weight": 3})]
RENAMED = EDGES.set_axis(["w", "b", "a"], axis=1)


@pytest.mark.parametrize(
    ("graph", "middle"),
    [
        (EDGES, 0.75),
        (EDGES[["source", "target"]].set_axis([0, 1], axis=1), 0.5),
        ({"file": EDGES, "weights": False}, 0.5),
        ({"file": RENAMED, "columns": {"source": "a", "target": "b", "weight": "w"}}, 0.75),
        ({"file": EDGES, "direction": "influences"}, 0.75),
        (nx.Graph(WEIGHTED), 0.75),
        (nx.MultiGraph([(1, 2), (2, 3), (3, 2), (2, 3)]), 0.5),
        ({"file": nx.MultiGraph([(1, 2), (2, 3), (3, 2), (2, 3)]), "repeats": "count"}, 0.75),
        (nx.MultiGraph([(1, 2, {"weight": 1}), (2, 3, {"weight": 1}), (3, 2, {"weight": 2})]), 0.75),
        (nx.DiGraph([(1, 2), (2, 3)]), 0),
        ({"file": nx.DiGraph([(1, 2), (2, 3)]), "direction": "follows"}, 1),
    ],
)
def test_weights_and_directions(graph, middle):
    assert zealot.predict(graph=graph, zealots=between(1, 3), nodes=True)["mean"].tolist() == pytest.approx([0, middle, 1])


@pytest.mark.parametrize("network", [{"file": pd.DataFrame([(0, 1), (1, 2)])}, {"model": "lattice", "rows": 1, "columns": 3}])
def test_a_frame_of_nodes(network):
    people = pd.DataFrame({"camp": ["right, far", "none", "left"], "age": [30, 40, 50]}, index=[2, 1, 0])
    zealots = [{"opinion": 0, "count": 1, "where": {"camp": "left"}}, {"opinion": 1, "count": 1, "where": {"age": 30}}]
    nodes = zealot.run(graph={**network, "nodes": people}, zealots=zealots, runs=1).nodes()
    assert nodes[["name", "camp", "age"]].values.tolist() == [[0, "left", 50], [1, "none", 40], [2, "right, far", 30]]


def test_a_graph_built_in_another_order_is_the_same_experiment(capsys):
    edges = list(nx.karate_club_graph().edges)
    zealot.run(graph=nx.Graph(edges), zealots=between(0, 33), runs=2)
    zealot.run(graph=nx.Graph([(b, a) for a, b in reversed(edges)]), zealots=between(0, 33), runs=2)
    assert "holds this experiment already" in capsys.readouterr().err


@pytest.mark.parametrize("path", ["graph", "graph.file"])
def test_a_sweep_of_graphs_is_the_same_experiment_in_every_call(path, capsys):
    EDGES.to_csv("edges.csv", index=False)
    for _ in range(2):
        study = zealot.run(zealots=between(1, 3), runs=1, sweep={path: ["edges.csv", nx.path_graph(5)]})
    assert "holds this experiment already" in capsys.readouterr().err
    assert sorted(study.query("scenarios").n) == [3, 5]
    assert "zealot-python-" not in (study.path / "spec.yaml").read_text()


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (nx.Graph([(1, "1")]), "the nodes 1 and '1' would both be called 1"),
        (pd.DataFrame({"source": [1, 2], "target": [2, None]}), r"csv:3: an edge needs two nodes"),
        (EDGES.assign(weight=[1, None]), "weight"),
        ({"file": EDGES, "nodes": pd.DataFrame({"id": [1, 1]})}, 'node "1" has a row already'),
        (EDGES.set_axis(["source", "target", "source"], axis=1), "have the same name"),
        ([(1, 2)], "a list is no graph"),
    ],
)
def test_what_is_ambiguous_is_refused(graph, message):
    with pytest.raises(zealot.Error, match=message):
        zealot.predict(graph=graph)


def test_merging_parallel_edges_is_said():
    with pytest.warns(zealot.ZealotWarning, match="the parallel edges of 1 pairs"):
        zealot.predict(graph=nx.MultiGraph([(1, 2), (2, 3), (3, 2)]), zealots=between(1, 3))


def test_the_names_of_sets_do_not_depend_on_their_hashes():
    script = "from zealot._nodes import describe; print(describe({(frozenset('abcdef'), 1): {'tags': set('uvwxyz')}}))"
    environment = {**os.environ, "PYTHONPATH": str(Path(zealot.__file__).parents[1])}
    printed = {
        subprocess.check_output([sys.executable, "-c", script], env={**environment, "PYTHONHASHSEED": seed}) for seed in "123"
    }
    assert len(printed) == 1 and b"frozenset({'a', 'b', 'c', 'd', 'e', 'f'})" in printed.pop()


def test_many_named_nodes_may_change_a_preset():
    zealots = [{"opinion": 0, "nodes": range(30_000)}, {"opinion": 1, "nodes": range(30_000, 40_000)}]
    exact = zealot.predict("starter", graph={"model": "complete", "n": 80_000}, zealots=zealots)
    assert exact.mean_n1.tolist() == [20_000]


def test_a_plan_of_links_names_the_graphs_own_nodes_and_serves_as_extra(tmp_path):
    path = nx.path_graph([(0, k) for k in range(6)])
    zealots = [{"opinion": 0, "nodes": [(0, 0)]}, {"opinion": 1, "nodes": [(0, 5)]}]
    links = zealot.control(graph=path, zealots=zealots, links=1, nodes=True, output=tmp_path / "links.svg")
    assert (links.source[0], links.target[0]) == ((0, 1), (0, 4))
    assert (tmp_path / "links.svg").exists()

    means = zealot.predict(graph={"file": path, "extra": links}, zealots=zealots, nodes=True)["mean"]
    assert means.var(ddof=0) == pytest.approx(links.variance[0])
    assert zealot.predict(graph=path, zealots=zealots, by_zealot=True).followers.tolist() == pytest.approx([3, 3])
    assert zealot.predict(graph=path, zealots=zealots, edges=True).discord.tolist() == pytest.approx([0.2] * 5)
    assert zealot.predict(graph=path, zealots=zealots, at=0, method="pair").method.tolist() == ["pair"]
