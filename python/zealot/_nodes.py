"""Carries Python's names and attributes through a program that knows them only as text.

A node with anything but plain text gets one more attribute, ORIGINAL, which holds its name and attributes as a Python
literal. The dataset stores it like any other, so the types also come back in another process, and from an archive.
A node with a row in a DataFrame gets the attribute ROW, which holds that whole row likewise.
"""

import ast
import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ._binary import Error

ORIGINAL = "_python"
ROW = "_python_row"

Attributes = dict[Any, Any]


def plain(value: Any) -> Any:
    """Replace NumPy's numbers and arrays by Python's own."""
    if isinstance(value, tuple):
        return tuple(map(plain, value))
    if isinstance(value, list):
        return list(map(plain, value))
    return value.tolist() if hasattr(value, "tolist") else value


def text_of(value: Any) -> str:
    """Return what the program calls a name or a value. It trims text, so text with blanks around it gets quotes."""
    value = plain(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str) and (value == "" or value != value.strip()):
        return repr(value)
    return _ordered_repr(value) if type(value) in (tuple, list, dict, set, frozenset) else str(value)


def _ordered_repr(value: Any) -> str:
    """Return the repr, with the members of every set in an order that does not depend on their hashes."""
    kind = type(value)
    if kind in (set, frozenset) and value:
        members = "{" + ", ".join(sorted(_ordered_repr(plain(member)) for member in value)) + "}"
        return members if kind is set else f"frozenset({members})"
    if kind is dict:
        return "{" + ", ".join(f"{_ordered_repr(key)}: {_ordered_repr(item)}" for key, item in value.items()) + "}"
    if kind is list:
        return "[" + ", ".join(map(_ordered_repr, value)) + "]"
    if kind is tuple:
        return "(" + ", ".join(map(_ordered_repr, value)) + (",)" if len(value) == 1 else ")")
    return repr(value)


def spellings(text: str) -> list[str]:
    """Return the names that the program may have for a text, as it takes 12.0 beside 12 for one node."""
    return [text, text.removesuffix(".0")]


def is_literal(value: Any) -> bool:
    """Tell whether a value's text is the Python literal that gives it back."""
    if type(value) is int:
        return True
    return _ordered_repr(_literal(value)) == text_of(value)


def source_of(attributes: Attributes) -> str:
    """Return a Python literal of the attributes, with its text for a value that has none."""
    return _ordered_repr({_literal(key): _literal(value) for key, value in attributes.items()})


def is_missing(value: Any) -> bool:
    return pd.api.types.is_scalar(value) and bool(pd.isna(value))


def describe(nodes: Mapping[Any, Attributes]) -> list[dict[str, str]]:
    """Return a row of text for each node, with its name under `id`, in an order that depends on the names alone."""
    rows: dict[str, dict[str, str]] = {}
    owners: dict[str, Any] = {}
    for node, attributes in nodes.items():
        name = text_of(node)
        if name in owners:
            raise Error(f"the nodes {owners[name]!r} and {node!r} would both be called {name}; rename one of them")
        owners[name] = node

        present = {_literal(key): _literal(value) for key, value in attributes.items() if not is_missing(value)}
        row = {text_of(key): text_of(value) for key, value in present.items() if value != ""}
        is_plain_text = (node, present) == (name, row) and not any(key == "id" or key != key.lower() == "label" for key in row)
        if not is_plain_text:
            row[ORIGINAL] = _ordered_repr((_literal(node), dict(sorted(present.items(), key=lambda item: text_of(item[0])))))
        rows[name] = {**row, "id": name}
    return [rows[name] for name in sorted(rows)]


def _literal(value: Any) -> Any:
    """Return the value if its repr can be read back, and else its text."""
    value = plain(value)
    if type(value) in (str, int, bool) or (type(value) is float and math.isfinite(value)):
        return value
    try:
        return ast.literal_eval(repr(value))
    except (ValueError, SyntaxError):
        return text_of(value)


def original(name: str, stored: Mapping[str, Any]) -> tuple[Any, Attributes]:
    """Return a node's name and attributes as Python had them, from the program's name and its attributes ORIGINAL and ROW.

    Those may come from anybody's archive, and are never run. The attributes include the column that named the node.
    """
    node: Any = name
    attributes: Attributes = {}
    try:
        row = {} if is_missing(stored.get(ROW)) else dict(ast.literal_eval(stored[ROW]))
        if is_missing(stored.get(ORIGINAL)):
            node = next((value for value in row.values() if name in spellings(text_of(value))), name)
        else:
            node, attributes = ast.literal_eval(stored[ORIGINAL])
        return node, dict(attributes) | row
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError) as error:
        raise Error(f"a node's attribute {ORIGINAL} or {ROW} is not as this package writes it; rename that attribute") from error


def typed_attributes(name: str, stored: Mapping[str, str]) -> tuple[Any, Attributes]:
    """Return a node's name and all its attributes as Python had them, from those that a dataset has."""
    node, typed = original(name, stored)
    texts = {key: value for key, value in stored.items() if key not in (ORIGINAL, ROW)}
    if ROW in stored:  # leave out the columns that have not become attributes
        _, own = original(name, {ORIGINAL: stored.get(ORIGINAL)})
        known = {key.lower() for key in texts}
        typed = {key: value for key, value in typed.items() if key in own or text_of(key).lower() in known}
    spelt = {text_of(key).lower() for key in typed}
    return node, typed | {key: value for key, value in texts.items() if key.lower() not in spelt}


def restore_names(frame: pd.DataFrame, names: Mapping[str, Any]) -> pd.DataFrame:
    """Put the original names into the column `name`, if there is one."""
    if names and "name" in frame and pd.api.types.is_string_dtype(frame["name"].dropna()):
        frame["name"] = column_of([names.get(name, name) for name in frame["name"]])
    return frame


def add_attributes(frame: pd.DataFrame, attributes: list[Attributes]) -> pd.DataFrame:
    """Add a column for each attribute. One that is named like another column begins with `node_`."""
    columns: dict[Any, pd.Series[Any]] = dict(frame.items())
    for key in dict.fromkeys(key for row in attributes for key in row):
        label = key
        while label in columns:
            label = f"node_{label}"
        columns[label] = column_of([row.get(key) for row in attributes])
    return pd.DataFrame(columns)


def column_of(values: list[Any]) -> "pd.Series[Any]":
    """Let pandas choose the type only where it changes no value: 1 beside 2.5, or beside a gap, stays 1."""
    return pd.Series(values, dtype=None if len(set(map(type, values))) == 1 else object)
