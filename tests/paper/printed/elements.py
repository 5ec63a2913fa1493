"""Section 3: the P², Q² and Q³ schemes."""

from . import picture

# The factors before the stencils, over h². For Q³, h is a cell's width; otherwise it is half that.
FACTORS = {"P2 edge centre": "1", "P2 vertex": "1/9", "Q2": "1", "Q3": "4"}

P2_EDGE_CENTRE = picture("""
    0    -1  0
    -1  [4]  -1
    0    -1  0
""")
P2_VERTEX = picture("""
    1    -4   1
    -4  [12]  -4
    1    -4   1
""")
P2_WEIGHTS = {"edge centre": "2/3", "cell centre": "4/3"}

# The formulas for Q² add one difference along x and one along y.
SHORT = picture("-1  [2]  -1")
LONG = picture("1/4  -8/4  [14/4]  -8/4  1/4")
Q2_FORMULAS = {
    "cell centre": (SHORT, SHORT),
    "edge along y": (SHORT, LONG),
    "edge along x": (LONG, SHORT),
    "knot": (LONG, LONG),
}
Q2_PLACES = {"cell centre": (1, 1), "edge along y": (0, 1), "edge along x": (1, 0), "knot": (0, 0)}
Q2_PICTURES = {
    "cell centre": picture("""
        .    -1  .
        -1  [4]  -1
        .    -1  .
    """),
    "knot": picture("""
         .   .   1/4  .    .
         .   .    -2  .    .
        1/4  -2  [7]  -2  1/4
         .   .    -2  .    .
         .   .   1/4  .    .
    """),
    "edge along y": picture("""
         .   .     -1    .    .
        1/4  -2  [11/2]  -2  1/4
         .   .     -1    .    .
    """),
    "edge along x": picture("""
        .    1/4    .
        .     -2    .
        -1  [11/2]  -1
        .     -2    .
        .    1/4    .
    """),
}

Q3_NODES = ["-1", "-sqrt(5)/5", "sqrt(5)/5", "1"]
# By the node's index modulo 3.
Q3_SCHEME = {
    (0,): picture("-1/4  (15√5-25)/8  -(15√5+25)/8  [13]  -(15√5+25)/8  (15√5-25)/8  -1/4"),
    (1,): picture("-(3√5+5)/4  [5]  -5/2  (15√5-25)/8"),
    (2,): picture("(15√5-25)/8  -5/2  [5]  -(3√5+5)/4"),
}
