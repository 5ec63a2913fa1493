"""What each change of method does to the lowest value, in floats. The results are estimates."""

from dataclasses import replace

import numpy as np

from spec.proof.matrix.question import MatrixQuestion, Question
from spec.proof.matrix.step import StepQuestion
from spec.proof.numerals import rounded, text
from spec.proof.verdict import Verdict
from spec.questions._advice import ends
from spec.questions._advice.asymmetry import Asymmetry, upwinded
from spec.search import samples
from spec.search.solves import Solver

HELPS = 1 / 2  # of the undershoot, that a change may leave and still have removed most of it
EXPLAINS = 1 / 4  # and that it may leave, for what it changed to be named as the cause


class Trials:
    """Changes to the `question` that got this `verdict`, which is a "no"."""

    def __init__(self, verdict: Verdict, question: Question) -> None:
        self._question = question
        self._reach = verdict.reach
        self._known = ends.failing_row(verdict, question) if verdict.reach else []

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
        """Those of the named `changes` that remove most of the undershoot, and what they leave."""
        left = {name: self.lowest_if_it_helps(changed) for name, changed in changes.items()}
        return {name: lowest for name, lowest in left.items() if lowest is not None}

    def blame_the_skew_part(self, asymmetry: Asymmetry, *, upwinding_cures: bool = False) -> bool:
        """Whether upwinding only what the skew part made wrong removes most of the undershoot.

        Full upwinding would show less: it also removes the wrong signs of the symmetric part.
        But if there are none, and `upwinding_cures`, that was this very trial.
        """
        if not asymmetry.wrong_signs.nnz:
            return False
        changed = _upwinded(self._question, asymmetry)
        if upwinding_cures and changed.left.is_z_matrix:
            return True
        return self.lowest_if_it_helps(changed, EXPLAINS) is not None


def _upwinded(question: Question, asymmetry: Asymmetry) -> Question:
    """A step's mass is lumped too, as it is for the cure."""
    if isinstance(question, StepQuestion):
        stiffness = upwinded(question.stiffness, asymmetry.wrong_signs)
        return replace(question.lumped() or question, stiffness=stiffness)
    if isinstance(question, MatrixQuestion):
        return replace(question, matrix=upwinded(question.matrix, asymmetry.wrong_signs))
    raise TypeError(f"a {type(question).__name__} has no skew part")


def on_helpful_changes(left: dict[str, float]) -> tuple[str, ...]:
    """A note on the lowest value that is `left` by each, if there are any."""
    values = [f"about {text(rounded(lowest, 2))} with {name}" for name, lowest in left.items()]
    if not values:
        return ()
    return (f"by a trial in floats, the lowest value is only {', or '.join(values)}",)


def on_the_skew_part(name: str) -> str:
    """What was seen of the matrix with this `name`. Its source is not known."""
    return f"likely cause: {name} is not symmetric, most often a sign of convection"
