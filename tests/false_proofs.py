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


def check_that_false_files_prove_nothing(folder):
    path = folder / "false.proof"
    stencils.decide(scheme(D2, dim=1)).save(path)
    text = gzip.decompress(path.read_bytes()).decode()
    for true, false, cause in [
        ('["2","0"]', '["3","0"]', "Z A <= L M fails"),
        ('"order":2', '"order":3', "exactness fails"),
    ]:
        path.write_text(text.replace(true, false), encoding="utf-8")
        with pytest.raises(ProofError, match=cause):
            stencils.recheck(path)
