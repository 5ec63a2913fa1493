"""Statuses follow the outcomes of the run, however it is cut."""

import json
import re
import subprocess
import sys

import pytest

REGISTER = """
[[files]]
path = "test_a.py"
section = "First"
claims = [
  { id = "a", location = "§1", strength = "proved", statement = "A holds." },
  { id = "b{}", each = [1], location = "§2", strength = "erratum", statement = "B{} is | wrong." },
]
"""
CORRECTION = 'printed = "B{} as printed", corrected = "B{} put right"'
TESTS = """
import pytest

@pytest.mark.claim("a")
@pytest.mark.parametrize("n", [1, 2])
def test_a(n, request):
    {}

@pytest.mark.claim("b1")
def test_b():
    assert 1 < 2
"""


@pytest.fixture
def run(pytester, monkeypatch):
    # Bytecode would pass for current if the file is rewritten in the same second, at the same size.
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    monkeypatch.setenv(
        "PYTEST_ADDOPTS", "-p no:unraisableexception"
    )  # its garbage collection is slow

    def run(*options, body="assert n", tests=TESTS, register=REGISTER):
        pytester.makeini("[pytest]")
        (folder := pytester.path / "tests").mkdir(exist_ok=True)
        (folder / "claims.toml").write_text(register, encoding="utf-8")
        (folder / "test_a.py").write_text(tests.replace("{}", body))
        result = pytester.runpytest(
            "-p", "spec.plugin.ledger", "--claims-json=out/c.json", *options
        )
        path = pytester.path / "out" / "c.json"
        result.report = json.loads(path.read_text()) if path.exists() else {"claims": []}
        result.statuses = [claim["status"] for claim in result.report["claims"]]
        return result

    return run


@pytest.mark.parametrize(
    ("options", "body", "statuses"),
    [
        ([], "assert n", ["proved", "erratum"]),
        ([], "assert n == 2", ["failed", "erratum"]),
        (["-x"], "assert n == 2", ["failed", "not run"]),
        (["-k", "test_b"], "assert n", ["not run", "erratum"]),
        (["-k", "not 2 and not test_b"], "assert n", ["not run", "not run"]),
        (["tests/test_a.py::test_a[1]"], "assert n", ["not run", "not run"]),
        (["--setup-only"], "assert n", ["not run", "not run"]),
        ([], "n == 1 or pytest.skip('why')", ["not run", "erratum"]),
        ([], "n == 1 or pytest.xfail()", ["not run", "erratum"]),
        ([], "request.applymarker(pytest.mark.xfail)", ["not run", "erratum"]),
        ([], "request.addfinalizer(lambda: 1 / 0)", ["failed", "erratum"]),
        ([], "n == 1 or pytest.exit('stop')", ["not run", "not run"]),
    ],
    ids=str,
)
def test_statuses(run, options, body, statuses):
    assert run(*options, body=body).statuses == statuses


def test_rerunning_the_last_failures_proves_nothing(run):
    assert run(body="assert n == 2").statuses == ["failed", "erratum"]
    assert run("--lf", body="assert n > 0").statuses == ["not run", "not run"]


def test_the_files_that_lf_skips_are_not_short_of_tests(run, pytester):
    (pytester.path / "tests").mkdir()
    (pytester.path / "tests" / "test_0.py").write_text("def test_fails():\n    assert 0\n")
    register = f'[[checkers]]\ntests = ["test_a.py::*"]\nclaims = []\n{REGISTER}'
    run(register=register).assert_outcomes(passed=3, failed=1)
    again = run("--lf", register=register)
    again.assert_outcomes(failed=1)
    assert again.statuses == ["not run", "not run"]


def test_the_ledger_says_what_rests_on_a_written_proof(run, pytester):
    register = REGISTER.replace('"a",', '"a", uses = ["b1"],')
    register = register.replace('"erratum"', '"sampled", proof = "page.md#part"')
    result = run("--claims-md=c.md", register=register)
    assert result.report["claims"][0]["rests_on"] == ["b1"]
    assert "1 also rest on written proofs" in str(result.stdout)
    page = (pytester.path / "c.md").read_text("utf-8")
    assert re.search(r"proved, given \[b1\]\(.*docs/page.md#part\)", page)


