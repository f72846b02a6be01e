"""Driving pages in a real browser."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
NARROW = {"width": 390, "height": 800}


def chromium():
    """For a module's fixture. No longer, since its event loop would be in other tests' way."""
    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if not program:
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@contextmanager
def watched_pages(browser):
    """Opens pages that must raise no error, show no dialog, and ask only their own address."""
    pages, troubles = [], []

    def new_page(address, **options):
        page = browser.new_page(**{"locale": "en-GB"} | options)
        page.set_default_timeout(20_000)
        pages.append(page)
        own = address.partition("?")[0]
        page.on("pageerror", lambda error: troubles.append(error))
        page.on("dialog", lambda dialog: (troubles.append(dialog), dialog.dismiss()))
        page.on("console", lambda said: "status of 400" in said.text or troubles.append(said.text))
        page.on("request", lambda sent: sent.url.startswith(own) or troubles.append(sent.url))
        page.goto(address)
        return page

    yield new_page
    for page in pages:
        page.close()
    assert troubles == []


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def press_with_input_method(page, code):
    """What a browser sends for a key while a Chinese input method is on."""
    key = {"type": "rawKeyDown", "key": "Process", "code": code, "windowsVirtualKeyCode": 229}
    page.context.new_cdp_session(page).send("Input.dispatchKeyEvent", key)


def cut_off(page):
    """The visible boxes that must be scrolled sideways, or that stick out of the window."""
    return page.evaluate(
        """() => [...document.querySelectorAll("html, body *:not(svg *)")]
            .filter((box) => box.checkVisibility() && !box.closest("td"))
            .filter((box) => box.getBoundingClientRect().right > innerWidth + 1
                || (getComputedStyle(box).overflowX == "auto" && box.scrollWidth > box.clientWidth))
            .map((box) => box.outerHTML.slice(0, 80))"""
    )
