"""The form of `tests/claims.toml`. Every key is known, and has its type; or the file is refused."""

import re
import tomllib
from pathlib import Path
from typing import Annotated, Any, TypeVar

import msgspec

_Item = TypeVar("_Item")
Some = Annotated[list[_Item], msgspec.Meta(min_length=1)]


class _Table(msgspec.Struct, forbid_unknown_fields=True):
    pass


class ClaimEntry(_Table):
    """One claim; or one for each value in `each`, which replaces {} in the other texts."""

    id: str
    location: str
    statement: str
    strength: str
    each: Some[int | float | str] = msgspec.field(default_factory=lambda: [""])
    uses: list[str] = msgspec.field(default_factory=list)
    kind: str = ""
    proof: str = ""
    headline: bool = False
    printed: str = ""
    corrected: str = ""

    def __post_init__(self) -> None:
        if bool(self.printed) != bool(self.corrected):
            raise ValueError("`printed` and `corrected` need each other")


class FileEntry(_Table):
    """A file of tests, and the claims that it holds."""

    path: str
    section: str
    claims: list[ClaimEntry]
    part: str = ""


class CheckerEntry(_Table):
    """Patterns for the tests of a checker, and for the claims that rest on it."""

    tests: list[str]
    claims: list[str]
    except_strengths: list[str] = msgspec.field(default_factory=list)


class ResultEntry(_Table):
    """A sentence for the end of a run, and patterns for the claims that earn it."""

    title: str
    text: str
    claims: Some[str]


class Register(_Table):
    """The whole file."""

    files: list[FileEntry]
    title: str = "Claims"
    preface: str = ""
    checkers: list[CheckerEntry] = msgspec.field(default_factory=list)
    results: list[ResultEntry] = msgspec.field(default_factory=list)


def load(path: Path) -> Register:
    """The register at this `path`; or ValueError, with the key and the entry that are wrong."""
    document = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    try:
        return msgspec.convert(document, Register)
    except msgspec.ValidationError as error:
        raise ValueError(f"{error}{_entry_at(str(error), document)}") from None


def _entry_at(error: str, document: dict[str, Any]) -> str:
    """The name of the innermost entry on the way to an error's place, such as $.files[0].path."""
    name = ""
    table = document
    for key, number in re.findall(r"\.(\w+)\[(\d+)\]", error.rpartition("`$")[2]):
        table = table[key][int(number)]
        if not isinstance(table, dict):
            break
        name = next((table[label] for label in ("id", "path", "title") if label in table), name)
    return f", in the entry {name!r}" if name else ""
