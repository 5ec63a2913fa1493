"""`spec.assemble`, as the gate sees it."""

from collections.abc import Sequence

from scipy import sparse

from spec.basics.arguments import Floats
from spec.fast.assembly import assemble
from spec.fem.mesh import Mesh


def build(degree: int, breaks: Sequence[Floats]) -> tuple[Floats, sparse.csr_array, Floats]:
    operator = assemble(Mesh(breaks), degree)
    return operator.points, operator.stiffness, operator.mass
