"""What import-linter's contracts in pyproject.toml cannot say, and that they refuse an import."""

import ast
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from importlib.metadata import entry_points

import pytest

from .test_docs import ROOT, copy_the_project

SOURCE = ROOT / "src" / "spec"
TREES = {
    path.relative_to(SOURCE).as_posix(): ast.parse(path.read_bytes())
    for path in SOURCE.rglob("*.py")
}


def nodes(tree, kind):
    return [node for node in ast.walk(tree) if isinstance(node, kind)]


def outside_the_trusted_folder(test):
    """The files there whose code passes the `test`."""
    return {name for name, tree in TREES.items() if not name.startswith("proof/") and test(tree)}


def signs(tree):
    """The answers, other than "undecided", that the code makes or puts in place of another."""
    calls = nodes(tree, ast.Call)
    makers = [call for call in calls if re.search(r"\b(Decision|Verdict)$", ast.unparse(call.func))]
    made = [first for call in makers for first in call.args[:1]]
    made += [word.value for call in calls for word in call.keywords if word.arg == "monotone"]
    return set(map(ast.unparse, made)) - {"None"}


def test_only_the_trusted_folder_makes_a_yes_or_a_no():
    """The two files outside it pass on a decision, a theorem or a failure."""
    assert outside_the_trusted_folder(signs) == {"questions/wording.py", "stencils/answer.py"}
    assert signs(TREES["questions/wording.py"]) == {"decision.monotone"}
    for code in "replace(verdict, monotone=True)", "Verdict(x > 0, '')", "decision.Decision(True)":
        assert signs(ast.parse(code))


def test_only_the_trusted_folder_makes_the_theorem_or_the_failure_behind_an_answer():
    def makes_one(tree):
        called = (ast.unparse(call.func) for call in nodes(tree, ast.Call))
        return any(re.search(r"\b(Theorem|Failure)$", name) for name in called)

    assert outside_the_trusted_folder(makes_one) == set()
    assert makes_one(TREES["proof/schemes/theorems.py"])


def builds_a_hypothesis(tree):
    """Whether the code makes its own kind of question, or its own enclosure of a matrix."""
    bases = [ast.unparse(base) for node in nodes(tree, ast.ClassDef) for base in node.bases]
    called = [ast.unparse(call.func) for call in nodes(tree, ast.Call)]
    makers = ("Enclosure", "weighted_sum", "beside", "times", "Audit", "Bracket", "__setattr__")
    has_maker = any(part in makers for name in called for part in name.split("."))
    return has_maker or any(base.endswith("Question") for base in bases)


def test_only_the_trusted_folder_derives_a_questions_matrices():
    assert outside_the_trusted_folder(builds_a_hypothesis) == set()
    assert builds_a_hypothesis(ast.parse("class Definite(MatrixQuestion): is_definite = True"))
    assert builds_a_hypothesis(ast.parse("MatrixQuestion(a, step.right.beside(data))"))


def private_imports(tree):
    names = (alias.name for node in nodes(tree, ast.ImportFrom) for alias in node.names)
    return [name for name in names if re.match("_[^_]", name)]


def test_no_module_imports_a_private_name_of_another():
    """ruff refuses the other form, `module._name`."""
    assert [name for name, tree in TREES.items() if private_imports(tree)] == []
    assert private_imports(ast.parse("from spec.fem.mesh import _a, b")) == ["_a"]


def test_no_two_classes_share_a_name():
    names = Counter(node.name for tree in TREES.values() for node in nodes(tree, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1 and name[0] != "_"] == []


def test_each_folder_says_what_it_imports_and_no_file_starts_with_an_underscore():
    assert [name for name in TREES if re.search("(^|/)_[^_]", name)] == []
    folders = [name for name in TREES if name.endswith("/__init__.py")]
    assert [name for name in folders if "import" not in ast.get_docstring(TREES[name])] == []


def test_installing_adds_no_plugin_to_other_pytest_runs():
    plugins = [entry.module for entry in entry_points(group="pytest11")]
    assert plugins
    assert not [name for name in plugins if name.split(".")[0] == "spec"]


MAIN_THEOREM = """
import sys
from tests.paper import test_5_main_theorem as section
section.test_in_2d_q3_is_a_product_of_four_m_matrices_on_every_mesh()
print(*(name for name in sys.modules if name.startswith("spec.")))
"""


def test_the_proof_of_the_main_theorem_loads_only_basics_fem_and_proof_exact():
    loaded = subprocess.check_output([sys.executable, "-c", MAIN_THEOREM], cwd=ROOT, text=True)
    folders = {re.match(r"spec\.(proof\.\w+|\w+)", name)[1] for name in loaded.split()}
    assert folders == {"basics", "fem", "proof", "proof.exact"}


def test_the_names_in_the_docs_need_only_an_import_of_the_package():
    program = "import spec; spec.stencils.__all__; spec.questions.shipped.proved"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


WRONG_IMPORTS = {  # one for each contract
    "fem/mesh.py": "spec.fast.slabs",
    "proof/exact/chain.py": "spec.proof.matrix.rounding",
    "search/matrix/graph.py": "spec.search.meshes.finder",
    "proof/meshes/balls.py": "spec.fem.quadrature",
    "search/store.py": "spec.proof.matrix.question",
    "stencils/proof_files.py": "spec.search.schemes.combinations",
    "conformance/expected.py": "spec.fem.quadrature",
    "cli/verify.py": "pytest",
    "proof/exact/mmatrix.py": "z3",
    "fem/p2.py": "tests.paper.printed",
    "formats/files.py": "spec",
}


def test_each_contract_refuses_an_import(tmp_path):
    pytest.importorskip("importlinter")
    copy_the_project(tmp_path)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    for name, module in WRONG_IMPORTS.items():
        with (tmp_path / "src" / "spec" / name).open("a", encoding="utf-8") as file:
            file.write(f"import {module}\n")
    command = [shutil.which("lint-imports"), "--no-cache"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "src")}
    result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
    assert re.search(rb"Contracts: 0 kept, \d+ broken", result.stdout), result.stdout.decode()
