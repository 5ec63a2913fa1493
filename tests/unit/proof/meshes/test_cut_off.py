"""`monotonicity` at high degrees: where the theorem answers, and where it must not."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

from spec import Mesh, assemble, monotonicity, solve
from spec.basics.faces import mesh_faces
from spec.proof.arithmetic import ball
from spec.proof.decision import Argument, Method
from spec.proof.meshes import cut_off, high_degrees, question
from spec.questions import wording
from spec.questions.shipped import classify

from ....dense import D, N, P

HUGE = 10**6  # cells a side, so that no other route can answer at these degrees
DEGREE = 70


@pytest.fixture
def no_matrix(monkeypatch):
    monkeypatch.setattr(question, "stiffness_and_mass", lambda *_: pytest.fail("it was formed"))


@pytest.mark.parametrize(
    ("cells", "dim", "degree"),
    [
        *((cells, 2, 16) for cells in (3, 20, 10**30)),
        *((100, 2, degree) for degree in (24, 47, 48, 64, 65, 10**9, 10**400)),
        *((10, 3, degree) for degree in (7, 15, 16, 10**9)),
        (1, 2, 40),
        (2, 3, 7),
    ],
)
def test_a_no_at_any_size_and_degree_forms_no_matrix(cells, dim, degree, no_matrix):
    verdict = monotonicity(Mesh.uniform(cells, dim), degree)
    assert (verdict.monotone, verdict.m_matrix, verdict.theorem) == (False, False, None)
    assert verdict.method is Method.HIGH_DEGREE
    assert verdict.witness.value + verdict.witness.error < 0
    assert "the degree is too high" in str(verdict)
    assert f"from degree {16 if dim == 2 else 7} on, a {['square', 'cube'][dim - 2]}" in str(
        verdict
    )
    assert "high degree" in repr(verdict)


def test_a_small_matrix_still_gives_a_sharp_witness_and_a_reach():
    verdict = monotonicity(Mesh.uniform(1), 16)
    assert verdict.witness.error < 1e-3 * abs(verdict.witness.value)
    assert verdict.reach.lowest < 0


@pytest.mark.parametrize(("dim", "degree"), [(1, 99), (2, 15), (3, 6)])
def test_a_lower_degree_or_a_line_is_not_covered(dim, degree, monkeypatch):
    monkeypatch.setattr("spec.questions.inquiry.MAX_CORNER", 0)  # another method, and a slow one
    assert monotonicity(Mesh.uniform(HUGE, dim, HUGE), degree, 0, D).method != Method.HIGH_DEGREE


def long_in(axis, dim):
    return Mesh.uniform(HUGE, dim, [1 + Fraction(other == axis, 10**20) for other in range(dim)])


def open_along(axis, dim, face):
    return [face if other == axis else D for other in range(dim)]


AXES = [(axis, dim) for dim in (2, 3) for axis in range(dim)]
OUTSIDE = [
    (Mesh.uniform(HUGE), {"shift": 1e-300}),
    (Mesh.uniform(HUGE), {"shift": 1, "theta": 0.5}),
    (Mesh.uniform(HUGE), {"shift": 1, "c": -1}),
    (Mesh.uniform(HUGE), {"c": 1e-300}),
    (Mesh.uniform(HUGE), {"c": -1e-300}),
    (Mesh.uniform(2), {"c": [[0, 0], [0, 1]]}),
    (Mesh.uniform(2), {"c": [[0, 0], [0, -1]]}),
    (Mesh.uniform(2), {"a": lambda x, y: 1 + x}),
    (Mesh.uniform(2), {"a": lambda x, y: 1 + (y == 0.5)}),  # only on the far side of each corner
    (Mesh.uniform(2), {"a": lambda x, y: 1 + (x % 1 == 0)}),  # only on the boundary
    (Mesh.uniform(HUGE), {"tolerance": 1e-30}),
    (Mesh([[0, 1, 3], [0, 2, 3]]), {"boundary": [(D, N), (D, N)]}),  # its squares are elsewhere
    (Mesh([[0, 1, 3], [0, 2, 3]]), {"boundary": [(N, D), (N, D)]}),
    *((long_in(*axis), {}) for axis in AXES),
    *(
        (Mesh.uniform(HUGE, dim), {"boundary": open_along(axis, dim, face)})
        for axis, dim in AXES
        for face in (N, P)
    ),
]


@pytest.mark.parametrize(("mesh", "options"), OUTSIDE)
def test_outside_any_one_hypothesis_the_theorem_is_not_used(mesh, options):
    assert monotonicity(mesh, DEGREE, **options).monotone is None


@pytest.mark.parametrize("by_node", [False, True])
@pytest.mark.parametrize("corner", list(product((0, 1), repeat=2)))
def test_any_corner_will_do_and_the_witness_is_at_that_corner(corner, by_node):
    """The problem is set up at the first corner, and then mirrored."""
    ways = [1 - 2 * end for end in corner]
    widths = [[2, 3, 7][:: ways[0]], [2, 5][:: ways[1]]]
    mesh = Mesh([np.cumsum([1, *axis]) for axis in widths])
    a = np.full((52, 35) if by_node else (3, 2), 9.0)
    a[(slice(18 if by_node else 1),) * 2] = 4
    a = a[:: ways[0], :: ways[1]]
    verdict = monotonicity(mesh, 17, boundary=[(D, N)[::way] for way in ways], a=a)
    assert verdict.method is Method.HIGH_DEGREE
    op = assemble(mesh, 17, a=a)
    ends = [breaks[-end] for breaks, end in zip(mesh.breaks, corner, strict=True)]
    assert_is_the_entry(verdict.witness, op, np.flatnonzero((op.points != ends).all(axis=1)))


def assert_is_the_entry(witness, op, free):
    response = spsolve(op.stiffness[free][:, free].tocsc(), 1.0 * (free == witness.column))
    [true] = response[free == witness.row]
    assert abs(true - witness.value) <= witness.error < -witness.value
    assert witness.value == pytest.approx(true, rel=0.1)


def test_in_3d_the_witness_is_the_entry_too():
    mesh = Mesh([[0, 5, 6], [0, 1, 6], [0, 5]])
    faces = [(D, N), (N, D), (D, D)]
    asked = question.MeshQuestion(mesh, 7, Fraction(0), mesh_faces(faces, 3), a=Fraction(3))
    assert_is_the_entry(cut_off.check(asked).witness, assemble(mesh, 7, a=3), asked.free)


@pytest.mark.parametrize("corner", list(product((0, 1), repeat=3)), ids=str)
def test_each_of_the_eight_corners_of_a_graded_mesh_has_its_own_cube(corner):
    """The widths at the two ends of an axis differ, and so do all the other cells' sides."""
    ways = [1 - 2 * end for end in corner]
    widths = [[2, other][::way] for other, way in zip((3, 5, 7), ways, strict=True)]
    mesh = Mesh([np.cumsum([0, *axis]) for axis in widths])
    asked = question.MeshQuestion(mesh, 7, Fraction(0), mesh_faces(D, 3), a=Fraction(3))
    assert_is_solves_entry(cut_off.check(asked).witness, mesh, 7, a=3)


