"""The ledger as terminal text, JSON and Markdown."""

import json
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from spec.plugin.claims import STATUSES, Claim

JSON_VERSION = 1
WIDTH = 79


def summary(claims: Sequence[Claim]) -> Iterator[str]:
    """Counts by section; then each erratum, skipped claim and failure, in words."""
    margin = WIDTH - sum(len(status) + 1 for status in STATUSES)

    def row(title: str, members: Sequence[Claim]) -> str:
        counts = Counter(claim.status for claim in members)
        return title.ljust(margin) + "".join(f" {counts[s] or '.':>{len(s)}}" for s in STATUSES)

    yield " " * margin + "".join(f" {status}" for status in STATUSES)
    for title, members in _sections(claims).items():
        yield row(title, members)
    yield row("all claims", claims)

    if errata := [claim for claim in claims if claim.status == "erratum"]:
        yield from ("", "Errata:")
        for claim in errata:
            yield from _wrap(f"{claim.location}: {claim.statement}")
    skipped = defaultdict(list)
    for claim in claims:
        if claim.status == "not run" and (tests := claim.tests("skipped")):
            skipped[claim.reasons[tests[0]]].append(claim.id)
    if skipped:
        yield from ("", "Not run:")
        for reason, names in skipped.items():
            listed = ", ".join(names) if len(names) < 30 else f"{len(names)} claims"
            yield from _wrap(f"{reason}: {listed}")
    if failed := [claim for claim in claims if claim.status == "failed"]:
        yield from ("", "Failed:")
        for claim in failed:
            first, *others = claim.tests("failed")
            more = f" and {len(others)} more" if others else ""
            yield from _wrap(f"{claim.id} ({claim.location}): {claim.statement}")
            yield from _wrap(f"{first.rpartition('::')[2]}{more}: {claim.reasons[first]}", indent=6)


def as_json(claims: Sequence[Claim], implementation: str | None) -> str:
    entries = [
        {
            "id": claim.id,
            "section": claim.section,
            "location": claim.location,
            "statement": claim.statement,
            "strength": claim.strength,
            "status": claim.status,
            "tests": dict(sorted(claim.outcomes.items())),
            "reasons": dict(sorted(claim.reasons.items())),
        }
        for claim in claims
    ]
    document = {"version": JSON_VERSION, "implementation": implementation, "claims": entries}
    return json.dumps(document, indent=1) + "\n"


def as_markdown(claims: Sequence[Claim]) -> str:
    lines = ["# Claims", "", "Written by `pytest --claims-md=PATH`, from the outcomes of that run."]
    for title, members in _sections(claims).items():
        lines += ["", f"## {title}", "", "| Claim | Where | Statement | Status |"]
        lines.append("| --- | --- | --- | --- |")
        for claim in members:
            cells = (f"`{claim.id}`", claim.location, claim.statement, claim.status)
            lines.append("| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |")
    return "\n".join(lines) + "\n"


def _sections(claims: Sequence[Claim]) -> dict[str, list[Claim]]:
    sections = defaultdict(list)
    for claim in claims:
        sections[claim.section].append(claim)
    return sections


def _wrap(text: str, indent: int = 2) -> list[str]:
    return textwrap.wrap(
        text,
        WIDTH,
        initial_indent=" " * indent,
        subsequent_indent=" " * (indent + 2),
        break_on_hyphens=False,
    )
