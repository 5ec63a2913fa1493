"""How far out of bounds a question's outputs go: enclosed where that is affordable."""

from dataclasses import replace
from decimal import ROUND_CEILING
from math import ceil, inf, log10, nextafter
from typing import NamedTuple

import numpy as np

from spec.proof import numerals
from spec.proof.matrix import highest
from spec.proof.matrix.reach import Enclosed
from spec.proof.matrix.step import StepQuestion
from spec.proof.meshes.question import MeshQuestion
from spec.proof.verdict import Method, Reach, Verdict
from spec.questions import _costly_reach
from spec.questions._advice import causes, ends
from spec.questions._costly_reach import MOST_UNKNOWNS as MOST_UNKNOWNS
from spec.questions.inquiry import Inquiry
from spec.search import samples

ACCURACY = 1e-7  # of an iterative solve for the highest value
GOOD_ENOUGH = 1e-3  # the error of that value, as a share of it
HARMLESS = 1e-6  # a share of the highest value, up to which a "no" names its tolerance


class _Located(NamedTuple):
    """A reach, and the unknowns at which its two ends are met."""

    reach: Reach
    lowest_row: int
    highest_row: int


@np.errstate(all="ignore")
def with_reach(verdict: Verdict, inquiry: Inquiry) -> Verdict:
    """The inquiry's `verdict`, with its reach and the notes that go with that."""
    question = inquiry.question
    if verdict.singular or question.size == 0:
        return verdict
    if _costly_reach.is_never_computed(verdict, inquiry):
        return _costly_reach.left_out(verdict, question)
    if not question.has_floats:
        return verdict
    found = _by_one_solve(verdict, inquiry)
    enclosed = inquiry.enclosed(is_needed=False) if found is None else None
    notes = verdict.notes
    if enclosed is not None:
        found = _Located(enclosed.reach, *enclosed.rows)
        notes = (*_on_tolerance(verdict, enclosed), *notes)
    found = found or _by_samples(verdict, inquiry)
    if found is None:
        return verdict
    if verdict.monotone and verdict.method is not Method.TOLERANCE:
        found = found._replace(reach=replace(found.reach, lowest=0.0))
    notes = (*_on_places(found, inquiry), *notes, *_on_an_overshoot(found, inquiry))
    return replace(verdict, reach=found.reach, notes=notes)


def _by_one_solve(verdict: Verdict, inquiry: Inquiry) -> _Located | None:
    question = inquiry.question
    if not highest.applies(question, verdict):
        return None
    solver = inquiry.solver
    load = question.data.mid.sum(axis=1)
    u = solver(load, ACCURACY)
    loads_every_row = (load / solver.rows).min() > 1e-3 * (load / solver.rows).max()
    reach = highest.check(question, verdict, u, u if loads_every_row else solver(solver.rows, 1e-6))
    if reach is None or reach.error is None or reach.error > GOOD_ENOUGH * reach.highest:
        return None
    return _Located(reach, 0, int(u.argmax()))


def _by_samples(verdict: Verdict, inquiry: Inquiry) -> _Located | None:
    if inquiry.is_ill_conditioned:  # then sampled rows would be noise
        return None
    entry = verdict.witness or verdict.counterexample
    values, rows = inquiry.sampled_rows(None if entry is None else entry.row)
    lows, highs = samples.ends(values)
    if not np.isfinite([lows, highs]).all():
        return None
    reach = Reach(float(lows.min()), float(highs.max()), None, inquiry.question.is_steady)
    return _Located(reach, int(rows[lows.argmin()]), int(rows[highs.argmax()]))


def _on_places(found: _Located, inquiry: Inquiry) -> tuple[str, ...]:
    """Where the values that are clearly out of bounds are met."""
    rows = {"lowest": found.lowest_row, "highest": found.highest_row}
    names = {end: inquiry.name(rows[end]) for end in ends.out_of_bounds(found.reach)}
    places = [f"the {end} value is at {name}" for end, name in names.items()]
    if len(names) == 2 and names["lowest"] == names["highest"]:
        places = [f"the lowest and the highest value are at {names['lowest']}"]
    counting = "" if isinstance(inquiry.question, MeshQuestion) else ", counting from 0"
    return (", and ".join(places) + counting,) if places else ()


def _on_an_overshoot(found: _Located, inquiry: Inquiry) -> tuple[str, ...]:
    """Its likely cause, if the question has a K, and a constant input gives most of it."""
    question = inquiry.question
    if not (found.reach.overshoots and isinstance(question, StepQuestion | MeshQuestion)):
        return ()
    stiffness = question.stiffness if isinstance(question, StepQuestion) else question.matrices[0]
    note = causes.row_sum(stiffness.mid, int(question.free[found.highest_row]))
    if not note:
        return ()
    of_a_constant = inquiry.solver(question.data.mid.sum(axis=1), ACCURACY)[found.highest_row]
    return note if of_a_constant - 1 > (found.reach.highest - 1) / 2 else ()


def _on_tolerance(verdict: Verdict, enclosed: Enclosed) -> tuple[str, ...]:
    """If there is no "yes", the bound that is known and the tolerance that it would pass."""
    share = deepest_share(enclosed)
    if verdict.monotone or share == inf or (verdict.is_decided and share > HARMLESS):
        return ()
    return (bound_in_words(share),)


def deepest_share(enclosed: Enclosed) -> float:
    """An upper bound on how far the lowest value is below 0, as a share of the highest."""
    reach = enclosed.reach
    if reach.error is None or reach.highest <= 2 * reach.error:
        return inf
    least_highest = nextafter(reach.highest - reach.error, 0)
    return max(nextafter(-enclosed.floor / least_highest, inf), 1e-300)


def bound_in_words(share: float) -> str:
    """That bound, and a round tolerance that leaves it room."""
    if not share < 1e300:
        return "the lowest value is out of all proportion to the highest"
    bound = numerals.text(numerals.rounded(share, 1, ROUND_CEILING))
    tolerance = 10.0 ** ceil(log10(1.5 * share))
    return (
        f"nothing falls below -{bound} times the highest value: "
        f"a tolerance of {tolerance:g} would pass"
    )
