"""Section 2: the nine-point, compact and Bramble-Hubbard schemes."""

from . import picture

# The denominators before the pictures, without their Δx², Δy² or h².
OVER = {"ALONG_X": 12, "ALONG_Y": 12, "SQUARE": 6, "NINE_POINT_LOAD": 12, "COMPACT_LOAD": 144}

# Both the nine-point and the compact scheme print these two.
ALONG_X = picture("""
     -1   2     -1
    -10  [20]  -10
     -1   2     -1
""")
ALONG_Y = picture("""
    -1  -10   -1
    2   [20]  2
    -1  -10   -1
""")
SQUARE = picture("""
    -1   -4   -1
    -4  [20]  -4
    -1   -4   -1
""")
NINE_POINT_LOAD = picture("""
    0   1   0
    1  [8]  1
    0   1   0
""")
COMPACT_LOAD = picture("""
    1     10   1
    10  [100]  10
    1     10   1
""")

EXAMPLE = {
    "A": ["10 0 0", "-10 2 -10", "0 0 10"],
    "D": ["0.1 0 0", "0 2 0", "0 0 0.1"],
    "AD": ["1 0 0", "-1 4 -1", "0 0 1"],
}

# Over Δx²: next to the boundary, and elsewhere.
BRAMBLE_HUBBARD_NEAR = picture("-1  [2]  -1")
BRAMBLE_HUBBARD = picture("1/12  -4/3  [5/2]  -4/3  1/12")
# What the first two entries of the right-hand side gain, in units of σ0 / Δx².
BRAMBLE_HUBBARD_DATA = ["1", "-1/12"]
