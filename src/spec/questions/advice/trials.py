"""Trials of a changed question: whether it passes, and what it leaves of the undershoot."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from spec.basics.numerals import about, rounded, text
from spec.proof.decision import Decision
from spec.proof.matrix.enclosure import Enclosure
from spec.proof.matrix.question import MatrixQuestion, Question
from spec.proof.matrix.step import StepQuestion
from spec.questions import routes
from spec.questions.advice.asymmetry import Asymmetry, off_diagonal, upwinded
from spec.questions.advice.effects import Effects, failing_row
from spec.questions.advice.notes import Kind, Note
from spec.questions.advice.screen import Guess, screen
from spec.questions.inquiry import Inquiry
from spec.questions.verdict import Verdict
from spec.search.matrix import samples
from spec.search.matrix.solves import Solver

MOST_EXACT = 100  # unknowns, for an inverse in exact arithmetic. With 336, one has taken 40 s
HELPS = 1 / 2  # of the undershoot, that a change may leave and still have removed most of it
EXPLAINS = 1 / 4  # and that it may leave, for what it changed to be named as the cause


def decide(question: Question) -> Decision:
    """The decision on a changed `question`, as far as little work settles it."""
    return routes.follow(Inquiry(question, brief=True, most_exact=MOST_EXACT))


def passes(question: Question) -> bool:
    """Whether a changed `question` is verified to get a "yes", within the budget of a trial."""
    if isinstance(question, StepQuestion) and screen(question) is not Guess.SAFE:
        return False
    decision = decide(question)
    if not decision.is_decided:
        decision = routes.follow(Inquiry(question, frugal=True, most_exact=MOST_EXACT))
    return decision.monotone is True


class Trials:
    """Estimates in floats, for changes to the `question` that got this `verdict`, a "no"."""

    def __init__(self, verdict: Verdict, question: Question) -> None:
        self._question = question
        self._reach = verdict.reach
        self._known = failing_row(verdict, question) if verdict.reach else []

    @np.errstate(all="ignore")
    def lowest_if_it_helps(self, changed: Question, most_left: float = HELPS) -> float | None:
        """The lowest value of the `changed` question, if at most that share of the old is left.

        A steady problem has no scale of its own, so there each is taken beside the highest.
        """
        reach = self._reach
        if reach is None or reach.lowest >= -(reach.error or 0) or not changed.has_floats:
            return None
        sample = samples.sample(Solver(changed.left.mid), changed.data.mid, self._known)
        scale = np.divide(sample.highest, reach.highest) if reach.steady else 1
        return sample.lowest if sample.lowest >= most_left * scale * reach.lowest else None

    def helpful(self, changes: dict[str, Question]) -> dict[str, float]:
        """For each of the named `changes` that removes most of the undershoot, what it leaves."""
        left = {name: self.lowest_if_it_helps(changed) for name, changed in changes.items()}
        return {name: lowest for name, lowest in left.items() if lowest is not None}

    def on_the_asymmetry(
        self, asymmetry: Asymmetry, effects: Effects | None, *, upwinding_cures: bool = False
    ) -> tuple[Note, ...]:
        """A note if upwinding only what the `asymmetry` made wrong removes most of the undershoot.

        Full upwinding would show less: it also removes the wrong signs of the symmetric part.
        But if there are none, and `upwinding_cures`, that was this very trial.
        The note points to the entry that does most to the negative one, by the `effects`.
        """
        if not asymmetry.wrong_signs.nnz:
            return ()
        question = self._question
        change = "upwinding that part"
        changed: Question
        if isinstance(question, StepQuestion):
            name, field, matrix = "K", "stiffness", question.stiffness
            lumped = question.lumped()  # as it is for the cure
            if lumped is not None:
                change += ", with lumping,"
            stiffness = upwinded(question.stiffness, asymmetry.wrong_signs)
            changed = replace(lumped or question, stiffness=stiffness)
        elif isinstance(question, MatrixQuestion):
            name, field, matrix = "the matrix", "matrix", question.matrix
            changed = replace(question, matrix=upwinded(question.matrix, asymmetry.wrong_signs))
        else:
            raise TypeError(f"a {type(question).__name__} has no skew part")
        i, j = _worst(asymmetry.wrong_signs, field, effects)
        positive = off_diagonal(matrix.mid).maximum(0)
        if not asymmetry.is_inside and (i, j) != _worst(positive, field, effects):
            return ()  # a few closures are not symmetric, but the fault is another's
        seen = _unlike_its_mirror(name, matrix, i, j)
        is_cured = upwinding_cures and changed.left.is_z_matrix
        if not is_cured and self.lowest_if_it_helps(changed, EXPLAINS) is None:
            return ()
        return (Note(Kind.ASYMMETRY, f"likely cause: {seen}; {change} removes most undershoot"),)


def _worst(entries: sparse.csr_array, field: str, effects: Effects | None) -> tuple[int, int]:
    """Which of these `entries` does most to the negative entry; with no `effects`, the largest."""
    listed = entries.tocoo()
    i, j = listed.coords
    added = listed.data if effects is None else effects.of(field, i, j, listed.data)
    worst = np.lexsort((-listed.data, -abs(added)))[0]
    return int(i[worst]), int(j[worst])


def _unlike_its_mirror(name: str, matrix: Enclosure, i: int, j: int) -> str:
    """In words: the `matrix` with this `name` is not symmetric, with its entry (`i`, `j`)."""
    entry = f"{about(matrix.mid[i, j], 3)} at ({i}, {j})"
    mirrored = f"{about(matrix.mid[j, i], 3)} at ({j}, {i})"
    return f"{name} is not symmetric, with {entry} and {mirrored}"


def on_helpful_changes(left: dict[str, float], question: Question) -> tuple[Note, ...]:
    """A note on the lowest value that is `left` by each change to the `question`, by name."""
    values = [f"about {text(rounded(lowest, 2))} with {name}" for name, lowest in left.items()]
    if not values:
        return ()
    seen = f"by a trial in floats, the lowest value is only {', or '.join(values)}"
    if question.size > samples.ALL_ROWS:
        seen += " (in sampled rows; others may go lower)"
    return (Note(Kind.HELP, seen),)
