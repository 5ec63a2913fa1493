"""Negative entries of the inverse on a mesh of any size, from a few cells at its first corner.

With the cut held at zero and with it left free, the corner's inverses G_D and G_F bracket the
true one as quadratic forms. docs/mathematics/every-mesh.md has the argument.
Floats only choose the entry and supply approximate solutions; every bound is computed in balls.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, product
from typing import NamedTuple

import numpy as np
from flint import arb
from scipy import sparse
from scipy.linalg.lapack import dpotri

from spec.basics.arguments import Floats
from spec.basics.faces import Face, Faces
from spec.fem.mesh import Mesh, node_number
from spec.proof import ProofError
from spec.proof.arithmetic import ball, midpoints, precision
from spec.proof.decision import Argument, Decision, all_hold, undecided
from spec.proof.matrix import witnesses
from spec.proof.meshes.faces import is_dirichlet
from spec.proof.meshes.matrices import extremes
from spec.proof.meshes.question import MeshQuestion
from spec.proof.meshes.widths import exact_widths

Node = tuple[int, ...]  # a position along each axis
Vector = dict[Node, arb]


class Response(NamedTuple):
    """The value at `node` that a unit input at `source` causes."""

    node: Node
    source: Node
    value: arb  # contains the true response on every mesh that has this corner
    argument: Argument  # it says whether the input is a load, or a Dirichlet value


@np.errstate(all="ignore")
def check(question: MeshQuestion, cells: Sequence[int]) -> Decision:
    """A "no" from the corner with so many `cells` along each axis; or else "undecided"."""
    try:
        response = Bracket(question, cells).negative_response()
    except (ProofError, np.linalg.LinAlgError) as error:
        return undecided(message=str(error))
    row = node_number(response.node, question.shape)
    column = node_number(response.source, question.shape)
    decision = witnesses.refutation(response.argument, row, column, response.value)
    is_of_a_load = response.argument is Argument.LOAD_AT_A_CORNER  # data say nothing of A^-1
    m_matrix = all_hold(False if is_of_a_load else None, question.is_z_matrix)
    return question.within_tolerance(replace(decision, m_matrix=m_matrix))


class Bracket:
    """Bounds on the inverse G of the `question`'s A, which hold however the mesh goes on.

    The corner has so many `cells` along each axis, and is cut from the rest where there are more.
    """

    def __init__(self, question: MeshQuestion, cells: Sequence[int]) -> None:
        if not (isinstance(question.a, Fraction) and isinstance(question.c, Fraction)):
            raise ProofError("bracketing needs constant coefficients")
        if question.theta != 1 or not question.is_definite:
            raise ProofError("bracketing needs theta = 1 and a positive definite matrix")
        for count, whole in zip(cells, question.mesh.cells, strict=True):
            if not 1 <= count <= whole:
                raise ProofError(f"a corner cannot have {count} of {whole} cells")
        self._question = question
        self.held = _Block(_corner(question, cells, cut=Face.DIRICHLET))
        self.free = _Block(_corner(question, cells, cut=Face.NEUMANN))

    @precision()
    def enclose(self, u: Vector, v: Vector) -> arb:
        """A ball that contains u^T G v, for vectors on the corner's nodes."""
        gap_u = self.free.form(u, u) - self.held.form(u, u)
        gap_v = self.free.form(v, v) - self.held.form(v, v)
        radius = (abs(gap_u).upper() * abs(gap_v).upper()).sqrt().upper()
        return (self.free.form(u, v) + self.held.form(u, v) + arb(0, radius)) / 2

    def negative_response(self) -> Response:
        """A response to one of the question's inputs that is certainly negative, or ProofError."""
        try:
            return self.negative_entry()
        except ProofError:
            if not self._question.boundary_data:
                raise
        return self.negative_boundary_response()

    @precision()
    def negative_entry(self) -> Response:
        """A response to a unit load that is certainly negative, or ProofError."""
        loads = {node: {node: arb(1)} for node in self.held.number}
        return Response(*self._most_negative(loads), Argument.LOAD_AT_A_CORNER)

    @precision()
    def negative_boundary_response(self) -> Response:
        """A negative response to a Dirichlet value of 1 at one node of the first face.

        Its load is minus that node's column of K, which lies along one grid line of one cell.
        """
        if not is_dirichlet(self._question.faces[0][0]):
            raise ProofError("the first face has no Dirichlet data")
        corner = self.held.question
        if corner.mesh.cells[0] < min(2, self._question.mesh.cells[0]):
            raise ProofError("the load of a Dirichlet value would reach the cut")
        grid = list(np.ndindex(corner.shape))
        stiffness, _ = corner.matrices
        loads = {}
        for node, row in zip(grid, stiffness.rows(), strict=True):  # K is symmetric
            if node[0] == 0 and (1, *node[1:]) in self.held.number:
                loads[node] = {grid[j]: -v for j, v in row.items() if grid[j] in self.held.number}
        return Response(*self._most_negative(loads), Argument.DATA_AT_A_CORNER)

    def _most_negative(self, loads: dict[Node, Vector]) -> tuple[Node, Node, arb]:
        """The node, the source and the ball of a negative response to one of the `loads`."""
        node, source = self._most_promising(loads)
        value = self.enclose({node: arb(1)}, loads[source])
        if not (value.is_finite() and value < 0):
            raise ProofError(f"the corner shows no negative response: the best is {value.str(3)}")
        return node, source, value

    def _most_promising(self, loads: dict[Node, Vector]) -> tuple[Node, Node]:
        """The node and the source whose bracket, in floats, has the lowest upper end."""
        nodes = list(self.held.number)
        inner = [self.free.number[node] for node in nodes]
        held = self.held.inverse
        free = self.free.inverse[np.ix_(inner, inner)]
        v = sparse.csr_array(np.array([self.held.floats(load) for load in loads.values()])).T
        held_v = held @ v
        free_v = free @ v
        gaps = np.outer(np.diag(free - held), (v * (free_v - held_v)).sum(axis=0))
        upper_ends = held_v + free_v + np.sqrt(abs(gaps))
        i, j = divmod(int(np.argmin(upper_ends)), len(loads))
        return nodes[i], list(loads)[j]


