"""A flag is never read as boundary values, nor the free nodes as the fixed ones."""

import numpy as np
import pytest
import scipy.io

from spec.formats.readings import Role, Wanted

from . import test_frames
from .opening import value_in

read = test_frames.read
SHORT = "\n0,1\n3,0\n4,1\n"
WHOLE = "\n0,0\n1,1\n2,1\n3,1\n4,0\n"


def lines(text):
    return text.replace(" / ", "\n") + "\n"


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"node,{name}{SHORT}"
            for name in (
                "fixed",
                "is_fixed",
                "isFixed",
                "Constrained",
                "on_boundary",
                "bc_flag",
                "mask",
            )
        ),
        lines("point,fixed / 4,1 / 3,0 / 0,1"),
        lines("node,fixed (0/1) / 4,1 / 3,0 / 0,1"),
        lines("node,fixed / -,- / 4,1 / 3,0 / 0,1"),
        lines("# node fixed / 4 1 / 3 0 / 0 1"),
        lines("fixed;dof / 1;4 / 0;3 / 1;0"),
        lines(",node,fixed / 0,0,1 / 1,3,0 / 2,4,1"),
        lines("node,value,fixed / 0,0,1 / 3,1,0 / 4,0.5,1"),
        lines("node,free,fixed / 0,0,1 / 3,1,0 / 4,0,1"),
        lines("node,is_fixed,is_corner / 0,True,True / 2,False,False / 4,True,False"),
        lines("node,is_corner,is_fixed / 0,True,True / 2,False,False / 4,False,True"),
        lines("is_corner,is_fixed / 1,1 / 0,0 / 0,0 / 0,0 / 0,1"),
        lines("node,dirichlet / 0,True / 3,False / 4,True"),
        lines("node,dirichlet / 0,1 / 1,0 / 2,0 / 3,0 / 4,1"),
    ],
)
def test_a_flag_marks_the_nodes(read, text):
    assert read(text, Role.FIXED, 5) == [0, 4]


@pytest.mark.parametrize(
    "text",
    [
        f"node,value{SHORT}",
        f"node,fixed_value{SHORT}",
        lines("node,dirichlet / 0,0 / 3,0 / 4,0"),
        lines("node,dirichlet / 0,1 / 3,0.5 / 4,0"),
        lines("node,value / 0, / 3, / 4,"),
        lines("fixed nodes / 0 / 3 / 4"),
        lines("fixed_nodes,value / 0,0 / 3,1 / 4,1"),
    ],
)
def test_nodes_beside_their_boundary_values_are_still_a_list(read, text):
    assert read(text, Role.FIXED, 5) == [0, 3, 4]


@pytest.mark.parametrize("name", ["dirichlet", "boundary", "bc", "is_anchor"])
def test_a_heading_that_leaves_it_open_is_refused_with_both_readings(read, name):
    text = f"node,{name}{SHORT}"
    with pytest.raises(
        ValueError, match=r"a mask of 2 .* a list of 3 .*fixed:mask or .*fixed:nodes"
    ):
        read(text, Role.FIXED, 5)
    assert read(text, Role.FIXED, 5, "mask") == [0, 4]
    assert read(text, Role.FIXED, 5, "nodes") == [0, 3, 4]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *(
            (f"node,{name}{WHOLE}", f"the heading '{name}' is one for the free nodes")
            for name in ("free", "interior", "is_free", "unconstrained", "not_fixed", "Free DOFs")
        ),
        (f"node,free [-]{WHOLE}", "is one for the free nodes"),
        (f"node,free\n-,-{WHOLE}", "'free' is one for the free nodes"),
        (f"# node,free{WHOLE}", "'free' is one for the free nodes"),
        (f"node,free{SHORT}", "'free' is one for the free nodes"),
        (f",free{WHOLE}", "'free' is one for the free nodes"),
        (lines("free / False / True / True / True / False"), "'free' is one for the free nodes"),
        (lines("# free / 0 / 1 / 1 / 1 / 0"), "'free' is one for the free nodes"),
        (lines("interior_nodes / 1 / 2 / 3"), "'interior_nodes' is one for the free nodes"),
        (lines("node,fixed / 0, / 1, / 2, / 3, / 4,"), "the column 'fixed' is empty"),
        (lines("node;is_fixed / 0; / 4;"), "the column 'is_fixed' is empty"),
        (lines(",node,fixed / 0,0, / 1,4,"), "the column 'fixed' is empty"),
        (lines("node,fixed / 0 / 4"), "the column 'fixed' is empty"),
        (lines("node,fixed / 0,1 / 3,0 / 4,2"), "headed as a flag, but has more than 0 and 1"),
        (lines("node,fixed,mask / 0,1,1 / 3,0,1"), "'fixed' and 'mask' mark other nodes"),
        (lines("node,left,right / 0,True,False / 4,False,True"), "'left' and 'right' mark other"),
    ],
)
def test_what_does_not_show_the_fixed_nodes_is_refused(read, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text, Role.FIXED, 5)


def test_the_format_can_say_that_a_flags_column_has_values(read):
    assert read(lines("node,fixed / 0,1 / 3,0 / 4,2"), Role.FIXED, 5, "nodes") == [0, 3, 4]


def test_a_variable_of_the_free_nodes_is_refused(tmp_path):
    scipy.io.savemat(path := tmp_path / "a.mat", {"K": np.eye(3), "free": np.arange(3) == 1})
    with pytest.raises(ValueError, match="the variable's name 'free' is one for the free nodes"):
        value_in(path, Wanted(Role.FIXED, 3))


@pytest.mark.parametrize(
    "text",
    [
        "node,mass / 2,3.5 / 0,1.5 / 1,2.5",
        "mass,node / 3.5,3 / 1.5,1 / 2.5,2",
        ",node,mass / 2,2,3.5 / 0,0,1.5 / 1,1,2.5",
    ],
)
def test_masses_are_read_by_their_nodes_in_any_order(read, text):
    assert read(lines(text), Role.MASS, 3) == [1.5, 2.5, 3.5]


@pytest.mark.parametrize("rows", ["2,3.5 / 0,1.5 / 2,2.5", "0,1 / 1,1 / 2,1 / 3,1"])
def test_masses_that_are_not_one_for_each_node_are_refused_for_that(read, rows):
    with pytest.raises(ValueError, match="needs one row for each node"):
        read(lines(f"node,mass / {rows}"), Role.MASS, 3)
