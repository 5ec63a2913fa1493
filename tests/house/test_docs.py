"""The docs are current, and their examples run."""

import doctest
import inspect
import re
import shlex
import shutil
import subprocess
import sys
from fractions import Fraction
from importlib import import_module
from operator import attrgetter
from pathlib import Path

import numpy as np
import pytest

import spec
from spec import stencils
from spec.basics.terminal import printable
from spec.cli.main import main
from spec.conformance import checks
from spec.conformance.subject import Subject
from spec.plugin import claims, reports
from spec.proof.general.facts import FACTS
from spec.proof.meshes import cell_theorems, cut_off, high_degrees, theorems

from ..beyond import saved
from ..beyond import test_any_domain as any_domain
from ..beyond.test_any_mesh import RANGES
from ..beyond.test_drifts import FAILING
from ..beyond.test_ranges import ASPECTS, SHIFTS
from ..beyond.test_three_pictures import PICTURES
from ..paper import test_5_main_theorem as main_theorem

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
CHECKED = "<details><summary>Checked</summary>.*?</details>"


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def register():
    return claims.read(ROOT / "tests" / "claims.toml")


def passing_claims():
    passing = list(register().values())
    for claim in passing:
        claim.expected = 1
        claim.record("test", "passed")
    return passing


def test_the_claims_page_is_what_a_passing_run_writes(pytestconfig):
    written = pytestconfig.pluginmanager.get_plugin("claims-ledger").outputs.paths.get("md")
    if written and written.resolve() == (ROOT / "docs" / "claims.md").resolve():
        pytest.skip("this run writes the page anew")
    expected = reports.as_markdown(passing_claims())
    without_checked = re.sub(CHECKED, "", page("claims.md"))
    assert without_checked == expected, "run pytest --claims-md=docs/claims.md"


@pytest.mark.deep
def test_the_claims_page_has_what_the_checkers_say_today(tmp_path):
    files = [
        f"tests/beyond/test_{name}.py" for name in ("own_schemes", "drifts", "fields", "steps")
    ]
    command = [sys.executable, "-m", "pytest", *files, f"--claims-md={tmp_path / 'claims.md'}"]
    subprocess.run(command, cwd=ROOT, capture_output=True, check=True)
    today = (tmp_path / "claims.md").read_text(encoding="utf-8")
    checked = [re.findall(CHECKED, text) for text in (page("claims.md"), today)]
    assert checked[0] == checked[1] != []


def copy_the_project(folder):
    for name in (
        "docs",
        "src",
        "tests",
        "README.md",
        "CHANGELOG.md",
        "CITATION.cff",
        "conftest.py",
        "tox.ini",
    ):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)


NEW_CLAIM = """
[[files]]
path = "test_new.py"
section = "New"
claims = [{ id = "new", location = "§9", strength = "verified", statement = "It holds." }]
"""


@pytest.mark.deep
def test_the_first_run_after_a_claim_is_added_passes_and_writes_it(tmp_path):
    copy_the_project(tmp_path)
    with (tmp_path / "tests" / "claims.toml").open("a", encoding="utf-8") as file:
        file.write(NEW_CLAIM)
    test = "import pytest\n@pytest.mark.claim('new')\ndef test_new(): assert 1 < 2\n"
    (tmp_path / "tests" / "test_new.py").write_text(test)
    command = [sys.executable, "-m", "pytest", "tests/test_new.py"]
    command += ["tests/house/test_docs.py", "-k", "new or claims_page"]

    def exit_code(*options):
        return subprocess.run([*command, *options], cwd=tmp_path, capture_output=True).returncode

    assert exit_code() == 1
    assert exit_code("--claims-md=docs/claims.md") == 0
    assert "It holds. | verified" in (tmp_path / "docs" / "claims.md").read_text(encoding="utf-8")


def test_the_closing_summary_fits_one_screen_and_starts_with_the_main_theorem():
    passing = passing_claims()
    results = claims.results(ROOT / "tests" / "claims.toml", {c.id: c for c in passing})
    lines = list(reports.summary(passing, results))
    assert max(map(len, lines)) < 80
    assert len(lines) <= 24
    assert lines[0].startswith("Main theorem: it holds")
    assert lines[2].startswith("Order: five")
    assert "Misprints: 9" in lines[-1]


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_every_claim_can_be_spelled(encoding):
    for claim in register().values():
        assert b"?" not in printable(claim.statement, encoding).encode(encoding), claim.statement


