"""The gate: do the paper's stencils, tables and theorem hold for the matrices of `build`?"""

from decimal import Context
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spec
from spec.conformance import GateError
from spec.conformance.cases import Case
from spec.fast.accuracy import system_errors
from spec.fem.system import System

from ..accuracy import CORRECTIONS, agrees, table_load, table_norm
from ..paper.printed import chain_1d, chain_2d, elements, tables

claim = pytest.mark.claim
PICTURES = {  # by degree and dimension
    (2, 2): (elements.Q2_PICTURES, elements.Q2_PLACES),
    (3, 1): (chain_1d.PICTURES["A"], chain_1d.PLACES),
    (3, 2): (chain_2d.PICTURES["A"], chain_2d.PLACES),
}
MONOTONE = [Case.uniform(k, dim, n) for k in (2, 3) for dim, n in ((1, 5), (2, 2), (2, 4), (3, 2))]


def system(built):
    return System(built.expected.points, built.stiffness, built.mass, built.expected.interior)


def stencils(built):
    e, case = built.expected, built.expected.case
    pictures, places = PICTURES[case.degree, case.dim]
    for point, picture in pictures.items():
        node = np.add(places[point], case.degree)
        wanted = np.zeros(case.shape)
        for offset, value in picture.items():
            wanted[tuple(node + offset)] = value
        i = np.ravel_multi_index(node, case.shape)
        row = built.stiffness[[i]].toarray().reshape(case.shape)
        found = row * e.widths[0][0] ** 2 / 4 / built.mass[i, i]
        is_right = abs(found - wanted) <= (e.accuracy + e.relative) * wanted.max()
        if not is_right.all():
            j = np.argwhere(~is_right)[0]
            raise GateError(
                f"stencil at {e.name(i)}, offset {tuple((j - node).tolist())}: "
                f"printed {wanted[tuple(j)]:.15g}, found {found[tuple(j)]:.15g}"
            )


def table_row(built):
    case, errors = built.expected.case, system_errors(system(built), table_load, tables.u)
    for norm in ("l2", "max"):
        entry = tables.Entry(f"Q{case.degree}", case.shape[0] - 2, norm)
        wanted = Context(3).plus(CORRECTIONS.get(entry, tables.ERRORS[entry]))
        if not agrees(found := table_norm(entry, errors), wanted):
            raise GateError(f"table entry {entry}: expected {wanted:E}, found {found:.3E}")


def monotone(built):
    inside = built.expected.interior
    if not (verdict := spec.certify(built.stiffness[inside][:, inside])):
        raise GateError(f"the interior matrix is {verdict}")


def maximum_principle(built, seed):
    """Data that is zero at most nodes, since a lone spike is the hardest case."""
    e, random = built.expected, np.random.default_rng(seed)
    f, g = -random.random((2, e.case.size)) * (random.random((2, e.case.size)) < 0.1)
    u = system(built).solve(lambda *_: f / e.mass * (seed % 2), lambda *_: g)
    if not u.max() <= g[~e.interior].max() + 1e-12:
        raise GateError(
            f"maximum principle: u = {u.max():.6g} at {e.name(u.argmax())} is too large"
        )


def on_fixed_meshes(subject, cases, check):
    """These checks belong to their meshes, so a failure is reported there and not shrunk."""

    def run(built):
        try:
            check(built)
        except GateError as error:
            failures.append(f"{error}\nmesh: {built.expected.case.describe()}")

    failures = []
    subject.check_supported(cases, run)
    if failures:
        raise GateError(failures[0])


@claim("gate-stencils")
def test_printed_stencils(subject):
    on_fixed_meshes(subject, [Case.uniform(k, dim, 3) for k, dim in PICTURES], stencils)


@pytest.mark.parametrize(
    "degree", [pytest.param(k, marks=claim(f"gate-table-q{k}")) for k in (2, 3)]
)
def test_table_rows(subject, degree):
    sides = sorted({entry.n for entry in tables.ERRORS if entry.scheme == f"Q{degree}"})
    on_fixed_meshes(subject, [Case.uniform(degree, 2, (n + 1) // degree) for n in sides], table_row)


@claim("gate-monotone")
def test_monotonicity(subject):
    on_fixed_meshes(subject, MONOTONE, monotone)


@claim("gate-maximum-principle")
@given(seed=st.integers(0, 2**32))
def test_maximum_principle(subject, seed):
    on_fixed_meshes(subject, MONOTONE, partial(maximum_principle, seed=seed))
