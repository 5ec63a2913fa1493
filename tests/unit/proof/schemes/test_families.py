"""Operators add and scale as their matrices do, and a family has just its members."""

import re
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from spec.proof import ProofError
from spec.proof.exact.field import ROOT5, surd
from spec.proof.exact.places import near
from spec.proof.exact.stencils import Operator, along_each_axis, exact
from spec.proof.schemes import bounds, families, limits, problems
from spec.proof.schemes.families import Between, Family, Term

from .certificates import D, F, P, problem

END = {n: near(n, far_end=True) for n in (0, 1, 2)}


def line(name, period, by_place, boundary=1):
    """A number stands for the stencil with just that at its node."""
    rows = {(p,): row if isinstance(row, dict) else {(0,): row} for p, row in by_place.items()}
    return Operator(name, period, rows, boundary)


H = line("H", 1, {0: {(-1,): -1, (0,): 2, (1,): -1}})
SLOPE = line("D", 1, {0: {(-1,): -1, (1,): 1}})
ONE = line("I", 1, {0: 1})
LABELLED = [
    line("A", 2, {0: 1, 1: 2, near(1): 3}, boundary=5),
    line("B", 3, {0: 10, 1: 20, 2: 30}),
    line("C", 1, {0: 100, near(1): 200, near(2): 300, END[1]: 400, END[2]: 500}),
    line("E", 2, {0: 1000, 1: 2000, near(0): 3000, END[0]: 4000}),
    line("G", 1, {0: 10_000, near(0): 20_000}),
]


def diagonal(a, last):
    """With free faces, so that each node shows its stencil."""
    asked = problem(a, F)
    return [asked.family.fixed.table[asked.place((i,), (last,))][0,] for i in range(last + 1)]


def test_a_node_on_a_free_face_has_its_own_stencil_or_else_the_ordinary_one():
    expected = {0: [1, 3, 1, 3, 1], 3: [3000, 2000, 1000, 2000, 4000], 2: [100, 200, 500, 400, 100]}
    for number, values in expected.items():
        assert diagonal(LABELLED[number], 4) == list(map(surd, values))


@pytest.mark.parametrize(("a", "b"), list(product(LABELLED, repeat=2)), ids=lambda a: a.name)
def test_a_sum_has_the_sum_of_the_rows_at_every_node(a, b):
    total = a + b
    assert (total.period, total.layers) == (np.lcm(a.period, b.period), max(a.layers, b.layers))
    assert total.boundary == surd(1)
    for last in (total.period, 12):
        parts = zip(diagonal(a, last), diagonal(b, last), strict=True)
        assert diagonal(total, last) == [x + y for x, y in parts]


def test_operators_subtract_and_take_exact_factors():
    assert (H - ONE).table == {(0,): exact({(-1,): -1, (0,): 1, (1,): -1})}
    assert (H - H).table == {(0,): {}}
    assert (sum([H, ONE, H]).name, (H + ONE).name) == ("H + I + H", "H + I")
    for factor in (3, Fraction(1, 3), ROOT5, np.int64(-2)):
        assert factor * ONE == ONE * factor == line("I", 1, {0: factor})
    assert line("I", 1, {0: Fraction(1, 4)}) == ONE / 4
    assert (-LABELLED[0]).boundary == surd(5)


@pytest.mark.parametrize(
    ("make", "error", "cause"),
    [
        (lambda: 0.5 * H, ValueError, "a float may be a rounded one"),
        (lambda: H * H, TypeError, "unsupported operand"),
        (lambda: H + 1, TypeError, "unsupported operand"),
        (lambda: 1 + H, TypeError, "unsupported operand"),
        (lambda: H / 0, ZeroDivisionError, "by zero"),
        (lambda: H + along_each_axis(H, 2), ValueError, "H has 1 axes and H has 2"),
        (lambda: Between(1, 0), ValueError, r"low must not be above high, got between\(1, 0\)"),
        (lambda: Between(0, 0.5), ValueError, "a float"),
        (lambda: Between(None, 1), TypeError, "low must be an exact number"),
        (lambda: Between(0, 1) * Between(0, 1), TypeError, "one `between`"),
        (lambda: Between(0, 1) * (Between(0, 1) * H), TypeError, "one `between`"),
        (lambda: H * (Between(0, 1) * H), TypeError, "a factor must be an exact number"),
        (lambda: Between(0, 1) * H + 1, TypeError, "unsupported operand"),
        (lambda: 1 + Between(0, 1) * H, TypeError, "unsupported operand"),
    ],
)
def test_what_has_no_meaning_is_refused(make, error, cause):
    with pytest.raises(error, match=cause):
        make()


def ranges(family):
    terms = ((term.coefficient, *term.operators.values()) for term in family.terms)
    return [(c.low, c.high, operator.name) for c, operator in terms]


