import os
import shutil

import pytest

from helpers.reports import AWKWARD_NAMES, awkward_results, write_page_of

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")


@pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("VIEWLAB_REQUIRE_CHROMIUM"), reason="needs Chromium"
)
def test_chromium_shows_the_tables_and_plots_offline_and_without_errors(tmp_path):
    from playwright.sync_api import sync_playwright

    assert CHROMIUM, "VIEWLAB_REQUIRE_CHROMIUM is set, but Chromium is not installed"
    report = tmp_path / "report.html"
    write_page_of(awkward_results(), report)
    requests, complaints = [], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=CHROMIUM, args=["--host-resolver-rules=MAP * ~NOTFOUND"]
        )
        page = browser.new_page(offline=True)
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.goto(report.as_uri())

        assert page.locator("#bd-rate table:visible").count() == 3
        averages = page.locator("#bd-rate tr.average td:nth-child(2)").all_inner_texts()
        assert averages == ["-10.00%", "-20.00%", "-30.00%"]
        for section in ("#curves", "#tradeoff"):
            boxes = [plot.bounding_box() for plot in page.locator(f"{section} svg").all()]
            assert [min(box["width"], box["height"]) > 200 for box in boxes] == [True, True]
        links = page.locator("nav a").evaluate_all("links => links.map(link => link.hash)")
        sections = page.locator("section").evaluate_all("all => all.map(one => `#${one.id}`)")
        assert links == sections
        assert links[0] == "#summary"
        assert page.locator("script").count() == 0
        assert page.locator("h1").inner_text() == AWKWARD_NAMES[2]
        assert all(name in page.text_content("#tradeoff .legend") for name in AWKWARD_NAMES)
        browser.close()
    assert complaints == []
    assert requests == [report.as_uri()]
