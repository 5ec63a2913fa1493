"""The Q^k spectral element Laplacian, and rigorous answers on the signs of its inverse."""

from spec.assembly import assemble
from spec.mesh import Mesh
from spec.proof.inverse import certify
from spec.proof.positivity import monotonicity
from spec.proof.verdict import Verdict
from spec.solver import solve

__all__ = ["Mesh", "Verdict", "assemble", "certify", "monotonicity", "solve"]
