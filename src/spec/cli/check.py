"""`python -m spec check`: the verdict on a mesh, or on a matrix in a file."""

import argparse
import json
import os
import re
import sys
from dataclasses import replace
from fractions import Fraction

from spec import Mesh, Verdict, monotonicity
from spec.basics.terminal import printable
from spec.cli import check_files, check_options
from spec.cli.check_options import integer, number, refuse
from spec.cli.outcome import EXIT_CODES, JSON_VERSION, fail
from spec.proof import ProofError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Make the parser that of this command."""
    check_options.declare(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    """Print the verdict, and return its exit code."""
    try:
        if options.file is None:
            verdict, on_files = _of_mesh(options), list[str]()
        else:
            verdict, on_files = check_files.decided(options)
        if not options.json:
            _show(verdict.headline)  # the reach and the advice may take far longer
        if on_files:
            verdict = replace(verdict, notes=(*verdict.notes, *on_files))
        text = _as_json(verdict) if options.json else _after_the_headline(verdict)
    except MemoryError as error:
        return fail(f"the problem is too large for this memory. {error}".strip(), options.json)
    except (OSError, ValueError, TypeError, OverflowError, ProofError) as error:
        return fail(str(error) or repr(error), options.json)
    _show(text)
    return EXIT_CODES[verdict.monotone]


def _as_json(verdict: Verdict) -> str:
    return json.dumps({"version": JSON_VERSION, **verdict.to_dict()})


def _after_the_headline(verdict: Verdict) -> str:
    return str(verdict).removeprefix(f"{verdict.headline}\n")


def _show(text: str) -> None:
    """A reader that has had enough, as `head` has, must not change the exit code."""
    try:
        print(printable(text, sys.stdout.encoding), flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _of_mesh(options: argparse.Namespace) -> Verdict:
    refuse(options, check_options.FILE_OPTIONS, "options such as --{} need a FILE")
    if options.degree is None or (options.cells is None) == (options.breaks is None):
        raise ValueError("give a FILE, or else --degree and one of --cells and --breaks")
    mesh = _mesh(options)
    names = (options.boundary or "dirichlet").lower().split(",")
    axes = [name.split(":") if ":" in name else name for name in names]
    return monotonicity(
        mesh,
        integer(options.degree, "--degree"),
        _shift(options),
        axes * mesh.dim if len(axes) == 1 else axes,
        a=number(options.a or "1", "--a"),
        c=number(options.c or "0", "--c"),
        theta=number(options.theta or "1", "--theta"),
        boundary_data=options.boundary_data is not False,
        tolerance=number(options.tolerance or "0", "--tolerance"),
    )


def _mesh(options: argparse.Namespace) -> Mesh:
    dim = None if options.dim is None else integer(options.dim, "--dim")
    if options.breaks:
        if options.size or dim not in (None, len(options.breaks)):
            raise ValueError("give --breaks once for each axis, and no --size")
        return Mesh([[number(x, "--breaks") for x in axis.split(",")] for axis in options.breaks])
    cells = [integer(n, "--cells") for n in re.split("[,x]", options.cells)]
    sizes = [number(x, "--size") for x in re.split("[,x]", options.size or "1")]
    if dim is None:
        dim = max(len(cells), len(sizes), 2)
    return Mesh.uniform(
        cells[0] if len(cells) == 1 else cells, dim, sizes[0] if len(sizes) == 1 else sizes
    )


def _shift(options: argparse.Namespace) -> Fraction:
    if options.dt is None:
        return number(options.shift or "0", "--shift")
    dt = number(options.dt, "--dt")
    if options.shift is not None or dt <= 0:
        raise ValueError("--dt must be positive, and cannot be used with --shift")
    return 1 / dt
