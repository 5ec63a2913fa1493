"""Section 6.2: the 50 errors and 38 orders."""

from decimal import Decimal
from functools import cache, partial
from math import log2

import pytest

from spec.schemes import accuracy, differences

from ..accuracy import agrees, table_load, table_norm
from .printed import tables
from .printed.tables import ERRORS, ORDERS, Entry

claim = pytest.mark.claim
MISPRINT = Entry("Bramble-Hubbard", 63, "max")


@cache
def errors(scheme, n):
    return accuracy.errors(scheme, n, table_load, tables.u)


def error(entry):
    return table_norm(entry, errors(entry.scheme, entry.n))


def cases(entries):
    return [pytest.param(e, marks=claim(f"table-{e.scheme.lower()}"), id=str(e)) for e in entries]


@pytest.mark.parametrize("entry", cases(entry for entry in ERRORS if entry != MISPRINT))
def test_error(entry):
    assert agrees(error(entry), ERRORS[entry]), (
        f"{entry}: {error(entry):.3E}, not {ERRORS[entry]:E}"
    )


@pytest.mark.parametrize("entry", cases(ORDERS))
def test_order(entry):
    order = log2(error(entry._replace(n=entry.n // 2)) / error(entry))
    assert agrees(order, ORDERS[entry]), f"{entry}: order {order:.3f}, not {ORDERS[entry]}"


def test_the_transcription_is_complete():
    assert (len(ERRORS), len(ORDERS)) == (50, 38)


@claim("erratum-table-entry")
@pytest.mark.parametrize("entry", [MISPRINT], ids=str)
def test_the_misprinted_error(entry):
    assert ERRORS[entry] == Decimal("1.20E-3") and not agrees(error(entry), ERRORS[entry])
    assert agrees(error(entry), Decimal("1.158E-3"))


@claim("erratum-test-problem")
@pytest.mark.parametrize("scheme", tables.TABLES)
def test_with_the_printed_f_every_scheme_stalls(scheme):
    entry = Entry(scheme, 47, "l2")
    stalled = accuracy.errors(scheme, 47, partial(tables.f, constant=tables.F_CONSTANT), tables.u)
    assert table_norm(entry, stalled) == pytest.approx(0.165, abs=0.005)
    assert error(entry) < 0.001


@claim("erratum-bramble-hubbard-form")
def test_the_table_is_not_from_the_kronecker_form():
    entry = Entry("Bramble-Hubbard", 7, "l2")
    system = differences.bramble_hubbard(entry.n, form="kronecker")
    kronecker = table_norm(entry, accuracy.system_errors(system, table_load, tables.u))
    assert agrees(kronecker, Decimal("2.62E-1")) and not agrees(kronecker, ERRORS[entry])
    assert agrees(error(entry), ERRORS[entry])
