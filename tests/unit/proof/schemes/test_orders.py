"""The checker of orders refuses a false input for each of its conditions."""

from fractions import Fraction
from itertools import product

import pytest
import sympy

from spec.proof import ProofError
from spec.proof.exact.elements import spectral_element
from spec.proof.exact.field import FIELD, surd
from spec.proof.exact.places import near
from spec.proof.exact.stencils import Operator, along_each_axis, by_symmetry
from spec.proof.schemes import orders
from spec.proof.schemes.orders import OrderCertificate, check
from spec.stencils import picture

from ....beyond.differences import D2, D4, S, scheme
from ....orders import scheme as scheme_of

HALF = Fraction(1, 2)
TINY = Fraction(1, 10**30)
PLAIN = OrderCertificate({}, {}, HALF)
FIVE_POINT = scheme_of(scheme(D2, dim=2))
BRAMBLE_HUBBARD = scheme_of(scheme(D2, D4, dim=2))
Q2 = scheme_of(spectral_element(2, dim=2))
X4, Y4 = {(4, 0): Fraction(1, 24)}, {(0, 4): Fraction(1, 24)}
FOR_Q2 = PLAIN._replace(correctors={(1, 0): X4, (0, 1): Y4, (1, 1): X4 | Y4})


def with_corrector(place, alpha, change):
    terms = FOR_Q2.correctors.get(place, {})
    changed = terms | {alpha: terms.get(alpha, 0) + change}
    return FOR_Q2._replace(correctors=FOR_Q2.correctors | {place: changed})


def test_true_orders_pass_and_the_next_ones_do_not():
    check(FIVE_POINT, 2, PLAIN)
    check(BRAMBLE_HUBBARD, 4, PLAIN)
    check(Q2, 4, FOR_Q2)
    with pytest.raises(ProofError, match=r"position \(0, 0\): for u = x\^4, A W - B f is -2$"):
        check(FIVE_POINT, 3, PLAIN)
    with pytest.raises(ProofError, match="exactness fails"):
        check(Q2, 4, PLAIN)


@pytest.mark.parametrize("place", list(product(range(2), repeat=2)), ids=str)
@pytest.mark.parametrize(
    ("alpha", "monomial"),
    [((4, 0), "x\\^4"), ((1, 3), "x y\\^3"), ((0, 4), "y\\^4"), ((2, 3), "x\\^2 y\\^3")],
)
def test_one_false_corrector(place, alpha, monomial):
    with pytest.raises(ProofError, match=f"exactness fails .* for u = {monomial},"):
        check(Q2, 4, with_corrector(place, alpha, TINY))


@pytest.mark.parametrize("alpha", [(3, 0), (3, 3), (4,), (4, 0, 0), (5, -1)], ids=str)
@pytest.mark.parametrize("place", [(1, 0), (0, 0)], ids=str)
def test_a_corrector_must_have_the_order_or_one_more(place, alpha):
    with pytest.raises(ProofError, match="is not of the order 4 or one more"):
        check(Q2, 4, with_corrector(place, alpha, 0))


@pytest.mark.parametrize("place", [(2, 0), (0, -1), (0,)], ids=str)
def test_a_certificate_for_a_place_that_no_cell_has_is_refused(place):
    for certificate in with_corrector(place, (4, 0), 0), FOR_Q2._replace(lifts={place: 0}):
        with pytest.raises(ProofError, match="a position that no cell has"):
            check(Q2, 4, certificate)


def test_a_float_in_a_certificate_is_refused():
    for certificate in with_corrector((0, 0), (4, 0), 0.0), FOR_Q2._replace(lifts={(0, 0): 0.0}):
        with pytest.raises(ValueError, match="float"):
            check(Q2, 4, certificate)


def changed(a, place, entries):
    row = a.table[place]
    stencil = row | {o: row.get(o, FIELD.zero) + surd(value) for o, value in entries.items()}
    return Operator(a.name, a.period, a.table | {place: stencil})


