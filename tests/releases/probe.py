"""Runs on any release, with that release's source first on the path. JSON comes in and goes out.

It is given expressions to evaluate, and `check` commands whose files it is to read.
"""

import contextlib
import inspect
import io
import json
import sys
from fractions import Fraction
from functools import partial

import numpy as np
from scipy import sparse

import spec
from spec.cli.main import main

SCOPE = {name: getattr(spec, name) for name in spec.__all__}
SCOPE |= {"Fraction": Fraction, "np": np, "sparse": sparse}
if "boundary_data" in inspect.signature(spec.monotonicity).parameters:  # the default up to 0.8
    SCOPE["monotonicity"] = partial(spec.monotonicity, boundary_data=False)


def answer(question):
    """The fields of the verdict that this release has; or None if it cannot be asked."""
    try:
        verdict = eval(question, SCOPE)
    except (NameError, TypeError, ValueError):
        return None
    found = {name: getattr(verdict, name) for name in ("monotone", "m_matrix", "singular")}
    found |= {name: getattr(verdict, name, None) for name in ("theorem", "safe_step")}
    reach = getattr(verdict, "reach", None)
    found["reach"] = reach and [reach.lowest, reach.highest]
    found["witness"] = verdict.witness and verdict.witness.value
    example = getattr(verdict, "counterexample", None)
    found["counterexample"] = example and example.response[example.row]
    return found


class Read(BaseException):
    """Carries what `check` was about to decide."""


def stop(matrix, mass=None, *_, fixed=(), **__):
    mass = mass.toarray() if sparse.issparse(mass) else mass
    if mass is not None and np.shape(mass) != matrix.shape:
        mass = np.diag(np.ravel(mass))
    nodes = np.flatnonzero(fixed) if np.asarray(fixed).dtype == bool else np.unique(fixed)
    arrays = {"matrix": sparse.coo_array(matrix).toarray(), "mass": mass, "fixed": nodes}
    raise Read({name: np.asarray(array).tolist() for name, array in arrays.items()})


def reading(arguments):
    """The values that the command takes from its files; or its error."""
    with contextlib.redirect_stderr(io.StringIO()) as errors, contextlib.suppress(SystemExit):
        try:
            main(["check", *arguments])
        except Read as read:
            return read.args[0]
    return {"error": errors.getvalue()}


if __name__ == "__main__":
    asked = json.load(sys.stdin)
    answers = list(map(answer, asked["questions"]))
    commands = sys.modules.get("spec.cli.check_files") or sys.modules["spec.cli.check"]
    commands.certify = commands.certify_step = stop
    readings = list(map(reading, asked["commands"]))
    json.dump({"source": spec.__file__, "answers": answers, "readings": readings}, sys.stdout)
