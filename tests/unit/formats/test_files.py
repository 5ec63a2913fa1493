"""Matrix files as people have them are read right, or refused with the cause."""

import gzip
import io
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from spec.cli.main import main
from spec.formats import files

from .opening import notes_on, value_in

CASES = Path(__file__).parents[1] / "cases"
A = np.array([[2000, -1], [-1, 3]])
HEAD = b"%%MatrixMarket matrix coordinate real general\n"
PLAIN = HEAD + b"% a comment\n2 2 4\n1 1 2e3\n1 2 -1\n2 1 -1.0\n2 2 3\n"
SYMMETRIC = HEAD.replace(b"general", b"symmetric")


def saved(writer, *arguments, **keywords):
    writer(stream := io.BytesIO(), *arguments, **keywords)
    return stream.getvalue()


def mat(variables, **keywords):
    return saved(scipy.io.savemat, variables, **keywords)


GOOD = {
    "plain.mtx": PLAIN,
    "crlf.mtx": PLAIN.replace(b"\n", b"\r\n"),
    "bom.mtx": b"\xef\xbb\xbf" + PLAIN,
    "utf16.mtx": PLAIN.decode().encode("utf-16"),
    "pasted.mtx": PLAIN.replace(b" ", "\N{NO-BREAK SPACE}".encode()),
    "packed.mtx.gz": gzip.compress(PLAIN),
    "fortran.mtx": PLAIN.replace(b"2e3", b" +0.2D+04 "),
    "loose.txt": PLAIN.upper().replace(b" ", b" \t").replace(b"\n1", b"\n\n% \xe9\n  1").rstrip(),
    "duplicates.mtx": PLAIN.replace(b"2 2 4", b"2 2 5").replace(b"2 2 3", b"2 2 1\n2 2 2"),
    "lower.mtx": SYMMETRIC + b"2 2 3\n1 1 2000\n2 1 -1\n2 2 3\n",
    "upper.mtx": SYMMETRIC + b"2 2 3\n1 1 2000\n1 2 -1\n2 2 3\n",
    "array.mtx": b"%%MatrixMarket matrix array real general\n2 2\n2d3 -1\n-1 3.\n",
    "integer-symmetric-array.mtx": saved(scipy.io.mmwrite, A),
    "several.mat": mat({"n": 2, "b": np.ones(2), "name": "K", "K": sparse.csc_array(A * 1.0)}),
    "compressed.mat": mat({"K": A}, do_compression=True),
    "v4.mat": mat({"K": A * 1.0}, format="4"),
    "struct.mat": mat({"S": {"inner": {"K": A}, "name": "x"}}),
    "suitesparse.mat": mat({"Problem": {"Zeros": 0 * A, "A": sparse.csc_array(A * 1.0)}}),
    "both.mtx": PLAIN.replace(HEAD, SYMMETRIC),
    "dense.txt": b"# from savetxt\n2d3 -1\n\n-1 3\n",
    "excel.csv": b"\xef\xbb\xbf2000,-1\r\n-1,3\r\n,\r\n",
    "european.csv": b"Matrix K\n2000,0;-1\n-1;3,0\n",
    "pandas.csv": b",0,1\n0,2000.0,-1.0\n1,-1.0,3.0\n",
    "header.csv": b"0,1\n2000.0,-1.0\n-1.0,3.0\n",
    "index.csv": b"1,2000,-1\n2,-1,3\n",
    "r.csv": b'"","V1","V2"\n"a",2000,-1\n"b",-1,3\n',
    "one.txt": b"1 1 2000\n1 2 -1\n2 1 -1\n2 2 3\n",
    "zero.csv": b"row,col,value\n0,0,2000\n0,1,-1\n1,0,-1\n1,1,1\n1,1,2\n",
    "sized.txt": b"2 2 4\n1 1 2000\n1 2 -1\n2 1 -1\n2 2 3\n",
    "octave.txt": b"# Created by Octave\n# name: n\n# type: scalar\n2\n# name: K\n# type: matrix\n"
    b"# rows: 2\n# columns: 2\n 2000 -1\n -1 3\n",
    "wide.dat": np.array([1211216, 2, 2, -1], ">i8").tobytes() + A.astype(">f8").tobytes(),
    "sparse.npz": saved(sparse.save_npz, sparse.csr_array(A)),
    "dense.npz": saved(np.savez, K=A, b=np.ones(2)),
}
BAD = {
    "is empty": b"\n",
    "not a Matrix Market": b"hello\n",
    "choose with --format": b"1 1 2\n1 2 -1\n2 2 3\n",
    r"not square: its shape is \(3, 2\)": b"5 1\n2 3\n4 5\n",
    "line 2, '3', is not 2 numbers": b"1,2\n3\n4,5\n",
    "line 1 has an empty cell": b"1,,2\n3,4,5\n6,7,8\n",
    "line 1, '1 1 2x', is not 3": b"1 1 2x\n1 2 1\n2 1 1\n2 2 2\n",
    "line 2, 'n/a,2', is not 2": b"x,y\nn/a,2\n3,4\n",
    "line 2, .*5%": b"1,2\n3,5%\n",
    "line 2 has the spreadsheet error #N/A": b"1,1,2\n#N/A,2,5\n2,2,2\n2,1,-1\n1,2,-1\n",
    "line 1 has the spreadsheet error #DIV/0!": b"#DIV/0!\t0\n0\t1\n",
    "took 'about 2,0' for a heading": b"about 2,0\n0,1\n",
    "line 1, '1 1 2X', is not 3": b"1 1 2X\n1 2 1\n2 1 1\n2 2 2\n",
    "line 4, '1 1 Two', is not": PLAIN.replace(b"2e3", b"Two"),
    "line 4, '7 x', is not": b"%%MatrixMarket matrix array real general\n2 2\n1 2\n7 x\n",
    r"it starts with '1{70}'\.\.\.": b"1" * 200_000 + b"x\n",
    r"line 2, '1{70}'\.\.\., is not": b"1 2\n" + b"1" * 200_000 + b"x 2\n3 4\n",
    r"line 4, '1 1 1+'\.\.\., is not": PLAIN.replace(b"2e3", b"1" * 200_000 + b"x"),
    "line 5, '1 2', is not a row of K": b"# name: K\n# type: matrix\n# rows: 1\n"
    b"# columns: 999999999999\n1 2\n",
    "999, is too large for 2": b"1 1 1\n999999999999 999999999999 1\n",
    "line 1, '1.0e.03 \\*', is not": b"1.0e+03 *\n2 -1\n-1 2\n",
    "same labels, in another order": b",b,a\na,1,2\nb,3,4\n",
    "not in increasing order": b",0,1\n1,1,2\n0,3,4\n",
    "declares 5 entries, not 4": b"2 2 5\n1 1 2\n1 2 -1\n2 1 -1\n2 2 2\n",
    "may hold 2 matrices": b"# K\n1 1 2\n2 2 2\n# M\n1 1 1\n2 2 1\n",
    "the heading names a row and a column": b"row,col,re,im\n" + b"5,7,1,0\n" * 4,
    "--format rows-first or --format columns-first": b"to,from,w\n0,0,1\n0,1,2\n1,1,1\n1,0,0\n",
    "PETSc file is truncated": (CASES / "petsc_binary.dat").read_bytes()[:-3],
    "not real doubles": (CASES / "petsc_binary.dat").read_bytes() + bytes(80),
    "10 entries, not 9": (CASES / "octave_default.mat").read_bytes().rstrip()[:-7],
    "Octave's binary format .* save": (CASES / "octave_binary.mat").read_bytes(),
    "PETSc's default text .* PetscViewerBinaryOpen": (CASES / "petsc_default.txt").read_bytes(),
    "MFEM's Print .*PrintMatlab": (CASES / "mfem_print.txt").read_bytes(),
    "indices start at 0": (CASES / "zero_based.mtx").read_bytes(),
    "has no diagonal": (CASES / "skew_with_diagonal.mtx").read_bytes(),
    "Harwell-Boeing": b"title\n 3 1 1 1\nRUA   2 2 4 0\n",
    "pickle cannot be read": b"\x80\x04K\x01.",
    "complex": PLAIN.replace(b"real", b"complex"),
    "pattern": PLAIN.replace(b"real", b"pattern"),
    "line 4, .* NaN": PLAIN.replace(b"2e3", b"NaN"),
    "line 4: '1e999' is too large for a double": PLAIN.replace(b"2e3", b"1e999"),
    "too small for a double": PLAIN.replace(b"2e3", b"1e-999"),
    "NUL byte": PLAIN.replace(b"2e3", b"2.000\0"),
    "not square: 2 x 3": PLAIN.replace(b"2 2 4", b"2 3 4"),
    "4 entries, not 3: the file is truncated": PLAIN[:-6],
    "may be truncated": PLAIN[:-3],
    "ends before": HEAD,
    "too long": PLAIN + b"1 1 1\n",
    "is not the size": PLAIN.replace(b"2 2 4", b"2 2"),
    "is not a row, a column and a real": PLAIN.replace(b"-1.0", b"-1,5"),
    "no 64-bit integer": PLAIN.replace(b"real", b"integer").replace(b"-1.0", b"-1.5"),
    "entry 4: .*out of bounds": PLAIN.replace(b"2 2 3", b"3 2 3"),
    "both triangles": PLAIN.replace(HEAD, SYMMETRIC).replace(b"-1.0", b"-2"),
    "999, is too large for 4 entries": PLAIN.replace(b"2 2 4", b"9999999999999 9999999999999 4"),
    "declared size is too large": PLAIN.replace(b"2 2 4", b"2 2 99999999999999"),
    "compressed file is truncated": gzip.compress(PLAIN)[:-9],
    "MATLAB v7.3": b"MATLAB 7.3 MAT-file".ljust(512) + b"\x89HDF\r\n",
    "MATLAB file is truncated": mat({"K": A})[:-9],
    "MATLAB file is .*damaged": mat({"K": A}).replace(b"\x0c\0\0\0 \0\0\0", b"\x08\0\0\0 \0\0\0"),
    "choose one with --variable: K .*, M": mat({"K": A, "M": A}),
    "matrix is complex": mat({"K": A * 1j}),
    "no square matrix": mat({"b": np.ones(2), "s": {"v": np.ones(3)}}),
    "numpy file is truncated": saved(np.savez, K=A)[:-9],
    "pickle is never used": saved(np.savez, K=A.astype(object)),
    "indices must be": saved(
        np.savez, format="csr", shape=[1, 1], data=[1], indices=[7], indptr=[0, 1]
    ),
}


