"""The closing summary of a run that selects a few claims: what each says, and how it fared."""

from collections.abc import Iterator, Sequence

from spec.plugin import exhibits, wording
from spec.plugin.claims import Claim, Result
from spec.plugin.wording import wrap

FEW = 20  # claims, up to which each is shown


def summary(claims: Sequence[Claim], results: Sequence[Result]) -> Iterator[str]:
    """The results that the run earned, and then each of the `claims` that it reached."""
    yield from wording.results(results)
    for claim in meant(claims):
        yield from wording.standing(claim)
        yield from wrap(claim.statement, indent=4)
        yield from wording.checked(claim, indent=4)
        yield from _values(claim)
    yield from wording.failures(claims)
    yield from wording.withheld(claims)


def meant(claims: Sequence[Claim]) -> list[Claim]:
    """All but those that were only touched, by tests which they share with a claim that ran."""
    shared = {test for claim in claims if claim.status != "not run" for test in claim.outcomes}
    return [c for c in claims if c.status != "not run" or c.outcomes.keys() - shared]


def _values(claim: Claim) -> Iterator[str]:
    values = [value for value, _ in exhibits.values(claim.exhibits)]
    if not values:
        return
    width = max(len(value.name) for value in values)
    for value in [exhibits.Value("", "printed", "computed"), *values]:
        yield f"      {value.name:<{width}}  {value.printed:>9}  {value.computed:>10}"
