"""False inputs for the checker of `proof/general/`. The function fails if it takes them.

A file of claims calls it, so that a run of that file shows nothing with a solver that accepts
everything. `unit/proof/general/` has the full tests.
"""

import pytest

from spec.proof import ProofError
from spec.proof.general.names import x
from spec.proof.general.steps import ProofStep, check_theorem


def check_that_false_steps_are_rejected():
    with pytest.raises(ProofError, match="The theorem follows"):
        check_theorem(given=[x >= 0], then=x > 0)
    with pytest.raises(ProofError, match="Each vector is positive"):
        check_theorem(given=[], then=x > 0, proof=ProofStep("Each vector is positive.", x > 0))
