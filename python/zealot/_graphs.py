"""Writes NetworkX graphs and DataFrames as files that the program reads."""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from . import _frames
from ._binary import Error, warn
from ._nodes import describe, spellings, text_of


class GraphWriter:
    """Writes the graphs of one call, and leads from the program's names back to their nodes."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.sources: list[dict[str, Any]] = []  # each graph's nodes and each DataFrame's columns, by their texts

    def names(self, texts: Iterable[str]) -> dict[str, Any]:
        """Only the program knows which columns hold nodes, so those with the most of these names count first."""
        wanted = set(texts)
        names: dict[str, Any] = {}
        for source in sorted(self.sources, key=lambda source: -len(wanted.intersection(source))):
            names = source | names
        return names

    def mapping(self, graph: Any) -> dict[str, Any]:
        """Return the spec's mapping for a graph, with a path in place of all that was in memory."""
        keys = dict(graph) if isinstance(graph, Mapping) else {"file": graph}
        for key in ("file", "nodes", "extra"):
            if isinstance(keys.get(key), str | os.PathLike):
                keys[key] = os.path.abspath(keys[key])

        network = keys.get("file")
        if _frames.is_frame(network):
            keys |= self._write_edges(network, keys)
        elif hasattr(network, "is_directed") and hasattr(network, "nodes"):
            keys["file"] = self._write_network(network)
            if "repeats" not in keys:
                _warn_of_parallel_edges(network)
        elif network is not None and not isinstance(network, str):
            raise Error(
                f"graph: a {type(network).__name__} is no graph; give a NetworkX graph, a DataFrame of edges or a mapping"
            )

        if _frames.is_frame(keys.get("nodes")):
            keys |= self._write_nodes(keys["nodes"], keys)
        if _frames.is_frame(keys.get("extra")):
            keys["extra"] = self._write("extra", ".csv", _frames.table_file(_frames.edge_columns(keys["extra"])))
        return keys

    def _write_edges(self, frame: Any, keys: Mapping[str, Any]) -> dict[str, Any]:
        columns = _frames.edge_columns(frame)
        self._remember(columns)
        self.sources.append({text_of(column.label): column.label for column in columns})  # a matrix's nodes

        written = {"file": self._write("graph", ".csv", _frames.edge_file(columns)), "header": True}
        if isinstance(keys.get("columns"), Mapping):
            written["columns"] = {role: _position(label, columns) for role, label in keys["columns"].items()}
        if "missing" not in keys and _frames.has_missing_words(columns):
            written["missing"] = False
        return written

    def _write_nodes(self, frame: Any, keys: Mapping[str, Any]) -> dict[str, Any]:
        columns = _frames.node_columns(frame)
        self._remember(columns)
        written: dict[str, Any] = {"nodes": self._write("nodes", ".csv", _frames.node_file(columns))}
        if "id" in keys:
            written["id"] = _position(keys["id"], columns)
        return written

    def _remember(self, columns: list[_frames.Column]) -> None:
        for column in columns:
            self.sources.append({name: value for text, value in column.present().items() for name in spellings(text)})

    def _write_network(self, network: Any) -> str:
        """The same network gives the same bytes in whatever order it was built, as a run is resumed only from the same file."""
        nodes = {node: dict(attributes) for node, attributes in network.nodes(data=True)}
        name_of = {node: text_of(node) for node in nodes}
        self.sources.append({name: node for node, name in name_of.items()})

        links = []
        for source, target, attributes in network.edges(data=True):
            ends = [name_of[source], name_of[target]]
            if not network.is_directed():
                ends.sort()
            link = {text_of(key): text_of(value) for key, value in attributes.items()}
            links.append(json.dumps({**link, "source": ends[0], "target": ends[1]}, sort_keys=True))

        head = f'"directed": {json.dumps(network.is_directed())}, '
        listed = ",\n".join(json.dumps(row, sort_keys=True) for row in describe(nodes))
        linked = ",\n".join(sorted(links))
        return self._write("graph", ".json", f'{{{head}"nodes": [\n{listed}\n], "links": [\n{linked}\n]}}\n')

    def _write(self, stem: str, suffix: str, text: str) -> str:
        content = text.encode()
        path = self.folder / f"{stem}-{hashlib.sha256(content).hexdigest()[:12]}{suffix}"
        path.write_bytes(content)
        return str(path)


def _position(label: Any, columns: list[_frames.Column]) -> Any:
    """A number is a column's label where a column has it. The program would take it for a position."""
    labels = [column.label for column in columns]
    return labels.index(label) + 1 if label in labels else label


def _warn_of_parallel_edges(network: Any) -> None:
    if not network.is_multigraph():
        return
    pairs = sum(1 for source, target in set(network.edges()) if source != target and network.number_of_edges(source, target) > 1)
    if pairs > 0:
        warn(
            f"the parallel edges of {pairs} pairs of nodes are merged, and only their weights add up; "
            'give graph={"file": graph, "repeats": "count"} to make their number the weight, or "merge" to confirm this'
        )
