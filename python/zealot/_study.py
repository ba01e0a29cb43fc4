"""A dataset, and what can be asked of it."""

import atexit
import functools
import json
import shutil
import tempfile
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.dataset as ds
import pyarrow.parquet as pq

from . import _nodes
from ._binary import Error, PathLike, call, flags, scratch_folder, warn


def frame_of(table: pa.Table) -> pd.DataFrame:
    """Convert a result. Whole numbers stay whole also in a column with nulls, where pandas would make them floats."""
    frame: pd.DataFrame = table.to_pandas()
    for name, column in zip(table.column_names, table.columns, strict=True):
        if pa.types.is_integer(column.type) and column.null_count > 0:
            frame[name] = column.to_pandas(types_mapper=lambda kind: pd.ArrowDtype(kind)).convert_dtypes(
                dtype_backend="numpy_nullable"
            )
    return frame


class Study:
    """A dataset's folder or an archive, as `zealot.run` and `zealot.open` return it."""

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path).absolute()

    def __repr__(self) -> str:
        return f"zealot.open({str(self.path)!r})"

    def __fspath__(self) -> str:
        return str(self.path)

    def query(self, query: PathLike, /, **options: Any) -> pd.DataFrame:
        """Return the result of a named query, a table, SQL or a .sql file. The options are the flags of `zealot query`."""
        if "output" in options or "format" in options:
            raise Error("query returns a DataFrame, and takes no output or format; save that, as with to_csv or to_parquet")
        frame = self._ask(query, options)
        return _nodes.restore_names(frame, self._names) if "name" in frame else frame

    def nodes(self) -> pd.DataFrame:
        """Return a row for each node of each graph, with its name and its attributes as they were given."""
        frame = self._ask("select graph, draw, node, name, degree, attributes from nodes order by graph, draw, node", {})
        names, attributes = [], []
        for name, stored in zip(frame["name"], frame.pop("attributes"), strict=True):
            name, given = _nodes.typed_attributes(name, {} if _nodes.is_missing(stored) else json.loads(stored))
            names.append(name)
            attributes.append(given)
        frame["name"] = _nodes.column_of(names)
        return _nodes.add_attributes(frame, attributes)

    def events(self) -> ds.Dataset:
        """Return the events as an Arrow dataset, which reads only what is asked of it.

        Those of an archive are first copied to a temporary file, which is removed when Python ends.
        """
        return self._changes("events")

    def moves(self) -> ds.Dataset:
        """Return the moves of continuous opinions, as `events` returns the events of discrete ones."""
        return self._changes("moves")

    def report(self, output: PathLike | None = None, **options: Any) -> Path:
        """Draw the report, and return the path of its page. The options are the flags of `zealot report`."""
        reply = call("report", flags({"output": output, **options}), [self.path])
        return Path(reply.output.decode().removesuffix("\n"))

    def plot(self, query: PathLike, /, output: PathLike, **options: Any) -> Path:
        """Draw a query into an .svg, .png or .pdf file, and return its path. The options are the flags of `zealot plot`."""
        call("plot", flags({"output": output, **options}), [self.path, query])
        return Path(output)

    def archive(self, output: PathLike, **options: Any) -> Path:
        """Write the study as one citable zip file, and return its path. The options are the flags of `zealot archive`."""
        call("archive", flags({"output": output, **options}), [self.path])
        return Path(output)

    def _changes(self, table: str) -> ds.Dataset:
        continuous = self._ask("from scenarios where (parameters ->> '$.about.continuous') is not null limit 1", {})
        own = "events" if continuous.empty else "moves"
        if table != own:
            raise Error(f"this study's kind of opinions has no {table}; use {own}()")
        for scenario, kept in self._ask("select scenario, kept from thinned", {}).itertuples(index=False):
            warn(f"{scenario}: only the first {kept} of its runs have kept their {table}")

        if self.path.is_dir():
            manifest = json.loads((self.path / "manifest.json").read_bytes())
            files = [str(self.path / file["path"]) for file in manifest["files"] if file["path"].startswith(f"{table}/")]
            as_text = ds.partitioning(pa.schema([("scenario", pa.string())]), flavor="hive")
            return ds.dataset(files, format="parquet", partitioning=as_text, partition_base_dir=str(self.path / table))

        folder = Path(tempfile.mkdtemp(prefix="zealot-python-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        call("query", flags({"output": folder / f"{table}.parquet"}), [self.path, table])
        return ds.dataset(folder / f"{table}.parquet")

    def _ask(self, query: PathLike, options: dict[str, Any]) -> pd.DataFrame:
        with scratch_folder() as folder:
            file = folder / "result.parquet"
            call("query", flags({**options, "output": file}), [self.path, query])
            with pq.ParquetFile(file) as result:
                return frame_of(result.read())

    @functools.cached_property
    def _names(self) -> dict[str, Any]:
        """The nodes' names as Python had them. One that stands for different nodes in two graphs stays text."""
        rows = self._ask(
            f"select distinct name, attributes from nodes where contains(attributes, '{_nodes.ORIGINAL}')", {"partial": True}
        )
        names: dict[str, Any] = {}
        for name, stored in rows.itertuples(index=False):
            node, _ = _nodes.original(name, json.loads(stored))
            if names.setdefault(name, node) != node:
                names[name] = name
        return names
