"""What may import what. Independence is the point of most comparisons in this suite."""

import ast
import re
import sys
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path

import pytest

import spec

PACKAGE = Path(spec.__file__).parent
FILES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
    for path in PACKAGE.rglob("*.py")
    if "suite" not in path.relative_to(PACKAGE).parts
}


@cache
def nodes(source):
    return list(ast.walk(ast.parse(source)))


@cache
def imports(module):
    names = set()
    for node in nodes(FILES[module].read_text(encoding="utf-8")):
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


def layer(module):
    """Imports point from a higher number to a lower one. The float implementation is 0."""
    levels = {
        "proof": 1,
        "search": 2,
        "questions": 3,
        "stencils": 3,
        "_own_scheme": 3,
        "formats": 4,
    }
    levels |= {"conformance": 4, "cli": 5, "plugin": 5, "__main__": 5}
    return levels.get(module.split(".")[1], 0)


def upward(modules):
    return [
        (module, name)
        for module, names in modules.items()
        for name in names
        if name.startswith("spec.") and layer(name) > layer(module)
    ]


def test_imports_point_one_way():
    assert upward({m: imports(m) for m in FILES if m != "spec.__init__"}) == []
    assert upward({"spec.proof.meshes.theorems": {"spec.search.store"}})


def test_the_trusted_folder_takes_only_definitions_from_outside():
    used = {name for m in FILES if layer(m) == 1 for name in imports(m) & FILES.keys()}
    outside = {name for name in used if layer(name) != 1}
    names = "_flushing", "arguments", "memory", "mesh", "schemes.p2"
    assert outside == {f"spec.{name}" for name in names}


def gives_a_sign(source):
    """Whether the code makes a verdict other than "undecided", or changes one's answer."""
    calls = [node for node in nodes(source) if isinstance(node, ast.Call)]
    made = [x for call in calls if getattr(call.func, "id", "") == "Verdict" for x in call.args[:1]]
    made += [word.value for call in calls for word in call.keywords if word.arg == "monotone"]
    return any(ast.unparse(answer) != "None" for answer in made)


def test_only_the_trusted_folder_gives_a_verdict_its_sign():
    signing = {m for m, path in FILES.items() if gives_a_sign(path.read_text(encoding="utf-8"))}
    assert {module for module in signing if layer(module) != 1} == {"spec.stencils.answer"}
    assert gives_a_sign("replace(verdict, monotone=True)")
    assert gives_a_sign("Verdict(x > 0, '')")


def test_only_the_trusted_folder_makes_the_theorem_or_the_failure_behind_an_answer():
    def makes_one(path):
        calls = [node for node in nodes(path.read_text("utf-8")) if isinstance(node, ast.Call)]
        return any(re.search(r"\b(Theorem|Failure)$", ast.unparse(call.func)) for call in calls)

    assert {layer(module) for module, path in FILES.items() if makes_one(path)} == {1}


def test_a_search_is_given_only_data():
    """It can name no question, and no checker of one matrix."""
    used = {name for m in FILES if layer(m) == 2 for name in imports(m) & FILES.keys()}
    from_checkers = {name for name in used if name.startswith("spec.proof.matrix")}
    assert from_checkers == {"spec.proof.matrix.evidence", "spec.proof.matrix.one_sided"}


def builds_a_hypothesis(source):
    """Whether the code makes its own kind of question, or its own enclosure of a matrix."""
    tree = nodes(source)
    bases = [ast.unparse(b) for node in tree if isinstance(node, ast.ClassDef) for b in node.bases]
    called = [ast.unparse(node.func) for node in tree if isinstance(node, ast.Call)]
    makers = ("Enclosure", "weighted_sum", "beside", "times", "Audit", "Bracket", "__setattr__")
    has_maker = any(part in makers for name in called for part in name.split("."))
    return has_maker or any(base.endswith("Question") for base in bases)


def test_only_the_trusted_folder_derives_a_questions_matrices():
    builders = {m for m, path in FILES.items() if builds_a_hypothesis(path.read_text("utf-8"))}
    outside = {module for module in builders if layer(module) != 1}
    assert outside == set()
    assert builds_a_hypothesis("class Definite(MatrixQuestion): is_definite = True")
    assert builds_a_hypothesis("MatrixQuestion(a, step.right.beside(data))")


@pytest.mark.parametrize(
    ("modules", "forbidden"),
    [
        ("spec.", ("tests", "spec._suite")),
        (("spec.questions", "spec.cli", "spec.conformance"), ("pytest", "spec.plugin")),
        (
            ("spec.proof", "spec.questions"),
            ("spec.search.meshes.finder", "spec.search.meshes.cell_finder", "scipy.optimize"),
        ),
        (
            ("spec.proof", "spec.conformance"),
            ("spec.fast.assembly", "spec.fem.reference", "spec.fast.solver"),
        ),
        ("spec.conformance", "spec.fem.quadrature"),
        ("spec.fem.reference", ("spec.fast.assembly", "spec.fast.slabs", "spec.fast.solver")),
    ],
    ids=str,
)
def test_forbidden_imports(modules, forbidden):
    chosen = [module for module in FILES if module.startswith(modules)]
    found = [(m, name) for m in chosen for name in all_imports(m) if name.startswith(forbidden)]
    assert chosen
    assert not found


def private_names(source):
    """The names with an underscore that the code imports, and that are no modules."""
    statements = [node for node in nodes(source) if isinstance(node, ast.ImportFrom)]
    names = {f"{node.module}.{alias.name}" for node in statements for alias in node.names}
    modules = {name.removesuffix(".__init__") for name in FILES}
    return {name for name in names - modules if re.search(r"\._[^_.][^.]*$", name)}


def test_no_module_imports_a_private_name_of_another():
    """ruff refuses the other form, `module._name`."""
    sources = [path.read_text(encoding="utf-8") for path in FILES.values()]
    assert set().union(*map(private_names, sources)) == set()
    assert private_names("from spec.fem.mesh import _a, b") == {"spec.fem.mesh._a"}
    assert private_names("from spec.questions import _advice, _kept") == set()


def test_installing_adds_no_plugin_to_other_pytest_runs():
    plugins = [entry.module for entry in entry_points(group="pytest11")]
    assert plugins
    assert not [name for name in plugins if name.split(".")[0] == "spec"]


def test_no_module_imports_itself_in_a_circle():
    assert [module for module in FILES if module in all_imports(module)] == []


def test_the_second_checker_stands_alone():
    name = "spec.referee.check_proof"
    assert {used.partition(".")[0] for used in imports(name)} - {""} <= sys.stdlib_module_names
    assert [module for module in FILES if name in imports(module)] == []


def test_reading_a_saved_proof_takes_no_search():
    assert not [name for name in all_imports("spec.stencils.proof_files") if "search" in name]
