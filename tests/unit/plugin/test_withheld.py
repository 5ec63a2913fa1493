"""A failed test of a checker withholds the statuses that rest on it, and no others."""

from fnmatch import fnmatchcase

import pytest

from spec.plugin import claims, selection

from . import test_ledger
from .test_ledger import REGISTER, RESULT, TESTS

run = test_ledger.run
FAILING = "\ndef test_rejects():\n    assert 0, 'it accepted a false input'\n"


def checker(listed, more=""):
    return f'[[checkers]]\ntests = ["test_checker.py*"]\nclaims = {listed}\n{more}\n'


@pytest.fixture
def with_checker(pytester):
    (pytester.path / "tests").mkdir()
    (path := pytester.path / "tests" / "test_checker.py").write_text(FAILING)
    return path


@pytest.mark.parametrize(
    ("entry", "statuses"),
    [
        ("", ["proved", "erratum"]),
        (checker(["*"]), ["failed", "failed"]),
        (checker(["test_a.py::a"]), ["failed", "erratum"]),
        (checker(["other.py::*"]), ["proved", "erratum"]),
        (checker(["*", "!*::a"]), ["proved", "failed"]),
        (checker(["!*", "*::a"]), ["failed", "erratum"]),
        (checker(["*"], 'except_strengths = ["erratum"]'), ["failed", "erratum"]),
    ],
)
def test_the_register_says_what_rests_on_a_checker(run, with_checker, entry, statuses):
    assert run(register=entry + REGISTER).statuses == statuses


def test_the_run_and_both_reports_say_why(run, with_checker, pytester):
    result = run("--claims-md=c.md", register=RESULT + checker(["*::a"]) + REGISTER)
    assert "it holds" not in str(result.stdout)
    result.stdout.fnmatch_lines(
        [
            "Big: NOT SHOWN, since a test of a checker failed.",
            "Withheld, and counted as failed, since a test of a checker failed:",
            "  a",
            "*tests/test_checker.py::test_rejects: *it accepted*",
        ]
    )
    entry = result.report["claims"][0]
    assert set(entry["tests"].values()) == {"passed"}
    assert entry["reasons"]["tests/test_checker.py::test_rejects"].startswith("withheld, as a test")
    assert "| failed (withheld) |" in (pytester.path / "c.md").read_text("utf-8")


def test_a_claim_inherits_the_doubt_even_of_a_premise_that_did_not_run(run, with_checker):
    register = checker(["*::b1"]) + REGISTER.replace('"a",', '"a", uses = ["b1"],')
    assert run(register=register).statuses == ["failed", "failed"]
    assert run("-k", "not test_b", register=register).statuses == ["failed", "not run"]


def test_a_test_of_no_claim_guards_the_claims_of_its_file(run):
    assert run(tests=TESTS + FAILING).statuses == ["failed", "failed"]
    assert run(tests=TESTS + "\n@pytest.mark.xfail" + FAILING).statuses == ["proved", "erratum"]


def test_tests_of_a_checker_that_cannot_be_collected_count_as_failed(run, with_checker):
    with_checker.write_text("import no_such_module")
    result = run("--continue-on-collection-errors", register=checker(["*::a"]) + REGISTER)
    assert result.statuses == ["failed", "erratum"]


@pytest.mark.deep
def test_under_xdist(run, with_checker):
    pytest.importorskip("xdist")
    result = run("-p", "xdist.plugin", "-n2", register=checker(["*::a"]) + REGISTER)
    assert result.statuses == ["failed", "erratum"]


LEFT_OUT = "Plain pytest also checks the other claims, and the checkers themselves."
SKIPPED = "This run skipped tests of the checkers that these claims rest on."
PASSING = "import pytest\ndef test_one(): assert 1 < 2\n{}\ndef test_two(): assert 1 < 2\n"


