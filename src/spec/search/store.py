"""Certificates on disk, as gzipped JSON. docs/every-mesh.md gives the format."""

import gzip
import json
import zlib
from dataclasses import asdict
from fractions import Fraction
from pathlib import Path
from typing import Any

from spec.proof import ProofError
from spec.proof.meshes.barriers import Certificate, Piece, Statement

VERSION = 1
DIRECTORY = Path(__file__).with_name("certificates")


def path(name: str) -> Path:
    return DIRECTORY / f"{name}.json.gz"


def load(name: str) -> Certificate:
    """A shipped certificate, not yet checked."""
    return read(path(name))


def write(certificate: Certificate, path: Path) -> None:
    """Replace the file in one step, so that an interrupted run leaves the old one whole."""
    pieces = [
        {
            "aspect": piece.aspect,
            "barriers": [{"class": c, "values": values} for c, values in piece.barriers.items()],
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
        if document["version"] != VERSION:
            raise ProofError(
                f"the certificate {path} has format version {document['version']!r}, "
                f"and this release reads version {VERSION}"
            )
        return Certificate(_statement(document["statement"]), [*map(_piece, document["pieces"])])
    except (OSError, EOFError, zlib.error, ValueError, ZeroDivisionError, KeyError, TypeError) as e:
        state = "missing" if isinstance(e, FileNotFoundError) else f"damaged ({e!r})"
        raise ProofError(
            f"the certificate {path} is {state}; `python -m spec certificates` rebuilds it"
        ) from None


def _statement(fields: dict[str, Any]) -> Statement:
    fields.update({name: Fraction(fields[name]) for name in ("shift", "aspect")})
    return Statement(**fields)


def _piece(fields: dict[str, Any]) -> Piece:
    barriers = {tuple(map(tuple, b["class"])): list(b["values"]) for b in fields["barriers"]}
    return Piece(Fraction(fields["aspect"]), barriers)
