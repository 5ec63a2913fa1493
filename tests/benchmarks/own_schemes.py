"""The time and the memory of proofs from stencils, each in a process of its own on one core.

`python -m tests.benchmarks.own_schemes` prints them. For one table, it times `prove_order` with the
right arguments, and `decide` with none. It needs `resource`.
"""

import os
import resource
import subprocess
import sys
from fractions import Fraction
from time import perf_counter
from typing import NamedTuple


class Case(NamedTuple):
    scheme: str  # Q2 or Q3, or the stencils of a line
    dim: int
    order: int = 0  # for one table
    least_cells: int = 1
    drift: str = ""  # for a family
    faces: str = "dirichlet"
    contrast: str = ""  # for a family with a field, and the drift that its claims have
    step: str = ""  # Δt/h² of Crank-Nicolson, for the scheme as its stiffness


CASES = [
    Case("Q2", dim=2, order=4),
    Case("Q3", dim=2, order=5),
    Case("D2,D4", dim=2, order=4),
    Case("D2,D4,D6", dim=2, order=4),
    Case("S,D4", dim=2, order=4, least_cells=4),
    Case("S,D4,D6", dim=2, order=5, least_cells=4),
    Case("Q2", dim=3, order=4),
    Case("D2,D4", dim=3, order=4, least_cells=3),
    Case("D2,D4,D6", dim=3, order=4, least_cells=3),
    Case("Q2", dim=2, drift="0.51"),
    Case("Q2", dim=2, drift="0.51", faces="periodic"),
    Case("Q2", dim=2, drift="0.4", faces="free"),
    *(Case("Q3", dim=2, drift="0.2", faces=faces) for faces in ("dirichlet", "periodic", "free")),
    Case("Q2", dim=3, drift="0.12"),
    *(
        Case(scheme, dim=2, contrast=contrast, faces=faces)
        for scheme, contrast in [("Q2", "1.17"), ("Q3", "1.08")]
        for faces in ("dirichlet", "periodic", "free")
    ),
    Case("D2", dim=1, least_cells=8, step="1.16"),
    Case("D2", dim=2, least_cells=8, step="0.53"),
]


def measure(case, call):
    """The seconds of the `call` with this name, and the megabytes of this process."""
    from spec import stencils
    from spec.proof.exact import radicals
    from spec.proof.exact.elements import spectral_element

    from ..beyond import differences, drifts, fields

    nodes = rhs = None
    if case.contrast:
        a = fields.family(int(case.scheme[1:]), case.contrast)
    elif case.drift:
        a = drifts.family(int(case.scheme[1:]), case.dim, case.drift)
    elif case.scheme.startswith("Q"):
        a = spectral_element(int(case.scheme[1:]), case.dim)
        nodes = radicals.gauss_lobatto(a.period).nodes
    else:
        line = [getattr(differences, name) for name in case.scheme.split(",")]
        a = differences.scheme(*line, dim=case.dim)
    if case.step:
        identity = stencils.Operator("I", 1, {(0,) * case.dim: {(0,) * case.dim: 1}})
        a, rhs = (identity + way * Fraction(case.step) / 2 * a for way in (1, -1))
    start = perf_counter()
    if call == "prove_monotone":
        stencils.prove_monotone(a, case.least_cells, faces=case.faces, rhs=rhs)
    elif call == "prove_order":
        stencils.prove_order(a, case.order, case.least_cells, nodes=nodes)
    else:
        answer = stencils.decide(a, nodes=nodes)
        assert (answer.order, answer.least_cells) == (case.order, case.least_cells), answer
    per_megabyte = 2**20 if sys.platform == "darwin" else 2**10
    return perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / per_megabyte


def in_a_process(number, call):
    one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-m", __spec__.name, str(number), call]
    return tuple(map(float, subprocess.check_output(command, env=one_thread).split()))


def report(number, case):
    name = f"{case.dim}D {case.scheme}"
    if not case.order:
        seconds, megabytes = in_a_process(number, "prove_monotone")
        sizes = {"drift": case.drift, "contrast": case.contrast, "step": case.step}
        [given] = (f"{kind} {size}" for kind, size in sizes.items() if size)
        print(f"{name}, {given}, {case.faces}: {seconds:.2f} s, {megabytes:.0f} MB")
        return
    (proving, _), (deciding, megabytes) = (
        in_a_process(number, c) for c in ("prove_order", "decide")
    )
    ratio = deciding / proving
    print(f"{name}: prove_order {proving:.2f} s; decide {ratio:.2f} times that, {megabytes:.0f} MB")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        if hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
        print(*measure(CASES[int(sys.argv[1])], sys.argv[2]))
    else:
        for number, case in enumerate(CASES):
            report(number, case)
