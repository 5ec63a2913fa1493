"""`prove_monotone` and `prove_order`: what they prove, and what they say when they cannot."""

import re
from fractions import Fraction

import numpy as np
import pytest

from spec import Verdict, stencils
from spec.basics import terminal
from spec.proof import ProofError
from spec.proof.exact import radicals
from spec.proof.exact.elements import spectral_element
from spec.proof.exact.stencils import Operator
from spec.proof.matrix import inverse
from spec.proof.schemes.families import Family
from spec.search.schemes import combinations, row_programs
from spec.stencils import along_each_axis, by_symmetry, near, picture, prove_monotone, prove_order

from ... import orders
from ...beyond.differences import D2, D4, D6, S, scheme
from ...beyond.test_combined_rows import with_drift_and_reaction


def drifting(drift, reaction):
    near_it, far = (
        with_drift_and_reaction(s, Fraction(drift), Fraction(reaction)) for s in (D2, D4)
    )
    return along_each_axis(Operator("A", 1, {(near(1),): near_it, (0,): far}), dim=2)


PROVABLE = {
    "drift and reaction": lambda: drifting("1/10", "1/10"),
    "upwind along y": lambda: Operator("A", 1, {(0, 0): picture("[1]\n-1")}),
    "diagonal links": lambda: Operator("A", 1, {(0, 0): picture("-1 . -1\n. [4] .\n-1 . -1")}),
    "over h²": lambda: scheme(D2, D4, dim=2).map("A", lambda _, value: 10**12 * value, boundary=1),
    "Q² in 2D": lambda: spectral_element(2, dim=2),
    "Q³ in 1D": lambda: spectral_element(3, dim=1),
    "other ends": lambda: Operator(
        "A", 1, {(near(1),): D2, (near(1, far_end=True),): picture("-1 [2.1] -1"), (0,): D4}
    ),
}


@pytest.mark.parametrize("name", PROVABLE)
def test_a_scheme_is_proved_and_nothing_is_stored_or_printed(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    prove_monotone(PROVABLE[name]())
    assert (list(tmp_path.iterdir()), *capsys.readouterr()) == ([], "", "")


@pytest.mark.parametrize(("drift", "reaction"), [(0, "5/2"), ("1/2", 0)])
def test_a_no_names_a_grid_and_an_entry_that_is_negative_there(drift, reaction):
    a = drifting(drift, reaction)
    with pytest.raises(ProofError, match="A is not monotone: on the grid of") as raised:
        prove_monotone(a)
    last = tuple(map(int, re.search(r"(\d+)×(\d+) cells", str(raised.value)).groups()))
    nodes = [tuple(map(int, node)) for node in re.findall(r"\((\d+), (\d+)\)", str(raised.value))]
    row, column = (np.ravel_multi_index(node, np.add(last, 1)) for node in nodes)
    assert a.matrix(last).inverse().signs()[row, column] == -1


def test_a_no_is_never_for_a_grid_below_the_least():
    with pytest.raises(ProofError, match="on the grid of 9×9 cells"):
        prove_monotone(drifting(1, 0), least_cells=9)
    with pytest.raises(ProofError, match=r"^undecided: the search .* away\.$"):
        prove_monotone(scheme(picture("1 [2] 1"), dim=1), least_cells=10**9)


@pytest.mark.deep
@pytest.mark.parametrize("drift", ["0.315", "0.32", "0.33"])
def test_a_scheme_at_the_edge_of_what_the_search_can_prove(drift):
    prove_monotone(drifting(drift, 0), least_cells=4)


@pytest.mark.parametrize("spoil", [{"success": False, "status": 4}, {"x": 1e9}], ids=str)
def test_a_program_that_the_solver_gets_wrong_is_solved_again(spoil, monkeypatch):
    solve = row_programs.milp

    def spoiled_at_first(costs, **options):
        result = solve(costs, **options)
        if result.success and not options["options"]["presolve"]:
            result.update({key: v * costs if key == "x" else v for key, v in spoil.items()})
        return result

    monkeypatch.setattr(row_programs, "milp", spoiled_at_first)
    prove_monotone(scheme(D2, D4, dim=1))


def test_a_singular_matrix_is_a_no():
    with pytest.raises(ProofError, match=r"not monotone: on the grid of 2 cells, .* is singular"):
        prove_monotone(Operator("A", 1, {(0,): picture("-1 [0] 1")}))


def test_a_failed_search_is_undecided_and_names_its_row():
    words = r"^undecided: .* stuck at the row of node \(\d, \d\) on the grid of \d+×\d+ cells"
    with pytest.raises(ProofError, match=words) as raised:
        prove_monotone(drifting(0, "1/2"))
    assert "not monotone" not in str(raised.value)


def test_a_negative_row_sum_is_undecided():
    with pytest.raises(ProofError, match=r"^undecided: A has the row sum -1/10000000 < 0"):
        prove_monotone(scheme(picture("-1 [1.9999999] -1"), dim=1))


def test_a_stencil_that_leaves_a_small_grid_says_which_least_cells_would_do():
    for least_cells in (1, 3):
        with pytest.raises(ProofError, match=r"leaves the grid: on 3 cells .* least_cells=4 would"):
            prove_monotone(scheme(S, D4, D6, dim=1), least_cells)
    prove_monotone(scheme(S, D4, D6, dim=1), least_cells=4)


@pytest.mark.parametrize(("line", "layer"), [([D4], 1), ([D2, D6], 2)])
def test_a_stencil_that_leaves_every_grid_says_which_layer_lacks_one(line, layer):
    with pytest.raises(ProofError, match=rf"No least_cells would do: the position near\({layer}\)"):
        prove_monotone(scheme(*line, dim=2), least_cells=50)


@pytest.mark.parametrize(
    ("offset", "limit"), [((13, 0), "20,000,000"), ((0, 0, 5), "20,000,000"), ((1,) * 4, "3")]
)
def test_a_table_that_is_too_large_is_refused_before_any_work(offset, limit, monkeypatch):
    monkeypatch.setattr(stencils, "small_grids", None)
    centre = (0,) * len(offset)
    with pytest.raises(ProofError, match=f"too large to try.* the limit is {limit}$"):
        prove_monotone(Operator("A", 1, {centre: {centre: 1, offset: -1}}))


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        (({(0,): D2},), TypeError, "a must be an operator"),
        ((scheme(D2, dim=1), 0), ValueError, "least_cells must be at least 1"),
        ((scheme(D2, dim=1), 2.0), TypeError, "least_cells must be an integer"),
    ],
)
def test_bad_arguments(arguments, error, cause):
    with pytest.raises(error, match=cause):
        prove_monotone(*arguments)


