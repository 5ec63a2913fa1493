"""Finds the function that `--implementation` names."""

import importlib
import importlib.util
import sys
import traceback
from pathlib import Path
from types import ModuleType

from spec.conformance import Build, GateError


def load(name: str, directory: Path) -> Build:
    """`package.module:function` or `path/to/file.py:function`, as seen from the directory."""
    source, _, attribute = name.rpartition(":")
    if not source or not attribute:
        raise GateError(f"--implementation needs MODULE:FUNCTION or FILE.py:FUNCTION, got {name!r}")
    if str(directory) not in sys.path and not source.startswith("spec."):
        sys.path.insert(0, str(directory))
    try:
        is_file = source.endswith(".py")
        module = _import_file(directory / source) if is_file else importlib.import_module(source)
    except (Exception, SystemExit) as error:
        raise GateError(f"cannot import {source}: {describe(error)}") from None
    function: Build | None = getattr(module, attribute, None)
    if not callable(function):
        raise GateError(f"{source} has no function {attribute!r}")
    return function


def describe(error: BaseException) -> str:
    """An exception in one line, with the last place in the user's code that it passed through."""
    text = f"{type(error).__name__}: {error}"
    frames = [f for f in traceback.extract_tb(error.__traceback__) if "importlib" not in f.filename]
    frames = [f for f in frames if Path(f.filename).parent != Path(__file__).parent]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    return f"{text} ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else text


def _import_file(path: Path) -> ModuleType:
    found = importlib.util.spec_from_file_location(f"_implementation_{path.stem}", path)
    if not (path.is_file() and found and found.loader):
        raise FileNotFoundError(f"no such file: {path}")
    sys.path.insert(0, str(path.parent))  # as for a script, its neighbours can be imported
    module = sys.modules[found.name] = importlib.util.module_from_spec(found)
    found.loader.exec_module(module)
    return module