def test_our_own_results_are_counted_and_kept_beyond_the_paper():
    for claim in register().values():
        is_ours = claim.location.startswith("beyond")
        assert is_ours == (claim.part == "Beyond it") == (claim.file.parent.name == "beyond"), (
            claim.id
        )


def test_each_pattern_for_the_tests_of_a_checker_finds_a_file():
    for pattern in {pattern for claim in register().values() for pattern in claim.guards}:
        assert list((ROOT / "tests").glob(pattern.partition("::")[0])), pattern


def test_the_page_on_one_cell_shows_the_three_pictures():
    side_by_side = np.hstack([np.reshape(text.split(), (4, 4)) for text in PICTURES.values()])
    assert " ".join(side_by_side.flat) in " ".join(page("mathematics/one-cell.md").split())


def test_the_readme_has_the_counts_of_the_closing_summary():
    results = claims.results(ROOT / "tests" / "claims.toml", register())
    [tables] = [result.text for result in results if result.title == "Tables"]
    counts = tables.partition(" are reproduced")[0]
    assert f"{counts} are reproduced" in PAGES[0].read_text(encoding="utf-8")


def test_the_readme_starts_with_its_words_and_its_commands():
    first_screen = PAGES[0].read_text(encoding="utf-8").splitlines()[:22]
    assert re.findall(r"\*([\w-]+)\* (?:solves|if|is)", " ".join(first_screen)) == [
        "Q³",
        "monotone",
        "M-matrix",
    ]
    assert any(line.startswith("pip install -e .") for line in first_screen)


def test_the_readme_has_the_test_of_the_main_theorem_with_all_that_it_needs():
    test = main_theorem.test_in_2d_q3_is_a_product_of_four_m_matrices_on_every_mesh
    shown = re.search("(?s)```python\n(.*?)```", PAGES[0].read_text(encoding="utf-8"))[1]
    assert shown.endswith(inspect.getsource(test))
    exec(shown, names := {})
    names[test.__name__]()


def claimed_by(module, test):
    """The ids of the claims that mark this test, its cases or its module."""
    of_module = getattr(module, "pytestmark", None)
    marks = [*getattr(test, "pytestmark", []), *([of_module] if of_module else [])]
    cases = [case for mark in marks if mark.name == "parametrize" for case in mark.args[1]]
    marks += [mark for case in cases for mark in getattr(case, "marks", [])]
    return {name for mark in marks if mark.name == "claim" for name in mark.args}


def test_a_test_of_one_of_the_papers_numbers_opens_with_that_number():
    ledger = register()
    numbered = []
    for path in ROOT.glob("tests/paper/test_*.py"):
        module = import_module(f"..paper.{path.stem}", __package__)
        for name, test in vars(module).items():
            ids = claimed_by(module, test) if name.startswith("test_") else ()
            if numbers := set().union(*(ledger[claim].numbers for claim in ids)):
                opening = re.match(claims.NUMBER, test.__doc__ or "")
                assert opening, name
                assert f"{opening[1].lower()}-{opening[2]}" in numbers, name
                numbered.append(name)
    assert len(numbered) > 40


def test_the_errata_page_has_every_erratum():
    errata = {
        c.id: (c.kind, c.printed, c.corrected)
        for c in register().values()
        if c.strength == "erratum"
    }
    by_kind = page("errata.md").split("\n## ")[1:5]
    listed = {
        f"erratum-{name}": (kind, *both_forms)
        for kind, section in zip(claims.KINDS, by_kind, strict=True)
        for name, *both_forms in re.findall(r"(?m)^\| `(.*?)` \| .*? \| (.*?) \| (.*) \|", section)
    }
    assert listed == errata
    kinds = [kind for kind, _, _ in errata.values()]
    assert [kinds.count(kind) for kind in claims.KINDS] == [3, 1, 9, 3]  # README


