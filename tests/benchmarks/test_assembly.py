"""Times the assembly of each scheme on about 96 x 96 points, and checks what was assembled."""

import numpy as np
import pytest

import spec
from spec.schemes import accuracy

pytestmark = pytest.mark.benchmark(group="assembly, 2D")


def assert_exact_for_a_cubic(points, stiffness, load, interior):
    x, y = points.T
    u, f = x**3 + x * y**2, -8 * x
    assert len(points) == 97**2
    residual = (stiffness @ u - load(f))[interior]
    assert abs(residual).max() < 1e-13 * abs(stiffness).max()


@pytest.mark.parametrize("scheme", accuracy.DEGREES)
def test_qk(benchmark, scheme):
    degree = accuracy.DEGREES[scheme]
    op = benchmark.pedantic(spec.assemble, (spec.Mesh.uniform(96 // degree), degree), rounds=3)
    assert_exact_for_a_cubic(
        op.points, op.stiffness, lambda f: np.multiply(op.mass, f), op.interior
    )


@pytest.mark.parametrize("scheme", accuracy.SYSTEMS)
def test_other(benchmark, scheme):
    system = benchmark.pedantic(accuracy.SYSTEMS[scheme], (95,), rounds=3)
    assert_exact_for_a_cubic(system.points, system.stiffness, system.load.dot, system.interior)
