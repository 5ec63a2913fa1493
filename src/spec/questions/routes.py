"""Which method decides A^-1 R >= 0: the whole inverse, or a certificate."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from spec.arguments import memory_limit
from spec.proof import ProofError
from spec.proof.matrix import inverse
from spec.proof.matrix.bounded import Bounded, Indices
from spec.proof.matrix.certificates import Checker
from spec.proof.matrix.entries import Entries
from spec.proof.verdict import Verdict
from spec.search.large import Search
from spec.search.patches import Boxes

QUICK = 1100  # unknowns, up to which the whole inverse takes a fraction of a second
MAX_ENTRIES = 10**8
BYTES = 200  # for each entry, at the peak of a search


def most_entries() -> int:
    return min(MAX_ENTRIES, memory_limit()[0] // BYTES)


@dataclass(frozen=True)
class System:
    a: Bounded
    r: Bounded | None = None
    entries: Entries | None = None  # of A, if they are at hand
    definite: bool = False
    boxes: Boxes | None = None
    name: Callable[[int], str] = "row {}".format

    def decide(self, brief: bool = False) -> Verdict:
        """A `brief` answer may be "undecided" where more work would settle it."""
        n = self.a.values.shape[0]
        methods: list[Callable[[], Verdict]]
        has_inverse = n <= inverse.MAX_UNKNOWNS
        if n <= QUICK or (has_inverse and self.a.values.nnz > n * n / 20):
            methods = [self._by_inverse, lambda: self._by_certificate(True)]
        elif has_inverse and not brief:
            if first := self._by_certificate(True):
                return first
            methods = [self._by_inverse, lambda: self._by_certificate(False)]  # for a witness
        else:
            return self._by_certificate(brief)
        first = methods[0]()
        second = methods[1]() if first.monotone is None else first
        return first if second.monotone is None else second

    def _by_inverse(self) -> Verdict:
        return inverse.decide(self.entries or self.a.entries(), self.r)

    def _by_certificate(self, brief: bool) -> Verdict:
        if (count := self.a.values.nnz) > most_entries():
            return Verdict(None, f"{count:,} entries are past the limit of {most_entries():,}")
        try:
            search = Search(Checker(self.a, self.r, self.definite), self.boxes, brief)
        except ProofError as error:
            return Verdict(None, str(error))
        verdict = search.run()
        if verdict.monotone is None and self.entries:
            singular = inverse.plainly_singular(self.entries)
            verdict = verdict if singular is None else singular
        if verdict.monotone is None and search.stuck:
            places = ", ".join(map(self.name, search.stuck))
            return replace(verdict, reason=f"{verdict.reason}; it stuck at {places}")
        return verdict


def renumbered(verdict: Verdict, inputs: Indices, count: int) -> Verdict:
    """Count all `count` nodes, where the verdict counts the unknowns, which lead the `inputs`."""

    def spread(values: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(np.bincount(inputs[: len(values)], values, count).tolist())

    def moved(entry: Any) -> Any:
        return entry and replace(
            entry, row=int(inputs[entry.row]), column=int(inputs[entry.column])
        )

    if example := moved(verdict.counterexample):
        response = spread(example.response)
        if verdict.counterexample and verdict.counterexample.column >= len(example.response):
            response = tuple(np.add(response, spread(example.load)).tolist())  # the data itself
        example = replace(example, load=spread(example.load), response=response)
    return replace(verdict, witness=moved(verdict.witness), counterexample=example)