def test_a_proved_claim_uses_only_claims_that_are_proved_in_code_or_in_writing():
    proved = [claim for claim in register().values() if claim.strength == "proved"]
    premises = {premise.id: premise for claim in proved for premise in claim.uses}
    assert {"product-theorem", "placement", "bracketing"} <= premises.keys()
    for premise in premises.values():
        if premise.strength != "proved":
            name, _, anchor = premise.proof.partition("#")
            assert "∎" in sections(name)[anchor], premise.id


def test_the_page_lists_just_the_claims_that_are_still_prose_and_each_fact():
    parts = sections("mathematics/trust.md")
    first_column = " ".join(re.findall(r"(?m)^\| (`.*?) \|", parts["what-is-still-prose"]))
    in_prose = {claim.id for claim in register().values() if claim.proof}
    assert set(re.findall("`(.*?)`", first_column)) == in_prose
    facts = sections("mathematics/main-theorem.md")["the-facts"]
    _, _, *titles = re.findall(r"(?m)^\| (.*?) \|", facts.lower())
    assert titles == ["equality", *FACTS]


def test_the_main_theorem_and_the_maximum_principle_are_given_nothing():
    ledger = register()
    for name in "product-theorem", "main-theorem-1d", "main-theorem-2d", "maximum-principle":
        assert (ledger[name].strength, ledger[name].proof, ledger[name].rests_on) == (
            "proved",
            "",
            [],
        )


def test_the_lemma_on_the_page_for_contributors_is_a_real_one():
    lemma = re.search("```python\n(@lemma.*?)```", page("contributing.md"), re.DOTALL)[1]
    assert lemma in (ROOT / "tests" / "general" / "sums.py").read_text(encoding="utf-8")


def sections(name):
    """The text below each heading of a page, by its anchor."""
    parts = re.split(r"^#+ (.*)\n", page(name), flags=re.MULTILINE)[1:]
    anchors = [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in parts[::2]]
    return dict(zip(anchors, parts[1::2], strict=True))


def test_every_range_fails_with_the_step_from_windows_to_meshes():
    ledger = register()
    ledger["placement"].record("test", "failed")
    names = [*RANGES, *SHIFTS, *ASPECTS, "2d-q5", "1d-every-mesh", "p2-monotone", "fine-enough"]
    assert {ledger[name].status for name in names} == {"failed"}


def test_the_lengths_of_the_files_to_read_are_current():
    rows = sections("mathematics/trust.md")["what-to-read"]
    listed = re.findall(r"`(.*/)`: (.*) \| ([\d,]+) \|", rows)
    assert len(listed) == rows.count("\n|") - 2
    for folder, names, total in listed:
        paths = [ROOT / "src/spec/proof" / folder / f"{name}.py" for name in names.split(", ")]
        lines = sum(len(path.read_bytes().splitlines()) for path in paths)
        assert lines == pytest.approx(int(total.replace(",", "")), abs=10), names


def has_limit(statement, limit):
    """As a whole number: a claim for 2.45 is not one for 2.4."""
    return re.search(rf"(≤|up to) {re.escape(str(limit))}(?!\.?\d)", statement)


def test_the_safe_ranges_are_the_tested_ones():
    statements = {name: claim.statement for name, claim in register().items()}
    for name, case in (SHIFTS | ASPECTS).items():
        cells = "×".join(map(str, case.on))
        row = rf"`{name}` \|.* {case.limit} \|.*\| {case.fails_at}, on {cells} cells"
        assert re.search(row, page("reference/ranges.md")), name
        assert has_limit(statements[name], case.limit), name
    for name, case in RANGES.items():
        limit, larger = (getattr(x, case.fails.parameter) for x in (case, case.fails))
        start = ".*" if name.endswith("data") else rf" {case.least_cells} \| {case.shift} \|"
        assert re.search(
            rf"`{name}` \|{start} {limit} \| {larger} \|", page("reference/ranges.md")
        ), name
        assert has_limit(statements[name], limit), name
        assert case.shift == "0" or has_limit(statements[name], case.shift), name
        least = case.least_cells
        cells = f"with {least} or more cells" if least > 1 else "with any number of cells"
        assert cells in statements[name], name


