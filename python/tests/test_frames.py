import datetime

import networkx as nx
import pandas as pd
import polars as pl
import pytest
from test_graphs import NAMES, between, typed

import zealot

PATH = pd.DataFrame({"source": [0, 1, 2], "target": [1, 2, 3]})
CAMPS = [{"opinion": 0, "count": 1, "where": {"camp": "l"}}, {"opinion": 1, "count": 1, "where": {"camp": "r"}}]
PEOPLE = pd.DataFrame({"Id": [3, 2, 1, 0], "camp": list("lccr")})


def means(graph, zealots):
    exact = zealot.predict(graph=graph, zealots=zealots, nodes=True)
    return dict(zip(exact["name"], exact["mean"].round(9), strict=True))


@pytest.mark.parametrize(
    "edges",
    [
        pd.DataFrame({"Source": [0, 1], "Target": [1, 2], "Type": ["Directed", "Undirected"], "Weight": [1, 3]}),
        pd.DataFrame({"source": [0, 1], "target": [1, 2], "weight": [1, 3], "calls": [2, 0]}).set_index(["source", "target"]),
        pd.DataFrame({"time": [50, 60], "who": [0, 1], "whom": [1, 2], "weight": [1, 3]}, index=[7, 3]),
        pd.DataFrame({"from": [0, 1], "to": [1.0, 2.0], "weight": [1, 3]}),
        nx.to_pandas_adjacency(nx.Graph([(2, 1, {"weight": 3}), (0, 1)])),
    ],
)
def test_a_frame_gives_what_its_file_gives(edges):
    edges.to_csv("edges.csv")
    assert means(edges, between(0, 2)) == {0: 0, 1: 0.75, 2: 1}
    assert means("edges.csv", between(0, 2)) == {"0": 0, "1": 0.75, "2": 1}


@pytest.mark.parametrize(
    "people",
    [
        PEOPLE,
        PEOPLE.rename(columns={"Id": "name"}),
        PEOPLE.rename(columns={"Id": "node"}).sort_values("camp"),
        PEOPLE.set_index("Id"),
        PEOPLE.set_index("Id").rename_axis(None),
        PEOPLE.astype({"Id": float}),
        pl.DataFrame(PEOPLE.to_dict("list")),
    ],
)
@pytest.mark.parametrize("network", [PATH, pl.DataFrame(PATH.to_dict("list")), nx.path_graph(4)])
def test_a_node_table_is_joined_by_its_names(network, people):
    assert means({"file": network, "nodes": people}, CAMPS) == pytest.approx({0: 1, 1: 2 / 3, 2: 1 / 3, 3: 0})


def test_a_frames_names_and_attributes_come_back_from_a_dataset():
    names = [name for name in NAMES if name != "12"]  # which a table cannot keep apart from 12.0
    edges = pd.DataFrame({"source": pd.Series(names[:-1], dtype=object), "target": pd.Series(names[1:], dtype=object)})
    people = pd.DataFrame({"node": pd.Series([(1, 2), 0, "alone"], dtype=object), "age": [41, 0, 7], "code": ["007", None, "1"]})
    graph = {"file": edges, "nodes": people}
    nodes = zealot.open(zealot.run(graph=graph, zealots=between(0, "NA"), runs=1)).nodes()

    assert typed(nodes["name"]) == typed([*names, "alone"])
    assert list(nodes.columns) == ["graph", "draw", "node", "name", "degree", "age", "code"]
    assert [row[1:] for row in nodes[["name", "age", "code"]].values.tolist() if row[0] == (1, 2)] == [[41, "007"]]

    plan = zealot.control(graph=graph, zealots=[{"opinion": 0, "nodes": [0]}], target=0.5, where={"age": 41})
    assert plan[["name", "age", "code"]].values.tolist() == [[(1, 2), 41, "007"]] and plan.node.dtype == "int64"


def test_a_graphs_own_attributes_keep_their_types_beside_a_table():
    graph = nx.path_graph(4)
    nx.set_node_attributes(graph, 0.5, "score")
    nodes = zealot.run(graph={"file": graph, "nodes": PEOPLE}, zealots=CAMPS, runs=1).nodes()
    assert nodes[["name", "score", "camp"]].values.tolist()[0] == [0, 0.5, "r"]


def test_a_whole_number_is_one_with_or_without_its_decimal():
    people = pd.DataFrame({"party": [1, None, 2.0, 1], "lean": [0.0, 1.0, 1.0, 0.0]})
    parties = [{"opinion": 0, "count": 2, "where": {"party": 1}}, {"opinion": 1, "count": 1, "where": {"party": 2}}]
    initial = {"attribute": "lean", "values": {0: 0, 1: 1}}
    assert zealot.predict(graph={"file": PATH, "nodes": people}, zealots=parties, initial=initial).mean_n1.tolist() == [1.5]
    assert means(PATH.astype(float), between(0, 3))[3] == 1


YES = [36, 31, 34, 35, 38, 41]
YEARS = list(range(2001, 2007))


@pytest.mark.parametrize(
    ("series", "options"),
    [
        (pd.DataFrame({"yes": YES, "no": [90 - share for share in YES]}, index=YEARS), {"column": "yes"}),
        (pd.DataFrame({"x": range(1, 7), "yes": YES}, index=[9, 3, 4, 20, 1, 2]), {}),
        (pd.DataFrame({"yes": YES}, index=pd.period_range("2001", periods=6, freq="Y")), {}),
        (pd.Series([share / 100 for share in YES], index=pd.date_range("2001", periods=6, freq="YS")), {"percent": False}),
        (pl.DataFrame({"by": "us", "end": [datetime.date(year, 1, 1) for year in YEARS], "yes": YES}), {}),
        (
            pd.DataFrame({"answer": ["yes"] * 7 + ["no"], "year": [2000, *YEARS, 2001], "p": [9, *YES, 9]}),
            {"where": {"answer": "yes"}, "from_": 2001},
        ),
    ],
)
def test_a_series_is_read_with_its_index(series, options):
    want = zealot.fit(pd.DataFrame({"year": YEARS, "yes": YES}), n=30)
    assert zealot.fit(series, n=30, **options).log_likelihood.tolist() == want.log_likelihood.tolist()


STAMPS = pd.Series(pd.to_datetime(["2024-03-31 00:00:00.002", "2024-03-31 00:00:00.001", "2024-03-31 02:00:00.001"]))


@pytest.mark.parametrize(
    ("times", "unit"),
    [
        (STAMPS, "hour"),
        (STAMPS.dt.tz_localize("UTC").dt.tz_convert("Europe/Berlin"), "hour"),
        (pd.Series([1700000000002, 1700000000001, 1700007200001]), 3600000),
    ],
)
@pytest.mark.parametrize("library", [pd, pl])
def test_a_column_of_times_makes_a_contact_list(times, unit, library):
    messages = library.DataFrame({"source": [1, 0, 2], "target": [2, 1, 3], "time": times.tolist()})
    spec = {"graph": {"file": messages, "direction": "influences"}, "contacts": {"unit": unit}, "initial": {"opinion": 0}}
    assert zealot.predict(**spec, zealots=[{"opinion": 1, "nodes": [0]}], at=[0, 1.9, 2]).mean_n1.tolist() == [2, 3, 4]
    assert zealot.control(**spec, budget=1, within=2, nodes=True).name.tolist() == [0]
