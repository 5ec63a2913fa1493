"""What the checkers decide: is S = A^-1 R non-negative? A question derives A and R itself."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np
from flint import arb

from spec.basics.arguments import Indices
from spec.proof.arithmetic import cached_property
from spec.proof.decision import Decision, FailingInput, Obstacle, all_hold, undecided
from spec.proof.matrix.enclosure import Enclosure


@dataclass(frozen=True)
class Question(ABC):
    """The rows of S are the unknowns, and its columns are the inputs.

    With a `tolerance`, it asks instead whether any inputs in [0, 1] give an output below minus
    that share of the highest one.
    """

    tolerance: Fraction = field(default=Fraction(0), kw_only=True)

    @property
    @abstractmethod
    def left(self) -> Enclosure:
        """A, which is square."""

    @property
    @abstractmethod
    def right(self) -> Enclosure | None:
        """R, or None for the identity."""

    @property
    def size(self) -> int:
        """The number of unknowns."""
        return self.left.shape[0]

    @cached_property
    def inputs(self) -> Enclosure:
        """R, even if it is the identity."""
        return Enclosure.identity(self.size) if self.right is None else self.right

    @property
    def data(self) -> Enclosure:
        """R for inputs in the user's units, of which the reach speaks. See `unit`."""
        return self.inputs

    @property
    def has_floats(self) -> bool:
        """Whether floats enclose A and the `data`."""
        return self.left.is_finite and self.data.is_finite

    def unit(self, column: int) -> arb:
        """The positive factor by which this `column` of `data` exceeds that of R."""
        return arb(1)

    @property
    def takes_loads(self) -> bool:
        """Whether R has the identity among its columns, so that S >= 0 gives A^-1 >= 0."""
        return self.right is None

    @property
    def is_steady(self) -> bool:
        """Whether the inputs are loads, and not old values."""
        return self.right is None

    @property
    def is_definite(self) -> bool:
        """Whether A is symmetric positive definite by its construction."""
        return False

    @property
    def input_nodes(self) -> Indices | None:
        """The user's number for each input, of which the unknowns are the first; or None."""
        return None

    @property
    def node_count(self) -> int:
        """How many nodes the user counts."""
        return self.size

    def answer(self, decision: Decision) -> Decision:
        """The answer to this question, from a `decision` on the signs of S."""
        return self.numbered(self.within_tolerance(decision))

    def within_tolerance(self, decision: Decision) -> Decision:
        """A negative entry of S does not answer a question that has a tolerance."""
        if self.tolerance == 0 or decision.monotone is not False or decision.singular:
            return decision
        return undecided(Obstacle.UNKNOWN_DEPTH, m_matrix=decision.m_matrix)

    def refutation(self, decision: Decision) -> Decision:
        """A "no" from a negative entry of S, with what that shows of A."""
        m_matrix = all_hold(self.left.is_z_matrix, False if self.right is None else None)
        return replace(decision, m_matrix=m_matrix)

    def numbered(self, decision: Decision) -> Decision:
        """The `decision`, with the user's numbers in place of the rows and columns of S."""
        nodes = self.input_nodes
        if nodes is None:
            return decision
        if decision.witness is not None:
            row = int(nodes[decision.witness.row])
            column = int(nodes[decision.witness.column])
            return replace(decision, witness=replace(decision.witness, row=row, column=column))
        if decision.counterexample is not None:
            return replace(decision, counterexample=self._on_nodes(decision.counterexample, nodes))
        return decision

    def _on_nodes(self, example: FailingInput, nodes: Indices) -> FailingInput:
        load = np.bincount(nodes, example.load, self.node_count)
        response = np.bincount(nodes[: self.size], example.response, self.node_count)
        if example.column >= self.size:  # a Dirichlet value is part of the solution
            response = response + load
        return replace(
            example,
            row=int(nodes[example.row]),
            column=int(nodes[example.column]),
            load=tuple(load.tolist()),
            response=tuple(response.tolist()),
        )


@dataclass(frozen=True)
class MatrixQuestion(Question):
    """A u = f for the `matrix` A; or, with `rhs` as R, A u = R f."""

    matrix: Enclosure
    rhs: Enclosure | None = None

    @property
    def left(self) -> Enclosure:
        """The matrix as given."""
        return self.matrix

    @property
    def right(self) -> Enclosure | None:
        """The right-hand side as given."""
        return self.rhs
