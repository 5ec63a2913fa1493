"""The closing summary of a run that selects a few claims: what each says, and how it fared."""

import re
from collections.abc import Iterator, Sequence

from spec.plugin import wording
from spec.plugin.claims import Claim, Result
from spec.plugin.wording import wrap

FEW = 20  # claims, up to which each is shown


def summary(claims: Sequence[Claim], results: Sequence[Result]) -> Iterator[str]:
    """The results that the run earned, and then each of the `claims` that it reached."""
    yield from wording.results(results)
    for claim in _meant(claims):
        yield from wording.standing(claim)
        yield from wrap(claim.statement, indent=4)
        yield from wording.checked(claim, indent=4)
        yield from _values(claim)
    yield from wording.failures(claims)
    yield from wording.withheld(claims)


def _meant(claims: Sequence[Claim]) -> list[Claim]:
    """All but those that were only touched, by tests which they share with a claim that ran."""
    shared = {test for claim in claims if claim.status != "not run" for test in claim.outcomes}
    return [c for c in claims if c.status != "not run" or c.outcomes.keys() - shared]


def _values(claim: Claim) -> Iterator[str]:
    if not claim.values:
        return
    rows = [(name, *claim.values[name]) for name in sorted(claim.values, key=_by_numbers)]
    width = max(len(name) for name in claim.values)
    for name, printed, computed in [("", "printed", "computed"), *rows]:
        yield f"      {name:<{width}}  {printed:>9}  {computed:>10}"


def _by_numbers(name: str) -> list[int | str]:
    """A key that puts 7 before 15."""
    return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]
