"""What a question on a mesh derives: its matrices, and the facts that the checkers rest on."""

from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from flint import arb

from spec import Mesh
from spec.basics.faces import Face, mesh_faces
from spec.proof.arithmetic import midpoints, precision
from spec.proof.matrix.rounding import UNIT
from spec.proof.meshes import balls, matrices, widths
from spec.proof.meshes.question import MeshQuestion, by_inspection

from ....dense import FACES, D, N, P, float_step

BREAKS = [[0, 0.3, 1], [1, Fraction(4, 3), 2, 4], [0, 5]]


def asked(breaks=BREAKS[:2], degree=2, shift=0, faces=D, **options):
    mesh = Mesh(breaks)
    return MeshQuestion(mesh, degree, Fraction(shift), mesh_faces(faces, mesh.dim), **options)


def field(kind, dim, degree, low):
    cells = [len(axis) - 1 for axis in BREAKS[:dim]]
    if kind == "constant":
        return Fraction(7, 3)
    shape = cells if kind == "by cell" else [degree * n + 1 for n in cells]
    return np.random.default_rng(dim).uniform(low, 3, shape)


KINDS = ["constant", "by cell", "by node"]
CASES = [
    (dim, a, c, [FACES[(i + 2 * axis) % 5] for axis in range(dim)], theta, bool(i % 2))
    for i, (dim, a, c) in enumerate(product((1, 2, 3), KINDS, KINDS))
    for theta in [Fraction(1, 3) if i % 4 > 1 else Fraction(1)]
]


@precision()
def assert_encloses(enclosure, expected):
    np.testing.assert_allclose(enclosure.mid.toarray(), expected, atol=1e-11)
    mid, radius = enclosure.mid.toarray(), enclosure.radius.toarray()
    for i, row in enumerate(enclosure.rows()):
        assert all(arb(mid[i, j], radius[i, j]).contains(arb(true)) for j, true in row.items())
        assert set(np.flatnonzero(mid[i])) <= set(row)


@pytest.mark.parametrize(("dim", "a", "c", "faces", "theta", "has_data"), CASES, ids=str)
def test_the_matrices_of_a_question_are_the_assembled_ones(dim, a, c, faces, theta, has_data):
    degree = 2 if dim == 3 else 3
    a, c = field(a, dim, degree, low=1), field(c, dim, degree, low=-3)
    question = asked(BREAKS[:dim], degree, 5, faces, a=a, c=c, theta=theta, boundary_data=has_data)
    floats = [x if isinstance(x, np.ndarray) else float(x) for x in (a, c, theta)]
    left, right = float_step(question.mesh, degree, 5, faces, *floats, has_data)
    free, inputs = question.free, question.input_nodes
    assert (question.size, question.node_count) == (len(free), len(left))
    assert sorted(inputs) == sorted({*free, *question.fixed})
    assert set(np.flatnonzero(right.any(axis=0))) <= set(inputs)
    assert_encloses(question.left, left[np.ix_(free, free)])
    assert_encloses(question.inputs, right[np.ix_(free, inputs)])
    units = [float(question.unit(column)) for column in range(len(inputs))]
    assert_encloses(question.data, right[np.ix_(free, inputs)] * units)
    assert not any(matrix.rational for matrix in question.matrices)
    assert (question.takes_loads, question.is_steady) == (theta == 1, False)


@pytest.mark.parametrize(("shift", "factor"), [(0, 1), (5, 5)])
def test_a_unit_input_is_a_load_of_the_mass_times_any_shift(shift, factor):
    question = asked([[0, 6]], shift=shift, faces=[(D, N)], boundary_data=True)
    assert question.unit(0).contains(4 * factor)
    assert question.unit(1).contains(factor)
    assert question.unit(2) == 1
    assert 0 < question.unit(0).rad() < 1e-12
    assert question.is_steady is (shift == 0)
    assert replace(question, boundary_data=False).right is None


@pytest.mark.parametrize("c", [Fraction(-8, 3), np.array([-8 / 3])], ids=["constant", "by cell"])
def test_a_radius_counts_the_size_of_each_term_though_they_cancel(c):
    """On one cell of Q², the stiffness has 16/3 in the middle, and the mass 2/3."""
    stiffness, mass = asked([[0, 1]], c=3 * c).matrices
    share = (2 + matrices.ROUNDINGS) * UNIT
    assert abs(stiffness.mid[1, 1]) < 1e-14
    assert stiffness.radius[1, 1] / share == pytest.approx(32 / 3)
    assert stiffness.radius[0, 1] / share == pytest.approx(8 / 3)
    assert mass.radius[1, 1] / share == pytest.approx(2 / 3)


