"""The register of claims, and the status that a run's outcomes earn for each."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path

STRENGTHS = ("proved", "verified", "reproduced", "sampled", "erratum")
STATUSES = (*STRENGTHS, "failed", "not run")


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
        if self.tests("failed"):
            return "failed"
        return self.strength if 0 < self.expected == len(self.tests("passed")) else "not run"


def read(register: Path) -> dict[str, Claim]:
    """The claims by id, in the register's order. An entry with `each` stands for one per value."""
    claims: dict[str, Claim] = {}
    try:
        for file in tomllib.loads(register.read_text(encoding="utf-8"))["files"]:
            path = register.parent / file["path"]
            for entry in file["claims"]:
                for value in entry.get("each", [""]):
                    name, location, statement, strength = (
                        entry[key].replace("{}", str(value))
                        for key in ("id", "location", "statement", "strength")
                    )
                    if name in claims:
                        raise ValueError(f"claim {name!r} is listed twice")
                    if strength not in STRENGTHS:
                        raise ValueError(f"claim {name!r} has the unknown strength {strength!r}")
                    if not path.is_file():
                        raise ValueError(f"claim {name!r} has no test: {file['path']} is missing")
                    claims[name] = Claim(name, file["section"], location, statement, strength, path)
    except KeyError as error:
        raise ValueError(f"an entry lacks the key {error}") from None
    return claims
