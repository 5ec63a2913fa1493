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
        if n > inverse.MAX_UNKNOWNS:
            return self._by_certificate(brief)
        is_sparse = n > QUICK and self.a.values.nnz <= n * n / 20
        if is_sparse and ((verdict := self._by_certificate(True)) or brief):
            return verdict
        whole = inverse.decide(self.entries or self.a.entries(), self.r)  # a "no" gets a witness
        verdict = self._by_certificate(not is_sparse) if whole.monotone is None else whole
        return whole if verdict.monotone is None else verdict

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

    def moved(e: Any) -> Any:
        return e and replace(e, row=int(inputs[e.row]), column=int(inputs[e.column]))

    if example := verdict.counterexample:
        load, response = spread(example.load), spread(example.response)
        if example.column >= len(example.response):
            response = tuple(np.add(response, load).tolist())  # the data itself
        example = replace(example, load=load, response=response)
    return replace(verdict, witness=moved(verdict.witness), counterexample=moved(example))
