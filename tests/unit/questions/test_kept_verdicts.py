"""Verdicts that are kept unread hold a bounded memory; those that are dropped cost nothing."""

import gc
import os
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from multiprocessing import get_context

import numpy as np
import pytest
from scipy import sparse

from spec import Mesh, certify, certify_step, monotonicity
from spec.basics.memory import TooLargeError
from spec.proof import ProofError
from spec.questions import answers, deferred, kept

LINE = sparse.diags_array([-1.0, 2.5, -1], offsets=[-1, 0, 1], shape=(3000, 3000), format="csr")
ASK = {
    "matrix": lambda: certify(LINE),
    "step": lambda: certify_step(LINE, np.ones(3000), 1),
    "fractions": lambda: certify(40 * np.eye(40, dtype=int) - Fraction(1, 3)),
    "breaks": lambda: monotonicity(Mesh([np.arange(30_000.0)]), 3),
    "coefficient": lambda: monotonicity(Mesh.uniform(150), 3, a=1 + np.eye(150)),
}


@pytest.fixture
def finished(monkeypatch):
    """With an empty queue. It gains an item for each verdict that is worked out."""
    done = []
    original = answers.with_caveats
    monkeypatch.setattr(answers, "with_caveats", lambda *given: done.append(1) or original(*given))
    monkeypatch.setattr(deferred, "_QUEUE", kept.Queue())
    return done


def held_by(make):
    """The result of `make`, and the bytes that it keeps alive."""
    tracemalloc.start()
    try:
        result = make()
        gc.collect()
        return result, tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("ask", ASK.values(), ids=ASK)
def test_what_is_counted_is_what_a_verdict_holds(ask):
    ask()  # which fills the caches
    verdict, held = held_by(ask)
    assert held > 70_000
    assert kept.bytes_held(verdict._later.unfinished()) == pytest.approx(held, rel=0.25)


def test_past_the_limit_the_oldest_are_worked_out_and_let_go(finished, monkeypatch):
    _, one = held_by(ASK["matrix"])
    monkeypatch.setattr(kept, "MOST_BYTES", 2.5 * one)
    verdicts, held = held_by(lambda: [ASK["matrix"]() for _ in range(8)])
    assert [bool(verdict._later.unfinished()) for verdict in verdicts] == [False] * 4 + [True] * 4
    assert held < 4.5 * one
    assert verdicts[0] == verdicts[-1]


def test_a_loop_that_drops_its_verdicts_works_none_out_however_large(finished, monkeypatch):
    monkeypatch.setattr(kept, "MOST_BYTES", 0)
    for _ in range(5):
        verdict = certify([[2, 1], [1, 2]])
    assert (verdict.monotone, finished) == (False, [])


@pytest.mark.parametrize("fate", ["dropped", "read"])
def test_verdicts_that_were_dropped_or_read_make_room(fate, finished, monkeypatch):
    others = [certify([[1]]) for _ in range(4)]
    monkeypatch.setattr(kept, "MOST_BYTES", 3.5 * kept.bytes_held(others[0]._later.unfinished()))
    others = [verdict for verdict in others if fate == "read" and verdict.assumes]
    held = [certify([[1]]) for _ in range(5)]
    assert all(verdict._later.unfinished() for verdict in held)


COSTLY = {
    "high degree": lambda: monotonicity(Mesh.uniform(5, 3), 7),
    "higher still": lambda: monotonicity(Mesh.uniform(10, 3), 7),
    "one cell": lambda: monotonicity(Mesh.uniform(30, 3, [1, 1, 1.1]), 2),
    "corner": lambda: monotonicity(Mesh.uniform(64), 3, shift=1e6),
}


@pytest.mark.parametrize("ask", COSTLY.values(), ids=COSTLY)
def test_no_matrix_is_formed_to_free_a_verdict_that_holds_little(ask, finished, monkeypatch):
    monkeypatch.setattr(kept, "MOST_BYTES", 0)
    costly = ask()
    monkeypatch.delattr("spec.proof.meshes.question.stiffness_and_mass")
    later = [certify([[1]]) for _ in range(4)]
    assert not later[0]._later.unfinished()
    assert costly._later.unfinished()


def test_a_verdict_that_holds_a_value_for_each_node_is_worked_out(finished, monkeypatch):
    monkeypatch.setattr(kept, "MOST_BYTES", 0)
    large = monotonicity(Mesh.uniform(40), 1, a=lambda x, y: 1 + 99 * x, c=lambda x, y: -x)
    assert all(certify([[1]]) for _ in range(2))
    assert not large._later.unfinished()


def kept_while_the_work_raises(error, monkeypatch):
    def fail(*_):
        raise error

    monkeypatch.setattr(kept, "MOST_BYTES", 0)
    monkeypatch.setattr(answers, "with_caveats", fail)
    return [certify([[1]]) for _ in range(4)]


@pytest.mark.parametrize(
    "error", [ZeroDivisionError, MemoryError, TooLargeError, np.linalg.LinAlgError, ProofError]
)
def test_an_error_of_the_work_on_an_old_verdict_is_left_for_its_reader(
    error, finished, monkeypatch
):
    verdicts = kept_while_the_work_raises(error, monkeypatch)
    with pytest.raises(error):
        str(verdicts[0])


@pytest.mark.parametrize("error", [TimeoutError, RuntimeError, ValueError, Exception])
def test_an_error_that_a_callers_signal_handler_raises_reaches_the_caller(
    error, finished, monkeypatch
):
    with pytest.raises(error):
        kept_while_the_work_raises(error, monkeypatch)


def test_a_new_verdict_does_not_wait_for_one_that_is_being_read(finished, monkeypatch):
    monkeypatch.setattr(kept, "MOST_BYTES", 0)
    being_read = certify([[1]])
    with ThreadPoolExecutor(1) as pool, being_read._later._turn:
        later = pool.submit(lambda: [certify([[1]]) for _ in range(4)]).result(timeout=30)
    assert being_read._later.unfinished()
    assert not later[0]._later.unfinished()
    assert being_read == later[0]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded:DeprecationWarning")
def test_a_forked_process_does_not_wait_for_its_parents_queue():
    with deferred._QUEUE._turn:  # as another thread may hold it
        child = get_context("fork").Process(target=certify, args=([[1]],), daemon=True)
        child.start()
    child.join(30)
    assert child.exitcode == 0