@pytest.mark.parametrize("place", BRAMBLE_HUBBARD.a.table, ids=str)
def test_one_false_row_at_any_place(place):
    a = changed(BRAMBLE_HUBBARD.a, place, {(0, 0): TINY})
    with pytest.raises(ProofError, match=r"exactness fails .* for u = 1,"):
        check(scheme_of(a), 4, PLAIN)


def test_a_layer_may_be_two_degrees_less_exact_and_no_more():
    """S is exact to degree four, and D4 to degree five."""
    one_sided = scheme_of(scheme(S, D4, dim=1))
    check(one_sided, 4, PLAIN, least_cells=4)
    with pytest.raises(ProofError, match=r"position \(0,\): for u = x\^6"):
        check(one_sided, 5, PLAIN, least_cells=4)
    third = changed(
        BRAMBLE_HUBBARD.a, (near(1), 0), {(0, -1): 1, (0, 0): -3, (0, 1): 3, (0, 2): -1}
    )
    with pytest.raises(ProofError, match=r"position \(near\(1\), 0\): for u = y\^3"):
        check(scheme_of(third), 4, PLAIN)


def test_a_row_that_is_in_no_layer_must_be_exact_to_the_last_degree():
    """With a period of two, the lopsided load is at every other node."""
    a = Operator("A", 2, {(0,): D2, (1,): D2})
    load = Operator("B", 2, {(0,): {(0,): 1}, (1,): {(1,): 1}})
    with pytest.raises(ProofError, match=r"position \(1,\): for u = x\^3"):
        check(scheme_of(a, load), 2, PLAIN)


@pytest.mark.parametrize("far_end", [False, True])
def test_the_layers_of_the_load_count_too(far_end):
    places = [(0,), *((near(n, far_end=end),) for n in (1, 2) for end in (False, True))]
    numerov = picture("1/12  [10/12]  1/12")
    loads = dict.fromkeys(places, numerov)
    check(scheme_of(scheme(D2, dim=1), Operator("B", 1, loads)), 4, PLAIN)
    loads[near(2, far_end=far_end),] = {(0,): 2}
    with pytest.raises(ProofError, match=r"position \(near\(2.*for u = x\^2"):
        check(scheme_of(scheme(D2, dim=1), Operator("B", 1, loads)), 4, PLAIN)


def test_a_layer_of_the_load_excuses_no_other_row():
    load = Operator("B", 1, {(0,): {(0,): 1}, (near(1),): {(0,): 1}})
    with pytest.raises(ProofError, match=r"position \(0,\): for u = x\^4"):
        check(scheme_of(scheme(D2, dim=1), load), 4, PLAIN)


@pytest.mark.parametrize("wide", ["a", "load"])
def test_a_stencil_that_leaves_the_grid_only_at_a_later_node_of_its_place(wide):
    """The first node of place 1 has room for three steps on the least grid. The last has not."""
    table = {(0,): D2, (1,): D2 | {(3,): TINY}}
    given = scheme_of(Operator("A", 2, {(0,): D2, (1,): D2}))
    with pytest.raises(ProofError, match=r"C leaves the grid along axis 0: .* reaches node"):
        orders.rows(given._replace(**{wide: Operator("C", 2, table)}), least_cells=2)


def test_the_comparison_functions_are_checked_in_the_last_row_too():
    a = Operator("A", 1, {(0,): D2, (near(1),): D2, (near(1, far_end=True),): {}})
    with pytest.raises(ProofError, match=r"φ fails at position \(near\(1, far_end=True\),\)"):
        check(scheme_of(a), 2, PLAIN)


def test_each_stencil_must_stay_in_the_least_grid():
    with pytest.raises(ProofError, match="A leaves the grid"):
        check(scheme_of(scheme(S, D4, dim=1)), 4, PLAIN, least_cells=3)
    with pytest.raises(ProofError, match="B leaves the grid"):
        check(scheme_of(scheme(D2, dim=1), load={(0,): 1, (-2,): 1}), 2, PLAIN)
    on_two_steps = by_symmetry("B", 2, {(0,): {(0,): 1}, (1,): {(0,): 1}, (near(1),): {(2,): 1}})
    with pytest.raises(ProofError, match="B leaves the grid"):
        check(scheme_of(spectral_element(2, dim=1), on_two_steps), 2, PLAIN)


