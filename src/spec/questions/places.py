"""Where things are on a mesh: the points that a verdict names, and boxes of cells to search."""

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod

import numpy as np
from flint import arb

from spec.basics.arguments import Indices
from spec.basics.faces import Face
from spec.fem.mesh import Axis, node_position
from spec.proof.arithmetic import ball, precision
from spec.proof.meshes import balls, corner_nodes
from spec.proof.meshes.question import MAX_DEGREE, MeshQuestion
from spec.questions.findings import Point

BOX = 130  # nodes, in a patch that is tried first
MAX_BOX = 2200  # nodes
_NEWTON_STEPS = 3  # from a node's enclosure, which has four digits or more


def coordinates(question: MeshQuestion, node: int) -> Point:
    """The coordinates of the node with this number."""
    axes = zip(question.mesh.axes, node_position(node, question.shape), strict=True)
    return tuple(_coordinate(axis, question.degree, index) for axis, index in axes)


@precision()
def _coordinate(axis: Axis, degree: int, index: int) -> float:
    cell = min(index // degree, axis.cells - 1)
    left = axis.exact_break(cell)
    width = axis.exact_break(cell + 1) - left
    return float(ball(left) + ball(width) * _on_unit_cell(degree, index - cell * degree))


def _on_unit_cell(degree: int, index: int) -> arb:
    """The node with this `index`. Past MAX_DEGREE, a verdict names only those near an end."""
    if degree <= MAX_DEGREE:
        return balls.element(degree).nodes[index]
    if 2 * index > degree:
        return 1 - _on_unit_cell(degree, degree - index)
    epsilon = corner_nodes.epsilon_of(degree)
    t = corner_nodes.first(index, epsilon, epsilon)[-1].mid()
    slope = corner_nodes.legendre_series(degree).derivative()
    for _ in range(_NEWTON_STEPS):
        t = (t - slope(t) / slope.derivative()(t)).mid()
    return t * ball(epsilon) / 4


def boxes(question: MeshQuestion, unknown: int) -> Iterator[Indices]:
    """The unknowns in boxes of cells: one that reaches ahead of this one, and two around it."""
    k = question.degree
    unknowns = question.unknowns
    shape = [len(along) for along in unknowns]
    offsets = node_position(unknown, shape)
    ahead = max(2, int(BOX ** (1 / len(shape)) + 1) // k)
    for cells, back in ((ahead, 1), (3, k), (5, 2 * k)):
        sides = []
        for offset, along, faces in zip(offsets, unknowns, question.faces, strict=True):
            first_knot = (along[offset] - back) // k * k
            sides.append(_side(np.arange(first_knot + 1, first_knot + cells * k), along, faces))
        if prod(map(len, sides)) <= MAX_BOX:
            yield np.ravel_multi_index(np.ix_(*sides), shape).ravel()


def _side(nodes: Indices, unknowns: range, faces: Sequence[Face]) -> Indices:
    """The positions among an axis's `unknowns` of those `nodes` that belong to them."""
    if Face.PERIODIC in faces:
        return np.unique(nodes % unknowns.stop)
    return nodes[(nodes >= unknowns.start) & (nodes < unknowns.stop)] - unknowns.start


def tiles(question: MeshQuestion, size: int) -> list[Indices]:
    """All unknowns, in boxes of whole cells with about `size` nodes each, row after row."""
    shape = [len(along) for along in question.unknowns]
    sides: list[tuple[int, int]] = []
    for axis in np.argsort(shape).tolist():  # a short one leaves more of the size to the others
        cells = max(1, int(size ** (1 / (len(shape) - len(sides)))) // question.degree)
        sides.append((axis, min(cells * question.degree, shape[axis])))
        size = max(1, size // sides[-1][1])
    cuts = [np.split(np.arange(shape[d]), range(n, shape[d], n)) for d, n in sorted(sides)]
    return [np.ravel_multi_index(np.ix_(*box), shape).ravel() for box in product(*cuts)]
