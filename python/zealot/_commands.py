"""The functions that stand for the program's commands."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from . import _frames, _nodes
from ._binary import Error, PathLike, Reply, call, flags, scratch_folder
from ._graphs import GraphWriter
from ._spec import Spec, values_of
from ._study import Study, frame_of

# These keyword arguments are flags. Every other one is a key of the spec.
_RUN_FLAGS = ("workers", "pace", "listen", "retain", "buffer", "replicas", "nats")
_GROUP_FLAGS = ("n", "z0", "z1", "mode")
_LINK_FLAGS = ("links", "output")
_CONTROL_FLAGS = ("target", "budget", "nodes", "backfire", "max", "place", "opinion", "scenario", "within")
_PREDICT_FLAGS = ("method", "by_zealot", "edges", "opinion")
_CALIBRATE_FLAGS = ("error", "sample_size", "forecast", "backtest", "evaluations", "workers", "output")
_SERIES_FLAGS = ("column", "time", "time_format", "where", "from_", "to", "by", "average", "sheet", "percent")

_PLAN_COLUMNS = ("step", "node", "name", "reached")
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
    """Return the exact equilibrium of a spec: by scenario, by node, with its spread, or at some times on the way.

    The other flags of `zealot predict`, such as `method`, `by_zealot` and `edges`, stand beside the spec's keys.
    """
    options = {"nodes": nodes, "spread": spread, "at": at, **_take(keys, _PREDICT_FLAGS)}
    reply, graphs = _call_with_spec("predict", spec, keys, options)
    return _restore_names(_table_of(reply), graphs)


def control(spec: PathLike | None = None, /, *, where: Mapping[Any, Any] | None = None, **keys: Any) -> pd.DataFrame:
    """Return a plan: whom to convert or to link in a spec's network or, given `n` and `z0`, how many in a group.

    The flags of `zealot control`, such as `target` and `budget`, stand beside the spec's keys.
    """
    options = _take(keys, _CONTROL_FLAGS + _GROUP_FLAGS + _LINK_FLAGS)
    options["where"] = _conditions(where or {})
    if spec is None and not keys:
        return _table_of(call("control", flags({**options, "format": "arrow"}), []))

    reply, graphs = _call_with_spec("control", spec, keys, options)
    return _restore_names(_restore_attributes(_table_of(reply)), graphs)


def fit(series: Any, /, **options: Any) -> pd.DataFrame:
    """Estimate the zealots behind observed shares. The options are the flags of `zealot fit`, with `from_` for `--from`.

    The series is a file, a DataFrame of pandas or Polars, or a pandas Series. Those are read like the file that they would be
    saved as, with their index.
    """
    with scratch_folder() as folder:
        path = _series_path(series, folder)
        return _table_of(call("fit", flags({**_spell_series_flags(options), "format": "arrow"}), [path], folder))


def calibrate(
    spec: PathLike | None = None,
    /,
    *,
    observed: Any,
    priors: Mapping[str, Sequence[float | str]] | None = None,
    clock_rate: float | Sequence[float | str] | None = None,
    **keys: Any,
) -> pd.DataFrame:
    """Return the posterior of a model's parameters, given observations that are read as `fit` reads a series.

    Each prior is `(low, high)` or `(low, high, "log")`, under its path. `clock_rate` is the flag `--rate`, as `rate` is a key of
    the spec; it is a number or a prior. The other flags of `zealot calibrate` stand beside the spec's keys.
    """
    options = _spell_series_flags(_take(keys, _CALIBRATE_FLAGS + _SERIES_FLAGS))
    options["prior"] = [f"{path}={_spell_prior(prior)}" for path, prior in (priors or {}).items()]
    options["rate"] = _spell_prior(clock_rate)
    with scratch_folder() as folder:
        reply, _ = _call_with_spec("calibrate", spec, keys, {**options, "observed": _series_path(observed, folder)})
    return _table_of(reply)


def _spell_prior(prior: Any) -> Any:
    return ":".join(map(str, prior)) if isinstance(prior, Iterable) and not isinstance(prior, str) else prior


def _spell_series_flags(options: dict[str, Any]) -> dict[str, Any]:
    if isinstance(options.get("where"), Mapping):
        options["where"] = _conditions(options["where"])
    if options.get("percent") is False:
        options["percent"] = "false"
    return options


def _series_path(series: Any, folder: Path) -> PathLike:
    """Save a frame in the folder, and leave a file where it is."""
    if isinstance(series, pd.Series):
        series = series.to_frame("share" if series.name is None else series.name)
    if _frames.is_frame(series):
        (folder / "series.csv").write_text(_frames.series_file(series), encoding="utf-8")
        return folder / "series.csv"
    if not isinstance(series, str | os.PathLike):
        raise Error(f"a {type(series).__name__} is no series; give a file, a DataFrame or a pandas Series")
    return series


def _conditions(where: Mapping[Any, Any]) -> list[str]:
    return [f"{key}={value}" for key, wanted in where.items() for value in values_of(wanted)]


def _take(keys: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: keys.pop(name) for name in names if name in keys}


def _call_with_spec(
    command: str, base: PathLike | None, keys: Mapping[str, Any], options: Mapping[str, Any]
) -> tuple[Reply, GraphWriter]:
    """Also return what knows the nodes of the graphs among the keys."""
    with scratch_folder() as folder:
        spec = Spec(base, keys, folder)
        return call(command, [*spec.flags, *flags({**options, "format": "arrow"})], [spec.path], folder), spec.graphs


def _table_of(reply: Reply) -> pd.DataFrame:
    return frame_of(pa.ipc.open_stream(reply.output).read_all())


def _restore_names(frame: pd.DataFrame, graphs: GraphWriter) -> pd.DataFrame:
    if "name" in frame:
        return _nodes.restore_names(frame, graphs.names(frame["name"]))
    if "source" in frame:  # it lists edges
        names = graphs.names([*frame["source"], *frame["target"]])
        for end in ("source", "target"):
            frame[end] = _nodes.column_of([names.get(text, text) for text in frame[end]])
    return frame


def _restore_attributes(plan: pd.DataFrame) -> pd.DataFrame:
    """Give the attributes of a plan's nodes the values that they had in Python."""
    literals = [column for column in (_nodes.ORIGINAL, _nodes.ROW) if column in plan]
    if not literals:
        return plan
    given = [_nodes.original(row["name"], {key: row[key] for key in literals})[1] for row in plan.to_dict("records")]
    plan = plan.drop(columns=literals)

    for key in dict.fromkeys(key for attributes in given for key in attributes):
        label = _nodes.text_of(key)
        while f"node_{label}" in plan and not any(f"node_{label}" in attributes for attributes in given):
            label = f"node_{label}"  # the program has renamed it, to keep it apart from a column of its own
        if label in plan and label not in _PLAN_COLUMNS:
            texts = plan[label].tolist()
            plan[label] = _nodes.column_of([attributes.get(key, text) for attributes, text in zip(given, texts, strict=True)])
    return plan
