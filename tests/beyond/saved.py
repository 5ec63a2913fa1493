"""The claims whose proofs are saved in `proofs/`, as checking one is quicker than finding it.

`python -m tests.beyond.saved` finds them all anew.
"""

from collections.abc import Callable
from functools import partial
from itertools import combinations_with_replacement
from pathlib import Path
from typing import NamedTuple

from spec import stencils
from spec.stencils import arguments

from . import drifts, fields
from .differences import D4, D6, S, scheme
from .members import D, F, P

FOLDER = Path(__file__).with_name("proofs")
DIRICHLET_OR_PERIODIC = [(D, D), (P, P)]
ANY = [*DIRICHLET_OR_PERIODIC, (F, F), (D, F)]  # (F, D) is the mirror image of the last


class Case(NamedTuple):
    """What a file must be about."""

    make: Callable  # the operator, or the family
    faces: object = D
    least_cells: int = 1

    def decide(self):
        return stencils.decide(self.make(), self.least_cells, faces=self.faces)


def with_each_mix(name, make, dim, kinds):
    """A case for each choice of these `kinds` of axis, but for the order of the axes."""
    return {
        "-".join([name, *(start[0] + end[0] for start, end in faces)]): Case(make, faces)
        for faces in combinations_with_replacement(kinds, dim)
    }


DRIFTS = {
    name: with_each_mix(name, partial(drifts.family, degree, dim, drift), dim, kinds)
    for name, degree, dim, drift, kinds in [
        ("2d-q2-drift", 2, 2, "0.51", DIRICHLET_OR_PERIODIC),
        ("2d-q2-drift-any-faces", 2, 2, "0.4", ANY),
        ("2d-q3-drift", 3, 2, "0.2", ANY),
        ("3d-q2-drift", 2, 3, "0.12", DIRICHLET_OR_PERIODIC),
    ]
}
FIELDS = {
    name: with_each_mix(name, partial(fields.family, degree, contrast), 2, kinds)
    for name, degree, contrast, kinds in [
        ("2d-q2-field", 2, "1.24", DIRICHLET_OR_PERIODIC),
        ("2d-q2-field-any-faces", 2, fields.FOR_ANY_FACES[2], ANY),
        ("2d-q3-field", 3, fields.FOR_ANY_FACES[3], ANY),
    ]
}
CASES = {
    "s-d4-d6": Case(partial(scheme, S, D4, D6, dim=2), least_cells=4),
    **{name: case for cases in (DRIFTS | FIELDS).values() for name, case in cases.items()},
}


def rechecked(name, case=None):
    """The answer of the file with this `name`, once that is shown to be about its `case`."""
    case = case or CASES[name]
    answer = stencils.recheck(FOLDER / f"{name}.proof")
    assert answer._theorem.problem == arguments.problem(case.make(), case.faces, case.least_cells)
    return answer


if __name__ == "__main__":
    for name, case in CASES.items():
        case.decide().save(FOLDER / f"{name}.proof")
        print(name)
