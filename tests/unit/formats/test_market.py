"""scipy reads a Matrix Market file's body, and none of its silent misreadings gets through."""

import io

import numpy as np
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from spec.formats import bodies, market


def read(body, kind="coordinate real general"):
    found = market.read(f"%%MatrixMarket matrix {kind}\n{body}", square=True).value
    return sparse.coo_array(found).toarray().tolist()


@given(
    st.integers(0, 99),
    st.sampled_from(["general", "symmetric", "skew-symmetric"]),
    st.sampled_from([np.array, sparse.coo_array]),
)
def test_what_scipy_writes_is_read_back(seed, symmetry, form):
    a = np.random.default_rng(seed).integers(-9, 9, (4, 4)) / (1 + seed % 3)
    a = {"general": a, "symmetric": a + a.T, "skew-symmetric": a - a.T}[symmetry]
    scipy.io.mmwrite(stream := io.BytesIO(), form(a), symmetry=symmetry)
    banner, _, body = stream.getvalue().decode().partition("\n")
    assert read(body, banner.removeprefix("%%MatrixMarket matrix ")) == a.tolist()


@pytest.mark.parametrize(
    "entry",
    [
        *("1 1 1,5", "1 1 1.5.3", "1 1 1.5-3", "1 1 1.5e", "1 1 1.5x", "1 1 1.5inf", "1 1 0x10"),
        *("1 1 1.5 7", "1 1 1.5 inf", "1 1.5", "1 1.5 2", "1 1-2"),
        *("1 1 1e-999", "1 1 0." + "0" * 400 + "1", "1 1 1e999", "1 1 nan", "1 1 2\0"),
    ],
    ids=lambda entry: repr(entry[:12]),
)
def test_no_part_of_a_line_is_dropped_or_split(entry):
    with pytest.raises(ValueError, match=r"line 3|entry 1"):
        read(f"2 2 2\n{entry}\n2 2 1\n")


@settings(max_examples=settings().max_examples * 10)
@given(st.text("0123456789.eD+-, ", min_size=1, max_size=7))
def test_a_value_is_as_python_reads_it_or_is_refused(word):
    try:
        expected = float(word.replace("D", "e"))
    except ValueError:
        expected = None
    try:
        [[found]] = read(f"1 1 1\n1 1 {word}\n")
    except ValueError as error:
        assert expected is None or "for a double" in str(error)
    else:
        assert found == expected


@pytest.mark.parametrize(
    ("kind", "body"),
    [
        ("coordinate real general", "2 2 2\n1 1 1.5D+03\n2 2 -2\n"),
        ("coordinate real general", "2 2 2\n\n  1\t1   1500. \n  2\t2  -.2E1\n\n"),
        ("coordinate integer symmetric", "2 2 2\n1 1 1500\n2 2 -2"),
        ("array real symmetric", "2 2\n1500\n0\n-2\n"),
    ],
)
@pytest.mark.parametrize("chunk", [1, 2**20])
def test_ordinary_bodies_are_left_to_scipy(kind, body, chunk, monkeypatch):
    monkeypatch.setattr(bodies, "CHUNK", chunk)
    monkeypatch.delattr(bodies, "read")
    assert read(body, kind) == [[1500, 0], [0, -2]]


def test_any_other_is_read_line_by_line():
    assert read("2 2 2\n1 1 +3 % a remark\n\n2 2 4\n") == [[3, 0], [0, 4]]


def test_an_integer_keeps_all_its_digits():
    large = 2**53 + 1
    assert read(f"1 1 1\n1 1 {large}\n", "coordinate integer general") == [[large]]
    assert read(f"1 1\n{large}\n", "array integer general") == [[large]]
    with pytest.raises(ValueError, match="no 64-bit integer"):
        read(f"1 1 1\n1 1 {2**63}\n", "coordinate integer general")


@pytest.mark.parametrize(("symmetry", "sign"), [("symmetric", 1), ("skew-symmetric", -1)])
def test_each_pair_may_stand_once_in_either_triangle(symmetry, sign):
    found = read("3 3 2\n2 1 5\n2 3 7\n", f"coordinate real {symmetry}")
    assert found == [[0, sign * 5, 0], [5, 0, 7], [0, sign * 7, 0]]


def test_both_triangles_are_not_doubled_and_a_mixture_is_refused():
    assert read("2 2 2\n2 1 5\n1 2 5\n", "coordinate real symmetric") == [[0, 5], [5, 0]]
    with pytest.raises(ValueError, match="disagree"):
        read("3 3 3\n2 1 5\n1 2 5\n3 2 7\n", "coordinate real symmetric")
