"""What a user gets for the question "is it monotone?"."""

from __future__ import annotations  # so that `help` shows types by their short names

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple

from spec.proof.arithmetic import cached_property
from spec.proof.decision import Method
from spec.questions.findings import Counterexample, Reach, Witness

PICKLE_VERSION = 2  # version 1 has no number, and no `parts`
_FROM_THE_REACH = {"reach", "safe_step", "notes", "assumes"}  # the advice needs the reach too


class Later(NamedTuple):
    """The work that is left on a verdict. Each function does its part once, however often called.

    Attributes:
        with_reach: gives the verdict with its reach.
        with_advice: gives it with the notes, the safe step and the assumptions too.
        brief: the verdict to print until the reach is read, if that is too costly for a text.
        search: gives a counterexample, if that takes a search of its own. No text waits for it.
        is_search_long: whether no copy waits for it either.
    """

    with_reach: Callable[[], Verdict]
    with_advice: Callable[[], Verdict]
    brief: Verdict | None = None
    search: Callable[[], Counterexample | None] | None = None
    is_search_long: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class _Fields:
    """Those of a `Verdict`, which describes them. It can leave some to be worked out later."""

    monotone: bool | None
    reason: str
    m_matrix: bool | None = None
    witness: Witness | None = None
    singular: bool = False
    theorem: str | None = None
    safe_step: float | None = None
    notes: tuple[str, ...] = ()
    assumes: str = ""
    counterexample: Counterexample | None = None
    method: Method | None = None
    reach: Reach | None = None
    parts: tuple[str, ...] = field(default=(), repr=False)


_NAMES = [each.name for each in fields(_Fields) if each.repr]  # the reason stands for its parts


class Verdict(_Fields):
    """What `certify`, `certify_step` and `monotonicity` return. It is truthy only for a "yes".

    Each of them asks whether A u = R f gives u >= 0 for every input f >= 0.

    `str(verdict)` explains it. The `reach`, the safe step, the notes and the assumptions can take
    far longer than the answer, so they are worked out when they are first read. Until then the
    verdict holds a copy of its question. The text of a theorem's answer on a large mesh has the
    reach and the counterexample only once they are read.

    Attributes:
        monotone: whether no input >= 0 gives a negative value, or with a tolerance, none below
            it. None means undecided.
        reason: what was shown, and by which method; or why there is no answer.
        m_matrix: whether the matrix A that is inverted is an M-matrix, or None if that is open.
        witness: for a "no", a negative entry of the inverse or of the step.
        singular: whether A was shown to be singular. The answer is then "no".
        theorem: the name of the theorem that gave a "yes", if one did.
        safe_step: for a time step that gets no "yes", one that does, if one was found. With a
            tolerance, that step is only within the tolerance.
        notes: where the extremes are met, what repeated steps do, causes, remedies and caveats.
        assumes: the question that was answered, in a line.
        counterexample: an input with a negative response, for a "no" that has no witness. A "no"
            from the theorem on high degrees may have both. Past 200,000 unknowns, only reading
            this field searches for it, and a copy that is made before then has None.
        method: the kind of check that gave the answer.
        reach: the lowest and the highest value for inputs in [0, 1], or None if not computed.
        parts: the two that the reason is made of: the finding, and any words on the method.
    """

    _later: Later  # only a verdict from `unfinished` has it, and only that reaches these properties

    @cached_property
    def reach(self) -> Reach | None:
        return self._later.with_reach().reach

    @cached_property
    def safe_step(self) -> float | None:
        return self._later.with_advice().safe_step

    @cached_property
    def notes(self) -> tuple[str, ...]:
        return self._later.with_advice().notes

    @cached_property
    def assumes(self) -> str:
        return self._later.with_advice().assumes

    @cached_property
    def counterexample(self) -> Counterexample | None:
        assert self._later.search is not None
        return self._later.search()

    @property
    def is_decided(self) -> bool:
        """Whether the answer is "yes" or "no"."""
        return self.monotone is not None

    @property
    def headline(self) -> str:
        """The first line of the text."""
        answer = {True: "monotone", False: "not monotone", None: "undecided"}[self.monotone]
        if self.method is Method.TOLERANCE:
            answer += " within the tolerance"
        finding, _ = self.parts or (self.reason, "")
        return f"{answer}: {finding}"

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain data, as `check --json` prints them."""
        data = self._copied()
        for name in ("witness", "counterexample", "reach"):
            if data[name] is not None:
                data[name] = dict(vars(data[name]))
        return data

    def __bool__(self) -> bool:
        return self.monotone is True

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Verdict):
            return NotImplemented
        return self._compared() == other._compared()

    def __hash__(self) -> int:
        return hash(self._compared())

    def __getstate__(self) -> dict[str, Any]:
        """A copy or a pickle has the fields, and no work."""
        return {"version": PICKLE_VERSION, **self._copied(), "parts": self.parts}

    def __setstate__(self, state: dict[str, Any]) -> None:
        values = dict(state)
        version = values.pop("version", 1)
        if version == 1:
            finding, _, how = values["reason"].partition(", by ")
            values["parts"] = finding, how
        elif version != PICKLE_VERSION:
            raise ValueError(
                f"the verdict was pickled in format version {version}, "
                f"and this release reads only up to {PICKLE_VERSION}"
            )
        vars(self).update(values)

    def __repr__(self) -> str:
        printed = {name: repr(value) for name, value in self._printed().items()}
        return f"Verdict({', '.join(f'{name}=' + printed.get(name, '...') for name in _NAMES)})"

    def __str__(self) -> str:
        printed = self._printed()
        _, how = self.parts or (self.reason, "")
        shown_by = how and f"shown by {how}"
        assumes = printed["assumes"] and f"assumes: {printed['assumes']}"
        for_the_user = self.headline, printed.get("reach"), *printed["notes"]
        for_a_referee = shown_by, self.witness, printed.get("counterexample"), assumes
        return "\n  ".join(str(part) for part in (*for_the_user, *for_a_referee) if part)

    def _without(self, *left_out: str) -> dict[str, Any]:
        """The other fields, by name. Reading them works them out."""
        return {name: getattr(self, name) for name in _NAMES if name not in left_out}

    def _compared(self) -> tuple[object, ...]:
        """At a high degree the counterexample is left out, as it may be still to come."""
        left_out = ["counterexample"] if self.method is Method.HIGH_DEGREE else []
        return tuple(self._without(*left_out).values())

    def _copied(self) -> dict[str, Any]:
        """All fields; but None for a counterexample that a long search has yet to find."""
        if "counterexample" not in vars(self) and self._later.is_search_long:
            return dict.fromkeys(_NAMES) | self._without("counterexample")
        return self._without()

    def _printed(self) -> dict[str, Any]:
        """The fields, but for those that a text does not wait for."""
        known = vars(self).copy()
        brief = self._later.brief if _FROM_THE_REACH.isdisjoint(known) else None
        if brief is None:
            printed = self._without("counterexample")
        else:
            printed = brief._without("counterexample", "reach")  # noqa: SLF001
        if "counterexample" in known:
            printed["counterexample"] = self.counterexample
        return printed


def unfinished(answer: Verdict, later: Later) -> Verdict:
    """The `answer`, with the fields that `later` gives left to be worked out when first read."""
    verdict = replace(answer)
    values = vars(verdict)
    values["_later"] = later
    for name in _FROM_THE_REACH:
        del values[name]
    if later.search is not None:
        del values["counterexample"]
    return verdict
