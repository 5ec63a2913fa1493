"""The gate accepts right implementations, and says what is wrong with wrong ones."""

import re
import sys
from functools import partial

import pytest

from spec.conformance import GateError, checks, loading
from spec.conformance.cases import Case, MeshLine, probe
from spec.conformance.subject import Subject, Unsupported

from ...conformance import test_2_paper as paper
from ...depth import deep
from . import implementations
from .implementations import RIGHT, WRONG, correct

SMALL = [
    probe(dim, degree, kind)
    for dim, degree in [(1, 3), (2, 3), (1, 8), (3, 1)]
    for kind in ("uniform", "unequal-axes", "any-domain", "non-uniform")
]


def report(build, cases, *wanted):
    subject = Subject(build)
    with pytest.raises(GateError) as caught:
        subject.check_supported(cases, *wanted)
    return subject.smallest(caught.value)


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_implementation_passes(name):
    subject = Subject(RIGHT[name], strict=True)
    subject.check_supported(SMALL, *checks.ALL)
    assert subject.is_dense == (name == "from_monomials")


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_one_gets_the_message_that_fits(name):
    build, message = WRONG[name]
    text = str(report(build, SMALL, *checks.ALL))
    assert re.search(message, text), text
    assert text.count("likely cause") <= 2
    assert len(text.splitlines()) <= 4


def test_a_fault_of_size_is_narrowed_down():
    build = partial(implementations.short_indices, bits=6)
    assert report(build, [Case(2, (MeshLine(500),))], checks.stiffness).case.size == 2**6 + 1


def lopsided(degree, breaks):
    points, k, m = correct(degree, breaks)
    k.data[k.data < 0] *= 1.01
    k.data[1] *= 1.01
    return points, k, m


@pytest.mark.parametrize(
    ("check", "build", "case", "message"),
    [
        (checks.symmetry, lopsided, probe(1, 3), "symmetry: "),
        (checks.polynomial_exactness, lopsided, probe(1, 3), "degree 0"),
        (checks.polynomial_exactness, implementations.factor_of_h, probe(2, 3), "degree 3"),
        (
            paper.stencils,
            lopsided,
            Case.uniform(3, 2, 3),
            r"stencil at the knot .* offset \(-3, 0\)",
        ),
        (
            paper.table_row,
            implementations.gauss,
            Case.uniform(3, 2, 4),
            "Q3-11x11-l2: expected 6.08E-2",
        ),
        (paper.monotone, implementations.sign, probe(2, 3), "not monotone"),
        (
            partial(paper.maximum_principle, seed=1),
            implementations.sign,
            Case.uniform(3, 2, 4),
            "too large",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_check_bites_by_itself(check, build, case, message):
    Subject(correct).check(case, check)
    with pytest.raises(GateError, match=message):
        Subject(build).check(case, check)


def test_unsupported_is_not_run_or_with_strict_a_failure():
    with pytest.raises(Unsupported, match="NotImplementedError"):
        Subject(implementations.nothing).check_supported(SMALL)
    with pytest.raises(GateError, match="in a strict run"):
        Subject(implementations.nothing, strict=True).check_supported(SMALL)


def test_gate_only():
    probes = Subject(correct, only="2d,Q3,one-cell").probes
    assert probes == [Case.uniform(3, 2, 2), Case.uniform(3, 2, 1)]
    with pytest.raises(GateError, match="no tag '4d'"):
        Subject(correct, only="4d")


def test_the_option_that_leaves_a_tag_out():
    assert Subject(correct, only="2d,one-cell,large").option_without("large") == (
        "--gate-only=2d,one-cell,uniform"
    )
    _, tags = Subject(correct).option_without("large").split("=")
    assert Subject(correct).tags - Subject(correct, only=tags).tags == {"large"}


def test_a_declined_mesh_is_asked_for_once():
    asked = []
    subject = Subject(implementations.nothing)
    subject.on_build = asked.append
    for _ in range(2):
        with pytest.raises(Unsupported):
            subject.check_supported(SMALL)
    assert sorted(asked) == sorted(set(SMALL))


def test_a_case_reads_back():
    case = Case(3, (MeshLine(4, -0.1, 1e-7, (1, 30)), MeshLine(2)))
    assert Case.parse(str(case)) == case
    for text in ("q3", "q3/0:1", "q0/0:1:1", "q3/1:0:1", "q3/0:nan:1", "q3/0:1:2:0"):
        with pytest.raises(GateError, match="--gate-case needs"):
            Case.parse(text)


@pytest.mark.parametrize("degree", [9, 20, 64])
def test_a_high_degree_hides_no_error(degree):
    def nearly(degree, breaks):
        points, k, m = correct(degree, breaks)
        return points, k * (1 + 1e-7), m

    case = Case.parse(f"q{degree}/0:1:2")
    Subject(correct).check(case, *checks.ALL)
    with pytest.raises(GateError, match="stiffness"):
        Subject(nearly).check(case, *checks.ALL)


@pytest.mark.parametrize(
    "text", ["q3/1e12:1.000000001e12:2", "q2/0:1:2:1,99999999", "q2/0:1e-200:2", "q65/0:1:1"]
)
def test_a_case_whose_round_off_could_hide_one_is_refused(text):
    with pytest.raises(GateError, match=r"could hide an error|too large"):
        Case.parse(text)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("theirs", "needs MODULE:FUNCTION"),
        ("absent:build", "cannot import absent: ModuleNotFoundError"),
        ("absent.py:build", "no such file"),
        ("theirs.py:other", "has no function 'other'"),
        ("broken.py:build", r"ZeroDivisionError: .*\(broken.py, line 2\)"),
    ],
)
def test_loading(name, cause, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "theirs.py").write_text("build = len")
    (tmp_path / "broken.py").write_text("\n1 / 0")
    assert loading.load("theirs.py:build", tmp_path) is len
    with pytest.raises(GateError, match=cause):
        loading.load(name, tmp_path)


def only_degree_1(degree, breaks):
    if degree > 1:
        raise NotImplementedError
    return implementations.antidiagonal_reversed(degree, breaks)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (implementations.derivative_transposed, "likely cause: a transposed"),
        (implementations.antidiagonal_reversed, None),
        (only_degree_1, "possible cause, which no higher degree confirmed: a transposed"),
    ],
)
def test_a_cause_at_degree_1_is_confirmed_at_a_higher_one(build, cause):
    error = report(build, [probe(1, 1, "uniform")], *checks.ALL)
    assert error.case.degree == 1
    assert cause in str(error) if cause else "cause" not in str(error)


@pytest.mark.parametrize("form", "fg")
@pytest.mark.parametrize("digits", [4, 9, 10])
@pytest.mark.parametrize("what", ["node", "weight"])
def test_a_table_with_too_few_digits(what, digits, form):
    build = partial(implementations.from_a_table, **{f"{what}_digits": digits}, form=form)
    text = str(report(build, [probe(2, 4, "non-uniform")], *checks.ALL))
    assert f"likely cause: {what}s from a table" in text


@pytest.mark.parametrize("name", [deep(name) if "ratio" in name else name for name in WRONG])
def test_no_other_mistake_is_put_down_to_a_table(name):
    def with_rounded_points(degree, breaks):
        points, *matrices = WRONG[name][0](degree, breaks)
        return points.round(11), *matrices

    text = str(report(with_rounded_points, SMALL, *checks.ALL))
    assert ("from a table" in text) is name.startswith("short_")
