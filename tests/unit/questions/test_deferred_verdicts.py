"""The reach and the advice are worked out when first read, and nothing else shows it."""

import copy
import gc
import pickle
import re
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import FrozenInstanceError, asdict, replace
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from spec import Mesh, Verdict, assemble, certify, certify_step, monotonicity
from spec.cli.main import main
from spec.proof.meshes import theorems
from spec.questions import answers, extent
from spec.questions.advice import for_a_mesh
from spec.search.matrix.solves import Solver

from ...depth import crossed, deep

A = [[2, 1], [1, 2]]
ASK = {
    "mesh": lambda: monotonicity(Mesh.uniform(3, 1), 2, shift=900),
    "matrix": lambda: certify(A),
    "step": lambda: certify_step([[1, -1], [-1, 1]], [1, 1], 9, theta=0),
}
FROM_THE_CHECKER = [
    *("monotone", "is_decided", "reason", "headline", "method", "theorem"),
    *("m_matrix", "singular", "witness", "counterexample"),
]


@pytest.fixture
def stages(monkeypatch):
    """The names of those that have run."""
    done = []

    def noted(module, name):
        original = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *given: done.append(name) or original(*given))

    noted(extent, "with_reach")
    noted(answers, "with_caveats")
    return done


@pytest.mark.parametrize("ask", ASK.values(), ids=ASK)
def test_each_stage_runs_when_it_is_needed_and_once(ask, stages):
    verdict = ask()
    early = {name: getattr(verdict, name) for name in FROM_THE_CHECKER}
    assert (bool(verdict), isinstance(verdict, Verdict), stages) == (False, True, [])
    assert verdict.reach.lowest < 0
    assert stages == ["with_reach"]
    assert verdict.assumes
    assert str(verdict).startswith(early["headline"])
    assert stages == ["with_reach", "with_caveats"]
    assert type(verdict) is Verdict
    assert early == {name: getattr(verdict, name) for name in early}


USES = [
    *(repr, str, hash, asdict, Verdict.to_dict, copy.copy, copy.deepcopy, replace),
    lambda verdict: pickle.loads(pickle.dumps(verdict)),
    lambda verdict: replace(verdict, notes=("mine",)),
]


@pytest.mark.parametrize(("kind", "use"), crossed(ASK, USES))
def test_any_first_use_sees_the_whole_verdict(kind, use):
    ask = ASK[kind]
    whole = ask()
    assert whole.notes
    assert use(ask()) == use(whole)


@pytest.mark.parametrize("ask", ASK.values(), ids=ASK)
def test_an_unread_verdict_is_a_plain_frozen_value(ask, stages):
    verdict = ask()
    assert type(verdict) is verdict.__class__ is Verdict
    assert not isinstance(verdict, dict)
    assert verdict not in (True, False, None, "no")
    assert not hasattr(verdict, "missing")
    assert weakref.ref(verdict)() is verdict
    for name in ("notes", "monotone"):
        with pytest.raises(FrozenInstanceError):
            setattr(verdict, name, 1)
        with pytest.raises(FrozenInstanceError):
            delattr(verdict, name)
    assert stages == []


def test_a_thread_that_comes_while_another_works_sees_the_final_fields(monkeypatch):
    whole = replace(ASK["step"]())
    working = threading.Event()
    original = answers.with_caveats

    def slow(*given):
        working.set()
        time.sleep(0.05)
        return original(*given)

    monkeypatch.setattr(answers, "with_caveats", slow)
    verdict = ASK["step"]()
    with ThreadPoolExecutor(1) as pool:
        pool.submit(str, verdict)
        working.wait(30)
        assert (type(verdict), verdict.monotone) == (Verdict, False)
        assert verdict == whole


def test_comparing():
    ask = ASK["matrix"]
    whole = replace(ask())
    assert ask() == ask()
    assert ask() == whole
    assert whole == ask()
    assert ask() != certify(A, tolerance=0.1)
    assert ask() != replace(whole, notes=())


@pytest.mark.parametrize("form", [np.array, sparse.coo_array, sparse.csr_array, sparse.lil_array])
def test_a_later_change_to_the_callers_matrices_does_not_reach_it(form):
    def ask(*, is_changed):
        stiffness, mass, fixed = form(np.eye(3) * 3 - 1.1), form(np.eye(3) + 0.3), np.array([0])
        verdicts = certify_step(stiffness, mass, 0.01, fixed=fixed), certify(mass, rhs=stiffness)
        for matrix in (stiffness, mass, fixed) if is_changed else ():
            stored = [getattr(matrix, name, None) for name in ("data", "indices", "row", "col")]
            for array in (matrix, *stored):
                if isinstance(array, np.ndarray):
                    array[...] = 1
        return verdicts

    assert ask(is_changed=True) == ask(is_changed=False)


def test_nor_does_one_to_exact_entries_or_to_coefficients():
    entries = np.array([[Fraction(1, 3), 0.1], [0.1, 1]])
    a = 1 + np.arange(7.0) / 9
    breaks = np.array([0, 1, 3.0])

    def ask():
        return certify(entries), monotonicity(Mesh([breaks]), 3, 99, a=a, c=lambda _: a)

    whole = tuple(map(replace, ask()))
    verdicts = ask()
    entries[...] = a[...] = breaks[...] = 0.3
    assert verdicts == whole


