"""The reach and the advice are worked out when first read, and nothing else shows it."""

import copy
import gc
import pickle
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, fields, replace
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from spec import Mesh, Verdict, certify, certify_step, monotonicity
from spec.questions import answers, deferred, extent, mesh_advice
from spec.search.solves import Solver

A = [[2, 1], [1, 2]]
ASK = {
    "mesh": lambda: monotonicity(Mesh.uniform(3, 1), 2, shift=900),
    "matrix": lambda: certify(A),
    "step": lambda: certify_step([[1, -1], [-1, 1]], [1, 1], 9, theta=0),
}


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
    early = {name: getattr(verdict, name) for name in deferred.FROM_THE_CHECKER}
    assert (bool(verdict), isinstance(verdict, Verdict), stages) == (False, True, [])
    assert verdict.reach.lowest < 0
    assert stages == ["with_reach"]
    assert verdict.assumes
    assert str(verdict).startswith(early["headline"])
    assert stages == ["with_reach", "with_caveats"]
    assert type(verdict) is Verdict
    assert list(vars(verdict)) == [field.name for field in fields(Verdict)]
    assert early == {name: getattr(verdict, name) for name in early}


@pytest.mark.parametrize("ask", ASK.values(), ids=ASK)
@pytest.mark.parametrize(
    "use",
    [
        *(repr, str, hash, asdict, vars, copy.copy, copy.deepcopy, replace),
        lambda verdict: pickle.loads(pickle.dumps(verdict)),
        lambda verdict: replace(verdict, notes=("mine",)),
    ],
)
def test_any_first_use_sees_the_whole_verdict(ask, use):
    whole = ask()
    assert whole.notes
    assert use(ask()) == use(whole)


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


def test_a_stage_that_was_interrupted_is_done_again(monkeypatch):
    verdict = ASK["mesh"]()
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(mesh_advice, "advise", lambda *_: 1 / 0)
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
