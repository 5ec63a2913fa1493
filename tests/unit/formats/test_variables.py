"""Files that hold several objects: one that cannot be read spoils no other."""

import struct

import numpy as np
import pytest
import scipy.io
from scipy import sparse

from spec.cli.main import main
from spec.formats.readings import Role

from . import test_conventions
from .test_conventions import saved

read = test_conventions.read
K = [[2, -1], [-1, 3]]


def mat(**variables):
    return saved(scipy.io.savemat, variables)


def matlab_string(name):
    """As MATLAB saves a string, a table or a date: an opaque object around six integers."""

    def part(kind, content):
        return struct.pack("<2I", kind, len(content)) + content + bytes(-len(content) % 8)

    words = b"".join(part(1, word) for word in (name, b"MCOS", b"string"))
    numbers = mat(x=np.array([[1], [0], [0], [1], [1], [1]], np.uint32))[128:]
    return part(14, part(6, struct.pack("<2I", 17, 0)) + words + numbers)


def test_beside_matlabs_own_objects(read):
    content = mat(K=K) + matlab_string(b"a") + matlab_string(b"b")
    assert read(content) == read(content, name="K") == K
    with pytest.raises(ValueError, match="no fitting array"):
        read(content, Role.FIXED, 6)


def test_a_damaged_variable_may_be_the_matrix_unless_another_is_named(read):
    content = mat(K=K, M=K)[:-9]
    assert read(content, name="K") == K
    with pytest.raises(ValueError, match="truncated"):
        read(content, name="M")
    with pytest.raises(ValueError, match="choose one"):
        read(content)


class Trap:
    def __reduce__(self):
        return pytest.fail, ("a member was unpickled",)


def test_beside_a_pickled_member(read):
    content = saved(np.savez, K=K, notes=np.array(Trap()), table=np.zeros(2, "O,f8"))
    assert read(content) == read(content, name="K") == K
    with pytest.raises(ValueError, match="pickle is never used"):
        read(content, name="notes")


def test_a_pickled_sparse_matrix_may_be_the_one_that_is_meant(read):
    content = saved(np.savez, M=K, K=np.array(sparse.csr_array(K), dtype=object))
    assert read(content, name="M") == K
    with pytest.raises(ValueError, match="choose one"):
        read(content)


def octave(name, kind="matrix", rest="# rows: 2\n# columns: 2\n 2 -1\n -1 3"):
    return f"# name: {name}\n# type: {kind}\n{rest}\n\n"


OTHER = "# rows: 2\n# columns: 2\n 7 0\n 0 7"
HOLDERS = {
    "a function": octave("g", "function handle", "@<anonymous>\n@(x) K * x\n# length: 1")
    + octave("K", rest=OTHER),
    "a cell": octave("c", "cell", "# rows: 1\n# columns: 2")
    + 2 * octave("<cell-element>", rest=OTHER),
    "an array of structs": octave("s", "struct", "# ndims: 2\n 1 1\n# length: 1")
    + octave("K", "cell", "# ndims: 3\n 1 1 1")
    + octave("<cell-element>", rest=OTHER),
    "a string": octave("t", "string", "# elements: 1\n# length: 2\nab"),
}


@pytest.mark.parametrize("holder", HOLDERS)
def test_beside_what_octave_nests(read, holder):
    assert read(HOLDERS[holder] + octave("K")) == read(octave("K") + HOLDERS[holder]) == K


def test_two_variables_of_one_name_are_refused(read):
    with pytest.raises(ValueError, match="two variables are called K"):
        read(octave("K") + octave("K", rest=OTHER))


STRUCT = "# ndims: 2\n 1 1\n# length: 1"


@pytest.mark.parametrize(
    "content",
    [
        mat(S={"K": K}, T={"M": np.eye(2)}),
        octave("S", "scalar struct", STRUCT)
        + octave("K")
        + octave("T", "scalar struct", STRUCT)
        + octave("M", rest=OTHER),
    ],
    ids=["mat", "Octave"],
)
def test_a_structs_field_has_the_same_names_in_both_formats(read, content):
    assert read(content, name="S.K") == read(content, name="K") == K


def test_a_short_name_must_be_of_one_field(read):
    assert read(mat(S={"K": np.eye(2)}, K=K), name="K") == K
    with pytest.raises(ValueError, match=r"S\.K .* T\.K"):
        read(mat(S={"K": K}, T={"K": K}), name="K")


@pytest.mark.parametrize(
    ("content", "nodes"),
    [
        (mat(f=np.zeros((0, 0))), []),
        (mat(f=np.zeros((1, 0), bool)), []),
        (octave("f", "null_matrix", "# rows: 0\n# columns: 0"), []),
        (saved(np.save, []), []),
        (mat(f=sparse.csc_array([[True], [False], [True]])), [0, 2]),
        (saved(sparse.save_npz, sparse.csr_matrix([[True, False, True]])), [0, 2]),
    ],
    ids=["empty", "empty mask", "Octave's", "numpy's", "sparse mask", "scipy's"],
)
def test_no_fixed_nodes_or_a_sparse_mask(read, content, nodes):
    assert read(content, Role.FIXED, 3) == nodes


@pytest.mark.parametrize(
    "content",
    [
        saved(scipy.io.savemat, {"K": np.array(K, float)}, format="4"),
        struct.pack(">5i2s4d", 1000, 2, 2, 0, 2, b"K", 2, -1, -1, 3),
    ],
    ids=["little-endian", "big-endian"],
)
def test_matlabs_version_4_is_told_by_its_content(read, content):
    assert read(content) == K


@pytest.mark.parametrize("dtype", [">f8", ">f4", ">i4", "f2"])
def test_a_mass_in_any_byte_order(tmp_path, dtype):
    np.save(tmp_path / "K.npy", K)
    np.save(tmp_path / "M.npy", np.array([1, 2], dtype))
    step = [str(tmp_path / "K.npy"), f"--mass={tmp_path / 'M.npy'}", "--theta=0"]
    assert [main(["check", *step, f"--dt={dt}"]) for dt in ("1/2", "0.51")] == [0, 1]


def test_petscs_dense_matrix_for_matlab(read):
    head = "%Mat Object: 1 MPI process\n%  type: seqdense\n% Size = 2 2 \nA = zeros(2,2);\nA = [\n"
    assert read(f"{head}2.0e+00 -5.0e-01 \n-1.0e+00 3.0e+00 \n];\n") == [[2, -0.5], [-1, 3]]
    with pytest.raises(ValueError, match="4 entries, not 2"):
        read(f"{head}2 -1\n];\n")


def test_beside_a_vector_or_a_matrix_that_petsc_printed_with_a_nan(read):
    vector = "%Vec Object: b\nb = [\nnan\n1\n];\n"
    matrix = "% Size = 2 2\n% Nonzeros = 1\nzzz = [\n2 2 {}\n];\n {} = spconvert(zzz);\n"
    content = matrix.format(5, "K") + vector
    assert read(content) == read(content + matrix.format("nan", "M"), name="K") == [[0, 0], [0, 5]]
    with pytest.raises(ValueError, match="NaN"):
        read(content, Role.MASS, 2, name="b")
