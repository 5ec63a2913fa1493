"""The page of the paper, as Chromium shows it on a desk, on a phone and in print."""

import os
import shutil
import subprocess
import sys

import pytest

from .test_docs import ROOT, register

pytestmark = pytest.mark.deep
webdriver = pytest.importorskip("selenium.webdriver")
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
DESK, PHONE, PAPER = 1100, 360, 700  # pixels across
IS_IN_VIEW = """
const target = document.querySelector(":target");
const top = target?.getBoundingClientRect().top;
return Boolean(target?.checkVisibility()) && top > -1 && top < innerHeight;
"""


def program(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    assert found, f"this test needs {names[0]} on the PATH"
    return found


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "paper.html"
    command = [sys.executable, "-m", "pytest", "tests/paper", f"--claims-html={path}"]
    subprocess.run(command, cwd=ROOT, capture_output=True, check=True)
    return path.as_uri()


@pytest.fixture(scope="module")
def chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = program("google-chrome", "chromium")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0  # it will not start in a sandbox then
    for flag in FLAGS + ["--no-sandbox"] * is_root:
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(program("chromedriver"))) as browser:
        yield browser


@pytest.fixture
def opened(chromium, address):
    def opened(width, media="screen"):
        size = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
        chromium.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        chromium.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": media})
        chromium.get("about:blank")
        chromium.get(address)
        return chromium

    return opened


def select(within, selector):
    return within.find_elements("css selector", selector)


@pytest.mark.parametrize(("width", "links"), [(DESK, ".graph a"), (PHONE, ".outline a")])
def test_it_opens_with_the_main_theorem_and_each_node_leads_to_its_claim(opened, width, links):
    browser = opened(width)
    assert select(browser, "h2")[0].text.startswith("Main theorem: it holds.")
    reached = set()
    for link in select(browser, links):
        name = link.text.split()[0]
        link.click()
        assert browser.execute_script(IS_IN_VIEW)
        [heading] = select(browser, ":target h3")
        assert heading.text.split()[0] == name
        assert heading.text.endswith("proved")
        reached.add(name)
    assert {premise.id for premise in register()["main-theorem-2d"].uses} < reached


def test_every_link_leads_into_view_even_through_a_fold(opened):
    browser = opened(DESK)
    assert not select(browser, "#placement")[0].is_displayed()
    targets = browser.execute_script(
        "return [...document.querySelectorAll('a')].map(link => link.getAttribute('href'))"
    )
    assert {f"#{name}" for name in register()} < set(targets)
    for target in dict.fromkeys(targets):
        browser.execute_script("location.hash = arguments[0]", target)
        assert browser.execute_script(IS_IN_VIEW), target
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []


def test_it_shows_the_stencils_the_margins_the_tables_and_the_errata(opened):
    browser = opened(DESK)
    assert len(select(browser, "#products-2d .stencil")) == 30
    captions = [caption.text for caption in select(browser, "#inequalities-2d caption")]
    assert captions.count("margin") == 3 * 3
    assert len(select(browser, "[id^=table-] .values td:nth-child(2)")) == 50 + 38
    assert len(select(browser, "[id^=erratum-] dl")) == 16
    assert select(browser, ".flagged") == select(browser, "[id^=erratum-] .flagged") != []

    [source] = select(browser, "#main-theorem-2d .code")
    assert not source.is_displayed()
    select(browser, "#main-theorem-2d .source summary")[0].click()
    assert "chain.check_m_matrix(a0)" in source.text


@pytest.mark.parametrize(("width", "media"), [(PHONE, "screen"), (PAPER, "print")])
def test_nothing_sticks_out_of_a_phone_or_a_sheet_of_paper(opened, width, media):
    browser = opened(width, media)
    browser.execute_script("document.querySelectorAll('details').forEach(d => d.open = true)")
    assert browser.execute_script("return document.documentElement.scrollWidth") <= width
