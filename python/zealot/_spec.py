"""Turns keyword arguments into a spec, or into changes to one."""

import json
import math
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from . import _frames
from ._binary import Error, PathLike
from ._graphs import GraphWriter
from ._nodes import is_missing, plain, text_of


class Spec:
    """A spec as the program takes it: `path` names a file or a preset, and `flags` change it."""

    def __init__(self, base: PathLike | None, keys: Mapping[str, Any], folder: Path) -> None:
        self.folder = folder
        self.graphs = GraphWriter(folder)
        changes = {key: self._convert(key, value) for key, value in keys.items() if value is not None}
        if base is None:
            base = folder / "study.json"
            whole = {key: changes.pop(key) for key in list(changes) if "." not in key}
            base.write_text(_json(whole), encoding="utf-8")
        self.path = base

        # A change also reaches into the scenarios and replaces a sweep. Those given here must stand, so they come later.
        order = sorted(changes, key=lambda key: ("." in key, key in ("scenarios", "sweep")))
        self.flags = [f"--set={key}={changes[key] if _is_formula(key) else _json(changes[key])}" for key in order]

    def _convert(self, path: str, value: Any) -> Any:
        """Return the value in JSON's types. The last step of its path says what it stands for."""
        key = path.rpartition(".")[2]
        if path == "design":
            return self._convert_design(value)
        if key == "graph":
            keys = self.graphs.mapping(value)
            return {name: self._convert(name if name == "attributes" else "", item) for name, item in keys.items()}
        if path.split(".")[-2:] in (["graph", "file"], ["graph", "nodes"], ["graph", "extra"]):
            return self.graphs.mapping({key: value})[key]
        if key == "nodes" and _is_list(value):
            names = [text_of(node) for node in value]
            return sorted(names) if isinstance(value, set | frozenset) else names
        if isinstance(value, Mapping):
            return self._convert_mapping(key, value)
        if _is_list(value):
            return [self._convert("", item) for item in value]
        if isinstance(value, os.PathLike):
            return os.path.abspath(value)
        return plain(value)

    def _convert_design(self, design: Any) -> dict[str, Any]:
        keys = dict(design) if isinstance(design, Mapping) else {"file": design}
        table = keys.get("file")
        if _frames.is_frame(table):
            columns = _frames.named_columns(table)
            for column in columns:
                column.texts = [self._cell(str(column.label), value) for value in column.values]
            file = self.folder / "design.csv"
            file.write_text(_frames.table_file(columns), encoding="utf-8")
            return {**keys, "file": str(file), "separator": "comma"}
        if not isinstance(table, str | os.PathLike):
            raise Error(f"design: a {type(table).__name__} is no table; give a file, or a DataFrame with paths as its columns")
        return {**keys, "file": os.path.abspath(table)}

    def _cell(self, path: str, value: Any) -> str:
        """A text stays as it is, so that it means what it would in a file."""
        if is_missing(value):
            return ""
        is_written_out = path == "graph" and isinstance(value, str)
        converted = value if is_written_out else self._convert(path, value)
        return converted if isinstance(converted, str) else _json(converted)

    def _convert_mapping(self, key: str, mapping: Mapping[Any, Any]) -> dict[str, Any]:
        if key == "where":
            return {text_of(attribute): values_of(wanted) for attribute, wanted in mapping.items()}
        if key == "sweep":
            return {
                path: [self._convert(path, item) for item in values] if _is_list(values) else self._convert("", values)
                for path, values in mapping.items()
            }
        if key in ("parameters", "values", "attributes"):  # their keys are the user's, and may be called like one of ours
            return {text_of(name): self._convert("", item) for name, item in mapping.items()}
        return {str(name): self._convert(str(name), item) for name, item in mapping.items()}


def values_of(wanted: Any) -> list[Any]:
    """Return the values that `where` allows. A tuple is one value, as it may be an attribute."""
    values = wanted if _is_list(wanted) and not isinstance(wanted, tuple | frozenset) else [wanted]
    return [_number_or_text(value) for value in sorted(values, key=text_of)]


def _number_or_text(value: Any) -> Any:
    """A number stays one, as the program then finds 1.0 for 1."""
    value = plain(value)
    return value if type(value) is int or (type(value) is float and math.isfinite(value)) else text_of(value)


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _is_formula(path: str) -> bool:
    return path in ("rate", "move") or (path.startswith("scenarios.") and path.endswith((".rate", ".move")))


def _json(value: Any) -> str:
    try:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)
    except (TypeError, ValueError) as error:
        raise Error(f"a spec holds only finite numbers, text, lists and mappings: {error}") from error
