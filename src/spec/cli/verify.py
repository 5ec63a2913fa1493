"""Runs the suite from wherever it is installed, shielded from the user's pytest set-up."""

import hashlib
import os
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from spec.basics import command
from spec.cli import clones, outcome
from spec.conformance.watchdog import Watchdog

PACKAGE = Path(__file__).resolve().parent.parent
USAGE = """usage: python -m spec verify [options] [paths]

Checks the paper, or another code. A path of the suite, such as tests/paper, selects those tests.
All of pytest's options work too: see pytest --help.
"""


def run(arguments: list[str]) -> int:
    """Run pytest on the suite with these further arguments, and return its exit code."""
    asks_for_help = bool({"-h", "--help"} & set(arguments))
    refusal = None if asks_for_help else clones.objection(PACKAGE, _root())
    if refusal is not None:
        return outcome.fail(refusal, as_json=False)
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTEST_")}
    with TemporaryDirectory() as scratch:
        environment["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
        environment["HYPOTHESIS_STORAGE_DIRECTORY"] = scratch
        environment["SPEC_VERIFY"] = "1"
        words = _pytest(arguments, Path(scratch))
        if not asks_for_help:
            return _call(words, environment)
        text = subprocess.run(words, env=environment, stdout=subprocess.PIPE).stdout
    ours = re.findall(
        r"(?m)^the (?:reports on claims|conformance).*\n(?: .*\n)+", text.decode("latin-1")
    )
    print(USAGE.replace("python -m spec", " ".join(command.words())), *ours, sep="\n")
    return 0


def _call(command: list[str], environment: dict[str, str]) -> int:
    """As `subprocess.call`, but the child ends with us even if we are killed outright."""
    watchdog = Watchdog()
    with subprocess.Popen(command, env=environment) as child:
        watchdog.watch(child.pid)
        try:
            return child.wait()
        finally:
            child.kill()
            watchdog.watch(0)


def _root() -> Path:
    """The folder that has this copy's `tests`."""
    in_wheel = PACKAGE / "suite"
    return in_wheel if (in_wheel / "tests").is_dir() else PACKAGE.parent.parent


def _pytest(arguments: list[str], scratch: Path) -> list[str]:
    root = _root()
    # -P: a module of the user's that is called `tests` or `spec` must not shadow ours.
    command = [sys.executable, "-P", "-m", "pytest", str(root / "tests")]
    command += [f"--config-file={root / 'tox.ini'}", f"--rootdir={root}", f"--confcutdir={root}"]
    command += ["-p", "pytest_benchmark.plugin", f"--benchmark-storage=file://{scratch}"]
    command += ["-p", "_hypothesis_pytestplugin", "-p", "spec.plugin.suite_paths"]
    if find_spec("xdist"):
        command += ["-p", "xdist.plugin"]
    if not any(word.endswith("no:cacheprovider") for word in arguments):
        command.append(f"--override-ini=cache_dir={_cache(root) or scratch}")
    return command + arguments


def _cache(root: Path) -> Path | None:
    """Where --lf remembers failures: one folder of the user's cache for each working directory."""
    key = hashlib.sha256(os.fsencode(f"{root}\0{Path.cwd()}")).hexdigest()[:16]
    try:
        base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        folder = Path(base or Path.home() / ".cache") / "monotone-spec" / key
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):  # no home, or a read-only one
        return None
    return folder if os.access(folder, os.W_OK) else None
