"""A verdict names the cause that a colleague would, in the order in which a user needs it."""

import re

import numpy as np
import pytest
from scipy import sparse

from spec import Mesh, Verdict, certify, certify_step, monotonicity
from spec.questions.advice import causes

from ....depth import deep
from ....elements import bilinear, linear
from .stored import stored, text_of


def floats(cells):
    return (matrix.astype(float) for matrix in linear(cells))


def convective(cells, speed):
    """Galerkin's linear elements for -u'' + speed u'."""
    stiffness, mass = floats(cells)
    return stiffness + speed / 2 * (np.eye(cells + 1, k=1) - np.eye(cells + 1, k=-1)), mass


def assert_in_order(verdict, *patterns):
    lines = pytest.LineMatcher(str(verdict).splitlines())
    lines.re_match_lines([f".*{pattern}" for pattern in patterns])


PADDED = np.pad([[2, -1], [-1, 2]], (0, 3))


@pytest.mark.parametrize(
    ("ask", "said"),
    [
        (
            lambda: certify(PADDED),
            "the 3 rows from 2 to 4, counting from 0, are empty in the matrix",
        ),
        (lambda: certify(PADDED, rhs=np.eye(5)), "the 3 rows from 2 to 4"),
        (lambda: certify(PADDED[:3, :3], tolerance=1), "row 2, counting from 0, is empty"),
        (lambda: certify_step(PADDED, PADDED, 1, fixed=[3]), "3 rows from 2 to 4.* in K and M"),
        (lambda: certify_step(np.eye(5), PADDED, 1, theta=0, fixed=[3]), "rows from 2 to 4.* in M"),
        (lambda: certify(np.diag([0, 1] * 10)), "the rows 0, 2, 4, 6, 8, 10, 12, 14 and 2 more"),
        (lambda: certify(np.diag([1, -1])), "negative diagonal entry in the rows 1,"),
        (
            lambda: certify(np.diag([1, -1]), rhs=np.eye(2)),
            "negative diagonal entry in the rows 1,",
        ),
        (lambda: certify_step(np.diag([1, -9]), [1, 1], 1), "stiffness has a negative diagonal"),
        (lambda: certify_step(np.eye(2), [1, -0.5], 1), "the mass has a negative diagonal"),
        (lambda: monotonicity(Mesh.uniform(2, 1), 1, c=-99), r"negative diagonal at .*\(0\.5\)"),
    ],
)
def test_empty_rows_and_a_negative_diagonal_in_every_form(ask, said):
    assert_in_order(ask(), said)


def test_an_empty_row_of_a_fixed_node_is_no_cause():
    verdict = certify_step([[0, 0], [1, 1]], [0, 1], 1, fixed=[0])
    assert verdict.monotone is False
    assert "empty" not in str(verdict)


def limit(verdict):
    found = re.search(r"unstable when it is repeated.* about dt = (\S+)", str(verdict))
    return found and float(found[1])


def test_an_unstable_step_comes_before_the_entries():
    verdict = certify_step([[9, 1], [1, 9]], [1, 1], 1, theta=0)
    assert_in_order(verdict, "unstable .* a factor of about 9 .* dt = 0.2$", "with theta = 1")
    assert "to blame" not in str(verdict)
    verdict = certify_step([[0, 0.9, 0], [0.9, 0, 0], [0, 0, 2.1]], [1, 1, 1], 1, theta=0)
    assert_in_order(verdict, "unstable", "also: K has 2")


@pytest.mark.parametrize(
    ("cells", "theta", "all_modes"),
    [(3, 0, 400), (4, 0.25, 20), deep(6, 0.25, 400), deep(24, 0, 400), deep(24, 0.25, 400)],
)
def test_the_limit_of_stability_is_that_of_the_fastest_mode(cells, theta, all_modes, monkeypatch):
    """With free ends, that of bilinear elements on unit squares has the rate 24."""
    monkeypatch.setattr("spec.questions.advice.causes.ALL_MODES", all_modes)  # unknowns
    stiffness, mass, _ = bilinear(cells)
    true = 2 / 24 / (1 - 2 * theta)
    assert limit(certify_step(stiffness, mass, 1.1 * true, theta=theta)) == pytest.approx(
        true, 0.01
    )
    assert limit(certify_step(stiffness, mass, 0.9 * true, theta=theta)) is None
    assert limit(certify_step(stiffness, mass, 99, theta=0.5)) is None