@pytest.mark.deep
def test_under_xdist(run):
    pytest.importorskip("xdist")
    workers = "-p", "xdist.plugin", "-n2"
    assert run(*workers).statuses == ["proved", "erratum"]
    assert run(*workers, "-k", "not 2").statuses == ["not run", "erratum"]
    assert run(*workers, body="assert n == 2").statuses == ["failed", "erratum"]
    assert run(*workers, tests=TESTS.replace('"b1"', '"c"')).ret != 0


def test_a_deep_test_counts_only_when_asked_for(run):
    tests = TESTS + '\n@pytest.mark.deep\n@pytest.mark.claim("a")\ndef test_c():\n    assert 0\n'
    assert run(tests=tests).statuses == ["proved", "erratum"]
    assert run("--deep", tests=tests).statuses == ["failed", "erratum"]


def test_a_claim_may_have_only_deep_tests(run):
    tests = TESTS.replace('@pytest.mark.claim("b1")', '@pytest.mark.deep\n@pytest.mark.claim("b1")')
    plain = run(tests=tests)
    assert (plain.ret, plain.statuses) == (0, ["proved", "not run"])
    assert run("--deep", tests=tests).statuses == ["proved", "erratum"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"tests": TESTS.replace('"b1"', '"b1", "c"')}, "test_b names the unknown claim 'c'"),
        ({"tests": TESTS.replace('"b1"', '"a"')}, "claim 'b1' has no test"),
        ({"register": REGISTER.replace("test_a", "test_z")}, "claim 'a' has no test"),
        ({"register": REGISTER.replace("b{}", "a")}, "listed twice"),
        ({"register": REGISTER.replace("proved", "obvious")}, "unknown strength"),
        ({"register": REGISTER.replace('"a",', '"a", uses = ["z"],')}, "'z' names no claim"),
        ({"register": REGISTER.replace('"a",', '"a", uses = ["a"],')}, "cycle"),
        ({"register": REGISTER.replace('"a",', '"a", kind = "grave",')}, "unknown kind"),
        ({"register": REGISTER.replace("each", 'printed = "x", each')}, "need each other"),
        ({"register": REGISTER.replace('"a",', f'"a", {CORRECTION},')}, "is no erratum"),
        ({"register": REGISTER.replace("location", "place")}, "unknown field `place`"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_tests_and_register_must_agree(run, change, cause):
    result = run(**change)
    assert result.ret != 0
    assert cause in str(result.stdout) + str(result.stderr)


def test_the_three_reports(run, pytester):
    result = run("--claims-md=c.md", body="assert n == 1, 'word ' * 40")
    ledger = str(result.stdout).partition("= claims =")[2].splitlines()[1:-1]
    assert max(map(len, ledger)) < 80
    result.stdout.fnmatch_lines(
        ["First *1 *1 *.", "*§2: B1 is | wrong.", "  a (§1): A holds.", "*test_a?2?: *word*"]
    )
    page = (pytester.path / "c.md").read_text("utf-8")
    assert r"| [`b1`](tests/test_a.py) | §2 | B1 is \| wrong. | erratum |" in page
    first = result.report["claims"][0]
    assert (result.report["version"], first["location"], first["statement"]) == (
        1,
        "§1",
        "A holds.",
    )
    assert sorted(first["tests"].values()) == ["failed", "passed"]


def test_the_page_of_markdown_ends_with_its_graph(run, pytester):
    run("--claims-md=c.md", register=REGISTER.replace('"a",', '"a", uses = ["b1"],'))
    assert (pytester.path / "c.md").read_text("utf-8").endswith("flowchart LR\n  b1 --> a\n```\n")


def test_a_report_that_cannot_be_written_is_refused_before_the_run(run):
    result = run("--claims-md=tests")
    assert result.ret == pytest.ExitCode.USAGE_ERROR
    assert "is a directory" in str(result.stderr)
    for path in ("tests/claims.toml/c.md", "n" * 300):
        result = run(f"--claims-md={path}")
        assert result.ret == pytest.ExitCode.USAGE_ERROR
        assert "cannot write" in str(result.stderr)


RESULT = '[[results]]\ntitle = "Big"\ntext = "it holds."\nclaims = ["a"]\n'


def test_the_counts_come_with_the_status_of_a_headline_claim_if_there_is_room(run):
    register = REGISTER.replace('"a",', '"a", headline = true,')
    assert "a (§1): proved" not in run().outlines
    assert "a (§1): proved" in run(register=register).outlines
    assert "a (§1): failed" in run(register=register, body="assert 0").outlines
    assert "a (§1): proved" not in run(register=RESULT * 20 + register).outlines


def test_a_result_is_earned_by_its_claims_and_their_premises(run):
    register = RESULT + REGISTER.replace('"a",', '"a", uses = ["b?"],')
    assert "Big: it holds." in run(register=register).outlines
    assert "Big" not in str(run("-k", "test_b", register=register).stdout)
    broken = run(register=register, tests=TESTS.replace("1 < 2", "2 < 1"))
    assert broken.statuses == ["failed", "failed"]
    assert "it holds" not in str(broken.stdout)
    broken.stdout.fnmatch_lines(["Big: NOT SHOWN*", "*it uses b1"])


@pytest.mark.parametrize(
    ("word", "statuses"),
    [
        ("theorem-1", ["proved", "not run"]),
        ("Theorem-12", ["not run", "erratum"]),
        ("equation-8", ["not run", "erratum"]),
        ("equation-8b or table-2", ["proved", "erratum"]),
        ("b1", ["not run", "erratum"]),
    ],
)
def test_k_selects_by_the_papers_numbers_and_by_id(run, word, statuses):
    register = REGISTER.replace("§1", "Theorem 1, Table 2").replace(
        "§2", "Theorem 12, Equation (8b)"
    )
    assert run("-k", word, register=register).statuses == statuses


@pytest.mark.parametrize(
    ("first", "second", "word", "statuses"),
    [
        ("§5.3", "§5.2", "section-5.3", ["proved", "not run"]),
        ("§5.3", "§4, §5.2", "section-5", ["proved", "erratum"]),
        ("§5.3", "§5.31", "section-5.3", ["proved", "not run"]),
        ("§10", "§ 1.2, Table 3", "Section-1", ["not run", "erratum"]),
        ("§5.3", "beyond §5.3", "section-5.3", ["proved", "not run"]),
        ("§5.3", "§4", "not 4", ["proved", "erratum"]),
        ("§5.3", "§5.2", "section-5 and not section-5.3", ["not run", "erratum"]),
    ],
)
def test_k_selects_a_section(run, first, second, word, statuses):
    register = REGISTER.replace('"§1"', f'"{first}"').replace('"§2"', f'"{second}"')
    assert run("-k", word, register=register).statuses == statuses


def test_a_reason_that_starts_on_its_second_line_is_kept(run):
    report = run(body="raise AssertionError('\\nat [1]: 2,\\nnot 3')").report
    assert set(report["claims"][0]["reasons"].values()) == {"AssertionError: at [1]: 2, not 3"}


@pytest.mark.deep
def test_python_without_asserts_is_refused(pytestconfig):
    command = [sys.executable, "-O", "-m", "pytest", "--collect-only"]
    result = subprocess.run(command, cwd=pytestconfig.rootpath, capture_output=True, text=True)
    assert result.returncode == pytest.ExitCode.USAGE_ERROR
    assert "removes assert" in result.stderr


def test_a_run_that_selects_a_few_claims_closes_with_their_statements(run):
    register = REGISTER.replace('"erratum",', '"erratum", kind = "misprint",')
    output = run("-k", "test_b", register=register).stdout
    output.fnmatch_lines(["*= claims =*", "b1 (§2): erratum (misprint)", "    B1 is | wrong."])
    assert "not run" not in str(output)
    assert "Misprints" not in str(output)


def test_a_selection_says_what_it_left_unchecked(run):
    register = REGISTER.replace('"a",', '"a", uses = ["b1"],')
    run("-k", "test_a and not test_b", register=register).stdout.fnmatch_lines(
        ["a (§1): proved; of the claims that it uses, this run left out b1"]
    )
    run("tests/test_a.py::test_a[1]").stdout.fnmatch_lines(["a (§1): not run in full, as 1 of *"])


def test_a_claim_that_only_shares_a_test_with_the_selected_one_is_left_out(run):
    register = REGISTER.replace("each = [1]", "each = [1, 2]")
    tests = TESTS.replace('"b1"', '"b1", "a"') + '@pytest.mark.claim("b2")\ndef test_c(): ...\n'
    output = str(run("tests/test_a.py::test_b", tests=tests, register=register).stdout)
    assert "B1 is" in output
    assert "A holds" not in output


def test_a_selection_shows_each_printed_value_beside_the_computed_one(run):
    body = "request.getfixturevalue('show_values')(f'grid {23 - 8 * n}', f'{n}.2', f'{n}.23')"
    rows = [r" +printed +computed$", r" +grid 7 +2\.2 +2\.23$", r" +grid 15 +1\.2 +1\.23$"]
    run("tests/test_a.py::test_a", body=body).stdout.re_match_lines(rows, consecutive=True)
    assert "grid 7" not in str(run(body=body).stdout)


@pytest.mark.parametrize(("word", "count"), [("test_b", 1), ("nothing", 2)])
def test_a_partial_run_warns_that_it_wrote_the_page(run, word, count):
    output = " ".join(str(run("--claims-md=c.md", "-k", word).stdout).split())
    assert f'WARNING: c.md was written anew, and now says "not run" for {count} of the 2' in output
    assert "WARNING" not in str(run("--claims-md=c.md").stdout)
    assert "WARNING" not in str(run("-k", word).stdout)


SECOND = "import pytest\n{}\ndef test_more(): assert 1 < 2\n"


@pytest.mark.parametrize(
    "marker",
    [
        '@pytest.mark.claim("a")',
        "claim = pytest.mark.claim\n@claim(f\"{'A'.lower()}\")",
        'mark = pytest.mark.claim\npytestmark = [mark(name) for name in "a"]',
    ],
    ids=["spelled out", "computed", "renamed"],
)
def test_a_claim_with_tests_in_two_files_needs_both(run, pytester, marker):
    pytester.makepyfile(**{"tests/test_b": SECOND.format(marker)})
    assert run("tests/test_a.py").statuses == ["not run", "erratum"]
    assert run("tests/test_b.py").statuses == ["not run", "not run"]
    assert run().statuses == ["proved", "erratum"]


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ('@pytest.mark.deep\n@pytest.mark.claim("a")', "proved"),
        ('import no_such_module\n@pytest.mark.claim("a")', "not run"),
        ("import no_such_module\n@pytest.mark.claim(no_such_module.name)", "proved"),
        ('open("imported", "w")\n@pytest.mark.claim("b1")', "proved"),
        ("claim(", "proved"),
    ],
    ids=["deep", "broken", "broken, and names none", "of another claim", "no Python"],
)
def test_what_a_file_that_is_left_out_counts_for(run, pytester, text, status):
    pytester.makepyfile(**{"tests/test_b": SECOND.format(text)})
    assert run("tests/test_a.py::test_a").statuses[0] == status
    assert not (pytester.path / "imported").exists()


