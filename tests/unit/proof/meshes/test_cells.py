"""The checker of one cell rejects every false certificate, and covers no mesh past its range."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spec import Mesh
from spec.basics.faces import mesh_faces
from spec.cli.main import main
from spec.proof import ProofError
from spec.proof.meshes import cell_theorems, cells
from spec.proof.meshes.cells import CellStatement
from spec.proof.meshes.question import MeshQuestion
from spec.questions import shipped
from spec.search import store
from spec.search.meshes import cell_finder

NAME = "2d-q3-cell-both"
VERTEX, EDGE, INNER = (0, 0), (0, 1), (1, 1)


def sound(name=NAME):
    return store.load_cell(name)


def with_barriers(certificate, own, change):
    barriers = {**certificate.barriers, own: change(np.array(certificate.barriers[own], object))}
    return replace(certificate, barriers=barriers)


def with_value(own, place, value, pieces=slice(None)):
    def change(barriers):
        barriers[pieces, place] = value
        return barriers.tolist()

    return with_barriers(sound(), own, change)


@pytest.mark.parametrize(
    ("own", "place", "value", "cause"),
    [
        (VERTEX, 5, -1, "negative or not an integer"),
        (VERTEX, 5, 1.5, "negative or not an integer"),
        (VERTEX, 0, 0, "is zero there"),
        (VERTEX, 3, 1, r"does not vanish at \(0, 3\)"),
        (EDGE, 4, 1, r"does not vanish at \(1, 0\)"),
        (INNER, 13, 1, r"does not vanish at \(3, 1\)"),
        (INNER, 10, 10**6, "fails at"),
        (VERTEX, 1, 10**7, r"fails at \(0, 1\)"),
        (INNER, 6, 0, r"fails at \(0, 2\)"),
    ],
)
def test_a_false_value(own, place, value, cause):
    with pytest.raises(ProofError, match=cause):
        cells.check(with_value(own, place, value))


@pytest.mark.parametrize("piece", [0, 3, -1])
@pytest.mark.parametrize("own", [VERTEX, EDGE, (1, 0)])
def test_true_barriers_whose_rims_disagree(own, piece):
    def doubled(barriers):
        barriers[piece] *= 2
        return barriers.tolist()

    with pytest.raises(ProofError, match="on the rim"):
        cells.check(with_barriers(sound(), own, doubled))
    assert cells.check(with_barriers(sound(), INNER, doubled)) == 32  # which has no rim


def test_the_far_side_is_rim_too():
    assert [cells.is_on_rim(node, 3) for node in [(1, 2), (0, 1), (1, 3)]] == [False, True, True]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda b: b[1:].tolist(), "has 7 barriers, not 8"),
        (lambda b: b[:, 1:].tolist(), "has 15 values, not 16"),
        (lambda b: b[:, :, None].tolist(), "not an integer"),
        (lambda b: b[::-1].tolist(), "fails at"),
    ],
)
def test_barriers_that_are_missing_or_misplaced(change, cause):
    with pytest.raises(ProofError, match=cause):
        cells.check(with_barriers(sound(), INNER, change))


@pytest.mark.parametrize("name", ["2d-q2-cell-aspect", "2d-q4-cell-shift", "3d-q2-cell-aspect"])
def test_every_class_of_node_needs_its_barriers(name):
    certificate = sound(name)
    assert len(certificate.barriers) == (int(name[4]) // 2 + 1) ** int(name[0])
    for own in certificate.barriers:
        with pytest.raises(ProofError, match="has 0 barriers"):
            cells.check(with_barriers(certificate, own, lambda _: []))


@pytest.mark.parametrize(
    "change",
    [
        lambda cuts: [],
        lambda cuts: cuts[:-1],
        lambda cuts: [(1 + cuts[1]) / 2, *cuts[1:]],
        lambda cuts: [cuts[0], cuts[2], cuts[1], *cuts[3:]],
    ],
)
def test_cuts_that_leave_a_gap(change):
    with pytest.raises(ProofError, match="the cuts do not run"):
        cells.check(replace(sound(), cuts=change(sound().cuts)))


@pytest.mark.parametrize("field", [{"shift": Fraction(-1)}, {"degree": 0}, {"dim": 0}])
def test_a_statement_out_of_scope(field):
    with pytest.raises(ProofError, match="a statement needs"):
        cells.check(replace(sound(), statement=replace(sound().statement, **field)))


@pytest.mark.parametrize("name", cell_theorems.STATEMENTS)
def test_no_certificate_stretches_past_its_range(name):
    certificate = sound(name)
    statement = certificate.statement
    assert statement == cell_theorems.STATEMENTS[name]
    wider = statement.aspect * Fraction(11, 10)
    stretched = [replace(statement, aspect=wider), replace(statement, shift=statement.shift + 9)]
    for other in stretched:
        with pytest.raises(ProofError, match="fails at"):
            cells.check(
                cells.CellCertificate(
                    other, [*certificate.cuts[:-1], other.aspect], certificate.barriers
                )
            )


@given(st.lists(st.fractions(1, 3, max_denominator=9), min_size=2, max_size=3))
def test_the_pieces_cover_every_shape(sides):
    shape = np.array([max(sides) / side for side in sides])
    boxes = np.array(list(cells.pieces(len(sides), [1, Fraction(3, 2), 3])))
    assert boxes.shape[1] == 2 ** (len(sides) - 1)
    assert ((boxes.min(axis=1) <= shape) & (shape <= boxes.max(axis=1))).all(axis=1).any()


def test_a_sound_certificate_under_the_wrong_name():
    with pytest.raises(ProofError, match="proves nothing"):
        cell_theorems.proved("2d-q3-cell-shift", lambda _: sound("2d-q3-cell-aspect"))


def test_the_command_finds_a_certificate_anew(tmp_path, capsys):
    assert main(["certificates", NAME, "--into", str(tmp_path)]) == 0
    found = store.read_cell(tmp_path / f"{NAME}.json.gz")
    assert f"{NAME}: {cells.check(found)} barriers" in capsys.readouterr().out
    assert found.statement == shipped.proved_on_one_cell(NAME).statement
    assert set(store.CELL_DIRECTORY.glob("[!.]*.json.gz")) == set(
        map(store.cell_path, cell_theorems.STATEMENTS)
    )
    with pytest.raises(ProofError, match="format version 2"):
        store.read_cell(store.path("2d-q3-graded"))


def test_the_finder_says_when_there_is_none():
    with pytest.raises(ProofError, match="no cell barriers were found"):
        cell_finder.find(CellStatement(2, 2, Fraction(18, 10), Fraction(0)))


LAYERS = np.array([[1.0, 1.0], [1e6, 1e6]])
SQUARES = Mesh([[0, 1, 2]] * 2)


def theorem(mesh=SQUARES, degree=3, shift=0, boundary="dirichlet", **fields):
    fields = {"a": LAYERS} | fields
    question = MeshQuestion(mesh, degree, Fraction(shift), mesh_faces(boundary, mesh.dim), **fields)
    return cell_theorems.check(question, store.load_cell).theorem


@pytest.mark.parametrize(
    ("options", "kind"),
    [
        ({}, "aspect"),
        ({"mesh": Mesh([[0, 1, 2], [0, 1, 2.9]]), "boundary_data": True}, "aspect"),
        ({"mesh": Mesh([[0, 1, 2], [0, 1, 2.901]])}, None),
        ({"mesh": Mesh([[0, 1, 1.52], [0, 1, 2]])}, None),
        ({"shift": 21.1, "boundary": "periodic"}, "shift"),
        ({"shift": 21.101}, None),
        ({"shift": 1, "c": Fraction("20.101")}, None),
        ({"shift": 1, "c": np.full((7, 7), 20.101)}, None),
        ({"c": 21.1 * LAYERS}, "shift"),
        ({"c": 21.1 * LAYERS[::-1]}, None),
        ({"c": 21.1 * LAYERS + [[0, 0], [0, 1e3]]}, None),
        ({"c": 21.1 * LAYERS * 1e-300, "a": LAYERS * 1e-300}, "shift"),
        ({"c": LAYERS * 1e-320, "a": LAYERS * 1e-323}, None),
        ({"shift": 9, "c": -LAYERS}, None),
        ({"mesh": Mesh([[0, 1, 2.7], [0, 1, 2]]), "shift": 5}, "both"),
        ({"mesh": Mesh([[0, 1.7, 2.7], [0, 1, 2]]), "shift": 5}, None),
        ({"mesh": Mesh([[0, 1, 2], [0, 1, 2.7]]), "shift": 2}, None),
        ({"mesh": Mesh.uniform(2, size=10**400), "shift": 1}, None),
        ({"boundary": "neumann"}, None),
        ({"shift": 1, "theta": Fraction(1, 2)}, None),
        ({"a": 1 + np.eye(7)}, None),
        ({"degree": 6}, None),
    ],
)
def test_what_is_covered(options, kind):
    assert theorem(**options) == (kind and f"2d-q3-cell-{kind}")


@given(st.integers(0, 10**6))
def test_the_greatest_shift_is_rounded_up(seed):
    random = np.random.default_rng(seed)
    mesh = Mesh([np.cumsum(random.random(3)), [0, Fraction(1, 3)]])
    a, c = random.random((2, 2, 1))
    question = MeshQuestion(mesh, 2, Fraction(1, 7), mesh_faces("dirichlet", 2), a, c)
    sides = [max(Fraction(1, 3), x) for x in np.diff([Fraction(x) for x in mesh.breaks[0]])]
    true = max(
        (question.shift + Fraction(c[i, 0])) * sides[i] ** 2 / Fraction(a[i, 0]) for i in range(2)
    )
    assert true <= cell_theorems.greatest_shift(question) <= true * (1 + 1e-14)


def test_each_operation_of_the_greatest_shift_is_rounded_up(monkeypatch):
    """With a step of a thousandth: two for each of σ, c and a, one for h, and four for the rest."""
    monkeypatch.setattr(cell_theorems, "_up", lambda values: values + abs(values) / 1000)
    question = MeshQuestion(SQUARES, 2, Fraction(1), mesh_faces("dirichlet", 2), c=Fraction(1))
    assert cell_theorems.greatest_shift(question) == pytest.approx(2 * 1.001**8 / 0.999**2, 1e-9)


def test_an_a_below_the_floats_gives_no_negative_shift():
    a = np.array([[Fraction(1, 10**400)] * 2] * 2)
    question = MeshQuestion(SQUARES, 2, Fraction(1), mesh_faces("dirichlet", 2), a)
    assert cell_theorems.greatest_shift(question) == np.inf
