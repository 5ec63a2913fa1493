"""Saved proofs of a few kinds, as JSON documents."""

import copy
import json
from functools import cache

from spec import stencils
from spec.proof.exact import radicals
from spec.proof.exact.elements import spectral_element
from spec.stencils import documents

from ...beyond import drifts
from ...beyond.differences import D2, D4, scheme
from .test_drawn_families import bramble_hubbard

DRIFT = stencils.between(-1, 1) / 10
SLOPE = stencils.Operator("D", 1, {(0,): stencils.picture("-1 [0] 1")})
ANSWERS = {
    "an M-matrix": lambda: stencils.decide(scheme(D2, dim=2)),
    "layers": lambda: stencils.decide(scheme(D2, D4, dim=1)),
    "a load": lambda: stencils.decide(scheme(D2, dim=1), load=stencils.picture("1/12 [5/6] 1/12")),
    "roots": lambda: stencils.decide(spectral_element(3, 1), nodes=radicals.gauss_lobatto(3).nodes),
    "free faces": lambda: stencils.decide(drifts.family(3, 1, "0.3"), faces="free"),
    "one of each": lambda: stencils.decide(bramble_hubbard(1, "1/4"), faces=("free", "dirichlet")),
    "periodic": lambda: stencils.decide(drifts.family(2, 2, "0.5"), faces="periodic"),
    "a field": lambda: stencils.decide(
        stencils.spectral_element(3, 1, a=1 + stencils.field(0, 1) / 4, b=DRIFT),
        faces=("free", "dirichlet"),
    ),
    "a step": lambda: stencils.decide(
        scheme(stencils.picture("-11 [42] -11"), dim=1), rhs=stencils.picture("11 [-2] 11")
    ),
    "seven terms": lambda: stencils.decide(
        scheme(stencils.picture("-1 [3] -1"), dim=1) + sum([DRIFT * SLOPE] * 7), faces="periodic"
    ),
}


@cache
def answer(name):
    return ANSWERS[name]()


@cache
def _document(name):
    return json.loads(json.dumps(documents.of(answer(name)._theorem)))


def document(name):
    return copy.deepcopy(_document(name))


def written(changed, folder):
    path = folder / "changed.proof"
    path.write_text(json.dumps(changed), encoding="utf-8")
    return path
