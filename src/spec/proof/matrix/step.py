"""One step of the θ-method for M u' + K u = 0, with the shift σ = 1 / dt:

(σM + θK) u_new = (σM - (1 - θ)K) u_old.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from spec.basics.arguments import Indices
from spec.proof.matrix.enclosure import Enclosure, weighted_sum
from spec.proof.matrix.question import Question
from spec.proof.matrix.rounding import LEAST

LEAST_LUMP = 1e-5  # beside its row's entries, a sum that is no zero with round-off, as for P²


def new_side(stiffness: Enclosure, mass: Enclosure, shift: Fraction, theta: Fraction) -> Enclosure:
    """The matrix σM + θK, which multiplies the new values."""
    return weighted_sum(shift, mass, theta, stiffness)


def old_side(stiffness: Enclosure, mass: Enclosure, shift: Fraction, theta: Fraction) -> Enclosure:
    """The matrix σM - (1 - θ)K, which multiplies the old values."""
    return weighted_sum(shift, mass, theta - 1, stiffness)


def held_data(stiffness: Enclosure, free: Indices, fixed: Indices) -> Enclosure:
    """R's columns for the `fixed` nodes, if these keep their values: old side minus new is -K."""
    return stiffness.part(free, fixed).times(Fraction(-1))


@dataclass(frozen=True)
class StepQuestion(Question):
    """A step with a user's matrices. Its inputs are the old values and the Dirichlet data.

    Attributes:
        stiffness: K, on all nodes.
        mass: M, on all nodes.
        dt: the time step.
        theta: the weight of the new values in K u.
        fixed: the distinct Dirichlet nodes.
        changing: whether their new values are further inputs, or else equal the old ones.
    """

    stiffness: Enclosure
    mass: Enclosure
    dt: Fraction
    theta: Fraction
    fixed: Indices
    changing: bool = False

    @property
    def node_count(self) -> int:
        """The free and the fixed nodes."""
        return self.stiffness.shape[0]

    @cached_property
    def free(self) -> Indices:
        """The nodes that are not fixed."""
        return np.setdiff1d(np.arange(self.node_count), self.fixed)

    @cached_property
    def left(self) -> Enclosure:
        """The new side, on the free nodes."""
        new = new_side(self.stiffness, self.mass, 1 / self.dt, self.theta)
        return new.part(self.free, self.free)

    @cached_property
    def right(self) -> Enclosure:
        """The old side on the free nodes, and then the columns for the data."""
        old = old_side(self.stiffness, self.mass, 1 / self.dt, self.theta)
        values = old.part(self.free, self.free)
        if not self.changing:
            return values.beside(held_data(self.stiffness, self.free, self.fixed))
        new = new_side(self.stiffness, self.mass, 1 / self.dt, self.theta)
        old_data = old.part(self.free, self.fixed)
        new_data = new.part(self.free, self.fixed).times(Fraction(-1))
        return values.beside(old_data).beside(new_data)

    @property
    def input_nodes(self) -> Indices:
        """The free nodes, and then the fixed ones: twice, if their data change."""
        data = [self.fixed, self.fixed] if self.changing else [self.fixed]
        return np.concatenate([self.free, *data])

    @np.errstate(all="ignore")
    def lumped(self) -> "StepQuestion | None":
        """The same step with the mass lumped by row sums; None if that is no change, or no mass."""
        mass = self.mass.lumped()
        pattern = self.mass.pattern
        is_diagonal = (pattern.sum(axis=1) == pattern.diagonal())[self.free].all()
        share = mass.mid.diagonal() / abs(self.mass.mid).sum(axis=1).clip(min=LEAST)
        if is_diagonal or not (share[self.free] > LEAST_LUMP).all():
            return None
        return replace(self, mass=mass)
