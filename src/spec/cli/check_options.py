"""The options of `python -m spec check`, and the numbers in them."""

import argparse
import re
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial

from spec.basics.faces import OF_A_MESH
from spec.formats.readings import WORDS, Role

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
FILE_OPTIONS = ("variable", "negate", "rhs", "mass", "fixed", "format", "one_based")


def declare(parser: argparse.ArgumentParser) -> None:
    """Add them all to the parser."""
    parser.epilog = "exit code: 0 monotone, 1 not monotone, 2 bad input, 3 undecided"
    add = parser.add_argument
    add("--json", action="store_true", help="print the verdict as JSON")
    add("--dt", help="the time step, with --mass or with a mesh")
    add("--theta", help="1 is backward Euler (default), 1/2 is Crank-Nicolson")
    add("--tolerance", metavar="SHARE", help="allow values down to minus this share of the highest")

    add = parser.add_argument_group("a matrix").add_argument
    switch = partial(add, action="store_true", default=None)  # as every option that is not given
    add("file", nargs="?", metavar="FILE", help="A, or with --mass the stiffness K")
    add("--rhs", metavar="FILE", help="R: is A^-1 R non-negative?")
    add("--mass", metavar="FILE", help="M, or its diagonal: is a step of M u' + K u = 0 safe?")
    add("--fixed", metavar="FILE", help="the step's Dirichlet nodes, counting from 0; or a mask")
    switch("--one-based", help="those nodes count from 1, as in MATLAB or R")
    add("--variable", metavar="NAME", help="if the file holds several; any FILE may be FILE:NAME")
    add(
        "--format",
        action="append",
        metavar="[WHICH:]WORD",
        help=f"how to read a file that could mean two things: {', '.join(WORDS)}. "
        f"WHICH is one of {', '.join(role.value for role in Role)} (default: all files)",
    )
    switch("--negate", help="take minus the matrix in FILE, and in no other file")

    add = parser.add_argument_group("or a mesh, with the lumped mass").add_argument
    add("--degree", metavar="K")
    add("--cells", metavar="N[,N...]", help="equal cells along each axis")
    add("--dim", help="1, 2 or 3 (default: 2, or as many as --cells lists)")
    add("--size", metavar="L[,L...]", help="the sides of the domain (default: 1)")
    add("--breaks", action="append", metavar="X,X,...", help="once for each axis")
    add("--shift", help="the multiple of the mass that is added: 1/dt")
    add("--a", help="a constant diffusion coefficient (default: 1)")
    add("--c", help="a constant reaction coefficient (default: 0)")
    add("--boundary", help=f"{', '.join(OF_A_MESH)}; or by axis: periodic,dirichlet:neumann")
    add(
        "--boundary-data",
        action=argparse.BooleanOptionalAction,
        help="ask about any Dirichlet data >= 0 (the default), or only about zero data",
    )


def refuse(options: argparse.Namespace, names: tuple[str, ...], message: str) -> None:
    """Raise if one of these options is given. Its name replaces the {} in the message."""
    for name in names:
        value = getattr(options, name)
        if value is not None:
            flag = name.replace("_", "-")
            raise ValueError(message.format(f"no-{flag}" if value is False else flag))


def format_words(options: argparse.Namespace) -> Iterator[tuple[Role | None, str]]:
    """Each word of --format, after the role of the file that it is for; or None, for all."""
    roles = {"": None, **{role.value: role for role in Role}}
    for given in options.format or ():
        which, _, words = given.rpartition(":")
        if which not in roles:
            raise ValueError(f"--format {given}: no file is called {which!r} here")
        for word in words.split(","):
            if word not in WORDS:
                raise ValueError(f"--format has no word {word!r}: use {', '.join(WORDS)}")
            yield roles[which], word


def number(text: str, option: str) -> Fraction:
    """Exactly as typed: 0.1 is a tenth."""
    with suppress(ValueError, ZeroDivisionError):
        if not re.search(r"e[-+]?[\d_]{4}", text, re.IGNORECASE):
            return Fraction(text)
    raise ValueError(f"{option} needs a finite number, such as 1e-4 or 1/27, got {text!r}")


def integer(text: str, option: str) -> int:
    """The whole number that was typed as this `text` for the `option`."""
    value = number(text, option)
    if value.denominator != 1:
        raise ValueError(f"{option} needs a whole number, got {text!r}")
    return int(value)
