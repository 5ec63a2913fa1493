"""The nodes along one axis, and their classes, in integers."""

from typing import NamedTuple

import z3

from spec.proof.general.notation import INTEGER, TRUTH, Formula, Number

period, reach, least_cells = z3.Ints("period reach least_cells")
place, cell, cells = z3.Ints("place cell cells")
other_cell, other_cells = z3.Ints("other_cell other_cells")
_passes = z3.Function("passes", INTEGER, INTEGER, INTEGER, TRUTH)


class AxisNode(NamedTuple):
    """The node at this `place` in this `cell`, on an axis of so many `cells` of `period` steps."""

    period: Number
    place: Number
    cell: Number
    cells: Number

    @classmethod
    def at(cls, period: int, index: int, last: int) -> "AxisNode":
        """The node with this `index`, on the axis that ends at `last`."""
        return cls(period, index % period, index // period, last // period)

    @property
    def steps(self) -> Number:
        """Its distance from the start of the axis, which is its index."""
        return self.period * self.cell + self.place

    @property
    def last(self) -> Number:
        """The index of the last node."""
        return self.period * self.cells

    @property
    def passes(self) -> Formula:
        """The outcome of a check at this node. Nothing is assumed of it, so it is any check."""
        return _passes(self.place, self.cell, self.cells)

    def is_on_a_grid(self, least_cells: Number) -> Formula:
        """It lies on its axis, which has `least_cells` or more."""
        has_a_place = z3.And(self.place >= 0, self.place < self.period)
        return z3.And(
            has_a_place, self.cell >= 0, self.steps <= self.last, self.cells >= least_cells
        )

    def has_the_class_of(self, other: "AxisNode", reach: Number) -> Formula:
        """They have one place, and the same distance to each end unless both are out of `reach`."""
        return z3.And(
            self.place == other.place,
            _are_alike(self.steps, other.steps, reach),
            _are_alike(self.last - self.steps, other.last - other.steps, reach),
        )


def _are_alike(steps: Number, other: Number, reach: Number) -> Formula:
    return z3.Or(steps == other, z3.And(steps > reach, other > reach))
