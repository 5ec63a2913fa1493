"""The register of claims, and the status that a run's outcomes earn for each."""

import glob
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from graphlib import TopologicalSorter
from pathlib import Path

from spec.plugin.exhibits import Exhibits
from spec.plugin.register import CheckerEntry, ClaimEntry, FileEntry, Register, load

STRENGTHS = ("proved", "verified", "reproduced", "sampled", "erratum")
STATUSES = (*STRENGTHS, "failed", "not run")
KINDS = ("mathematical", "inconsistency", "misprint", "wording")  # of errata, the gravest first
NUMBER = r"(Theorem|Lemma|Proposition|Definition|Remark|Table|Figure|Equation) \(?(\d+)([a-c]?)"
SECTION = r"§\s?(\d+(?:\.\d+)*)"
OUTCOMES = ("passed", "skipped", "failed")  # of a test, from the best to the worst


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
    printed: str = ""  # what the paper has, for an erratum
    corrected: str = ""  # and what is right
    part: str = ""  # the row of the closing counts, if it is not the section
    uses: list["Claim"] = field(default_factory=list)
    family: tuple[str, str] = ("", "")  # from `each`: the statement with its {}, and the value
    proof: str = ""  # for an argument in prose: its page and heading, below docs/
    headline: bool = False  # whether the closing summary should give its status
    guards: list[str] = field(default_factory=list)  # patterns for the tests of its checkers
    failed_guards: dict[str, str] = field(default_factory=dict)  # by test: why it failed
    exhibits: dict[str, Exhibits] = field(default_factory=dict)  # by test
    checked: set[str] = field(default_factory=set)  # the statements that `spec.stencils` made
    answers: set[bool] = field(default_factory=set)  # whether each that it gave was a "yes"

    @property
    def row(self) -> str:
        """Its row in the closing counts."""
        return self.part or self.section

    @property
    def numbers(self) -> set[str]:
        """The paper's numbers in the location, as keywords such as theorem-3."""
        found = re.findall(NUMBER, self.location)
        return {f"{word.lower()}-{n}{end}" for word, n, letter in found for end in ("", letter)}

    @property
    def sections(self) -> set[str]:
        """The paper's sections in the location, as keywords such as section-5.3 and section-5."""
        in_the_paper = self.location.partition("beyond")[0]
        found = set()
        for number in re.findall(SECTION, in_the_paper):
            levels = number.split(".")
            for depth in range(1, len(levels) + 1):
                found.add("section-" + ".".join(levels[:depth]))
        return found

    @property
    def failed_premises(self) -> list[str]:
        return [premise.id for premise in self.uses if premise.has_failed]

    @property
    def has_failed(self) -> bool:
        """Whether one of its tests did, or it got no "yes"; or the same for a claim it uses."""
        return bool(self.tests("failed") or self.lacks_a_yes or self.failed_premises)

    @property
    def lacks_a_yes(self) -> bool:
        """Whether it is to be proved, though its tests got answers and none was a "yes"."""
        return self.strength == "proved" and self._have_all_passed and self.answers == {False}

    @property
    def _have_all_passed(self) -> bool:
        return 0 < self.expected == len(self.tests("passed")) == len(self.outcomes)

    @property
    def has_passed(self) -> bool:
        return self._have_all_passed and not (self.has_failed or self.skipped_premises)

    @property
    def skipped_premises(self) -> list[str]:
        """The claims that it uses, directly or not, with a test that was skipped or may fail."""
        found = []
        for premise in self.uses:
            if premise.tests("skipped"):
                found.append(premise.id)
            found += premise.skipped_premises
        return list(dict.fromkeys(found))

    @property
    def all_guards(self) -> set[str]:
        """The patterns for the tests of its checkers, and of those of the claims that it uses."""
        return set(self.guards).union(*(premise.all_guards for premise in self.uses))

    @property
    def doubts(self) -> dict[str, str]:
        """The failed tests of its checkers, and of those of the claims that it uses."""
        inherited = {test: why for premise in self.uses for test, why in premise.doubts.items()}
        return inherited | self.failed_guards

    @property
    def is_withheld(self) -> bool:
        """Whether its tests passed, but with a checker that cannot be believed."""
        return self.has_passed and bool(self.doubts)

    @property
    def rests_on(self) -> list["Claim"]:
        """The theorems with a written proof that this claim uses, directly or through others."""
        found: dict[str, Claim] = {}
        for premise in self.uses:
            found |= {theorem.id: theorem for theorem in premise.rests_on}
            if premise.proof:
                found[premise.id] = premise
        return list(found.values())

    def record(self, test: str, outcome: str, reason: str = "") -> None:
        """The worst outcome of any phase, subtest or try stands, with its first reason."""
        earlier = self.outcomes.setdefault(test, "passed")
        if OUTCOMES.index(outcome) > OUTCOMES.index(earlier):
            self.outcomes[test] = outcome
            self.reasons[test] = reason

    def tests(self, outcome: str) -> list[str]:
        return sorted(test for test, result in self.outcomes.items() if result == outcome)

    @property
    def status(self) -> str:
        if self.has_failed or self.is_withheld:
            return "failed"
        return self.strength if self.has_passed else "not run"


