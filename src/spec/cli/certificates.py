"""`python -m spec certificates`: find the barriers, check them, and store them."""

import argparse
from pathlib import Path
from time import perf_counter

from spec.proof.meshes import barriers, theorems
from spec.search import store
from spec.terminal import Progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="such as 2d-q5 (default: all)")
    parser.add_argument("--into", type=Path, metavar="DIR", help="(default: the package's own)")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from spec.search import finder  # the LP solver is slow to import, and no other command needs it

    names = options.names or list(theorems.STATEMENTS)
    unknown = [name for name in names if name not in theorems.STATEMENTS]
    if unknown:
        known = " ".join(theorems.STATEMENTS)
        raise ValueError(f"no certificate is called {unknown[0]!r}: use {known}")
    directory = options.into or store.DIRECTORY
    directory.mkdir(parents=True, exist_ok=True)
    for number, name in enumerate(names, start=1):
        label = f"[{number}/{len(names)}] {name}"
        start = perf_counter()
        certificate = finder.find(theorems.STATEMENTS[name], Progress(f"{label}, classes"))
        count = barriers.check(certificate)
        store.write(certificate, directory / store.path(name).name)
        seconds = perf_counter() - start
        print(f"{label}: {count} barriers found and checked in {seconds:.1f} s", flush=True)
    return 0
