"""Driving pages in a real browser."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
NARROW, WIDE = ({"width": width, "height": 800} for width in (390, 1280))


class Browser:
    """One page for each language, used again and again, since a new one takes long to start."""

    def __init__(self, chromium):
        self._chromium, self._pages, self._used, self._troubles = chromium, {}, [], []

    def open(self, address, locale="en-GB", viewport=WIDE):
        if locale not in self._pages:
            self._pages[locale] = self._watched(self._chromium.new_page(locale=locale))
        self._used.append(page := self._pages[locale])
        self._own = address
        page.set_viewport_size(viewport)
        page.goto(address)
        return page

    def _watched(self, page):
        note = self._troubles.append
        page.set_default_timeout(30_000)
        page.on("pageerror", lambda error: note(error))
        page.on("dialog", lambda box: (box.type == "beforeunload" or note(box), box.accept()))
        page.on("console", lambda said: "status of 400" in said.text or note(said.text))
        page.on("request", lambda sent: sent.url.startswith(self._own) or note(sent.url))
        return page

    def finish(self):
        """The test's pages must have raised no error, and asked for no other address."""
        troubles = self._troubles[:]
        while self._used:
            self._used.pop().evaluate("localStorage.clear()")
        self._troubles.clear()
        assert troubles == []


def chromium():
    """For a module's fixture. No longer, since its event loop would be in other tests' way."""
    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if not program:
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield Browser(playwright.chromium.launch(executable_path=program, args=QUIET))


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
