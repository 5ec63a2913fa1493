"""The statuses of all claims, as terminal text, JSON and Markdown."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from urllib.parse import quote

from spec.plugin import markdown, portable, wording
from spec.plugin.claims import STATUSES, Claim, Result, users
from spec.plugin.wording import grouped, wrap

JSON_VERSION = 1
SCREEN = 24  # lines
MANY = 8  # claims that use one premise, past which the diagram shows only their number
MINOR = {"misprint": "Misprints", "wording": "Loose wordings"}
PREFACE = (
    "Written by `pytest --claims-md=PATH`, from the outcomes of that run. Each name links to its\n"
    "tests, which `pytest -k NAME` runs; so does a number of the paper, as in `-k table-2` or\n"
    "`-k section-5.3`. A claim that is proved *given* a theorem also rests on its written\n"
    "proof, which no machine has checked. That theorem's own tests only try it on cases."
)


def summary(claims: Sequence[Claim], results: Sequence[Result] = ()) -> list[str]:
    """The results that the run earned, the headline claims if there is room, and the details."""
    earned = list(wording.results(results))
    reached = [claim for claim in claims if claim.headline and claim.outcomes]
    headlines = [line for claim in reached for line in wording.standing(claim)]
    details = list(_details(claims))
    has_room = len(earned) + len(headlines) + len(details) <= SCREEN
    return earned + headlines + details if has_room else earned + details


def _details(claims: Sequence[Claim]) -> Iterator[str]:
    """The counts, the errata, and what did not pass."""
    yield from _counts(claims)
    resting = [claim for claim in claims if claim.status == "proved" and claim.rests_on]
    if resting:
        yield f"Of those proved, {len(resting)} also rest on written proofs: see docs/claims.md."
    yield from _errata([claim for claim in claims if claim.status == "erratum"])
    yield from _not_run([claim for claim in claims if claim.status == "not run"])
    yield from wording.failures(claims)
    yield from wording.withheld(claims)


def _counts(claims: Sequence[Claim]) -> Iterator[str]:
    heading = "".join(f" {status}" for status in STATUSES)
    yield heading.rjust(wording.WIDTH)
    for title, members in grouped(claims, lambda claim: claim.row).items():
        counts = Counter(claim.status for claim in members)
        cells = "".join(f" {counts[status] or '.':>{len(status)}}" for status in STATUSES)
        yield title.ljust(wording.WIDTH - len(heading)) + cells


def _errata(errata: Sequence[Claim]) -> Iterator[str]:
    if not errata:
        return
    kinds = Counter(claim.kind for claim in errata)
    minor = [f"{text}: {kinds[kind]}" for kind, text in MINOR.items() if kinds[kind]]
    yield "Errata:"
    for claim in errata:
        if claim.kind not in MINOR:
            yield from wrap(f"{claim.location}: {claim.statement}")
    if minor:
        yield from wrap(f"{'. '.join(minor)}. See docs/errata.md.")


def _not_run(claims: Sequence[Claim]) -> Iterator[str]:
    skipped = [claim for claim in claims if claim.tests("skipped") or claim.skipped_premises]
    if skipped:
        yield from ("", "Not run:")
    for reason, members in grouped(skipped, _why_not_run).items():
        names = ", ".join(claim.id for claim in members)
        yield from wrap(f"{reason}: {names if len(members) < 30 else f'{len(members)} claims'}")


def _why_not_run(claim: Claim) -> str:
    skipped = claim.tests("skipped")
    return claim.reasons[skipped[0]] if skipped else wording.skipped_premises(claim)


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
            "proof": claim.proof or None,
            "rests_on": [theorem.id for theorem in claim.rests_on],
            "tests": dict(sorted(claim.outcomes.items())),
            "reasons": dict(sorted(_reasons(claim).items())),
            "checked": sorted(claim.checked),
        }
        for claim in claims
    ]
    document = {"version": JSON_VERSION, "implementation": implementation, "claims": entries}
    return json.dumps(document, indent=1) + "\n"


def _reasons(claim: Claim) -> dict[str, str]:
    if claim.lacks_a_yes:
        return dict.fromkeys(claim.outcomes, wording.NO_YES)
    if not claim.is_withheld:
        return claim.reasons
    return {test: f"withheld, as {wording.DOUBT}: {why}" for test, why in claim.doubts.items()}


def as_markdown(claims: Sequence[Claim], folder: Path | None = None) -> str:
    """The page for this folder, from which its links start; by default, docs/."""
    lines = ["# Claims", "", PREFACE]
    for title, members in grouped(claims, lambda claim: claim.section).items():
        lines += ["", f"## {markdown.text(title)}", "", "| Claim | Where | Statement | Status |"]
        lines.append("| --- | --- | --- | --- |")
        for row in grouped(members, lambda c: (c.family[0] or c.id, wording.status(c))).values():
            lines.append(_row(row, folder))
    return "\n".join([*lines, *_diagram(claims)]) + "\n"


def _diagram(claims: Sequence[Claim]) -> list[str]:
    links = []
    for premise_id, its_users in users(claims).items():
        names = [claim.id for claim in its_users]
        if len(names) > MANY:
            ends = [markdown.node(f"by-{premise_id}", label=f"{len(names)} claims")]
        else:
            ends = list(map(markdown.node, names))
        links += [f"  {markdown.node(premise_id)} --> {end}" for end in ends]
    if not links:
        return []
    return ["", "## What uses what", "", "```mermaid", "flowchart LR", *links, "```"]


def _row(family: Sequence[Claim], folder: Path | None) -> str:
    """One line of a table, for claims that differ only in their value from `each`."""
    first = family[0]
    docs = first.file.parents[2] / "docs"

    def link(text: str, path: Path) -> str:
        target = portable.path_from(folder or docs, path)
        address = target.as_uri() if target.is_absolute() else quote(target.as_posix(), safe="/#")
        return f"[{text}]({address})"

    statement = first.statement
    if len(family) > 1:
        values = ", ".join(claim.family[1] for claim in family)
        statement = first.family[0].replace("{}", f"{{{values}}}")
    statement = markdown.text(statement)
    if checked := sorted({made for claim in family for made in claim.checked}):
        statement += markdown.folded("Checked", "<br><br>".join(map(markdown.text, checked)))
    status = wording.status(first)
    if first.proof:
        status += f", with a {link('written proof', docs / first.proof)}"
    if first.status == "proved" and first.rests_on:
        theorems = (link(markdown.text(t.id), docs / t.proof) for t in first.rests_on)
        status += f", given {', '.join(theorems)}"
    names = link(" ".join(markdown.name(claim.id) for claim in family), first.file)
    return f"| {names} | {markdown.text(first.location)} | {statement} | {status} |"
