"""The built book in a real browser. `make check-site` builds it and runs these."""

import json
import re
import shutil
from itertools import product

import book
import pytest
from playwright.sync_api import expect, sync_playwright
from support import ROOT, shifted

from gcbmonitor import load_release, monitor
from gcbmonitor.display.cautions import FAILURES, for_readers
from gcbmonitor.display.lead import each_test, lead
from gcbmonitor.maths.options import METHOD_NAMES

pytestmark = pytest.mark.site
SITE, NEWEST = ROOT / "build/site", load_release().year
NOTEBOOKS = [book.FOLDER / f"{name}.ipynb" for name in book.NAMES]
RELEASES = range(2021, NEWEST + 1)
PHONE, LAPTOP = {"width": 360, "height": 740}, {"width": 1280, "height": 720}


@pytest.fixture(scope="module")
def browser():
    found = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    if found is None:
        pytest.skip("there is no Chromium or Chrome on the path")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found)


@pytest.fixture
def page(browser):
    """Any script error, or any request that leaves the site's files, fails the test."""
    opened, faults = browser.new_page(viewport=LAPTOP, offline=True), []
    opened.on("pageerror", faults.append)
    opened.on("requestfailed", faults.append)
    yield opened
    opened.close()
    assert faults == []


def overflows(page):
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")


def assert_shows(page, document, line):
    for index, test in enumerate(document["tests"]):
        page.select_option("#explore-level", index=index)
        drawn = page.evaluate("document.getElementById('explore-chart').data.map(t => t.y)")
        assert drawn[line] == pytest.approx([s["statistic"] for s in document["steps"]], abs=1e-4)
        assert drawn[2] == pytest.approx(test["boundary"], abs=1e-4)
        said = f"Alarm in {test['first_crossing']}" if test["rejected"] else "No alarm"
        verdict = page.inner_text("#explore-verdict").removeprefix("What if: ")
        assert verdict == f"{said} at the {test['alpha']:.0%} level."
    shown = re.search(r"0\.\d+|1\.00", page.inner_text("#explore-detail"))[0]
    assert float(shown) == pytest.approx(document["p_value"], abs=0.005)


@pytest.mark.parametrize("viewport", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_explore_opens_on_what_status_says(page, command, viewport):
    page.set_viewport_size(viewport)
    page.goto((SITE / "explore.html").as_uri())
    assert_shows(page, json.loads(command("status", "--json").stdout), line=0)
    assert page.locator("#explore-chart .point").count() > 0
    assert not overflows(page)


def test_explore_agrees_with_the_monitor_on_changed_releases(page):
    page.goto((SITE / "explore.html").as_uri())
    real = [load_release(year) for year in range(2020, NEWEST + 1)]
    for release, method, quarters in product((2021, NEWEST), METHOD_NAMES, (0, 10)):
        page.select_option("#explore-release", str(release))
        page.select_option("#explore-method", method)
        page.fill("#explore-amount", str(quarters))
        changed = [shifted(r, -quarters / 4 / 3.664 * (r.fluxes.index > 2019)) for r in real]
        assert_shows(page, monitor(release, method=method, releases=changed).to_dict(), line=1)
        assert ("what-if" in page.inner_text("#explore-detail")) == (quarters > 0)


@pytest.mark.parametrize("source", NOTEBOOKS, ids=lambda p: p.stem)
def test_each_chapter_fits_a_phone_folds_its_solutions_and_offers_its_notebook(page, source):
    page.set_viewport_size(PHONE)
    page.goto((SITE / f"notebooks/{source.stem}.html").as_uri())
    assert not overflows(page)
    assert "$" not in re.sub(r"\\?\$ ", "", page.inner_text("article"))
    solutions = source.read_text(encoding="utf-8").count('"solution"')
    assert (
        page.locator("details:not([open]) > summary", has_text="the solution").count() == solutions
    )
    link = page.get_attribute("a[download]", "href")
    assert (SITE / "notebooks" / link).read_bytes() == source.read_bytes()


def test_the_reports_first_screen_has_its_chart_and_it_prints_on_a4(page):
    page.goto((SITE / f"reports/{NEWEST}/report.html").as_uri())
    header = page.locator("header").bounding_box()
    assert page.locator("header img").bounding_box()["y"] < LAPTOP["height"] / 2
    assert header["y"] + header["height"] <= 1.1 * LAPTOP["height"]
    assert page.locator("header img").count() == 1
    sheet = re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)", page.pdf(prefer_css_page_size=True))
    assert [float(side) for side in sheet.groups()] == pytest.approx([595, 842], abs=1)
    assert not page.locator(".imprint").is_visible()
    page.emulate_media(media="print")
    assert re.match(r"Made on \d{4}-.*Global Carbon Project", page.inner_text(".imprint"))
    assert page.locator("nav:visible").count() == 0
    page.set_viewport_size({"width": round(180 / 25.4 * 96), "height": 1000})  # less the margins
    assert not overflows(page)


