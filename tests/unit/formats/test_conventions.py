"""A file is read by its convention, and refused only if it gives evidence for a second reading."""

import bz2
import gzip
import io
import json
import lzma
import struct
import zipfile
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from scipy import sparse

from spec.cli.main import main
from spec.formats import bodies, cells
from spec.formats.readings import Role, Wanted

from .opening import value_in

EXPORTS = Path(__file__).parents[1] / "cases" / "exports"  # as Octave, R, FreeFEM and PETSc wrote
T = [[3, -0.5], [-1.5, 3]]
ENTRIES = [(0, 0, 3), (0, 1, -0.5), (1, 0, -1.5), (1, 1, 3)]
K5 = (2 * np.eye(5) - np.eye(5, k=1) - np.eye(5, k=-1)).tolist()
K4 = [row[:4] for row in K5[:4]]


@pytest.fixture
def read(tmp_path):
    def values(content, role=Role.MATRIX, size=None, *words, name=None, **options):
        path = content
        if not isinstance(content, Path):
            path = tmp_path / "file"
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        found = value_in(path, Wanted(role, size, frozenset(words), **options), name)
        found = found.toarray() if sparse.issparse(found) else found
        return found.ravel().tolist() if 1 in found.shape else found.tolist()

    return values


def lines(form, entries=ENTRIES):
    return "".join(form.format(*entry) + "\n" for entry in entries)


def saved(save, *arrays, **named):
    save(stream := io.BytesIO(), *arrays, **named)
    return stream.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        *(
            f"{heading}\n{lines('{},{},{}')}"
            for heading in ("dof_i,dof_j,K_ij", "source,target,weight", "level_0,level_1,0", ",,0")
        ),
        *(
            f"{heading}\n{lines('{1},{0},{2}')}"
            for heading in ("dof_j,dof_i,K_ij", "globalCol,globalRow,K", "column,node,K")
        ),
        "# sorted by column, then row\n" + lines("{} {} {}"),
        "# each line has a column, row and value\n" + lines("{1} {0} {2}").replace("a ", ""),
        '"","row","col",""\n'
        + lines('"{3}",{0},{1},{2}', [(*e, i + 1) for i, e in enumerate(ENTRIES)]),
        *(lines(form) for form in ("{},{} {}", "{}, {}\t{}", "{},{};{}")),
        *(lines(form) for form in ("{}\t{}\t{:.3f}", "{};{};{:.3f}", "{} {} {} #note")),
        "size 2 2 4\n" + lines("{} {} {}"),
        "[[3, -0.5], [-1.5, 3]]",
        "[[3,-0.5],[-1.5,3]]\n",
        "[\n  [\n    3,\n    -0.5\n  ],\n  [\n    -1.5,\n    3\n  ]\n]\n",
        "array([[ 3. , -0.5],\n       [-1.5,  3. ]])\n",
        "[3 -0.5;-1.5 3]\n",
        "K = [\n  3 -0.5\n  -1.5 3\n];\n",
        "K = [\n  3, -0.5;\n  -1.5, 3;\n];\n",
        "K = [3, -0.5;\n -1.5, 3];\n",
    ],
)
def test_one_matrix(read, content):
    assert read(content) == T


def test_a_title_with_the_size(read):
    assert read("size 5 5\n" + lines("{:g} {:g} {:g} {:g} {:g}", K5)) == K5


@pytest.mark.parametrize(
    ("content", "value"),
    [
        ("2.000\t-1.000\n-1.000\t2.000\n", 2),
        ("0;1\n2.000;-1.000 # a, b\n-1.000;2.000\n", 2),
        ("1.125\t-1\n-1\t1.125\n", 1.125),
        ("1.500;-750\n-750;1.500\n", None),
        ("1.125;-750\n-750;1.125\n", None),
        ("1.500;0\n0;1.500\n", None),
        ("1.500.000;0\n0;1.500\n", 1_500_000),
        ("1.500;0,5\n0;1.500\n", 1500),
    ],
)
def test_a_point_is_a_decimal_point_unless_something_suggests_thousands(read, content, value):
    if value is None:
        with pytest.raises(ValueError, match="--format decimal-point or --format decimal-comma"):
            read(content)
    else:
        assert read(content)[0][0] == value
    assert read(content, Role.MATRIX, None, "decimal-comma")[0][0] > 1000