def test_a_claim_with_tests_in_two_classes_needs_both(run):
    in_a_class = (
        '\nclass Test{}:\n    @pytest.mark.claim("b1")\n    def test_c(self): assert 1 < 2\n'
    )
    tests = TESTS.partition('@pytest.mark.claim("b1")')[0] + "".join(map(in_a_class.format, "XY"))
    assert run("tests/test_a.py::TestX", tests=tests).statuses == ["not run", "not run"]
    assert run(tests=tests).statuses == ["proved", "erratum"]


@pytest.mark.parametrize("mark", ["xfail", "skip"])
def test_a_claim_is_not_shown_if_one_that_it_uses_is_set_aside(run, mark):
    register = REGISTER.replace("each = [1]", 'each = [1], uses = ["c"]').replace(
        '{ id = "a",',
        '{ id = "c", location = "§3", strength = "proved", statement = "C holds." },\n'
        '{ id = "a", uses = ["b1"],',
    )
    tests = TESTS + f'@pytest.mark.{mark}\n@pytest.mark.claim("c")\ndef test_c(): assert 0\n'
    result = run(tests=tests, register=register)
    assert result.statuses == ["not run"] * 3
    result.stdout.fnmatch_lines(["  uses c, of which a test was skipped or marked xfail: a, b1"])
    selected = run("-k", "not test_b", tests=tests, register=register)
    assert "; uses c, of which a test was skipped" in " ".join(str(selected.stdout).split())


@pytest.mark.deep
@pytest.mark.parametrize("where", ["body", "fixture"])
def test_a_test_that_kills_its_worker_fails_its_own_claim(run, where):
    pytest.importorskip("xdist")
    fixture = "@pytest.fixture\ndef request_(): " + ("os._exit(1)" if where == "fixture" else "...")
    tests = f"import os, pytest\n{fixture}\n" + TESTS.replace("request", "request_")
    result = run("-p", "xdist.plugin", "-n2", tests=tests, body="os._exit(1)")
    assert result.statuses == ["failed", "erratum"]
