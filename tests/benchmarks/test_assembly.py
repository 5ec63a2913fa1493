"""Times the assembly at a few sizes, and checks what was assembled."""

import numpy as np
import pytest

import spec
from spec.fast import accuracy

pytestmark = pytest.mark.benchmark(group="assembly of each scheme, on 97 x 97 points")


def graded(cells, dim):
    t = np.linspace(0, 1, cells + 1)
    return spec.Mesh([t * (1 + t / (d + 2)) for d in range(dim)])


MESHES = {
    "16x16": spec.Mesh.uniform(16),
    "64x64": spec.Mesh.uniform(64),
    "128x128": spec.Mesh.uniform(128),
    "64x64-graded": graded(64, 2),
    "4x4x4": spec.Mesh.uniform(4, 3),
    "12x12x12": spec.Mesh.uniform(12, 3),
    "12x12x12-graded": graded(12, 3),
}


def assert_exact_for_a_cubic(points, stiffness, load, interior):
    x, y = points.T[:2]
    u, f = x**3 + x * y**2, -8 * x
    assert interior.any()
    residual = (stiffness @ u - load(f))[interior]
    assert abs(residual).max() < 1e-13 * abs(stiffness).max()


def time_assembly(benchmark, *arguments):
    op = benchmark(spec.assemble, *arguments)
    assert_exact_for_a_cubic(op.points, op.stiffness, lambda f: op.mass * f, op.interior)
    return op


@pytest.mark.benchmark(group="assembly of Q3, by mesh")
@pytest.mark.parametrize("name", MESHES)
def test_q3(benchmark, name):
    time_assembly(benchmark, MESHES[name], 3)


@pytest.mark.benchmark(group="assembly of Q3 on 64 x 64 cells, by the form of a")
@pytest.mark.parametrize("form", ["by-node", "by-cell"])
def test_variable_coefficient(benchmark, form):
    a = np.ones({"by-node": (193, 193), "by-cell": (64, 64)}[form])
    time_assembly(benchmark, MESHES["64x64"], 3, a, 0 * a)


@pytest.mark.parametrize("scheme", accuracy.DEGREES)
def test_qk(benchmark, scheme):
    degree = accuracy.DEGREES[scheme]
    assert len(time_assembly(benchmark, spec.Mesh.uniform(96 // degree), degree).points) == 97**2


@pytest.mark.parametrize("scheme", accuracy.SYSTEMS)
def test_other(benchmark, scheme):
    system = benchmark(accuracy.SYSTEMS[scheme], 95)
    assert len(system.points) == 97**2
    assert_exact_for_a_cubic(system.points, system.stiffness, system.load.dot, system.interior)
