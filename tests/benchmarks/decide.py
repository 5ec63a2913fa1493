"""Verdicts at the sizes that people run, which `tox -e bench` times. Each is a fresh process."""

import json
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


def triangles(cells, degree=2, jitter=0.0):
    """K, the consistent M and the boundary nodes of P^degree, with cells of width 1."""
    import skfem
    from skfem.models import laplace, mass

    mesh = skfem.MeshTri.init_tensor(*(np.arange(n + 1.0) for n in cells))
    moves = np.random.default_rng(0).uniform(-jitter, jitter, mesh.p.shape)
    moves[:, mesh.boundary_nodes()] = 0
    element = getattr(skfem, f"ElementTriP{degree}")()
    basis = skfem.Basis(skfem.MeshTri(mesh.p + moves, mesh.t), element)
    return laplace.assemble(basis), mass.assemble(basis), basis.get_dofs().all()


def with_flow(cells, speed):
    """Linear triangles, with Galerkin's convection at this `speed`."""
    import skfem

    stiffness, mass, fixed = triangles([cells, cells], degree=1)
    mesh = skfem.MeshTri.init_tensor(*[np.arange(cells + 1.0)] * 2)
    flow = skfem.BilinearForm(lambda u, v, _: speed * (u.grad[0] + u.grad[1] / 2) * v)
    return stiffness + flow.assemble(skfem.Basis(mesh, skfem.ElementTriP1())), mass, fixed


def step(x, dt, **options):
    stiffness, mass, fixed = x
    return spec.certify_step(stiffness, mass, dt, fixed=fixed, **options)


def enclosed_step(x):
    verdict = step(x, 0.02)
    assert verdict.reach.error < 0.01 * -verdict.reach.lowest
    return verdict


def interior(x):
    """High-order entries that should cancel are left as round-off."""
    stiffness, _, fixed = x
    free = np.setdiff1d(np.arange(stiffness.shape[0]), fixed)
    return stiffness[free][:, free]


def indefinite(x):
    stiffness, mass, fixed = x
    matrix = (mass - stiffness).tolil()
    matrix[fixed, fixed] = 1e30
    return matrix.tocsr()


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
    "short step, 36,481": ("spec.Mesh.uniform(64)", "monotonicity(x, 3, 1e6)", False),
    "Q3, 5,041": ("spec.Mesh.uniform(24, size=[1, 2])", "monotonicity(x, 3, 10)", True),
    "Q4, short step, 5,041": (
        "spec.Mesh.uniform(18)",
        "monotonicity(x, 4, 20 * 18**2, boundary_data=False)",
        True,
    ),
    "reach, P2, 10^4": ("triangles([50, 50], jitter=0.2)", "enclosed_step(x)", False),
    "reach, P2, 10^5": ("triangles([158, 158], jitter=0.2)", "enclosed_step(x)", False),
    "tolerance, P2, 20,000": ("interior(triangles([71, 71]))", "certify(x, tolerance=1e-10)", True),
    "tolerance, P4, 20,000": (
        "interior(triangles([36, 36], 4))",
        "certify(x, tolerance=1e-10)",
        True,
    ),
    "tolerance, P2 step, 20,000": ("triangles([70, 70])", "step(x, 1, tolerance=1e-10)", False),
    "a no with advice, P2, 4,225": ("triangles([32, 32])", "step(x, 0.02)", False),
    "slow flow, P1, 10,201": ("with_flow(100, speed=0.01)", "step(x, 0.001)", False),
    "fast flow, P1, 10,201": ("with_flow(100, speed=20)", "step(x, 0.1, theta=0.5)", False),
    "explicit, P1, 10,201": ("with_flow(100, speed=0)", "step(x, 0.1, theta=0)", False),
    "indefinite, P2, 20,301": ("indefinite(triangles([100, 50]))", "certify(x)", False),
}
PROGRAM = """
import json, runpy, time
globals().update(runpy.run_path({file!r}))
from spec import certify, monotonicity
x = {arguments}
start = time.perf_counter()
verdict = {call}
answered = time.perf_counter() - start
str(verdict)
peak = next(line for line in open("/proc/self/status") if "VmHWM" in line).split()[1]
print(json.dumps([answered, time.perf_counter() - start, verdict.monotone, 1024 * int(peak)]))
"""

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")


def measured(name):
    """The better of two runs: seconds to the answer and to the end, the answer, and the peak."""
    arguments, call, _ = CASES[name]
    if "triangles" in arguments or "with_flow" in arguments:
        pytest.importorskip("skfem")
    code = PROGRAM.format(file=__file__, arguments=arguments, call=call)
    runs = [subprocess.check_output([sys.executable, "-c", code]) for _ in range(2)]
    return min(map(json.loads, runs), key=lambda run: run[1])


@pytest.mark.parametrize("name", CASES)
def test_the_whole_verdict_beside_the_answer_alone(name, record):
    answered, whole, answer, peak = measured(name)
    assert answer is CASES[name][2]
    record(name, "the answer alone", answered, None)
    record(name, "the whole verdict", whole, peak)
