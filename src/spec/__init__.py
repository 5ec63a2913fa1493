"""The Q^k spectral element Laplacian, and rigorous answers on the signs of its inverse."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from spec.fast.assembly import assemble
    from spec.fast.solver import solve
    from spec.fem.mesh import Mesh
    from spec.questions.matrices import certify, certify_step
    from spec.questions.positivity import monotonicity
    from spec.questions.verdict import Verdict

__all__ = ["Mesh", "Verdict", "assemble", "certify", "certify_step", "monotonicity", "solve"]
__version__ = "0.14.0"
_HOMES = {
    "Mesh": "fem.mesh",
    "Verdict": "questions.verdict",
    "assemble": "fast.assembly",
    "certify": "questions.matrices",
    "certify_step": "questions.matrices",
    "monotonicity": "questions.positivity",
    "solve": "fast.solver",
}


def __getattr__(name: str) -> object:
    """Names load on first use, so that `python -m spec` is in control before BLAS starts."""
    if name in _HOMES:
        globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]
    if name.isidentifier() and find_spec(f"{__name__}.{name}"):
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
