"""`python -m spec check`: the verdict on a mesh, or on a matrix in a file."""

import argparse
import json
import os
import re
import sys
from dataclasses import asdict, replace
from fractions import Fraction
from pathlib import Path

from spec import Mesh, Verdict, certify, certify_step, monotonicity
from spec.cli import check_options
from spec.cli.check_options import format_words, integer, number, refuse
from spec.cli.outcome import BAD_INPUT as BAD_INPUT
from spec.cli.outcome import EXIT_CODES, JSON_VERSION, fail
from spec.formats import files
from spec.formats.readings import Role, Wanted
from spec.proof import ProofError
from spec.proof.matrix import given
from spec.terminal import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Make the parser that of this command."""
    check_options.declare(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    """Print the verdict, and return its exit code."""
    try:
        verdict, on_files = (_of_mesh(options), []) if options.file is None else _of_files(options)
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
    return json.dumps({"version": JSON_VERSION, **asdict(verdict)})


def _after_the_headline(verdict: Verdict) -> str:
    return str(verdict).removeprefix(f"{verdict.headline}\n")


def _show(text: str) -> None:
    """A reader that has had enough, as `head` has, must not change the exit code."""
    try:
        print(printable(text, sys.stdout.encoding), flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _of_files(options: argparse.Namespace) -> tuple[Verdict, list[str]]:
    """The verdict, and notes on how each file was read."""
    _require_a_whole_question(options)
    contents = [_open(options.file, Role.MATRIX, None, options)]
    matrix = files.negated(contents[0].matrix) if options.negate else contents[0].matrix
    others = {}
    for role in (Role.RHS, Role.MASS, Role.FIXED):
        name = getattr(options, role.value)
        if name is not None:
            contents.append(_open(name, role, matrix.shape[0], options))
            others[role] = contents[-1].matrix
    matrices = contents[:-1] if Role.FIXED in others else contents
    digits = min((content.digits for content in matrices if content.digits), default=None)
    tolerance = number(options.tolerance or "0", "--tolerance")
    if Role.MASS in others:
        verdict = certify_step(
            matrix,
            others[Role.MASS],
            number(options.dt, "--dt"),
            theta=number(options.theta or "1", "--theta"),
            fixed=others.get(Role.FIXED, ()),
            digits=digits,
            tolerance=tolerance,
        )
    else:
        verdict = certify(matrix, rhs=others.get(Role.RHS), digits=digits, tolerance=tolerance)
    return verdict, [note for content in contents for note in content.notes]


def _require_a_whole_question(options: argparse.Namespace) -> None:
    refuse(
        options, check_options.MESH_OPTIONS, "--{} describes a mesh, and cannot be used with a file"
    )
    if options.mass is None and (options.dt or options.theta or options.fixed):
        raise ValueError("with a file, --dt, --theta and --fixed need --mass")
    if options.mass is not None and (options.dt is None or options.rhs is not None):
        raise ValueError("--mass needs --dt, and cannot be used with --rhs")
    if options.one_based and options.fixed is None:
        raise ValueError("--one-based is for the nodes of --fixed; triplets show their own base")


def _open(name: str, role: Role, size: int | None, options: argparse.Namespace) -> files.Content:
    """The file or the FILE:NAME with this `name`, for a matrix of this `size` if that is known."""
    is_shared = role is not Role.MATRIX and _is_same_file(name, options.file)
    wanted = Wanted(role, size, format_words(options, role), bool(options.one_based), is_shared)
    variable = options.variable if role is Role.MATRIX else None
    path, _, after = name.rpartition(":")
    if not os.path.exists(name) and os.path.isfile(path):
        if variable not in (None, after):
            raise ValueError(f"{name} and --variable {variable} name two variables: give one")
        name = path
        variable = after
    try:
        content = files.open_as(Path(name), wanted, variable)
        if role is Role.MATRIX:
            _require_square(content.matrix)
        elif role is not Role.FIXED:
            given.vetted(content.matrix, "the matrix")
    except (ValueError, TypeError) as error:
        raise ValueError(f"{name}: {error}") from None
    return content


def _require_square(matrix: given.Array) -> None:
    try:
        given.square(matrix)
    except ValueError as error:
        if matrix.shape[1:] == (3,) and matrix.shape[0] != 3:
            raise ValueError(f"{error}; if its rows are triplets, say --format triplets") from None
        raise


def _is_same_file(name: str, other: str) -> bool:
    """Either may be a FILE:NAME."""
    first, second = (x if os.path.exists(x) else x.rpartition(":")[0] for x in (name, other))
    return os.path.exists(first) and os.path.exists(second) and os.path.samefile(first, second)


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
