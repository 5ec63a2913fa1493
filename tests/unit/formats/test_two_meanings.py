"""A file with two meanings is refused with both, and no word of --format is ignored."""

import io
import struct
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from scipy import sparse

from spec.cli.main import main

YES, NO, REFUSED = 0, 1, 2
WHOLE = np.array([[1.5, -1, -1], [-1, 1.5, -1], [-1, -1, 1.5]])  # each triangle is an M-matrix
UPPER = np.triu(WHOLE)
NEUMANN = np.diag([1.0, 2, 2, 2, 1]) - np.eye(5, k=1) - np.eye(5, k=-1)
STEP = "K --mass M --dt 1/2 --theta 1/2 --fixed F"  # it passes only if the light nodes are fixed


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    """Runs a command on files with these names and contents, for its exit code and its output."""
    monkeypatch.chdir(tmp_path)

    def run(line, **files):
        for name, content in files.items():
            Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        code = main(["check", *line.split()])
        return code, "".join(capsys.readouterr())

    return run


def saved(save, *arguments, **options):
    save(stream := io.BytesIO(), *arguments, **options)
    return stream.getvalue()


def triplets(matrix, base=1):
    return "".join(f"{i + base} {j + base} {matrix[i, j]}\n" for i, j in np.argwhere(matrix))


def petsc(matrix):
    a = sparse.csr_array(matrix)
    pattern = 1211216, *a.shape, a.nnz, *np.diff(a.indptr), *a.indices
    return struct.pack(f">{len(pattern)}i{a.nnz}d", *pattern, *a.data)


def script(matrix):
    size = f"% Size = {len(matrix)} {len(matrix)}\n% Nonzeros = {np.count_nonzero(matrix)}\n"
    return size + triplets(matrix)


def market(matrix):
    return saved(scipy.io.mmwrite, sparse.coo_array(matrix), symmetry="general")


def matlab(matrix):
    return saved(scipy.io.savemat, {"K": sparse.csc_array(matrix)})


def npz(matrix):
    return saved(sparse.save_npz, sparse.csr_array(matrix))


def npy(matrix):
    return saved(np.save, matrix)


def dense(matrix):
    return saved(np.savetxt, matrix)


def light(*nodes):
    return dense(np.where(np.isin(range(5), nodes), 0.1, 1))


@pytest.mark.parametrize(
    "content",
    [petsc(UPPER), triplets(UPPER), triplets(UPPER.T, 0), script(UPPER), "3\n" + triplets(UPPER)],
    ids=["PETSc", "triplets", "lower triplets", "script", "below a size"],
)
def test_one_triangle_is_refused_if_the_format_leaves_it_open(check, content):
    code, text = check("K", K=content)
    assert code == REFUSED
    assert "--format triangular or --format symmetric" in text
    assert check("K --format triangular")[0] == YES
    assert check("K --format symmetric")[0] == NO
    assert check("K --format symmetric,triangular")[0] == REFUSED


def test_so_it_is_for_the_other_files(check):
    code, text = check("K --mass M --dt 1", K=npy(WHOLE), M=triplets(abs(UPPER)))
    assert code == REFUSED
    assert "--format mass:triangular or --format mass:symmetric" in text


@pytest.mark.parametrize("form", [market, matlab, npz, npy, dense])
def test_any_format_is_mirrored_on_request(check, form):
    assert check("K", K=form(UPPER))[0] == YES
    for matrix in (UPPER, UPPER.T, WHOLE):
        assert check("K --format symmetric", K=form(matrix))[0] == NO
    code, text = check("K --format symmetric", K=form(WHOLE + UPPER))
    assert code == REFUSED
    assert "both triangles disagree" in text


@pytest.mark.parametrize("form", [triplets, script, matlab])
def test_nodes_with_no_zero_are_refused_beside_a_file_that_counts_from_one(check, form):
    code, text = check(STEP, K=form(NEUMANN), M=light(1), F="1\n")
    assert code == REFUSED
    assert "--format fixed:from-0 or --one-based" in text
    assert check(f"{STEP} --format fixed:from-0")[0] == YES
    assert check(f"{STEP} --format fixed:from-1")[0] == check(f"{STEP} --one-based")[0] == NO


@pytest.mark.parametrize(
    "files",
    [
        {"M": triplets(np.eye(5)), "F": "1\n"},
        {"M": light(), "F": saved(scipy.io.savemat, {"ends": [1, 4]})},
        {"K": matlab(NEUMANN), "M": light(), "F": "node,fixed\n1,True\n3,False\n"},
    ],
    ids=["the mass", "the nodes' own", "some nodes with flags"],
)
def test_any_of_the_files_may_be_that_one(check, files):
    code, text = check(STEP, **{"K": npz(NEUMANN)} | files)
    assert code == REFUSED
    assert "--one-based" in text