def _corner(question: MeshQuestion, cells: Sequence[int], cut: Face) -> MeshQuestion:
    """The same problem on the first `cells` of each axis, with this condition at the `cut`."""
    breaks = []
    faces: list[Faces] = []
    for axis, count, own in zip(question.mesh.axes, cells, question.faces, strict=True):
        breaks.append(list(accumulate(exact_widths(axis, count), initial=Fraction(0))))
        if count == axis.cells:
            faces.append(own)
        elif Face.PERIODIC in own:
            faces.append((cut, cut))
        else:
            faces.append((own[0], cut))
    return replace(question, mesh=Mesh(breaks), faces=faces)


class _Block:
    """One of the two corner problems, with the matrix A and the mass M."""

    def __init__(self, question: MeshQuestion) -> None:
        self.question = question
        self.number = {node: i for i, node in enumerate(product(*question.unknowns))}
        self.least = _least_eigenvalue(question)
        if self.least <= 0 or not self.number:
            raise ProofError("the corner has no unknown, or may be singular")
        self._rows = question.left.rows()
        masses = question.matrices[1].rows()
        self.mass = [masses[node][node] for node in question.free.tolist()]
        floats = question.left.mid if question.left.is_finite else midpoints(self._rows)
        upper_half = dpotri(np.linalg.cholesky(floats.toarray()).T)[0]
        self.inverse = upper_half + np.triu(upper_half, 1).T

    def floats(self, v: Vector) -> Floats:
        result = np.zeros(len(self.number))
        for i, value in self._numbered(v).items():
            result[i] = float(value)
        return result

    @np.errstate(all="ignore")
    def form(self, u: Vector, v: Vector) -> arb:
        """A ball that contains u^T A^-1 v = u^T x + u^T A^-1 r, for any x and r = v - A x."""
        x = [arb(value) for value in (self.inverse @ self.floats(v)).tolist()]
        load = self._numbered(v)
        residual = {
            i: load.get(i, 0) - sum(entry * x[j] for j, entry in row.items())
            for i, row in enumerate(self._rows)
        }
        weights = self._numbered(u)
        error = self._norm(weights) * self._norm(residual) / ball(self.least)
        return sum(weight * x[i] for i, weight in weights.items()) + arb(0, error.upper())

    def _numbered(self, v: Vector) -> dict[int, arb]:
        return {self.number[node]: value for node, value in v.items() if node in self.number}

    def _norm(self, v: dict[int, arb]) -> arb:
        """At least sqrt(v^T M^-1 v)."""
        squares = (abs(value).upper() ** 2 / self.mass[i] for i, value in v.items())
        return sum(squares, arb(0)).sqrt()


def _least_eigenvalue(question: MeshQuestion) -> Fraction:
    """At most x^T A x / x^T M x: the reaction, and Poincaré's a / L² from a Dirichlet face."""
    reaction, _ = question.reaction
    for axis, faces in zip(question.mesh.axes, question.faces, strict=True):
        if is_dirichlet(faces[0]):
            return reaction + extremes(question.a)[0] / (axis.stop - axis.start) ** 2
    return reaction