def test_a_table_that_was_changed_after_it_was_made_is_checked_again():
    a = by_symmetry("A", 1, {(0,): D2})
    a.table[2,] = D2
    with pytest.raises(ProofError, match="which no node has"):
        prove_monotone(a)


def test_a_search_that_answers_for_another_scheme_proves_nothing(monkeypatch):
    make = combinations.CombinationSearch

    def cheat(problem):
        problem.family.fixed.table.update(Family(drifting(0, 0)).fixed.table)
        return make(problem)

    monkeypatch.setattr(combinations, "CombinationSearch", cheat)
    with pytest.raises(ProofError, match="undecided: Z A <= L M fails"):
        prove_monotone(drifting(0, "1/2"))


def test_progress_is_shown_on_a_terminal_and_then_cleared(monkeypatch, capsys):
    monkeypatch.setattr(terminal, "DELAY", 0)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    prove_monotone(scheme(D2, D4, dim=1))
    lines = capsys.readouterr().err.split("\r")
    assert "searching for a proof for A, rows: 3 of 9" in lines
    assert any(re.fullmatch(r"checking the proof for A, rows: (\d) of \1", line) for line in lines)
    assert lines[-2].isspace()


def test_an_order_is_proved_with_other_nodes_or_another_load():
    prove_order(spectral_element(3, dim=1), 5, nodes=iter(radicals.gauss_lobatto(3).nodes))
    numerov = picture("1/12  [10/12]  1/12")
    prove_order(scheme(D2, dim=1), 4, load=numerov)
    prove_order(scheme(D2, dim=1), 4, load=by_symmetry("B", 1, {(0,): numerov}))
    prove_order(scheme(D2, dim=1).map("A", lambda _, v: 9 * v, 1), 2, nodes=[0, Fraction(1, 3)])