SIDES = np.array([[0, 1, 2, 3, 4], [20, 21, 22, 23, 24], [0, 5, 10, 15, 20], [4, 9, 14, 19, 24]])


@pytest.mark.parametrize(
    ("content", "nodes"),
    [
        (saved(np.save, SIDES), np.unique(SIDES).tolist()),
        ("0 4\n5 9\n10 14\n", [0, 4, 5, 9, 10, 14]),
        ("left,right\n0,4\n5,9\n10,14\n", [0, 4, 5, 9, 10, 14]),
        ("2\n1\n4\n", [1, 2, 4]),
        ("0 1 2\n22 23 24\n0 5 10\n", [0, 1, 2, 5, 10, 22, 23, 24]),
        ("# LEFT\n0\n#right\n4\n", [0, 4]),
        ("boundary_id,global_dof\n1,0\n2,4\n", [0, 4]),
        ("marker,n\n7,0\n7,4\n", [0, 4]),
        ("3 5 7 9 11\n13\n", [3, 5, 7, 9, 11, 13]),
        (" [1]  3  5  7\n [4]  9 11\n", [3, 5, 7, 9, 11]),
        ("[ 3  5  7\n  9 11]\n", [3, 5, 7, 9, 11]),
        ("1\t\n\t  3\t\n", [3]),
        ("0 0 0 0 0 0 0 0 0 1\n" * 2 + "1 0 0 0 0\n", [9, 19, 20]),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_nodes(read, content, nodes):
    assert read(content, Role.FIXED, 25) == nodes


def test_nodes_beside_an_index_with_no_heading(read):
    assert read("0,0\n1,2\n", Role.FIXED, 3) == [0, 2]
    with pytest.raises(ValueError, match=r"2 nodes, counting from 0: 0, 4.*fixed:\S*\blabels"):
        read("0,0\n1,4\n", Role.FIXED, 5)
    assert read("0,0\n1,4\n", Role.FIXED, 5, "labels") == [0, 4]
    assert read("2\n1\n4\n", Role.FIXED, 5, "count-line") == [1, 4]


@pytest.mark.parametrize(
    ("content", "role", "size", "cause"),
    [
        ("node\nn/a\n1\n4\n", Role.FIXED, 5, "line 2, 'n/a'"),
        ("node\n<NA>\n0\n4\n", Role.FIXED, 5, "line 2, '<NA>'"),
        ('node\n1\n""\n4\n', Role.FIXED, 5, "line 3 has an empty cell"),
        ('node\n""\n1\n4\n', Role.FIXED, 5, "line 2 has an empty cell"),
        ("1\n#BRAK\n4\n", Role.FIXED, 5, "spreadsheet error #BRAK, or else a comment"),
        ("1\t#NV\n4\t#NV\n", Role.FIXED, 5, "spreadsheet error #NV, or else a comment"),
        ("node,dof\n3,7\n4,9\n", Role.FIXED, 25, "ambiguous"),
        ("3 1\n7 1\n9\n", Role.FIXED, 25, "line 3"),
        ("0,1\n0,4\n5,9\n", Role.FIXED, 25, "fixed:no-heading or --format fixed:heading"),
        ("3 5 7 ?\n1\n2\n", Role.FIXED, 25, "line 1"),
        ("1 1 2\n2 2 2\n", Role.MASS, 6, "as triplets it has 2 rows"),
        ("1 0.5\n2 0.5\n3 0.5\n", Role.MASS, 6, "not square"),
        ("0.5 0\n0 0.5\n", Role.MASS, 4, "it has 2 rows"),
        ("target,source,weight\n" + lines("{},{},{}"), Role.MATRIX, None, "columns-first"),
    ],
)
def test_what_the_file_itself_puts_in_doubt(read, content, role, size, cause):
    with pytest.raises(ValueError, match=cause):
        read(content, role, size)


ENDS = [0.5, 1, 1, 1, 0.5]


@pytest.mark.parametrize(
    ("content", "role", "values"),
    [
        ("0,1\n1,0\n2,0\n3,0\n4,1\n", Role.FIXED, [0, 4]),
        (",node,mass\n" + lines("{0},{0},{1}", enumerate(ENDS)), Role.MASS, ENDS),
        (",node,x\n0,1,2\n1,2,1\n2,3,1\n3,4,1\n4,5,2\n", Role.MASS, [2, 1, 1, 1, 2]),
        ("a,b,c\n" + lines("{0},{0},{1}", enumerate(ENDS)), Role.MASS, np.diag(ENDS).tolist()),
        (",0\n0,1\n1,2\n2,2\n3,2\n4,1\n", Role.MASS, [1, 2, 2, 2, 1]),
        ('"","x"\n"1",1\n"2",2\n"3",2\n"4",2\n"5",1\n', Role.MASS, [1, 2, 2, 2, 1]),
        *((json.dumps(x, indent=2), Role.FIXED, x) for x in ([0, 4], [3], [0, 1, 2, 4])),
        (json.dumps([True, False, False, False, True], indent="\t"), Role.FIXED, [0, 4]),
        (json.dumps(ENDS, indent=4) + "\n", Role.MASS, ENDS),
    ],
)
def test_what_pandas_r_and_json_write_for_five_nodes(read, content, role, values):
    assert read(content, role, 5) == values


def test_nodes_out_of_order_beside_an_index_are_not_taken_in_order(read):
    assert read(",node,mass\n0,0,1\n1,2,2\n2,1,3\n", Role.MASS, 3) == [1, 3, 2]


TRIPLETS = np.add(ENTRIES, [1, 1, 0])
IN_OCTAVE = "# name: t\n# type: matrix\n# rows: 4\n# columns: 3\n" + lines(
    " {:g} {:g} {}", TRIPLETS
)


@pytest.mark.parametrize(
    "content",
    [
        IN_OCTAVE,
        IN_OCTAVE + "\n# name: n\n# type: scalar\n2\n",
        saved(np.save, TRIPLETS),
        saved(np.savez, t=ENTRIES, b=[1, 1]),
        saved(scipy.io.savemat, {"t": TRIPLETS}),
    ],
    ids=["Octave", "with a scalar", "npy", "npz", "mat"],
)
def test_an_array_holds_triplets_if_the_format_says_so(read, content):
    assert read(content, Role.MATRIX, None, "triplets") == T
    assert read(saved(np.save, TRIPLETS), Role.MASS, 2, "triplets") == T


def test_but_no_array_is_guessed_to_hold_them(read, tmp_path, capsys):
    (path := tmp_path / "t.txt").write_text(IN_OCTAVE)
    assert main(["check", str(path)]) == 2
    assert "if its rows are triplets, say --format triplets" in capsys.readouterr().err
    square = [row[:3] for row in K5[:3]]
    assert read(saved(np.save, square), Role.MATRIX, None, "triplets") == square
    assert read(saved(np.save, TRIPLETS), Role.RHS, 4, "triplets") == TRIPLETS.tolist()


@pytest.mark.parametrize("error", ["#NV", "#N/A"])
@pytest.mark.parametrize(
    ("form", "role", "line"),
    [
        ("0.5\n1\n{}\n1\n1\n0.5\n", Role.MASS, 3),
        ("{}\n0.5\n1\n1\n1\n0.5\n", Role.MASS, 1),
        ("0.5 1 1 {}\n1 0.5\n", Role.MASS, 1),
        ("5\t\n\t0.5\t1\t1\t1\t0.5\n\t{}\n", Role.MASS, 3),
        ("0, 1, 2,\n4, {}\n", Role.FIXED, 2),
        ("0 1 2\n{} 4\n", Role.FIXED, 2),
    ],
)
def test_an_error_cell_in_a_vector_is_no_comment(read, form, role, line, error):
    with pytest.raises(ValueError, match=f"line {line} has the spreadsheet error {error}"):
        read(form.format(error), role, 5)


def test_an_empty_cell_in_a_wrapped_vector_is_not_dropped(read):
    with pytest.raises(ValueError, match="line"):
        read("1, 3, , 5,\n7\n", Role.FIXED, 9)


def archive(*names):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as members:
        for name in names:
            members.writestr(name, np.random.default_rng(0).bytes(2000))
    return stream.getvalue()


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (archive("docProps/app.xml", "xl/workbook.xml", "[Content_Types].xml"), "xlsx.*as CSV"),
        (archive("_rels/.rels", "xl/workbook.xml"), "xlsx.*as CSV"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", r"xls\).*as CSV"),
        (b"PAR1\x15\x04\x15\x10", "Parquet.*to_csv"),
        (b"ARROW1\0\0", "Feather.*to_csv"),
        (gzip.compress(b"X\n\0\0\0\3\0\4\2\2"), "rds.*writeMM"),
        (b"A\n3\n262658\n197888\n5\nUTF-8\n", "rds.*writeMM"),
        (gzip.compress(b"RDX3\nX\n\0\0\0\3"), "RData.*writeMM"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_format_that_is_not_read_is_named_with_a_way_out(read, content, said):
    with pytest.raises(ValueError, match=said):
        read(content)


def test_numbers_whose_bytes_spell_a_folder_of_a_spreadsheet_are_numbers(read):
    mass = np.frombuffer(b"xl/\0\0\0\xf0?", dtype="<f8")  # just over 1
    np.savez(stream := io.BytesIO(), mass=np.repeat(mass, 2))
    assert read(stream.getvalue(), Role.MASS, 2) == [mass[0], mass[0]]


def test_a_heading_that_starts_as_such_a_format_does_is_a_heading(read):
    for heading in ("X", "A", "PAR1"):
        assert read(f"{heading}\n2\n3\n", Role.FIXED, 5) == [2, 3]


def test_masses(read):
    assert read("# MASS\n1\n2\n", Role.MASS, 2) == [1, 2]
    assert read("0.5 1 1 1 1\n1 0.5\n", Role.MASS, 7) == [0.5, 1, 1, 1, 1, 1, 0.5]
    assert read("1 1 1 1 1\n2\n", Role.MASS, 6) == [1, 1, 1, 1, 1, 2]
    assert read("1 0\n2 5\n", Role.MASS, 2, "no-labels") == [[1, 0], [2, 5]]
    assert read(EXPORTS / "R_which_mass.csv", Role.MASS, 5) == np.eye(5).tolist()
    assert read(EXPORTS / "R_write_mass.txt", Role.MASS, 120) == [0.125, *[0.25] * 118, 0.125]
    assert sum(read(EXPORTS / "ff_mass.txt", Role.MASS, 9)) == pytest.approx(1)
    for name in ("petsc_vec.bin", "petsc_vec.m"):
        assert read(EXPORTS / name, Role.MASS, 4) == [0.25] * 4


@pytest.mark.parametrize(
    ("name", "size", "nodes"),
    [("range.txt", 4, [0, 1]), ("scalar.txt", 4, [3]), ("int32.txt", 5, [0, 4])],
)
def test_octaves_nodes(read, name, size, nodes):
    assert read(EXPORTS / name, Role.FIXED, size, one_based=True) == nodes


def test_wrapped_nodes(read):
    assert read(EXPORTS / "ff_fixed.txt", Role.FIXED, 9) == [0, 1, 2, 3, 5, 6, 7, 8]
    assert len(read(EXPORTS / "R_write_fixed.txt", Role.FIXED, 120, one_based=True)) == 29


@pytest.mark.parametrize(
    ("name", "matrix"),
    [
        ("R_which.csv", K5),
        ("single.txt", K5),
        *((f"ws_{x}.txt", K4) for x in ("bool", "eye", "nan")),
    ],
)
def test_exported_matrices(read, name, matrix):
    assert read(EXPORTS / name) == matrix


def test_another_variable_is_an_error_only_if_it_is_chosen(read):
    assert read(EXPORTS / "ws_eye.txt", Role.RHS, 4, name="P") == np.eye(4, 3).tolist()
    with pytest.raises(ValueError, match="NaN"):
        read(EXPORTS / "ws_nan.txt", name="x")
    damaged = (EXPORTS / "ws_nan.txt").read_text().replace("rows: 1", "rows: 3")
    with pytest.raises(ValueError, match="several square matrices"):
        read(damaged)


@pytest.mark.parametrize(
    ("value", "nodes"),
    [
        ("range\n# base, limit, increment\n9 2 -3", [3, 6, 9]),
        ("bool matrix\n# ndims: 2\n 10 1\n" + " 0\n" * 9 + " 1", [9]),
        ("uint8 scalar\n7", [7]),
        ("float matrix\n# rows: 1\n# columns: 2\n 1 5", [1, 5]),
    ],
)
def test_more_of_octaves_types(read, value, nodes):
    assert read(f"# name: x\n# type: {value}\n", Role.FIXED, 10, "from-0") == nodes


def test_the_only_square_matrix_wins_over_a_vector(read):
    both = saved(np.savez, M=T, b=[1, 1])
    assert read(both, Role.MASS, 2) == read(both, Role.RHS, 2) == T
    assert np.shape(read(EXPORTS / "Mb.mat", Role.MASS, 4)) == (4, 4)


def test_but_not_if_it_is_the_stiffness_already(tmp_path, capsys):
    (path := tmp_path / "both.npz").write_bytes(saved(np.savez, K=T, m=[1, 1]))
    (other := tmp_path / "K.npy").write_bytes(saved(np.save, T))
    assert main(["check", f"{path}:K", f"--mass={path}", "--dt=1"]) == 2
    assert main(["check", str(other), f"--mass={path}", "--dt=1"]) == 0
    assert "the variable K in numpy's format, and not m" in capsys.readouterr().out


@pytest.mark.parametrize("index", ["i", "q"])
def test_petscs_objects(read, index):
    def matrix(value):
        return struct.pack(f">8{index}2d", 1211216, 2, 2, 2, 1, 1, 0, 1, value, value)

    vector = struct.pack(f">2{index}2d", 1211214, 2, 0.5, 0.25)
    nodes = struct.pack(f">3{index}", 1211218, 1, 1)
    content = vector + matrix(3) + matrix(5) + nodes
    assert read(content) == [[3, 0], [0, 3]]
    assert read(content, name="2") == [[5, 0], [0, 5]]
    assert read(content, Role.MASS, 2, name="v1") == [0.5, 0.25]
    assert read(nodes, Role.FIXED, 2) == [1]
    assert read(EXPORTS / "petsc_Ab.m")[1][:3] == [-1.25, 3, -0.5]


@pytest.mark.parametrize(
    "form",
    [
        "{} {} {}\n# a remark",
        "{} {} {} % a remark",
        "\t{}\t{}\t{}",
        "{},{},{}, ",
        "{};{};{};;",
        "{} {} {};",
        "{}\t{}\t{:.3f}",
    ],
)
def test_ordinary_variations_are_left_to_numpy(read, form, monkeypatch):
    """Cell by cell, a long file would take twenty times as long."""
    monkeypatch.delattr(bodies, "_by_cells")
    assert read(lines(form).rstrip("\n")) == T


def test_a_long_line_is_not_examined_cell_by_cell(read, monkeypatch):
    seen = []
    is_number = cells.is_number
    monkeypatch.setattr(cells, "is_number", lambda x, **k: seen.append(x) or is_number(x, **k))
    assert len(read("0.5 " * 30_000, Role.MASS, 30_000)) == 30_000
    assert len(seen) < 5000


@pytest.mark.parametrize(
    "above",
    ['Report\n""\n{}', 'Report\n""', "{}\n-", "{}\n[kg]", "{}\n1/s", "2026-01-02\n\n{}", "2D"],
)
def test_titles_and_units_above_one_column(read, above):
    assert read(above.format("mass") + "\n0.5\n1\n", Role.MASS, 2) == [0.5, 1]
    assert read(above.format("node") + "\n0\n3\n", Role.FIXED, 5) == [0, 3]


def test_units_do_not_hide_the_heading(read):
    assert read("col,row,value\n-,-,N/m\n" + lines("{1},{0},{2}")) == T
    assert read("mass,node\nkg,-\n2.5,1\n1.5,0\n", Role.MASS, 2) == [1.5, 2.5]


@pytest.mark.parametrize("base", [0, 1])
def test_hypres_triplets_follow_their_first_and_last_row_and_column(read, base):
    entries = lines("{:g} {:g} {}", np.add(ENTRIES, [base, base, 0]))
    assert read(f"{base} {base + 1} {base} {base + 1}\n{entries}") == T
    assert read(f"{base} {base + 2} {base} {base + 2}\n{entries}")[2] == [0, 0, 0]
    with pytest.raises(ValueError, match="out of bounds"):  # as one process's part of them is
        read(f"{base} {base} {base} {base}\n{entries}")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_any_encoding(read, encoding):
    content = "Größe\r\n1\N{NO-BREAK SPACE}500;\N{EN DASH}1\r\n0;2\r\n"
    assert read(content.encode(encoding)) == [[1500, -1], [0, 2]]


def test_a_minus_sign_is_not_taken_for_other_letters(read):
    assert read("\N{MINUS SIGN}1,2\n\N{MINUS SIGN}3,4\n") == [[-1, 2], [-3, 4]]


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize("name", ["K", "K.gz"])
def test_compression_is_told_by_the_content(read, tmp_path, pack, name):
    (tmp_path / name).write_bytes(pack(lines("{} {} {}").encode()))
    assert read(tmp_path / name) == T
