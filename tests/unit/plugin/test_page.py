"""The page of --claims-html says what the run showed, and no more."""

import json
import re
from html.parser import HTMLParser
from itertools import combinations
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spec.plugin import page
from spec.plugin.claims import Claim
from spec.plugin.page import graph

from . import test_ledger, test_statements
from .test_ledger import CORRECTION, RESULT, TESTS

run = test_ledger.run
REGISTER = RESULT + test_ledger.REGISTER.replace('"a",', '"a", uses = ["b1"], headline = true,')
REGISTER = REGISTER.replace("each = [1]", f"each = [1], {CORRECTION}")
SHOWS = "request.getfixturevalue('show_{}')"


class Tree(HTMLParser):
    """Builds the elements of a page."""

    def __init__(self):
        super().__init__()
        self.builder = ElementTree.TreeBuilder()

    def handle_starttag(self, tag, attributes):
        self.builder.start(tag, {key: value or "" for key, value in attributes})
        if tag == "meta":
            self.builder.end(tag)

    def handle_endtag(self, tag):
        assert self.builder.end(tag).tag == tag

    def handle_data(self, data):
        self.builder.data(data)


@pytest.fixture
def written(run, pytester):
    def written(*options, register=REGISTER, **files):
        run("--claims-html=c.html", *options, register=register, **files)
        tree = Tree()
        tree.feed((pytester.path / "c.html").read_text("utf-8"))
        return tree.builder.close()

    return written


def text(element):
    return " ".join("".join(element.itertext()).split())


def card(html, name):
    return html.find(f".//article[@id='{name}']")


def nodes(html):
    return {a.get("href"): text(a.findall("text")[1]) for a in html.findall(".//svg/a")}


def test_a_passing_run(written):
    html = written()
    assert text(html.find(".//h2")) == "Big: it holds."
    assert nodes(html) == {"#a": "proved", "#b1": "erratum"}
    assert [article.get("id") for article in html.iter("article")] == ["a", "b1"]
    assert text(card(html, "a")).startswith("a §1 proved A holds. Uses b1. Its tests: 2 of 2")
    erratum = card(html, "b1")
    both_forms = ["Printed", "B1 as printed", "Corrected", "B1 put right"]
    assert list(map(text, erratum.find("dl"))) == both_forms
    assert "Used by a." in text(erratum)
    assert "What failed" not in text(html)


def test_each_test_stands_once_with_its_markers_and_folded(written):
    [folded] = card(written(), "a").findall("details")
    [code] = folded.findall("pre")
    assert "".join(code.itertext()).strip() == TESTS.split("\n\n")[1].replace("{}", "assert n")
    assert "open" not in folded.attrib


def test_a_failure_has_its_whole_message_and_costs_its_users_their_status(written):
    html = written(tests=TESTS.replace("assert 1 < 2", "raise ValueError('row 7\\n3, not 4')"))
    assert text(html.find(".//h2")) == "Big: NOT SHOWN, since a claim failed."
    assert "it holds" not in text(html)
    assert nodes(html) == {"#a": "failed", "#b1": "failed"}
    assert "test_b failed: ValueError: row 7 3, not 4" in text(card(html, "b1"))
    assert "It uses b1, which failed." in text(card(html, "a"))


def test_a_failed_test_of_a_checker_is_named(written):
    html = written(tests=TESTS + "def test_checker(): assert 0, 'too kind'\n")
    assert "failed (withheld)" in text(card(html, "a"))
    assert "test_checker. AssertionError: too kind" in text(card(html, "a"))


def test_what_a_run_left_out_is_folded(written):
    html = written("-k", "test_b")
    left_out = html.find(".//details[@id=':left-out']")
    assert [article.get("id") for article in left_out.iter("article")] == ["a"]
    assert "open" not in left_out.attrib
    assert text(html.find(".//h2")) == "Big: this run did not check all of it."
    assert nodes(html) == {"#a": "not run", "#b1": "erratum"}


def test_a_claim_with_a_test_in_a_file_that_was_left_out_gets_no_total(written, pytester):
    pytester.makepyfile(**{"tests/test_b": test_ledger.SECOND.format('@pytest.mark.claim("a")')})
    partly = card(written("tests/test_a.py"), "a")
    assert "Its tests: 2 passed, and this run did not count them all" in text(partly)
    assert "Its tests: 3 of 3 passed" in text(card(written(), "a"))


def test_a_skipped_test_is_explained(written):
    html = written(body="n == 1 or pytest.skip('no solver')")
    assert "as 1 of its tests passed; skipped: no solver." in text(card(html, "a"))


