"""In a process that flushes floats below the normal range to zero, answers stay true."""

import ctypes
import ctypes.util
import platform
import re
from contextlib import contextmanager
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pytest
import scipy.io
from flint import arb
from hypothesis import given as drawing
from hypothesis import strategies as st
from scipy import sparse

from spec import Mesh, certify, certify_step, monotonicity
from spec.basics import flushing
from spec.cli.main import main
from spec.proof.exact import mmatrix
from spec.proof.exact.field import Matrix
from spec.proof.matrix import given, witnesses
from spec.proof.matrix.enclosure import Enclosure, weighted_sum
from spec.proof.matrix.rounding import TINY, rounded_up
from spec.proof.meshes.widths import width_range

from .test_rounding_allowances import used_share

NORMAL = 2.0**-1022
BELOW = 1e-310


class Mode(NamedTuple):
    """Where glibc's `fenv_t` has the control register, as 32-bit words, and the bits to set."""

    word: int
    bits: int


MODES = {
    "x86_64": {"results": Mode(7, 0x8000), "operands": Mode(7, 0x40), "both": Mode(7, 0x8040)},
    "aarch64": {"both": Mode(0, 1 << 24)},
}


@pytest.fixture(scope="module", params=["results", "operands", "both"])
def flush(request):
    """A context in which this thread flushes, as a library built with -ffast-math leaves it."""
    mode = MODES.get(platform.machine(), {}).get(request.param)
    if mode is None or platform.libc_ver()[0] != "glibc":
        pytest.skip("this test knows no way to turn that mode on here")
    library = ctypes.CDLL(ctypes.util.find_library("m"))

    @contextmanager
    def context():
        before = (ctypes.c_uint32 * 16)()
        library.fegetenv(before)
        changed = (ctypes.c_uint32 * 16)(*before)
        changed[mode.word] |= mode.bits
        library.fesetenv(changed)
        try:
            assert flushing.is_on()
            yield
        finally:
            library.fesetenv(before)

    return context


DENSE = np.array([[1, BELOW], [0, 1]])
SINGLE = np.array([[1, 1e-40], [0, 1]], dtype=np.float32)
SQUARES = Mesh.uniform(2)
UNREADABLE = {
    "list": (certify, [DENSE.tolist()], {}),
    "array": (certify, [DENSE], {}),
    "negative": (certify, [-DENSE], {}),
    "other byte order": (certify, [DENSE.astype(">f8")], {}),
    "sparse": (certify, [sparse.csr_array(DENSE)], {}),
    "lil": (certify, [sparse.lil_array(DENSE)], {}),
    "dok": (certify, [sparse.dok_array(DENSE)], {}),
    "dia": (certify, [sparse.dia_array(DENSE)], {}),
    "bsr": (certify, [sparse.bsr_array(DENSE)], {}),
    "single precision": (certify, [SINGLE], {}),
    "list of singles": (certify, [list(map(list, SINGLE))], {}),
    "dok of singles": (certify, [sparse.dok_array(SINGLE)], {}),
    "lil of singles": (certify, [sparse.lil_array(SINGLE)], {}),
    "rhs": (certify, [np.eye(2)], {"rhs": -DENSE}),
    "mass": (certify_step, [np.eye(2), DENSE[0], 1], {}),
    "dt": (certify_step, [np.eye(2), [1, 1], BELOW], {}),
    "shift": (monotonicity, [SQUARES, 2, BELOW], {}),
    "c": (monotonicity, [SQUARES, 2], {"c": -BELOW}),
    "c by cell": (monotonicity, [SQUARES, 2], {"c": DENSE.tolist()}),
    "breaks": (Mesh, [[np.array([-1, BELOW, 1])]], {}),
}


@pytest.mark.parametrize("name", UNREADABLE)
def test_a_number_below_the_normal_range_is_refused(name, flush):
    function, arguments, keywords = UNREADABLE[name]
    with flush(), pytest.raises(ValueError, match=r"below the normal range.*-ffast-math"):
        function(*arguments, **keywords)


