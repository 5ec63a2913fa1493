"""Finite differences of high order for -u'', times h², and the schemes that are made of them."""

from spec import stencils
from spec.stencils import near, picture

D2 = picture("-1  [2]  -1")
D4 = picture("1/12  -4/3  [5/2]  -4/3  1/12")
D6 = picture("-1/90  3/20  -3/2  [49/18]  -3/2  3/20  -1/90")
S = picture("-11/12  [20/12]  -6/12  -4/12  1/12")  # one-sided, and of order three


def scheme(*line, dim):
    """The sum along each axis of these stencils, at the nodes 1, 2, ... from either end.

    The last one serves all further nodes.
    """
    *layers, elsewhere = line
    table = {(near(n),): stencil for n, stencil in enumerate(layers, start=1)} | {(0,): elsewhere}
    return stencils.along_each_axis(stencils.by_symmetry("A", 1, table), dim)
