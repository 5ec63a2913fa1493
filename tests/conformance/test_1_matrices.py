"""The gate: does `build` return the scheme's nodes, mass and stiffness, on any mesh?"""

from contextlib import suppress

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from spec.conformance import TimedOut, checks
from spec.conformance.cases import KINDS, SPACES, Case, MeshLine, probe
from spec.conformance.subject import Unsupported

claim = pytest.mark.claim
CHECKS = {
    "nodes": (),  # matching the result to the expected nodes is their check
    "mass": (checks.mass,),
    "stiffness": (checks.stiffness,),
    "symmetry": (checks.symmetry,),
    "polynomials": (checks.polynomial_exactness,),
}
patterns = st.lists(st.integers(1, 30), min_size=2, max_size=6) | st.just([100_000, 100_001])


@st.composite
def cases(draw, probes):
    """A case of a supported degree and dimension, with any of the kinds supported there."""
    dim, degree = draw(st.sampled_from(sorted({(case.dim, case.degree) for case in probes})))
    kinds = set().union(*(c.kinds for c in probes if (c.dim, c.degree) == (dim, degree)))
    most = {1: 12, 2: 6 if degree < 5 else 3, 3: 3 if degree < 4 else 2}[dim]

    def line():
        result = MeshLine(draw(st.integers(1 if "one-cell" in kinds else 2, most)))
        if "any-domain" in kinds and draw(st.booleans()):
            length = draw(st.integers(1, 9)) * 10.0 ** draw(st.integers(-6, 6))
            start = length * draw(st.sampled_from([0, -0.5, 0.3, -7, 100]))
            result = result._replace(start=start, stop=start + length)
        if "non-uniform" in kinds and draw(st.booleans()):
            result = result._replace(pattern=tuple(draw(patterns)))
        return result

    first = line()
    return Case(
        degree, (first, *(line() if "unequal-axes" in kinds else first for _ in range(dim - 1)))
    )


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=claim(f"gate-{name}")) for name in CHECKS]
)
def test_on_drawn_meshes(subject, name):
    subject.check_supported(subject.probes, *CHECKS[name])

    @settings(phases=[Phase.generate], report_multiple_bugs=False)  # the gate shrinks for itself
    @given(cases(subject.probes))
    def drawn(case):
        with suppress(Unsupported):
            subject.check(case, *CHECKS[name])

    drawn()


@pytest.mark.parametrize(
    ("dim", "degree"),
    [pytest.param(d, k, marks=claim(f"gate-{d}d-q{k}"), id=f"{d}d-q{k}") for d, k in SPACES],
)
def test_degree(subject, dim, degree):
    subject.check_supported([probe(dim, degree, kind) for kind in ("uniform", *KINDS)], *checks.ALL)


@pytest.mark.parametrize(
    "kind", [pytest.param(kind, marks=claim(f"gate-{kind}")) for kind in KINDS]
)
def test_kind_of_mesh(subject, kind):
    """It earns its status only if every supported degree and dimension supports it."""
    subject.require(kind)
    spaces = dict.fromkeys((case.dim, case.degree) for case in subject.probes)
    wanted = [case for space in spaces if kind in (case := probe(*space, kind)).kinds]
    subject.check_supported(wanted, *checks.ALL)
    if not set(wanted) <= set(subject.probes):
        raise Unsupported("unsupported for some degrees or dimensions")


@claim("gate-large")
def test_large_meshes(subject):
    """Past 2^16 nodes, unless the implementation returns dense matrices."""
    subject.require("large")
    large = []
    for dim in (1, 2, 3):
        degrees = {case.degree for case in subject.probes if case.dim == dim}
        for degree in sorted(degrees, key=lambda k: abs(k - 2.9))[:1]:
            for size, pattern in ((70_000 if dim < 3 else 15_000, (1,)), (5000, (2, 3, 1, 5, 4))):
                cells = round((2000 if subject.is_dense else size) ** (1 / dim) / degree)
                large.append(Case(degree, (MeshLine(cells, pattern=pattern),) * dim))
    try:
        subject.check_supported(large, checks.mass, checks.stiffness)
    except TimedOut as error:
        error.args = (
            f"{error.args[0]}\nto leave large meshes out: {subject.option_without('large')}",
        )
        raise


def test_the_given_case(subject, given_case):
    subject.check(given_case, *checks.ALL)
