"""Saved proofs on disk: gzipped JSON, with a version. See docs/reference/proof-files.md."""

import gc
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
from spec.proof.schemes.combined_rows import RowCertificate
from spec.proof.schemes.problems import Problem
from spec.proof.schemes.theorems import Accuracy, Theorem
from spec.stencils import documents, parsing

MOST_BYTES = 32 * 2**20  # of the JSON
MOST_LISTS = MOST_BYTES // 4  # a proof's lists are longer than that, on average
MOST_OBJECTS = MOST_BYTES // 32


def write(theorem: Theorem, path: str | os.PathLike[str]) -> None:
    """Replace the file in one step, so that an interrupted run leaves the old one whole."""
    text = json.dumps(documents.of(theorem), separators=(",", ":")).encode()
    if len(text) > MOST_BYTES:
        raise ValueError(f"the proof has {len(text):,} bytes, and the limit is {MOST_BYTES:,}")
    try:
        parsing.contents(json.loads(text))
    except ProofError as error:
        raise ValueError(f"the saved proof would not open: {error}") from None
    packed = io.BytesIO()
    with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=6, mtime=0) as file:
        file.write(text)
    saving.save(path, packed.getvalue())


def checked(path: str | os.PathLike[str]) -> Theorem:
    """The theorem that the file proves; or ProofError."""
    try:
        problem, certificate, accuracy = _contents(path)
        theorem = theorems.monotone(problem, certificate)
        return theorem if accuracy is None else theorems.with_order(theorem, accuracy)
    except ProofError as error:
        raise ProofError(f"{os.fspath(path)} proves nothing: {error}") from None


def _contents(path: str | os.PathLike[str]) -> tuple[Problem, RowCertificate, Accuracy | None]:
    """The garbage collector waits, as it would go through a long file's lists again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        return parsing.contents(_document(path))
    except ProofError as error:
        raise error.with_traceback(None) from None  # which frees those lists first
    finally:
        if was_enabled:
            gc.enable()


def _document(path: str | os.PathLike[str]) -> object:
    with Path(path).open("rb") as file:
        data = _at_most(file.read)
    try:
        if data.startswith(b"\x1f\x8b"):
            data = _at_most(gzip.GzipFile(fileobj=io.BytesIO(data)).read)
        if data.count(b"[") > MOST_LISTS or data.count(b"{") > MOST_OBJECTS:
            raise ProofError(f"it has over {MOST_LISTS:,} lists, or over {MOST_OBJECTS:,} objects")
        return json.loads(data.decode("utf-8-sig"), object_pairs_hook=parsing.without_repeats)
    except (OSError, EOFError, zlib.error, ValueError, RecursionError) as error:
        raise ProofError(f"it is damaged or cut short, or is no saved proof ({error})") from None


def _at_most(read: Callable[[int], bytes]) -> bytes:
    data = read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise ProofError(f"it is past the limit of {MOST_BYTES:,} bytes")
    return data
