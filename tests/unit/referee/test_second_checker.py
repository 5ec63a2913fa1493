"""The two checkers of saved proofs agree, on true files and on seeded small changes to them."""

import gc
import random
import subprocess
import sys
from collections import Counter
from fractions import Fraction

import pytest

from spec import stencils
from spec.proof.schemes import limits
from spec.proof.schemes.families import Family
from spec.proof.schemes.problems import Problem
from spec.referee import check_proof
from spec.stencils import ProofError

from ...beyond import saved
from ...depth import deep
from ...paper import save_proof
from ..stencils.documents import ANSWERS, document, written


def verdicts(path):
    """Whether each checker takes the file."""
    try:
        first = bool(stencils.recheck(path))
    except ProofError:
        first = False
    try:
        second = bool(check_proof.checked(path))
    except Exception:
        second = False
    return first, second


@pytest.mark.parametrize("name", [n if n.endswith("-pp-pp") else deep(n) for n in saved.CASES])
def test_both_take_the_proofs_of_the_claims(name):
    assert verdicts(saved.FOLDER / f"{name}.proof") == (True, True)


def slots(value, path=()):
    """The path to each part of a document."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield (*path, key)
            yield from slots(value[key], (*path, key))


def change_one_part(changed, draw):
    """Each of the document's keys is as likely as any other, whatever its size."""
    key = draw.choice([*changed, "pairs", "pairs", "fixed", "terms"])
    *parents, last = draw.choice([(key,), *slots(changed[key], (key,))])
    holder = changed
    for parent in parents:
        holder = holder[parent]
    value = holder[last]
    if isinstance(holder, list) and draw.random() < 0.15:
        holder[last : last + 1] = draw.choice([[], [value, value]])
    elif isinstance(value, int):
        holder[last] += draw.choice([-1, 1])
    elif isinstance(value, str) and value[-1].isdigit() and value[0] in "-0123456789":
        factor = draw.choice(
            [-1, 0, 2, Fraction(1, 2), Fraction(10**6 + 1, 10**6), Fraction(99, 100)]
        )
        holder[last] = str(factor * Fraction(value) + draw.choice([0, 0, Fraction(1, 999)]))
    elif isinstance(value, str):
        holder[last] = draw.choice(["dirichlet", "free", "periodic", "start+1", "end-0"])
    elif isinstance(value, list):
        holder[last] = draw.choice([value[::-1], value[1:], []])
    return (*parents, last), holder


@pytest.mark.parametrize(
    ("name", "count"),
    [
        *((name, 12 if name == "periodic" else 40) for name in ANSWERS),
        *(deep(n, 600) for n in ANSWERS),
    ],
)
def test_they_agree_on_small_changes(name, count, tmp_path):
    draw = random.Random(name)
    outcomes = Counter()
    for _ in range(count):
        changed = document(name) | {"accuracy": None}  # which the second checker leaves out
        what = change_one_part(changed, draw)
        first, second = verdicts(written(changed, tmp_path))
        assert first == second, what
        outcomes[first] += 1
    assert outcomes[True] > 0
    assert outcomes[False] > 0


def pair(z_row, l_row):
    return {
        "z": [[[s], str(v)] for s, v in z_row.items()],
        "l": [[[s], str(v)] for s, v in l_row.items()],
    }


def ring(stencil=None, z_row=None, l_row=None, **changes):
    """A true proof by hand, for -u'' + u on a periodic line, but for these changes."""
    stencil = stencil or {-1: -1, 0: 3, 1: -1}
    table = [[["0"], [[[step], [str(value), "0"]] for step, value in stencil.items()]]]
    return {
        "format": "monotone-spec proof",
        "version": 1,
        "period": 1,
        "faces": [["periodic", "periodic"]],
        "least_cells": 1,
        "boundary": ["1", "0"],
        "fixed": {"name": "A", "table": table},
        "terms": [],
        "epsilon": "0",
        "z_radius": 1,
        "l_radius": 1,
        "direction": [0],
        "pairs": [pair({0: 1} if z_row is None else z_row, l_row or stencil)],
        "classes": [[[[0, 2, 2]], [0]]],
        "accuracy": None,
    } | changes


