"""Finds the program, runs it, and passes on what it says."""

import contextlib
import importlib.metadata
import inspect
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PathLike = str | os.PathLike[str]

# These flags are given once for each value. The others take a list with commas.
_REPEATED = {"by", "column", "include", "prior", "where"}
_SECONDS_TO_STOP = 10
_LONGEST_LINE = 20_000  # in characters, well below what any system allows


class Error(Exception):
    """A command failed. `status` is 2 for a wrong argument, spec or input file, and 1 for any other failure."""

    def __init__(self, message: str, status: int = 2) -> None:
        super().__init__(message)
        self.status = status


class ZealotWarning(UserWarning):
    """An input may not mean what its author thinks, or a result is missing for the reason given."""


@dataclass
class Reply:
    """What a command printed, and the folder of the dataset if it wrote one."""

    output: bytes = b""
    dataset: str = ""


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="zealot-python-") as folder:
        yield Path(folder)


def find() -> str:
    """Return the program that ZEALOT_BINARY names, or else the wheel's, or else the one on the PATH."""
    if named := os.environ.get("ZEALOT_BINARY"):
        if found := shutil.which(named):
            return found
        raise Error(f"ZEALOT_BINARY is {named}, which is not a program; correct it, or unset it")

    with contextlib.suppress(importlib.metadata.PackageNotFoundError):
        for file in importlib.metadata.files("zealot") or []:
            if file.name == "zealot" and (found := shutil.which(str(file.locate()))):
                return found

    if found := shutil.which("zealot"):
        return found
    raise Error("the program zealot was not found; install the wheel of a release, or set ZEALOT_BINARY to its path")


def flags(options: Mapping[str, Any]) -> list[str]:
    """Spell keyword arguments as flags. None and False leave a flag out."""
    spelt = []
    for key, value in options.items():
        flag = "--" + key.rstrip("_").replace("_", "-")
        if value is None or value is False:
            continue
        if value is True:
            spelt.append(flag)
        elif isinstance(value, str) or not isinstance(value, Iterable):
            spelt.append(f"{flag}={value}")
        elif key in _REPEATED:
            spelt.extend(f"{flag}={item}" for item in value)
        else:
            spelt.append(f"{flag}={','.join(map(str, value))}")
    return spelt


def call(command: str, options: Sequence[str], arguments: Sequence[PathLike], scratch: Path | None = None) -> Reply:
    """Run a command to its end. Messages name the files in `scratch` without their folder, which the user never sees."""
    words = [command, *options, "--", *(os.fspath(argument) for argument in arguments)]
    listener = _Listener(scratch)
    with tempfile.TemporaryFile() as output, _command_line(words) as line:
        try:
            process = subprocess.Popen(
                line,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.PIPE,
                env={**os.environ, "ZEALOT_MESSAGES": "json"},
            )
        except OSError as error:
            raise Error(f"cannot start {line[0]}: {error.strerror}", 1) from error

        with process:
            try:
                for message in process.stderr or []:
                    listener.hear(message.decode(errors="replace"))
            except BaseException:
                _interrupt(process)
                raise
            finally:
                listener.clear_progress()

        if process.returncode != 0:
            reason = (
                "\n".join(listener.failure) or f"zealot ended with status {process.returncode}; the same call goes on from there"
            )
            raise Error(reason, 2 if process.returncode == 2 else 1)
        output.seek(0)
        return Reply(output.read(), listener.dataset)


@contextlib.contextmanager
def _command_line(words: list[str]) -> Iterator[list[str]]:
    """Put the words into a file if they are too many for a command line, as a long list of nodes is."""
    if sum(len(word) + 1 for word in words) <= _LONGEST_LINE:
        yield [find(), *words]
        return
    with scratch_folder() as folder:
        (folder / "arguments.json").write_text(json.dumps(words), encoding="utf-8")
        yield [find(), f"@{folder / 'arguments.json'}"]


def warn(text: str) -> None:
    """Warn at the user's own line, however deep in this package the call is."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(text, ZealotWarning, stacklevel=level)


def _interrupt(process: subprocess.Popen[bytes]) -> None:
    """End the process before Python goes on, so that the next call finds the folder unlocked."""
    process.send_signal(signal.SIGINT)
    try:
        process.wait(_SECONDS_TO_STOP)
    except (subprocess.TimeoutExpired, KeyboardInterrupt):
        process.kill()
        process.wait()


class _Listener:
    """Reads the lines of JSON that the program writes to standard error."""

    def __init__(self, scratch: Path | None) -> None:
        self.scratch = scratch
        self.dataset = ""
        self.failure: list[str] = []
        self.progress_width = 0

    def hear(self, line: str) -> None:
        try:
            message = json.loads(line)
            kind, text = message["kind"], message["text"]
        except (ValueError, KeyError, TypeError):  # a crash, or a release that has no such messages
            kind, text = "error", line.rstrip()
        if kind == "dataset":
            self.dataset = text
            return
        if self.scratch is not None:
            text = text.replace(f"{self.scratch}{os.sep}", "")

        if kind == "progress":
            self.show_progress(f"{message.get('share', 0):4.0%} {text}")
            return
        self.clear_progress()
        if kind == "error":
            self.failure.append(text)
        elif kind in ("warning", "note"):
            warn(text)
        else:
            print(text, file=sys.stderr, flush=True)

    def show_progress(self, text: str) -> None:
        print("\r" + text.ljust(self.progress_width), end="", file=sys.stderr, flush=True)
        self.progress_width = len(text)

    def clear_progress(self) -> None:
        if self.progress_width > 0:
            print("\r" + " " * self.progress_width + "\r", end="", file=sys.stderr, flush=True)
        self.progress_width = 0