@pytest.mark.parametrize("breaks", [[0, 1, 2], np.array([0.0, 1, 2])], ids=["list", "array"])
def test_nor_does_one_to_the_mesh(breaks):
    mesh = Mesh([breaks] * 2)
    whole = replace(monotonicity(mesh, 3, 900))
    verdict = monotonicity(mesh, 3, 900)
    mesh.axes[0].given[1] = mesh.axes[1].widths[0] = 0.5
    mesh.axes = Mesh.uniform(5).axes
    assert verdict == whole


@pytest.mark.parametrize(
    "digits", ["6", "", [6], np.array([6, 7]), 1j, True, 0, -1, np.nan], ids=str
)
def test_bad_digits_are_refused_at_the_call(digits):
    with pytest.raises((TypeError, ValueError), match="digits must"):
        certify(A, digits=digits)
    with pytest.raises((TypeError, ValueError), match="digits must"):
        certify_step(A, [1, 1], 1, digits=digits)


FEW_DIGITS = [(3, 3), (3.0, 3), (np.int8(3), 3), (3.5, 3.5), (1, 1)]
ENOUGH = [None, 6.5, -np.log10(np.finfo(float).eps), np.inf, 10**400]


@pytest.mark.parametrize(
    ("digits", "shown"),
    [*FEW_DIGITS, *((digits, None) for digits in ENOUGH)],
    ids=lambda x: str(x)[:5],
)
def test_any_positive_number_of_digits_gives_a_whole_verdict(digits, shown):
    text = str(certify([[1.0003, -1], [-1, 1.0003]], digits=digits))
    noted = re.findall(r"the (\S+) digits that were printed may decide this", text)
    assert noted == ([str(shown)] if shown else [])
    assert "assumes" in str(certify_step([[2.1, 1], [-1, 2.1]], [1, 1], 1, digits=digits))


def test_a_fraction_of_a_digit_counts():
    """Half a unit of the last digit is 5e-4 for 4 digits, and 1.6e-4 for 4.5."""
    notes = [certify([[1.0005, -1], [-1, 1.0005]], digits=digits).notes for digits in (4, 4.5)]
    assert ["printed" in "".join(each) for each in notes] == [True, False]


@pytest.mark.parametrize(("size", "shift"), [(1e-170, 10**345), *((n, 1e4) for n in range(1, 6))])
def test_a_theorems_safe_step_is_rounded_to_the_safe_side(size, shift):
    least = (Fraction(size) / 2) ** 2 / Fraction("22.6")
    step = monotonicity(Mesh.uniform(2, size=size), 3, shift).safe_step
    assert np.nextafter(step, 0) < least <= step


@pytest.fixture
def no_box_theorems(monkeypatch):
    """So that the theorems about one cell answer, even in a fork that has more ranges."""
    monkeypatch.setattr(theorems, "STATEMENTS", {})


LARGE = {
    "one cell": (Mesh.uniform(9), 4, 5 * 9**2),
    "one cell, steady": (Mesh.uniform(6, 3, [1, 1, 1.1]), 2),
    "high degree": (Mesh.uniform([1, 5], size=[1, 5]), 16),
}


@pytest.mark.parametrize("arguments", LARGE.values(), ids=LARGE)
@pytest.mark.usefixtures("no_box_theorems")
def test_a_theorems_text_forms_no_matrix_though_its_reach_can_be_had(arguments, monkeypatch):
    verdict = monotonicity(*arguments)
    with monkeypatch.context() as patch:
        patch.delattr("spec.proof.meshes.question.stiffness_and_mass")
        texts = str(verdict), repr(verdict)
    assert "assumes: the lumped" in texts[0]
    assert ("an overshoot is not ruled out" in texts[0]) == (len(arguments) == 3)
    assert texts[1].endswith("reach=...)")
    assert "read .reach in Python, or add --json in the shell" in texts[0]


@pytest.mark.parametrize("arguments", LARGE.values(), ids=LARGE)
@pytest.mark.usefixtures("no_box_theorems")
def test_a_reach_that_was_read_is_printed(arguments):
    verdict = monotonicity(*arguments)
    assert verdict.reach.highest > 0
    assert str(verdict.reach) in str(verdict)
    assert "the extreme values are" not in str(verdict)
    assert repr(verdict).endswith(f"reach={verdict.reach!r})")


@pytest.fixture(params=[1, deep(3)])
def cubes(request, monkeypatch):
    """At degree 7, these have too many unknowns for the whole inverse."""
    if request.param == 1:
        monkeypatch.setattr("spec.proof.matrix.inverse.MAX_UNKNOWNS", 0)
        monkeypatch.setattr("spec.questions.costly_reach.QUICK", 0)
    return Mesh.uniform(request.param, 3)