D2 = {-1: -1, 0: 2, 1: -1}
REACTION = {
    "low": ["0", "0"],
    "high": ["1", "0"],
    "name": "I",
    "table": [[["0"], [[[0], ["1", "0"]]]]],
}
WITH_A_RANGE = {"stencil": D2, "l_row": D2 | {0: 3}, "terms": [REACTION]}
# The same members, as -1 to 0 times -I. So the low end gives the higher row.
NEGATED = REACTION | {
    "low": ["-1", "0"],
    "high": ["0", "0"],
    "table": [[["0"], [[[0], ["-1", "0"]]]]],
}
# A stencil with both signs, whose range is one number. So it gives one corner.
NO_DRIFT = {
    "low": ["0", "0"],
    "high": ["0", "0"],
    "name": "D",
    "table": [[["0"], [[[-1], ["-1", "0"]], [[1], ["1", "0"]]]]],
}


def operator(stencil):
    return {"name": "A", "table": ring(stencil)["fixed"]["table"]}


def in_version_2(operators=None, rhs=None):
    """With a term from 0 to 1, if it has `operators` by their steps."""
    ends = {"low": ["0", "0"], "high": ["1", "0"]}
    terms = [] if operators is None else [ends | {"operators": [[[s], a] for s, a in operators]}]
    return {"version": 2, "terms": terms, "rhs": rhs}


ONE = operator({0: 1})


