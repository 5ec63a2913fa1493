"""For fields and for steps, each answer is true of whole matrices, in exact arithmetic."""

import gzip
import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spec
from spec import stencils
from spec.proof.exact.field import surd
from spec.proof.schemes.families import Family
from spec.referee import check_proof
from spec.search.floats import rounded
from spec.stencils import Operator, ProofError, between, decide, field, picture, spectral_element
from spec.stencils.wording import stencils_of

from ...beyond import members
from ...beyond.galerkin import Galerkin
from ...beyond.members import FACES, D
from ...depth import deep
from .test_decide import words

H = Operator("H", 1, {(0,): picture("-1 [2] -1")})
ONE = Operator("I", 1, {(0,): picture("[1]")})
SLOPE = Operator("D", 1, {(0,): picture("-1 [0] 1")})


def identity(dim, period=1):
    return Operator("I", 1, {(0,) * dim: {(0,) * dim: 1}}) + 0 * spectral_element(period, dim)


def assert_true_of_whole_matrices(a, rhs, faces, data, folder):
    """A "yes" holds for a drawn member and in both checkers. A "no" has its negative entry."""
    family = a if isinstance(a, Family) else Family(a)
    least_cells = data.draw(st.integers(1, 3 if family.dim == 1 else 2))
    answer = decide(a, least_cells, faces=faces, rhs=rhs)

    def signs(cells, value):
        left = members.matrix(family, faces, cells, value)
        if members.has_no_row_sum(left):
            return np.zeros(1)
        right = None if rhs is None else members.matrix(Family(rhs), faces, cells, value)
        return (left.inverse() if right is None else left.inverse() @ right).signs()

    if answer:
        counts = st.integers(least_cells, least_cells + (4 if family.dim == 1 else 1))
        cells = data.draw(st.tuples(*[counts] * family.dim))
        random = data.draw(st.randoms(use_true_random=True))
        assert signs(cells, members.drawn(family, random)).min() >= 0
        answer.save(path := folder / "drawn.proof")
        assert stencils.recheck(path).statement == answer.statement
        assert check_proof.checked(path)
    elif answer.entry is not None:
        nodes = members.nodes(family, faces, answer.grid)
        found = signs(answer.grid, lambda term, node: answer.coefficients[term][node])
        assert found[nodes.index(answer.entry.row), nodes.index(answer.entry.column)] == -1
    return answer.monotone


def tenths(least, most):
    return st.integers(10 * least, 10 * most).map(lambda n: Fraction(n, 10))


@pytest.mark.parametrize("dim", [1, deep(2)])
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data(), degree=st.integers(1, 3), contrast=tenths(1, 3), drift=tenths(0, 1))
def test_for_a_drawn_diffusion(tmp_path_factory, dim, data, degree, contrast, drift):
    faces = data.draw(st.lists(st.sampled_from(FACES), min_size=dim, max_size=dim))
    a = field(1, 1 + (contrast - 1) * 3 / dim**4)
    family = spectral_element(degree, dim, a, between(-drift / dim**2, drift / dim**2))
    family += between(0, Fraction(1, 4)) * identity(dim)
    assert_true_of_whole_matrices(family, None, faces, data, tmp_path_factory.mktemp("proof"))


@pytest.mark.parametrize("dim", [1, deep(2)])
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data(), degree=st.integers(1, 3), dt=tenths(0, 3), theta=tenths(0, 1))
def test_for_a_drawn_step(tmp_path_factory, dim, data, degree, dt, theta):
    """Its left side may have a field in it too."""
    faces = data.draw(st.lists(st.sampled_from(FACES), min_size=dim, max_size=dim))
    a = data.draw(st.sampled_from([1, field(1, Fraction(21, 20))]))
    left = identity(dim, degree) + theta * dt * spectral_element(degree, dim, a)
    right = identity(dim, degree) - (1 - theta) * dt * spectral_element(degree, dim)
    assert_true_of_whole_matrices(left, right, faces, data, tmp_path_factory.mktemp("proof"))


def near_to(stencil):
    changes = st.tuples(*[st.integers(-2, 2)] * 3)
    return changes.map(
        lambda c: (
            Operator("A", 1, {(0,): picture(stencil)})
            + Operator("E", 1, {(0,): dict(zip([(-1,), (0,), (1,)], c, strict=True))}) / 8
        )
    )


@given(
    data=st.data(),
    fixed=near_to("-1 [3] -1"),
    shared=st.dictionaries(st.integers(-1, 1), near_to("[0]"), min_size=1),
    rhs=near_to("1/2 [0] 1/2"),
    face=st.sampled_from([FACES[0], FACES[-1]]),
)
def test_for_drawn_stencils(tmp_path_factory, data, fixed, shared, rhs, face):
    a = field(-1, 1)
    family = fixed + sum(a.at(step) * operator for step, operator in shared.items())
    assert_true_of_whole_matrices(family, rhs, [face], data, tmp_path_factory.mktemp("proof"))


