"""Tables as people save them are read exactly, or refused with the cause. None is misread."""

import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from spec.cli.main import main
from spec.formats import bodies, cells, dialects, structure, tables
from spec.formats.cells import Notation
from spec.formats.readings import Role, Wanted
from spec.formats.text import uncommented

from . import saved_tables
from .opening import notes_on, value_in

CASES = Path(__file__).parents[1] / "cases" / "tables"
T = 2.5 * np.eye(5) - 1.25 * np.eye(5, k=1) - 0.75 * np.eye(5, k=-1)


def read(text, role=Role.MATRIX, size=None, *words, one_based=False):
    value = tables.read_table(text, Wanted(role, size, frozenset(words), one_based)).value
    return (value.toarray() if sparse.issparse(value) else value).tolist()


@pytest.mark.parametrize(
    ("line", "delimiters"),
    [
        ("1 2.5\t3", [" "]),
        ("1,5;2,5", [";"]),
        ("1,5\t2,5", ["\t"]),
        ("1,5 2,5", [" "]),
        ("1, 5", [","]),
        ("1,5", [",", " "]),
        ("1,05", [" "]),
    ],
)
def test_the_delimiter(line, delimiters):
    head = dialects.sample(f"A title, in words\n{line}\n{line}\n")
    assert dialects.delimiters(head) == delimiters


def test_the_cells():
    assert cells.split('"a, b", "2,5" ,3,, ', ",") == ["a, b", "2,5", "3"]
    assert cells.split("1  2\t3;", " ") == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("cell", "with_point", "with_comma"),
    [
        ("1,500", "1500", "1.500"),
        ("0,500", None, "0.500"),
        ("-1.500,25", None, "-1500.25"),
        ("1'500.5", "1500.5", None),
        ("2.5D+3", "2.5e+3", None),
        ("1,5,0", None, None),
    ],
)
def test_a_number_in_each_notation(cell, with_point, with_comma):
    assert [Notation.POINT.plain(cell), Notation.COMMA.plain(cell)] == [with_point, with_comma]


def test_the_structure():
    content = "2D stiffness\n# by hand\n,a,b\n2\nx,1,2\ny,3,4\n"
    found = structure.analyse(content, uncommented(content), ",")
    assert (found.first.number, found.width, found.has_label) == (5, 3, True)
    assert (found.heading, found.size_line) == (["", "a", "b"], [2])


@pytest.mark.parametrize(
    "name",
    [
        *("pandas_tabs.tsv", "title_digit.csv", "title_pre.csv", "name_inflow.csv"),
        *("quoted_decimal_commas.csv", "r_summary.txt", "size_line_from_0.txt"),
        *("freefem_coo.txt", "freefem_morse.txt", "dealii_print.txt"),
    ],
)
def test_as_tools_write_one_matrix(name):
    assert sparse.csr_array(value_in(CASES / name)).toarray().tolist() == T.tolist()
    assert notes_on(CASES / name)[-1].startswith(f"read {name}: 5 x 5 with ")


STEP = "line.K.mtx --dt 0.5 --theta 0.5 --mass"


@pytest.mark.parametrize(
    ("line", "code", "said"),
    [
        (f"{STEP} line.M.txt --fixed ends_r.csv", 1, "2 nodes, counting from 0: 0, 4"),
        (f"{STEP} line.M.txt --fixed k_m_fixed.mat:fixed", 1, "2 nodes, counting from 0: 0, 4"),
        (f"{STEP} line.M.txt --fixed ends.txt --one-based", 2, "nodes count from 1 to 5"),
        (f"{STEP} mass_pandas.csv --format triplets", 1, "5 entries, the diagonal"),
        (f"{STEP} k_m_fixed.mat", 2, "choose one with FILE:NAME"),
        ("col_row_value.csv --rhs load.txt", 1, "(column, row, value)"),
        ("row_col_value.csv --rhs load.txt", 1, "(row, column, value)"),
        ("value_i_j.csv", 1, "has a negative entry"),
        ("pandas_triplets.csv", 0, "2 x 2 with 4 entries"),
        ("petsc_two.m", 2, "choose one with --variable: K (2, 2), M (2, 2)"),
        ("petsc_two.m:K", 0, "the variable K"),
        ("petsc_two.m:M", 1, "the variable M"),
        ("petsc_two.m:M --variable K", 2, "name two variables"),
        ("size_line_singular.txt", 2, "--format size-line or --format no-size-line"),
        ("size_line_singular.txt --format size-line", 1, "singular"),
        ("thousands.txt", 2, "is 1500 or 1.5"),
        ("thousands.txt --format decimal-point", 0, "commas that set off thousands"),
        ("thousands_de.csv", 2, "is 1.5 or 1500"),
        ("thousands_de.csv --format matrix:decimal-comma", 0, "points that set off thousands"),
        ("thousands_de.csv --format mass:decimal-comma", 2, "ambiguous"),
        ("thousands_de.csv --format german", 2, "has no word 'german'"),
        ("matrix_and_struct.mat", 0, "the variable K"),
        ("matrix_and_problem.mat", 0, "the variable K"),
    ],
)
def test_in_the_shell(line, code, said, capsys, monkeypatch):
    monkeypatch.chdir(CASES)
    assert main(["check", *line.split()]) == code
    assert said in "".join(capsys.readouterr())


