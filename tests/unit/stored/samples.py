"""Files as the releases wrote them. Never write one anew: a new version gets a file of its own.

certificate-1, claims-1, check-1, register-0.1       by release 0.1
certificate-2                                        by release 0.2
cell-certificate-1                                   by release 0.4
order-1, family-1, register-0.8, verdicts-0.8        by release 0.8
verdicts-0.10, which are the same in version 2       by release 0.10
field-and-step-2                                     by release 0.13
"""

import gzip
from pathlib import Path

FOLDER = Path(__file__).parent


def unpacked(name):
    return gzip.decompress((FOLDER / f"{name}.gz").read_bytes())