def clipped_tables(page):
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    return page.evaluate(
        """[...document.querySelectorAll('table')]
            .filter(table => table.offsetWidth > table.parentElement.clientWidth + 1)
            .map(table => table.rows[0].innerText)"""
    )


@pytest.mark.parametrize("source", NOTEBOOKS, ids=lambda p: p.stem)
def test_each_chapter_has_whole_tables_described_figures_and_working_links(page, source):
    page.goto((SITE / f"notebooks/{source.stem}.html").as_uri())
    assert clipped_tables(page) == []
    for image in page.locator("article img").all():
        assert re.search(r"[.?] ", image.get_attribute("alt"))
        assert image.evaluate("image => image.naturalWidth") > 0
    for link in page.locator("article a:has(em)").all():
        target = link.get_attribute("href").partition("#")[0]
        assert target.endswith(".html")
        assert (SITE / "notebooks" / target).exists()


@pytest.mark.parametrize("viewport", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_the_report_hides_no_column_and_its_wide_tables_scroll(page, viewport):
    page.set_viewport_size(viewport)
    page.goto((SITE / f"reports/{NEWEST}/report.html").as_uri())
    assert page.locator("td:visible").count() == page.locator("td").count()
    assert bool(clipped_tables(page)) == (viewport is PHONE)
    boxes = "[...document.querySelectorAll('table')].map(each => each.parentElement)"
    assert page.evaluate(f"{boxes}.every(box => getComputedStyle(box).overflowX == 'auto')")
    assert not overflows(page)


def test_every_front_page_leads_with_the_same_words(page, command):
    words = command("status").stdout.splitlines()[0]
    for path in ("index.html", "explore.html", f"reports/{NEWEST}/report.html"):
        page.goto((SITE / path).as_uri())
        assert page.locator("strong").first.inner_text() == words


def test_the_home_page_links_the_report_and_the_explore_page(page):
    page.goto((SITE / "index.html").as_uri())
    targets = [link.get_attribute("href") for link in page.locator("article .launch a").all()]
    assert targets[:2] == [f"reports/{NEWEST}/report.html", "explore.html"]
    assert "archive.html" in targets
    assert all((SITE / target).exists() for target in targets)


def test_explore_calls_only_the_papers_test_the_verdict(page):
    page.goto((SITE / "explore.html").as_uri())
    assert "the verdict of record" in page.inner_text("#explore-detail")
    assert "billion tonnes of CO₂ a year" in page.inner_text("#explore-amount-text")
    page.select_option("#explore-method", "ramp")
    assert "a cross-check" in page.inner_text("#explore-detail")


def test_explore_shows_what_its_controls_say_after_back(page):
    page.goto((SITE / "explore.html").as_uri())
    page.select_option("#explore-release", "2023")
    page.select_option("#explore-method", "ramp")
    page.select_option("#explore-level", "32%")
    page.fill("#explore-amount", "8")

    def state():
        return page.evaluate(
            """[[...document.getElementById('explore-form').elements].map(each => each.value),
                document.querySelector('article').innerText,
                document.getElementById('explore-chart').data.map(trace => trace.y)]"""
        )

    chosen = state()
    assert chosen[0] == ["2023", "ramp", "32%", "8"]
    page.click("article a[href='archive.html']")
    page.wait_for_url("**/archive.html")
    page.go_back()
    assert state() == chosen


def test_no_p_value_on_explore_contradicts_its_verdict(page):
    page.goto((SITE / "explore.html").as_uri())
    document = page.evaluate("EXPLORE")
    levels = [float(level.rstrip("%")) / 100 for level in document["levels"]]
    records = [each for release in document["records"].values() for each in release.values()]
    for case in (case for record in records for case in record["cases"]):
        shown = float(re.search(r"\d\.\d+", case["detail"])[0])
        assert [shown <= level for level in levels] == [bool(y) for y in case["crossings"]], case


@pytest.mark.parametrize(
    "path", ["notebooks/06_monitoring", "notebooks/12_which_method", "docs/methods", "archive"]
)
def test_a_table_says_that_it_scrolls_exactly_when_it_does(page, path):
    page.goto((SITE / f"{path}.html").as_uri())
    for viewport in (LAPTOP, PHONE):
        page.set_viewport_size(viewport)
        clipped = clipped_tables(page)
        hints = page.locator(".scroll-hint:visible", has_text="more columns")
        expect(hints).to_have_count(len(clipped))
    assert clipped
    boxes = page.locator(".scroll-hint:visible + :has(table)")
    expect(boxes.first).to_have_class(re.compile("more-to-the-right"))
    boxes.first.evaluate("box => box.scrollLeft = box.scrollWidth")
    expect(boxes.first).not_to_have_class(re.compile("more-to-the-right"))


@pytest.mark.parametrize("release", RELEASES)
def test_a_report_links_to_the_site_and_its_copy_to_forward_does_not(page, release):
    def files_linked_from(path):
        page.goto(path.as_uri())
        links = page.evaluate("[...document.links].map(link => link.getAttribute('href'))")
        return {(path.parent / x).resolve() for x in links if not x.startswith(("#", "https:"))}

    copy = SITE / f"reports/{release}/report-{release}.html"
    others = [SITE / f"reports/{year}/report.html" for year in RELEASES if year != release]
    linked = files_linked_from(copy.with_name("report.html"))
    beside = {copy.parent / "tables/tables.xlsx"}
    assert linked == {SITE / "index.html", SITE / "archive.html", *others, copy, *beside}
    assert all(path.is_file() for path in linked)
    text = page.locator("section").all_inner_texts()
    assert files_linked_from(copy) == set()
    assert page.locator("section").all_inner_texts() == text


@pytest.mark.parametrize("release", RELEASES)
def test_the_list_of_reports_says_what_each_report_says(page, release):
    result = monitor(release)
    page.goto((SITE / f"reports/{release}/report.html").as_uri())
    first_screen = page.inner_text("header")
    page.goto((SITE / "archive.html").as_uri())
    row = page.locator(f"tr:has(a[href='reports/{release}/report.html']) td").all_inner_texts()
    assert lead(result) in first_screen
    for words in (lead(result), each_test(result)):
        assert words in row[1].replace("\N{RIGHT SINGLE QUOTATION MARK}", "'")
    failed = {FAILURES[c.code] for c in result.checks if c.release == release and not c.passed}
    assert set(row[3].split("; ")) == (failed or {"none"})


def test_a_view_of_explore_can_be_reloaded_and_shared(page):
    page.goto((SITE / "explore.html").as_uri())
    page.select_option("#explore-release", "2023")
    page.select_option("#explore-level", "32%")
    page.fill("#explore-amount", "9")
    shown, address = page.inner_text("article"), page.evaluate("location.href")
    page.goto("about:blank")
    page.goto(address)
    assert page.inner_text("article") == shown


def test_explore_shows_the_reports_warnings(page):
    page.goto((SITE / "explore.html").as_uri())
    notes = page.locator("#explore-notes p", has_text="Warning: ").all_inner_texts()
    assert notes == [f"Warning: {plain}" for plain, _ in for_readers(monitor()).values()]


@pytest.mark.parametrize("query", ["CO2", "CO₂"])
def test_a_search_finds_either_spelling_of_the_gas(page, query):
    page.goto(f"{(SITE / 'search.html').as_uri()}?q={query}")
    expect(page.locator("#search-results a[href*='00_overview']").first).to_be_visible()


def test_a_printed_chapter_has_no_link_to_skip_and_the_sidebar_opens_the_report(page):
    page.goto((SITE / "notebooks/01_data.html").as_uri())
    page.emulate_media(media="print")
    assert not page.locator(".skip-to-content").is_visible()
    page.emulate_media(media="screen")
    page.locator(".sidebar-tree a", has_text=re.compile("^The yearly report$")).click()
    page.wait_for_url(f"**/reports/{NEWEST}/report.html")
