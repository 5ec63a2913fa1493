"""What `spec.stencils` checked for a claim stands under the claim's own statement."""

import pytest

from spec.basics import announcements
from spec.plugin import claims, statements, text_pictures, wording

from . import test_ledger

run = test_ledger.run
TESTS = """
import pytest
from spec import stencils

H = stencils.by_symmetry("H", 1, {(0,): stencils.picture("-1 [2] -1")})

@pytest.fixture(scope="module")
def answer():
    return stencils.decide(H, 7)

def test_of_no_claim(answer):
    stencils.prove_monotone(H, 9)

@pytest.mark.claim("a")
def test_a():
    stencils.prove_order(H, 2, least_cells=40)
    with pytest.raises(stencils.ProofError):
        stencils.prove_order(H, 3, least_cells=5)

@pytest.mark.claim("b1")
def test_b(answer):
    assert answer
"""


@pytest.mark.parametrize(
    "options", [[], pytest.param(["-p", "xdist.plugin", "-n2"], marks=pytest.mark.deep)], ids=str
)
def test_in_both_reports(run, pytester, options):
    if options:
        pytest.importorskip("xdist")
    report = run("--claims-md=c.md", *options, tests=TESTS).report
    [weakened], [from_a_fixture] = (claim["checked"] for claim in report["claims"])
    assert report["version"] == 1
    assert all(part in weakened for part in ("1D", "40 or more cells", "of order 2"))
    assert "7 or more cells" in from_a_fixture
    page = (pytester.path / "c.md").read_text("utf-8")
    assert f"| A holds.<details><summary>Checked</summary>{weakened}</details> | proved |" in page


def test_in_the_terminal(run):
    output = run("tests/test_a.py::test_a", tests=TESTS).stdout
    output.fnmatch_lines(["    A holds.", '    Checked: The 1D scheme "H"*40'], consecutive=True)


def test_the_stencils_of_the_question_come_before_the_summary(run):
    lines = [
        "*= stencils =*",
        "a (§1)",
        "",
        '  "H", of period 1:',
        "  at (0,):",
        "    -1  [[]2]  -1",
    ]
    output = run("tests/test_a.py::test_a", tests=TESTS).stdout
    output.fnmatch_lines(lines, consecutive=True)
    output.fnmatch_lines(["*= stencils =*", "*= claims =*"])


@pytest.mark.parametrize(
    ("module", "limit", "line"),
    [
        (statements, "MOST_LINES", "  and 2 more lines"),
        (text_pictures, "MOST_SCHEME_LINES", "  And 3 more lines, which --claims-html shows."),
    ],
)
def test_long_stencils_are_cut(run, monkeypatch, module, limit, line):
    monkeypatch.setattr(module, limit, 1)
    assert line in run("tests/test_a.py::test_a", tests=TESTS).outlines


def test_a_number_that_is_too_long_to_print_costs_only_its_picture(run):
    tiny = "stencils.Operator('I', 1, {(0,): stencils.picture('[sqrt(5)]')}) / 10**5000"
    tests = TESTS.replace("prove_order(H, 2, least_cells=40)", f"prove_monotone(H + {tiny})")
    result = run("tests/test_a.py::test_a", tests=tests)
    assert result.statuses[0] == "proved"
    assert "  These stencils have a number that is too long to print." in result.outlines


def test_many_statements_are_counted(tmp_path):
    claim = claims.Claim("a", "", "", "", "proved", tmp_path, checked=set("0123456789"))
    *shown, rest = wording.checked(claim, indent=0)
    assert (len(shown), rest) == (8, "And 2 more, which --claims-json lists.")


def test_only_the_innermost_listener_hears_a_statement():
    with announcements.listening() as outer:
        with announcements.listening() as inner:
            announcements.announce("first", str)
        announcements.announce("second", str)
        announcements.announce(None, str, is_yes=False)
    assert (outer, inner) == ([("second", True, str), (None, False, str)], [("first", True, str)])
