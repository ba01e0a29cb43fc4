"""The package's public names are promises. A line of testdata/promises_python.txt is never removed."""

import inspect
from pathlib import Path

import zealot
from zealot import _commands

PROMISES = Path(__file__).parents[2] / "testdata" / "promises_python.txt"


def parameters_of(name, function):
    """A caller may rely on a parameter's position, on its name, or on both."""
    yield name
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
            yield f"{name} argument {position}" + (", optional" if parameter.default is not parameter.empty else "")
        if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY) and parameter.name != "self":
            yield f"{name} {parameter.name}="


def public_names():
    for name in zealot.__all__:
        value = getattr(zealot, name)
        if inspect.isfunction(value):
            yield from parameters_of(name, value)
            continue
        yield f"{name}({value.__base__.__name__})"
        for method, function in vars(value).items():
            if inspect.isfunction(function) and not method.startswith("_"):
                yield from parameters_of(f"{name}.{method}", function)
    yield from (f"Study.{attribute}" for attribute in vars(zealot.Study("out")))
    yield from (f"Error.{attribute}" for attribute in vars(zealot.Error("")))
    yield from (f"run {flag}=" for flag in _commands._RUN_FLAGS)
    yield from (f"control {flag}=" for flag in _commands._CONTROL_FLAGS + _commands._GROUP_FLAGS + _commands._LINK_FLAGS)
    yield from (f"predict {flag}=" for flag in _commands._PREDICT_FLAGS)
    yield from (f"calibrate {flag}=" for flag in _commands._CALIBRATE_FLAGS + _commands._SERIES_FLAGS)


def test_promises_are_kept_and_none_is_made_unawares():
    promised, current = set(PROMISES.read_text().splitlines()), set(public_names())
    assert promised - current == set(), "these promises are broken"
    assert current - promised == set(), f"these are new, and promises once released; hide them, or add them to {PROMISES.name}"
