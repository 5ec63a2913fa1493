"""Saved proofs on disk: gzipped JSON, with a version. docs/proof-files.md gives the format."""

import gzip
import io
import json
import os
import zlib
from collections.abc import Callable
from pathlib import Path

from spec.basics import saving
from spec.proof import ProofError
from spec.proof.schemes import theorems
from spec.proof.schemes.theorems import Theorem
from spec.stencils import documents, parsing

MOST_BYTES = 32 * 2**20  # of the JSON


def write(theorem: Theorem, path: str | os.PathLike[str]) -> None:
    """Replace the file in one step, so that an interrupted run leaves the old one whole."""
    text = json.dumps(documents.of(theorem), separators=(",", ":")).encode()
    if len(text) > MOST_BYTES:
        raise ValueError(f"the proof has {len(text):,} bytes, and the limit is {MOST_BYTES:,}")
    packed = io.BytesIO()
    with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=6, mtime=0) as file:
        file.write(text)
    saving.save(path, packed.getvalue())


def checked(path: str | os.PathLike[str]) -> Theorem:
    """The theorem that the file proves; or ProofError."""
    try:
        problem, certificate, accuracy = parsing.contents(_document(path))
        theorem = theorems.monotone(problem, certificate)
        return theorem if accuracy is None else theorems.with_order(theorem, accuracy)
    except ProofError as error:
        raise ProofError(f"{os.fspath(path)} proves nothing: {error}") from None


def _document(path: str | os.PathLike[str]) -> object:
    with Path(path).open("rb") as file:
        data = _at_most(file.read)
    try:
        if data.startswith(b"\x1f\x8b"):
            data = _at_most(gzip.GzipFile(fileobj=io.BytesIO(data)).read)
        return json.loads(data.decode("utf-8-sig"), object_pairs_hook=parsing.without_repeats)
    except (OSError, EOFError, zlib.error, ValueError, RecursionError) as error:
        raise ProofError(f"it is damaged or cut short, or is no saved proof ({error})") from None


def _at_most(read: Callable[[int], bytes]) -> bytes:
    data = read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise ProofError(f"it is past the limit of {MOST_BYTES:,} bytes")
    return data
