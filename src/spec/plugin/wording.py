"""The parts that every closing summary has: the results, the failures, and what is withheld."""

import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from spec.plugin.claims import Claim, Result

WIDTH = 79
DOUBT = "a test of a checker failed"
NO_YES = (
    'its tests passed, but no answer that they got from `decide` is a "yes". Assert one; '
    'or if the claim is of a "no", give it the strength "verified"'
)
MOST_NAMED = 12  # claims that are withheld
MOST_CHECKED = 8  # statements under one claim

_Key = TypeVar("_Key")


def status(claim: Claim) -> str:
    """Its status, with the kind of an erratum, or with the word that it is only withheld."""
    if claim.is_withheld:
        return f"{claim.status} (withheld)"
    if claim.status == "erratum" and claim.kind:
        return f"{claim.status} ({claim.kind})"
    return claim.status


def standing(claim: Claim) -> list[str]:
    """Its name and status, and what this run left unchecked."""
    text = status(claim)
    if claim.status == "not run":
        text += f" {shortfall(claim)}"
    if claim.proof:
        text += f"; its written proof is in docs/{claim.proof}"
    if claim.status == "proved" and claim.rests_on:
        text += ", given " + ", ".join(theorem.id for theorem in claim.rests_on)
    not_run = [premise for premise in claim.uses if premise.status == "not run"]
    left_out = [premise for premise in not_run if not premise.tests("skipped")]
    unchecked = [premise.id for premise in left_out if not premise.proof]
    if unchecked:
        text += f"; of the claims that it uses, this run left out {', '.join(unchecked)}"
    return wrap(f"{claim.id} ({claim.location}): {text}", indent=0)


def shortfall(claim: Claim) -> str:
    """What follows "not run", for a claim of which some test did run."""
    text = f"in full, as {len(claim.tests('passed'))} of its tests passed"
    for reason in sorted({claim.reasons[test] for test in claim.tests("skipped")}):
        text += f"; skipped: {reason}"
    if claim.skipped_premises:
        text += f"; {skipped_premises(claim)}"
    return text


def skipped_premises(claim: Claim) -> str:
    return f"uses {', '.join(claim.skipped_premises)}, of which a test was skipped or marked xfail"


def checked(claim: Claim, indent: int) -> Iterator[str]:
    """The statements that the checkers made, to stand under the claim's own."""
    for statement in sorted(claim.checked)[:MOST_CHECKED]:
        yield from wrap(f"Checked: {statement}", indent)
    if len(claim.checked) > MOST_CHECKED:
        more = len(claim.checked) - MOST_CHECKED
        yield from wrap(f"And {more} more, which --claims-json lists.", indent)


def results(results: Sequence[Result]) -> Iterator[str]:
    for result in results:
        if text := outcome(result):
            yield from wrap(f"{result.title}: {text}", indent=0)


def outcome(result: Result) -> str:
    """Its text if the run earned it, or why that failed. It is empty if the run was too small."""
    if all(claim.status == claim.strength for claim in result.claims):
        return result.text
    if any(claim.has_failed for claim in result.claims):
        return "NOT SHOWN, since a claim failed."
    if any(claim.is_withheld for claim in result.claims):
        return f"NOT SHOWN, since {DOUBT}."
    return ""


def failures(claims: Sequence[Claim]) -> Iterator[str]:
    failed = [claim for claim in claims if claim.has_failed]
    if failed:
        yield from ("", "Failed:")
    by_premise = grouped(failed, lambda c: () if own_failure(c) else tuple(c.failed_premises))
    for claim in by_premise.pop((), []):
        yield from wrap(f"{claim.id} ({claim.location}): {claim.statement}")
        yield from checked(claim, indent=6)
        yield from wrap(own_failure(claim), indent=6)
    for premises, members in by_premise.items():
        yield from wrap(", ".join(claim.id for claim in members))
        verb = "it uses" if len(members) == 1 else "each uses"
        yield from wrap(f"{verb} {', '.join(premises)}", indent=6)


def own_failure(claim: Claim) -> str:
    """Why it has failed, apart from the claims that it uses; or nothing."""
    if not claim.tests("failed"):
        return NO_YES if claim.lacks_a_yes else ""
    first, *others = claim.tests("failed")
    more = f" and {len(others)} more" if others else ""
    return f"{first.rpartition('::')[2]}{more}: {claim.reasons[first]}"


def withheld(claims: Sequence[Claim]) -> Iterator[str]:
    doubted = [claim for claim in claims if claim.is_withheld]
    if doubted:
        yield from ("", f"Withheld, and counted as failed, since {DOUBT}:")
    for (first, *others), members in grouped(doubted, lambda c: tuple(sorted(c.doubts))).items():
        names = ", ".join(claim.id for claim in members[:MOST_NAMED])
        if len(members) > MOST_NAMED:
            names += f" and {len(members) - MOST_NAMED} more"
        more = f" and {len(others)} more" if others else ""
        yield from wrap(names)
        yield from wrap(f"{first}{more}: {members[0].doubts[first]}", indent=6)


def grouped(claims: Sequence[Claim], key: Callable[[Claim], _Key]) -> dict[_Key, list[Claim]]:
    groups = defaultdict(list)
    for claim in claims:
        groups[key(claim)].append(claim)
    return groups


def wrap(text: str, indent: int = 2) -> list[str]:
    margin = " " * indent
    return textwrap.wrap(
        text, WIDTH, initial_indent=margin, subsequent_indent=margin + "  ", break_on_hyphens=False
    )