WRITERS = {
    "a.txt": lambda path: np.savetxt(path, DENSE),
    "triplets.txt": lambda path: path.write_text("1 1 1\n1 2 1e-310\n2 2 1\n2 1 0\n"),
    "a.npy": lambda path: np.save(path, DENSE),
    "a.npz": lambda path: sparse.save_npz(path, sparse.csr_array(DENSE)),
    "dia.npz": lambda path: sparse.save_npz(path, sparse.dia_array(SINGLE)),
    "a.mat": lambda path: scipy.io.savemat(path, {"A": sparse.csc_array(DENSE)}),
    "a.mtx": lambda path: scipy.io.mmwrite(path, sparse.coo_array(DENSE)),
    "symmetric.mtx": lambda path: scipy.io.mmwrite(path, DENSE + DENSE.T, symmetry="symmetric"),
    "dense.mtx": lambda path: scipy.io.mmwrite(path, DENSE),
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_file_with_such_a_number_is_refused(name, flush, tmp_path, capsys):
    WRITERS[name](tmp_path / name)
    with flush():
        assert main(["check", str(tmp_path / name)]) == 2
    assert re.search("below the normal range|too small", capsys.readouterr().err)


def test_without_flushing_that_number_is_read():
    assert not flushing.is_on()
    assert certify(DENSE).monotone is False


@pytest.mark.parametrize(
    "entry",
    [NORMAL, Fraction(BELOW), Fraction(1, 10**400), np.float16(6e-8), np.float32(2.0**-126)],
    ids=["normal", "fraction", "far below", "half", "single"],
)
def test_a_tiny_entry_that_can_be_read_counts(entry, flush):
    for sign in (1, -1):
        matrix = np.array([[1, sign * entry], [-0.0, 1]], dtype=np.asarray(entry).dtype)
        with flush():
            assert certify(matrix).monotone is (sign < 0)


def test_repeated_entries_whose_sum_is_below_the_normal_range(flush):
    terms = sparse.coo_array(([1, 1, 1.5 * NORMAL, -NORMAL], ([0, 1, 0, 0], [0, 1, 1, 1])))
    with flush():
        assert certify(terms).monotone is False


def of(value):
    return given.enclose(np.array([[value]]))


@pytest.mark.parametrize(
    "make",
    [
        lambda: of(NORMAL).times(Fraction(99, 100)),
        lambda: weighted_sum(Fraction(1), of(1.99 * NORMAL), Fraction(-1), of(NORMAL)),
        lambda: of(1.99).scaled(np.array([-1000]), np.array([-23])),
        lambda: Enclosure.of_rows([{0: arb(2) ** -1023}], 1, rational=False),
        lambda: Enclosure.of_rows([{0: arb(2) ** -1000 / 3}], 1, rational=False),
        lambda: given.enclose(sparse.coo_array(([2.0**-970, 2.0**-970], ([0, 0], [0, 0])))),
    ],
    ids=["product", "sum", "scaling", "entry", "radius", "repeats"],
)
def test_an_enclosure_holds_the_truth_in_numbers_that_are_not_flushed(make, flush):
    with flush():
        matrix = make()
    assert matrix.radius.data.min() >= NORMAL
    assert used_share(matrix) <= 1


def test_a_bound_whose_terms_are_all_flushed(flush):
    x = np.full(10**4, 0.99 * 2.0**-511)
    y = np.full(10**4, 2.0**-511)
    with flush():
        bound = rounded_up((x * y).sum())
    assert bound >= x @ y
    assert TINY > 2**32 * NORMAL


def test_a_witness_covers_its_ball(flush):
    value = -(arb(2) ** -1023)
    with flush():
        witness = witnesses.in_floats(0, 0, value)
    assert witness.error >= NORMAL


def test_widths_that_differ_by_less_than_a_normal_number(flush):
    [axis] = Mesh([np.array([0, 2 * NORMAL, 3.5 * NORMAL, 4 * NORMAL])]).axes
    with flush():
        found = width_range(axis)
    assert found == (Fraction(NORMAL) / 2, Fraction(NORMAL) * 2)


def test_no_theorem_takes_a_flushed_reaction_for_none(flush):
    """(σ + c) h² / a is 1e4 or more, which is far past any theorem's limit."""
    mesh = Mesh.uniform(2, size=2 * 10**4)
    a = np.array([[1, 2], [2, 1]]) * 5e-307
    c = Fraction(1, 10**310)
    with flush():
        assert monotonicity(mesh, 3, a=a, c=c).monotone is False


SIZES = [0, 0, 1, 3, 1e-160, 1e-300, 3 * NORMAL, NORMAL, 1e160, 1e300]
ENTRIES = st.sampled_from([*SIZES, *(-size for size in SIZES)])


@drawing(st.lists(ENTRIES, min_size=6, max_size=6), st.sampled_from(SIZES[2:]))
def test_the_answer_for_extreme_entries_is_the_exact_one(flush, entries, diagonal):
    matrix = np.full((3, 3), float(diagonal))
    matrix[~np.eye(3, dtype=bool)] = entries
    truth = mmatrix.is_monotone(Matrix.of(map(Fraction, row) for row in matrix.tolist()))
    with flush():
        assert certify(matrix).monotone is truth


LINE = sparse.diags_array([-1, 2.5, -1, 0.01], offsets=[-1, 0, 1, 2], shape=(100, 100))


@pytest.mark.parametrize(
    "ask",
    [
        lambda: certify([[2, 1], [1, 2]]),
        lambda: certify(LINE),
        lambda: certify_step([[2, -1], [-1, 2]], [1, 1], dt=9, theta=0.5),
        lambda: monotonicity(Mesh.uniform(3), 3, shift=900),
        lambda: monotonicity(SQUARES, 3, a=[[1, 50], [50, 1]], c=[[1, 900], [900, 1]]),
    ],
    ids=["small", "large", "step", "mesh", "by cell"],
)
def test_an_ordinary_question_keeps_its_verdict(ask, flush, monkeypatch):
    monkeypatch.setattr("spec.questions.inquiry.QUICK", 99)  # unknowns, so that LINE is large
    with flush():
        verdict = ask()
        found = verdict.monotone, verdict.method, verdict.safe_step, verdict.notes
    usual = ask()
    assert found == (usual.monotone, usual.method, usual.safe_step, usual.notes)