@pytest.mark.parametrize(
    ("line", "order", "cause"),
    [
        ([D2], 3, r"exactness fails at position \(0, 0\): for u = x\^4"),
        ([D2], 1000, r"exactness fails at position \(0, 0\): for u = x\^4"),
        ([D2, D4, D6], 5, r"exactness fails at position \(0, near\(1\)\): for u = y\^4"),
    ],
)
def test_an_order_that_is_not_shown_names_the_condition_place_and_monomial(line, order, cause):
    with pytest.raises(ProofError, match=f"A is monotone, but order {order} is not shown: {cause}"):
        prove_order(scheme(*line, dim=2), order)


def test_no_order_is_proved_for_a_scheme_that_is_not_shown_to_be_monotone():
    """This one is exact to degree three, as the five-point scheme is."""
    a = scheme(D2, picture("-1  3  [-4]  3  -1"), dim=1)
    assert orders.check_order(orders.scheme(a), 2) == {}
    with pytest.raises(ProofError, match=r"^(undecided|A is not monotone)"):
        prove_order(a, 2)


@pytest.mark.parametrize(
    ("keywords", "error", "cause"),
    [
        ({"nodes": [0]}, ProofError, "2 increasing nodes, with both of its ends"),
        ({"nodes": [0, 0.5]}, ValueError, "float"),
        ({"load": {(0, 0): 1}}, ProofError, "the load has the offset"),
        ({"load": {(2,): 1}}, ProofError, "a stencil of the load leaves the grid"),
        ({"load": spectral_element(2, dim=1)}, ProofError, "different grids"),
        ({"load": [1]}, TypeError, "load must be an operator"),
        ({"load": {(0,): D2}}, TypeError, "load is a table"),
        ({"load": {(0,): None}}, TypeError, "each entry of load must be an exact number"),
        ({"nodes": 3}, TypeError, "nodes must be a list"),
        ({"nodes": [0, None]}, TypeError, "each of the nodes must be an exact number"),
        ({"faces": "periodic"}, ProofError, "only for one table of fixed numbers, with Dirichlet"),
        ({"order": 0}, ValueError, "order must be at least 1"),
    ],
)
def test_bad_arguments_for_an_order(keywords, error, cause):
    with pytest.raises(error, match=cause):
        prove_order(scheme(D2, dim=1), **{"order": 2} | keywords)


def test_an_m_matrix_needs_no_linear_program(monkeypatch):
    monkeypatch.delattr(combinations, "RowProgram")
    prove_monotone(scheme(picture("-1 [1e8] -1"), dim=1))
    prove_monotone(scheme(picture("-1 [1e7] -1"), dim=2))
    prove_monotone(Operator("A", 1, {(0, 0): picture("[√5]\n-1")}))
    prove_monotone(Operator("I", 1, {(0, 0): {(0, 0): 1}}))


def test_an_order_is_not_proved_for_grids_on_which_the_scheme_is_not_monotone():
    with pytest.raises(ProofError, match="not monotone: on the grid of 2×2×"):
        prove_order(scheme(D2, D4, dim=3), 4)


def test_a_small_grid_that_is_undecided_is_no_no(monkeypatch):
    """This M-matrix is too ill-conditioned for floats."""
    lopsided = picture("-1  [1e13√5+1]  -1e13√5")
    mirrored = {(-step,): value for (step,), value in lopsided.items()}
    a = Operator("A", 2, {(0,): lopsided, (1,): mirrored})
    prove_monotone(a)
    monkeypatch.setattr(combinations, "of_an_m_matrix", lambda _: None)
    monkeypatch.setattr(inverse, "check", lambda _: Verdict(None, "nothing settles it"))
    assert stencils.decide(a).monotone is not False


@pytest.mark.parametrize("least_cells", [2, 3])
def test_the_check_starts_at_the_smallest_grid(least_cells, monkeypatch):
    find = combinations.CombinationSearch.find

    def false_on_that_grid(*arguments):
        true = find(*arguments)
        at_its_first_node = (0, 1, least_cells - 1)
        assert (at_its_first_node,) in true.pairs
        return true._replace(pairs=true.pairs | {(at_its_first_node,): [({}, {})]})

    monkeypatch.setattr(combinations.CombinationSearch, "find", false_on_that_grid)
    with pytest.raises(ProofError, match=rf"no link .* grid that ends at \({least_cells},\)"):
        prove_monotone(scheme(D2, D4, dim=1), least_cells)
