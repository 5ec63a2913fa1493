"""Tables as people and their tools save them, for hypothesis. Each comes with its right values."""

import csv
import io
from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st


class Saved(NamedTuple):
    text: str
    size: int  # the number of nodes
    values: list  # a matrix, by rows; or the nodes


TITLES = ["", "Stiffness", "2D stiffness matrix", "Level 3 of 4\nUnits: SI", "# 5 5 13", "K, 2026"]
NAMES = [
    ("row", "col", "value"),
    ("i", "j", "x"),
    ("Row_Index", "Column_Index", "Val"),
    ("Zeile", "Spalte", "Wert"),
    ("dof_i", "dof_j", "K_ij"),
]
HEADINGS = [
    *("", "source,target,weight", "level_0,level_1,0", ",,0", "V1,V2,V3", "node_a,node_b,k"),
    *("# sorted by column, then row", "#MATRIX", "size 9"),
]
VALUES = [0, 0, 1, 2, 3, -1, 1.5, -0.75, 1500, -1.125, 2.5e-7, 1234.5]


@st.composite
def matrices(draw):
    """A matrix, and its text in any dialect, with any title, heading, labels and column order."""
    size = draw(st.integers(2, 6))
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    matrix = random.choice(VALUES[: draw(st.sampled_from([5, 12]))], (size, size)).astype(float)
    matrix[np.diag_indices(size)] = random.choice(VALUES[2:], size)
    has_heading = draw(st.booleans())
    if draw(st.booleans()):
        rows = matrix.tolist()
        names = draw(st.sampled_from([range(size), range(1, size + 1), "abcdef"[:size]]))
    else:
        base = draw(st.integers(0, 1))
        order = draw(st.permutations(range(3))) if has_heading else range(3)
        places = random.permutation(np.argwhere(matrix))
        rows = [[(i + base, j + base, matrix[i, j])[k] for k in order] for i, j in places]
        names = [draw(st.shared(st.sampled_from(NAMES), key="names"))[k] for k in order]
    labels = draw(st.sampled_from([None, "{0}", "{1}", "r{1}"]))
    comma = draw(st.booleans())
    delimiter = draw(st.sampled_from(",;\t "))
    shows_its_commas = delimiter in ";\t" and (matrix % 1).any()  # or else 1.500 may be 1.5
    may_group = shows_its_commas or not comma
    style = "{:,.12g}" if may_group and draw(st.booleans()) else "{:.12g}"
    marks = str.maketrans(".,", ",.") if comma else {}
    cells = [[style.format(x).translate(marks) for x in row] for row in rows]
    corner = []
    if labels is not None:
        cells = [[labels.format(i, i + 1), *row] for i, row in enumerate(cells)]
        corner = draw(st.sampled_from([[""], ["id"], []]))
    quoting = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    writer = csv.writer(
        stream := io.StringIO(), delimiter=delimiter, quoting=quoting, lineterminator="\n"
    )
    writer.writerows([[*corner, *names]] * has_heading + cells)
    text = f"{draw(st.sampled_from(TITLES))}\n{stream.getvalue()}"
    return Saved(text, size, matrix.tolist())


@st.composite
def plain_triplets(draw):
    """In the usual order, below a heading that may not say so, and in any format of numbers."""
    size = draw(st.integers(3, 6))
    matrix = 3 * np.eye(size) - 0.5 * np.eye(size, k=1) - 1.25 * np.eye(size, k=-1)
    base = draw(st.integers(0, 1))
    delimiter = draw(st.sampled_from([*",;\t ", ", "]))
    heading = draw(st.sampled_from(HEADINGS)).replace(",", delimiter)
    number = draw(st.sampled_from(["{}", "{:.3f}", "{:.18e}", "{:g}"]))
    ending = draw(st.sampled_from(["", "", delimiter, " # a remark", "\n% a remark"]))
    entries = [(i + base, j + base, number.format(matrix[i, j])) for i, j in np.argwhere(matrix)]
    lines = [delimiter.join(map(str, entry)) + ending for entry in entries]
    return Saved("\n".join([heading, *lines, ""]), size, matrix.tolist())