@pytest.mark.parametrize(
    ("changes", "condition"),
    [
        ({}, None),
        (WITH_A_RANGE, None),
        (WITH_A_RANGE | {"terms": [NEGATED]}, None),
        ({"terms": [NO_DRIFT]}, None),
        (in_version_2(), None),
        (in_version_2([(1, ONE)], rhs=ONE) | {"l_row": D2 | {0: 4}}, None),
        (in_version_2([(1, ONE), (0, ONE)]) | {"l_row": D2 | {0: 4}}, "7: z A <= l M fails"),
        (in_version_2(rhs=operator({0: 1, 1: -1})), "8: z R >= 0 fails"),
        ({"epsilon": "1/2"}, "1: epsilon"),
        ({"epsilon": "-1/99"}, "1: epsilon"),
        ({"boundary": ["2", "-1"]}, "1: the Dirichlet rows"),
        ({"direction": [1]}, "1: the direction"),
        ({"faces": [["free", "free"]]}, "2: a stencil leaves"),
        ({"stencil": D2 | {0: 1}}, "3: a row sum"),
        (WITH_A_RANGE | {"terms": [REACTION | {"low": ["-1", "0"]}]}, "3: a row sum"),
        ({"stencil": D2}, "3: every matrix of the family is singular"),
        ({"classes": [[[[0, 2, 1]], [0]]]}, "4: the classes are not"),
        ({"classes": [[[[0, 2, 2]], [0, 0]]]}, "4: each extreme case"),
        ({"classes": [[[[0, 2, 2]], [1]]]}, "4: the classes must use"),
        ({"z_row": {0: 1, 2: 0}}, "5: a row passes"),
        ({"l_row": {0: 3, 2: 0}}, "5: a row passes"),
        ({"z_row": {0: 1, 1: "-1/99"}}, "5: z is negative"),
        ({"l_row": {0: 3, 1: 1}}, "5: l is positive"),
        ({"z_row": {}, "l_row": {0: 1}}, "6: l lacks"),
        (WITH_A_RANGE | {"l_row": {0: 3, 1: -1}}, "6: l lacks"),
        (WITH_A_RANGE | {"l_row": D2}, "7: z A <= l M fails"),
        (WITH_A_RANGE | {"terms": [NEGATED], "l_row": D2}, "7: z A <= l M fails"),
        ({"epsilon": "1/4"}, "7: z A <= l M fails"),
        ({"epsilon": "1/4", "stencil": {-1: -1, 0: 3}, "l_row": {0: 3}}, "7: z A <= l M fails"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_condition_has_a_false_input(changes, condition, tmp_path):
    path = written(ring(**changes), tmp_path)
    assert verdicts(path) == (condition is None,) * 2
    if condition is not None:
        with pytest.raises(ValueError, match=condition):
            check_proof.checked(path)


LONG = [Fraction(1, 10**3400 + n) for n in (1, 2, 3)]  # any two have 6,801 digits in common


def with_long_roots():
    table = [[["0"], [[[0], ["0", str(LONG[1])]]]]]
    return REACTION | {"high": ["0", str(LONG[2])], "table": table}


def with_layers(count):
    words = ["0", *(f"{end}{n}" for n in range(1, count + 1) for end in ("start+", "end-"))]
    return {"fixed": {"name": "I", "table": [[[word], [[[0], ["1", "0"]]]] for word in words]}}


def fixed(name="A", stencil=None):
    return {"fixed": {"name": name, "table": ring(stencil)["fixed"]["table"]}}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"direction": [0, 0]}, "a list is malformed"),
        ({"more": 1}, "the keys must be"),
        ({"boundary": "10"}, "a list is malformed"),
        ({"least_cells": True}, "an integer is not in"),
        ({"epsilon": "0.0"}, "a number is malformed"),
        (fixed("A" * 41), "a name is malformed"),
        (fixed("A\n"), "a name is malformed"),
        (fixed('"'), "a name is malformed"),
        (fixed(stencil={0: 1, 1: 0}), "lists a zero"),
        ({"terms": [NO_DRIFT] * 101}, "too many terms"),
        ({"version": 3}, "only format versions 1 and 2"),
        ({"version": 2}, "the keys must be"),
        ({"rhs": None}, "the keys must be"),
        (in_version_2() | {"terms": [REACTION]}, "the keys must be"),
        ({"terms": in_version_2([(0, ONE)])["terms"]}, "the keys must be"),
        (in_version_2(rhs=ONE | {"more": 1}), "the keys must be"),
        (in_version_2([]), "a term has no operator"),
        (in_version_2([(1, ONE)] * 2), "a key stands twice"),
        (in_version_2([(step, ONE) for step in range(201)]), "too many operators"),
        (in_version_2([(10**7, ONE)]), "too much work"),
        (in_version_2(rhs=operator({10**7: 1})), "too much work"),
        (in_version_2(rhs=with_layers(1)["fixed"]), "a table has the wrong positions"),
        (in_version_2(rhs=operator(dict(enumerate(LONG)))), "a common denominator"),
        ({"l_radius": 10**7, "classes": [[[[0, 10**7 + 1, 10**7 + 1]], [0]]]}, "too much work"),
        (fixed(stencil={-(10**6): -1, 0: 3}) | {"faces": [["free"] * 2]}, "too much work"),
        (fixed(stencil=dict(enumerate(LONG))), "a common denominator"),
        (fixed(stencil={0: LONG[0]}) | {"terms": [with_long_roots()]}, "a common denominator"),
        (with_layers(1001), "a table is too large"),
        ({"z_row": {0: 1 + LONG[0], 1: LONG[1]}, "l_row": {0: 9 + LONG[2]}}, "a common denom"),
        (
            {"terms": [NO_DRIFT | {"low": [str(-x), "0"]} for x in LONG]},
            "a com",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_both_refuse_what_is_malformed_or_past_a_limit(changes, cause, tmp_path):
    path = written(ring(**changes), tmp_path)
    assert verdicts(path) == (False, False)
    with pytest.raises(ValueError, match=cause):
        check_proof.checked(path)


@pytest.mark.parametrize("step", [-3, -2, 2, 3])
def test_a_stencil_must_fit_at_the_nearest_node_of_its_place(step, tmp_path):
    walls = {"faces": [["dirichlet"] * 2], "least_cells": 9}
    path = written(ring(**walls, **fixed(stencil={0: 3, step: -1})), tmp_path)
    with pytest.raises(ValueError, match="2: a stencil leaves"):
        check_proof.checked(path)


def test_both_take_what_is_just_within_the_limits(tmp_path):
    far = 10**7
    cases = [
        {"l_radius": far - 1, "classes": [[[[0, far, far]], [0]]]},
        {"stencil": {-1: -LONG[0], 0: 3, 1: -LONG[1]}},
        {"terms": [NO_DRIFT] * 100},
        in_version_2([(step, ONE) for step in range(200)]) | {"l_row": D2 | {0: 203}},
        {
            "terms": [NO_DRIFT | {"high": ["1/99", "0"]}] * 30,
            "l_row": {0: 3},
            "classes": [[[[0, 2, 2]], [0] * 64]],
        },
    ]
    for changes in cases:
        assert verdicts(written(ring(**changes), tmp_path)) == (True, True)


def test_too_few_classes_are_refused_before_any_is_listed(tmp_path, monkeypatch):
    monkeypatch.delattr(Problem, "classes_along")
    monkeypatch.delattr(check_proof.SavedScheme, "spots")
    path = written(ring(faces=[["dirichlet"] * 2], z_radius=2), tmp_path)
    with pytest.raises(ProofError, match="it lists 1 of its 4 or more classes"):
        stencils.recheck(path)
    with pytest.raises(ValueError, match="4: the classes are not"):
        check_proof.checked(path)


@pytest.mark.parametrize("period", [1, 2, 5])
@pytest.mark.parametrize("least_cells", [1, 3, 40])
def test_no_true_proof_has_too_few_classes(period, least_cells):
    line = stencils.Operator("I", period, {(i,): {(0,): 1} for i in range(period)})
    problem = Problem(Family(line), "dirichlet", least_cells)
    for radius in range(9):
        assert limits.fewest_classes(problem, 0, radius) <= len(list(problem.classes(radius)))


@pytest.mark.parametrize(("part", "count"), [("[", 2**23), ("{", 2**20)])
def test_both_refuse_too_many_parts_before_they_parse_any(part, count, tmp_path):
    (path := tmp_path / "parts.proof").write_text(part * (count + 1))
    with pytest.raises(ProofError, match="over 8,388,608 lists, or over 1,048,576 objects"):
        stencils.recheck(path)
    with pytest.raises(ValueError, match="too many parts"):
        check_proof.checked(path)
    assert gc.isenabled()


@pytest.mark.deep
def test_both_refuse_a_file_past_the_limit_of_its_size(tmp_path):
    path = written(ring(), tmp_path)
    path.write_text(path.read_text().ljust(2**25 + 1))
    assert verdicts(path) == (False, False)


def test_the_second_checker_prints_all_that_it_has_shown(tmp_path, capsys):
    shown = check_proof.checked(written(ring(terms=[NO_DRIFT]), tmp_path))
    check_proof.report(shown)
    assert capsys.readouterr().out.splitlines() == [
        "The stencils, by position and offset:",
        "  at (0): (-1,): -1; (0,): 3; (1,): -1;",
        "Plus, at each node, from 0 to 0 times:",
        "  at (0): (-1,): -1; (1,): 1;",
        "The period is 1. The faces are periodic/periodic, by axis.",
        "Shown: on every grid with 1 or more cells along each axis, this matrix",
        "has an inverse >= 0, if some row sum is positive.",
        "Not checked here: any order of accuracy that the file claims.",
    ]
    step = ring(l_row=D2 | {0: 4}, **in_version_2([(1, ONE)], rhs=ONE))
    check_proof.report(check_proof.checked(written(step, tmp_path)))
    assert capsys.readouterr().out.splitlines()[2:-1] == [
        "Plus the value of term 1, from 0 to 1 at each node, at the offset (1,), times:",
        "  at (0): (0,): 1;",
        "The right-hand side R, which has the same Dirichlet rows:",
        "  at (0): (0,): 1;",
        "The period is 1. The faces are periodic/periodic, by axis.",
        "Shown: on every grid with 1 or more cells along each axis, this matrix",
        "has an inverse >= 0, if some row sum is positive.",
        "That inverse times R is then >= 0 too.",
    ]
    check_proof.report(check_proof.checked(written(document("layers"), tmp_path)))
    assert ">= 0, with 1 on the diagonal of each Dirichlet row." in capsys.readouterr().out


def test_a_referee_checks_the_main_theorems_conclusion_with_python_alone(tmp_path):
    path = tmp_path / "q3.proof"
    assert save_proof.save(path).order == 5
    command = [sys.executable, "-I", "-S", check_proof.__file__, path]
    shown = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "(0, 0): 26;" in shown
    assert "(0, 1): -25/8 - 15/8 sqrt(5);" in shown
    assert "Shown: on every grid with 1 or more cells along each axis" in shown
    assert "Not checked here: any order" in shown
    path.write_bytes(path.read_bytes()[:-9])
    refused = subprocess.run(command, capture_output=True, text=True)
    assert (refused.returncode, refused.stdout) == (1, "")
    assert refused.stderr.startswith("Nothing is shown")
