"""For `python -m spec check FILE`: from the files to the verdict, with no guess that could err."""

import argparse
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from spec import Verdict, certify, certify_step
from spec.cli import check_options
from spec.cli.check_options import format_words, number, refuse
from spec.formats import files
from spec.formats.readings import Reading, Role, Wanted
from spec.proof.matrix import given


class _File(NamedTuple):
    path: Path
    reading: Reading
    digits: int | None  # that it printed, if they are too few for a double


def decided(options: argparse.Namespace) -> tuple[Verdict, list[str]]:
    """The verdict, and notes on how each file was read."""
    _require_a_whole_question(options)
    opened = {Role.MATRIX: _open(options.file, Role.MATRIX, {}, options)}
    for role in (Role.RHS, Role.MASS, Role.FIXED):
        name = getattr(options, role.value)
        if name is not None:
            opened[role] = _open(name, role, opened, options)
    _require_each_word_followed(opened, options)
    verdict = _verdict(opened, options)
    if verdict.monotone:
        _require_no_rival_to_fail(opened, options)
    notes = [note for file in opened.values() for note in files.notes_on(file.path, file.reading)]
    return verdict, notes


def _verdict(opened: Mapping[Role, _File], options: argparse.Namespace) -> Verdict:
    values = {role: file.reading.value for role, file in opened.items()}
    matrix = files.negated(values[Role.MATRIX]) if options.negate else values[Role.MATRIX]
    of_matrices = (file.digits for role, file in opened.items() if role is not Role.FIXED)
    digits = min(filter(None, of_matrices), default=None)
    tolerance = number(options.tolerance or "0", "--tolerance")
    if Role.MASS not in values:
        return certify(matrix, rhs=values.get(Role.RHS), digits=digits, tolerance=tolerance)
    return certify_step(
        matrix,
        values[Role.MASS],
        number(options.dt, "--dt"),
        theta=number(options.theta or "1", "--theta"),
        fixed=np.isin(np.arange(matrix.shape[0]), values.get(Role.FIXED, ())),
        digits=digits,
        tolerance=tolerance,
    )


def _require_no_rival_to_fail(opened: Mapping[Role, _File], options: argparse.Namespace) -> None:
    """After a "yes": raise if another way to read one of the files gives a "no"."""
    for role, file in opened.items():
        for rival in file.reading.rivals:
            if _fails({**opened, role: file._replace(reading=rival.reading)}, options):
                raise ValueError(
                    f"{file.path}: it is ambiguous, and that decides the answer. It reads as "
                    f"{file.reading}, which passes; or as {rival.reading}, which fails. "
                    f"To say which, choose with {rival.options}"
                )


def _fails(opened: Mapping[Role, _File], options: argparse.Namespace) -> bool:
    with suppress(ValueError):  # then this reading does not fit the other files
        return _verdict(opened, options).monotone is False
    return False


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


def _require_each_word_followed(opened: Mapping[Role, _File], options: argparse.Namespace) -> None:
    """A word for one file must hold of that file, and a word for all of at least one."""
    for role, word in format_words(options):
        if role is not None and role not in opened:
            raise ValueError(f"--format {role.value}:{word} needs --{role.value}")
        meant = list(opened.values()) if role is None else [opened[role]]
        if not any(file.reading.follows(word) for file in meant):
            readings = "; ".join(f"{file.path} reads only as {file.reading}" for file in meant)
            raise ValueError(f"the word {word!r} of --format cannot be followed: {readings}")


def _open(
    name: str, role: Role, earlier: Mapping[Role, _File], options: argparse.Namespace
) -> _File:
    """The file or the FILE:NAME with this `name`, which must fit the `earlier` ones."""
    bases = [file.reading.base for file in earlier.values() if file.reading.base is not None]
    wanted = Wanted(
        role,
        size=earlier[Role.MATRIX].reading.value.shape[0] if earlier else None,
        words=frozenset(word for meant, word in format_words(options) if meant in (None, role)),
        one_based=bool(options.one_based),
        holds_the_matrix=role is not Role.MATRIX and _is_same_file(name, options.file),
        base=max(bases, default=None),
    )
    variable = options.variable if role is Role.MATRIX else None
    path, _, after = name.rpartition(":")
    if not os.path.exists(name) and os.path.isfile(path):
        if variable not in (None, after):
            raise ValueError(f"{name} and --variable {variable} name two variables: give one")
        name = path
        variable = after
    try:
        reading, digits = files.interpreted(Path(name), wanted, variable)
        if role is Role.MATRIX:
            _require_square(reading.value)
        elif role is not Role.FIXED:
            given.vetted(reading.value, "the matrix")
    except (ValueError, TypeError) as error:
        raise ValueError(f"{name}: {error}") from None
    return _File(Path(name), reading, digits)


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
