"""Verdicts at the sizes that people run, which `tox -e bench` times. Each is a fresh process."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import sparse

import spec


def graded(cells, dim=2):
    t = np.linspace(0, 1, cells + 1)
    return spec.Mesh([t * (1 + t / (3 * dim + d)) for d in range(dim)])


def coefficient(x, y):
    return 1 + np.sin(3 * x * y) / 2


def laplacian(side, dim):
    matrix = line = sparse.diags_array([-1.0, 2, -1], offsets=[-1, 0, 1], shape=(side, side))
    for _ in range(dim - 1):
        matrix = sparse.kronsum(matrix, line, format="csr")
    return matrix


def shuffled(mesh, **fields):
    op = spec.assemble(mesh, 3, **fields)
    order = np.random.default_rng(0).permutation(np.flatnonzero(op.interior))
    return op.stiffness[order][:, order]


def one_bad_entry():
    return laplacian(317, 2) + sparse.coo_array(([1.5], ([90_000], [90_002])), (317**2,) * 2)


def one_bad_cell():
    return spec.Mesh([np.arange(107.0), np.append(np.arange(106.0), 120)])


# The arguments, which are not timed; the call; and the answer.
CASES = {
    "seven-point, 10^5": ("laplacian(46, 3)", "certify(x)", True),
    "seven-point, 10^6": ("laplacian(100, 3)", "certify(x)", True),
    "graded Q3, 10^5": ("graded(106)", "monotonicity(x, 3, a=coefficient)", True),
    "graded Q3, 10^6": ("graded(334)", "monotonicity(x, 3, a=coefficient)", True),
    "shuffled Q3, 10^5": ("shuffled(graded(106), a=coefficient)", "certify(x)", True),
    "graded 3D Q2, 10^5": ("graded(24, 3)", "monotonicity(x, 2)", True),
    "one bad entry, 10^5": ("one_bad_entry()", "certify(x)", False),
    "bad cells, 10^5": ("one_bad_cell()", "monotonicity(x, 3)", False),
    "bad cells, shuffled, 10^5": ("shuffled(one_bad_cell())", "certify(x)", False),
    "short step and a safe one, 10^5": (
        "graded(106)",
        "monotonicity(x, 3, 1e7, a=coefficient)",
        False,
    ),
    "Q3, 5,041": ("spec.Mesh.uniform(24, size=[1, 2])", "monotonicity(x, 3, 10)", True),
    "Q4, short step, 5,041": ("spec.Mesh.uniform(18)", "monotonicity(x, 4, 20 * 18**2)", True),
}
PROGRAM = """
import runpy, time
globals().update(runpy.run_path({file!r}))
x, _ = {arguments}, (spec.certify, spec.monotonicity)
start = time.perf_counter()
print(spec.{call}.monotone, time.perf_counter() - start, *open("/proc/self/status"))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
@pytest.mark.parametrize("name", CASES)
def test_verdict(name, record):
    arguments, call, answer = CASES[name]
    code = PROGRAM.format(file=__file__, arguments=arguments, call=call)
    runs = [subprocess.check_output([sys.executable, "-c", code], text=True) for _ in range(2)]
    words = min((run.split() for run in runs), key=lambda words: float(words[1]))
    assert words[0] == str(answer)
    group = name.partition(",")[0] if name.startswith(("seven", "graded Q3")) else "verdicts"
    record(group, name, float(words[1]), int(words[words.index("VmHWM:") + 1]) * 1024)
