import io
import os
import shutil
import signal
import sys
from pathlib import Path

import pandas as pd
import pytest

import zealot
from zealot import _binary


def test_a_failure_has_the_programs_message_and_status():
    with pytest.raises(zealot.Error, match=r"^study\.json.*rnus.*runs") as failure:
        zealot.run(graph={"model": "complete", "n": 10}, rnus=3)
    assert failure.value.status == 2
    with pytest.raises(zealot.Error, match="nowhere"):
        zealot.open("nowhere")
    with pytest.raises(zealot.Error, match="finite numbers"):
        zealot.run("starter", noise=float("nan"))


def test_a_warning_points_at_the_users_line():
    with pytest.warns(zealot.ZealotWarning, match="the theorem does not apply") as caught:
        zealot.run("starter", runs=1, noise=0.1)
    assert caught[0].filename == __file__


class InterruptsAtProgress(io.StringIO):
    """Stands for a user who sees the progress and stops the cell."""

    def write(self, text):
        if " of 40 runs" in text:
            signal.raise_signal(signal.SIGINT)
        return super().write(text)


def test_an_interrupted_run_stops_and_the_same_call_resumes_it(monkeypatch):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job begins with the signal ignored
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(sys, "stderr", InterruptsAtProgress())
        zealot.run("starter", runs=40, output="out", pace=0.001)
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)
    with pytest.raises(zealot.Error, match=r"unfinished|not finished"):
        zealot.open("out").events()

    resumed, undisturbed = zealot.run("starter", runs=40, output="out"), zealot.run("starter", runs=40, output="other")
    pd.testing.assert_frame_equal(resumed.query("from events order by all"), undisturbed.query("from events order by all"))


def test_the_variable_comes_before_the_path(monkeypatch):
    program = shutil.which(_binary.find())
    Path("bin").mkdir()
    Path("bin/zealot").symlink_to(program)
    monkeypatch.setenv("PATH", str(Path("bin").absolute()))
    monkeypatch.setenv("ZEALOT_BINARY", program)
    assert _binary.find() == program

    monkeypatch.setenv("ZEALOT_BINARY", "absent")
    with pytest.raises(zealot.Error, match="ZEALOT_BINARY is absent"):
        zealot.open("out")

    monkeypatch.delenv("ZEALOT_BINARY")
    assert _binary.find() == str(Path("bin/zealot").absolute())
    monkeypatch.setenv("PATH", "")
    with pytest.raises(zealot.Error, match="was not found"):
        zealot.open("out")
