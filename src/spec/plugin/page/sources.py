"""The source of a claim's tests, highlighted."""

import inspect
import linecache
import textwrap
from functools import lru_cache
from pathlib import Path, PurePath
from typing import NamedTuple

from markupsafe import Markup
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from spec.basics.terminal import printable
from spec.plugin import exhibits
from spec.plugin.exhibits import Exhibits

_FORMATTER = HtmlFormatter(style="default", nowrap=True)


class Listing(NamedTuple):
    """One function."""

    file: str
    line: int  # counting from 1
    code: Markup


def of(by_test: dict[str, Exhibits], root: Path) -> list[Listing]:
    """Each function stands once, however many cases it has."""
    starts = dict.fromkeys((test.file, test.line) for test in exhibits.in_turn(by_test))
    return [
        Listing(PurePath(file).as_posix(), line + 1, _highlighted(_function_at(root / file, line)))
        for file, line in starts
        if line is not None and file.endswith(".py")
    ]


def style() -> Markup:
    """The rules for the colours of the code."""
    return Markup("\n".join(_FORMATTER.get_token_style_defs(".code")))


def _function_at(path: Path, line: int) -> str:
    linecache.checkcache(str(path))
    return textwrap.dedent("".join(inspect.getblock(linecache.getlines(str(path))[line:])))


@lru_cache(maxsize=64)  # the claims that share a test are neighbours
def _highlighted(source: str) -> Markup:
    return Markup(highlight(printable(source, "utf-8"), PythonLexer(), _FORMATTER))