@pytest.mark.parametrize(
    ("options", "mark", "said"),
    [
        ([], "", []),
        ([], "@pytest.mark.deep", []),
        ([], "@pytest.mark.skip", [SKIPPED]),
        (["tests/test_a.py"], "", [LEFT_OUT]),
        (["-k", "not test_two"], "", [LEFT_OUT]),
        (["tests/test_a.py::test_b"], "", []),
        (["tests/test_checker.py::test_one"], "", []),
        pytest.param(["-p", "xdist.plugin", "-n2"], "", [], marks=pytest.mark.deep),
        pytest.param(
            ["-pxdist.plugin", "-n2", "-knot two"], "", [LEFT_OUT], marks=pytest.mark.deep
        ),
    ],
    ids=str,
)
def test_a_run_says_if_it_left_out_tests_of_its_checkers(run, with_checker, options, mark, said):
    if "-n2" in options:
        pytest.importorskip("xdist")
    with_checker.write_text(PASSING.format(mark))
    result = run(*options, register=checker(["*::a"]) + REGISTER)
    assert result.ret == 0
    assert [line for line in result.outlines if line in (LEFT_OUT, SKIPPED)] == said


def test_that_line_stands_for_the_rows_of_counts_that_a_run_left_out(
    run, with_checker, monkeypatch
):
    monkeypatch.setattr(selection, "FEW", 0)
    with_checker.write_text('import pytest\n@pytest.mark.claim("c")\ndef test_c(): assert 1 < 2\n')
    second = (
        '[[files]]\npath = "test_checker.py"\nsection = "Second"\nclaims = [{ id = "c", '
        'location = "§3", strength = "proved", statement = "C holds.", uses = ["a"] }]\n'
    )
    register = checker(["*::b1"]) + REGISTER + second
    passing = run("tests/test_a.py", register=register)
    assert "Second" not in str(passing.stdout)
    assert LEFT_OUT in passing.outlines
    run("tests/test_a.py", register=register, body="assert 0").stdout.fnmatch_lines(["Second *1 *"])


def test_the_checkers_of_a_premise_and_of_the_claims_own_file_count_too(run, with_checker):
    register = checker(["*::b1"]) + REGISTER.replace('"a",', '"a", uses = ["b1"],')
    assert LEFT_OUT in run("tests/test_a.py::test_a", register=register).outlines
    assert LEFT_OUT in run("tests/test_a.py::test_a", tests=TESTS + FAILING).outlines


@pytest.mark.parametrize(
    ("test", "withheld", "kept"),
    [
        ("unit/proof/exact/test_x.py::t", "main-theorem-2d q2-monotone", "2d-q5 table-q3 q3-order"),
        ("paper/test_5_main_theorem.py::t", "main-theorem-2d bramble-hubbard-monotone", "2d-q5"),
        ("unit/proof/meshes/test_x.py::t", "2d-q5 cut-off-2d p2-monotone", "main-theorem-2d"),
        ("unit/proof/matrix/test_x.py::t", "experiment-2d gate-monotone", "two-factors-2d"),
        ("unit/proof/general/test_x.py::t", "product-theorem barrier-theorem", "table-q3"),
        ("unit/proof/test_x.py::t", "main-theorem-2d 2d-q5", "table-q3"),
        ("unit/conformance/test_gate.py::t", "gate-mass", "main-theorem-2d"),
        ("unit/stencils/test_x.py::t", "s-d4-d6-order bramble-hubbard-3d", "main-theorem-2d"),
        ("unit/plugin/test_x.py::t", "main-theorem-2d table-q3 gate-mass", ""),
        ("unit/questions/test_certify.py::t", "2d-q5 gate-monotone", "main-theorem-2d"),
        ("unit/formats/test_x.py::t", "", "main-theorem-2d 2d-q5 gate-mass"),
    ],
)
def test_what_rests_on_what_in_this_suite(test, withheld, kept, pytestconfig):
    register = claims.read(pytestconfig.rootpath / "tests" / "claims.toml")
    guarded = {c.id for c in register.values() if any(fnmatchcase(test, p) for p in c.guards)}
    assert set(withheld.split()) <= guarded
    assert set(kept.split()) <= register.keys() - guarded