@pytest.mark.parametrize("name", GOOD)
def test_is_read(name, tmp_path):
    (path := tmp_path / name).write_bytes(GOOD[name])
    assert sparse.coo_array(value_in(path)).toarray().tolist() == A.tolist()
    assert main(["check", str(path)]) == 0


@pytest.mark.parametrize("cause", BAD)
def test_is_refused(cause, tmp_path, capsys):
    (path := tmp_path / "matrix").write_bytes(BAD[cause])
    assert main(["check", str(path)]) == 2
    pytest.LineMatcher([capsys.readouterr().err]).re_match_lines([f"error: .*matrix: .*{cause}"])


@given(
    st.integers(0, len(PLAIN)),
    st.integers(0, 3),
    st.binary(max_size=2) | st.sampled_from([b"-", b"e", b"\n"]),
)
def test_damaged_text_never_crashes(tmp_path_factory, at, cut, noise):
    path = tmp_path_factory.getbasetemp() / "damaged.mtx"
    path.write_bytes(PLAIN[:at] + noise + PLAIN[at + cut :])
    assert main(["check", str(path)]) in (0, 1, 2)


def test_choosing_and_negating(tmp_path, capsys):
    (path := tmp_path / "two.mat").write_bytes(mat({"L": -A, "M": abs(A).astype(np.uint16)}))
    assert main(["check", str(path), "--variable=L"]) == 1
    assert "--negate" in capsys.readouterr().out
    assert main(["check", str(path), "--variable=L", "--negate"]) == 0
    assert main(["check", str(path), "--variable=K"]) == 2
    assert files.negated(value_in(path, variable="M")).tolist() == (-abs(A)).tolist()


