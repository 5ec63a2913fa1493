"""The Q^k spectral element Laplacian, and rigorous answers on the signs of its inverse."""

from typing import TYPE_CHECKING

from spec import _moved

if TYPE_CHECKING:
    from spec.assembly import assemble
    from spec.mesh import Mesh
    from spec.proof.verdict import Verdict
    from spec.questions.matrices import certify, certify_step
    from spec.questions.positivity import monotonicity
    from spec.solver import solve

__all__ = ["Mesh", "Verdict", "assemble", "certify", "certify_step", "monotonicity", "solve"]
__version__ = "0.9.0"
_HOMES = {
    "Mesh": "mesh",
    "Verdict": "proof.verdict",
    "assemble": "assembly",
    "certify": "questions.matrices",
    "certify_step": "questions.matrices",
    "monotonicity": "questions.positivity",
    "solve": "solver",
}


def __getattr__(name: str) -> object:
    """Names load on first use, so that `python -m spec` is in control before BLAS starts."""
    if name not in _HOMES:
        return _moved.submodule(__name__, name)
    globals()[name] = getattr(_moved.submodule(__name__, _HOMES[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
