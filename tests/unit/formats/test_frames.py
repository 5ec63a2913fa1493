"""A frame of nodes, beside their masses or a mask, as R and pandas write it."""

import numpy as np
import pytest
from scipy import sparse

from spec.formats.readings import Reading, Role, Wanted, choose

from .opening import value_in

# For each writer: its heading, its rows, and its first label. A name or a value is a and b.
WRITERS = {
    "write.table": ('"{a}" "{b}"', '"{label}" {a} {b}', 1),
    "write.csv": ('"","{a}","{b}"', '"{label}",{a},{b}', 1),
    "to_string": ("   {a}  {b}", "{label}  {a:>4}  {b:>4}", 0),
    "to_csv": (",{a},{b}", "{label},{a},{b}", 0),
    "to_csv with spaces": (" {a} {b}", "{label} {a} {b}", 0),
    "to_csv with no index": ("{a},{b}", "{a},{b}", 0),
    "to_csv with tabs and no index": ("{a}\t{b}", "{a}\t{b}", 0),
}
FRAMES = pytest.mark.parametrize(
    ("writer", "nodes_first"), [(writer, first) for writer in WRITERS for first in (True, False)]
)


def frame(writer, name, values, *, nodes_first):
    heading, row, base = WRITERS[writer]
    keys = "ab" if nodes_first else "ba"
    lines = [heading.format_map(dict(zip(keys, ("node", name), strict=True)))]
    for node, value in enumerate(values, start=base):
        lines.append(row.format(label=node, **dict(zip(keys, (node, value), strict=True))))
    return "\n".join(lines) + "\n"


@pytest.fixture
def read(tmp_path):
    def values(text, role, size, *words):
        (tmp_path / "file").write_text(text, encoding="utf-8")
        found = value_in(tmp_path / "file", Wanted(role, size, frozenset(words)))
        return np.ravel(found.diagonal() if sparse.issparse(found) else found).tolist()

    return values


@FRAMES
@pytest.mark.parametrize(
    "masses", [[0.5, 1.25, 1.5, 0.75], [2, 3, 3, 2], [1, 2, 3, 4, 5], [0.5, 1, 0.5]], ids=str
)
def test_masses(read, writer, nodes_first, masses):
    text = frame(writer, "mass", masses, nodes_first=nodes_first)
    assert read(text, Role.MASS, len(masses)) == masses


@FRAMES
@pytest.mark.parametrize("kind", [int, bool])
def test_a_mask(read, writer, nodes_first, kind):
    mask = [str(kind(value)) for value in (1, 0, 0, 1)]
    assert read(frame(writer, "fixed", mask, nodes_first=nodes_first), Role.FIXED, 4) == [0, 3]


def test_a_mask_among_other_columns(read):
    text = ",node,x,fixed\n0,0,0.0,1\n1,1,0.5,0\n2,2,1.0,1\n"
    assert read(text, Role.FIXED, 3) == [0, 2]


def test_some_nodes_beside_their_values_are_no_mask(read):
    assert read(",node,value\n0,0,1\n1,1,0\n", Role.FIXED, 4) == [0, 1]


@pytest.mark.parametrize("heading", ["mass,weight", "m [kg],cell", '"a","b"'])
def test_two_names_are_not_over_one_column_of_decimal_commas(read, heading):
    text = f"{heading}\n2,5\n3,1\n3,2\n"
    with pytest.raises(ValueError, match="not square"):
        read(text, Role.MASS, 3)
    assert read(text, Role.MASS, 3, "decimal-comma") == [2.5, 3.1, 3.2]


@pytest.mark.parametrize("heading", ["Masse", "Masse, kg", '"Masse,kg"'])
def test_one_name_is(read, heading):
    assert read(f"{heading}\n2,5\n3,1\n3,2\n", Role.MASS, 3) == [2.5, 3.1, 3.2]


def test_the_nodes_alone_are_no_masses(read):
    with pytest.raises(ValueError, match="no column of masses"):
        read("node\n1\n2\n3\n", Role.MASS, 3)


def test_a_diagonal_and_a_matrix_are_one_reading_only_if_they_agree():
    column = Reading(np.array([[1.0], [2.0]]), "the diagonal")
    same, other = (Reading(sparse.csr_array(np.diag([1.0, x])), "triplets") for x in (2, 3))
    assert choose([column, same], Wanted(Role.MASS, 2)) is column
    with pytest.raises(ValueError, match="ambiguous"):
        choose([column, other], Wanted(Role.MASS, 2))
    with pytest.raises(ValueError, match="ambiguous"):
        choose([column, same], Wanted(Role.RHS, 2))


def table(writer, rows, *, nodes_first, name="fixed"):
    """A frame with these rows of a node and its value. Its index counts up, as after a reset."""
    heading, row, base = WRITERS[writer]
    keys = "ab" if nodes_first else "ba"
    lines = [heading.format_map(dict(zip(keys, ("node", name), strict=True)))]
    for label, cells in enumerate(rows, start=base):
        lines.append(row.format(label=label, **dict(zip(keys, map(str, cells), strict=True))))
    return "\n".join(lines) + "\n"


