"""No run loses a file, and a user's text stays text in the page and in the terminal."""

import json
import os

import pytest

from spec.plugin import markdown

from . import test_ledger
from .test_ledger import REGISTER, TESTS

run = test_ledger.run


@pytest.mark.parametrize(
    ("options", "body", "cause"),
    [
        (["tests/papr"], "assert n", "the run was aborted"),
        ([], "assert (", "the run was aborted"),
        ([], "n == 1 or pytest.exit('stop', returncode=0)", "the run was aborted"),
        (["-k", "nothing"], "assert n", "no test ran"),
        (["--setup-only"], "assert n", "no test ran"),
    ],
    ids=str,
)
def test_a_run_that_is_aborted_or_empty_leaves_the_old_reports(run, pytester, options, body, cause):
    page = pytester.makefile(".md", keep="old")
    run()
    result = run("--claims-md=keep.md", *options, body=body)
    assert (page.read_text(), result.statuses) == ("old", ["proved", "erratum"])
    assert "tests/papr" in options or f"keep.md was left as it was: {cause}." in result.outlines
    assert "WARNING" not in str(result.stdout)


def test_so_does_ctrl_c(run, pytester):
    page = pytester.makefile(".md", keep="old")
    with pytest.raises(KeyboardInterrupt):
        run("--claims-md=keep.md", body="if n == 2: raise KeyboardInterrupt")
    assert page.read_text() == "old"


def test_a_run_that_fails_replaces_them(run):
    run()
    assert run("-x", body="assert n == 2").statuses == ["failed", "not run"]


def test_a_full_disk_leaves_the_old_report_and_fails_the_run(run, pytester, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    page = pytester.makefile(".md", keep="old")
    monkeypatch.setattr(os, "fsync", full_disk)
    result = run("--claims-md=keep.md")
    assert (page.read_text(), result.ret) == ("old", pytest.ExitCode.TESTS_FAILED)
    result.stdout.fnmatch_lines(["keep.md was left as it was: *No space left*"])


@pytest.mark.parametrize("option", ["--claims-md", "--claims-json", "--claims-html"])
@pytest.mark.parametrize(
    "name", ["tests/test_a.py", "tests/test_a.py::test_b", "tests/claims.toml"]
)
def test_a_forgotten_name_is_refused_before_the_run(run, pytester, option, name):
    result = run(option, name)
    assert result.ret == pytest.ExitCode.USAGE_ERROR
    assert "is no report" in str(result.stderr)
    assert (pytester.path / "tests" / "test_a.py").read_text() == TESTS.replace("{}", "assert n")


def test_a_report_under_any_name_is_replaced_by_one_of_its_kind_alone(run):
    assert run("--claims-md=page").ret == run("--claims-md=page").ret == pytest.ExitCode.OK
    assert run("--claims-json=data").ret == run("--claims-json=data").ret == pytest.ExitCode.OK
    assert run("--claims-html=web").ret == run("--claims-html=web").ret == pytest.ExitCode.OK
    assert "is no report" in str(run("--claims-json=page").stderr)
    assert "is no report" in str(run("--claims-html=page").stderr)
    assert "name the same file" in str(run("--claims-html=out/c.json").stderr)
    assert "name the same file" in str(run("--claims-md=out/c.json").stderr)


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("a<b if c>0 &lt;", "a&lt;b if c&gt;0 &amp;lt;"),
        ("2*h*k, _x_, `y`, ~~z~~, $h$", r"2\*h\*k, \_x\_, \`y\`, \~\~z\~\~, \$h\$"),
        ("![a](b)", r"!\[a\](b)"),
        ("a | b \\| c\\", r"a \| b \\\| c\\"),
        ("one\n# two", r"one<br>\# two"),
        ("\x1b[2J\u202e", r"\\x1b\[2J\\u202e"),
    ],
)
def test_text_in_markdown(typed, shown):
    assert markdown.text(typed) == shown


def test_every_text_of_the_register_stays_text(run, pytester):
    odd = "<script>`|\n\x1b[2J"
    register = REGISTER.replace('"b{}",', '"b{}", uses = ["a"],')
    for text in ("First", "§1", "A holds.", "a"):
        register = register.replace(f'"{text}"', json.dumps(text + odd))
    register = register.replace(f"[{json.dumps('a' + odd)}]", '["a*"]')
    tests = TESTS.replace('"a"', repr("a" + odd))
    for options in ([], ["-k", "not test_b"]):
        result = run("--claims-md=c.md", *options, register=register, tests=tests)
        page = (pytester.path / "c.md").read_text("utf-8")
        assert result.statuses[0] == "proved"
        assert "\x1b" not in str(result.stdout) + page
        assert "<script" not in page
        assert page.count(r"&lt;script&gt;\`\|<br>\\x1b\[2J") == 4
        assert len(page.split("\n## ")[1].splitlines()) == 6
