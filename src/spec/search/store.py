"""Certificates on disk, as gzipped JSON. docs/every-mesh.md gives the format."""

import gzip
import json
import zlib
from dataclasses import asdict
from fractions import Fraction
from pathlib import Path
from typing import Any

from spec.proof import ProofError
from spec.proof.meshes.barriers import Barrier, Certificate, Piece, Split
from spec.proof.meshes.windows import Statement

VERSION = 2  # version 1 has no grading, contrast or splits
FRACTIONS = {"shift", "aspect", "grading", "contrast"}
DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    ZeroDivisionError,
    KeyError,
    TypeError,
    RecursionError,
    zlib.error,
)
DIRECTORY = Path(__file__).with_name("certificates")


def path(name: str) -> Path:
    """Where the shipped certificate of this theorem lies."""
    return DIRECTORY / f"{name}.json.gz"


def load(name: str) -> Certificate:
    """A shipped certificate, not yet checked."""
    return read(path(name))


def write(certificate: Certificate, path: Path) -> None:
    """Replace the file in one step, so that an interrupted run leaves the old one whole."""
    pieces = [
        {
            "aspect": piece.aspect,
            "barriers": [{"class": c, **_fields(b)} for c, b in piece.barriers.items()],
        }
        for piece in certificate.pieces
    ]
    document = {"version": VERSION, "statement": asdict(certificate.statement), "pieces": pieces}
    text = json.dumps(document, default=str, separators=(",", ":"))  # a Fraction becomes "33/10"
    draft = path.with_name(path.name + ".part")
    draft.write_bytes(gzip.compress(text.encode(), mtime=0))
    draft.replace(path)


def read(path: Path) -> Certificate:
    """The file's content, not yet checked."""
    try:
        document = json.loads(gzip.decompress(path.read_bytes()))
        if document["version"] not in (1, VERSION):
            raise ProofError(
                f"the certificate {path} has format version {document['version']!r}, "
                f"and this release reads versions 1 and {VERSION}"
            )
        pieces = [_piece(fields) for fields in document["pieces"]]
        return Certificate(_statement(document["statement"]), pieces)
    except DAMAGE as error:
        state = "missing" if isinstance(error, FileNotFoundError) else f"damaged ({error!r})"
        raise ProofError(
            f"the certificate {path} is {state}; `python -m spec certificates` rebuilds it"
        ) from None


def _statement(fields: dict[str, Any]) -> Statement:
    fields.update({name: Fraction(fields[name]) for name in fields.keys() & FRACTIONS})
    return Statement(**fields)


def _piece(fields: dict[str, Any]) -> Piece:
    barriers = {tuple(map(tuple, b["class"])): _barrier(b) for b in fields["barriers"]}
    return Piece(Fraction(fields["aspect"]), barriers)


def _fields(barrier: Barrier) -> dict[str, Any]:
    if isinstance(barrier, Split):
        *split, below, above = barrier
        return {"split": split, "below": _fields(below), "above": _fields(above)}
    return {"values": barrier}


def _barrier(fields: dict[str, Any]) -> Barrier:
    if "split" not in fields:
        return list(fields["values"])
    p, q, at = fields["split"]
    return Split(int(p), int(q), Fraction(at), _barrier(fields["below"]), _barrier(fields["above"]))
