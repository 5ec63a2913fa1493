"""The time and the memory of `prove_monotone`, each in a process of its own on one core.

`python -m tests.benchmarks.own_schemes` prints them beside their goals. It needs `resource`.
"""

import os
import resource
import subprocess
import sys
from time import perf_counter
from typing import NamedTuple

GOAL_SECONDS = {2: 30, 3: 300}  # by dimension
GOAL_MEGABYTES = 2000


class Case(NamedTuple):
    scheme: str  # Q2 or Q3, or the stencils of a line
    dim: int
    least_cells: int = 1


CASES = [
    Case("Q2", dim=2),
    Case("Q3", dim=2),
    Case("D2,D4", dim=2),
    Case("D2,D4,D6", dim=2),
    Case("S,D4", dim=2, least_cells=4),
    Case("S,D4,D6", dim=2, least_cells=4),
    Case("Q2", dim=3),
    Case("D2,D4", dim=3, least_cells=3),
    Case("D2,D4,D6", dim=3, least_cells=4),
]


def measure(case):
    from spec import stencils
    from spec.proof.exact.stencils import spectral_element

    from ..beyond import differences

    if case.scheme.startswith("Q"):
        a = spectral_element(int(case.scheme[1:]), case.dim)
    else:
        line = [getattr(differences, name) for name in case.scheme.split(",")]
        a = differences.scheme(*line, dim=case.dim)
    start = perf_counter()
    stencils.prove_monotone(a, case.least_cells)
    seconds = perf_counter() - start
    per_megabyte = 2**20 if sys.platform == "darwin" else 2**10
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / per_megabyte
    print(
        f"{case.dim}D {case.scheme:<9} {seconds:6.1f} s, {seconds / GOAL_SECONDS[case.dim]:4.0%} "
        f"of its goal; {megabytes:4.0f} MB, {megabytes / GOAL_MEGABYTES:4.0%} of its goal"
    )


if __name__ == "__main__":
    if len(sys.argv) > 1:
        if hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
        measure(CASES[int(sys.argv[1])])
    else:
        one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        for number in range(len(CASES)):
            command = [sys.executable, "-m", __spec__.name, str(number)]
            subprocess.run(command, env=one_thread, check=True)
