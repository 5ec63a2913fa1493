"""Runs the suite from wherever it is installed, shielded from the user's pytest set-up."""

import os
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

PACKAGE = Path(__file__).resolve().parent.parent
USAGE = """usage: python -m spec verify [options]

Checks the paper, or another code. All of pytest's options work too: see pytest --help.
"""


def run(arguments: list[str]) -> int:
    wheel, checkout = PACKAGE / "_suite", PACKAGE.parent.parent
    root = wheel if (wheel / "tests").is_dir() else checkout
    plugins = ["pytest_benchmark.plugin", "_hypothesis_pytestplugin"]
    plugins += ["xdist.plugin"] if find_spec("xdist") else []
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTEST_")}
    with TemporaryDirectory() as scratch:
        environment["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
        environment["HYPOTHESIS_STORAGE_DIRECTORY"] = scratch
        environment["SPEC_VERIFY"] = "1"
        command = [
            # -P: a module of the user's that is called `tests` or `spec` must not shadow ours.
            *(sys.executable, "-P", "-m", "pytest", str(root / "tests")),
            *(f"--config-file={root / 'tox.ini'}", f"--rootdir={root}", f"--confcutdir={root}"),
            f"--override-ini=cache_dir={scratch}",
            f"--benchmark-storage=file://{scratch}",
            *(word for plugin in plugins for word in ("-p", plugin)),
            *arguments,
        ]
        if not {"-h", "--help"} & set(arguments):
            return subprocess.call(command, env=environment)
        text = subprocess.run(command, env=environment, stdout=subprocess.PIPE).stdout
    ours = re.findall(r"(?m)^the (?:ledger|conformance).*\n(?: .*\n)+", text.decode("latin-1"))
    print(USAGE, *ours, sep="\n")
    return 0
