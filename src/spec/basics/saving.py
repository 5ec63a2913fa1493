"""Writes a file in one step, so that no failure leaves the old one damaged."""

import errno
import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

Name = str | os.PathLike[str]


def save(path: Name, content: bytes) -> None:
    """Give the file this `content`, and keep its mode. A pipe or a device is written to."""
    with _errors_about(path):
        old = _writable_status(path)
        if old is not None and not stat.S_ISREG(old.st_mode):
            with open(path, "wb", opener=_without_waiting) as device:
                device.write(content)
            return
        with _draft(path) as (draft, stream):
            if old is not None:
                _take_on(old, draft)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
            stream.close()
            draft.replace(os.path.realpath(path))


def require_writable(path: Name) -> None:
    """Raise the OSError that `save` would, as far as that can be told with no content."""
    with _errors_about(path):
        old = _writable_status(path)
        if old is None:  # only making the file shows that its name is allowed
            Path(path).touch()
            Path(path).resolve().unlink()
        elif stat.S_ISREG(old.st_mode):
            with _draft(path):
                pass


def _writable_status(path: Name) -> os.stat_result | None:
    """That of the file, if there is one. Replacing it would not respect its mode."""
    try:
        status = os.stat(path)
    except FileNotFoundError:
        return None
    if stat.S_ISDIR(status.st_mode):
        raise OSError(errno.EISDIR, "it is a directory")
    if not (status.st_mode & 0o222 and os.access(path, os.W_OK)):
        raise OSError(errno.EACCES, "the file is read-only")
    return status


@contextmanager
def _draft(path: Name) -> Iterator[tuple[Path, BinaryIO]]:
    """A new file beside the one that the `path` leads to, which is gone afterwards."""
    draft = Path(os.path.realpath(path)).with_name(f".{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as stream:
            yield draft, stream
    finally:
        draft.unlink(missing_ok=True)


def _take_on(old: os.stat_result, draft: Path) -> None:
    """Give the `draft` the mode of the `old` file, and its owner where that is allowed."""
    with suppress(AttributeError, OSError):  # Windows has no owners to set
        os.chown(draft, old.st_uid, old.st_gid)
    draft.chmod(stat.S_IMODE(old.st_mode))


def _without_waiting(path: str, flags: int) -> int:
    """A pipe that nobody reads is an error, and does not hold up the program."""
    if not hasattr(os, "O_NONBLOCK"):
        return os.open(path, flags)
    descriptor = os.open(path, flags | os.O_NONBLOCK)
    os.set_blocking(descriptor, True)
    return descriptor


@contextmanager
def _errors_about(path: Name) -> Iterator[None]:
    """An error names the user's file, and not the draft."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
