"""`monotonicity`: the verdict on Q^k on a tensor mesh."""

from __future__ import annotations  # so that `help` shows types by their short names

from copy import copy
from dataclasses import replace

from spec.basics.arguments import Number, non_negative, positive_integer, unit_interval
from spec.basics.faces import Face, FaceNames, mesh_faces
from spec.basics.numerals import about
from spec.fem.mesh import Mesh, node_counts
from spec.fem.nodes import Field
from spec.proof.meshes.matrices import is_by_cell
from spec.proof.meshes.question import MeshQuestion
from spec.questions import answers, coefficients
from spec.questions.advice import for_a_mesh
from spec.questions.verdict import Verdict


def monotonicity(
    mesh: Mesh,
    degree: int,
    shift: Number = 0,
    boundary: FaceNames = "dirichlet",
    *,
    a: Field = 1,
    c: Field = 0,
    theta: Number = 1,
    boundary_data: bool = True,
    tolerance: Number = 0,
) -> Verdict:
    """Decide whether Q^k for -div(a grad u) + (c + shift) u = f gives u >= 0 for all data >= 0.

    The data are f and the Dirichlet values. So the question is whether K + shift M, with identity
    rows at the Dirichlet nodes, has an inverse >= 0, for the K and M of `assemble`. With
    shift = 1 / dt, it asks whether a time step of u' = div(a grad u) - c u keeps data
    non-negative. A "yes" or a "no" is proved, by a theorem or for this very matrix.

    Args:
        mesh: the cells.
        degree: k, from 1 on.
        shift: 1 / dt for a time step of length dt, or 0 for a steady problem.
        boundary: "dirichlet", "neumann" or "periodic". It may also hold an entry for each axis:
            such a name, or a pair of them for its two faces.
        a: the diffusion coefficient, which is positive. It is a constant, a function of the
            coordinate arrays, or an array with a value for each node or for each cell.
        c: the reaction coefficient, in any of the forms of `a`.
        theta: θ of the θ-method, from 0 to 1. Backward Euler has 1, and Crank-Nicolson 1/2.
        boundary_data: whether the Dirichlet data may be any that are >= 0. If False, they are zero.
        tolerance: the share of the highest value by which others may fall below 0, for inputs
            in [0, 1].

    Returns:
        A `Verdict`. Its `monotone` is True, False, or None for undecided. After a "no" for a step,
        its `safe_step` is a dt that passes, if one was found. Print it for the rest.

    >>> monotonicity(Mesh.uniform(cells=10**6, dim=2), degree=5).theorem
    '2d-q5'
    """
    node_counts(mesh, degree)  # which checks both
    if boundary_data not in (True, False):
        raise TypeError(f"boundary_data must be True or False, got {boundary_data!r}")
    mesh = _own_copy(mesh)
    sigma = non_negative(shift, "shift")
    faces = mesh_faces(boundary, mesh.dim)
    fields = {"a": coefficients.read(a, "a", mesh, degree)}
    fields["c"] = coefficients.read(c, "c", mesh, degree)
    question = MeshQuestion(
        mesh,
        positive_integer(degree, "degree"),
        sigma,
        faces,
        a=fields["a"].values,
        c=fields["c"].values,
        theta=unit_interval(theta, "theta"),
        boundary_data=bool(boundary_data),
        tolerance=non_negative(tolerance, "tolerance"),
    )
    assumes = _assumptions(question, fields)

    def with_advice(verdict: Verdict) -> Verdict:
        return replace(for_a_mesh.advise(verdict, question), assumes=assumes)

    return answers.answered(question, with_advice)


def _own_copy(mesh: Mesh) -> Mesh:
    """The reach is worked out later, when the caller may have changed its mesh."""
    return Mesh.of_axes(replace(axis, given=copy(axis.given)) for axis in mesh.axes)


def _assumptions(question: MeshQuestion, fields: dict[str, coefficients.Given]) -> str:
    parts = ["the lumped Gauss-Lobatto mass"]
    if question.shift == 0:
        parts.append("a steady problem")
    elif question.theta == 1:
        parts.append("backward Euler")
    else:
        parts.append(f"a step with theta = {about(question.theta)}")
    by_cell = [name for name, field in fields.items() if is_by_cell(field.values, question.mesh)]
    not_by_cell = [name for name in fields if name not in by_cell]
    if any(field.is_sampled for field in fields.values()):
        parts.append(f"{' and '.join(not_by_cell)} as sampled at the nodes")
    if by_cell:
        parts.append(f"{' and '.join(by_cell)} constant on each cell")
    parts += [f"{name} rounded to floats" for name, field in fields.items() if field.is_rounded]
    if any(Face.NEUMANN in faces for faces in question.faces):
        parts.append("no outflow at Neumann faces")
    if question.has_dirichlet_face:
        parts.append("any Dirichlet data >= 0" if question.boundary_data else "zero Dirichlet data")
    return ", ".join(parts)
