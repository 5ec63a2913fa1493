"""Plants faults in the checkers, one at a time, and lists those that their unit tests pass.

mutmut changes operators and constants, and skips decorated functions. This does so in those, and
leaves out a term, a call, a condition, a case or a statement in any function. It needs `os.fork`.
"""

import argparse
import ast
import gc
import io
import os
import signal
import sys
from collections import defaultdict
from functools import cache
from pathlib import Path
from time import perf_counter
from types import FunctionType

import pytest
from _pytest.runner import runtestprotocol
from hypothesis import Phase, settings

from spec import proof

from .kinds import faults, faulty_code

FOLDER = Path(proof.__file__).parent
UNIT = Path(__file__).parents[1] / "unit"
OF_SCHEMES = [
    "test_pictures.py",
    "test_false_proofs.py",
    "test_sentences.py",
    "test_fields_and_steps.py",
]
TESTS = [UNIT / "proof", UNIT / "referee", *(UNIT / "stencils" / name for name in OF_SCHEMES)]
SECONDS = 90  # after which a fault counts as a hang, and so as caught
LAST_STATUS = 255  # a child exits with the number of the test that failed, up to this


def passes(item):
    return not any(report.failed for report in runtestprotocol(item, log=False))


class Planter:
    """A pytest plugin that runs the tests once as they are, and then once for each fault."""

    def __init__(self, paths):
        self.paths = paths
        self.callers = defaultdict(list)  # the tests that reach each function
        self.seconds = {}  # that each test takes

    @pytest.hookimpl(trylast=True)
    def pytest_configure(self):
        settings.register_profile("unshrunk", settings(), phases=[Phase.explicit, Phase.generate])
        settings.load_profile("unshrunk")

    def pytest_runtestloop(self, session):
        gc.unfreeze()  # or `get_objects` would miss what the suite has frozen
        self.live = {
            (f.__code__.co_filename, f.__code__.co_qualname): f
            for f in gc.get_objects()
            if type(f) is FunctionType
        }
        caches = [f for f in gc.get_objects() if type(f) is type(cache(len))]
        self.caches = [f for f in caches if f.__module__.startswith(("spec.", "tests."))]
        for item in session.items:
            self.trace(item)
        for tests in self.callers.values():
            tests.sort(key=self.seconds.get)
        self.forget()
        gc.freeze()  # so that no child spends its time on collecting what it inherits
        planted = [(path, *fault) for path in self.paths for fault in faults(path)]
        caught = sum(self.is_caught(*fault) for fault in planted)
        print(f"\n{caught} of {len(planted)} faults were caught")
        return True

    def forget(self):
        """A cached result would hide the functions that made it, and any fault in them."""
        for function in self.caches:
            function.cache_clear()

    def trace(self, item):
        reached = set()
        self.forget()
        start = perf_counter()
        sys.settrace(lambda frame, *_: reached.add(frame.f_code))
        try:
            assert passes(item), item.nodeid
        finally:
            sys.settrace(None)
        self.seconds[item] = perf_counter() - start
        for code in reached:
            self.callers[code.co_filename, code.co_qualname].append(item)

    def is_caught(self, path, name, place, node, replacement):
        key = str(path), name
        code = faulty_code(path, name, place, replacement)
        assert code.co_freevars == self.live[key].__code__.co_freevars
        tests = self.callers[key]
        child = os.fork()
        if child == 0:
            status = LAST_STATUS
            try:
                sys.stdout = sys.stderr = io.StringIO()
                signal.alarm(SECONDS)
                self.live[key].__code__ = code
                failed = (i for i, test in enumerate(tests, start=1) if not passes(test))
                status = min(next(failed, 0), LAST_STATUS)
            finally:
                os._exit(status)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if 0 < status < LAST_STATUS:
            tests.insert(0, tests.pop(status - 1))  # it is likely to catch the next fault too
        if status == 0:
            before, after = (ast.unparse(part).partition("\n")[0] for part in (node, replacement))
            line = getattr(node, "iter", node).lineno
            print(f"{path.relative_to(FOLDER.parent)}:{line}: {before}  ->  {after}", flush=True)
        return status != 0


def files(name):
    """Those of the folder, or the one of the module, with this `name`."""
    place = FOLDER.parent / name if name == "referee" else FOLDER / name
    if place.is_dir():
        return sorted(place.rglob("*.py"))
    if not place.with_suffix(".py").is_file():
        raise argparse.ArgumentTypeError(f"src/spec/proof/ has no folder or module {name}")
    return [place.with_suffix(".py")]


def chosen_files():
    """Those that the command line names; by default, all."""
    parser = argparse.ArgumentParser("python -m tests.faults", description=__doc__)
    meaning = "a folder or a module, such as exact, meshes/cells or referee; by default, proof/"
    parser.add_argument("places", nargs="*", type=files, metavar="PLACE", help=meaning)
    return [path for paths in parser.parse_args().places for path in paths] or files(".")


if __name__ == "__main__":
    arguments = ["-q", "-s", "-W", "ignore", "-m", "not deep", "--tb=no", *map(str, TESTS)]
    sys.exit(pytest.main(arguments, [Planter(chosen_files())]))
