"""The ledger as terminal text, JSON and Markdown."""

import json
import os
import textwrap
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from spec.plugin.claims import STATUSES, Claim, Result

JSON_VERSION = 1
WIDTH = 79
MINOR = {"misprint": "Misprints", "wording": "Loose wordings"}
PREFACE = (
    "Written by `pytest --claims-md=PATH`, from the outcomes of that run. Each name links to its\n"
    "tests, which `pytest -k NAME` runs; so does a number of the paper, as in `pytest -k table-2`."
)


def summary(claims: Sequence[Claim], results: Sequence[Result] = ()) -> Iterator[str]:
    """The results that the run earned, the counts, the errata, and what did not pass."""
    for result in results:
        if all(claim.status == claim.strength for claim in result.claims):
            yield from _wrap(f"{result.title}: {result.text}", indent=0)
        elif any(claim.status == "failed" for claim in result.claims):
            yield f"{result.title}: NOT SHOWN, since a claim failed."
    margin = WIDTH - sum(len(status) + 1 for status in STATUSES)
    yield " " * margin + "".join(f" {status}" for status in STATUSES)
    for title, members in _grouped(claims, lambda claim: claim.part or claim.section).items():
        counts = Counter(claim.status for claim in members)
        yield title.ljust(margin) + "".join(f" {counts[s] or '.':>{len(s)}}" for s in STATUSES)

    if errata := [claim for claim in claims if claim.status == "erratum"]:
        kinds = Counter(claim.kind for claim in errata)
        minor = [f"{text}: {kinds[kind]}" for kind, text in MINOR.items() if kinds[kind]]
        yield "Errata:"
        for claim in errata:
            if claim.kind not in MINOR:
                yield from _wrap(f"{claim.location}: {claim.statement}")
        yield from _wrap(f"{'. '.join(minor)}. See docs/errata.md.") if minor else ()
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
            yield from _wrap(f"{claim.id} ({claim.location}): {claim.statement}")
            if tests := claim.tests("failed"):
                more = f" and {len(tests) - 1} more" if tests[1:] else ""
                cause = f"{tests[0].rpartition('::')[2]}{more}: {claim.reasons[tests[0]]}"
            else:
                cause = f"it uses {', '.join(claim.failed_premises)}"
            yield from _wrap(cause, 6)


def as_json(claims: Sequence[Claim], implementation: str | None) -> str:
    entries = [
        {
            "id": claim.id,
            "section": claim.section,
            "location": claim.location,
            "statement": claim.statement,
            "strength": claim.strength,
            "status": claim.status,
            "kind": claim.kind or None,
            "uses": [premise.id for premise in claim.uses],
            "tests": dict(sorted(claim.outcomes.items())),
            "reasons": dict(sorted(claim.reasons.items())),
        }
        for claim in claims
    ]
    document = {"version": JSON_VERSION, "implementation": implementation, "claims": entries}
    return json.dumps(document, indent=1) + "\n"


def as_markdown(claims: Sequence[Claim], folder: Path | None = None) -> str:
    """The page for this folder, from which its links start; by default, docs/."""
    lines = ["# Claims", "", PREFACE]
    if links := [f"  {premise.id} --> {claim.id}" for claim in claims for premise in claim.uses]:
        lines += ["", "## What uses what", "", "```mermaid", "flowchart LR", *links, "```"]
    for title, members in _grouped(claims, lambda claim: claim.section).items():
        lines += ["", f"## {title}", "", "| Claim | Where | Statement | Status |"]
        lines.append("| --- | --- | --- | --- |")
        for row in _grouped(members, lambda c: (c.family[0] or c.id, c.status)).values():
            first, values = row[0], ", ".join(claim.family[1] for claim in row)
            start = folder or first.file.parents[2] / "docs"
            names = " ".join(f"`{claim.id}`" for claim in row)
            cells = (
                f"[{names}]({Path(os.path.relpath(first.file, start)).as_posix()})",
                first.location,
                first.family[0].replace("{}", f"{{{values}}}") if row[1:] else first.statement,
                first.status + f" ({first.kind})" * bool(first.status == "erratum" and first.kind),
            )
            lines.append("| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |")
    return "\n".join(lines) + "\n"


def _grouped(claims: Sequence[Claim], key: Callable[[Claim], Any]) -> dict[Any, list[Claim]]:
    groups = defaultdict(list)
    for claim in claims:
        groups[key(claim)].append(claim)
    return groups


def _wrap(text: str, indent: int = 2) -> list[str]:
    margins = " " * indent, " " * (indent + 2)
    return textwrap.TextWrapper(WIDTH, *margins, break_on_hyphens=False).wrap(text)
