"""Pickled verdicts open whole: with their fields, and with the text that they had."""

import json
import pickle
import subprocess
import sys

import pytest

import spec

from .samples import FOLDER, unpacked

TEXTS = json.loads((FOLDER / "verdicts-0.8.json").read_bytes())


@pytest.fixture(params=["0.8", "0.10"])
def verdicts(request):
    return pickle.loads(unpacked(f"verdicts-{request.param}.pickle"))


@pytest.mark.parametrize("name", TEXTS)
def test_each_kind_of_verdict_has_its_text(verdicts, name):
    verdict = verdicts[name]
    assert type(verdict) is spec.Verdict
    assert str(verdict) == TEXTS[name]
    assert str(pickle.loads(pickle.dumps(verdict))) == TEXTS[name]


def test_the_fields_are_there(verdicts):
    step = verdicts["a short step"]
    assert (step.monotone, step.method, step.witness.node) == (False, "float inverse", (0.5, 0.5))
    assert step.reason.endswith("negative entry, by a float inverse with a rigorous error bound")
    assert step.safe_step == pytest.approx(0.008993, abs=1e-6)
    assert step.reach.overshoots
    assert verdicts["a theorem"].theorem == "2d-q3"
    assert verdicts["a counterexample"].counterexample.response[1] == pytest.approx(-1 / 3)


def test_one_equals_the_verdict_on_the_same_question_today(verdicts):
    today = spec.monotonicity(spec.Mesh.uniform(10**6), 3, c=-1, boundary_data=False)
    stored = verdicts["undecided"]
    assert (stored, hash(stored)) == (today, hash(today))
    assert verdicts["a witness"] != today


def test_an_old_one_opens_in_a_program_that_has_imported_nothing():
    program = "import pickle, sys; print(pickle.load(sys.stdin.buffer)['a theorem'].theorem)"
    stored = unpacked("verdicts-0.8.pickle")
    printed = subprocess.check_output([sys.executable, "-c", program], input=stored)
    assert printed.strip() == b"2d-q3"
