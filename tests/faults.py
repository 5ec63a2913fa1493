"""Plants faults of omission in `proof/matrix/`, one at a time, and lists those that pass.

    python -m tests.faults [MODULE ...]

mutmut changes operators and constants, and skips decorated functions. This leaves out a term, a
call, a condition or a statement, in any function. It needs `os.fork`.
"""

import ast
import copy
import gc
import io
import os
import signal
import sys
from collections import defaultdict
from pathlib import Path
from time import perf_counter
from types import CodeType, FunctionType

import pytest
from _pytest.runner import runtestprotocol
from hypothesis import Phase, settings

from spec.proof import matrix

FOLDER = Path(matrix.__file__).parent
TESTS = Path(__file__).parent / "unit" / "proof"
SECONDS = 60  # after which a fault counts as a hang, and so as caught
OPPOSITES = {"all": "any", "any": "all", "min": "max", "max": "min"}
WRAPPERS = {"abs", "rounded_up", "nextafter", "positive_part", "tame", "_tame", "_tame_columns"}
METHODS = {"copy", "clip", "upper"}


def without_an_operand(node):
    """What would stand in place of this `node`, had its author forgotten a term or a condition."""
    match node:
        case ast.BinOp(left, ast.Div(), _):
            yield left
        case ast.BinOp(left, op, right) if not isinstance(op, ast.MatMult | ast.Pow):
            yield from (left, right)
        case ast.BoolOp(op, values):
            for i in range(len(values)):
                rest = values[:i] + values[i + 1 :]
                yield ast.BoolOp(op, rest) if len(rest) > 1 else rest[0]
        case ast.IfExp(_, body, orelse):
            yield from (body, orelse)


def without_a_step(node):
    """The same for a statement or a call; or with the opposite call."""
    match node:
        case ast.If(_, body, orelse):
            yield ast.If(ast.Constant(value=False), body, orelse)
        case ast.Expr(ast.Call() | ast.Yield()) | ast.AugAssign() | ast.Assign([ast.Subscript()]):
            yield ast.Pass()
        case ast.Attribute(value, "T"):
            yield value
        case ast.Attribute(value, name) if name in OPPOSITES:
            yield ast.Attribute(value, OPPOSITES[name], ast.Load())
        case ast.Call(ast.Name(name) | ast.Attribute(_, name), [first, *_]) if name in WRAPPERS:
            yield first
        case ast.Call(ast.Attribute(value, name)) if name in METHODS:
            yield value


def functions(tree):
    for node in tree.body:
        if isinstance(node, ast.FunctionDef):
            yield node.name, node
        elif isinstance(node, ast.ClassDef):
            yield from ((f"{node.name}.{name}", method) for name, method in functions(node))


def body_nodes(function):
    return [node for statement in function.body for node in ast.walk(statement)]


def faults(path):
    """For each: the function's name, the node's place in it, the node, and what replaces it."""
    for name, function in functions(ast.parse(path.read_text(encoding="utf-8"))):
        for place, node in enumerate(body_nodes(function)):
            for replacement in (*without_an_operand(node), *without_a_step(node)):
                yield name, place, node, replacement


def faulty_code(path, name, place, replacement):
    """That of the function of this `name`, with the `replacement` at this `place`."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    target = body_nodes(dict(functions(tree))[name])[place]

    class Replace(ast.NodeTransformer):
        def visit(self, node):
            return copy.deepcopy(replacement) if node is target else self.generic_visit(node)

    code = compile(ast.fix_missing_locations(Replace().visit(tree)), str(path), "exec")
    for part in name.split("."):
        code = next(c for c in code.co_consts if isinstance(c, CodeType) and c.co_name == part)
    return code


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
        gc.unfreeze()
        self.live = {
            (f.__code__.co_filename, f.__code__.co_qualname): f
            for f in gc.get_objects()
            if type(f) is FunctionType
        }
        for item in session.items:
            self.trace(item)
        planted = [(path, *fault) for path in self.paths for fault in faults(path)]
        caught = sum(self.is_caught(*fault) for fault in planted)
        print(f"\n{caught} of {len(planted)} faults were caught")
        return True

    def trace(self, item):
        reached = set()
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
        quickest_first = sorted(self.callers[key], key=self.seconds.get)
        child = os.fork()
        if child == 0:
            status = 1
            try:
                sys.stdout = sys.stderr = io.StringIO()
                signal.alarm(SECONDS)
                self.live[key].__code__ = code
                status = 0 if all(map(passes, quickest_first)) else 1
            finally:
                os._exit(status)
        if os.waitpid(child, 0)[1] != 0:
            return True
        before, after = (ast.unparse(part).partition("\n")[0] for part in (node, replacement))
        print(f"{path.name}:{node.lineno}: {before}  ->  {after}", flush=True)
        return False


if __name__ == "__main__":
    chosen = [FOLDER / f"{name}.py" for name in sys.argv[1:]] or sorted(FOLDER.glob("*.py"))
    tests = [str(TESTS / "matrix"), str(TESTS / "test_trust.py")]
    sys.exit(pytest.main(["-q", "-s", "-W", "ignore", "-m", "not deep", *tests], [Planter(chosen)]))
