"""What may import what. Independence is the point of most comparisons in this suite."""

import ast
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path

import pytest

import spec

PACKAGE = Path(spec.__file__).parent
FILES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
    for path in PACKAGE.rglob("*.py")
    if "_suite" not in path.relative_to(PACKAGE).parts
}


@cache
def imports(module):
    names = set()
    for node in ast.walk(ast.parse(FILES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            base = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names |= {base + alias.name for alias in node.names} | {base[:-1]}
    return names


def all_imports(module):
    found, waiting = set(), [module]
    while waiting:
        new = imports(waiting.pop()) - found
        found |= new
        waiting += new & FILES.keys()
    return found


@pytest.mark.parametrize(
    ("modules", "forbidden"),
    [
        ("spec.", ("tests", "spec._suite")),
        (("spec.proof", "spec.cli", "spec.conformance"), ("pytest", "spec.plugin")),
        (("spec.assembly", "spec.solver", "spec.schemes"), ("spec.proof", "spec.cli")),
        (("spec.proof.theorems", "spec.proof.positivity"), ("spec.proof.finder", "scipy.optimize")),
        (("spec.proof", "spec.conformance"), ("spec.assembly", "spec.reference", "spec.solver")),
        ("spec.conformance", "spec.quadrature"),
    ],
    ids=str,
)
def test_forbidden_imports(modules, forbidden):
    chosen = [module for module in FILES if module.startswith(modules)]
    found = [(m, name) for m in chosen for name in all_imports(m) if name.startswith(forbidden)]
    assert chosen and not found


def test_installing_adds_no_plugin_to_other_pytest_runs():
    plugins = [entry.module for entry in entry_points(group="pytest11")]
    assert plugins and not [name for name in plugins if name.split(".")[0] == "spec"]
