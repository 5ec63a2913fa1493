"""`decide` answers in an author's terms, and raises only for bad input."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
from flint import arb

from spec import stencils
from spec.proof.exact import radicals
from spec.proof.exact.elements import spectral_element
from spec.stencils import Operator, ProofError, between, by_symmetry, decide, near, picture

from ...beyond import drifts
from ...beyond.differences import D2, D4, D6, S, scheme

SIX_POINTS = picture("-10/12 [15/12] 4/12 -14/12 6/12 -1/12")
H = scheme(D2, dim=1)
SLOPE = Operator("D", 1, {(0,): picture("-1/2 [0] 1/2")})
ONE = Operator("I", 1, {(0,): {(0,): 1}})


def words(answer):
    return " ".join(str(answer).split())


def line(*texts, dim=1):
    return scheme(*map(picture, texts), dim=dim)


def summary(answer):
    return answer.monotone, answer.least_cells, answer.order


def test_it_finds_the_fewest_cells_and_the_highest_order():
    answer = decide(scheme(S, D4, D6, dim=1))
    assert summary(answer) == (True, 4, 5)
    assert words(answer).startswith(f"Yes. {answer.statement}")
    assert "4 or more cells" in answer.statement
    assert "of order 5" in answer.statement
    assert "With fewer than 4 cells along an axis, a stencil may leave the grid." in words(answer)
    assert (answer.grid, answer.entry, answer.coefficients) == (None, None, ())
    assert pickle.loads(pickle.dumps(answer)) == answer


def test_with_least_cells_it_answers_for_just_those_grids():
    assert summary(decide(H, 40)) == (True, 40, 2)
    assert "fewer" not in words(decide(scheme(S, D4, dim=1), 5))
    with pytest.raises(ProofError, match="least_cells=4 would do"):
        decide(scheme(S, D4, dim=1), 3)


def test_only_a_yes_is_true():
    answers = decide(H), decide(-H), decide(line("-1 [1.9999999] -1"), 10**6)
    assert [(answer.monotone, bool(answer)) for answer in answers] == [
        (True, True),
        (False, False),
        (None, False),
    ]
    assert answers[2].statement is None
    assert "Undecided: A has the row sum -1/10000000 < 0" in words(answers[2])


def test_the_nodes_and_the_load_count_for_the_order():
    assert decide(H, load=picture("1/12 [10/12] 1/12")).order == 4
    wide = by_symmetry("B", 1, {(0,): {(0,): 1}, (near(1),): picture("[2] -3 3 -1")})
    assert summary(decide(H, load=wide)) == (True, 4, 2)
    q3 = decide(spectral_element(3, dim=2), nodes=radicals.gauss_lobatto(3).nodes)
    assert q3.order == 5
    assert "h⁵ u_xxxxx times -4√5/5625 at (1, any), 4√5/5625 at (2, any)" in words(q3)
    assert "corrector" not in words(decide(H))


def test_offsets_may_be_numpy_ints():
    stencil = {(np.int64(step),): value for (step,), value in D2.items()}
    assert decide(by_symmetry("A", 1, {(np.int64(0),): stencil})).order == 2


def test_a_thin_strip_does_not_condemn_a_scheme():
    a = line("-1 [3] -1", "1/12 -4/3 [7/2] -4/3 1/12", dim=2)
    answer = decide(a)
    assert summary(answer) == (True, 4, None)
    assert 'On the grid of 2×10 cells, with Dirichlet faces, "A" is not monotone' in words(answer)
    assert "From 3 cells on, the search found no proof" in words(answer)


def test_a_no_has_its_grid_and_its_entry_and_says_what_other_grids_show():
    a = scheme(SIX_POINTS, D4, dim=2)
    answer = decide(a, 5)
    assert (answer.monotone, answer.grid) == (False, (5, 5))
    row, column = (np.ravel_multi_index(node, (6, 6)) for node in answer.entry[:2])
    entry = float(arb(a.matrix((5, 5)).inverse().blocks[2 * int(row), 2 * int(column)]))
    assert abs(entry - answer.entry.value) <= answer.entry.error < -entry
    assert "floats show a failure on 5×6, " in words(answer)
    assert "They show no failure on 7×7, 8×8, " in words(answer)


def test_failures_below_the_limit_alone_are_no_no():
    answer = decide(scheme(SIX_POINTS, D4, dim=2))
    assert summary(answer) == (None, 8, None)
    assert "On the grid of 6×6 cells" in words(answer)
    assert "It is shown to fail on 5×5 cells too" in words(answer)
    assert "from up to 8 cells a side, which is the limit" in words(answer)


@pytest.mark.parametrize(
    ("a", "least_cells", "grid"),
    [
        (line("-1 [5.1] -1", "1/12 -4/3 [5.6] -4/3 1/12"), 1, (23,)),
        (line("-1 [1.99] -1"), 1, (36,)),
        (line("-1 [1.99] -1"), None, (36,)),
        (-H, None, (8,)),
    ],
    ids=["below round-off", "a negative sum", "past the limit", "at the limit"],
)
def test_a_failure_that_is_tiny_or_far_out_is_found(a, least_cells, grid):
    answer = decide(a, least_cells)
    assert (answer.monotone, answer.grid, answer.least_cells) == (False, grid, least_cells or 8)
    assert (a.matrix(grid).inverse().signs() < 0).any()


NINETEEN = """
     .  -1   .  ;  -1   -2  -1  ;   .  -1   .

    -1  -2  -1  ;  -2  [24] -2  ;  -1  -2  -1

     .  -1   .  ;  -1   -2  -1  ;   .  -1   .