@pytest.mark.parametrize("name", ["mass_decimal_commas.csv", "mass_pandas.csv"])
def test_a_diagonal(name):
    assert read((CASES / name).read_text(), Role.MASS, 5) == [[0.05], [0.55], [1], [1], [0.5]]


@pytest.mark.parametrize(
    "text",
    [
        (CASES / "mask_pandas.csv").read_text(),
        "3 7 9",
        "[3, 7, 9]",
        "[1] 3 7 9\n",
        '"x"\n"1" 3\n"2" 7\n"3" 9\n',
        ",0\n0,3\n1,7\n2,9\n",
        ",node\n12,3\n5,7\n40,9\n",
        "Dirichlet nodes\nvalue;node\n0,5;3\n1;7\n1;9\n",
        "x\n" + "FALSE\nFALSE\nFALSE\nTRUE\n" * 2 + "FALSE\nTRUE\n",
        "".join(f"{i},{int(i in (3, 7, 9))}\n" for i in range(10)).replace(",", ";"),
    ],
)
def test_the_same_nodes(text):
    assert read(text, Role.FIXED, 10) == [3, 7, 9]


def test_each_flag_that_is_offered_picks_its_reading():
    text = '"1" 2\n"2" 5\n"3" 9\n'
    with pytest.raises(ValueError, match="ambiguous") as caught:
        read(text, Role.FIXED, 10)
    flags = re.findall(r"fixed:(\S+)", str(caught.value))
    found = [read(text, Role.FIXED, 10, *flag.split(",")) for flag in flags]
    assert found == [[1, 2, 3, 5, 9], [2, 5, 9], [2, 3, 5, 9]]


def test_a_zero_above_a_column_of_nodes_is_a_node_unless_it_is_called_a_heading():
    assert read("0\n4\n7\n", Role.FIXED, 10) == [0, 4, 7]
    assert read("0\n4\n7\n", Role.FIXED, 10, "heading") == [4, 7]


def test_nodes_that_count_from_one():
    assert read("1 10\n", Role.FIXED, 10, one_based=True) == [0, 9]
    with pytest.raises(ValueError, match="if they count from 1, say --one-based"):
        read("1 10\n", Role.FIXED, 10)


@pytest.mark.parametrize(
    ("text", "role", "cause"),
    [
        ("0\n1\n1\n0\n", Role.FIXED, "a mask has one for each of the 10 nodes"),
        ("0 3\n1 7\n2 9\n", Role.FIXED, "--format fixed:no-labels or|ambiguous"),
        ("3 0\n7 0\n", Role.FIXED, "--format fixed:first-column"),
        ("3\n#NV\n7\n", Role.FIXED, "line 2 has the spreadsheet error #NV"),
        ("5\n1\n2\n4\n7\n9\n", Role.FIXED, "--format fixed:nodes or --format fixed:count-line"),
        ("2 0 0 1\n5 0 1 1\n", Role.FIXED, "--format fixed:first-column"),
        ('"x"\n"4" 2\n"7" 5\n', Role.FIXED, "2 nodes, counting from 0: 2, 5"),
        ("3.5\n", Role.FIXED, "whole numbers"),
        ("node\nn/a\n3\n7\n", Role.FIXED, "line 2, 'n/a', is not one number"),
        ("node\nabout 0\n3\n7\n", Role.FIXED, "line 2, 'about 0', is not one number"),
        ("0,0,\n0,1,-1\n1,1,2\n", Role.MASS, "line 1 has an empty cell"),
        ("1,1,2,ok\n2,2,2,ok\n", Role.MASS, "in line 1, 'ok' is no number"),
        ("1\n2\n2\n1\n", Role.MASS, "as a diagonal it has 4 entries, for 10 nodes"),
        ("".join(f"{i},5\n" for i in range(10)), Role.MASS, "--format mass:"),
        ("1 1 5\n2 2 5\n", Role.RHS, "--format rhs:from-1 or --format rhs:from-0"),
    ],
)
def test_what_could_mean_two_things_or_nothing(text, role, cause):
    with pytest.raises(ValueError, match=cause):
        read(text, role, 10)


