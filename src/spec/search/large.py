"""The search for either certificate, on a sparse matrix of any size."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from spec.arguments import Floats
from spec.proof.matrix.bounded import refilled
from spec.proof.matrix.certificates import Bounds, Checker
from spec.proof.verdict import Counterexample, Verdict
from spec.search.patches import SIZES, Boxes, Patches
from spec.search.solves import Solver

MAX_SUSPECTS = 24  # columns that are solved for, in the hope of a negative entry
MAX_ROW = 40  # entries, for Lorenz's condition, which squares the matrix
MAX_STUCK = 3  # columns that no patch serves


class Search:
    """A `brief` one tries no large patch, and stops at the first column that resists."""

    def __init__(self, checker: Checker, boxes: Boxes | None = None, brief: bool = False) -> None:
        self.checker, self.boxes, self.brief = checker, boxes, brief
        self.tried: set[int] = set()
        self.stuck: list[int] = []  # nodes

    @np.errstate(all="ignore")
    def run(self) -> Verdict:
        checker, ones = self.checker, np.ones(self.checker.a.upper.shape[0])
        for cover in reversed(checker.covers):
            if not cover.missing.any():
                continue
            patches = self.inputs if cover is checker.covers[-1] else Patches(cover, self.boxes)
            for node, given_up in patches.search(SIZES[:2] if self.brief else SIZES):
                if given_up:
                    self.stuck.append(node)
                elif cover is checker.covers[0] and self.meets_lorenz:
                    break
                elif (verdict := self._refute_near(node)) is not None:
                    return verdict
                if len(self.stuck) >= (1 if self.brief else MAX_STUCK):
                    break
            if self.stuck:
                return Verdict(None, "within its budget the search found no certificate")
        if not checker.weigh(ones):
            for tolerance in (1e-3, 1e-7, 1e-13):
                if checker.weigh(w := self.backward(self.backward.rows, tolerance)):
                    break
            else:  # such as a matrix that is indefinite
                if (verdict := self._refute_near(int(w.argmin()))) is not None:
                    return verdict
                return Verdict(None, "no weight was found: the matrix may be close to singular")
        return checker.conclude()

    @cached_property
    def meets_lorenz(self) -> bool:
        """No local barrier exists if a positive entry lies at a corner of the stencil."""
        is_short = np.diff(self.forward.matrix.indptr).max() <= MAX_ROW
        return bool(is_short) and self.checker.split(self.forward(self.forward.rows, 1e-4))

    @cached_property
    def inputs(self) -> Patches:
        return Patches(self.checker.covers[-1], self.boxes)

    @cached_property
    def forward(self) -> Solver:
        return Solver(_middle(self.checker.a))

    @cached_property
    def backward(self) -> Solver:
        return Solver(_middle(self.checker.a).T.tocsr())

    def _refute_near(self, node: int) -> Verdict | None:
        a, r = self.checker.a, self.checker.r
        for column in self.inputs.suspects(node) if len(self.tried) < MAX_SUSPECTS else ():
            if column in self.tried:
                continue
            self.tried.add(column)
            load = _unit(column, len(self.inputs.home))
            response = self.forward(load if r is None else _middle(r) @ load)
            if not response[row := int(response.argmin())] < 0:
                continue
            solver = self.backward if r else self.forward
            for x in solver.lifted(_unit(row, len(response)) if r else load):
                if (verdict := self.checker.refute(x)).monotone is False:
                    if r is None:
                        load, response = (self.forward.matrix @ x).clip(0), x
                    response = np.ldexp(response, a.exponent - (r.exponent if r else 0))
                    vectors = tuple(load.tolist()), tuple(response.tolist())
                    of = "the step" if r else "the inverse"
                    example = Counterexample(int(response.argmin()), column, *vectors, of=of)
                    return replace(verdict, counterexample=example)
        return None


def _middle(bounds: Bounds) -> sparse.csr_array:
    return refilled(bounds.upper, (bounds.upper.data + bounds.lower.data) / 2)


def _unit(place: int, size: int) -> Floats:
    return np.array(np.arange(size) == place, dtype=float)