@pytest.mark.parametrize("nodes", ["0 4\n", "1 5\n", "1\n0\n0\n0\n1\n"])
def test_if_only_one_numbering_fits_it_is_taken(check, nodes):
    code, text = check(STEP, K=triplets(NEUMANN), M=light(0, 4), F=nodes)
    assert code == YES
    assert "2 nodes, counting from 0: 0, 4" in text


@pytest.mark.parametrize("form", [npz, petsc, lambda matrix: triplets(matrix, 0)])
def test_beside_a_file_that_counts_from_zero_so_do_the_nodes(check, form):
    assert check(STEP, K=form(NEUMANN), M=light(1), F="1\n")[0] == YES


@pytest.mark.parametrize(
    ("nodes", "node", "words"),
    [
        ("1\n", 1, "from-0"),
        ("0\n4\n", 0, "no-heading"),
        ("0 1\n3 4\n", 0, "no-heading"),
        ("2\n0\n4\n", 2, "nodes"),
        ("0 3\n4 2\n", 3, "nodes"),
    ],
    ids=["numbering", "pandas' heading", "of two columns", "a count", "boundary values"],
)
def test_a_convention_gives_no_yes_that_another_reading_refutes(check, nodes, node, words):
    assert check(STEP, K=market(NEUMANN), M=light(), F=nodes)[0] == YES
    code, text = check(STEP, M=light(node))
    assert code == REFUSED
    assert "which passes; or as a list of" in text
    assert f"--format fixed:{words}" in text.partition("choose with")[2].partition(" or ")[0]
    assert check(f"{STEP} --format fixed:{words}")[0] == YES


def test_nor_does_petscs_first_matrix(check):
    assert check("K", K=petsc(np.eye(3)) + petsc(2 * np.eye(3)))[0] == YES
    code, text = check("K", K=petsc(np.eye(3)) + petsc(WHOLE))
    assert code == REFUSED
    assert "FILE:1 or FILE:2" in text
    assert (check("K:1")[0], check("K:2")[0]) == (YES, NO)


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"K": npy(np.eye(2)), "M": "1 3\n2 5\n"}, "mass:no-labels or --format mass:labels"),
        ({"M": " node mass\n0 0 \n1 1 \n2 2 \n"}, "an index and the nodes beside an empty column"),
        ({"M": " mass node\n0  1\n1  2\n2  3\n"}, "an index and the nodes beside an empty column"),
        ({"M": "x1,x10,x2\n1,0,0\n0,0,1\n0,1,0\n"}, "numbers the columns out of order"),
    ],
)
def test_a_mass_that_may_be_something_else(check, files, cause):
    code, text = check("K --mass M --dt 1", **{"K": npy(np.eye(3))} | files)
    assert code == REFUSED
    assert cause in text


@pytest.mark.parametrize("name", ["free", "interior.txt", "free_dofs.csv.gz"])
def test_a_file_that_is_named_for_the_free_nodes(check, name):
    code, text = check(STEP.replace("F", name), K=npz(NEUMANN), M=light(), **{name: "1 2 3\n"})
    assert code == REFUSED
    assert "is one for the free nodes" in text


@pytest.mark.parametrize(
    ("form", "word"),
    [
        (market, "columns-first"),
        (market, "from-0"),
        (market, "triangular"),
        (npz, "triplets"),
        (npy, "heading"),
        (petsc, "decimal-comma"),
        (dense, "mask"),
        (dense, "labels"),
        (dense, "columns-first"),
        (triplets, "size-line"),
        (lambda matrix: triplets(matrix, 0), "from-1"),
    ],
)
def test_a_word_that_cannot_be_followed_is_refused(check, form, word):
    code, text = check(f"K --format {word}", K=form(NEUMANN))
    assert code == REFUSED
    assert f"the word '{word}' of --format cannot be followed" in text


def test_a_word_for_one_file_must_hold_of_that_file(check):
    step = "K --mass M --dt 1 --format "
    assert check(step + "triplets", K=triplets(NEUMANN), M=light())[0] == YES
    assert check(step + "mass:dense,no-heading")[0] == YES
    assert "cannot be followed" in check(step + "mass:triplets")[1]
    assert "--format fixed:mask needs --fixed" in check(step + "fixed:mask")[1]
