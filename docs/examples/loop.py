"""A program for the gate's --program-loops. It needs mycode.py, from docs/how-to/gate.md."""

import sys

import numpy as np
from mycode import build

for line in sys.stdin:
    degree, dim = map(int, line.split())
    breaks = [np.array(input().split(), dtype=float) for _ in range(dim)]
    try:
        points, stiffness, mass = build(degree, breaks)
    except NotImplementedError:
        print("unsupported", flush=True)
        continue
    rows, columns = stiffness.nonzero()
    print(len(mass), len(rows))
    np.savetxt(sys.stdout, np.column_stack([points, mass]), "%.17g")
    np.savetxt(sys.stdout, np.column_stack([rows, columns, stiffness[rows, columns]]), "%.17g")
    sys.stdout.flush()
