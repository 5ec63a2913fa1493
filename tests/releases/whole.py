"""Runs on any release from 0.5: a large "no" at a high degree, used whole. JSON goes out."""

import contextlib
import copy
import io
import json
import pickle
import resource
import sys

import spec
from spec.cli.main import main

MOST_SECONDS = 120  # of the processor. They only end a run that has gone wrong

if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        main(["check", "--degree=7", "--cells=10", "--dim=3", "--json"])
    verdict = spec.monotonicity(spec.Mesh.uniform(10, dim=3), 7)
    copies = {copy.deepcopy(verdict), pickle.loads(pickle.dumps(verdict))}
    found = {
        "source": spec.__file__,
        "printed": json.loads(printed.getvalue()),
        "copies_are_equal": copies == {verdict},
        "peak": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss,
    }
    json.dump(found, sys.stdout)
