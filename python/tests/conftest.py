import networkx as nx
import pytest

import zealot


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def karate(tmp_path_factory):
    zealots = [{"opinion": 0, "nodes": [0]}, {"opinion": 1, "nodes": [33]}]
    with pytest.warns(zealot.ZealotWarning, match="the theorem does not apply"):
        return zealot.run(
            graph=nx.karate_club_graph(), zealots=zealots, runs=200, output=tmp_path_factory.mktemp("all") / "karate"
        )
