"""Opinion dynamics with zealots, from Python. The program `zealot` does all the work; docs/python.md is the manual."""

from ._binary import Error, ZealotWarning
from ._commands import calibrate, control, estimate, fit, open, predict, run
from ._study import Study

__all__ = ["Error", "Study", "ZealotWarning", "calibrate", "control", "estimate", "fit", "open", "predict", "run"]
