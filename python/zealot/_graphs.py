"""Writes NetworkX graphs and DataFrames as files that the program reads."""

import csv
import hashlib
import io
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ._binary import Error
from ._nodes import Attributes, describe, is_missing, text_of

Edge = tuple[Any, Any, Attributes]


class GraphWriter:
    """Writes the graphs of one call. `names` leads from the program's names back to the nodes."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.names: dict[str, Any] = {}

    def mapping(self, graph: Any) -> dict[str, Any]:
        """Return the spec's mapping for a graph, with a path in place of all that was in memory."""
        keys = dict(graph) if isinstance(graph, Mapping) else {"file": graph}
        table = _node_table(keys.pop("nodes")) if isinstance(keys.get("nodes"), pd.DataFrame) else {}
        for key in ("file", "nodes"):
            if isinstance(keys.get(key), str | os.PathLike):
                keys[key] = os.path.abspath(keys[key])

        network = keys.get("file")
        if isinstance(network, pd.DataFrame):
            keys["file"] = self._write_network(table, _edges_of(network, keys.pop("columns", None)), directed=None)
        elif network is not None and hasattr(network, "is_directed") and hasattr(network, "nodes"):
            nodes = {node: dict(attributes) for node, attributes in network.nodes(data=True)}
            for node, attributes in table.items():
                nodes.setdefault(node, {}).update(attributes)
            keys["file"] = self._write_network(nodes, list(network.edges(data=True)), network.is_directed())
        elif network is not None and not isinstance(network, str):
            raise Error(
                f"graph: a {type(network).__name__} is no graph; give a NetworkX graph, a DataFrame of edges or a mapping"
            )
        elif table:
            keys["nodes"] = self._write_table(table)
        return keys

    def _write_network(self, nodes: dict[Any, Attributes], edges: list[Edge], directed: bool | None) -> str:
        """The same network gives the same bytes in whatever order it was built, as a run is resumed only from the same file."""
        for source, target, _ in edges:
            nodes.setdefault(source, {})
            nodes.setdefault(target, {})
        name_of = {node: text_of(node) for node in nodes}
        self.names.update({name: node for node, name in name_of.items()})

        links = []
        for source, target, attributes in edges:
            ends = [name_of[source], name_of[target]]
            if directed is False:
                ends.sort()
            link = {text_of(key): text_of(value) for key, value in attributes.items()}
            links.append(json.dumps({**link, "source": ends[0], "target": ends[1]}, sort_keys=True))

        head = "" if directed is None else f'"directed": {json.dumps(directed)}, '
        listed = ",\n".join(json.dumps(row, sort_keys=True) for row in describe(nodes))
        linked = ",\n".join(sorted(links))
        return self._write("graph", ".json", f'{{{head}"nodes": [\n{listed}\n], "links": [\n{linked}\n]}}\n')

    def _write_table(self, nodes: dict[Any, Attributes]) -> str:
        rows, text = describe(nodes), io.StringIO()
        self.names.update({text_of(node): node for node in nodes})
        writer = csv.DictWriter(text, ["id", *sorted({key for row in rows for key in row} - {"id"})], quoting=csv.QUOTE_ALL)
        writer.writeheader()
        writer.writerows(rows)
        return self._write("nodes", ".csv", text.getvalue())

    def _write(self, stem: str, suffix: str, text: str) -> str:
        content = text.encode()
        path = self.folder / f"{stem}-{hashlib.sha256(content).hexdigest()[:12]}{suffix}"
        path.write_bytes(content)
        return str(path)


def _columns_of(frame: pd.DataFrame) -> dict[Any, list[Any]]:
    """Going by columns keeps each one's type, where going by rows would make a whole number beside a weight a float."""
    if not frame.columns.is_unique:
        raise Error(f"graph: two of the columns {list(frame.columns)} have the same name; rename or drop one")
    return {key: column.tolist() for key, column in frame.items()}


def _node_table(frame: pd.DataFrame) -> dict[Any, Attributes]:
    table = frame.set_index("id") if "id" in frame else frame
    if not table.index.is_unique:
        raise Error(f"graph.nodes: the node {table.index[table.index.duplicated()].tolist()[0]!r} has two rows; keep one")
    columns = _columns_of(table)
    return {node: {key: values[row] for key, values in columns.items()} for row, node in enumerate(table.index.tolist())}


def _edges_of(frame: pd.DataFrame, chosen: Mapping[str, Any] | None) -> list[Edge]:
    columns = _columns_of(frame)
    chosen = {**_guess_ends(list(columns)), **(chosen or {})}
    if not {"source", "target"} <= set(chosen) or not set(chosen.values()) <= set(columns):
        raise Error(
            f"graph: cannot tell which of the columns {list(columns)} hold the edges; call them source, target and weight, "
            'or give graph={"file": edges, "columns": {"source": ..., "target": ...}}'
        )

    sources, targets = columns[chosen["source"]], columns[chosen["target"]]
    others = {key: values for key, values in columns.items() if key not in (chosen["source"], chosen["target"])}
    if "weight" in chosen:
        others = {"weight": columns[chosen["weight"]]}
    edges = []
    for row, (source, target) in enumerate(zip(sources, targets, strict=True)):
        if is_missing(source) or is_missing(target):
            raise Error(f"graph: the row {frame.index[row]} lacks a source or a target; fill it in, or drop it")
        edges.append((source, target, {key: values[row] for key, values in others.items()}))
    return edges


def _guess_ends(columns: list[Any]) -> dict[str, Any]:
    by_name = {str(key).lower(): key for key in columns}
    for source, target in (("source", "target"), ("from", "to")):
        if source in by_name and target in by_name:
            return {"source": by_name[source], "target": by_name[target]}
    return {"source": columns[0], "target": columns[1]} if len(columns) == 2 else {}
