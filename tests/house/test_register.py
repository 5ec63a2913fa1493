"""The register ties each trusted file to its tests, and each file of claims tries its checkers."""

import ast
import re
import tomllib
from fnmatch import fnmatchcase

import pytest

from .test_docs import ROOT, register, sections

# For each trusted file, below src/spec/: a file of its tests, below tests/unit/.
TESTS_OF = {
    "proof/exact/*": "proof/exact/test_chain.py",
    "proof/general/*": "proof/general/test_steps.py",
    "proof/schemes/*": "proof/schemes/test_combined_rows.py",
    "proof/matrix/*": "proof/matrix/test_certificates.py",
    "proof/meshes/*": "proof/meshes/test_barriers.py",
    "proof/[!/]*.py": "proof/test_decision.py",
    "basics/arguments.py": "basics/test_arguments.py",
    "basics/faces.py": "basics/test_faces.py",
    "basics/flushing.py": "proof/matrix/test_flushing.py",
    "basics/numerals.py": "questions/test_printed_numbers.py",
    "basics/announcements.py": "plugin/test_statements.py",
    "fem/mesh.py": "basics/test_arguments.py",
    "fem/nodes.py": "fast/test_argument_forms.py",
    "fem/quadrature.py": "fem/test_quadrature.py",
    "plugin/*": "plugin/test_ledger.py",
    "stencils/": "stencils/test_decide.py",
    "referee/check_proof.py": "referee/test_second_checker.py",
    "questions/matrices.py": "questions/test_certify.py",
    "questions/positivity.py": "questions/test_monotonicity.py",
    "questions/coefficients.py": "questions/test_coefficients.py",
    "questions/wording.py": "questions/test_verdict.py",
    "questions/advice/tolerance.py": "proof/matrix/test_reach.py",
    "questions/": "questions/test_deferred_verdicts.py",
    "formats/": "formats/test_files.py",
    "cli/": "cli/test_check_and_figures.py",
}
# The claims' own tests compare these with the paper.
DATA = {"fem/p2.py", "fem/differences.py", "tests/paper/printed/"}
BY_HAND = {"test_6_1_every_degree.py", "test_three_pictures.py", "test_not_lorenz.py"}


def trusted():
    """The files of proof/, and those that docs/mathematics/trust.md lists beside them."""
    source = ROOT / "src" / "spec"
    yield from (path.relative_to(source).as_posix() for path in source.glob("proof/**/*.py"))
    for row in re.findall(
        r"(?m)^\|.*?\|(.*?)\|", sections("mathematics/trust.md")["what-you-must-trust"]
    ):
        yield from re.findall(r"`([\w/]+(?:/|\.py))`", row)


def test_each_trusted_file_has_its_tests_under_a_checker():
    document = tomllib.loads((ROOT / "tests" / "claims.toml").read_text(encoding="utf-8"))
    listed = [pattern for checker in document["checkers"] for pattern in checker["tests"]]
    names = set(trusted()) - DATA
    assert {"stencils/", "proof/exact/chain.py", "plugin/", "fem/nodes.py"} <= names
    for name in names:
        tests = next((TESTS_OF[p] for p in TESTS_OF if fnmatchcase(name, p)), None)
        assert tests, f"which tests has {name}?"
        assert (ROOT / "tests" / "unit" / tests).is_file()
        assert any(fnmatchcase(f"unit/{tests}::test", pattern) for pattern in listed), name


@pytest.mark.parametrize(
    "path",
    sorted({claim.file for claim in register().values() if claim.strength == "proved"}),
    ids=lambda path: path.name,
)
def test_each_file_of_proved_claims_has_a_test_of_no_claim_that_rejects_a_false_input(path):
    """A file whose checker is its own code has such a test under a name of its own."""
    tree = ast.parse(path.read_bytes())
    tests = [node for node in tree.body if getattr(node, "name", "").startswith("test_")]
    undecorated = {test.name for test in tests if "claim" not in ast.unparse(test.decorator_list)}
    if path.name in BY_HAND:
        assert undecorated
    else:
        assert "test_the_checkers_of_this_file_reject_false_inputs" in undecorated
