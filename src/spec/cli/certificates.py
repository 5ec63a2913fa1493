"""`python -m spec certificates`: find the barriers, check them, and store them."""

import argparse
from pathlib import Path
from time import perf_counter

from spec.basics.terminal import progress
from spec.proof.meshes import barriers, cell_theorems, cells, theorems
from spec.search import store


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="such as 2d-q5 (default: all)")
    parser.add_argument("--into", type=Path, metavar="DIR", help="(default: the package's own)")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    known = [*theorems.STATEMENTS, *cell_theorems.STATEMENTS]
    names = options.names or known
    unknown = [name for name in names if name not in known]
    if unknown:
        raise ValueError(f"no certificate is called {unknown[0]!r}: use {' '.join(known)}")
    for number, name in enumerate(names, start=1):
        label = f"[{number}/{len(names)}] {name}"
        start = perf_counter()
        count = _make(name, label, options.into)
        seconds = perf_counter() - start
        print(f"{label}: {count} barriers found and checked in {seconds:.1f} s", flush=True)
    return 0


def _make(name: str, label: str, directory: Path | None) -> int:
    """Find, check and store one certificate, and count its barriers."""
    from spec.search.meshes import cell_finder, finder  # the LP solver is slow to import

    shipped = store.cell_path(name) if name in cell_theorems.STATEMENTS else store.path(name)
    path = (directory or shipped.parent) / shipped.name
    path.parent.mkdir(parents=True, exist_ok=True)
    if name in cell_theorems.STATEMENTS:
        on_one_cell = cell_finder.find(cell_theorems.STATEMENTS[name])
        count = cells.check(on_one_cell)
        store.write_cell(on_one_cell, path)
    else:
        with progress(f"{label}, windows") as show:
            certificate = finder.find(theorems.STATEMENTS[name], show)
        count = barriers.check(certificate)
        store.write(certificate, path)
    return count
