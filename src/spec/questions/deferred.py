"""A verdict whose answer is known, and whose reach and advice are worked out when first read."""

from collections.abc import Callable
from threading import RLock

from spec.proof.verdict import Verdict

Stage = Callable[[Verdict], Verdict]

# What can be read with no stage done, and with the first one done. All else needs both.
FROM_THE_CHECKER = {
    *("monotone", "is_decided", "reason", "headline", "method", "theorem"),
    *("m_matrix", "singular", "witness", "counterexample"),
}
FROM_THE_REACH = {"reach"}


def deferred(verdict: Verdict, with_reach: Stage, with_advice: Stage) -> Verdict:
    """Stands for `with_advice(with_reach(verdict))`. Neither may change the checker's fields."""
    result = object.__new__(_Deferred)
    _fields(result).update(vars(verdict), work=_Work(verdict, [with_reach, with_advice]))
    return result


class _Work:
    """The verdict so far, and the stages that are left. A stage that raises is left to do."""

    def __init__(self, verdict: Verdict, stages: list[Stage]) -> None:
        self.verdict = verdict
        self.stages = stages
        self.turn = RLock()

    def advance(self, *, leaving: int) -> Verdict:
        while len(self.stages) > leaving:
            self.verdict = self.stages[0](self.verdict)
            del self.stages[0]
        return self.verdict


class _Deferred(Verdict):
    """It turns into a plain `Verdict` once all is worked out.

    Comparing, hashing, copying, pickling and `dataclasses.replace` all start by reading a field or
    `__class__`, so none of them sees this class.
    """

    def __getattribute__(self, name: str) -> object:
        fields = _fields(self)
        work = fields.get("work")
        if name not in FROM_THE_CHECKER and isinstance(work, _Work):
            with work.turn:
                verdict = work.advance(leaving=1 if name in FROM_THE_REACH else 0)
                if work.stages:
                    return verdict.reach
                later = vars(verdict).keys() - FROM_THE_CHECKER
                fields.update({key: getattr(verdict, key) for key in later})
                fields.pop("work", None)
                object.__setattr__(self, "__class__", Verdict)
        return object.__getattribute__(self, name)


def _fields(verdict: Verdict) -> dict[str, object]:
    fields: dict[str, object] = object.__getattribute__(verdict, "__dict__")
    return fields