def test_a_term_that_cancels_in_the_elements_table_keeps_a_radius():
    """The middle basis function of Q² has the slope 0 at its own node."""
    stiffness, _ = asked([[0, 1]], a=np.array([1e-40, 1e40, 1e-40])).matrices
    assert stiffness.radius[1, 1] > UNIT * 1e40 * matrices.TABLE_FLOOR


@pytest.mark.parametrize("size", [matrices.SMALLEST, 1 / matrices.SMALLEST], ids=["tiny", "huge"])
@pytest.mark.parametrize("where", ["a", 0, 1])
def test_floats_enclose_nothing_if_one_width_or_one_a_is_out_of_range(where, size):
    breaks = [[0, size, size + 1] if axis == where else [0, 1, 2] for axis in range(2)]
    a = np.array([[1, 1], [1, float(size) if where == "a" else 2]])
    assert not asked(breaks, a=a).left.is_finite


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"shift": Fraction(-1, 10**9)}, "shift must not be negative"),
        ({"shift": 1, "theta": Fraction(-1, 9)}, "theta must be from"),
        ({"shift": 1, "theta": Fraction(10, 9)}, "theta must be from"),
        ({"theta": Fraction(8, 9)}, "needs a time step"),
        ({"a": np.array([[1, 1, 1], [1, 0.0, 1]])}, "a must be positive"),
        ({"a": np.ones((3, 2))}, "has shape"),
        ({"c": np.ones((7, 5))}, "has shape"),
        ({"faces": [(D, P), D]}, "periodic at both"),
        ({"faces": [D, (P, N)]}, "periodic at both"),
    ],
)
def test_a_question_that_would_void_an_argument_is_refused(options, cause):
    assert asked(shift=Fraction(1, 9), theta=Fraction(0), a=Fraction(1, 9)).size == 15
    with pytest.raises(ValueError, match=cause):
        asked(**options)


@pytest.mark.parametrize(
    "faces",
    [
        [(Face.NEUMANN,) * 2],
        [(Face.NEUMANN,) * 3] * 2,
        *([(Face.NEUMANN, Face.FREE)[::way]] * 2 for way in (1, -1)),
    ],
)
def test_each_axis_needs_two_faces(faces):
    with pytest.raises(ValueError, match="boundary"):
        replace(asked(), faces=faces)


def in_one_cell(value):
    return np.array([[0, 0, 0], [0, 0, value]], dtype=float)


@pytest.mark.parametrize(
    ("options", "is_definite", "is_singular"),
    [
        ({"faces": N}, False, True),
        ({"faces": [P, N]}, False, True),
        ({"faces": N, "shift": 2, "c": Fraction(-4), "theta": Fraction(1, 2)}, False, True),
        *(({"faces": [N, face][::way]}, True, False) for face in FACES[1:3] for way in (1, -1)),
        ({"faces": N, "shift": Fraction(1, 10**9)}, True, False),
        ({"faces": N, "c": in_one_cell(1e-9)}, True, False),
        ({"faces": N, "c": in_one_cell(-1e-9)}, False, False),
        ({"c": in_one_cell(-1e-9)}, False, False),
        ({"c": in_one_cell(-2), "shift": 2}, True, False),
        ({"c": in_one_cell(-4), "shift": 2, "theta": Fraction(1, 2)}, True, False),
        ({"c": in_one_cell(-4.1), "shift": 2, "theta": Fraction(1, 2)}, False, False),
    ],
)
def test_what_is_definite_and_what_inspection_answers(options, is_definite, is_singular):
    assert asked(**options).is_definite is is_definite
    for degree in (1, 2):
        verdict = by_inspection(asked(degree=degree, **options))
        is_q1_step = degree == 1 and is_definite and "theta" not in options
        expected = False if is_singular else (is_q1_step or None)
        assert (verdict.monotone, verdict.m_matrix) == (expected, expected)
        assert verdict.singular is is_singular


def test_longer_steps_inherit_only_for_backward_euler_with_no_negative_c():
    changes = {}, {"c": in_one_cell(1)}, {"c": in_one_cell(-1e-9)}, {"theta": Fraction(1, 2)}
    found = [asked(shift=1, **change).longer_steps_inherit for change in changes]
    assert found == [True, True, False, False]