@st.composite
def vectors(draw, cells):
    """The text of these `cells`: in a column, perhaps beside an index; in a row; or wrapped."""
    layout = draw(st.sampled_from(["column", "column", "indexed", "row", "wrapped", "counted"]))
    if layout == "column":
        lines = [draw(st.sampled_from(["", "x", "#left", "# from the mesh"])), *cells]
    elif layout == "indexed":
        heading = draw(st.sampled_from([",0", ",x", "index,x", ""]))
        lines = [heading, *(f"{i},{cell}" for i, cell in enumerate(cells))]
    elif layout == "row":
        lines = [draw(st.sampled_from([" ", ",", "\t", ", "])).join(cells)]
    else:
        lines = [" ".join(cells[i : i + 5]) for i in range(0, len(cells), 5)]
    if layout == "counted":  # as FreeFEM writes an array
        lines = [f"{len(cells)}\t", *("\t" + line.replace(" ", "\t") for line in lines)]
    return "\n".join([*lines, ""])


@st.composite
def masses(draw):
    values = draw(st.lists(st.sampled_from([0.125, 0.25, 1, 2, 1.5e-3]), min_size=3, max_size=16))
    number = draw(st.sampled_from(["{}", "{:.4f}", "{:.18e}"]))
    text = draw(vectors([number.format(value) for value in values]))
    return Saved(text, len(values), np.diag(values).tolist())


@st.composite
def nodes(draw):
    size = 30
    listed = draw(st.lists(st.integers(0, size - 1), min_size=2, max_size=15, unique=True))
    if draw(st.booleans()):
        listed.sort()
    cells = [int(node in listed) for node in range(size)] if draw(st.booleans()) else listed
    return Saved(draw(vectors(list(map(str, cells)))), size, sorted(listed))


@st.composite
def indexed(draw, cells, name, *, may_list_nodes):
    """The text of a data frame with a cell for every node, as pandas or R would write it."""
    base = draw(st.integers(0, 1))
    columns = [range(base, base + len(cells)), cells]
    names = [draw(st.sampled_from(["", "index", "node"])), name]
    if may_list_nodes and draw(st.booleans()):
        base = draw(st.integers(0, 1))
        columns.insert(1, range(base, base + len(cells)))
        names = ["", "node", name]
    rows = [list(map(str, row)) for row in zip(*columns, strict=True)]
    style = draw(st.sampled_from(["pandas", "no heading", "R", "quoted heading"]))
    if style in ("R", "quoted heading"):
        names = [f'"{name}"' for name in names]
    if style == "R":
        rows = [[f'"{label}"', *rest] for label, *rest in rows]
    if style != "no heading" or len(names) > 2:
        rows.insert(0, names)
    delimiter = draw(st.sampled_from(",,,;\t"))
    return "".join(delimiter.join(row) + "\n" for row in rows)


@st.composite
def indexed_masses(draw):
    choices = draw(st.sampled_from([[1, 2], [0.5, 1.0, 0.125]]))
    values = draw(st.lists(st.sampled_from(choices), min_size=3, max_size=9))
    name = draw(st.sampled_from(["x", "0", "mass", "lumped mass"]))
    return Saved(
        draw(indexed(values, name, may_list_nodes=True)), len(values), np.diag(values).tolist()
    )


@st.composite
def indexed_masks(draw):
    mask = draw(st.lists(st.booleans(), min_size=4, max_size=12).filter(lambda m: len(set(m)) > 1))
    words = draw(st.sampled_from([(0, 1), (0.0, 1.0), ("False", "True"), ("FALSE", "TRUE")]))
    name = draw(st.sampled_from(["x", "0", "fixed"]))
    text = draw(indexed([words[flag] for flag in mask], name, may_list_nodes=False))
    return Saved(text, len(mask), np.flatnonzero(mask).tolist())


INDEXED = {"mass": indexed_masses(), "fixed": indexed_masks()}
BY_ROLE = {"matrix": matrices() | plain_triplets(), "mass": masses(), "fixed": nodes()}
