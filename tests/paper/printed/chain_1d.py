"""Section 5.2: the operators of the 1D proof. The interior point is a cell's left one."""

from . import picture

PLACES = {"knot": (0,), "interior": (1,)}  # a node's index, modulo 3

PICTURES = {
    "A": {
        "knot": picture("-1/4  (15√5-25)/8  (-15√5-25)/8  [13]  (-15√5-25)/8  (15√5-25)/8  -1/4"),
        "interior": picture("(-3√5-5)/4  [5]  -5/2  (3√5-5)/4"),
    },
    "A1": {
        "knot": picture("0  (15√5-25)/8  -7  [13]  -7  (15√5-25)/8  0"),
        "interior": picture("-1/2  [4.8]  -2  0"),
    },
    "A0": {
        "knot": picture("0  0  -7  [15]  -7  0  0"),
        "interior": picture("-1/2  [4.8]  -1/2  0"),
    },
    "Z0": {
        "knot": picture("0  0  0  [0]  0  0  0"),
        "interior": picture("0  [0]  -2+1/2  0"),
    },
    "A0L0": {
        "knot": picture("0  35/16  -7  [15]  -7  35/16  0"),
        "interior": picture("-1/2  [4.8+5/32]  -2  0"),
    },
    "Z1": {
        "knot": picture("0  0  0  [0]  0  0  0"),
        "interior": picture("-11/10  [0]  -1/2  0"),
    },
    "A1L1": {
        "knot": picture(
            "(-165√5+275)/384  (15√5-25)/8+35/48  -7+(-75√5+125)/384  [13+2*(77/48)]  -7+(-75√5+125)/384  (15√5-25)/8+35/48  (-165√5+275)/384"
        ),
        "interior": picture("-8/5  [4.8+5/24]  -5/2  11/24"),
    },
}