def test_families_add_subtract_and_take_factors():
    drift = Between(1, 2) * SLOPE
    assert drift == sum([drift])
    assert drift.fixed.table == {(0,): {}}
    assert (Between(0, 1) * line("Z", 1, {0: 1}, boundary=0)).fixed.boundary == surd(1)
    for family, of_h, low, high, slope in [
        (H + drift, 1, 1, 2, SLOPE),
        (drift + H, 1, 1, 2, SLOPE),
        (H - drift, 1, 1, 2, -SLOPE),
        (drift - H, -1, 1, 2, SLOPE),
        (3 * (H + drift), 3, 1, 2, 3 * SLOPE),
        ((H + drift) / -1, -1, 1, 2, -SLOPE),
        (H + -Between(1, 2) * SLOPE, 1, -2, -1, SLOPE),
        (H + Between(1, 2) / -2 * SLOPE, 1, -1, Fraction(-1, 2), SLOPE),
        (H + Between(1, 2) * 0 * SLOPE, 1, 0, 0, SLOPE),
    ]:
        assert family.fixed.table == (of_h * H).table
        assert family.terms == (Term(Between(low, high), {(0,): slope}),)
    assert drift.__rsub__(H) == H - drift
    assert [name for *_, name in ranges(drift + Between(0, 1) * ONE + drift)] == ["D", "I", "D"]


def test_a_family_has_the_size_of_all_its_terms():
    wide = line("W", 3, {0: {(-4,): 1}, 1: 1, 2: 1, near(1): 1})
    family = H + Between(0, 1) * wide
    assert (family.name, family.dim, family.period, family.layers, family.reach) == (
        "H + W",
        1,
        3,
        1,
        4,
    )
    assert (wide + Between(0, 1) * H).reach == 4


def test_each_axis_gets_its_own_coefficient():
    family = families.along(H + Between(-1, 2) * SLOPE, [0, 1], dim=2)
    assert family.fixed.table == along_each_axis(H, 2).table
    assert ranges(family) == [(surd(-1), surd(2), f"D along {axis}") for axis in "xy"]
    assert family.terms[1].operators[0, 0].table == {(0, 0): exact({(0, -1): -1, (0, 1): 1})}
    assert ranges(families.along(Between(0, 1) * SLOPE, [0], dim=1))[0][2] == "D"
    assert families.name_of_axis(3) == "axis 3"


@pytest.mark.parametrize(
    ("term", "coefficients"),
    [
        (Between(2, 3) * SLOPE, [2, 3]),
        (Between(2, 2) * SLOPE, [2]),
        (Between(2, 3) * ONE, [3]),
        (Between(2, 3) * -ONE, [2]),
        (Between(2, 3) * (0 * ONE), [3]),
    ],
)
def test_a_corner_that_is_nowhere_the_higher_is_left_out(term, coefficients):
    rows = [(H + c * term.terms[0].operators[0,]).table[0,] for c in coefficients]
    assert bounds.of_the_corners(H + term, (0,)) == [(bounds.above(row), {}) for row in rows]


def test_the_row_sums_range_over_all_members():
    family = 5 * ONE + Between(-1, 2) * ONE + Between(10, 30) * -ONE + Between(0, 9) * SLOPE
    assert problem(family).row_sums((0,)) == (surd(5 - 1 - 30), surd(5 + 2 - 10))


@pytest.mark.parametrize(
    ("a", "faces", "is_singular"),
    [
        (H, P, True),
        (H + Between(-1, 1) * SLOPE, P, True),
        (H + line("R", 1, {0: 0, near(1): 1}), P, True),
        (H, D, False),
        (H + Between(0, 1) * ONE, P, False),
        (H + Between(-1, 0) * ONE, P, False),
        (H + line("R", 2, {0: 0, 1: 1}), P, False),
    ],
)
def test_singular_means_no_dirichlet_face_and_no_row_sum(a, faces, is_singular):
    assert problem(a, faces).is_singular is is_singular


@pytest.mark.parametrize(
    ("faces", "places"),
    [
        ((D, D), {0, near(1), END[1]}),
        ((F, D), {0, near(1), END[1], near(0)}),
        ((D, F), {0, near(1), END[1], END[0]}),
        ((P, P), {0}),
    ],
)
def test_the_faces_tell_which_places_occur(faces, places):
    a = along_each_axis(line("A", 1, {0: 1, near(0): 1, near(1): 1}), dim=2)
    assert set(problem(a, [(P, P), faces]).places) == {(0, place) for place in places}
    assert problem(a, [(P, P), faces]).has_dirichlet_face is (D in faces)


def test_a_periodic_axis_has_each_place_far_from_any_end():
    classes = list(problem(LABELLED[1], P).classes(reach=4))
    keys = [problems.class_of(*at, period=3, reach=4) for at in classes]
    assert keys == [((i, 5, 5),) for i in range(3)]
    [alone] = problem(H, P).classes(reach=4)
    assert problems.class_of(*alone, period=1, reach=4) == ((0, 5, 5),)
    assert problems.class_of((1, 9), (9, 12), period=3, reach=4) == ((1, 1, 5), (0, 5, 3))


