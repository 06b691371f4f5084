"""Chromium, driven by Playwright. `tests/conftest.py` offers the fixtures to every test."""

import os
import shutil
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest

# Once this names the browser, its tests cannot skip.
DEMANDED = os.environ.get("IFC_BRIDGE_CHROMIUM")
DESKTOP, PHONE = {"width": 1280, "height": 900}, {"width": 390, "height": 844}
PATIENCE = 180_000  # ms: it only bounds a test that hangs


def expect(locator):
    """Playwright's own, imported late so that the tests can skip without it."""
    from playwright import sync_api

    return sync_api.expect(locator)


@contextmanager
def chromium():
    absent = pytest.fail if DEMANDED else pytest.skip
    program = shutil.which(DEMANDED or "chromium")
    if program is None:
        absent("Chromium is not installed; put `chromium` on the PATH, or name it in IFC_BRIDGE_CHROMIUM")
    try:
        from playwright import sync_api
    except ImportError:
        absent('Playwright is not installed; run pip install -e ".[test]"')
    sync_api.expect.set_options(timeout=PATIENCE)
    with sync_api.sync_playwright() as playwright:
        found = playwright.chromium.launch(executable_path=program)
        yield found
        found.close()


@contextmanager
def watched(browser, **options):
    """A page in a profile of its own.

    `page.faults` gathers console errors, exceptions, dialogs that were not awaited, and requests that leave the origin
    first visited, which are also stopped. It must be empty at the end, so a test removes those that it provokes.
    """
    context = browser.new_context(**({"viewport": DESKTOP, "locale": "en-GB"} | options))
    context.set_default_timeout(PATIENCE)
    page, home = context.new_page(), []
    page.faults = faults = []

    def is_foreign(url):
        parts = urlsplit(url)
        if parts.scheme in ("data", "blob", "about"):
            return False
        home.append(parts[:2])
        return parts[:2] != home[0]

    def stop(route):
        faults.append(f"request to {route.request.url}")
        route.abort()

    def dismiss(dialog):
        faults.append(f"dialog: {dialog.message}")
        dialog.dismiss()

    context.route(is_foreign, stop)
    page.on("console", lambda message: faults.append(message.text) if message.type == "error" else None)
    page.on("pageerror", lambda error: faults.append(f"exception: {error}"))
    page.on("dialog", dismiss)
    try:
        yield page
    finally:
        context.close()
    assert not faults, faults


# Playwright keeps an event loop running in this thread, which other modules' tests must not find.
@pytest.fixture(scope="module")
def browser():
    with chromium() as found:
        yield found


@pytest.fixture
def page(browser):
    with watched(browser) as found:
        yield found
