"""What a safe step says of the user's: only one that is near shows it too short or too long."""

from fractions import Fraction

from spec.basics.numerals import rounded, text
from spec.questions.advice.notes import Kind, Note

FAR = 1000  # times longer or shorter than the user's, past which a safe step names no cause


def is_near(ratio: Fraction) -> bool:
    """Whether a step of this `ratio` to the user's is a change that the user could make."""
    return Fraction(1, FAR) <= ratio <= FAR


def on_a_step(claim: str, ratio: Fraction) -> Note:
    """After a "no": the `claim` that a step passes, whose length has this `ratio` to the user's."""
    if is_near(ratio):
        fault = "short" if ratio > 1 else "long"
        return Note(Kind.STEP_LENGTH, f"the time step is too {fault}: {claim}")
    return Note(
        Kind.OTHER_STEP, f"{claim}, but that is about {text(rounded(ratio, 2))} times this one"
    )