def assert_is_solves_entry(witness, mesh, degree, a=1):
    mass = assemble(mesh, degree).mass
    true = solve(mesh, degree, f=(np.arange(len(mass)) == witness.column) / mass, a=a)[witness.row]
    assert abs(true - witness.value) <= witness.error < -witness.value
    assert witness.value == pytest.approx(true, rel=0.1)


IN_FLOATS = [
    Mesh.uniform((10, 3), size=(1, 0.3)),
    Mesh.uniform((3, 7), size=(np.float32(0.3), np.float32(0.7))),
    Mesh([np.linspace(0.1, 0.4, 4), np.linspace(1000, 1000.2, 3)]),
    Mesh([[0, 0.1, 5], [0.2, 0.3, 9]]),
    Mesh.uniform((1, 3, 2), size=(0.1, 0.3, 0.2)),
]


@pytest.mark.parametrize("mesh", IN_FLOATS, ids=repr)
def test_squares_and_cubes_that_were_typed_in_floats_are_covered(mesh):
    degree = 24 if mesh.dim == 2 else 12
    verdict = monotonicity(mesh, degree)
    assert (verdict.monotone, verdict.method) == (False, Method.HIGH_DEGREE)
    assert wording.ROUND_OFF[Argument.HIGH_DEGREE] in str(verdict)
    assert_is_solves_entry(verdict.witness, mesh, degree)


def test_a_corner_with_an_exact_square_comes_before_a_rounded_one():
    verdict = monotonicity(Mesh([[0, 0.1, 4, 5], [0.2, 0.3, 8, 9]]), DEGREE)
    assert verdict.witness.node == pytest.approx((5, 9), abs=0.01)
    assert wording.ROUND_OFF[Argument.HIGH_DEGREE] not in str(verdict)