MASK = [1, 1, 0, 0, 0, 1, 0]
ORDERS = [range(6, -1, -1), [1, 0, 2, 3, 4, 5, 6], [0, 5, 3, 6, 1, 2, 4]]


@FRAMES
@pytest.mark.parametrize("kind", [int, bool])
@pytest.mark.parametrize("order", ORDERS, ids=str)
def test_a_mask_is_read_by_its_nodes_in_any_order(read, writer, nodes_first, kind, order):
    for base in (0, 1):
        text = table(writer, [(i + base, kind(MASK[i])) for i in order], nodes_first=nodes_first)
        assert read(text, Role.FIXED, 7) == [0, 1, 5]


@FRAMES
@pytest.mark.parametrize("missing", [0, 2, 6])
def test_true_and_false_are_a_mask_though_a_row_is_missing(read, writer, nodes_first, missing):
    rows = [(i, bool(mark)) for i, mark in enumerate(MASK) if i != missing]
    text = table(writer, rows, nodes_first=nodes_first)
    assert read(text, Role.FIXED, 7) == [i for i in (0, 1, 5) if i != missing]


@FRAMES
def test_a_shorter_table_of_zeros_and_ones_lists_nodes_with_their_values(read, writer, nodes_first):
    text = table(writer, [(0, 1), (3, 0), (4, 0), (6, 1)], nodes_first=nodes_first, name="value")
    assert read(text, Role.FIXED, 7) == [0, 3, 4, 6]


@pytest.mark.parametrize(
    "text",
    [
        "4,1\n3,0\n2,0\n1,0\n0,1\n",
        "0,True\n1,False\n3,False\n4,True\n",
        "Knoten;fest\n4;TRUE\n0;TRUE\n2;FALSE\n",
        ",fixed\n4,True\n3,False\n2,False\n1,False\n0,True\n",
        "node,x,y,wall\n4,1,0,True\n1,0.2,0,False\n0,0,0,True\n",
        "node,u,v,wall\n4,1,0,True\n1,0.2,0,False\n0,0,0,True\n",
    ],
)
def test_other_tables_of_nodes_beside_a_mask(read, text):
    assert read(text, Role.FIXED, 5) == [0, 4]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("node,fixed\n0,True\n0,False\n4,True\n", "the node 0 is both True and False"),
        ("node,fixed\n1,True\n5,False\n", "if they count from 1, say --one-based"),
        ("node,fixed\n0.5,True\n2,False\n", "whole numbers"),
        (",fixed\n0,True\n1,False\n2,True\n", "a mask has one for each"),
        ("node fixed\n4\n3 0\n2 0\n1 0\n0 1\n", "line 2 has an empty cell"),
        ("n/a 1\n1 0\n2 0\n3 0\n4 1\n", "line 1"),
        ("n,mask\nn/a,1\n1,0\n2,0\n3,0\n4,1\n", "line 2"),
        (",fixed\nx,1\n1,0\n2,0\n3,0\n4,1\n", "line 2"),
    ],
)
def test_a_mask_that_is_unclear_is_refused(read, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text, Role.FIXED, 5)


@FRAMES
@pytest.mark.parametrize("damage", ["x", "?", ""])
@pytest.mark.parametrize(("role", "value"), [(Role.FIXED, True), (Role.MASS, 1)])
@pytest.mark.parametrize("cell", [0, 1])
def test_a_damaged_first_row_is_no_heading(read, writer, nodes_first, damage, role, value, cell):
    rows = [[node, type(value)(node in (0, 4))] for node in range(5)]
    rows[0][cell] = damage
    for size in (4, 5):
        with pytest.raises(ValueError, match="line 2"):
            read(table(writer, rows, nodes_first=nodes_first), role, size)


@pytest.mark.parametrize("damage", ["n/a", "", "x", "０"])
def test_nor_is_one_whose_index_is_damaged(read, damage):
    with pytest.raises(ValueError, match="line 2"):
        read(f",node,fixed\n{damage},0,1\n1,1,0\n2,2,0\n3,3,1\n", Role.FIXED, 4)


# Between spaces, an empty cell beside an index cannot be seen.
@pytest.mark.parametrize(
    "writer", ["write.csv", "to_csv", *(w for w in WRITERS if "no index" in w)]
)
@pytest.mark.parametrize("nodes_first", [True, False])
@pytest.mark.parametrize("nodes", [range(5), range(1, 6), range(4, -1, -1)], ids=str)
def test_an_empty_column_of_masses_is_refused(read, writer, nodes_first, nodes):
    text = table(writer, [(node, "") for node in nodes], nodes_first=nodes_first, name="mass")
    with pytest.raises(ValueError, match=r"no column of masses|empty cell"):
        read(text, Role.MASS, 5)


def test_so_is_one_beside_an_index_alone_but_not_an_empty_column_of_remarks(read):
    with pytest.raises(ValueError, match="no column of masses"):
        read(",mass\n0,\n1,\n2,\n", Role.MASS, 3)
    assert read("mass,remark\n1,\n2,\n3,\n", Role.MASS, 3) == [1, 2, 3]
    assert read("node masses\n2\n4\n2\n", Role.MASS, 3) == [2, 4, 2]