def test_instability_on_a_mesh_and_within_a_tolerance():
    mesh = Mesh.uniform(4, 1, size=4)
    stiffness, mass = floats(4)
    for tolerance in (0, 9):
        on_mesh = monotonicity(mesh, 1, 1, "neumann", theta=0, tolerance=tolerance)
        as_given = certify_step(stiffness, mass.sum(axis=1), 1, theta=0, tolerance=tolerance)
        assert limit(on_mesh) == limit(as_given) == 0.5


def test_a_mode_that_nothing_damps_and_one_that_truly_grows():
    assert "no dt is stable" in str(certify_step([[0, 1], [-1, 0]], [1, 1], 0.1, theta=0))
    assert "unstable" not in str(certify_step([[1, 2], [2, 1]], [1, 1], 0.1, theta=0))


@pytest.mark.parametrize("cells", [12, deep(40), 500])
def test_no_limit_is_given_that_a_run_just_below_it_would_not_keep(cells):
    """The eigenvalues of upwind advection allow dt = 2, but a run is bounded only up to 1."""
    verdict = certify_step(np.eye(cells) - np.eye(cells, k=-1), np.ones(cells), 2.5, theta=0)
    assert "still growing" in str(verdict)
    assert "stable only up to" not in str(verdict)
    assert verdict.safe_step == pytest.approx(1, rel=0.01)


def upwinded(k):
    d = np.maximum(np.maximum(k, k.T), 0) * (1 - np.eye(len(k)))
    return k - d + np.diag(d.sum(axis=1))


@pytest.mark.parametrize(
    ("dt", "theta", "cure"),
    [
        (0.1, 1, "discrete upwinding and the mass lumped by row sums;"),
        (0.01, 0.5, "discrete upwinding and the mass lumped by row sums;"),
        (9, 0.5, "theta = 1 and discrete upwinding and the mass lumped"),
    ],
)
def test_convection_and_its_cure(dt, theta, cure):
    stiffness, mass = convective(8, speed=30)
    verdict = certify_step(stiffness, mass, dt, theta=theta, fixed=[0, 8])
    assert_in_order(verdict, "likely cause: K is not symm", f"safe with {cure}.*another equation")
    assert "positive entries off its diagonal, up to" not in str(verdict)
    theta = 1 if "theta" in cure else theta
    assert certify_step(upwinded(stiffness), mass.sum(axis=1), dt, theta=theta, fixed=[0, 8])


def test_convection_in_a_steady_problem():
    matrix = convective(8, speed=30)[0][1:-1, 1:-1]
    assert_in_order(
        certify(matrix), "not symmetric", "verified to be monotone with discrete upwinding"
    )
    assert certify(upwinded(matrix))
    assert "discrete upwinding" not in str(certify(matrix, rhs=np.eye(7)))


def test_upwinding_is_listed_only_once_it_is_verified():
    """Its row sums stay negative, so a long step still fails."""
    stiffness = convective(8, speed=30)[0] - np.eye(9)
    verdict = certify_step(stiffness, np.ones(9), 99, fixed=[0, 8])
    assert ("upwinding" in str(verdict)) is bool(
        certify_step(upwinded(stiffness), np.ones(9), 99, fixed=[0, 8])
    )
    skew = np.array([[1, 9, 0], [-9, 1, -20], [0, -20, 1]])
    assert not re.search("not symmetric|upwinding", str(certify(skew)))


@pytest.mark.parametrize(
    ("form", "is_symmetric"),
    [
        *(
            (form, True)
            for form in ("as it is", "an identity row", "round-off", "singles", "print")
        ),
        *((form, False) for form in ("scaled rows", "slight skew", "very slight skew")),
    ],
)
def test_upwinding_is_tried_exactly_if_k_is_not_symmetric_but_no_skew_is_blamed(form, is_symmetric):
    k = np.array([[4, 1, -1, 0], [1, 4, 1, 0], [-1, 1, 4, 1], [0, 0, 1, 4.0]]) / 3
    skew = {"round-off": 1e-15, "singles": 3e-8, "print": 1e-6}
    skew |= {"slight skew": 0.01, "very slight skew": 1e-9}
    k += skew.get(form, 0) * (np.triu(np.ones(4), 1) - np.tril(np.ones(4), -1))
    if form == "scaled rows":
        k *= [[1], [99], [1], [5]]
    if form == "an identity row":
        k[1] = np.eye(4)[1]
    k = k.astype(np.float32) if form == "singles" else k
    digits = 6 if form == "print" else None
    for verdict in certify(k, digits=digits), certify_step(k, np.ones(4), 1, digits=digits):
        assert verdict.monotone is False
        assert "likely to blame" in str(verdict)
        assert "not symmetric" not in str(verdict)
        assert ("upwinding" in str(verdict)) is not is_symmetric


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_round_off_on_the_diagonal_is_not_negative_and_hides_no_true_one(dtype):
    k = ((np.eye(20, k=1) - np.eye(20, k=-1)) / 3).astype(dtype)
    k[np.diag_indices(20)] = -2 * np.finfo(dtype).eps
    assert "negative diagonal" not in str(certify_step(k, np.ones(20), 0.1))
    k[17, 17] = -0.01
    text = str(certify_step(k, np.ones(20), 0.1))
    assert "negative diagonal entry in the rows 17, counting" in text
    assert "K is not symmetric" in text
    assert "safe with discrete upwinding" in text


