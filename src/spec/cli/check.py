"""`python -m spec check`: the verdict on a mesh, or on a matrix in a file."""

import argparse
import json
import re
import sys
from dataclasses import asdict, replace
from fractions import Fraction
from pathlib import Path

from spec import Mesh, Verdict, certify, monotonicity
from spec.cli.supervisor import BAD_INPUT as BAD_INPUT
from spec.cli.supervisor import JSON_VERSION, fail
from spec.formats import files
from spec.proof import ProofError
from spec.proof.meshes.problem import BOUNDARIES
from spec.terminal import printable

EXIT_CODES = {True: 0, False: 1, None: 3}
MESH_OPTIONS = ("degree", "cells", "dim", "size", "breaks", "dt", "shift", "boundary")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "exit code: 0 monotone, 1 not monotone, 2 bad input, 3 undecided"
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON")
    matrix = parser.add_argument_group("a matrix")
    matrix.add_argument("file", nargs="?", metavar="FILE", help="Matrix Market, .mat or .npz")
    matrix.add_argument("--variable", metavar="NAME", help="if the file holds several matrices")
    matrix.add_argument("--negate", action="store_true", help="check minus the matrix")
    mesh = parser.add_argument_group("or a mesh")
    mesh.add_argument("--degree", metavar="K")
    mesh.add_argument("--cells", metavar="N[,N...]", help="equal cells along each axis")
    mesh.add_argument("--dim", help="1, 2 or 3 (default: 2, or as many as --cells lists)")
    mesh.add_argument("--size", metavar="L[,L...]", help="the sides of the domain (default: 1)")
    mesh.add_argument("--breaks", action="append", metavar="X,X,...", help="once for each axis")
    mesh.add_argument("--dt", help="the time step of backward Euler")
    mesh.add_argument("--shift", help="the multiple of the mass that is added: 1/dt")
    mesh.add_argument("--boundary", help=f"{', '.join(BOUNDARIES)} (default: dirichlet)")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    try:
        verdict = _of_mesh(options) if options.file is None else _of_file(options)
    except (OSError, ValueError, TypeError, OverflowError, MemoryError, ProofError) as error:
        message = f"{options.file}: " * (options.file is not None) + (str(error) or repr(error))
        return fail(message, options.json)
    text = (
        json.dumps({"version": JSON_VERSION, **asdict(verdict)}) if options.json else str(verdict)
    )
    print(printable(text, sys.stdout.encoding))
    return EXIT_CODES[verdict.monotone]


def _of_file(options: argparse.Namespace) -> Verdict:
    for name in MESH_OPTIONS:
        if getattr(options, name) is not None:
            raise ValueError(f"--{name} describes a mesh, and cannot be used with a file")
    matrix, notes = files.read(Path(options.file), options.variable)
    verdict = certify(files.negated(matrix) if options.negate else matrix)
    return replace(verdict, notes=(*verdict.notes, *notes))


def _of_mesh(options: argparse.Namespace) -> Verdict:
    if options.negate or options.variable:
        raise ValueError("--negate and --variable need a FILE")
    if options.degree is None or (options.cells is None) == (options.breaks is None):
        raise ValueError("give a FILE, or else --degree and one of --cells and --breaks")
    dim = None if options.dim is None else _integer(options.dim, "--dim")
    if options.breaks:
        if options.size or dim not in (None, len(options.breaks)):
            raise ValueError("give --breaks once for each axis, and no --size")
        mesh = Mesh([[_number(x, "--breaks") for x in axis.split(",")] for axis in options.breaks])
    else:
        cells = [_integer(n, "--cells") for n in re.split("[,x]", options.cells)]
        size = [_number(x, "--size") for x in re.split("[,x]", options.size or "1")]
        if dim is None:
            dim = max(len(cells), len(size)) if cells[1:] or size[1:] else 2
        mesh = Mesh.uniform(cells if cells[1:] else cells[0], dim, size if size[1:] else size[0])
    shift = _number(options.shift or "0", "--shift")
    if options.dt is not None:
        if options.shift is not None or (dt := _number(options.dt, "--dt")) <= 0:
            raise ValueError("--dt must be positive, and cannot be used with --shift")
        shift = 1 / dt
    boundary = (options.boundary or "dirichlet").lower()
    return monotonicity(mesh, _integer(options.degree, "--degree"), shift, boundary)


def _number(text: str, option: str) -> Fraction:
    """Exactly as typed: 0.1 is a tenth."""
    try:
        if not re.search(r"e[-+]?\d{4}", text, re.IGNORECASE):
            return Fraction(text)
    except (ValueError, ZeroDivisionError):
        pass
    raise ValueError(f"{option} needs a finite number, such as 1e-4 or 1/27, got {text!r}")


def _integer(text: str, option: str) -> int:
    if (value := _number(text, option)).denominator != 1:
        raise ValueError(f"{option} needs a whole number, got {text!r}")
    return int(value)