def proved_bounds(element, cells, data, bound_on):
    """What each theorem that covers this row of the table of best bounds gives for it."""
    least_shift = 5 if "≤ 5" in bound_on else 0
    for s in cell_theorems.STATEMENTS.values():
        if (s.dim, s.degree) == element and s.shift >= least_shift and "contrast" not in bound_on:
            yield s.shift if bound_on == "σh²" else s.aspect
    for s in theorems.STATEMENTS.values():
        is_for_it = (s.dim, s.degree) == element and (s.boundary_rows or data == "zero")
        if not is_for_it or "domain" in cells or s.shift < least_shift:
            continue
        if bound_on == "σh²":
            yield s.shift
        elif "contrast" in bound_on:
            yield s.contrast
        else:
            yield max(s.grading, s.aspect if cells == "Equal cells" else 1)


def test_the_table_of_best_bounds_has_the_best_of_all_theorems():
    _, _, *rows = re.search(r"(?m)(^\|.*\n)+", page("reference/ranges.md"))[0].splitlines()
    assert len(rows) == 9
    for row in rows:
        cells, data, bound_on, *printed = row.strip("| ").split(" | ")
        elements = [(2, 2), (2, 3), (2, 4), (2, 5), (3, 2), (3, 3)]
        for element, text in zip(elements, printed, strict=True):
            best = max(proved_bounds(element, cells, data, bound_on), default=0)
            assert text == ("–" if best in (0, 1) else f"{float(best - theorems.MARGIN):g}"), row


@pytest.mark.deep
@pytest.mark.parametrize(("dim", "bound"), [(2, "0.002"), (3, "0.1")])
def test_the_table_of_high_degrees_is_what_is_checked(dim, bound):
    s = cut_off.STATEMENTS[dim]
    degrees = range(s.least_degree, s.sturm_degree)
    ranges = f"{len(s.ranges)}, for all k ≥ {s.sturm_degree}"
    cells = f"{dim}D", s.support, f"{degrees[0]} to {degrees[-1]}", ranges, s.sturm_nodes
    assert f"| {' | '.join(map(str, cells))} | −{bound} |" in page("mathematics/high-degrees.md")
    lines = [high_degrees.line_of_degree(s, degree) for degree in degrees]
    lines += [high_degrees.line_of_range(s.sturm_nodes, *ends) for ends in s.ranges]
    for line in lines:
        assert high_degrees.enclose(line, s.node, s.source, s.support) < -float(bound)


@pytest.mark.parametrize(
    ("name", "shell_examples"),
    [
        ("docs/start.md", 0),
        pytest.param("docs/how-to/positivity.md", 5, marks=pytest.mark.deep),
        pytest.param("docs/how-to/own-scheme.md", 0, marks=pytest.mark.deep),
        ("docs/reference/stencils.md", 0),
    ],
)
def test_examples(name, shell_examples, tmp_path, monkeypatch):
    text = (ROOT / name).read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testfile(str(ROOT / name), module_relative=False, encoding="utf-8")
    assert attempted
    assert not failed
    lines = re.findall("^python -m spec (check .*# exit code .*)", text, re.MULTILINE)
    assert len(lines) == shell_examples
    for line in lines:
        command, code = line.split("# exit code ")
        assert main(shlex.split(command)) == int(code), line


PUBLIC = [*spec.__all__, *(f"stencils.{name}" for name in stencils.__all__)]


