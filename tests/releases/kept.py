"""Runs on any release, as probe.py does. It prints the bytes that unread verdicts hold."""

import gc
import json
import tracemalloc

from scipy import sparse

import spec

ROWS = 10**5
COUNT = 32

if __name__ == "__main__":
    matrix = sparse.diags_array([-1.0, 2.5, -1], offsets=[-1, 0, 1], shape=(ROWS, ROWS))
    assert spec.certify(matrix)  # which loads the modules
    tracemalloc.start()
    verdicts = [spec.certify(matrix) for _ in range(COUNT)]
    assert all(verdicts)
    gc.collect()
    print(json.dumps({"source": spec.__file__, "bytes": tracemalloc.get_traced_memory()[0]}))