FAR = 2.0**50  # where floats are 1/4 apart


@pytest.mark.parametrize(
    "mesh",
    [
        Mesh.uniform(HUGE, size=(1.0, 1 + 1e-14)),  # more than round-off
        Mesh([[0, 0.1], [0, 0.1 + 1e-15]]),
        Mesh([[FAR, FAR + 1], [FAR, FAR + 2]]),  # round-off, but too much to allow for
    ],
    ids=repr,
)
def test_other_rectangles_in_floats_are_not(mesh):
    assert monotonicity(mesh, DEGREE).monotone is None


@pytest.mark.parametrize("sides", [(1, "1.0002"), ("1.0002", 1), ("3.03", 3, "3.02")], ids=str)
def test_the_entry_is_enclosed_for_a_cell_that_is_far_less_square_than_round_off_leaves_it(sides):
    sides = [Fraction(side) for side in sides]
    statement, degree = cut_off.STATEMENTS[len(sides)], {2: 30, 3: 9}[len(sides)]
    mesh = Mesh.uniform(1, len(sides), sides)
    mass = assemble(mesh, degree).mass.reshape((degree + 1,) * len(sides))
    load = np.zeros_like(mass)
    load[statement.source] = 1 / mass[statement.source]
    true = solve(mesh, degree, f=load.ravel()).reshape(mass.shape)[statement.node]
    enclosed = cut_off.response(statement, degree, sides, Fraction(1))
    assert enclosed.contains(true)
    square = cut_off.response(statement, degree, [sides[0]] * len(sides), Fraction(1))
    assert enclosed.rad() > 1.01 * square.rad()


def test_the_scale_and_the_stretch_come_from_all_the_sides(monkeypatch):
    """With the stretch in place of the scaled entry, a box has h² h² / (2² · 2·3·5) for h = 5."""
    monkeypatch.setattr(high_degrees, "entry", lambda statement, degree, stretch: ball(stretch))
    box, cube = (
        cut_off.response(cut_off.STATEMENTS[3], 9, [*map(Fraction, sides)], Fraction(1))
        for sides in ([3, 5, 2], [1, 1, 1])
    )
    assert float(box) / float(cube) == pytest.approx(5**4 / (4 * 30))


@pytest.mark.parametrize("axis", [0, 1])
def test_a_that_varies_along_one_axis_in_the_last_corner(axis):
    a = np.ones((DEGREE + 1,) * 2)
    a[(0, -1)[:: 1 - 2 * axis]] = 2
    assert monotonicity(Mesh.uniform(1), DEGREE, boundary=[(N, D)] * 2, a=a).monotone is None


def test_a_far_face_that_no_argument_covers_is_not_covered(monkeypatch):
    monkeypatch.setattr(question, "unfolds", lambda _: False)
    assert monotonicity(Mesh.uniform(HUGE), DEGREE, boundary=[(D, N)] * 2).monotone is None


@pytest.mark.parametrize("face", [(D, N), (N, D)])
@pytest.mark.parametrize("degree", [64, 65, 200])
def test_the_witness_has_the_coordinates_of_its_nodes(degree, face):
    witness = monotonicity(Mesh.uniform(1), degree, boundary=[face] * 2).witness
    line = assemble(Mesh.uniform(1, dim=1), degree).points[:, 0]
    nodes = line[list(divmod(witness.row, degree + 1))]
    sources = line[list(divmod(witness.column, degree + 1))]
    np.testing.assert_allclose([witness.node, witness.source], [nodes, sources], rtol=1e-11)


def test_the_witness_scales_with_the_cell_and_the_coefficient():
    unit = monotonicity(Mesh.uniform(9, 3, size=9), 8).witness.value
    assert monotonicity(Mesh.uniform(9, 3, 45), 8, a=4).witness.value == pytest.approx(unit / 20)


@pytest.mark.parametrize("boundary_rows", [False, True])
@pytest.mark.parametrize(("dim", "degree"), [(2, 16), (2, 10**6), (3, 7), (3, 99)])
def test_the_classification_has_every_high_degree(dim, degree, boundary_rows):
    assert classify(degree, dim, boundary_rows) == (False, False, False)


@pytest.mark.parametrize("degree", [2, 65, 1000, 10**9])
def test_a_verdict_in_1d_is_by_theorem_at_any_degree(degree):
    verdict = monotonicity(Mesh([[0, 1, 99]]), degree, a=[1, 1e9], boundary_data=True)
    assert (verdict.monotone, verdict.theorem) == (True, "1d-any-mesh")
