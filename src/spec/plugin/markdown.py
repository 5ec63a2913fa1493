"""A user's text in a page of Markdown, where it must show as typed."""

import html
import re

from spec.basics.terminal import one_line

_MARKS = re.compile(r"[\\`*_\[\]|~$#]")
_PLAIN_NAME = re.compile(r"(?!end\b)[^\W_]+([-._][^\W_]+)*", re.ASCII)  # `end` is Mermaid's


def text(typed: str) -> str:
    """For a heading, a link or a cell of a table."""
    lines = (html.escape(one_line(line), quote=False) for line in re.split(r"\r?\n", typed))
    return "<br>".join(_MARKS.sub(r"\\\g<0>", line) for line in lines)


def folded(summary: str, content: str) -> str:
    """Markdown on one line, which shows only once the reader opens its `summary`."""
    return f"<details><summary>{summary}</summary>{content}</details>"


def name(typed: str) -> str:
    """An id: as code, if nothing in it could end that."""
    return f"`{typed}`" if _PLAIN_NAME.fullmatch(typed) else text(typed)


def node(typed: str, label: str | None = None) -> str:
    """A node of a Mermaid diagram with this id, which it shows unless it has a `label`."""
    key = typed if _PLAIN_NAME.fullmatch(typed) else f"x_{typed.encode().hex()}"
    if label is None and key == typed:
        return key
    shown = re.sub(r"[^\w ]|_", lambda mark: f"#{ord(mark[0])};", one_line(label or typed))
    return f'{key}["{shown}"]'
