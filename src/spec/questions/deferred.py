"""A verdict whose answer is known, and whose reach and advice are worked out when first read."""

from collections.abc import Callable
from threading import RLock

from spec.proof.verdict import Verdict, _with_later_fields
from spec.questions import _kept

Stage = Callable[[Verdict], Verdict]

# What can be read with no stage done, and with the first one done. All else needs both.
FROM_THE_CHECKER = {
    *("monotone", "is_decided", "reason", "headline", "method", "theorem"),
    *("m_matrix", "singular", "witness", "counterexample"),
}
FROM_THE_REACH = {"reach"}

_QUEUE = _kept.Queue()


def deferred(
    verdict: Verdict, with_reach: Stage, with_advice: Stage, *, brief: Verdict | None = None
) -> Verdict:
    """Stands for `with_advice(with_reach(verdict))`. Neither may change the checker's fields.

    If the reach costs more than a text is worth, `brief` is the verdict to print instead.
    """
    work = _Work(verdict, (with_reach, with_advice), brief)
    _QUEUE.admit(work)
    return _with_later_fields(verdict, work)


class _Work:
    """The verdict so far, and the stages that are left. A stage that raises is left to do."""

    def __init__(self, verdict: Verdict, stages: tuple[Stage, ...], brief: Verdict | None) -> None:
        self.brief = brief
        self._verdict = verdict
        self._stages = stages
        self._turn = RLock()

    def source_of(self, name: str) -> Verdict:
        """A verdict in which the attribute of this `name` is final."""
        return self._advance(leaving=1 if name in FROM_THE_REACH else 0)

    def finish(self) -> Verdict:
        return self._advance(leaving=0)

    def unfinished(self) -> list[object]:
        return list(self._stages)

    def _advance(self, *, leaving: int) -> Verdict:
        with self._turn:
            while len(self._stages) > leaving:
                self._verdict = self._stages[0](self._verdict)
                self._stages = self._stages[1:]
            return self._verdict
