"""The register of claims, and the status that a run's outcomes earn for each."""

import re
import tomllib
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

STRENGTHS = ("proved", "verified", "reproduced", "sampled", "erratum")
STATUSES = (*STRENGTHS, "failed", "not run")
KINDS = ("mathematical", "inconsistency", "misprint", "wording")  # of errata, the gravest first
NUMBER = r"(Theorem|Lemma|Proposition|Definition|Remark|Table|Figure|Equation) \(?(\d+)([a-c]?)"


@dataclass
class Claim:
    id: str
    section: str
    location: str
    statement: str
    strength: str
    file: Path  # that holds its tests
    expected: int = 0  # how many tests it has, selected or not; 0 until one of them runs
    outcomes: dict[str, str] = field(default_factory=dict)  # by test: passed, failed or skipped
    reasons: dict[str, str] = field(default_factory=dict)  # by test, if it did not pass
    kind: str = ""  # of an erratum
    part: str = ""  # the row of the closing counts, if it is not the section
    uses: list["Claim"] = field(default_factory=list)
    family: tuple[str, str] = ("", "")  # from `each`: the statement with its {}, and the value

    @property
    def numbers(self) -> set[str]:
        """The paper's numbers in the location, as keywords such as theorem-3."""
        found = re.findall(NUMBER, self.location)
        return {f"{word.lower()}-{n}{end}" for word, n, letter in found for end in ("", letter)}

    @property
    def failed_premises(self) -> list[str]:
        return [premise.id for premise in self.uses if premise.status == "failed"]

    def record(self, test: str, outcome: str, reason: str = "") -> None:
        """A failure in any phase of a test stands."""
        if self.outcomes.get(test) != "failed":
            self.outcomes[test] = outcome
            if outcome != "passed":
                self.reasons[test] = reason

    def tests(self, outcome: str) -> list[str]:
        return sorted(test for test, result in self.outcomes.items() if result == outcome)

    @property
    def status(self) -> str:
        if self.tests("failed") or self.failed_premises:
            return "failed"
        return self.strength if 0 < self.expected == len(self.tests("passed")) else "not run"


@dataclass
class Result:
    """A sentence for the end of the run, which it earns if all these claims hold."""

    title: str
    text: str
    claims: list[Claim]


def read(register: Path) -> dict[str, Claim]:
    """The claims by id, in the register's order. An entry with `each` stands for one per value."""
    claims: dict[str, Claim] = {}
    premises: dict[str, list[str]] = {}
    try:
        for file in tomllib.loads(register.read_text(encoding="utf-8"))["files"]:
            for entry in file["claims"]:
                for value in map(str, entry.get("each", [""])):
                    claim = _claim(register.parent, file, entry, value)
                    if claims.setdefault(claim.id, claim) is not claim:
                        raise ValueError(f"claim {claim.id!r} is listed twice")
                    premises[claim.id] = [p.replace("{}", value) for p in entry.get("uses", [])]
    except KeyError as error:
        raise ValueError(f"an entry lacks the key {error}") from None
    for name, patterns in premises.items():
        claims[name].uses = _matching(patterns, claims)
    TopologicalSorter({c.id: [p.id for p in c.uses] for c in claims.values()}).prepare()  # no cycle
    return claims


def results(register: Path, claims: dict[str, Claim]) -> list[Result]:
    entries = tomllib.loads(register.read_text(encoding="utf-8")).get("results", [])
    try:
        return [Result(e["title"], e["text"], _matching(e["claims"], claims)) for e in entries]
    except KeyError as error:
        raise ValueError(f"a result lacks the key {error}") from None


def _claim(folder: Path, file: dict[str, Any], entry: dict[str, Any], value: str) -> Claim:
    name, location, statement, strength = (
        entry[key].replace("{}", value) for key in ("id", "location", "statement", "strength")
    )
    if strength not in STRENGTHS:
        raise ValueError(f"claim {name!r} has the unknown strength {strength!r}")
    if (kind := entry.get("kind", "")) not in ("", *KINDS):
        raise ValueError(f"claim {name!r} has the unknown kind {kind!r}")
    if not (path := folder / file["path"]).is_file():
        raise ValueError(f"claim {name!r} has no test: {file['path']} is missing")
    claim = Claim(name, file["section"], location, statement, strength, path, kind=kind)
    claim.part, claim.family = file.get("part", ""), (entry["statement"] if value else "", value)
    return claim


def _matching(patterns: list[str], claims: dict[str, Claim]) -> list[Claim]:
    found = {p: [c for c in claims.values() if fnmatchcase(c.id, p)] for p in patterns}
    for pattern in (pattern for pattern in patterns if not found[pattern]):
        raise ValueError(f"{pattern!r} names no claim")
    return [claim for matches in found.values() for claim in matches]
