"""False inputs for all that stands behind `spec.stencils`, as in `false_tables.py`."""

import gzip

import pytest

from spec import stencils
from spec.search.schemes import combinations
from spec.stencils import ProofError

from .beyond.differences import D2, D4, scheme


def check_that_a_false_search_proves_nothing():
    with pytest.raises(ProofError, match="exactness fails"):
        stencils.prove_order(scheme(D2, dim=1), 3)
    for_another = stencils.decide(scheme(D2, D2, dim=1))._theorem.certificate
    with pytest.MonkeyPatch.context() as patch, pytest.raises(ProofError, match="Z A <= L M fails"):
        patch.setattr(combinations.CombinationSearch, "find", lambda *_: for_another)
        stencils.prove_monotone(scheme(D2, D4, dim=1))


def check_that_changes_prove_nothing(answer, changes, folder):
    """Each change has a text in the saved proof, what takes its place, and the checker's words."""
    path = folder / "false.proof"
    answer.save(path)
    text = gzip.decompress(path.read_bytes()).decode()
    for true, false, cause in changes:
        path.write_text(text.replace(true, false), encoding="utf-8")
        with pytest.raises(ProofError, match=cause):
            stencils.recheck(path)


def check_that_false_files_prove_nothing(folder):
    changes = [
        ('["2","0"]', '["3","0"]', "Z A <= L M fails"),
        ('"order":2', '"order":3', "exactness fails"),
    ]
    check_that_changes_prove_nothing(stencils.decide(scheme(D2, dim=1)), changes, folder)


def check_that_a_wider_field_proves_nothing(folder):
    answer = stencils.decide(stencils.spectral_element(2, dim=1, a=stencils.field(1, 2)))
    changes = [('"high":["2","0"]', '"high":["20","0"]', "Z A <= L M fails")]
    check_that_changes_prove_nothing(answer, changes, folder)


def check_that_a_longer_step_proves_nothing(folder):
    a, rhs = scheme(stencils.picture("-1 [3] -1"), dim=1), stencils.picture("1 [1/7] 1")
    changes = [('["1/7","0"]', '["-1","0"]', "Z R >= 0 fails")]
    check_that_changes_prove_nothing(stencils.decide(a, rhs=rhs), changes, folder)