def test_a_no_at_a_high_degree_gives_a_counterexample_on_request(cubes, stages, monkeypatch):
    with monkeypatch.context() as patch:
        patch.delattr("spec.proof.meshes.question.stiffness_and_mass")
        verdict = monotonicity(cubes, 7, boundary_data=False)
        assert "some load" not in str(verdict)
        assert "counterexample=..., " in repr(verdict)
    example = verdict.counterexample
    op = assemble(cubes, 7)
    loads = (op.stiffness @ np.array(example.response))[op.interior]
    assert loads.min() >= 0 > example.response[example.row]
    assert example.node == pytest.approx(op.points[example.row])
    assert (verdict.method, verdict.witness.value < 0) == ("high degree", True)
    assert str(example) in str(verdict)
    assert "with_reach" not in stages


@pytest.mark.parametrize(
    "use",
    [
        *(repr, str, hash, Verdict.to_dict, copy.copy, copy.deepcopy, pickle.dumps),
        lambda verdict: verdict == monotonicity(Mesh.uniform(10, 3), 7),
        lambda _: main(["check", "--degree=7", "--cells=10", "--dim=3", "--json"]) == 1,
    ],
)
def test_past_200_000_unknowns_no_other_use_starts_that_search(use, monkeypatch):
    monkeypatch.delattr("spec.proof.meshes.question.stiffness_and_mass")
    verdict = monotonicity(Mesh.uniform(10, 3), 7)
    assert use(verdict) is not False
    with pytest.raises(NameError, match="stiffness_and_mass"):
        _ = verdict.counterexample


def test_reading_that_field_changes_no_hash_and_no_comparison(cubes, monkeypatch):
    monkeypatch.setattr(answers, "_MOST_SEARCHED", 0)
    verdict = monotonicity(cubes, 7)
    early = copy.copy(verdict)
    assert early.counterexample is None
    assert verdict.counterexample is not None
    assert (verdict, hash(verdict)) == (early, hash(early))
    assert copy.copy(verdict).counterexample == verdict.counterexample


def test_a_no_at_a_high_degree_that_no_search_could_give_has_no_counterexample():
    assert "counterexample=None" in repr(monotonicity(Mesh.uniform(10**6), 16))
    assert monotonicity(Mesh.uniform(10**6), 16).counterexample is None


@pytest.mark.parametrize("as_json", [False, True])
@pytest.mark.usefixtures("no_box_theorems")
def test_in_the_shell_only_json_waits_for_that_reach(as_json, stages, capsys):
    assert main(["check", "--degree=4", "--cells=9", "--shift=405", *["--json"] * as_json]) == 0
    assert ("with_reach" in stages) == ('"highest": ' in capsys.readouterr().out) == as_json


def test_a_reach_that_is_never_computed_is_shown_as_none():
    assert repr(monotonicity(Mesh.uniform(99), 3)).endswith("reach=None)")


def test_a_stage_that_was_interrupted_is_done_again(monkeypatch):
    verdict = ASK["mesh"]()
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(for_a_mesh, "advise", lambda *_: 1 / 0)
        str(verdict)
    assert verdict == ASK["mesh"]()


def test_threads_share_one_run_of_each_stage(stages):
    verdict = ASK["step"]()
    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(str, [verdict] * 8))) == 1
    assert stages == ["with_reach", "with_caveats"]


def test_a_stored_verdict_keeps_no_factors(monkeypatch):
    made = []
    original = Solver.__init__
    monkeypatch.setattr(
        Solver, "__init__", lambda self, a: made.append(weakref.ref(self)) or original(self, a)
    )
    verdict = certify(sparse.eye_array(2000))
    gc.collect()
    assert made
    assert not any(solver() for solver in made)
    assert verdict.reach.highest == 1


@pytest.mark.parametrize("read", [str, repr, Verdict.to_dict, lambda verdict: verdict.notes])
def test_the_advice_starts_once_the_matrices_of_the_reach_are_freed(read, monkeypatch):
    inquiries = []
    alive = []
    with_reach = extent.with_reach

    def noting_the_inquiry(verdict, decision, inquiry):
        inquiries.append(weakref.ref(inquiry))
        return with_reach(verdict, decision, inquiry)

    def looking_for_it(verdict, _):
        gc.collect()
        alive.extend(inquiry() is not None for inquiry in inquiries)
        return verdict

    monkeypatch.setattr(extent, "with_reach", noting_the_inquiry)
    monkeypatch.setattr(for_a_mesh, "advise", looking_for_it)
    read(ASK["mesh"]())
    assert alive == [False]


@pytest.mark.parametrize("ask", ASK.values(), ids=ASK)
def test_a_verdict_holds_its_question_until_it_is_read(ask, monkeypatch):
    questions = []
    answered = answers.answered

    def noting_it(question, advise):
        questions.append(weakref.ref(question))
        return answered(question, advise)

    monkeypatch.setattr(answers, "answered", noting_it)
    verdict = ask()
    assert questions[0]() is not None
    assert verdict.notes
    gc.collect()
    assert questions[0]() is None


def test_no_call_does_the_work_of_another_verdict(stages):
    kept = [ask() for ask in ASK.values() for _ in range(3)]
    assert stages == []
    assert kept[0].notes
    assert stages == ["with_reach", "with_caveats"]