def test_a_periodic_axis_has_no_layers():
    assert [problem(LABELLED[2], P).place((i,), (3,)) for i in range(3)] == [(0,)] * 3


def test_each_axis_is_periodic_at_both_faces_or_at_neither():
    with pytest.raises(ValueError, match="at both faces or at neither"):
        problem(along_each_axis(H, 2), [(D, D), (D, P)])


@pytest.mark.parametrize(
    ("place", "step"), [(near(3), -4), (END[1], 2), (near(0), -1), (END[0], 1)]
)
def test_the_stencil_of_each_layer_must_fit(place, step):
    places = [0, *(near(n, far_end=end) for n in range(7) for end in (False, True))]
    a = line("A", 1, dict.fromkeys(places, 1) | {place: {(step,): 1}})
    with pytest.raises(ProofError, match=r"node (\d+) of the nodes 0 to \d+ reaches") as raised:
        problems.check_fit(problem(a, F, least_cells=20))
    _, node, _, last, reached = map(int, re.findall(r"-?\d+", str(raised.value)))
    assert (reached, reached in (-1, last + 1)) == (node + step, True)


def test_a_deep_layer_that_is_near_the_other_end_only_on_a_short_grid_must_fit_there():
    """On 3 cells, node 2 is the last but one. On 4 cells it is as near to both ends."""
    a = line("A", 1, {0: 1, near(1): 1, END[1]: 1, near(2): 1, END[2]: {(-3,): 1}})
    assert problems.misfit(problem(a)) == (0, 2, 4, -3)


def test_from_a_great_many_cells_on_the_classes_are_those_of_a_long_grid():
    assert {last for _, last in problem(H, least_cells=10**12).classes(1)} == {(1000,)}


@pytest.mark.parametrize(
    ("faces", "least_cells", "cause"),
    [
        ([(D, P)], 1, "periodic at both faces or at neither"),
        ([(D, D)] * 2, 1, "each of the 1 axes"),
        ([(D, "neumann")], 1, "faces must be"),
        ([("neumann", D)], 1, "faces must be"),
        ([(D, D)], 0, "least_cells must be at least 1"),
    ],
)
def test_a_problem_that_has_no_grids_is_refused(faces, least_cells, cause):
    with pytest.raises(ValueError, match=cause):
        problem(H, faces, least_cells)


@pytest.mark.parametrize("step", [(1, 0), (-1, 0), (0, 1), (0, -1)], ids=str)
@pytest.mark.parametrize("is_a_term", [False, True])
def test_a_stencil_must_fit_at_each_free_face(step, is_a_term):
    a = Operator("A", 1, {(0, 0): {(0, 0): 1, step: -1}})
    a = Between(0, 1) * a if is_a_term else a
    for axis, end in product(range(2), repeat=2):
        faces = [[D, D], [P, P]][:: 1 - 2 * axis]
        faces[axis][end] = F
        found = problems.misfit(problem(a, faces))
        assert (found is not None) is (step[axis] == 2 * end - 1)
        if found is not None:
            with pytest.raises(ProofError, match=f"A leaves the grid along axis {axis}"):
                problems.check_fit(problem(a, faces))


def test_the_misfit_that_is_named_is_on_the_longest_grid():
    one_sided = line("A", 1, {0: 1, near(1): {(3,): 1}, END[1]: 1})
    assert problems.misfit(problem(one_sided)) == (0, 1, 3, 3)
    assert problems.misfit(problem(one_sided, least_cells=4)) is None


def test_only_one_table_with_dirichlet_faces_may_have_an_order():
    cases = (H, D), (H, P), (ONE, [(D, F)]), (Between(0, 1) * H, D)
    found = [problem(*case).is_one_table_with_dirichlet_faces for case in cases]
    assert found == [True, False, False, False]


def test_the_limits():
    drifts = [Between(0, 1) * SLOPE] * 6 + [Between(0, 1) * ONE]
    assert [limits.most_corners(problem(sum(d))) for d in (drifts[1:], drifts * 2)] == [32, 64]
    with pytest.raises(ProofError, match="4 axes, and the limit is 3"):
        limits.check(problem(along_each_axis(H, 4)), 0, 1)
    cube = problem(Family(along_each_axis(H, 3)))
    limits.check(cube, 0, 4)
    with pytest.raises(ProofError, match=r"come to 62,099,136, and the limit is 20,000,000"):
        limits.check(cube, 0, 5)
    family = families.along(LABELLED[0] + drifts[0], [0, 1], dim=2)
    assert limits.work(problem(family, [(D, F), (P, P)]), 2, 1) == 4 * (12 * 3) * (2 * 3)