@pytest.mark.parametrize("nodes", [[0, 1], [0, 1, 2, 3], [0, 0, 2], [0, 2, 2], [2, 1, 0]], ids=str)
def test_a_cell_needs_increasing_nodes_with_both_ends(nodes):
    with pytest.raises(ProofError, match="needs 3 increasing nodes"):
        check(Q2._replace(nodes=nodes), 4, FOR_Q2)


def test_only_the_distances_of_the_nodes_count():
    check(Q2._replace(nodes=[5, 6, 7]), 4, FOR_Q2)
    with pytest.raises(ProofError, match="for u = x,"):
        check(Q2._replace(nodes=[0, 1 + TINY, 2]), 4, FOR_Q2)


@pytest.mark.parametrize("load", [FIVE_POINT.load, scheme_of(spectral_element(2, 1)).load])
def test_a_load_of_other_grids_is_refused(load):
    with pytest.raises(ProofError, match="different grids"):
        check(Q2._replace(load=load), 4, FOR_Q2)


def test_the_boundary_rows_must_be_positive():
    with pytest.raises(ProofError, match="not positive on the boundary"):
        check(scheme_of(Operator("A", 1, {(0,): D2}, boundary=0)), 2, PLAIN)


@pytest.mark.parametrize("order", [0, -1])
def test_an_order_below_one_is_refused(order):
    with pytest.raises(ValueError, match="order must be at least 1"):
        check(FIVE_POINT, order, PLAIN)


@pytest.mark.parametrize("place", [0, 1])
def test_phi_needs_a_lift_at_a_node_with_no_load(place):
    """A is the fourth difference there, and the second elsewhere."""
    fourth = {(-2,): 1, (-1,): -4, (0,): 6, (1,): -4, (2,): 1}
    rows = {(place,): fourth, (1 - place,): D2, (near(1),): D2}
    loads = {(place,): {}, (1 - place,): {(0,): 1}, (near(1),): {(0,): 1}}
    given = scheme_of(Operator("A", 2, rows), Operator("B", 2, loads))
    check(given, 2, PLAIN._replace(lifts={(place,): TINY}))
    check(given, 2, PLAIN._replace(lifts={(place,): HALF - TINY}))
    with pytest.raises(ProofError, match=rf"φ fails at position \({place},\): A φ is 0 h²"):
        check(given, 2, PLAIN)
    with pytest.raises(ProofError, match=r"φ fails at position .*: A φ is 0 h²"):
        check(given, 2, PLAIN._replace(lifts={(place,): HALF}))


@pytest.mark.parametrize(("offset", "axis"), [((1, 0), "x"), ((0, 1), "y")])
def test_phi_needs_a_to_be_zero_on_linear_functions(offset, axis):
    """For order one, exactness does not ask that of a layer."""
    a = changed(scheme(D2, D2, dim=2), (near(1), 0), {(0, 0): TINY, offset: -TINY})
    with pytest.raises(ProofError, match=f"φ fails .*: A is not zero for u = {axis}$"):
        check(scheme_of(a), 1, PLAIN)


@pytest.mark.parametrize("ratio", [0, 1, Fraction(-1, 2), 2])
def test_the_ratio_of_psi_is_between_zero_and_one(ratio):
    with pytest.raises(ProofError, match="must be between 0 and 1"):
        check(BRAMBLE_HUBBARD, 4, PLAIN._replace(ratio=ratio))


def test_psi_is_needed_only_for_a_layer_of_lower_order():
    """With the ratio 1/20, the far entries of D4 outweigh the others."""
    steep = PLAIN._replace(ratio=Fraction(1, 20))
    check(BRAMBLE_HUBBARD, 2, steep)
    for order in (3, 4):
        with pytest.raises(ProofError, match=r"ψ, .* fails at position \(0, 0\), along axis 0"):
            check(BRAMBLE_HUBBARD, order, steep)


