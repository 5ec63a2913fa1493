"""Section 6.2, Tables 1 and 2: the 50 errors and 38 orders."""

from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from functools import cache, partial
from math import log2

import numpy as np
import pytest

import spec
from spec.fast import accuracy
from spec.fem import differences

from ..accuracy import CORRECTIONS, agrees, table_load, table_norm
from .printed import tables
from .printed.tables import ERRORS, ORDERS, Entry

claim = pytest.mark.claim
# The paper truncates all but these. Naming them leaves no last digit free.
ROUNDED_ERRORS = [("Q3", 11, "l2")]
ROUNDED_ORDERS = [("Q3", 11, "l2"), ("Q3", 47, "max")]


@cache
def errors(scheme, n):
    return accuracy.errors(scheme, n, table_load, tables.u)


def error(entry):
    return table_norm(entry, errors(entry.scheme, entry.n))


def label(entry, quantity):
    return f"{entry.scheme}, {entry.norm} {quantity} on {entry.n}×{entry.n}"


def show_error(entry, show_values):
    name = label(entry, "error")
    if entry in CORRECTIONS:
        name += " (misprinted)"
    show_values(name, f"{ERRORS[entry]:E}", f"{Decimal(error(entry)):.4E}")


def cases(entries):
    return [pytest.param(e, marks=claim(f"table-{e.scheme.lower()}"), id=str(e)) for e in entries]


@pytest.mark.parametrize("entry", cases(entry for entry in ERRORS if entry not in CORRECTIONS))
def test_each_printed_error_is_the_computed_one(entry, show_values):
    """Table 1 and Table 2. Each error is the computed one, to the last printed digit."""
    show_error(entry, show_values)
    way = ROUND_HALF_UP if entry in ROUNDED_ERRORS else ROUND_DOWN
    assert agrees(error(entry), ERRORS[entry], [way]), f"{error(entry):.3E}, not {ERRORS[entry]:E}"


@pytest.mark.parametrize("entry", cases(ORDERS))
def test_each_printed_order_is_the_computed_one(entry, show_values):
    """Table 1 and Table 2. Each order is the computed one, to the last printed digit."""
    order = log2(error(entry._replace(n=entry.n // 2)) / error(entry))
    show_values(label(entry, "order"), str(ORDERS[entry]), f"{order:.4f}")
    way = ROUND_HALF_UP if entry in ROUNDED_ORDERS else ROUND_DOWN
    assert agrees(order, ORDERS[entry], [way]), f"order {order:.3f}, not {ORDERS[entry]}"


@claim("table-q3")
def test_the_meshes_have_the_printed_grids():
    """Table 2. Each mesh of Q³ cells has the printed number of interior points a side."""
    inner = [spec.assemble(spec.Mesh.uniform(n, dim=1), 3).interior.sum() for n in tables.Q3_CELLS]
    assert inner == [entry.n for entry in ERRORS if (entry.scheme, entry.norm) == ("Q3", "l2")]


def test_the_transcription_is_complete():
    assert (len(ERRORS), len(ORDERS)) == (50, 38)


MISPRINTS = {Entry("Bramble-Hubbard", 63, "max"): "1.20E-3", Entry("Q3", 95, "max"): "7.60E-6"}


@claim("erratum-table-entry")
@pytest.mark.parametrize("entry", cases(map(Entry._make, CORRECTIONS)))
def test_two_printed_errors_are_not_the_computed_ones(entry, show_values):
    """Table 1 and Table 2, corrected. Each has one maximum error that is off in its last digits."""
    show_error(entry, show_values)
    assert ERRORS[entry] == Decimal(MISPRINTS[entry])
    assert not agrees(error(entry), ERRORS[entry])
    assert agrees(error(entry), CORRECTIONS[entry])


@claim("nine-point-and-compact")
@pytest.mark.parametrize("norm", ["l2", "max"])
def test_on_the_tables_problem_the_compact_scheme_has_the_larger_errors(norm):
    """Table 1 has a factor of 8 between two schemes that §2.1 finds to differ little."""
    ratios = [
        error(Entry("compact", n, norm)) / error(Entry("nine-point", n, norm))
        for n in (7, 15, 31, 63)
    ]
    assert list(map(round, ratios)) == [4, 21, 9, 8]


@claim("erratum-test-problem")
def test_the_printed_f_is_minus_the_laplacian_of_u_less_four():
    """Equation (13), corrected. For the printed u, f ends in -4 and not in -8."""
    x, y, h = np.array([0.13, 0.4, 0.77]), np.array([0.58, 0.21, 0.9]), 1e-5
    around = tables.u(x + h, y) + tables.u(x - h, y) + tables.u(x, y + h) + tables.u(x, y - h)
    minus_laplacian = (4 * tables.u(x, y) - around) / h**2
    assert tables.f(x, y, tables.F_CONSTANT) == pytest.approx(minus_laplacian - 4, abs=1e-3)
    assert table_load(x, y) == pytest.approx(minus_laplacian, abs=1e-3)


@claim("erratum-test-problem")
@pytest.mark.parametrize("scheme", tables.TABLES)
def test_with_the_printed_f_every_scheme_stalls(scheme):
    """Equation (13), as printed, is not the problem of the tables: no scheme converges for it."""
    entry = Entry(scheme, 47, "l2")
    stalled = accuracy.errors(scheme, 47, partial(tables.f, constant=tables.F_CONSTANT), tables.u)
    assert table_norm(entry, stalled) == pytest.approx(0.165, abs=0.005)
    assert error(entry) < 0.001


@claim("erratum-bramble-hubbard-form")
def test_the_table_is_not_from_the_kronecker_form():
    """Table 1. Its Bramble-Hubbard errors are not those of H⊗I + I⊗H, the scheme of §2.2."""
    entry = Entry("Bramble-Hubbard", 7, "l2")
    system = differences.bramble_hubbard(entry.n, form="kronecker")
    kronecker = table_norm(entry, accuracy.system_errors(system, table_load, tables.u))
    assert agrees(kronecker, Decimal("2.62E-1"))
    assert not agrees(kronecker, ERRORS[entry])
    assert agrees(error(entry), ERRORS[entry])
