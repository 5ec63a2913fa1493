"""Any conforming mesh of rectangles or boxes, with any jumps between cells and any faces."""

from fractions import Fraction
from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spec
from spec.basics.faces import mesh_faces
from spec.fem import reference
from spec.proof.matrix import inverse
from spec.proof.meshes import cell_theorems, cells
from spec.proof.meshes.cells import CellCertificate, CellStatement
from spec.proof.meshes.question import MeshQuestion
from spec.proof.meshes.theorems import MARGIN
from spec.questions import shipped

from .. import false_meshes
from . import test_three_pictures as by_hand

claim = pytest.mark.claim
D = "dirichlet"
HALF_FREE = (D, "neumann")


class Range(NamedTuple):
    """Q^degree is monotone up to this `aspect` ratio, and this `shift` s = (σ + c) h² / a."""

    dim: int
    degree: int
    aspect: str
    shift: str | None = None


class OneCell(NamedTuple):
    """A cell that fails, just past a range's limit. Its first side is the longest."""

    faces: list
    aspect: str = "1"
    shift: str = "0"


RANGES = {
    "2d-q2-cell-aspect": Range(dim=2, degree=2, aspect="1.73"),
    "2d-q3-cell-aspect": Range(dim=2, degree=3, aspect="1.9"),
    "2d-q4-cell-aspect": Range(dim=2, degree=4, aspect="1.46"),
    "2d-q5-cell-aspect": Range(dim=2, degree=5, aspect="1.3"),
    "3d-q2-cell-aspect": Range(dim=3, degree=2, aspect="1.17"),
    "2d-q2-cell-shift": Range(dim=2, degree=2, aspect="1.0001", shift="14.2"),
    "2d-q3-cell-shift": Range(dim=2, degree=3, aspect="1.0001", shift="21.1"),
    "2d-q4-cell-shift": Range(dim=2, degree=4, aspect="1.0001", shift="14.1"),
    "2d-q5-cell-shift": Range(dim=2, degree=5, aspect="1.0001", shift="13.8"),
    "3d-q2-cell-shift": Range(dim=3, degree=2, aspect="1.0001", shift="5"),
    "2d-q2-cell-both": Range(dim=2, degree=2, aspect="1.54", shift="5"),
    "2d-q3-cell-both": Range(dim=2, degree=3, aspect="1.78", shift="5"),
    "2d-q4-cell-both": Range(dim=2, degree=4, aspect="1.28", shift="5"),
    "2d-q5-cell-both": Range(dim=2, degree=5, aspect="1.18", shift="5"),
}
COUNTEREXAMPLES = {
    "2d-q2-cell-aspect": OneCell(aspect="1.74", faces=[HALF_FREE, D]),
    "2d-q3-cell-aspect": OneCell(aspect="1.93", faces=[D, D]),
    "2d-q4-cell-aspect": OneCell(aspect="1.5", faces=[D, D]),
    "2d-q5-cell-aspect": OneCell(aspect="1.32", faces=[D, D]),
    "3d-q2-cell-aspect": OneCell(aspect="1.23", faces=[HALF_FREE, D, D]),
    "2d-q2-cell-shift": OneCell(shift="14.24", faces=[HALF_FREE, HALF_FREE]),
    "2d-q3-cell-shift": OneCell(shift="21.2", faces=[D, HALF_FREE]),
    "2d-q4-cell-shift": OneCell(shift="14.2", faces=[D, D]),
    "2d-q5-cell-shift": OneCell(shift="13.9", faces=[D, D]),
    "3d-q2-cell-shift": OneCell(shift="5.02", faces=[HALF_FREE, HALF_FREE, HALF_FREE]),
}


@pytest.mark.parametrize("name", [pytest.param(name, marks=claim(name)) for name in RANGES])
def test_every_node_has_a_barrier_on_every_cell_of_the_range(name):
    within = RANGES[name]
    aspect = Fraction(within.aspect) + MARGIN
    shift = Fraction(within.shift) + MARGIN if within.shift else 0
    stated = CellStatement(within.degree, within.dim, aspect, shift)
    assert shipped.proved_on_one_cell(name).statement == stated


@claim("cell-counterexamples")
@pytest.mark.parametrize("name", COUNTEREXAMPLES)
def test_just_past_the_range_one_cell_fails(name):
    within, cell = RANGES[name], COUNTEREXAMPLES[name]
    mesh = spec.Mesh([[0, Fraction(cell.aspect)]] + [[0, 1]] * (within.dim - 1))
    asked = mesh, within.degree, Fraction(cell.shift), mesh_faces(cell.faces, mesh.dim)
    verdict = inverse.check(MeshQuestion(*asked, boundary_data=True))
    assert verdict.monotone is False
    assert verdict.witness.value + verdict.witness.error < 0
    assert inverse.check(MeshQuestion(*asked, boundary_data=False)).monotone is True


def three_pictures():
    """Those of the proof by hand, as a certificate for squares."""
    pictures = {own: b for b, own in map(by_hand.read, by_hand.PICTURES.values())}
    pictures[1, 0] = pictures[0, 1].T
    barriers = {own: [list(map(int, b))] * 2 for own, b in pictures.items()}
    return CellCertificate(CellStatement(3, 2, Fraction(1), Fraction(0)), [1, 1], barriers)