@pytest.mark.parametrize("step", [(1, 0), (-1, 0), (0, 1), (0, -1)], ids=str)
def test_psi_is_checked_for_each_face(step):
    """For one face, Σ A ρ^s is 2 `entry` - 2, and for the others it is well below zero."""

    def row(entry):
        back = (-step[0], -step[1])
        stencil = {(0, 0): 4, step: entry, back: -4, step[::-1]: -2, back[::-1]: -2}
        terms = [orders.RowEntry(surd(v), offset, (), ()) for offset, v in stencil.items()]
        return orders.SchemeRow((0, 0), terms, [])

    orders.check_psi(row(1 - TINY), HALF, dim=2)
    with pytest.raises(ProofError, match=f"along axis {abs(step[1])}"):
        orders.check_psi(row(1), HALF, dim=2)


def test_the_residual_is_that_of_the_formula():
    x, y = sympy.symbols("x y")
    line = Operator("A", 2, {(0,): picture("3 -1 [7] 2"), (1,): picture("5 [1] -4")})
    load = Operator("B", 2, {p: {(0, 0): 2, (-1, 1): 3} for p in product(range(2), repeat=2)})
    correctors = {(0, 1): {(1, 1): 2, (0, 3): 5}, (1, 1): {(2, 0): -3}}
    positions = [-3, -2, 0, 1, 3, 4]  # of the nodes -2 to 3, for a cell with the nodes 0, 1 and 3
    u = x**3 * y**4

    def at(function, node):
        i, j = node
        return function.subs({x: positions[i + 2], y: positions[j + 2] - 1})

    def w(node):
        terms = correctors.get((node[0] % 2, node[1] % 2), {}).items()
        return at(u + sum(c * u.diff(x, p, y, q) for (p, q), c in terms), node)

    a = along_each_axis(line, dim=2)
    expected = sum(FIELD.to_sympy(v) * w((i, j + 1)) for (i, j), v in a.table[0, 1].items())
    laplacian = u.diff(x, 2) + u.diff(y, 2)
    expected += 2 * at(laplacian, (0, 1)) + 3 * at(laplacian, (-1, 2))
    [row] = [r for r in orders.rows(orders.Scheme(a, load, [0, 1, 3]), 1) if r.place == (0, 1)]
    assert orders.residual(row, correctors, (3, 4)) == surd(expected)
    assert expected != 0


@pytest.mark.parametrize(("dim", "degree", "count"), [(1, 0, 1), (1, 5, 1), (2, 3, 4), (3, 4, 15)])
def test_every_monomial_is_listed_once(dim, degree, count):
    found = list(orders.exponents(dim, degree))
    assert len(found) == len(set(found)) == count
    assert all(len(beta) == dim and sum(beta) == degree and min(beta) >= 0 for beta in found)


@pytest.mark.parametrize(("of_a", "of_load"), [(0, 0), (2, 0), (1, 2)])
@pytest.mark.parametrize("least_cells", [1, 9])
def test_there_is_a_row_for_every_place(of_a, of_load, least_cells):
    def with_layers(count):
        places = [0, 1, 2, *(near(n) for n in range(1, count + 1))]
        return Operator("A", 3, {place: {} for place in product(places, repeat=2)})

    layers = range(1, max(of_a, of_load) + 1)
    along = [*map(near, layers), 0, 1, 2, *(near(n, far_end=True) for n in reversed(layers))]
    rows = orders.rows(scheme_of(with_layers(of_a), with_layers(of_load)), least_cells)
    assert sorted(row.place for row in rows) == list(product(along, repeat=2))


def test_a_layer_at_the_far_end_has_the_distances_of_the_last_cell():
    a = by_symmetry("A", 2, {(0,): D2, (1,): D2, (near(1),): D2})
    rows = orders.rows(scheme_of(a, nodes=[0, 1, 3]), least_cells=1)
    [far] = [row for row in rows if row.place == (near(1, far_end=True),)]
    assert {term.offset: term.point for term in far.of_a} == {
        (step,): (surd(x),) for step, x in [(-1, -1), (0, 0), (1, 2)]
    }
