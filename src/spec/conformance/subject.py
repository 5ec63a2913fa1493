"""The implementation under test: what it supports, and the smallest mesh on which it fails."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property
from itertools import product

import numpy as np
from scipy import sparse

from spec.conformance import Build, GateError, NoAnswer, WrongEntries, WrongNodes, diagnosis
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
Check = Callable[[Built], None]


class Unsupported(Exception):
    """The case was not run. The message says why."""


class Subject:
    """A `build`. If `strict`, it may decline no mesh; `only` has the tags of --gate-only."""

    def __init__(self, build: Build, strict: bool = False, only: str = "") -> None:
        self.function = build
        self.strict = strict
        self.is_dense = False  # whether it has returned a dense stiffness matrix
        self.on_build: Callable[[Case], None] = lambda case: None  # told of each mesh, beforehand
        self._built: dict[Case, Built] = {}
        self._declined: dict[Case, str] = {}
        chosen = set(only.lower().replace(",", " ").split())
        known = sorted(set[str]().union(*TAGS))
        unknown = chosen.difference(known)
        if unknown:
            raise GateError(f"--gate-only has no tag {min(unknown)!r}: use {' '.join(known)}")
        self.tags = {"uniform"}.union(*(group & chosen or group for group in TAGS))

    def require(self, *tags: str) -> None:
        """Raise Unsupported if one of them is left out."""
        if not self.tags.issuperset(tags):
            raise Unsupported("left out by --gate-only")

    def option_without(self, tag: str) -> str:
        """The option that leaves this tag out, and keeps the rest as they are."""
        kept = self.tags - {tag}
        named = [name for group in TAGS if not group <= kept for name in sorted(group & kept)]
        return f"--gate-only={','.join(named)}"

    def build(self, case: Case) -> Built:
        """The implementation's matrices in the expected order. Raises unless the nodes match."""
        if case in self._built:
            return self._built[case]
        if case in self._declined:
            raise Unsupported(self._declined[case])
        if (case.dim, case.degree) in SPACES:
            self.require(f"{case.dim}d", f"q{case.degree}", *case.kinds)
        built = match(self._call(case), Expected(case))
        if case.size <= CACHED_NODES:
            self._built[case] = built
        return built

    def check(self, case: Case, *checks: Check) -> None:
        """Raise GateError, with the case attached, if the nodes are wrong or a check fails."""
        check = None
        try:
            built = self.build(case)
            for check in checks:
                check(built)
        except GateError as error:
            error.case = case
            error.checks = checks
            error.failed = check
            raise

    def check_supported(self, cases: Iterable[Case], *checks: Check) -> None:
        """Check every case that is supported; raise Unsupported if none is."""
        count = 0
        reason = "the implementation supports no such mesh"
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
        cases = (probe(*space, kind) for space, kind in product(SPACES, ("uniform", *KINDS)))
        return [case for case in cases if not self._declines(case)]

    def smallest(self, error: GateError) -> GateError:
        """The same kind of failure, on a mesh from which no simpler step still fails."""
        if error.case is None:
            return error
        candidates = error.case.simpler()
        for _ in range(MAX_SHRINK_STEPS):
            case = next(candidates, None)
            if case is None:
                break
            try:
                self.check(case, *error.checks)
            except Unsupported:
                continue
            except GateError as smaller:
                if smaller.is_like(error):
                    error = smaller
                    candidates = case.simpler()
        self._diagnose(error)
        return error

    def _diagnose(self, error: GateError) -> None:
        """Drop the causes in its message that a higher degree refutes, and look for one more."""

        def failure(case: Case) -> GateError | None:
            try:
                self.check(case, *error.checks)
            except (GateError, Unsupported) as other:
                return other if isinstance(other, GateError) else None
            return None

        if error.case is None or not isinstance(error, WrongNodes | WrongEntries):
            return
        message = diagnosis.confirmed(error, failure) if error.failed else str(error.args[0])
        if diagnosis.CAUSE not in message:
            with suppress(GateError, Unsupported):
                built = self.build(error.case) if error.failed else None
                given = self._call(error.case)
                if isinstance(given, tuple | list) and len(given[0]):
                    points = np.asarray(given[0], dtype=float)
                    message += diagnosis.short_table(points, Expected(error.case), built)
        error.args = (message,)

    def _declines(self, case: Case) -> bool:
        try:
            self.build(case)
        except Unsupported:
            return True
        except GateError:
            return False  # a check will report it
        return False

    def _call(self, case: Case) -> object:
        self.on_build(case)
        try:
            result = self.function(case.degree, [line.breaks for line in case.lines])
        except (NotImplementedError, MemoryError) as error:
            if self.strict:
                raise GateError(f"unsupported, in a strict run: {describe(error)}") from None
            name = "MemoryError" if isinstance(error, MemoryError) else "NotImplementedError"
            self._declined[case] = f"unsupported ({name})"
            raise Unsupported(self._declined[case]) from None
        except (GateError, Unsupported):
            raise
        except (Exception, SystemExit) as error:
            raise NoAnswer(f"exception in build: {describe(error)}") from None
        if isinstance(result, tuple | list) and len(result) > 1:
            self.is_dense |= not sparse.issparse(result[1])
        return result