class Domain:
    """Some cells of a tensor mesh, with a and c drawn at the limits of a certificate's range."""

    def __init__(self, certificate, random):
        statement = certificate.statement
        self.certificate = certificate
        self.degree = k = statement.degree
        counts = random.integers(1, 5 if statement.dim == 2 else 4, statement.dim)
        sides = [1, float(statement.aspect), float(1 + statement.aspect) / 2]
        self.widths = [random.choice(sides, count) for count in counts]
        is_present = random.random(counts) < 0.75
        is_present.flat[0] = True
        self.cells = list(map(tuple, np.argwhere(is_present)))
        self.a = 10.0 ** random.choice([0, 0, 1, 3, 6], counts)
        self.s = float(statement.shift) * random.choice([0, 1, 1], counts)
        self.numbers = np.arange(prod(k * counts + 1)).reshape(k * counts + 1)
        self.is_held = np.zeros(self.numbers.size, dtype=bool)
        for cell, axis, end in product(self.cells, range(statement.dim), (0, k)):
            if random.random() < 0.1 or (cell, axis, end) == (self.cells[0], 0, 0):
                self.is_held[self.nodes(cell).take(end, axis)] = True

    def nodes(self, cell):
        return self.numbers[tuple(slice(i * self.degree, (i + 1) * self.degree + 1) for i in cell)]

    def sides(self, cell):
        return np.array([along[i] for along, i in zip(self.widths, cell, strict=True)])

    def matrix(self):
        """On all nodes, from the plain assembler."""
        total = np.zeros((self.numbers.size,) * 2)
        for cell in self.cells:
            c = self.s[cell] * self.a[cell] / self.sides(cell).max() ** 2
            one = spec.Mesh([[0, side] for side in self.sides(cell)])
            nodes = self.nodes(cell).ravel()
            local = reference.assemble(one, self.degree, self.a[cell], c).stiffness
            total[np.ix_(nodes, nodes)] += local.toarray()
        return total

    def on_cell(self, cell, own):
        """The barrier for the `own` node of this `cell`, from the piece that has its shape."""
        shape = self.sides(cell).max() / self.sides(cell)
        boxes = np.array(list(cells.pieces(len(cell), self.certificate.cuts)), dtype=float)
        inside = (boxes.min(axis=1) <= shape + 1e-12) & (shape <= boxes.max(axis=1) + 1e-12)
        piece = np.flatnonzero(inside.all(axis=1))[0]
        reflected = tuple(min(i, self.degree - i) for i in own)
        values = np.reshape(self.certificate.barriers[reflected][piece], self.nodes(cell).shape)
        return np.flip(values, np.flatnonzero(np.not_equal(own, reflected)).tolist())

    def barrier(self, node):
        """Joined from all cells, which must agree wherever they meet."""
        joined = np.full(self.numbers.size, np.nan)
        for cell in self.cells:
            nodes = self.nodes(cell)
            own = np.argwhere(nodes == node)
            values = self.on_cell(cell, own[0]) if len(own) else 0 * nodes
            assert (np.isnan(joined[nodes]) | (joined[nodes] == values)).all()
            joined[nodes] = values
        return np.nan_to_num(joined)


def assert_barriers(domain):
    matrix = domain.matrix()
    unknowns = np.flatnonzero((matrix.diagonal() > 0) & ~domain.is_held)
    barriers = np.array([domain.barrier(node) for node in unknowns]).reshape(-1, len(matrix)).T
    images = matrix @ barriers
    images[unknowns, np.arange(len(unknowns))] = 0
    assert (barriers[unknowns].diagonal() > 0).all()
    assert not barriers[domain.is_held].any()
    assert (images <= 1e-13 * abs(matrix) @ barriers).all()  # in the Dirichlet rows too


@claim("cell-placement")
@pytest.mark.parametrize("name", [*cell_theorems.STATEMENTS, "three-pictures"])
@settings(max_examples=settings().max_examples // 4)
@given(st.integers(1, 2**32))
def test_the_cells_barriers_join_to_one_for_each_unknown(name, seed):
    is_by_hand = name == "three-pictures"
    certificate = three_pictures() if is_by_hand else shipped.proved_on_one_cell(name)
    assert_barriers(Domain(certificate, np.random.default_rng(seed)))


@pytest.mark.parametrize("fault", ["shift", "rim"])
def test_that_would_notice_a_false_step(fault):
    domain = Domain(shipped.proved_on_one_cell("2d-q3-cell-both"), np.random.default_rng(4))
    assert len(domain.cells) > 3
    if fault == "shift":
        domain.s *= 5
    else:
        true_barrier = domain.on_cell
        domain.on_cell = lambda cell, own: (1 + sum(cell)) * true_barrier(cell, own)
    with pytest.raises(AssertionError):
        assert_barriers(domain)


@claim("cell-jumps-matter")
def test_3d_q3_is_monotone_on_cubes_but_not_across_a_jump():
    mesh = spec.Mesh.uniform(2, 3)
    a = np.ones(mesh.cells)
    assert spec.monotonicity(mesh, 3, a=a, boundary_data=True).monotone is True
    a[0] = 100
    assert spec.monotonicity(mesh, 3, a=a, boundary_data=True).monotone is False
    assert spec.monotonicity(mesh, 3, a=a, boundary_data=False).monotone is True


def test_the_checkers_of_this_file_reject_false_inputs():
    false_meshes.check_that_an_inverse_can_get_either_answer()
    false_meshes.check_that_one_cells_barriers_for_too_wide_a_range_are_rejected()