def test_q2_with_a_diffusion_and_a_drift_is_saved_in_version_2(tmp_path):
    a, b = field(1, Fraction(6, 5)), between(-Fraction(1, 4), Fraction(1, 4))
    answer = decide(spectral_element(2, dim=2, a=a, b=b), 3)
    assert "from 1 to 6/5 for the field, from -1/4 to 1/4 for" in answer.statement
    assert words(answer).startswith("With 1 for each field and without the `between` terms, the ")
    assert "exact for −Δ up to degree 3" in words(answer)
    assert saved_version(answer, tmp_path) == 2


def saved_version(answer, folder):
    answer.save(path := folder / "saved.proof")
    assert stencils.recheck(path)._theorem == answer._theorem
    assert check_proof.checked(path)
    return json.loads(gzip.decompress(path.read_bytes()))["version"]


def test_a_proof_is_saved_in_the_earliest_version_that_holds_it(tmp_path):
    drift = between(0, Fraction(1, 9)) * SLOPE
    cases = [
        decide(H + sum([drift] * 6) + between(0, 1) * ONE),
        decide(field(1, 2) * H),
        decide(H + sum([drift] * 7)),
        decide(field(1, 2).at(1) * H),
        decide(H, rhs=ONE),
    ]
    assert [saved_version(answer, tmp_path) for answer in cases] == [1, 1, 2, 2, 2]


def test_any_number_of_terms_is_taken():
    assert decide(H + sum([between(-1, 1) / 41 * SLOPE] * 40))
    assert decide(H + sum([between(-1, 1) / 39 * SLOPE] * 40)).monotone is False


def test_crank_nicolson_is_safe_from_some_count_of_cells_on():
    dt = Fraction(116, 100)
    answer = decide(ONE + dt / 2 * H, rhs=ONE - dt / 2 * H)
    assert (answer.monotone, answer.least_cells, answer.order) == (True, 4, None)
    assert words(answer).startswith("Yes.")
    assert stencils_of(answer._theorem.problem).endswith(
        'R is "I - (29/50)*H", of period 1:\nat (0,):\n  29/50  [-4/25]  29/50'
    )
    with pytest.raises(
        ProofError, match=r"does not keep positivity .* on the grid of 3 cells, A⁻¹R"
    ):
        stencils.prove_monotone(ONE + dt / 2 * H, 3, rhs=ONE - dt / 2 * H)


@pytest.mark.parametrize("way", [-1, 1])
def test_z_may_need_a_weight_on_a_dirichlet_node(way):
    """Next to that face, R is negative in its column. The held data make up for it."""
    row = {(0,): 1, (way,): Fraction(-1, 2)}
    table = {(0,): {(0,): 1}, (stencils.near(1, far_end=way > 0),): row}
    rhs = Operator("R", 1, table | {(stencils.near(1, far_end=way < 0),): {(0,): 1}})
    for boundary in (1, 8):
        a = Operator("A", 1, H.table, boundary)
        assert decide(a, 3, rhs=rhs)
        assert decide(a, 3, rhs=3 * rhs).monotone is False


@pytest.mark.parametrize("left", [Fraction(1, 10**30), 1, 10**30])
def test_the_units_of_either_side_do_not_matter_on_a_periodic_line(left):
    for dt, is_safe in (Fraction(14, 10), True), (Fraction(16, 10), False):
        a, rhs = left * (ONE + dt / 2 * H), ONE - dt / 2 * H
        assert decide(a, 6, faces="periodic", rhs=rhs).monotone is is_safe


def test_a_field_that_only_its_own_row_reads_is_still_called_one():
    assert words(decide(field(1, 2) * H)).startswith(
        "With 1 for each field, the rows of H are exact"
    )


def test_a_step_whose_matrix_is_not_monotone_is_not_called_a_failure():
    a = Operator("A", 1, {(0,): picture("1 [4] 1")})
    assert (decide(a, 2).monotone, decide(a, 2, rhs=a).monotone) == (False, None)


def test_a_no_names_the_few_values_that_matter():
    answer = decide(spectral_element(2, dim=2, a=field(1, 3)), 3)
    [a] = answer.coefficients
    high = sorted(node for node in a if a[node] == 3)
    assert (len(a), set(a.values())) == (49, {1, 3})
    assert len(high) <= 6
    listed = ", ".join(map(str, high))
    assert f"In that matrix, the field is 3 at {listed}, and 1 at each other node." in words(answer)
    grid = Galerkin(2, [(D, D)] * 2, answer.grid)
    assert grid.over_the_mass(grid.form(a=a.get)).inverse().signs().min() == -1


def test_of_many_values_a_no_names_those_nearest_to_its_entry():
    is_high = {(i,): i % 3 == 0 for i in range(30)}
    assert stencils.wording._values(between(0, 5), is_high, centre=(29,)) == (
        "5 at (12,), (15,), (18,), (21,), (24,), (27,) and 4 more that `decide` gives as "
        "`coefficients`, and 0 at each other node"
    )
    assert stencils.wording._values(between(5, 5), is_high, centre=(0,)) == "5 at every node"


