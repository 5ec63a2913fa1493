"""Matrix files as people have them are read right, or refused with the cause."""

import gzip
import io

import numpy as np
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from spec.cli.main import main
from spec.formats import files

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
    "sparse.npz": saved(sparse.save_npz, sparse.csr_array(A)),
    "dense.npz": saved(np.savez, K=A, b=np.ones(2)),
}
BAD = {
    "is empty": b"\n",
    "not a Matrix Market": b"1 1 2\n",
    "complex": PLAIN.replace(b"real", b"complex"),
    "pattern": PLAIN.replace(b"real", b"pattern"),
    "line 4, .* NaN": PLAIN.replace(b"2e3", b"NaN"),
    "NaN or infinite entry": PLAIN.replace(b"2e3", b"1e999"),
    "too small for a double": PLAIN.replace(b"2e3", b"1e-999"),
    "NUL byte": PLAIN.replace(b"2e3", b"2.000\0"),
    "not square: 2 x 3": PLAIN.replace(b"2 2 4", b"2 3 4"),
    "4 entries, not 3: the file is truncated": PLAIN[:-6],
    "may be truncated": PLAIN[:-3],
    "ends before": HEAD,
    "too long": PLAIN + b"1 1 1\n",
    "is not the size": PLAIN.replace(b"2 2 4", b"2 2"),
    "is not a row, a column and a real": PLAIN.replace(b"-1.0", b"-1,5"),
    "is not a row, a column and an integer": PLAIN.replace(b"real", b"integer"),
    "entry 4: .*out of bounds": PLAIN.replace(b"2 2 3", b"3 2 3"),
    "both triangles": PLAIN.replace(HEAD, SYMMETRIC),
    "rows, is too large for 4 entries": PLAIN.replace(b"2 2 4", b"9999999999999 9999999999999 4"),
    "declared size is too large": PLAIN.replace(b"2 2 4", b"2 2 99999999999999"),
    "compressed file is truncated": gzip.compress(PLAIN)[:-9],
    "MATLAB v7.3": b"MATLAB 7.3 MAT-file".ljust(512) + b"\x89HDF\r\n",
    "Octave's text": b"# Created by Octave 9\n",
    "MATLAB file is truncated": mat({"K": A})[:-9],
    "MATLAB file is .*damaged": mat({"K": A}).replace(b"\x0c\0\0\0 \0\0\0", b"\x08\0\0\0 \0\0\0"),
    "choose one with --variable: K .*, M": mat({"K": A, "M": A}),
    "matrix is complex": mat({"K": A * 1j}),
    "no square matrix": mat({"b": np.ones(2), "s": {"K": A}}),
    "numpy file is truncated": saved(np.savez, K=A)[:-9],
    "pickle is never used": saved(np.savez, K=A.astype(object)),
    "indices must be": saved(
        np.savez, format="csr", shape=[1, 1], data=[1], indices=[7], indptr=[0, 1]
    ),
}


@pytest.mark.parametrize("name", GOOD)
def test_is_read(name, tmp_path):
    (path := tmp_path / name).write_bytes(GOOD[name])
    assert sparse.coo_array(files.read(path)[0]).toarray().tolist() == A.tolist()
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
    assert files.negated(files.read(path, "M")[0]).tolist() == (-abs(A)).tolist()


def test_a_missing_last_newline_is_mentioned(tmp_path):
    (path := tmp_path / "a.mtx").write_bytes(PLAIN[:-1])
    assert "cut short" in files.read(path)[1][0]


def test_a_large_sound_matrix_is_decided(tmp_path):
    scipy.io.mmwrite(path := tmp_path / "a.mtx", sparse.eye_array(6000))
    assert main(["check", str(path)]) == 0
