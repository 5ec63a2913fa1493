"""Whether floats below the normal range are flushed to zero here, and what cannot be read then.

Loading a library that was built with -ffast-math can turn that on for a whole process.
"""

import sys

import numpy as np

LEAST_NORMAL = sys.float_info.min


def is_on() -> bool:
    """Whether such a result becomes zero, or such an operand is read as zero. It can change."""
    return LEAST_NORMAL / 2 == 0


def check_readable(values: object, name: str, meant_as: np.dtype | None = None) -> None:
    """Refuse a float, or an array of them, that would be taken for zero.

    Args:
        values: anything else passes. An array of objects must be checked one by one.
        name: what the error calls them.
        meant_as: the type that they will be converted to, if it is narrower than their own.
    """
    if not (is_on() and isinstance(values, float | np.floating | np.ndarray)):
        return
    array = np.asarray(values)
    own = array.dtype.newbyteorder("=")
    if own not in (np.float32, np.float64):
        return  # half and extended precision are not flushed
    narrowest = np.finfo(own if meant_as is None else meant_as)
    unsigned = np.dtype(f"u{own.itemsize}")  # as which the bits of floats >= 0 keep their order
    sizes = array.astype(own).view(unsigned) & (np.iinfo(unsigned).max >> 1)  # less the sign bit
    least_normal = np.array(narrowest.smallest_normal, dtype=own).view(unsigned)
    if ((sizes > 0) & (sizes < least_normal)).any():
        raise ValueError(
            f"{name} has a number below the normal range of {narrowest.dtype}, which cannot be "
            "read here: this process flushes such numbers to zero, as a library built with "
            "-ffast-math can make it do. Scale the numbers up, or ask in a process without it"
        )