@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize("dim", [1, 2, 3])
def test_an_element_with_a_field_is_what_the_assembler_makes(degree, dim):
    cells = (2,) + (1,) * (dim - 1)
    faces = [("free", "free")] * dim
    family = spectral_element(degree, dim, a=field(1, 9))
    nodes = members.nodes(family, faces, cells)
    a = np.random.default_rng(0).integers(1, 10, np.add(nodes[-1], 1))
    whole = members.matrix(family, faces, cells, lambda _, node: int(a[node]))
    blocks = np.array([list(map(rounded, row)) for row in whole.blocks.tolist()])
    rational, of_root5 = blocks[::2, ::2], blocks[1::2, ::2]
    mesh = spec.Mesh.uniform(cells, size=[2 * n for n in cells])
    theirs = spec.assemble(mesh, degree, a=a.astype(float))
    expected = theirs.stiffness.toarray() / theirs.mass[:, None]
    np.testing.assert_allclose(rational + 5**0.5 * of_root5, expected, atol=1e-11)


def test_an_element_takes_a_component_for_each_axis():
    slope = spectral_element(1, dim=2, a=0, b=[2, 6]).table[0, 0]
    assert slope == {
        o: surd(Fraction(v, 2)) for o, v in [((-1, 0), -1), ((1, 0), 1), ((0, -1), -3), ((0, 1), 3)]
    }
    b = field(0, 1)
    counts = [
        len(spectral_element(2, 2, b=drift).terms) for drift in ([b, b], [b, 1], between(0, 1))
    ]
    assert counts == [1, 1, 2]
    assert len(spectral_element(2, dim=1, b=b).terms) == 1


def test_an_element_knows_its_nodes_and_so_has_its_order():
    assert [decide(spectral_element(degree, dim=1)).order for degree in (1, 2, 3)] == [2, 4, 5]
    q3 = spectral_element(3, dim=1)
    with_no_nodes = Operator("A", 3, q3.table)
    of_another_period = Operator("A", 2, dict.fromkeys([(0,), (1,)], ONE.table[0,]))
    assert (ONE + q3 * 2).nodes == q3.nodes != ()
    assert (with_no_nodes + q3).nodes == q3.nodes
    assert (q3 + of_another_period).nodes == ()
    assert (q3 + spectral_element(2, dim=1)).nodes == ()
    assert (q3 + Operator("A", 3, q3.table, nodes=[0, 1, 2, 3])).nodes == ()
    assert decide(q3, nodes=range(4)).order is None


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: spectral_element(4, 2), ValueError, "degree is 4, and the limit is 3"),
        (lambda: spectral_element(0, 2), ValueError, "degree must be at least 1"),
        (lambda: spectral_element(2, 4), ValueError, "dim is 4, and the limit is 3"),
        (lambda: spectral_element(2, 2, a=1.2), ValueError, "a float"),
        (lambda: spectral_element(2, 2, a=H), TypeError, "a must be an exact number"),
        (lambda: spectral_element(2, 2, a=between(1, 2)), TypeError, r"give a=field\("),
        (lambda: spectral_element(2, 2, b=field(0, 1)), TypeError, "one function for all axes, or"),
        (lambda: spectral_element(2, 2, b=[1]), ValueError, "a component for each of 2 axes"),
        (lambda: spectral_element(2, 2, b=None), TypeError, "b must be an exact number"),
        (lambda: decide(field(1, 2)), TypeError, "a must be an operator"),
        (lambda: decide(field(1, 2).at(2) * H), ProofError, "of the nodes 0 to 6 reaches node 7"),
        (lambda: decide(H, rhs=between(0, 1) * ONE), TypeError, "rhs must be an operator of fixed"),
        (lambda: decide(H, rhs=np.eye(3)), TypeError, "rhs must be an operator of fixed"),
        (lambda: decide(H, rhs=ONE.table), TypeError, "rhs is a table"),
        (lambda: decide(H, rhs={(0,): 0.5}), ValueError, "a float"),
        (lambda: decide(H, rhs=identity(2)), ValueError, "rhs has 2 axes, and H has 1"),
        (lambda: decide(H, rhs=Operator("R", 1, ONE.table, 0)), ValueError, "holds its data"),
        (lambda: decide(H, rhs=ONE, load=ONE), ValueError, "a step with an rhs has none"),
        (lambda: decide(H, rhs=ONE, nodes=[0, 1]), ValueError, "a step with an rhs has none"),
        (lambda: decide(H, rhs={(2,): 1}), ProofError, "H or its right-hand side leaves the grid"),
        (lambda: decide(H, rhs={(10**4,): 1}), ProofError, "offsets up to 10000"),
    ],
)
def test_bad_input_raises(call, error, cause):
    with pytest.raises(error, match=cause):
        call()