@pytest.mark.parametrize("row_scale", [1, 1e-15])
def test_nor_is_round_off_after_much_cancellation_or_in_a_row_that_is_all_round_off(row_scale):
    k = (np.eye(20, k=1) - np.eye(20, k=-1)) / 3
    k[5] *= row_scale
    k[5, 5] = -1e-11 if row_scale == 1 else -1e-15
    assert "negative diagonal" not in str(certify_step(k, np.ones(20), 0.1))


def test_nor_is_round_off_in_a_mass_or_beside_a_true_fault():
    mass = [1, -1e-18, 1]
    text = str(certify_step([[2, 0, 1], [0, 2, 0], [1, 0, 2]], mass, 1))
    assert not re.search("negative diagonal|M has", text)
    text = str(certify([[1, 1e-17], [1e-17, 1]], rhs=[[1, -1], [0, 1]]))
    assert "likely to blame: R has one negative entry" in text
    text = str(certify([[1, 1e-12], [1e-12, 1]], rhs=[[1, -1], [0, 1]]))
    assert "likely to blame: R has one negative entry" in text


def test_a_note_on_the_diagonal_suppresses_no_other_cause_or_cure():
    matrix = convective(8, speed=30)[0][1:-1, 1:-1]
    matrix[3, 3] = -1
    assert_in_order(certify(matrix), "negative diagonal .* rows 3,", "with discrete upwinding")
    assert_in_order(
        certify([[-1, 0, 0], [0, 2, 1], [0, 1, 2]]), "rows 0,", "also: the matrix has 2"
    )
    assert_in_order(certify_step(np.diag([9, -1]), [1, 1], 1, theta=0), "rows 1,", "unstable")
    on_mesh = monotonicity(Mesh.uniform(4, 1, 4), 1, 1, c=[-9, -9, 99, 99], theta=0.25)
    assert_in_order(on_mesh, "negative diagonal at", "unstable")


def test_an_overshoot_has_its_row_and_that_rows_sum():
    """Upwind advection, with nothing flowing out of the last cell."""
    k = np.eye(5) - np.eye(5, k=-1)
    k[4, 4] = 0
    verdict = certify_step(k, np.ones(5), 5, fixed=[0])
    assert_in_order(verdict, "overshoot of 5", "highest value is at row 4,", "K sums to -1,")
    on_mesh = monotonicity(Mesh.uniform(2, 1, 2), 1, 2, "neumann", c=[0, -1])
    assert_in_order(on_mesh, r"highest value is at the node \(2\)", "K sums to -0.5,")


def test_a_row_sum_has_three_digits():
    verdict = certify_step([[-0.123456789012]], [1], 1)
    assert "K sums to about -0.123, so" in str(verdict)


def test_no_row_sum_is_blamed_for_an_overshoot_that_it_does_not_make():
    stiffness, mass = floats(6)
    verdict = certify_step(stiffness - 1e-6 * np.eye(7), mass, 0.01)
    assert verdict.reach.overshoots
    assert "sums to" not in str(verdict)


def test_no_row_sum_is_blamed_where_it_is_zero():
    verdict = certify_step(*linear(6), 0.01)
    assert verdict.reach.overshoots
    assert "sums to" not in str(verdict)


@pytest.mark.parametrize("is_sampled", [False, True])
def test_where_the_reach_is_met(is_sampled, monkeypatch):
    if is_sampled:
        monkeypatch.setattr("spec.questions.inquiry.Inquiry.enclosed", lambda *_, **__: None)
    verdict = certify(np.eye(4), rhs=np.diag([1, -2, 1, 3]))
    assert "the lowest value is at row 1, and the highest value is at row 3" in str(verdict)
    assert ("at least this far: from -2 to 3" in str(verdict)) is is_sampled


