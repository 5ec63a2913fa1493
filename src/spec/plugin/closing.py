"""Chooses what closes a run: each claim of a few, or the counts of many."""

import os
from collections.abc import Sequence

from spec.plugin import reports, selection, text_pictures
from spec.plugin.claims import Claim, Result
from spec.plugin.guards import Extent

_SKIPPED = "This run skipped tests of the checkers that these claims rest on."


def stencils(claims: Sequence[Claim]) -> list[str]:
    """The pictures, if the run reached only a few of the `claims`."""
    reached = _reached(claims)
    return text_pictures.lines(selection.meant(reached)) if _are_few(reached, claims) else []


def summary(
    claims: Sequence[Claim], results: Sequence[Result], checker_tests: Extent, *, is_gate: bool
) -> list[str]:
    """The last lines of the run. With `is_gate`, only the gate's sections matter."""
    reached = _reached(claims)
    if not reached:
        return []
    if is_gate:
        sections = {claim.section for claim in reached}
        lines = reports.summary([claim for claim in claims if claim.section in sections], results)
    elif _are_few(reached, claims):
        lines = list(selection.summary(reached, results))
    elif checker_tests is Extent.SOME_LEFT_OUT:  # then the last line speaks for the other rows
        failed = [claim for claim in claims if claim.has_failed]
        rows = {claim.row for claim in [*selection.meant(reached), *failed]}
        lines = reports.summary([claim for claim in claims if claim.row in rows], results)
    else:
        lines = reports.summary(claims, results)
    return lines + notes(checker_tests)


def notes(checker_tests: Extent, implementation: str | None = None) -> list[str]:
    """What a reader should know of the run as a whole."""
    found = [] if implementation is None else [f"The gate checked {implementation}."]
    if checker_tests is Extent.SOME_SKIPPED:
        found.append(_SKIPPED)
    if checker_tests is Extent.SOME_LEFT_OUT:
        command = "verify" if "SPEC_VERIFY" in os.environ else "pytest"
        found.append(f"Plain {command} also checks the other claims, and the checkers themselves.")
    return found


def _reached(claims: Sequence[Claim]) -> list[Claim]:
    return [claim for claim in claims if claim.outcomes]


def _are_few(reached: Sequence[Claim], claims: Sequence[Claim]) -> bool:
    return len(reached) <= selection.FEW and len(reached) < len(claims)
