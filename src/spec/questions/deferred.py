"""A verdict whose answer is known, and whose other fields are worked out when first read."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from threading import RLock
from typing import NamedTuple

from spec.basics.blas import without_flags
from spec.proof.verdict import Verdict, with_later_fields
from spec.questions import kept

Stage = Callable[[Verdict], Verdict]

# For each attribute that is worked out later, the stages that it needs, in order.
_NEEDS = {
    "reach": ("reach",),
    "notes": ("reach", "advice"),
    "safe_step": ("reach", "advice"),
    "assumes": ("reach", "advice"),
    "counterexample": ("counterexample",),
}

_QUEUE = kept.Queue()
if hasattr(os, "register_at_fork"):  # Windows has no fork
    os.register_at_fork(after_in_child=_QUEUE.reset)


def deferred(
    verdict: Verdict,
    with_reach: Stage,
    with_advice: Stage,
    *,
    brief: Verdict | None = None,
    with_counterexample: Stage | None = None,
    only_on_request: bool = False,
    cost: int = 0,
) -> Verdict:
    """Stands for `with_advice(with_reach(verdict))`. No stage may change the checker's answer.

    Args:
        verdict: the checker's.
        with_reach: adds the reach.
        with_advice: adds the notes, the safe step and the assumptions.
        brief: the verdict to print until the reach is read, if that is too costly for a text.
        with_counterexample: adds a counterexample, which no text waits for.
        only_on_request: whether nothing but reading that very field may start that stage.
        cost: the bytes that it must hold, to be worth finishing only for the sake of memory.
    """
    stages = {"reach": with_reach, "advice": with_advice}
    if with_counterexample is not None:
        stages["counterexample"] = with_counterexample
    whole = _NEEDS["notes"] + (() if only_on_request else _NEEDS["counterexample"])
    work = _Work(verdict, stages, brief, _NEEDS | {"__dict__": whole})
    _QUEUE.admit(work, cost)
    return with_later_fields(verdict, work)


class _Progress(NamedTuple):
    """How far the work has got. It is replaced whole, so that no stage is left half done."""

    verdict: Verdict  # so far
    left: dict[str, Stage]  # the stages that are still to do, by name


class _Work:
    """Runs each stage of one verdict once. A stage that raises is left to do."""

    def __init__(
        self,
        verdict: Verdict,
        stages: dict[str, Stage],
        brief: Verdict | None,
        needs: dict[str, tuple[str, ...]],
    ) -> None:
        self._needs = needs  # for each attribute, and for `__dict__`, which is all of them
        self._progress = _Progress(verdict, stages)
        self._brief = brief
        self._turn = RLock()

    def source_of(self, name: str) -> Verdict:
        """A verdict in which the attribute of this `name` is final."""
        if any(stage in self._progress.left for stage in self._needs[name]):
            with self._turn:
                self._run(self._needs[name])
        return self._progress.verdict

    def to_print(self) -> tuple[Verdict, Iterable[str]]:
        """The verdict to print, and the names of the fields that it leaves out."""
        return self._in_brief() or (self.source_of("notes"), self._progress.left.keys())

    def _in_brief(self) -> tuple[Verdict, Iterable[str]] | None:
        """What to print while a costly reach is unread, and what that leaves out; or else None."""
        known, left = self._progress  # read once, as another thread may be at work
        if self._brief is None or "reach" not in left:
            return None
        return replace(self._brief, counterexample=known.counterexample), left.keys()

    def finish(self) -> None:
        """Free its matrices, unless a reader is at work: after a fork, its turn would never end.

        A counterexample's stage holds none, and its search can take minutes. So it is left.
        """
        if self._turn.acquire(blocking=False):
            try:
                self._run(self._needs["notes"])
            finally:
                self._turn.release()

    def unfinished(self) -> list[object]:
        return list(self._progress.left.values())

    @without_flags()
    def _run(self, names: Iterable[str]) -> None:
        for name in names:
            verdict, left = self._progress
            if name in left:
                others = {other: stage for other, stage in left.items() if other != name}
                self._progress = _Progress(left[name](verdict), others)
