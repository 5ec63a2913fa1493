"""Section 1: the spectral element matrix as a sum of Kronecker products."""

from functools import reduce

import numpy as np
import pytest
import sympy
from hypothesis import given

import spec
from spec.fem import reference
from spec.proof.exact import radicals

from ..strategies import spaces

claim = pytest.mark.claim


def lines(mesh, degree):
    """S and M on the interior nodes of each axis."""
    operators = [reference.assemble(spec.Mesh([breaks]), degree) for breaks in mesh.breaks]
    return [(op.stiffness.toarray()[1:-1, 1:-1], np.diag(op.mass[1:-1])) for op in operators]


def kronecker_sum(pairs):
    """S⊗M + M⊗S, or S⊗M⊗M + M⊗S⊗M + M⊗M⊗S."""
    return sum(
        reduce(np.kron, [s if d == axis else m for d, (s, m) in enumerate(pairs)])
        for axis in range(len(pairs))
    )


def assert_equal(found, expected):
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-12 * abs(expected).max())


@claim("stiffness-1d")
@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_in_1d_the_quadrature_gives_the_exact_stiffness(degree):
    def integral(polynomial):
        terms = sympy.Poly(polynomial, radicals.X).terms()
        return sum(c * sympy.Rational(1 + (-1) ** p, p + 1) for (p,), c in terms)

    slopes = radicals.slopes(degree)
    exact = sympy.Matrix([[integral(p * q) for p in slopes] for q in slopes])
    assert (exact - radicals.stiffness(degree)).expand().is_zero_matrix


@claim("kronecker-forms")
@given(spaces(dims=(2, 3), degrees=(2, 3, 4)))
def test_cell_by_cell_assembly_gives_the_kronecker_forms(space):
    op, pairs = reference.assemble(*space), lines(*space)
    stiffness, mass = op.stiffness[op.interior][:, op.interior].toarray(), op.mass[op.interior]
    assert_equal(stiffness, kronecker_sum(pairs))
    assert_equal(np.diag(mass), reduce(np.kron, [m for _, m in pairs]))
    differences = [(np.linalg.solve(m, s), np.eye(len(m))) for s, m in pairs]  # H and I
    assert_equal(stiffness / mass[:, None], kronecker_sum(differences))


@claim("erratum-kronecker-sign")
def test_the_3d_form_needs_kronecker_products_throughout():
    """Read as a matrix product, with I for the axis that it then lacks, × gives another matrix."""
    mesh = spec.Mesh.uniform(2, dim=3)
    op = reference.assemble(mesh, 2)
    stiffness = op.stiffness[op.interior][:, op.interior].toarray()
    s, m = lines(mesh, 2)[0]
    eye = np.eye(len(m))
    corrected = [(s, m, m), (m, s, m), (m, m, s)]
    as_printed = [(s, m, m), (m, s @ m, eye), (m, m @ s, eye)]
    assert_equal(stiffness, sum(reduce(np.kron, term) for term in corrected))
    assert abs(stiffness - sum(reduce(np.kron, term) for term in as_printed)).max() > 0.1