@dataclass
class Result:
    """A sentence for the end of the run, which it earns if all these claims hold."""

    title: str
    text: str
    claims: list[Claim]


def users(claims: Iterable[Claim]) -> dict[str, list[Claim]]:
    """By the id of each claim that is used: those of the `claims` that use it directly."""
    found: dict[str, list[Claim]] = {}
    for claim in claims:
        for premise in claim.uses:
            found.setdefault(premise.id, []).append(claim)
    return found


def read(register: Path) -> dict[str, Claim]:
    """The claims by id, in the register's order. An entry with `each` stands for one per value."""
    claims: dict[str, Claim] = {}
    premises: dict[str, list[str]] = {}
    document = load(register)
    for checker in document.checkers:
        for strength in set(checker.except_strengths) - set(STRENGTHS):
            raise ValueError(f"except_strengths has the unknown strength {strength!r}")
    for file, entry, value in _entries(document):
        claim = _claim(register.parent, file, entry, value)
        if claim.id in claims:
            raise ValueError(f"claim {claim.id!r} is listed twice")
        claims[claim.id] = claim
        claim.guards = _guards(claim, file.path, document.checkers)
        premises[claim.id] = [name.replace("{}", value) for name in entry.uses]
    for name, patterns in premises.items():
        claims[name].uses = _matching(patterns, claims)
    graph = {claim.id: [premise.id for premise in claim.uses] for claim in claims.values()}
    TopologicalSorter(graph).prepare()  # raises if there is a cycle
    return claims


def _entries(document: Register) -> Iterator[tuple[FileEntry, ClaimEntry, str]]:
    """For each claim: its file's entry, its own, and its value from `each`."""
    for file in document.files:
        for entry in file.claims:
            for value in entry.each:
                yield file, entry, str(value)


def _guards(claim: Claim, path: str, checkers: list[CheckerEntry]) -> list[str]:
    """The tests in the `claim`'s own file, at `path`, and those of the `checkers` it rests on."""
    patterns = [f"{glob.escape(path)}::*"]
    for checker in checkers:
        has_the_strength = claim.strength not in checker.except_strengths
        if has_the_strength and _is_listed(f"{path}::{claim.id}", checker.claims):
            patterns += checker.tests
    return patterns


def _is_listed(name: str, patterns: list[str]) -> bool:
    """The last pattern that matches decides. One that starts with ! leaves the `name` out."""
    matching = [pattern for pattern in patterns if fnmatchcase(name, pattern.removeprefix("!"))]
    return bool(matching) and not matching[-1].startswith("!")


def results(register: Path, claims: dict[str, Claim]) -> list[Result]:
    return [Result(e.title, e.text, _matching(e.claims, claims)) for e in load(register).results]


def _claim(folder: Path, file: FileEntry, entry: ClaimEntry, value: str) -> Claim:
    claim = Claim(
        id=entry.id.replace("{}", value),
        section=file.section,
        location=entry.location.replace("{}", value),
        statement=entry.statement.replace("{}", value),
        strength=entry.strength.replace("{}", value),
        file=folder / file.path,
        kind=entry.kind,
        printed=entry.printed.replace("{}", value),
        corrected=entry.corrected.replace("{}", value),
        part=file.part,
        family=(entry.statement if value else "", value),
        proof=entry.proof,
        headline=entry.headline,
    )
    if claim.strength not in STRENGTHS:
        raise ValueError(f"claim {claim.id!r} has the unknown strength {claim.strength!r}")
    if claim.kind not in ("", *KINDS):
        raise ValueError(f"claim {claim.id!r} has the unknown kind {claim.kind!r}")
    if claim.printed and claim.strength != "erratum":
        raise ValueError(f"claim {claim.id!r} has `printed` and `corrected`, but is no erratum")
    if not claim.file.is_file():
        raise ValueError(f"claim {claim.id!r} has no test: {file.path} is missing")
    return claim


def _matching(patterns: list[str], claims: dict[str, Claim]) -> list[Claim]:
    found = []
    for pattern in patterns:
        matches = [claim for claim in claims.values() if fnmatchcase(claim.id, pattern)]
        if not matches:
            raise ValueError(f"{pattern!r} names no claim")
        found += matches
    return found
