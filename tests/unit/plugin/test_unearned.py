"""A claim is proved only if all of its tests ran to their end and passed, by a sound register."""

import pytest
import sympy  # noqa: F401  # pytester unloads what a run imports, and sympy cannot be loaded twice

from ...depth import deep
from . import test_ledger
from .test_ledger import REGISTER, RESULT, TESTS

run = test_ledger.run
XDIST = ["-p", "xdist.plugin", "-n2"]
DECIDING = """
from spec import stencils
H = stencils.by_symmetry("H", 1, {(0,): stencils.picture("-1 [2] -1")})
ANSWERS = {"yes": (H, 1), "no": (-H, 1), "undecided": (-H, 10**6)}
"""
USING_B = REGISTER.replace('"a",', '"a", uses = ["b1"],')


@pytest.fixture(params=[[], deep(XDIST)], ids=["alone", "xdist"])
def workers(request):
    if request.param:
        pytest.importorskip("xdist")
    return request.param


@pytest.mark.parametrize(
    ("answers", "strength", "status"),
    [
        (["no", "no"], "proved", "failed"),
        (["undecided", "undecided"], "proved", "failed"),
        (["no", "yes"], "proved", "proved"),
        (["no", "no"], "verified", "verified"),
    ],
    ids=str,
)
def test_a_proved_claim_needs_a_yes_among_its_answers(run, workers, answers, strength, status):
    body = f"stencils.decide(*ANSWERS[{answers}[n - 1]])"
    register = REGISTER.replace("proved", strength)
    result = run(*workers, tests=DECIDING + TESTS, body=body, register=register)
    assert result.statuses[0] == status
    is_explained = 'from `decide` is a "yes"' in " ".join(str(result.stdout).split())
    assert (result.ret != 0) is is_explained is (status == "failed")


@pytest.mark.skipif(not hasattr(pytest, "Subtests"), reason="subtests came with pytest 9")
@pytest.mark.parametrize(
    ("step", "status"),
    [
        ("assert 1 < 2", "proved"),
        ("pytest.skip()", "not run"),
        ("i or pytest.skip()", "not run"),
        ("i or pytest.xfail()", "not run"),
        ("assert i", "failed"),
    ],
)
def test_subtests(run, workers, step, status):
    body = f"for i in 0, 1:\n        with request.getfixturevalue('subtests').test(): {step}"
    assert run(*workers, body=body).statuses[0] == status


@pytest.mark.skipif(not hasattr(pytest, "Subtests"), reason="subtests came with pytest 9")
def test_a_test_that_is_stopped_after_a_subtest_has_not_passed(run):
    body = "with request.getfixturevalue('subtests').test(): assert n\n    n < 2 or pytest.exit('')"
    assert run(body=body).statuses[0] == "not run"


RETRY = """
from _pytest.runner import runtestprotocol

def pytest_runtest_protocol(item, nextitem):
    for report in runtestprotocol(item, log=False, nextitem=nextitem) * {is_logged}:
        report.outcome = "rerun" if report.failed else report.outcome
        item.ihook.pytest_runtest_logreport(report)
    item._initrequest()
    runtestprotocol(item, nextitem=nextitem)
    return True
"""


@pytest.mark.parametrize("is_logged", [False, True])
def test_a_failure_stands_though_a_second_try_passes(run, pytester, is_logged):
    pytester.makeconftest(RETRY.format(is_logged=is_logged).replace("(report)", "(report=report)"))
    result = run(tests="tries = []\n" + TESTS, body="tries.append(n); assert len(tries) > 1")
    assert result.statuses == ["failed", "erratum"]
    assert result.ret == pytest.ExitCode.TESTS_FAILED


IN_A_FOLDER = """
[[files]]
path = "more/test_c.py"
section = "Second"
claims = [{ id = "c", location = "§3", strength = "proved", statement = "C holds." }]
"""
OF_C = "import pytest\n@pytest.mark.claim('c')\ndef test_c(): assert 1 < 2\n"


@pytest.mark.parametrize(
    ("start", "status"),
    [("import pytest; pytest.importorskip('absent')\n", "not run"), ("import absent\n", "failed")],
)
@pytest.mark.parametrize("where", ["test_c", "test_d", "conftest"])
def test_a_premise_whose_tests_cannot_be_collected(run, workers, pytester, where, start, status):
    files = {"test_c": OF_C, "test_d": OF_C, "conftest": ""}
    files[where] = start + files[where]
    pytester.makepyfile(**{f"tests/more/{name}": text for name, text in files.items()})
    register = REGISTER.replace('"a",', '"a", uses = ["c"],') + IN_A_FOLDER
    result = run("--continue-on-collection-errors", *workers, register=register)
    assert result.statuses == [status, "erratum", status]


def checker(tests, more=""):
    return f"[[checkers]]\ntests = {tests}\nclaims = ['*']\n{more}\n{REGISTER}"


@pytest.mark.parametrize(
    ("register", "causes"),
    [
        (USING_B.replace("uses", "use"), ["unknown field `use`", "in the entry 'a'"]),
        (USING_B.replace('["b1"]', '"b1"'), ["`array`, got `str`", ".uses`", "the entry 'a'"]),
        (REGISTER.replace("[[files]]", "[files]"), ["`array`, got `object`", "$.files"]),
        (REGISTER.replace("section", "sektion"), ["`sektion`", "in the entry 'test_a.py'"]),
        (REGISTER.replace("each = [1]", "each = []"), ["length >= 1", "in the entry 'b{}'"]),
        (REGISTER.replace('location = "§1",', ""), ["missing required field `location`"]),
        (RESULT.replace("results", "result") + REGISTER, ["unknown field `result`"]),
        (RESULT.replace('["a"]', "[]") + REGISTER, ["length >= 1", "in the entry 'Big'"]),
        (checker("'test_a.py*'"), ["`array`, got `str`", "checkers[0].tests"]),
        (checker("[]", "except_strengths = ['prooved']"), ["unknown strength 'prooved'"]),
        (checker("['unit/*']"), ["'unit/*' matches no file"]),
        (checker("['test_a.py::test_z*']"), ["'test_a.py::test_z*' matches no test"]),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_a_mistake_in_the_register_is_named(run, register, causes):
    result = run(register=register)
    assert result.ret not in (pytest.ExitCode.OK, pytest.ExitCode.INTERNAL_ERROR)
    assert [cause for cause in causes if cause not in f"{result.stdout}{result.stderr}"] == []


def test_a_register_may_start_with_a_byte_order_mark(run):
    assert run(register="\ufeff" + REGISTER).statuses == ["proved", "erratum"]
