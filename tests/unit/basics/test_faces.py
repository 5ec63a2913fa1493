"""Meshes and schemes name their faces in the same forms, and neither takes the other's kind."""

import numpy as np
import pytest

from spec.basics.faces import Face, mesh_faces, scheme_faces

D, P = Face.DIRICHLET, Face.PERIODIC
KINDS = pytest.mark.parametrize(
    ("parse", "own", "foreign"),
    [(mesh_faces, "neumann", "free"), (scheme_faces, "free", "neumann")],
    ids=["mesh", "scheme"],
)


@KINDS
def test_each_form(parse, own, foreign):
    assert parse(own, 2) == ((own, own),) * 2
    assert parse(["periodic", ("dirichlet", own)], 2) == ((P, P), (D, own))
    assert parse((own, "dirichlet"), 1) == parse([[own, "dirichlet"]], 1) == ((own, D),)
    assert parse((own, "dirichlet"), 2) == ((own, own), (D, D))
    assert {type(face) for face in parse(own, 1)[0]} == {Face}


@KINDS
@pytest.mark.parametrize("axis", range(3))
@pytest.mark.parametrize("end", range(2))
def test_one_wrong_face_is_refused(parse, own, foreign, axis, end):
    wrong = {foreign: "must be", "robin": "must be", None: "must be", "periodic": "at both faces"}
    for name, cause in wrong.items():
        given = [[own, own] for _ in range(3)]
        given[axis][end] = name
        with pytest.raises(ValueError, match=cause):
            parse(given, 3)


@pytest.mark.parametrize("given", [[], [D], [D, D, D], [D, [D]], [D, [D, D, D]]], ids=str)
def test_a_wrong_count_is_refused(given):
    with pytest.raises(ValueError, match="a name, or a pair, for each of the 2 axes"):
        mesh_faces(given, 2)


@pytest.mark.parametrize("given", [np.array(["dirichlet"]), {"dirichlet"}, b"dirichlet"], ids=str)
def test_what_is_no_name_is_refused(given):
    with pytest.raises(ValueError, match="boundary must be"):
        mesh_faces(given, 1)


def test_a_long_name_is_not_quoted_in_full():
    with pytest.raises(ValueError, match="faces must be") as refusal:
        scheme_faces([("x" * 500, "free")], 1)
    assert len(str(refusal.value)) < 250
