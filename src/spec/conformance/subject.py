"""The implementation under test: what it supports, and the smallest mesh on which it fails."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property
from typing import Any

from scipy import sparse

from spec.conformance import Build, GateError
from spec.conformance.cases import KINDS, SPACES, Case, probe
from spec.conformance.expected import Expected
from spec.conformance.loading import describe
from spec.conformance.matching import Built, match

TAGS = (
    {f"{dim}d" for dim, _ in SPACES},
    {f"q{degree}" for _, degree in SPACES},
    {"uniform", *KINDS, "large"},
)
CACHED_NODES = 3000
MAX_SHRINK_STEPS = 400


class Unsupported(Exception):
    """The case was not run. The message says why."""


class Subject:
    def __init__(self, build: Build, strict: bool = False, only: str = "") -> None:
        self.function, self.strict = build, strict
        self.is_dense = False  # whether it has returned a dense stiffness matrix
        self._cache: dict[Case, Built] = {}
        tags = set(only.lower().replace(",", " ").split())
        known = sorted(set[str]().union(*TAGS))
        if unknown := tags.difference(known):
            raise GateError(f"--gate-only has no tag {min(unknown)!r}: use {' '.join(known)}")
        self.tags = {"uniform"}.union(*(group & tags or group for group in TAGS))

    def require(self, *tags: str) -> None:
        if not self.tags.issuperset(tags):
            raise Unsupported("left out by --gate-only")

    def build(self, case: Case) -> Built:
        """The implementation's matrices in the expected order. Raises unless the nodes match."""
        if case in self._cache:
            return self._cache[case]
        if (case.dim, case.degree) in SPACES:
            self.require(f"{case.dim}d", f"q{case.degree}", *case.kinds)
        built = match(self._call(case), Expected(case))
        if case.size <= CACHED_NODES:
            self._cache[case] = built
        return built

    def check(self, case: Case, *checks: Callable[[Built], None]) -> None:
        """Raise GateError, with the case attached, if the nodes are wrong or a check fails."""
        try:
            built = self.build(case)
            for check in checks:
                check(built)
        except GateError as error:
            error.case, error.checks = case, checks
            raise

    def check_supported(self, cases: Iterable[Case], *checks: Callable[[Built], None]) -> None:
        """Check every case that is supported; raise Unsupported if none is."""
        count, reason = 0, "the implementation supports no such mesh"
        for case in cases:
            try:
                self.check(case, *checks)
                count += 1
            except Unsupported as error:
                reason = str(error)
        if not count:
            raise Unsupported(reason)

    @cached_property
    def probes(self) -> list[Case]:
        """The small meshes, of every space and kind, that the implementation does not decline."""
        cases = []
        for dim, degree in SPACES:
            for kind in ("uniform", *KINDS):
                with suppress(Unsupported):
                    with suppress(GateError):  # a check will report it
                        self.build(probe(dim, degree, kind))
                    cases.append(probe(dim, degree, kind))
        return cases

    def smallest(self, error: GateError) -> GateError:
        """The same kind of failure, on a mesh from which no simpler step still fails."""
        if error.case is None:
            return error
        candidates = error.case.simpler()
        for _ in range(MAX_SHRINK_STEPS):
            if (case := next(candidates, None)) is None:
                break
            try:
                self.check(case, *error.checks)
            except Unsupported:
                continue
            except GateError as smaller:
                if str(smaller).split()[0] == str(error).split()[0]:
                    error, candidates = smaller, case.simpler()
        return error

    def _call(self, case: Case) -> Any:
        try:
            result = self.function(case.degree, [line.breaks for line in case.lines])
        except (NotImplementedError, MemoryError) as error:
            if self.strict:
                raise GateError(f"unsupported, in a strict run: {describe(error)}") from None
            name = "MemoryError" if isinstance(error, MemoryError) else "NotImplementedError"
            raise Unsupported(f"unsupported ({name})") from None
        except (GateError, Unsupported):
            raise
        except (Exception, SystemExit) as error:
            raise GateError(f"exception in build: {describe(error)}") from None
        with suppress(TypeError, LookupError):
            self.is_dense |= not sparse.issparse(result[1])
        return result
