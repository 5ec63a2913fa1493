"""Iterative refinement: it corrects a solution until the error is small at every node, or raises.

The size of a correction stands for the error. That holds only if the approximate inverse removes
most of any error, and if round-off in the data does not move the solution. Where a bound on the
condition leaves either in doubt, it is put to a trial.
"""

from collections.abc import Callable

import numpy as np

from spec.basics.arguments import Floats
from spec.basics.blas import without_flags
from spec.fast.diagonalisation import require_nonsingular
from spec.fast.equations import Equations
from spec.fem.nodes import inside

MAX_REFINEMENTS = 20
ACCURACY = 1e-9  # that is promised at each node, relative to the largest value of u
SETTLED = ACCURACY / 10  # the most for the last correction
TRIAL_SIZE = 1e6  # of a u, beside which a made-up error of about 1 must be found
ROUND_OFF = 16 * np.finfo(float).eps  # of a load or an entry, relative to its size
WELL_CONDITIONED = 1e-2 / ROUND_OFF
SLIVER = 1e6  # the ratio of an axis to a cell, from which an error names that cell
HIGH_CONTRAST = 1e3  # from which an error names a

# From a residual, and the size of the u that it is for: about K^-1 times that residual.
Inverse = Callable[[Floats, float], Floats]


@without_flags()
def fill(equations: Equations, inverse: Inverse, load: Floats, u: Floats) -> None:
    """Fill in the interior of u, so that K u = load there; or raise."""
    u[inside(u.ndim)] = 0
    is_accurate = (
        _settles(equations, inverse, load, u)
        and _finds_errors(equations, inverse, u.shape)
        and _is_steady(equations, inverse, load, u)
    )
    if not is_accurate:
        raise inaccurate(equations)


def _settles(
    equations: Equations, inverse: Inverse, load: Floats, u: Floats, least_size: float = 0
) -> bool:
    """Correct u until that changes it little, beside its own size or the `least_size`."""
    residual = load - equations.image(u) if u.any() else load
    data = abs(residual).max()
    size = max(abs(u).max(), least_size)
    changes = [np.inf, np.inf]
    for _ in range(MAX_REFINEMENTS):
        correction = inverse(residual, size)
        if equations.least_eigenvalue <= 0:
            require_nonsingular(equations.growth * correction, data)
        u[inside(u.ndim)] += correction
        size = max(abs(u).max(), least_size)
        changes.append(abs(correction).max())
        if not changes[-1] <= changes[-3] / 4:  # then it is noise, and could settle only by luck
            return False
        if changes[-1] <= SETTLED * size:
            return bool(np.isfinite(size))
        residual = load - equations.image(u)
    return False


def _finds_errors(equations: Equations, inverse: Inverse, shape: tuple[int, ...]) -> bool:
    """Whether a made-up error in the solution 0 is gone by the time that the corrections settle."""
    if equations.stiffest_row < WELL_CONDITIONED * equations.least_eigenvalue:
        return True
    no_load = np.zeros_like(equations.mass)
    error = np.zeros(shape)
    error[inside(len(shape))] = np.random.default_rng(0).uniform(0.5, 1, no_load.shape)
    has_settled = _settles(equations, inverse, no_load, error, TRIAL_SIZE)
    return has_settled and bool(abs(error).max() <= ACCURACY * TRIAL_SIZE)


def _is_steady(equations: Equations, inverse: Inverse, load: Floats, u: Floats) -> bool:
    """Whether u stays accurate if the load and a negative c change by their round-off."""
    size = abs(u).max()
    reaction = equations.growth * u[inside(u.ndim)]
    source = ((abs(load) + abs(reaction)) / equations.mass).max()
    if ROUND_OFF * source <= ACCURACY * size * equations.least_eigenvalue:
        return True
    shares = np.random.default_rng(0).uniform(-1, 1, load.shape)
    round_off = ROUND_OFF * (shares * load + (2 + shares) * reaction)  # c errs alike at all nodes
    change = inverse(round_off, size)
    return bool(abs(change).max() <= ACCURACY * size)


def inaccurate(equations: Equations) -> RuntimeError:
    """The error for `equations` that floats could not solve, with its likely causes."""
    causes = []
    for d, axis in enumerate(equations.mesh.axes):
        cell = int(axis.widths.argmin())
        share = axis.widths[cell] / axis.widths.sum()
        if share * SLIVER < 1 and not axis.is_even:
            causes.append(f"cell {cell} of axis {d} is a sliver, with {share:.1e} of its length")
    if equations.contrast > HIGH_CONTRAST:
        causes.append(f"a varies by a factor of {equations.contrast:.1e}")
    if equations.least_eigenvalue <= 0:
        causes.append("c + shift may be close to minus an eigenvalue")
    return RuntimeError(
        "the solve did not converge: the problem is too ill-conditioned for floats "
        f"({'; '.join(causes) or 'the data may cancel in the solution'})"
    )