@pytest.mark.parametrize(("width", "is_named"), [(2, False), (4, True), (5, False), (6, True)])
def test_inputs_that_may_be_time_levels(width, is_named):
    verdict = certify(np.eye(2), rhs=np.resize([1, -0.5], (2, width)))
    assert ("time levels" in str(verdict)) is is_named
    assert "time levels" in str(certify(np.eye(2), rhs=np.ones((2, 4))))  # which overshoots
    assert "time levels" not in str(certify(np.eye(2), rhs=np.ones((2, 4)) / 4))


def test_the_order_of_the_text():
    stiffness, mass = floats(6)
    verdict = certify_step(stiffness, mass.sum(axis=1), 2, theta=0)
    assert str(verdict).startswith("not monotone: the step has a negative entry\n")
    parts = (
        "from -3 to 4",
        "value are at row",
        "if repeated",
        "likely cause",
        "too long",
        "with theta = 1",
    )
    assert_in_order(verdict, *parts, "shown by a float inverse", "the entry", "assumes: ")
    assert verdict.reason.endswith("by a float inverse with a rigorous error bound")


@pytest.mark.parametrize(
    "ask",
    [
        lambda: certify_step(*linear(6), 0.01, tolerance=1e-3),
        lambda: certify_step(*linear(6), 50, theta=0.5, tolerance=1e-3),
        lambda: certify_step(*convective(8, 30), 0.1, fixed=[0, 8], tolerance=1e-3),
        lambda: certify_step([[1, 1], [1, 1]], [[1, -1], [-1, 3]], 9, tolerance=1e-9),
        lambda: monotonicity(Mesh.uniform(3), 3, 1000, tolerance=1e-9),
        lambda: monotonicity(Mesh.uniform(10**6), 3, 10**15, tolerance=1e-9),
    ],
)
def test_under_a_tolerance_nothing_is_called_safe(ask):
    text = str(ask())
    assert "within the tolerance" in text
    assert "safe" not in text


def test_a_yes_within_a_tolerance_speaks_of_one_step():
    assert "this speaks of one step" in str(certify_step(*linear(6), 0.1, tolerance=0.5))
    assert "in one step" in certify_step(*linear(6), 9, tolerance=0.5).assumes
    assert "one step" not in str(certify([[2, 1], [1, 2]], tolerance=0.9))


def test_eigenvalues_that_cannot_be_had_give_no_note():
    size = causes.ALL_MODES + 1
    mass = sparse.eye_array(size, k=1, format="csr")
    assert len(causes._fastest_rates(sparse.eye_array(size, format="csr"), mass)) == 0


def test_each_field_of_a_verdict_is_documented():
    assert re.findall(r"(?m)^ {4,8}(\w+): ", Verdict.__doc__) == list(Verdict.__dataclass_fields__)


def test_one_sided_differences_are_only_called_not_symmetric():
    stencil = np.array([1, -16, 30, -16, 1]) / 12
    stiffness = sparse.diags_array(stencil, offsets=range(-2, 3), shape=(30, 30)).toarray()
    stiffness[1, :6] = stiffness[-2, :-7:-1] = np.array([-10, 15, 4, -14, 6, -1]) / 12
    text = text_of(stiffness, np.ones(30), 0.05, fixed=[0, 29])
    assert "K is not symmetric, with 0.5 at (1, 4) and 0 at (4, 1); upwinding that part" in text


@pytest.mark.deep
def test_round_off_on_the_diagonal_is_no_cause():
    text = text_of(*stored("dg_roundoff_diagonal"), 0.02)
    assert "negative diagonal" not in text
    assert "at least -1.38 after 5 steps" in text


@pytest.mark.parametrize(("dt", "passes_then"), [(0.5, True), (5, False)])
def test_rows_with_a_penalty_look_like_dirichlet_rows(dt, passes_then):
    stiffness = np.array([[1e30, -1, 0], [-1, 2, -1], [0, -1, 1e30]])
    [note] = [x for x in certify_step(stiffness, [1] * 3, dt, theta=0.5).notes if "Dirichlet" in x]
    assert note.startswith("the rows 0, 2, counting from 0, have a huge diagonal entry")
    assert ("verified to be safe" in note) == passes_then
    with_them = certify_step(stiffness, [1] * 3, dt, theta=0.5, fixed=[0, 2])
    assert with_them.monotone == passes_then
    assert not any("huge" in x for x in with_them.notes)


def test_a_jump_in_the_diffusion_is_no_penalty():
    stiffness = np.array([[1e30, -1e30, 0], [-1e30, 1e30 + 1e15, -1], [0, -1, 2]])
    assert not any("huge" in x for x in certify_step(stiffness, [1] * 3, 1, theta=0.5).notes)
