"""`python -m spec check`: the verdict on a mesh, or on a matrix in a file."""

import argparse
import json
import re
import sys
from contextlib import suppress
from dataclasses import asdict, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from spec import Mesh, Verdict, certify, certify_step, monotonicity
from spec.cli.supervisor import BAD_INPUT as BAD_INPUT
from spec.cli.supervisor import JSON_VERSION, fail
from spec.formats import files, tables
from spec.proof import ProofError
from spec.proof.matrix import given
from spec.questions.positivity import BOUNDARIES
from spec.terminal import printable

EXIT_CODES = {True: 0, False: 1, None: 3}
MESH_OPTIONS = (
    "degree",
    "cells",
    "dim",
    "size",
    "breaks",
    "shift",
    "boundary",
    "boundary_data",
    "a",
    "c",
)
FILE_OPTIONS = ("variable", "negate", "rhs", "mass", "fixed", "format")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "exit code: 0 monotone, 1 not monotone, 2 bad input, 3 undecided"
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON")
    parser.add_argument("--dt", help="the time step, with --mass or with a mesh")
    parser.add_argument("--theta", help="1 is backward Euler (default), 1/2 is Crank-Nicolson")
    parser.add_argument(
        "--tolerance",
        metavar="SHARE",
        help="allow values down to minus this share of the highest (default: 0)",
    )
    # Release 0.2 took this for --theta, and argparse would now find it ambiguous.
    parser.add_argument("--t", dest="theta", help=argparse.SUPPRESS)
    matrix = parser.add_argument_group("a matrix").add_argument
    matrix("file", nargs="?", metavar="FILE", help="A, or with --mass the stiffness K")
    matrix("--rhs", metavar="FILE", help="R: is A^-1 R non-negative?")
    matrix("--mass", metavar="FILE", help="M, or its diagonal: is a step of M u' + K u = 0?")
    matrix("--fixed", metavar="FILE", help="the step's Dirichlet nodes, counting from 0")
    matrix("--variable", metavar="NAME", help="if the file holds several; or write FILE:NAME")
    matrix("--format", choices=tables.LAYOUTS, help="of a table of numbers that could be either")
    matrix("--negate", action="store_true", help="take minus the matrix in FILE")
    mesh = parser.add_argument_group("or a mesh, with the lumped mass").add_argument
    mesh("--degree", metavar="K")
    mesh("--cells", metavar="N[,N...]", help="equal cells along each axis")
    mesh("--dim", help="1, 2 or 3 (default: 2, or as many as --cells lists)")
    mesh("--size", metavar="L[,L...]", help="the sides of the domain (default: 1)")
    mesh("--breaks", action="append", metavar="X,X,...", help="once for each axis")
    mesh("--shift", help="the multiple of the mass that is added: 1/dt")
    mesh("--a", help="a constant diffusion coefficient (default: 1)")
    mesh("--c", help="a constant reaction coefficient (default: 0)")
    mesh("--boundary", help=f"{', '.join(BOUNDARIES)}; or by axis: periodic,dirichlet:neumann")
    mesh("--boundary-data", action="store_true", help="any Dirichlet data >= 0, not 0")
    # Release 0.1 took these for --boundary, and argparse would now find them ambiguous.
    mesh(*("--boundary"[:n] for n in range(4, 10)), dest="boundary", help=argparse.SUPPRESS)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    try:
        verdict = _of_mesh(options) if options.file is None else _of_file(options)
    except (OSError, ValueError, TypeError, OverflowError, MemoryError, ProofError) as error:
        return fail(str(error) or repr(error), options.json)
    shown = json.dumps({"version": JSON_VERSION, **asdict(verdict)}) if options.json else verdict
    print(printable(str(shown), sys.stdout.encoding))
    return EXIT_CODES[verdict.monotone]


def _of_file(options: argparse.Namespace) -> Verdict:
    _refuse(options, MESH_OPTIONS, "--{} describes a mesh, and cannot be used with a file")
    if options.mass is None and (options.dt or options.theta or options.fixed):
        raise ValueError("with a file, --dt, --theta and --fixed need --mass")
    if options.mass is not None and (options.dt is None or options.rhs is not None):
        raise ValueError("--mass needs --dt, and cannot be used with --rhs")
    found: list[files.Content] = []

    def read(name: str, variable: str | None = None, square: bool = False) -> Any:
        path, _, after = name.rpartition(":")
        if not Path(name).exists() and Path(path).is_file():
            name, variable = path, after
        notes: tuple[str, ...] = ()  # a row that was taken for a heading may explain an error
        try:
            found.append(files.load(Path(name), variable, square, options.format))
            matrix, notes, _ = found[-1]
            return (given.square if square else given.vetted)(matrix, "the matrix")
        except (ValueError, TypeError) as error:
            raise ValueError("; ".join([f"{name}: {error}", *notes])) from None

    matrix = read(options.file, options.variable, square=True)
    matrix = files.negated(matrix) if options.negate else matrix
    other = None if options.mass is options.rhs is None else read(options.mass or options.rhs)
    digits = min((content.digits for content in found if content.digits), default=None)
    if options.mass is None:
        verdict = certify(matrix, rhs=other, digits=digits, tolerance=_tolerance(options))
    else:
        fixed = () if options.fixed is None else files.nodes(Path(options.fixed), matrix.shape[0])
        dt, theta = _number(options.dt, "--dt"), _number(options.theta or "1", "--theta")
        verdict = certify_step(
            matrix,
            other,
            dt,
            theta=theta,
            fixed=fixed,
            digits=digits,
            tolerance=_tolerance(options),
        )
    return replace(verdict, notes=sum((content.notes for content in found), verdict.notes))


def _of_mesh(options: argparse.Namespace) -> Verdict:
    _refuse(options, FILE_OPTIONS, "options such as --{} need a FILE")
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
    names = (options.boundary or "dirichlet").lower().split(",")
    axes = [name.split(":") if ":" in name else name for name in names]
    return monotonicity(
        mesh,
        _integer(options.degree, "--degree"),
        shift,
        axes if axes[1:] else axes * mesh.dim,
        a=_number(options.a or "1", "--a"),
        c=_number(options.c or "0", "--c"),
        theta=_number(options.theta or "1", "--theta"),
        boundary_data=options.boundary_data,
        tolerance=_tolerance(options),
    )


def _tolerance(options: argparse.Namespace) -> Fraction:
    return _number(options.tolerance or "0", "--tolerance")


def _refuse(options: argparse.Namespace, names: tuple[str, ...], message: str) -> None:
    for name in names:
        if getattr(options, name) not in (None, False):
            raise ValueError(message.format(name.replace("_", "-")))


def _number(text: str, option: str) -> Fraction:
    """Exactly as typed: 0.1 is a tenth."""
    with suppress(ValueError, ZeroDivisionError):
        if not re.search(r"e[-+]?\d{4}", text, re.IGNORECASE):
            return Fraction(text)
    raise ValueError(f"{option} needs a finite number, such as 1e-4 or 1/27, got {text!r}")


def _integer(text: str, option: str) -> int:
    if (value := _number(text, option)).denominator != 1:
        raise ValueError(f"{option} needs a whole number, got {text!r}")
    return int(value)