"""
OFF_CENTRE = picture("-137/180 [147/180] 255/180 -470/180 285/180 -93/180 13/180")


@pytest.mark.parametrize(
    ("a", "said"),
    [
        (line("-1 [2] -1", "-1/12 -4/3 [5/2] -4/3 -1/12"), "sums to -1/3, and not to 0."),
        (-H, "are +u″. The table wants negating."),
        (-2 * scheme(D2, dim=2), "are -2 times −Δ. The table wants negating."),
        (by_symmetry("A", 1, {(0, 0, 0): picture(NINETEEN)}), "are 6 times −Δ."),
        (
            Operator("A", 1, {(0, 0): picture(". -.2 -.8; -.2 [2.4] -.2; -.8 -.2 .")}),
            "is of −u_xx − 8/5 u_xy − u_yy. An order is proved only for −Δ.",
        ),
        (Operator("A", 1, {(0, 0): picture(". -2 .; -1 [6] -1; . -2 .")}), "of −u_xx − 2 u_yy."),
        (Operator("A", 1, (H + SLOPE).table), "the row is of −u_xx + u_x."),
        (
            by_symmetry("A", 2, {(0,): D2, (1,): picture("-2 [4] -2")}),
            "1 times at position (0,), and 2 times at position (1,)",
        ),
        (spectral_element(3, dim=1), "give `nodes` if they are not."),
        (0 * H, "the row is of no first or second derivative."),
        (
            scheme(OFF_CENTRE, picture("1/12 -4/3 [5/2] -4/3 1/12"), D6, dim=2),
            "up to degree 5. That ends at position (0, near(2)), for u = y^6. Away from the layers "
            "they are exact up to degree 7. That is consistency, and no proof of convergence.",
        ),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "",
)
def test_with_no_order_the_text_first_says_what_the_rows_are(a, said):
    answer = decide(a, 30 if a.dim == 1 else 6)
    first = " ".join(str(answer).replace("\n ", " ").partition("\n")[0].split())
    assert answer.order is None
    assert first.startswith(f"The rows of {a.name} are ")
    assert said in first


def test_prove_order_says_so_too():
    with pytest.raises(ProofError, match=r"order 2 is not shown: .* rows of 6\*A are 6 times −u″"):
        stencils.prove_order(6 * H, 2)


def test_a_family_and_other_faces_get_no_order_and_are_told_so():
    for answer in decide(H + between(0, 1) * ONE), decide(H + ONE, faces="periodic"):
        assert summary(answer) == (True, 1, None)
        assert "an order is proved only for one table of fixed numbers" in words(answer)
    with pytest.raises(ProofError, match="an order is proved only for one table"):
        stencils.prove_order(H + between(0, 1) * ONE, 2)


@pytest.mark.parametrize("faces", ["periodic", "free"])
def test_with_no_dirichlet_face_the_row_sums_decide(faces):
    singular = drifts.family(3, dim=1, drift="0.1", reaction=0)
    answer = decide(singular, faces=faces)
    assert (answer.monotone, answer.entry) == (False, None)
    assert "No: singular." in words(answer)
    with pytest.raises(ProofError, match="not monotone: it is singular"):
        stencils.prove_monotone(singular, faces=faces)
    answer = decide(drifts.family(3, dim=1, drift="0.1"), faces=faces)
    assert "if some row sum is positive" in answer.statement


def test_a_no_for_a_family_is_a_member():
    answer = decide(H + between(-1, Fraction(5, 2)) * SLOPE + between(0, 1) * ONE, least_cells=3)
    drift, reaction = answer.coefficients
    matrix = np.eye(4)
    for i in (1, 2):
        matrix[i, i - 1 : i + 2] = -1 - drift[i,] / 2, 2 + reaction[i,], -1 + drift[i,] / 2
    assert {*drift.values()} <= {-1, Fraction(5, 2)}
    assert answer.grid == (3,)
    entry = np.linalg.inv(matrix)[answer.entry.row + answer.entry.column]
    assert entry == pytest.approx(answer.entry.value)
    assert entry < 0
    assert 'In that matrix, "D" is 5/2 at every node; "I" is' in words(answer)


def test_a_range_that_reaches_a_negative_row_sum_fails_at_that_end():
    answer = decide(H + between(-1, 1) * ONE, faces="periodic")
    assert (answer.monotone, set(answer.coefficients[0].values())) == (False, {-1})


def test_a_robin_closure_anchors_a_grid_with_no_dirichlet_face():
    robin = by_symmetry("R", 1, {(0,): D2, (near(0),): picture("[3] -2")})
    assert decide(robin, faces="free")
    assert decide(robin, faces=("free", "dirichlet"))
    assert not decide(robin, faces="periodic")


@pytest.mark.parametrize(
    ("a", "faces", "error", "cause"),
    [
        (
            H,
            "free",
            ProofError,
            r"a free face needs a stencil that fits, at the position near\(0\)",
        ),
        (H, "neumann", ValueError, 'A Neumann or Robin face is "free"'),
        (H, None, ValueError, "faces must be"),
        (H, ("free", "periodic"), ValueError, "periodic at both faces or at neither"),
        (H, ["free"] * 3, ValueError, "for each of the 1 axes"),
        (H, [("free",)], ValueError, "a name, or a pair"),
        (between(0, 1), "free", TypeError, "a must be an operator"),
        (
            Operator("A", 1, {(0, 0, 0): {(40, 0, 0): 1}}),
            "free",
            ProofError,
            "the limit is 20,000,000",
        ),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_bad_input_raises(a, faces, error, cause):
    with pytest.raises(error, match=cause):
        decide(a, faces=faces)


def test_an_answer_does_not_follow_later_changes_to_the_table(tmp_path):
    a = scheme(D2, dim=1)
    answer = decide(a)
    a.table[0,][1,] = a.table[0,][0,]
    answer.save(tmp_path / "a.proof")
    assert stencils.recheck(tmp_path / "a.proof").statement == answer.statement
