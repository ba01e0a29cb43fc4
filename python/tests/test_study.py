import json
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow.dataset as ds
import pytest

import zealot

GROUP = {"graph": {"model": "complete", "n": 20}, "zealots": [{"opinion": 0, "count": 2}, {"opinion": 1, "count": 6}], "runs": 4}


def harmonic_means(graph, ones, zeros):
    """Each free node's chance of opinion 1 is the weighted mean of its neighbours'."""
    laplacian = np.diag(nx.to_numpy_array(graph).sum(axis=1)) - nx.to_numpy_array(graph)
    fixed = np.zeros(len(graph))
    for node in ones + zeros:
        laplacian[node] = np.eye(len(graph))[node]
    fixed[ones] = 1
    return np.linalg.solve(laplacian, fixed)


def test_the_simulation_and_the_prediction_agree_with_linear_algebra(karate):
    want = harmonic_means(nx.karate_club_graph(), [33], [0])
    errors = karate.query("errors")
    assert abs(errors.mean_n1[0] - want.sum()) < 4 * errors.stderr[0]

    zealots = [{"opinion": 0, "nodes": [0]}, {"opinion": 1, "nodes": [33]}]
    exact = zealot.predict(graph=nx.karate_club_graph(), zealots=zealots, nodes=True)
    assert exact["name"].tolist() == list(range(34))
    assert exact["mean"].to_numpy() == pytest.approx(want, abs=1e-7)


def test_results_keep_their_types(karate):
    row = karate.query(
        "-- a comment first\nselect 9007199254740993 as big, '007' as text, '=1+1' as formula, true as yes, [1, 2] as list"
    )
    assert (row.big[0], row.text[0], row.formula[0], row.yes[0], list(row.list[0])) == (
        9007199254740993,
        "007",
        "=1+1",
        True,
        [1, 2],
    )
    gaps = karate.query("select unnest([9007199254740993, null]) as big").big
    assert gaps[0] == 9007199254740993 and gaps.isna()[1] and str(gaps.dtype) == "Int64"


def test_flags_are_arguments(karate):
    assert zealot.open(karate.path).query("trajectory", step=50).t.tolist() == [0, 50, 100, 150, 200]
    with pytest.warns(zealot.ZealotWarning):
        assert karate.query("errors", window=(0, 1)).mean_n1[0] != karate.query("errors").mean_n1[0]
    with pytest.raises(zealot.Error, match="unknown flag: --setp"):
        karate.query("trajectory", setp=1)
    with pytest.raises(zealot.Error, match="returns a DataFrame"):
        karate.query("trajectory", output="lost.csv")


def test_keys_change_a_preset_or_a_file():
    study = zealot.run("paper", runs=np.int64(2), scenarios=[{"name": "one", **GROUP}])
    assert study.path == Path.cwd() / "results" / "paper"
    assert study.query("select scenario, count(*) as runs from runs group by all").values.tolist() == [["one", 4]]

    Path("mine.json").write_text(json.dumps(GROUP))
    assert zealot.predict(Path("mine.json"), **{"graph.n": 40}).mean_n1[0] == pytest.approx(30)


def test_a_sweep_takes_a_range_or_an_array_and_can_be_extended():
    zealot.run(**GROUP, sweep={"zealots.1.count": range(2, 4)}, output="out")
    with pytest.raises(zealot.Error, match="extend"):
        zealot.run(**GROUP, sweep={"zealots.1.count": np.arange(2, 5)}, output="out")
    study = zealot.run(**GROUP, sweep={"zealots.1.count": np.arange(2, 5)}, output="out", extend=True)
    assert study.query("errors").phi.tolist() == pytest.approx([10, 12, 40 / 3])


def test_a_formula_is_the_same_in_a_new_spec_and_in_a_changed_one():
    model = {"rule": "rate", "rate": "share > 0.5 ? graph : 0.1", "parameters": {"graph": 1e-05}}
    Path("mine.json").write_text(json.dumps(GROUP))
    with pytest.warns(zealot.ZealotWarning):
        new, changed = zealot.run(**GROUP, **model, output="a"), zealot.run("mine.json", **model, output="b")
    assert len(new.query("events")) > 0
    pd.testing.assert_frame_equal(new.query("from events order by all"), changed.query("from events order by all"))


def test_events_are_lazy_and_the_same_in_an_archive():
    with pytest.warns(zealot.ZealotWarning, match="for a number"):
        study = zealot.run(**GROUP, scenarios=[{"name": "0.1"}, {"name": "0.10", "runs": 1}], authors=["Our lab"], output="out")
    Path("notes, final.txt").write_text("mine")
    archive = study.archive("out.zip", include=["notes, final.txt"])
    assert any(name.endswith("data/included/notes, final.txt") for name in zipfile.ZipFile(archive).namelist())

    want = study.query("select sum(events)::bigint as n from runs where scenario = '0.10'").n[0]
    for events in (study.events(), zealot.open(archive).events()):
        assert isinstance(events, ds.Dataset)
        assert events.count_rows(filter=ds.field("scenario") == "0.10") == want > 0


def test_events_that_were_not_kept_are_warned_of():
    study = zealot.run(**GROUP, record={"events": 0})
    with pytest.warns(zealot.ZealotWarning, match="only the first 0 of its runs"):
        assert study.events().count_rows() == 0


def test_pictures():
    study = zealot.run(**GROUP, output="out")
    assert "<html" in study.report().read_text()
    assert "My &lt;title&gt;" in study.plot("trajectory", "a.svg", x="t", y="mean_n1", title="My <title>").read_text()


