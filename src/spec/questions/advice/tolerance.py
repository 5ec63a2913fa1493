"""What to say of a tolerance: the one that would pass, and what to call a step within one."""

from decimal import ROUND_CEILING
from math import ceil, inf, log10, nextafter

from spec.basics import numerals
from spec.proof.matrix.question import Question
from spec.proof.matrix.reach import Enclosed
from spec.questions.advice.notes import Kind, Note
from spec.questions.verdict import Verdict

HARMLESS = 1e-6  # a share of the highest value, up to which a "no" names its tolerance


def passing(question: Question) -> str:
    """What to call a step that gets a "yes". One that is only within a tolerance is not safe."""
    return "safe" if question.tolerance == 0 else "within the tolerance"


def yes_in_words(question: Question) -> str:
    """What to call any `question` that gets a "yes". A steady one is monotone, and not safe."""
    if question.is_steady and question.tolerance == 0:
        return "monotone"
    return passing(question)


def on_a_bound(verdict: Verdict, enclosed: Enclosed) -> tuple[Note, ...]:
    """If there is no "yes", the bound that is known and the tolerance that it would pass."""
    share = deepest_share(enclosed)
    if verdict.monotone or share == inf or (verdict.is_decided and share > HARMLESS):
        return ()
    return (Note(Kind.BOUND, bound_in_words(share)),)


def deepest_share(enclosed: Enclosed) -> float:
    """An upper bound on how far the lowest value is below 0, as a share of the highest."""
    reach = enclosed.reach
    if reach.highest <= 2 * reach.error:
        return inf
    least_highest = nextafter(reach.highest - reach.error, 0)
    return max(nextafter(-enclosed.floor / least_highest, inf), 1e-300)


def bound_in_words(share: float) -> str:
    """In words: nothing falls below this `share` of the highest, and which tolerance passes."""
    if not share < 1e300:
        return "the lowest value is out of all proportion to the highest"
    bound = numerals.text(numerals.rounded(share, 1, ROUND_CEILING))
    tolerance = 10.0 ** ceil(log10(1.5 * share))
    return (
        f"nothing falls below -{bound} times the highest value: "
        f"a tolerance of {tolerance:g} would pass"
    )
