"""The report of --claims-html: one file, with no script, that asks for nothing else.

It imports from `plugin` and `basics`. The templates beside this file have the page's words.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from urllib.parse import quote

import jinja2
from markupsafe import Markup

from spec.basics.terminal import printable
from spec.plugin import exhibits, selection, wording
from spec.plugin.claims import STATUSES, Claim, Result, users
from spec.plugin.page import graph, sources
from spec.plugin.register import Register

# A fraction that stands alone: no root, power or further division touches it.
_FRACTION = re.compile(r"(?<![\w√./^])(?:\(([^()/]+)\)|([\d.√]+))/(\d+)(?![\w√./^*])")


def as_html(
    register: Register,
    claims: Sequence[Claim],
    results: Sequence[Result],
    root: Path,
    notes: Sequence[str],
) -> str:
    """The page.

    Args:
        register: for its title and its preface.
        claims: all of them, with the outcomes of the run.
        results: the first is the main theorem.
        root: pytest's root directory.
        notes: on the run as a whole.
    """
    reached = selection.meant([claim for claim in claims if claim.outcomes])
    names = {claim.id for claim in reached}
    main = results[0].claims if results else [claim for claim in claims if claim.headline]
    template = _templates().get_template("page.html")
    return template.render(
        register=register,
        notes=notes,
        results=results,
        main=main,
        graph=graph.of(main),
        outline=graph.outline(main),
        reached=reached,
        left_out=[claim for claim in claims if claim.id not in names],
        users=users(claims),
        sources=lambda claim: sources.of(claim.exhibits, root),
        code_style=sources.style(),
    )


def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        finalize=_visible,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.globals |= {"wording": wording, "exhibits": exhibits}
    templates.filters |= {
        "anchor": lambda claim: quote(claim.id, safe="", errors="backslashreplace"),
        "by_section": lambda claims: wording.grouped(claims, lambda claim: claim.section).items(),
        "counts": _counts,
        "terms": _terms,
    }
    templates.tests["failed_by_itself"] = lambda claim: bool(wording.own_failure(claim))
    return templates


def _visible(value: object) -> object:
    """A character that would act on the page, such as a change of direction, is spelled out."""
    is_plain_text = isinstance(value, str) and not isinstance(value, Markup)
    return printable(str(value), "utf-8") if is_plain_text else value


def _counts(claims: Iterable[Claim]) -> list[tuple[str, int]]:
    counts = Counter(claim.status for claim in claims)
    return [(status, counts[status]) for status in STATUSES if counts[status]]


def _terms(formula: str) -> list[tuple[str, str]]:
    """Its pieces, each with the denominator that it has if it is a fraction."""
    pieces = []
    end = 0
    for fraction in _FRACTION.finditer(formula):
        pieces += [(formula[end : fraction.start()], ""), (fraction[1] or fraction[2], fraction[3])]
        end = fraction.end()
    pieces.append((formula[end:], ""))
    return [(text.replace("-", "−").replace("*", "·"), below) for text, below in pieces if text]