def test_a_register_with_no_result_has_no_graph(written):
    html = written(register=test_ledger.REGISTER)
    assert (nodes(html), text(html.find(".//h1"))) == ({}, "Claims")


WORKERS = pytest.param(["-p", "xdist.plugin", "-n2"], marks=pytest.mark.deep)


@pytest.mark.parametrize("options", [[], WORKERS], ids=str)
def test_values_and_stencils_of_a_test_that_then_fails(written, options):
    if options:
        pytest.importorskip("xdist")
    values = SHOWS.format("values") + "(f'grid {n}', f'{n}.2', f'{n}.3')"
    stencil = SHOWS.format("stencil") + "('A', f'at {n}', {(0,): '2', (1,): '-1/2'})"
    shown = card(written(*options, body=f"{values}; {stencil}; assert n == 1"), "a")
    rows = [list(map(text, row)) for row in shown.find(".//table[@class='values']")]
    assert rows[1:] == [["grid 1", "1.2", "1.3"], ["grid 2", "2.2", "2.3", "failed"]]
    [figure] = shown.findall("figure")
    assert list(map(text, figure.iter("caption"))) == ["at 1", "at 2"]
    assert list(map(text, figure.iter("td")))[:2] == ["2", "−(1)/2"]
    assert list(map(text, figure.iter("b"))) == ["2", "2"]


def test_a_claim_of_a_fork_shows_its_stencils_with_no_further_work(written):
    shown = text(card(written(tests=test_statements.TESTS), "a"))
    assert "is of order 2" in shown
    assert '"H", of period 1: at (0,): -1 [2] -1' in shown


@pytest.mark.parametrize(
    ("formula", "terms"),
    [
        ("-7+(3√5-5)/4", [("−7+", ""), ("3√5−5", "4")]),
        ("2*(1/10)", [("2·(", ""), ("1", "10"), (")", "")]),
        ("3√5/4", [("3√5", "4")]),
        ("4.8", [("4.8", "")]),
        *((odd, [(odd, "")]) for odd in ["1/2/3", "√(5)/2", "1/2√5", "1/2.5", "2^3/4"]),
    ],
)
def test_a_fraction_is_stacked_only_if_that_keeps_its_value(formula, terms):
    assert page._terms(formula) == terms


ODD = "</title></style><script>\"'{{7*7}}&amp; #%41\x1b\u202e"


def test_every_text_stays_text_and_every_link_has_its_target(written):
    register = 'title = "Title"\npreface = "Preface"\n' + REGISTER
    for word in ("Title", "Preface", "Big", "it holds.", "First", "§1", "A holds.", "a"):
        register = register.replace(f'"{word}"', json.dumps(word + ODD))
    register = register.replace(f"[{json.dumps('a' + ODD)}]", '["a*"]')
    values = SHOWS.format("values") + f"(*[{ODD!r}] * 3)"
    stencil = SHOWS.format("stencil") + f"({ODD!r}, {ODD!r}, {{(0,): {ODD!r}}})"
    tests = TESTS.replace('"a"', repr("a" + ODD))
    html = written(register=register, tests=tests, body=f"{values}; {stencil}; assert 0, {ODD!r}")
    everything = "".join(html.itertext())
    assert html.find(".//script") is None
    assert not re.search("[\x1b\u202e]", everything)
    assert text(html.find(".//h1")) == "Title" + ODD[:-2] + r"\x1b\u202e"
    assert everything.count(ODD[:-2]) > 20
    ids = [element.get("id") for element in html.iterfind(".//*[@id]")]
    assert len(set(ids)) == len(ids)
    assert {a.get("href") for a in html.iter("a")} <= {f"#{name}" for name in ids}


@given(st.sets(st.sampled_from(list(combinations(range(7), 2)))))
def test_in_any_graph_no_boxes_overlap_and_each_premise_is_to_the_right(links):
    claims = [Claim("c" * 6 * n + str(n), "", "", "", "proved", None) for n in range(7)]
    for user, premise in links:
        claims[user].uses.append(claims[premise])
    drawn = graph.of(claims)
    boxes = {box.claim.id: box for box in drawn.boxes}
    assert (len(boxes), len(drawn.arrows)) == (7, len(links))
    for user, premise in links:
        left, right = boxes[claims[user].id], boxes[claims[premise].id]
        assert left.x + left.width < right.x
    for first, second in combinations(drawn.boxes, 2):
        assert first.x != second.x or abs(first.y - second.y) > first.height
    for box in drawn.boxes:
        assert box.x + box.width <= drawn.width
        assert box.height / 2 <= box.y <= drawn.height - box.height / 2
    assert sum(depth > 0 for depth, _ in graph.outline(claims)) == len(links)