@pytest.mark.parametrize(
    "name", [name for name in PUBLIC if name not in ("Verdict", "stencils.ProofError")]
)
def test_docstring_examples(name):
    module = stencils if "." in name else spec
    names = {each: getattr(module, each) for each in module.__all__}
    text = attrgetter(name)(spec).__doc__
    examples = doctest.DocTestParser().get_doctest(text, names, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted
    assert not failed


@pytest.mark.parametrize("name", [n for n in [*PUBLIC, "Mesh.uniform"] if "Error" not in n])
def test_help_has_a_short_signature_and_each_argument(name):
    public = attrgetter(name)(spec)
    signature = inspect.signature(public)
    assert len(str(signature)) <= 5 * 80  # five lines of a terminal
    described = re.findall(r"(?m)^    (\w+): \S", inspect.getdoc(public))
    assert signature.parameters.keys() <= set(described)
    assert inspect.isclass(public) or "\nReturns:\n" in inspect.getdoc(public)


def test_each_picture_is_shown_on_some_page():
    pictures = {path.name for path in ROOT.glob("docs/figures/*.png")}
    text = "".join(path.read_text(encoding="utf-8") for path in PAGES)
    assert len(pictures) == 7
    assert set(re.findall(r"!\[.*?\]\(.*?figures/(.*?)\)", text)) == pictures


def test_the_example_for_forks_passes_the_gate():
    exec(re.search("```python(.*?)```", page("how-to/gate.md"), re.DOTALL)[1], module := {})
    subject = Subject(module["build"], strict=True, only="1d,q2")
    subject.check_supported(subject.probes, *checks.ALL)
    assert len(subject.probes) == 5


@pytest.mark.parametrize("path", [*PAGES, ROOT / "CHANGELOG.md"], ids=lambda path: path.name)
def test_links_and_pytest_options(path, pytestconfig):
    text = path.read_text(encoding="utf-8")
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = path.parent / name if name else path
        assert target.exists(), name
        assert not anchor or anchor in sections(target), f"{name}#{anchor}"
    for option in re.findall(r"--(?:claims|gate|deep|program|implementation)[\w-]*", text):
        pytestconfig.getoption(option)  # raises if there is none


def test_each_page_that_the_code_names_exists():
    sources = [*ROOT.glob("src/**/*.py"), *ROOT.glob("tests/*/*.py"), ROOT / "tests/claims.toml"]
    text = "".join(path.read_text(encoding="utf-8") for path in sources)
    named = re.findall(r"docs/[\w/-]+\.md", text)
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []


def test_the_page_of_names_has_each_public_one():
    first_cells = " ".join(re.findall(r"(?m)^\| (`.*?) \|", page("reference/names.md")))
    listed = set(re.findall(r"`(\w+)", first_cells)) - {"pytest", "python"}
    assert listed == {*spec.__all__, *stencils.__all__}


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_the_examples_pass_our_linter(path):
    """But for the rules that only a file can keep: on imports, and on values left for display."""
    pytest.importorskip("ruff")
    text = path.read_text(encoding="utf-8")
    source = "".join(example.source for example in doctest.DocTestParser().get_examples(text))
    command = [sys.executable, "-m", "ruff", "check", "--ignore=E402,I001,B015,B018", "-"]
    result = subprocess.run(command, input=source.encode(), cwd=ROOT, capture_output=True)
    assert result.returncode == 0, result.stdout.decode()


def test_the_ranges_for_one_cell_are_the_tested_ones():
    statements = {name: claim.statement for name, claim in register().items()}
    for name, within in any_domain.RANGES.items():
        aspect, shift, cell = within.aspect, within.shift, any_domain.COUNTEREXAMPLES.get(name)
        larger = "" if cell is None else f"{cell.shift if shift else cell.aspect} "
        row = f"| `{name}` | {aspect} | {shift or 0} | {larger}|"
        assert row in page("reference/ranges.md")
        assert has_limit(statements[name], aspect), name
        assert has_limit(statements[name], shift) if shift else "σ = c = 0" in statements[name]


@pytest.mark.parametrize("name", saved.DRIFTS)
def test_the_ranges_with_a_drift_are_the_tested_ones_in_the_units_of_a_cell(name):
    statements = {claim.id: claim.statement for claim in register().values()}
    degree, _, drift = next(iter(saved.DRIFTS[name].values())).make.args
    bound, larger = (f"{float(degree * Fraction(x)):g}" for x in (drift, FAILING[name].drift))
    shift = Fraction(degree**2, 3)
    assert re.search(
        rf"`{name}` \|.*\| {shift} \| {bound} \| {larger} \|", page("reference/ranges.md")
    )
    assert f"h|b| ≤ {bound} along each axis and 0 ≤ σh² ≤ {shift} " in statements[name]
    assert f" at {larger}" in statements["drift-counterexamples"]


def test_the_readme_is_wrapped_as_the_code_is_and_lists_every_page():
    text = PAGES[0].read_text(encoding="utf-8")
    assert max(map(len, text.splitlines())) <= 100
    assert {ROOT / name for name in re.findall(r"\((docs/[^)#]*\.md)", text)} == set(PAGES[1:])
