"""The suite bites: a changed number, or a broken link of the chain, fails and is located."""

from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest

from spec.proof import ProofError
from spec.proof.exact import chain
from spec.proof.exact.elements import spectral_element
from spec.proof.exact.field import Matrix, surd
from spec.proof.exact.stencils import Operator, by_symmetry, exact

from ....paper import lorenz, q3
from ....paper import test_5_main_theorem as main_theorem

ENTRIES = [
    (dim, name, point, offset)
    for dim, printed in q3.PRINTED.items()
    for name, pictures in printed.PICTURES.items()
    for point, picture in pictures.items()
    for offset in picture
]
STEP = Fraction(1, 10**9)


def line(name, stencil, boundary=1):
    return Operator(name, 1, {(0,): exact({(i,): v for i, v in stencil.items()})}, surd(boundary))


@pytest.mark.parametrize("every", [23, pytest.param(1, marks=pytest.mark.deep)])
def test_a_changed_number_in_any_picture_is_noticed(every, monkeypatch):
    monkeypatch.setattr(q3, "operators", q3.operators.__wrapped__)  # without its cache
    for dim, name, point, offset in ENTRIES[::every]:
        picture = q3.PRINTED[dim].PICTURES[name][point]
        compared = name if name == "A" or "L" in name else f"A{name[1]}L{name[1]}"
        with monkeypatch.context() as patch:
            patch.setitem(picture, offset, picture[offset] + STEP)
            with pytest.raises(ProofError, match=r"(point|symmetric), offset \(.*expected.*found"):
                q3.check_picture(dim, compared, point)


@pytest.mark.parametrize(("dim", "link"), [(1, 0), (1, 1), (2, 0), (2, 1), (2, 2)])
def test_every_link_is_needed(dim, link):
    a, z = q3.operators(dim)
    without = [*z[:link], z[link].map("Z", lambda *_: 0, boundary=0), *z[link + 1 :]]
    with pytest.raises(ProofError, match=rf"{a[link + 1].name} <= A{link} L fails at node"):
        chain.check_chain(a, without)


def test_an_inequality_that_fails_only_next_to_the_boundary():
    """Z vanishes on boundary rows, so the diagonal gains less there than the pictures show."""
    a, z = line("A0", {-1: -1, 0: 4, 1: -1}), line("Z", {-1: -2}, boundary=0)
    chain.check_inequality(line("A1", {-1: -3, 0: 4, 1: -1}), a, z)
    with pytest.raises(ProofError, match=r"node \(1,\) of the grid that ends at \(2,\)"):
        chain.check_inequality(line("A1", {-1: -3, 0: Fraction(9, 2), 1: -1}), a, z)


GOOD, ZERO = line("A", {-1: -1, 0: 2, 1: -1}), line("Z", {}, boundary=0)
FALSE_CHAINS = {
    "A is positive at node": ([line("A", {-1: STEP, 0: 2, 1: -1})], []),
    "A has the row sum": ([line("A", {-1: -1 - STEP, 0: 2, 1: -1})], []),
    "B has the row sum": ([GOOD, line("B", {-1: -1 - STEP, 0: 2, 1: -1})], [ZERO]),
    "A has no link": ([line("A", {-1: -1, 0: 2})], []),
    "A is not positive on the boundary": ([replace(GOOD, boundary=surd(0))], []),
    "leaves the grid": ([line("A", {-1: -1, 0: 2, 2: -1})], []),
    "A at node .* leaves the grid at offset": ([line("A", {-2: -1, 0: 2, 1: -1})], []),
    "Z is positive at node": ([GOOD, GOOD], [line("Z", {1: STEP}, boundary=0)]),
    "Z must vanish": ([GOOD, GOOD], [line("Z", {})]),
    "on the boundary": ([GOOD, replace(GOOD, boundary=surd(2))], [ZERO]),
    r"offset \(1,\): 0 > -1": ([GOOD, line("B", {-1: -1, 0: 2})], [ZERO]),
    "different grids": ([GOOD, spectral_element(2, 1)], [ZERO]),
}


