"""Fixtures that open a page in Chromium."""

import shutil

import pytest


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not on the PATH")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def visit(browser, tmp_path):
    """Open HTML as a file. Any console message, error or request fails the test."""
    trouble, pages = [], []

    def open_page(html, link="", **options):
        path = tmp_path / f"{len(pages)}.html"
        path.write_text(html, "utf-8")
        pages.append(page := browser.new_page(**options))
        page.set_default_timeout(20_000)
        for event in ("console", "pageerror", "dialog"):
            page.on(event, trouble.append)
        own = path.as_uri(), "data:"
        page.on("request", lambda r: r.url.startswith(own) or trouble.append(r.url))
        page.goto(path.as_uri() + link)
        if options.get("java_script_enabled", True):
            page.wait_for_selector(".stc-player[aria-busy]", state="detached")
        return page

    yield open_page
    for page in pages:
        page.close()
    assert trouble == []
