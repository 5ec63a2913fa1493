"""Paths and command lines for people to use, on any system."""

import os
import re
import shlex
import subprocess
from collections.abc import Sequence
from pathlib import Path


def path_from(start: Path, path: Path) -> Path:
    """The `path` as seen from the folder `start`; or whole, if it is on another drive."""
    try:
        return Path(os.path.relpath(path, start))
    except ValueError:
        return path


def command_line(words: Sequence[str], *, is_windows: bool = os.name == "nt") -> str:
    """The `words` with the quotes of this system's shell."""
    return " ".join(map(_for_windows, words)) if is_windows else shlex.join(words)


def _for_windows(word: str) -> str:
    """`list2cmdline` quotes a word for its spaces, but not for what only a shell would split."""
    quoted = subprocess.list2cmdline([word])
    is_split = re.search(r"[&|<>^();,']", word) and not re.search(r"[ \t]", word)
    return f'"{quoted}"' if is_split else quoted
