"""One θ-step of Q^k for -div(a grad u) + c u on one mesh, as a question for the checkers."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import prod

import numpy as np
from flint import arb

from spec.basics.arguments import Indices
from spec.basics.faces import Face, Faces, mesh_faces
from spec.basics.numerals import about
from spec.fem.mesh import Mesh, node_counts, node_position
from spec.proof.arithmetic import cached_property
from spec.proof.decision import Argument, Decision, all_hold, undecided
from spec.proof.matrix import step
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.question import Question
from spec.proof.meshes.faces import is_dirichlet, unfolds, unknown_nodes
from spec.proof.meshes.matrices import Coefficient, extremes, is_by_cell, stiffness_and_mass

MAX_DEGREE = 64  # for an element in ball arithmetic


@dataclass(frozen=True)
class MeshQuestion(Question):
    """A = σM + θK on the unknown nodes. For θ = 1 their inputs are loads, and else old values.

    Attributes:
        mesh: the cells.
        degree: k.
        shift: σ, which is 1 / dt, or 0 for a steady problem.
        faces: the conditions on the two faces of each axis.
        a: the diffusion coefficient.
        c: the reaction coefficient.
        theta: θ.
        boundary_data: whether the Dirichlet values are inputs too, or else are zero.
    """

    mesh: Mesh
    degree: int
    shift: Fraction
    faces: Sequence[Faces]
    a: Coefficient = Fraction(1)
    c: Coefficient = Fraction(0)
    theta: Fraction = Fraction(1)
    boundary_data: bool = False

    def __post_init__(self) -> None:
        """Refuse what would void the arguments that the checkers rest on."""
        if self.shift < 0:
            raise ValueError(f"shift must not be negative, got {self.shift}")
        if not 0 <= self.theta <= 1:
            raise ValueError(f"theta must be from 0 to 1, got {self.theta}")
        if self.theta < 1 and self.shift == 0:
            raise ValueError("theta < 1 needs a time step: give shift = 1 / dt")
        least_a = extremes(self.a)[0]
        if least_a <= 0:
            raise ValueError(f"a must be positive, but its least value is {about(least_a)}")
        for field in (self.a, self.c):
            if not isinstance(field, Fraction) and field.shape not in (self.shape, self.mesh.cells):
                raise ValueError(
                    f"a coefficient has shape {field.shape}, not {self.shape} or {self.mesh.cells}"
                )
        object.__setattr__(self, "faces", mesh_faces(self.faces, self.mesh.dim))

    @classmethod
    def on_unit_cells(
        cls, degree: int, cells: Sequence[int], *, boundary_data: bool = False
    ) -> "MeshQuestion":
        """The steady Dirichlet problem, with so many `cells` of width 1 along each axis."""
        walls = [(Face.DIRICHLET, Face.DIRICHLET)] * len(cells)
        mesh = Mesh.uniform(cells, size=cells)
        return cls(mesh, degree, Fraction(0), walls, boundary_data=boundary_data)

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of grid points along each axis."""
        return node_counts(self.mesh, self.degree)

    @property
    def node_count(self) -> int:
        """All grid points."""
        return prod(self.shape)

    @property
    def unknowns(self) -> list[range]:
        """The unknown nodes along each axis."""
        axes = zip(self.shape, self.faces, strict=True)
        return [unknown_nodes(count, faces) for count, faces in axes]

    def is_unknown(self, node: int) -> bool:
        """Whether the grid point with this number is one of them."""
        axes = zip(node_position(node, self.shape), self.unknowns, strict=True)
        return all(index in along for index, along in axes)

    @property
    def size(self) -> int:
        """The number of unknowns, found with no matrix."""
        return prod(along.stop - along.start for along in self.unknowns)

    @property
    def has_dirichlet_face(self) -> bool:
        """Whether some face has a Dirichlet condition."""
        return any(is_dirichlet(face) for faces in self.faces for face in faces)

    @property
    def has_plain_faces(self) -> bool:
        """Whether each face is Dirichlet or unfolds, as every argument about a mesh assumes."""
        return all(is_dirichlet(face) or unfolds(face) for faces in self.faces for face in faces)

    @property
    def has_constant_a_on_each_cell(self) -> bool:
        """Whether a is one number, or one for each cell."""
        return isinstance(self.a, Fraction) or is_by_cell(self.a, self.mesh)

    @property
    def has_values_by_cell(self) -> bool:
        """Whether a or c has a value for each cell."""
        return is_by_cell(self.a, self.mesh) or is_by_cell(self.c, self.mesh)

    @cached_property
    def reaction(self) -> tuple[Fraction, Fraction]:
        """The least and the greatest multiple of the mass in A, which is σ + θc."""
        least, greatest = extremes(self.c)
        return self.shift + self.theta * least, self.shift + self.theta * greatest

    @property
    def is_definite(self) -> bool:
        """Only constants lack energy, and a reaction or a Dirichlet face rules those out."""
        least, greatest = self.reaction
        return self.has_plain_faces and least >= 0 and (greatest > 0 or self.has_dirichlet_face)

    @property
    def longer_steps_inherit(self) -> bool:
        """Whether a "yes" holds for all longer steps too. See docs/mathematics/every-mesh.md."""
        return self.theta == 1 and extremes(self.c)[0] >= 0

    @cached_property
    def _nodes(self) -> Indices:
        """The number of each grid point. A periodic axis ends in a copy of its node 0."""
        along = [np.arange(count) for count in self.shape]
        for indices, faces in zip(along, self.faces, strict=True):
            if Face.PERIODIC in faces:
                indices[-1] = 0
        return np.asarray(np.ravel_multi_index(np.ix_(*along), self.shape), dtype=np.int32)

    @cached_property
    def free(self) -> Indices:
        """The numbers of the unknown nodes."""
        block: Indices = self._nodes[np.ix_(*self.unknowns)]
        return block.ravel()

    @cached_property
    def fixed(self) -> Indices:
        """The numbers of the Dirichlet nodes, if their values are inputs."""
        if not self.boundary_data:
            return np.zeros(0, dtype=np.intp)
        return np.setdiff1d(self._nodes, self.free)

    @property
    def input_nodes(self) -> Indices:
        """The unknown nodes, and then the fixed ones."""
        return np.concatenate([self.free, self.fixed])

    @cached_property
    def matrices(self) -> tuple[Enclosure, Enclosure]:
        """K and M, on all nodes."""
        return stiffness_and_mass(self.mesh, self.degree, self.a, self.c, self._nodes)

    @cached_property
    def left(self) -> Enclosure:
        """The new side, on the unknown nodes."""
        return step.new_side(*self.matrices, self.shift, self.theta).part(self.free, self.free)

    @cached_property
    def right(self) -> Enclosure | None:
        """The columns for loads or for old values, and then those for the Dirichlet data."""
        if self.theta < 1:
            old = step.old_side(*self.matrices, self.shift, self.theta)
            return self._with_data(old.part(self.free, self.free))
        if len(self.fixed):
            return self._with_data(Enclosure.identity(self.size))
        return None

    @cached_property
    def data(self) -> Enclosure:
        """For θ = 1, a load is σM times an old value, or in a steady problem M times a source."""
        if self.theta < 1:
            return self.inputs
        return self._with_data(self._loads)

    @cached_property
    def _loads(self) -> Enclosure:
        _, mass = self.matrices
        return mass.part(self.free, self.free).times(self.shift or Fraction(1))

    def unit(self, column: int) -> arb:
        """The load of a unit input at this `column`, if R counts loads there; and else 1."""
        if self.theta < 1 or column >= self.size:
            return arb(1)
        return arb(self._loads.mid[column, column], self._loads.radius[column, column])

    @property
    def takes_loads(self) -> bool:
        """Whether θ is 1."""
        return self.theta == 1

    @property
    def is_steady(self) -> bool:
        """Whether there is no time step."""
        return self.shift == 0

    def _with_data(self, columns: Enclosure) -> Enclosure:
        stiffness, _ = self.matrices
        return columns.beside(step.held_data(stiffness, self.free, self.fixed))

    @property
    def is_z_matrix(self) -> bool | None:
        """Whether A has no positive entry off its diagonal, found with no matrix; or None.

        If a is constant on each cell, such an entry is a sum of positive multiples of a cell's.
        So it has the sign of one on a line of unit cells, and three cells show every kind.
        """
        is_periodic = any(Face.PERIODIC in faces for faces in self.faces)  # then signs may mix
        is_simple = isinstance(self.a, Fraction) or (
            is_by_cell(self.a, self.mesh) and not is_periodic
        )
        if not is_simple or self.theta == 0 or self.degree > MAX_DEGREE:
            return None
        axes = zip(self.mesh.cells, self.faces, strict=True)
        return all_hold(*(_is_z_line(self.degree, min(cells, 3), faces) for cells, faces in axes))


@cache
def _is_z_line(degree: int, cells: int, faces: Faces) -> bool | None:
    return MeshQuestion(
        Mesh.uniform(cells, 1, cells), degree, Fraction(0), [faces]
    ).left.is_z_matrix


def by_inspection(question: MeshQuestion) -> Decision:
    """The answer in the two cases that need no computation; or else "undecided"."""
    if question.has_plain_faces and not question.has_dirichlet_face and not any(question.reaction):
        return Decision(monotone=False, argument=Argument.ZERO_ON_CONSTANTS, m_matrix=False)
    if question.degree == 1 and question.theta == 1 and question.is_definite:
        return Decision(monotone=True, argument=Argument.LINEAR_ELEMENTS, m_matrix=True)
    return undecided()