@pytest.mark.parametrize("cause", FALSE_CHAINS)
def test_a_false_chain_is_rejected(cause):
    chain.check_chain([GOOD, GOOD], [ZERO])  # each false one is close to this true one
    with pytest.raises(ProofError, match=cause):
        chain.check_chain(*FALSE_CHAINS[cause])


def test_a_chain_returns_its_number_of_factors():
    assert chain.check_chain([GOOD] * 3, [ZERO] * 2) == 3


@pytest.mark.parametrize(
    ("dim", "test"),
    [
        (1, main_theorem.test_in_1d_q3_is_a_product_of_three_m_matrices_on_every_mesh),
        (2, main_theorem.test_in_2d_q3_is_a_product_of_four_m_matrices_on_every_mesh),
    ],
    ids=["1d", "2d"],
)
def test_the_test_of_the_main_theorem_fails_on_a_false_picture_of_a(dim, test, monkeypatch):
    monkeypatch.setattr(q3, "operators", q3.operators.__wrapped__)  # without its cache
    monkeypatch.setitem(q3.PRINTED[dim].PICTURES["A"]["knot"], (0,) * dim, 99)
    with pytest.raises(AssertionError):
        test()


def test_a_chain_with_a_missing_z_is_rejected():
    with pytest.raises(ValueError, match="shorter"):
        chain.check_chain([GOOD, GOOD], [])


@pytest.mark.parametrize("diagonal", [0, -1])
def test_the_diagonal_must_be_positive(diagonal):
    a = line("A", {0: diagonal, 1: -1})
    with pytest.raises(ProofError, match="diagonal of A is not positive"):
        chain.check_inequality(a, a, ZERO)


@pytest.mark.parametrize(("period", "reach"), [*product([1, 2, 3], [0, 1, 3, 4])])
def test_the_classes_are_all_that_a_long_grid_has(period, reach):
    def key(i, last):
        return i % period, min(i, reach + 1), min(last - i, reach + 1)

    every = {key(i, last) for last in range(period, 60, period) for i in range(last + 1)}
    assert sorted(key(*node) for node in chain.axis_classes(period, reach)) == sorted(every)


@pytest.mark.deep
def test_the_classes_show_every_row_of_a_product():
    a = lorenz.bramble_hubbard(2, "five-point")
    _, z = lorenz.split_bramble_hubbard(a)

    def rows(nodes):
        return {frozenset(chain.product_row(a, z, *node).items()) for node in nodes}

    long = [(node, (10, 10)) for node in product(range(11), repeat=2)]
    assert rows(long) <= rows(chain.classes(a, z))


def test_a_product_row_is_the_row_of_the_matrix_product():
    (a, *_), (z, *_) = q3.operators(1)
    inverse = a.map("", lambda offset, v: 0 if any(offset) else v**-1, boundary=1).matrix((6,))
    entries = {
        (i, i + o): v for i in range(7) for (o,), v in chain.product_row(a, z, (i,), (6,)).items()
    }
    assert Matrix.sparse(entries, 7, 7) == a.matrix((6,)) + a.matrix((6,)) @ inverse @ z.matrix(
        (6,)
    )


def test_pictures_must_be_symmetric_and_complete():
    with pytest.raises(ProofError, match="not symmetric"):
        by_symmetry("A", 1, {(0,): {(0,): 2, (1,): -1}})
    with pytest.raises(ProofError, match=r"no stencil for position \(1,\)"):
        by_symmetry("A", 3, {(0,): {(0,): 1}})


def test_pictures_are_completed_by_reflection():
    found = by_symmetry("A", 3, {(0,): {(0,): 1}, (1,): {(0,): 5, (2,): 7}}, boundary=3)
    table = {
        (0,): exact({(0,): 1}),
        (1,): exact({(0,): 5, (2,): 7}),
        (2,): exact({(0,): 5, (-2,): 7}),
    }
    assert found == Operator("A", 3, table, surd(3))


def test_all_three_operators_decide_the_classes(monkeypatch):
    asked, lower = [], replace(GOOD, name="B")
    monkeypatch.setattr(chain, "classes", lambda *operators, **_: asked.extend(operators) or [])
    chain.check_inequality(lower, GOOD, ZERO)
    assert sorted(operator.name for operator in asked) == ["A", "B", "Z"]
