"""The proofs do not depend on z3's luck, and a solver that is broken shows nothing."""

import json
import subprocess
import sys

import pytest
import z3

from spec.proof.general import steps
from spec.proof.general.names import x

from ....depth import deep
from . import stated

STEPS = stated.all_steps()


def test_each_lemma_serves_a_theorem_that_these_tests_know():
    assert [name for step, name in stated.LEMMAS.items() if step not in STEPS] == []


@pytest.mark.parametrize("seed", [1, 2, *map(deep, range(3, 13))])
def test_each_step_passes_under_another_seed_with_a_tenth_of_the_work(seed, monkeypatch):
    monkeypatch.setattr(steps, "MOST_WORK", steps.MOST_WORK // 10)
    failed = [step for step in STEPS if not steps.is_refuted(steps.negation_of(step), seed)]
    assert [step.sentence for step in failed] == []


def as_smt_lib(formulas):
    """The names are changed, so that in the text none is taken for that of a quantifier."""
    whole = z3.And(*formulas)
    renamed = [(name, z3.Const(f"the_{name}", name.sort())) for name in steps.names_in(whole)]
    solver = z3.SimpleSolver()
    solver.add(z3.substitute(whole, *renamed))
    return solver.sexpr()


def is_confirmed_by_cvc5(step):
    cvc5 = pytest.importorskip("cvc5")
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setLogic("ALL")
    solver.setOption("rlimit-per", "1000000")
    parser = cvc5.InputParser(solver)
    text = as_smt_lib(steps.negation_of(step))
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, step.sentence)
    while not (command := parser.nextCommand()).isNull():
        command.invoke(solver, parser.getSymbolManager())
    return solver.checkSat().isUnsat()


@pytest.mark.deep
def test_cvc5_confirms_each_step_and_not_a_false_one():
    assert [step.sentence for step in STEPS if not is_confirmed_by_cvc5(step)] == []
    assert not is_confirmed_by_cvc5(steps.ProofStep("Each vector is positive.", x > 0))


WITH_A_BROKEN_SOLVER = """
import sys, pytest, z3
z3.Solver.check = lambda *_: getattr(z3, sys.argv[1])
sys.exit(pytest.main(sys.argv[2:]))
"""
FEW_TESTS = [
    "test_4_lorenz.py::test_a_matrix_below_m_matrices_times_a_z_matrix_is_a_product_of_m_matrices",
    "test_4_lorenz.py::test_the_checkers_of_this_file_reject_false_inputs",
    "test_5_main_theorem.py::test_in_2d_q3_is_a_product_of_four_m_matrices_on_every_mesh",
]


@pytest.mark.parametrize("answer", ["unsat", deep("unknown"), deep("sat")])
def test_a_solver_with_one_answer_withholds_the_main_theorem(answer, tmp_path, pytestconfig):
    report = tmp_path / "claims.json"
    command = [sys.executable, "-c", WITH_A_BROKEN_SOLVER, answer, f"--claims-json={report}"]
    command += ["-pno:cacheprovider", *(f"tests/paper/{test}" for test in FEW_TESTS)]
    run = subprocess.run(command, cwd=pytestconfig.rootpath, capture_output=True)
    claims = {claim["id"]: claim for claim in json.loads(report.read_bytes())["claims"]}
    assert set(claims["main-theorem-2d"]["tests"].values()) == {"passed"}
    assert claims["main-theorem-2d"]["status"] == "failed"
    assert b"Main theorem: NOT SHOWN" in run.stdout
    assert run.returncode == pytest.ExitCode.TESTS_FAILED
