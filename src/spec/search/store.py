"""Certificates on disk, as gzipped JSON. docs/reference/proof-files.md gives the formats."""

import gzip
import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from fractions import Fraction
from pathlib import Path
from typing import Any

from spec.basics import saving
from spec.proof import ProofError
from spec.proof.meshes.barriers import Barrier, BoxCertificate, Piece, Split
from spec.proof.meshes.cells import CellCertificate, CellStatement
from spec.proof.meshes.windows import Statement

VERSION = 2  # version 1 has no grading, contrast or splits
CELL_VERSION = 1  # of the certificates about one cell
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
CELL_DIRECTORY = Path(__file__).with_name("cell_certificates")


def path(name: str) -> Path:
    """Where the shipped certificate of this theorem lies."""
    return DIRECTORY / f"{name}.json.gz"


def load(name: str) -> BoxCertificate:
    """A shipped certificate, not yet checked."""
    return read(path(name))


def write(certificate: BoxCertificate, path: Path) -> None:
    """Replace the file in one step, so that an interrupted run leaves the old one whole."""
    pieces = [
        {
            "aspect": piece.aspect,
            "barriers": [{"class": c, **_fields(b)} for c, b in piece.barriers.items()],
        }
        for piece in certificate.pieces
    ]
    document = {"version": VERSION, "statement": asdict(certificate.statement), "pieces": pieces}
    _write(document, path)


def _write(document: dict[str, Any], path: Path) -> None:
    text = json.dumps(document, default=str, separators=(",", ":"))  # a Fraction becomes "33/10"
    saving.save(path, gzip.compress(text.encode(), mtime=0))


def read(path: Path) -> BoxCertificate:
    """The file's content, not yet checked."""
    with _opened(path, versions=(1, VERSION)) as document:
        pieces = [_piece(fields) for fields in document["pieces"]]
        return BoxCertificate(Statement(**_with_fractions(document["statement"])), pieces)


def cell_path(name: str) -> Path:
    """Where the shipped certificate of this theorem about one cell lies."""
    return CELL_DIRECTORY / f"{name}.json.gz"


def load_cell(name: str) -> CellCertificate:
    """A shipped certificate about one cell, not yet checked."""
    return read_cell(cell_path(name))


def write_cell(certificate: CellCertificate, path: Path) -> None:
    """Store the `certificate` of one cell at this `path`."""
    barriers = [{"node": node, "values": values} for node, values in certificate.barriers.items()]
    parts = {"statement": asdict(certificate.statement), "cuts": certificate.cuts}
    _write({"version": CELL_VERSION, **parts, "barriers": barriers}, path)


def read_cell(path: Path) -> CellCertificate:
    """The certificate of one cell that is stored at this `path`. Nothing in it is checked yet."""
    with _opened(path, versions=(CELL_VERSION,)) as document:
        statement = CellStatement(**_with_fractions(document["statement"]))
        barriers = {tuple(b["node"]): list(map(list, b["values"])) for b in document["barriers"]}
        return CellCertificate(statement, list(map(Fraction, document["cuts"])), barriers)


@contextmanager
def _opened(path: Path, versions: tuple[int, ...]) -> Iterator[dict[str, Any]]:
    """The file's document. Any sign of damage, while it is in use, becomes a ProofError."""
    try:
        document = json.loads(gzip.decompress(path.read_bytes()))
        if document["version"] not in versions:
            raise ProofError(
                f"the certificate {path} has format version {document['version']!r}, "
                f"and this release reads version {' and '.join(map(str, versions))}"
            )
        yield document
    except DAMAGE as error:
        state = "missing" if isinstance(error, FileNotFoundError) else f"damaged ({error!r})"
        raise ProofError(
            f"the certificate {path} is {state}; `python -m spec certificates` rebuilds it"
        ) from None


def _with_fractions(fields: dict[str, Any]) -> dict[str, Any]:
    return fields | {name: Fraction(fields[name]) for name in fields.keys() & FRACTIONS}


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