@pytest.mark.parametrize("error", ["#NV", "#¡DIV/0!", "#Н/Д"])
@pytest.mark.parametrize("delimiter", [",", " "])
@pytest.mark.parametrize("place", [0, 4])
def test_a_line_that_starts_with_an_error_cell(error, delimiter, place):
    lines = ["1 1 2", "1 2 -1", "2 1 -1", "2 2 2"]
    assert read("\n".join(["#Comment 2 5", *lines, "# 1 2 3", "#END"])) == [[2, -1], [-1, 2]]
    lines.insert(place, f"{error} 2 5 # a remark")
    with pytest.raises(ValueError, match=f"line {place + 1} has the spreadsheet error"):
        read("\n".join(lines).replace(" ", delimiter))


def test_a_fault_deep_in_a_long_table_is_placed(monkeypatch):
    monkeypatch.setattr(bodies, "CHUNK", 100)
    lines = [f"{i};{i};1,5" for i in range(300)]
    assert np.trace(read("\n".join(lines))) == 450
    lines[250] = "250;250;1,5x"
    with pytest.raises(ValueError, match="line 251, '250;250;1,5x', is not 3 numbers"):
        read("\n".join(lines))


def test_a_line_that_counts_the_entries():
    entries = "1 1 2\n1 2 -1\n2 2 3\n"
    assert read(f"2 3\n{entries}", Role.MATRIX, None, "triplets") == [[2, -1], [0, 3]]
    assert read(f"3\n{entries}", Role.MATRIX, None, "triplets", "count-line") == [[2, -1], [0, 3]]
    with pytest.raises(ValueError, match="--format size-line or --format count-line"):
        read(f"3\n{entries}", Role.MATRIX, None, "triplets")
    with pytest.raises(ValueError, match="not square"):
        read(f"2 4\n{entries}", Role.MATRIX, None, "triplets")


def test_half_of_a_symmetric_matrix():
    half = "1 1 2\n2 1 -1\n2 2 3\n"
    assert read(half, Role.MATRIX, None, "triplets") == [[2, 0], [-1, 3]]
    assert read(f"# Sparse Matrix (Morse)\n2 2 1 3\n{half}") == [[2, -1], [-1, 3]]


@pytest.mark.parametrize("role", saved_tables.BY_ROLE)
@settings(max_examples=settings().max_examples * 15)
@given(data=st.data())
def test_any_table_is_read_exactly_or_refused(role, data):
    text, size, values = data.draw(saved_tables.BY_ROLE[role])
    try:
        found = read(text, Role(role), None if role == "matrix" else size)
    except ValueError as error:
        assert (role == "matrix" and size <= 4) or "ambiguous" in str(error), text
    else:
        assert (np.diag(np.ravel(found)).tolist() if role == "mass" else found) == values, text


@pytest.mark.parametrize("role", saved_tables.INDEXED)
@settings(max_examples=settings().max_examples * 8)
@given(data=st.data())
def test_a_value_for_every_node_beside_an_index_is_read(role, data):
    """With no heading and no quotes, the masses 0,1 and 1,2 might have decimal commas."""
    text, size, values = data.draw(saved_tables.INDEXED[role])
    if role == "mass" and re.fullmatch(r"(\d,\d\n)+", text):
        with pytest.raises(ValueError, match="mass:decimal-comma"):
            read(text, Role.MASS, size)
    else:
        found = read(text, Role(role), size)
        assert (np.diag(np.ravel(found)).tolist() if role == "mass" else found) == values, text