def test_an_estimate_writes_nothing():
    assert zealot.estimate(**GROUP).runs.tolist() == [4]
    assert list(Path.cwd().iterdir()) == []


def test_control_of_a_group():
    plans = zealot.control(n=100, z0=[10, 20], target=0.5)
    assert plans.z1.tolist() == [10, 20] and plans.z1.dtype == np.int64
    assert plans.limited_by.tolist() == ["none", "none"]


def test_fit_takes_a_file_a_frame_or_a_series():
    file = Path(__file__).parents[2] / "examples" / "poll" / "poll.csv"
    frame, want = pd.read_csv(file), zealot.fit(file, n=30, forecast=[5, 10])
    assert want.t.tolist() == [frame.year.max() + 5, frame.year.max() + 10]
    for series in (frame, frame.set_index("year"), frame.set_index("year").in_favour):
        pd.testing.assert_frame_equal(zealot.fit(series, n=30, forecast=[5, 10]), want)


@pytest.mark.filterwarnings("ignore:the posterior of")
def test_calibrate_takes_a_frame_or_a_file_and_warns():
    polls = pd.DataFrame({"year": [2020, 2021, 2021, 2023], "yes": [20, 35, 31, 50], "asked": [200, 200, 100, 200]})
    polls.to_csv("polls.csv", index=False)
    model = {"graph": {"model": "complete", "n": 30}, "initial": {"opinion": 0}, "zealots": [{"opinion": 1, "count": 3}]}
    question = {"priors": {"zealots.0.count": (1, 12)}, "clock_rate": (0.1, 4, "log"), "sample_size": "asked", "evaluations": 400}

    posterior = zealot.calibrate(**model, observed=polls, **question, output="posterior").set_index("parameter")
    assert posterior.index.tolist() == ["zealots.0.count", "rate"] and posterior["median"].iloc[0] == 6
    assert pd.read_csv("posterior/draws.csv")["zealots.0.count"].mean() == pytest.approx(posterior["mean"].iloc[0], abs=0.05)
    assert zealot.calibrate(**model, observed="polls.csv", **question, forecast=[1, 2]).t.tolist() == [2024, 2025]
    with pytest.warns(zealot.ZealotWarning, match="no value explains"):
        assert zealot.calibrate(**model, observed=polls.assign(yes=[99, 5, 5, 5]), **question)["mean"].isna().all()


def test_a_design_is_a_frame_or_the_file_that_it_would_be_saved_as():
    points = pd.DataFrame({"noise": [0.1 + 0.2, 0.01], "zealots.1.count": [3, 4], "initial": ["random", "{n1: 9}"]}, index=[7, 5])
    points.to_csv("points.csv")
    want = zealot.run(**GROUP, design="points.csv", output="file").query("errors")
    assert want.noise.tolist() == [0.1 + 0.2, 0.01] and want["zealots.1.count"].tolist() == [3, 4]

    for frame in (points, points.set_index("noise"), pl.DataFrame(points.to_dict("list"))):
        pd.testing.assert_frame_equal(zealot.run(**GROUP, design=frame, output="file").query("errors"), want)
    with_mappings = points.assign(initial=["random", {"n1": 9}])
    assert zealot.run(**GROUP, design=with_mappings, output="mappings").query("trajectory", step=200).mean_n1[2] == 9

    with pytest.raises(zealot.Error, match=r"\(row 2\), column noise: the cell is empty"):
        zealot.run(**GROUP, design=pd.DataFrame({"noise": [0.1, None], "seed": [1, 2]}))
    with pytest.raises(zealot.Error, match="a ndarray is no table"):
        zealot.run(**GROUP, design=np.zeros((2, 2)))


def test_the_effect_in_a_paired_study():
    scenarios = [{"name": "same"}, {"name": "more", "interventions": [{"at": 100, "count": 2}]}]
    graph = {"model": "complete", "n": 20, "attributes": {"where": {"normal": [5, 0]}}}
    study = zealot.run(**GROUP | {"graph": graph}, paired=True, scenarios=scenarios)
    more = study.query("effect", against="same", step=1).query("scenario == 'more'")
    assert (more.difference[more.t < 100] == 0).all() and more.difference.min() == 0 and more.difference.max() > 0
    assert set(study.nodes()["where"]) == {5}


def test_continuous_opinions():
    path = nx.path_graph(["a", "b", "c"])
    nx.set_node_attributes(path, {"a": 0.0, "b": 0.25, "c": 1.0}, "view")
    spec = {"graph": path, "opinions": "continuous", "rule": "friedkin_johnsen", "initial": {"attribute": "view"}}
    exact = np.linalg.solve([[2, -1, 0], [-1, 3, -1], [0, -1, 2]], [0, 0.25, 1])
    assert zealot.predict(**spec, nodes=True)["mean"].tolist() == pytest.approx(exact)
    assert zealot.control(**spec, target=0.6, opinion=0.9).name[0] in ("a", "b")

    study = zealot.run(**spec, runs=2, until="settled", tolerance=1e-12)
    assert study.query("clusters", gap=0).opinion[:3].tolist() == pytest.approx(exact)
    assert study.moves().count_rows() == study.query("runs").events.sum() > 0
    with pytest.raises(zealot.Error, match=r"use moves\(\)"):
        study.events()

    formula = zealot.run("bounded-confidence", sweep={}, runs=1, until=80, rule="move", move="own > 0.5 ? 1 : 0")
    assert formula.query("clusters").opinion.tolist() == [0, 1]
