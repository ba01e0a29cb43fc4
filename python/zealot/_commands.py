"""The functions that stand for the program's commands."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from . import _nodes
from ._binary import PathLike, Reply, call, flags, scratch_folder
from ._spec import Spec, values_of
from ._study import Study, frame_of

# These keyword arguments are flags. Every other one is a key of the spec.
_RUN_FLAGS = ("workers", "pace", "listen", "retain", "buffer", "replicas", "nats")
_CONTROL_FLAGS = ("target", "budget", "backfire", "max", "mode", "place", "opinion", "scenario", "n", "z0", "z1", "within")

_EXPERIMENT_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}")


def run(spec: PathLike | None = None, /, *, output: PathLike | None = None, extend: bool = False, **keys: Any) -> Study:
    """Simulate an experiment into the folder `output`, which is results/NAME by default.

    The keyword arguments are the keys of a spec. After a preset's name or a file, they change that spec. The same call
    finishes a run that was interrupted, and returns at once if it is whole.
    """
    options = {"output": output, "extend": extend, **_take(keys, _RUN_FLAGS)}
    if spec is None and output is not None and _EXPERIMENT_NAME.fullmatch(Path(output).name):
        keys.setdefault("name", Path(output).name)
    reply, _ = _call_with_spec("run", spec, keys, options)
    return Study(reply.dataset)


def estimate(spec: PathLike | None = None, /, *, workers: int | None = None, **keys: Any) -> pd.DataFrame:
    """Estimate the events, bytes and seconds of `run` with the same spec, and write nothing."""
    reply, _ = _call_with_spec("run", spec, keys, {"dry_run": True, "workers": workers})
    return _table_of(reply)


def open(path: PathLike) -> Study:
    """Open a dataset's folder or an archive."""
    call("query", ["--partial"], [path])
    return Study(path)


def predict(
    spec: PathLike | None = None,
    /,
    *,
    nodes: bool = False,
    spread: bool = False,
    at: float | Iterable[float] | None = None,
    **keys: Any,
) -> pd.DataFrame:
    """Return the exact equilibrium of a spec: by scenario, by node, with its spread, or at some times on the way."""
    reply, names = _call_with_spec("predict", spec, keys, {"nodes": nodes, "spread": spread, "at": at})
    return _nodes.restore_names(_table_of(reply), names)


def control(spec: PathLike | None = None, /, *, where: Mapping[Any, Any] | None = None, **keys: Any) -> pd.DataFrame:
    """Return a plan: whom to convert in a spec's network or, given `n` and `z0`, how many in a group.

    The flags of `zealot control`, such as `target` and `budget`, stand beside the spec's keys.
    """
    options = _take(keys, _CONTROL_FLAGS)
    options["where"] = [f"{key}={value}" for key, wanted in (where or {}).items() for value in values_of(wanted)]
    if spec is None and not keys:
        return _table_of(call("control", flags({**options, "format": "arrow"}), []))

    reply, names = _call_with_spec("control", spec, keys, options)
    plan = _nodes.restore_names(_table_of(reply), names)
    return _restore_attributes(plan) if _nodes.ORIGINAL in plan else plan


def fit(series: "PathLike | pd.DataFrame | pd.Series[Any]", /, **options: Any) -> pd.DataFrame:
    """Estimate the zealots behind observed shares. The options are the flags of `zealot fit`.

    A DataFrame is read like a file with its columns. Its index holds the times, unless it just numbers the rows.
    """
    with scratch_folder() as folder:
        if isinstance(series, pd.Series):
            series = series.to_frame("share" if series.name is None else series.name)
        if isinstance(series, pd.DataFrame):
            numbers_rows = series.index.name is None and series.shape[1] > 1 and pd.api.types.is_integer_dtype(series.index)
            series.to_csv(folder / "series.csv", index=not numbers_rows, index_label=None if numbers_rows else "t")
            series = folder / "series.csv"
        return _table_of(call("fit", flags({**options, "format": "arrow"}), [series], folder))


def _take(keys: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: keys.pop(name) for name in names if name in keys}


def _call_with_spec(
    command: str, base: PathLike | None, keys: Mapping[str, Any], options: Mapping[str, Any]
) -> tuple[Reply, dict[str, Any]]:
    """Also return the nodes of the graphs among the keys, by the program's names for them."""
    with scratch_folder() as folder:
        spec = Spec(base, keys, folder)
        return call(command, [*spec.flags, *flags({**options, "format": "arrow"})], [spec.path], folder), spec.graphs.names


def _table_of(reply: Reply) -> pd.DataFrame:
    return frame_of(pa.ipc.open_stream(reply.output).read_all())


def _restore_attributes(plan: pd.DataFrame) -> pd.DataFrame:
    """Give the attributes of a plan's nodes the values that they had in Python."""
    given = [{} if _nodes.is_missing(stored) else _nodes.original(stored)[1] for stored in plan.pop(_nodes.ORIGINAL)]
    for key in dict.fromkeys(key for attributes in given for key in attributes):
        label = _nodes.text_of(key)
        while f"node_{label}" in plan and not any(f"node_{label}" in attributes for attributes in given):
            label = f"node_{label}"  # the program has renamed it, to keep it apart from a column of its own
        if label in plan:
            texts = plan[label].tolist()
            plan[label] = _nodes.column_of([attributes.get(key, text) for attributes, text in zip(given, texts, strict=True)])
    return plan
