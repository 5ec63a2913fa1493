"""`timed`: pytest-benchmark, plus each time as a ratio to the first of its group."""

import tracemalloc
from collections import defaultdict

import pytest

RESULTS = defaultdict(list)


@pytest.fixture
def timed(benchmark):
    def run(group, name, function, rounds=1, memory=False):
        peak = None
        if memory:  # in a run of its own, since tracing costs time
            tracemalloc.start()
            function()
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
        benchmark.group, benchmark.name = group, name
        result = benchmark.pedantic(function, rounds=rounds)
        if benchmark.stats:
            RESULTS[group].append((name, benchmark.stats["min"], peak, _size(result)))
        return result

    return run


@pytest.fixture
def record():
    """For a time and a peak of memory that another process measured."""
    return lambda group, name, seconds, peak: RESULTS[group].append((name, seconds, peak, None))


def _size(result):
    if not hasattr(result, "stiffness"):
        return None
    k = result.stiffness
    return sum(
        a.nbytes for a in (k.data, k.indices, k.indptr, result.points, result.mass, result.interior)
    )


def pytest_terminal_summary(terminalreporter):
    for group, rows in RESULTS.items():
        terminalreporter.section(f"ratios: {group}", "-")
        for name, seconds, peak, size in rows:
            line = f"{name:32}{seconds:9.4f} s {seconds / rows[0][1]:8.2f}x"
            line += f"  peak {peak / 1e6:5.0f} MB" if peak else ""
            terminalreporter.line(line + (f" = {peak / size:.2f}x" if peak and size else ""))
