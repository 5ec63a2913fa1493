"""Comparisons in floats: with the printed tables, and with an order of accuracy."""

from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from functools import partial

import numpy as np

import spec

from .paper.printed import tables

table_load = partial(tables.f, constant=-4)  # corrected; see the erratum of the test problem


def table_norm(entry, errors):
    """The paper defines neither of its l² norms. These are the two that give its numbers."""
    if entry.norm == "max":
        return abs(errors).max()
    return np.linalg.norm(errors) / (entry.n if entry.scheme == "Q3" else entry.n + 1)


# What the two misprinted errors should be.
CORRECTIONS = {
    ("Bramble-Hubbard", 63, "max"): Decimal("1.158E-3"),
    ("Q3", 95, "max"): Decimal("7.590E-6"),
}


def agrees(value, printed, ways=(ROUND_DOWN, ROUND_HALF_UP)):
    """Whether the printed digits are those of the value, truncated or rounded."""
    return abs(value) < 1e9 and any(Decimal(value).quantize(printed, w) == printed for w in ways)


def assert_order(order, errors_by_cells, cap):
    """The fitted rate is within 0.3 of the order, and the last error is below the cap."""
    cells, errors = zip(*((n, abs(e).max()) for n, e in errors_by_cells.items()), strict=True)
    rate = -np.polyfit(np.log(cells), np.log(errors), 1)[0]
    assert abs(rate - order) < 0.3, f"observed order {rate:.2f}, expected {order}"
    assert errors[-1] < cap, f"the error {errors[-1]:.2e} is above {cap}"


def smooth(*x):
    """A solution with no symmetry and non-zero boundary data, in any dimension."""
    return np.sin(1 + sum((d + 2) * t for d, t in enumerate(x)))


def smooth_load(*x):
    return sum((d + 2) ** 2 for d in range(len(x))) * smooth(*x)


def with_widths(widths):
    """A mesh of the unit square with widths in these proportions, which run backwards along y."""
    ends = np.append(0, np.cumsum(widths)) / np.sum(widths)
    return spec.Mesh([ends, 1 - ends[::-1]])