@pytest.mark.parametrize("faces", FACES, ids="-".join)
@pytest.mark.parametrize("cells", [1, 2, 3, 4])
@pytest.mark.parametrize("degree", [1, 2, 3])
def test_the_sign_pattern_with_no_matrix_is_that_of_the_matrix(degree, cells, faces):
    breaks = [np.arange(cells + 1) ** 2, [0, 1]]
    for way in (1, -1):
        question = asked(breaks[::way], degree, 1, [faces, (D, D)][::way])
        if question.size and (question.is_z_matrix is not None or faces != (P, P)):
            assert question.is_z_matrix is question.left.is_z_matrix


@pytest.mark.parametrize(
    ("options", "is_z_matrix"),
    [
        ({"a": 1 + in_one_cell(1)}, False),
        ({"a": 1 + in_one_cell(1), "faces": [P, D]}, None),
        ({"a": 1 + in_one_cell(1), "faces": [D, P]}, None),
        ({"a": 1 + np.eye(5, 7)}, None),
        ({"shift": 1, "theta": Fraction(0)}, None),
        ({"degree": 65}, None),
    ],
)
def test_the_sign_pattern_is_left_open_where_a_line_need_not_show_it(options, is_z_matrix):
    assert asked(**options).is_z_matrix is is_z_matrix


def test_which_coefficients_are_by_cell():
    fields = [Fraction(1), 1 + in_one_cell(1), np.ones((5, 7))]
    assert [asked(a=a).has_constant_a_on_each_cell for a in fields] == [True, True, False]
    assert [asked(a=a).has_values_by_cell for a in fields] == [False, True, False]
    assert [asked(c=c).has_values_by_cell for c in fields] == [False, True, False]


@pytest.mark.parametrize("has_data", [False, True])
def test_unit_cells_are_steady_with_dirichlet_faces(has_data):
    options = {"boundary_data": True} if has_data else {}
    question = MeshQuestion.on_unit_cells(3, [2, 1], **options)
    assert [axis.tolist() for axis in question.mesh.breaks] == [[0, 1, 2], [0, 1]]
    assert (question.degree, question.shift, question.size) == (3, 0, 10)
    assert len(question.fixed) == 18 * has_data


@pytest.mark.parametrize("place", range(3))
@pytest.mark.parametrize("form", [list, np.array])
def test_the_range_of_widths_finds_the_narrowest_and_the_widest_anywhere(place, form):
    breaks = np.cumsum([1, *np.roll([1.0, 2, 4], place)]).tolist()
    assert widths.width_range(Mesh([form(breaks)]).axes[0]) == (1, 4)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(
    "breaks", [[-1, 2.0**-70, 1], [-1.7e308, 1.7e308], [-np.finfo(float).max, 1e300]], ids=str
)
def test_the_range_of_widths_keeps_what_floats_would_lose(breaks, way):
    breaks = way * np.array(breaks)[::way]
    exact = np.diff([Fraction(x) for x in breaks])
    assert widths.width_range(Mesh([breaks]).axes[0]) == (min(exact), max(exact))


def test_a_periodic_line_and_a_restricted_one_written_out():
    ring = balls.line(1, [Fraction(1), Fraction(1, 2)], periodic=True)
    assert midpoints(ring.rows).toarray().tolist() == [[3, -3], [-3, 3]]
    assert [float(mass) for mass in ring.mass] == [0.75, 0.75]
    assert len(balls.line(2, [Fraction(1)] * 2, periodic=True).mass) == 4
    end = balls.line(1, [Fraction(1), Fraction(1, 2)]).restrict([1, 2])
    assert midpoints(end.rows).toarray().tolist() == [[3, -2], [-2, 2]]
    assert [float(mass) for mass in end.mass] == [0.75, 0.25]
    assert midpoints(balls.tensor([end]).rows).toarray().tolist() == [[3, -2], [-2, 2]]


@pytest.mark.parametrize("faces", [[(N, D), D], [(D, N), D], [D, (N, D)], [D, (D, N)]], ids=str)
def test_one_face_that_no_argument_covers_is_enough(faces, monkeypatch):
    monkeypatch.setattr("spec.proof.meshes.question.unfolds", lambda _: False)
    assert asked().has_plain_faces
    assert not asked(faces=faces).has_plain_faces


def test_a_coefficient_past_the_floats_becomes_infinite():
    for field in Fraction(10**400), np.array([Fraction(10**400)]):
        assert np.isinf(matrices.in_floats(field)).all()


def test_whole_numbers_in_an_array_stay_exact():
    least, _ = matrices.extremes(np.array([3, 5]))
    assert least * 2**70 == 3 * 2**70
