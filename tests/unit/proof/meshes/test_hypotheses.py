"""Questions on both sides of each hypothesis of each theorem."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spec import Mesh
from spec.basics.faces import mesh_faces
from spec.proof import ProofError
from spec.proof.decision import Method
from spec.proof.matrix import inverse
from spec.proof.meshes import cell_theorems, coverage, theorems
from spec.proof.meshes.question import MeshQuestion
from spec.proof.meshes.windows import Statement
from spec.search import store

from ....dense import D, N
from . import sides

STATEMENTS = {name: s for name, s in theorems.STATEMENTS.items() if s.element == "Q"}
STATEMENTS |= cell_theorems.STATEMENTS
TINY = Fraction(1, 10**9)


def by_any_theorem(question):
    verdict = coverage.check(question, store.load)
    return verdict if verdict.is_decided else cell_theorems.check(question, store.load_cell)


def alone(name, statement, patch):
    """The check with only this theorem, whose certificate is taken on trust."""
    is_on_one_cell = name in cell_theorems.STATEMENTS
    module = cell_theorems if is_on_one_cell else theorems
    patch.setattr(module, "STATEMENTS", {name: statement})
    patch.setattr(module, "proved", lambda *_: None)
    check = cell_theorems.check if is_on_one_cell else coverage.check
    return lambda question: check(question, load=None).theorem == name


@pytest.mark.parametrize("name", STATEMENTS)
def test_a_theorem_answers_up_to_each_limit_and_not_past_any_one(name, monkeypatch):
    """From one theorem to the next, the special place moves through the axes and their ends."""
    s = STATEMENTS[name]
    answers = alone(name, s, monkeypatch)
    axis, end = divmod(list(STATEMENTS).index(name) % (2 * s.dim), 2)
    at = sides.at_the_limits(s, axis, -end)
    assert [how for how, near in sides.inside(s, at) if not answers(near.question())] == []
    assert [how for how, near in sides.outside(s, at, TINY) if answers(near.question())] == []


OF_EACH_KIND = ["2d-q2-aspect", "2d-q2-graded-shift", "3d-q2-contrast", "3d-q2-cell-shift"]


@pytest.mark.parametrize("name", OF_EACH_KIND)
def test_no_axis_and_no_end_of_one_is_overlooked(name, monkeypatch):
    s = STATEMENTS[name]
    answers = alone(name, s, monkeypatch)
    for axis, end in product(range(s.dim), (0, -1)):
        at = sides.at_the_limits(s, axis, end)
        assert answers(at.question())
        assert [how for how, near in sides.outside(s, at, TINY) if answers(near.question())] == []


QUICK = [name for name, s in STATEMENTS.items() if (3 * s.degree) ** s.dim < 250]


@settings(max_examples=settings().max_examples * 4)
@given(st.data(), st.sampled_from(QUICK), st.booleans())
def test_a_theorems_answer_is_that_of_the_enclosed_inverse(data, name, is_inside):
    s = STATEMENTS[name]
    axis = data.draw(st.integers(0, s.dim - 1))
    at = sides.at_the_limits(s, axis, end=data.draw(st.sampled_from([0, -1])))
    by = data.draw(st.sampled_from([TINY, Fraction(1, 20), Fraction(1), Fraction(1000)]))
    near = dict(sides.inside(s, at) if is_inside else sides.outside(s, at, by))
    question = near[data.draw(st.sampled_from(sorted(near)))].question()
    verdict = by_any_theorem(question)
    assert verdict.monotone in ((True,) if is_inside else (True, None))
    if verdict.monotone and question.size < 400:
        enclosed = inverse.check(question)
        assert enclosed.monotone is True
        assert {verdict.m_matrix, enclosed.m_matrix} != {True, False}
        assert verdict.method is Method.THEOREM


def on_a_line(degree=3, shift=0, faces=(D, D), **fields):
    fields = {name: np.array(v) if isinstance(v, list) else v for name, v in fields.items()}
    faces = mesh_faces([faces], 1)
    return MeshQuestion(Mesh([[0, 1, 3]]), degree, Fraction(shift), faces, **fields)


@pytest.mark.parametrize(
    ("options", "is_covered"),
    [
        ({}, True),
        ({"degree": 2, "a": [1.0, 1e9], "faces": (N, D), "boundary_data": True}, True),
        ({"shift": 7, "c": Fraction(-7)}, True),
        ({"degree": 1}, False),
        ({"faces": (N, N)}, False),
        ({"shift": TINY}, False),
        ({"shift": 7, "c": Fraction(-14), "theta": Fraction(1, 2)}, False),
        ({"a": [1.0] * 6 + [1.1]}, False),
        *(({"c": c}, False) for c in ([0, 1e3], [1e3, 0], [0, -1e-9], [0] * 6 + [1e-9])),
    ],
)
def test_the_theorem_for_any_line_needs_each_of_its_hypotheses(options, is_covered):
    verdict = coverage.check(on_a_line(**options), store.load)
    assert (verdict.monotone, verdict.theorem) == ((None, None), (True, "1d-any-mesh"))[is_covered]
    assert verdict.m_matrix is (False if is_covered else None)


def test_a_reaction_in_one_cell_of_a_line_does_cost_monotonicity():
    assert inverse.check(on_a_line(c=[0, 1e3])).monotone is False


def steady(mesh, degree=2):
    return MeshQuestion(mesh, degree, Fraction(0), mesh_faces(D, mesh.dim))


@pytest.mark.parametrize(
    ("size", "is_covered"),
    [([2, 1, 1], True), ([1, 2, 1], True), ([2, 2, 1], False), ([1, Fraction(3, 2), 2], False)],
)
def test_a_range_of_aspect_ratios_in_3d_has_one_long_axis(size, is_covered, monkeypatch):
    answers = alone("long", Statement(2, 3, aspect=Fraction(2)), monkeypatch)
    assert answers(steady(Mesh.uniform(3, 3, size))) is is_covered


def test_a_theorem_for_triangles_covers_no_mesh(monkeypatch):
    assert not alone("2d-p2", theorems.STATEMENTS["2d-p2"], monkeypatch)(steady(Mesh.uniform(3)))


@pytest.mark.parametrize(("cells", "is_covered"), [([2, 2], True), ([1, 1], True), ([1, 2], False)])
def test_small_cubes_have_equally_many_cells_on_all_sides(cells, is_covered):
    assert Statement(2, 2, small_cubes=True).covers(cells) is is_covered
    assert not Statement(2, 2).covers(cells)


def refuse(name):
    raise ProofError(f"{name} was asked for")


ROUNDED = Mesh([np.linspace(0, 0.7, 8)] * 2)


@pytest.mark.parametrize(
    ("check", "question", "name"),
    [
        (coverage.check, steady(Mesh.uniform(3)), "2d-q2"),
        (coverage.check, steady(ROUNDED, degree=6), "2d-q6"),
        (cell_theorems.check, steady(Mesh.uniform(3)), "2d-q2-cell-aspect"),
    ],
)
def test_no_theorem_answers_before_its_certificate_is_checked(check, question, name):
    verdict = check(question, refuse)
    assert verdict.monotone is None
    assert f"{name} was asked for" in verdict.message


@pytest.mark.parametrize("survives", [False, True])
def test_rounded_breaks_are_covered_only_if_the_barriers_survive_them(survives, monkeypatch):
    asked = []
    monkeypatch.setattr(theorems, "tolerates", lambda *given: asked.append(given) or survives)
    verdict = coverage.check(steady(ROUNDED, degree=6), store.load)
    assert asked == [("2d-q6", store.load, coverage.LEAST_TOLERANCE)]
    assert verdict.monotone is (survives or None)
    assert verdict.allows_round_off is survives


def test_rounded_breaks_do_not_excuse_a_shift_past_the_limit(monkeypatch):
    monkeypatch.setattr(theorems, "tolerates", lambda *_: True)
    question = MeshQuestion(ROUNDED, 6, TINY, mesh_faces(D, 2))
    assert coverage.check(question, store.load).monotone is None


@pytest.mark.parametrize("axis", [0, 1])
def test_the_tolerance_covers_the_distance_from_equal_cells_to_squares(axis):
    """Such large floats have so few digits left that round-off could explain the long side."""
    breaks = [np.float32([2**21, 2**21 + 16, 2**21 + 32, 2**21 + 48])] * 2
    breaks[axis] = np.float32([2**21, 2**21 + 16.25, 2**21 + 32.5, 2**21 + 48.75])
    fits = {fit.name: fit for fit in coverage.fits(steady(Mesh(breaks)))}
    assert fits["2d-q2"].tolerance == Fraction(1, 16)  # above (65 / 64)² - 1
    assert fits["2d-q2-aspect"].tolerance == 0


@pytest.mark.parametrize("axis", [0, 1, 2])
@pytest.mark.parametrize("span", [(Fraction(5, 2), 3), (3, Fraction(18, 5))], ids=str)
def test_the_change_in_the_entries_is_that_of_the_worst_width_along_every_axis(axis, span):
    spans = [(3, 3)] * 3
    assert coverage.change_in_entries(spans, [Fraction(3)] * 3) == 0
    spans[axis] = span
    assert coverage.change_in_entries(spans, [Fraction(3)] * 3) == 1  # above 1.2³ - 1


@given(st.lists(st.integers(1, 4), min_size=1, max_size=3), st.integers(0, 3), st.integers(0, 999))
def test_the_local_contrast_is_the_greatest_over_the_cells_at_any_node(cells, degree, seed):
    """The degree 0 stands for values by cell."""
    shape = [degree * n + 1 for n in cells] if degree else cells
    a = np.random.default_rng(seed).uniform(1, 9, shape)
    question = MeshQuestion(Mesh.uniform(cells), degree or 2, 0, mesh_faces(D, len(cells)), a)
    ratios = []
    for knot in np.ndindex(*(n + 1 for n in cells)):
        around = [(max(i - 1, 0), i + 1) for i in knot]
        block = a[
            tuple(slice(i * degree, j * degree + 1) if degree else slice(i, j) for i, j in around)
        ]
        ratios.append(Fraction(block.max()) / Fraction(block.min()))
    assert max(ratios) < coverage.local_contrast(question) < max(ratios) * (1 + 1e-15)
