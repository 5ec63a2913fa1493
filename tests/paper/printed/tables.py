"""Section 6.2: the test problem and both tables."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

F_CONSTANT = -8


def u(x, y):
    return np.cos(5 * np.pi * x) * np.cos(7 * np.pi * y) + x**2 + y**2


def f(x, y, constant):
    return 74 * np.pi**2 * np.cos(5 * np.pi * x) * np.cos(7 * np.pi * y) + constant


# Interior points a side, l² error, order, l∞ error, order.
TABLES = {
    "Q2": """
         7  3.62E-1  -     1.10E-0  -
        15  3.75E-2  3.26  9.68E-2  3.50
        31  2.44E-3  3.94  7.18E-3  3.75
        63  1.54E-4  3.98  5.50E-4  3.70
    """,
    "P2": """
         7  9.68E-1  -     2.59E-0  -
        15  7.81E-2  3.63  3.00E-1  3.11
        31  4.70E-3  4.05  1.84E-2  4.02
        63  2.89E-4  4.02  1.11E-3  4.04
    """,
    "nine-point": """
         7  2.48E-2  -     5.69E-2  -
        15  2.61E-4  6.56  6.46E-4  6.45
        31  3.65E-5  2.84  8.97E-5  2.85
        63  2.55E-6  3.83  6.57E-6  3.77
    """,
    "compact": """
         7  9.88E-2  -     2.26E-1  -
        15  5.40E-3  4.19  1.33E-2  4.08
        31  3.22E-4  4.06  7.91E-4  4.07
        63  1.98E-5  4.01  5.11E-5  3.95
    """,
    "Bramble-Hubbard": """
         7  3.14E-1  -     8.23E-1  -
        15  1.76E-2  4.15  6.16E-2  3.73
        31  3.38E-3  2.37  1.15E-2  2.41
        63  3.04E-4  3.47  1.20E-3  3.32
    """,
    "Q3": """
         5  1.18E0   -     2.61E0   -
        11  6.08E-2  4.28  1.45E-1  4.17
        23  2.87E-3  4.40  7.10E-3  4.35
        47  9.82E-5  4.87  2.41E-4  4.88
        95  3.12E-6  4.97  7.60E-6  4.99
    """,
}
# Table 2 also gives the cells a side.
Q3_CELLS = [2, 4, 8, 16, 32]


class Entry(NamedTuple):
    scheme: str
    n: int
    norm: str

    def __str__(self):
        return f"{self.scheme}-{self.n}x{self.n}-{self.norm}"


def _column(first):
    return {
        Entry(scheme, int(row[0]), norm): Decimal(word)
        for scheme, table in TABLES.items()
        for row in map(str.split, table.strip().splitlines())
        for norm, word in zip(("l2", "max"), row[first::2], strict=True)
        if word != "-"
    }


ERRORS, ORDERS = _column(1), _column(2)