def test_a_missing_last_newline_is_mentioned(tmp_path):
    (path := tmp_path / "a.mtx").write_bytes(PLAIN[:-1])
    assert "cut short" in notes_on(path)[0]


def test_a_large_sound_matrix_is_decided(tmp_path):
    scipy.io.mmwrite(path := tmp_path / "a.mtx", sparse.eye_array(6000))
    assert main(["check", str(path)]) == 0


@pytest.mark.parametrize(
    "name",
    [
        *("savetxt.txt", "writematrix.csv", "mfem_matlab.txt.gz", "octave_default.mat"),
        *("petsc_binary.dat", "petsc_matlab.m", "problem_struct.mat"),
    ],
)
def test_what_tools_write(name):
    reference = scipy.io.mmread(CASES / "reference.mtx", spmatrix=False)
    assert not (sparse.csr_array(value_in(CASES / name)) != reference).nnz


def test_flags_settle_what_is_ambiguous(tmp_path):
    (path := tmp_path / "a.txt").write_bytes(b"1 1 2\n1 2 -1\n2 2 3\n")
    words = "triplets,triangular", "dense"
    assert [main(["check", str(path), f"--format={word}"]) for word in words] == [0, 1]
    path.write_bytes(mat({"S": {"K": A, "M": abs(A)}}))
    assert [main(["check", str(path), f"--variable=S.{name}"]) for name in "KMX"] == [0, 1, 2]


@pytest.mark.parametrize("packed", [bytes, gzip.compress])
def test_a_small_file_reserves_little_memory(tmp_path, packed):
    (path := tmp_path / "a.mtx").write_bytes(packed(PLAIN))
    tracemalloc.start()
    try:
        matrix = value_in(path)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert np.array_equal(matrix.toarray(), A)
    assert peak < files.MAX_BYTES / 20


@pytest.mark.parametrize("packed", [bytes, gzip.compress])
def test_content_is_read_whole_up_to_the_limit_and_refused_past_it(tmp_path, monkeypatch, packed):
    content = PLAIN.replace(b"% a comment\n", b"% a comment\n" * 200_000)  # of several pieces
    (path := tmp_path / "a.mtx").write_bytes(packed(content))
    monkeypatch.setattr(files, "MAX_BYTES", len(content))
    assert np.array_equal(value_in(path).toarray(), A)
    monkeypatch.setattr(files, "MAX_BYTES", len(content) - 1)
    with pytest.raises(ValueError, match="too large"):
        value_in(path)
