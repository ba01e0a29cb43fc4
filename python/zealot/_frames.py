"""Turns a DataFrame, of pandas or Polars, into the file that it would be saved as. The program's reader does all the guessing."""

import csv
import io
import json
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ._binary import Error
from ._nodes import ROW, is_literal, is_missing, source_of, text_of

# The program takes these for a missing node. A DataFrame has its own way to say that.
_MISSING_WORDS = {"NA", "NaN", "nan", "<NA>", "N/A", "#N/A"}


@dataclass
class Column:
    label: Any
    values: list[Any]

    def __post_init__(self) -> None:
        self.texts = ["" if is_missing(value) else text_of(value) for value in self.values]

    def present(self) -> dict[str, Any]:
        """Return the values by their texts."""
        return {text: value for text, value in zip(self.texts, self.values, strict=True) if text}


def is_frame(value: Any) -> bool:
    return isinstance(value, pd.DataFrame) or hasattr(value, "get_columns")


def _columns_of(frame: Any) -> list[Column]:
    """Going by columns keeps each one's type, where going by rows would make a whole number beside a weight a float."""
    if not isinstance(frame, pd.DataFrame):
        return [Column(column.name, column.to_list()) for column in frame.get_columns()]
    if not frame.columns.is_unique:
        raise Error(f"two of the columns {list(frame.columns)} have the same name; rename or drop one")
    return [Column(label, column.tolist()) for label, column in frame.items()]


def _with_index(frame: Any) -> list[Column]:
    """Put each level of the index first, as to_csv does, unless a column repeats it."""
    if not isinstance(frame, pd.DataFrame):
        return _columns_of(frame)
    levels = []
    for level, name in enumerate(frame.index.names):
        unnamed = f"level_{level}" if frame.index.nlevels > 1 else ""
        if name is None or name not in frame.columns:
            levels.append(Column(unnamed if name is None else name, frame.index.get_level_values(level).tolist()))
    return levels + _columns_of(frame)


def named_columns(frame: Any) -> list[Column]:
    """Leave out the levels of an index that have no name."""
    columns = _with_index(frame)
    if isinstance(frame, pd.DataFrame):
        return [column for column in columns if column.label in [*frame.index.names, *frame.columns]]
    return columns


def edge_columns(frame: Any) -> list[Column]:
    """Leave out an index that only numbers the rows. That of a matrix has the labels of the columns."""
    if isinstance(frame, pd.DataFrame) and frame.index.name is None and pd.api.types.is_integer_dtype(frame.index):
        is_matrix = len(frame) > 2 and set(frame.index) == set(frame.columns)
        if not is_matrix:
            return _columns_of(frame)
    return _with_index(frame)


def node_columns(frame: Any) -> list[Column]:
    """pandas makes an index of tuples into one of several levels, so that is also offered whole."""
    if isinstance(frame, pd.DataFrame) and frame.index.nlevels > 1:
        return [Column("", frame.index.tolist()), *named_columns(frame)]
    return _with_index(frame)


def table_file(columns: list[Column]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n")
    writer.writerow("" if column.label == "" else text_of(column.label) for column in columns)
    writer.writerows(zip(*(column.texts for column in columns), strict=True))
    return text.getvalue()


def series_file(frame: Any) -> str:
    return table_file(_with_index(frame))


def edge_file(columns: list[Column]) -> str:
    """Comments at the end say which cells are Python literals, so that the program can note that of the nodes among them."""
    comments = []
    for position, column in enumerate(columns, 1):
        present = column.present()
        texts = [text for text, value in present.items() if not is_literal(value)]
        if len(texts) < len(present):
            comments.append(f"# python literals {position}\n")
            comments.extend(f"# python text {position} {json.dumps(text)}\n" for text in texts)
    return table_file(columns) + "".join(comments)


def node_file(columns: list[Column]) -> str:
    """A last column has each row as a Python literal."""
    labels = [column.label for column in columns]
    rows = [
        source_of({label: value for label, value in zip(labels, values, strict=True) if not is_missing(value)})
        for values in zip(*(column.values for column in columns), strict=True)
    ]
    return table_file([*columns, Column(ROW, rows)])


def has_missing_words(columns: list[Column]) -> bool:
    return any(not _MISSING_WORDS.isdisjoint(column.texts) for column in columns)
