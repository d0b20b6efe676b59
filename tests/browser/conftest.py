"""Drives the pages in headless Chromium, which must be on PATH, with the command built by `cargo build --release`."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

COMMAND = os.environ.get("KREVELEN", Path(__file__).parents[2] / "target/release/krevelen")
# The app's scripts call the command by its name.
os.environ["PATH"] = f"{Path(COMMAND).parent}{os.pathsep}{os.environ['PATH']}"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# A frame in a process of its own can take a click that comes within a moment of its moving away.
ONE_PROCESS = "--disable-site-isolation-trials"


@pytest.fixture(scope="session")
def krevelen():
    return lambda folder, *arguments: subprocess.run([COMMAND, "--quiet", *arguments], cwd=folder, check=True)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
        assert path, "Chromium is not on PATH"
        yield playwright.chromium.launch(executable_path=path, args=[*QUIET, ONE_PROCESS])


@pytest.fixture
def page(browser):
    """A page on which any console error, dialog or request for more than the file itself fails the test."""
    page, faults = browser.new_page(viewport={"width": 1300, "height": 1400}), []
    page.on("console", lambda message: message.type in ("error", "warning") and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: faults.append(dialog.message) or dialog.dismiss())
    page.on("request", lambda request: request.is_navigation_request() or faults.append(request.url))
    yield page
    page.close()
    assert faults == []


@pytest.fixture
def start_app(tmp_path):
    """Starts apps that keep their work in `tmp_path/home`. Each gives its address and its process."""
    started = []

    def start(*flags, **options):
        line = [COMMAND, "--quiet", "app", "--no-open", "-o", tmp_path / "home", *flags]
        process = subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)
        started.append(process)
        return process.stdout.readline().strip(), process

    yield start
    for process in started:
        process.kill()
        process.communicate()


@pytest.fixture
def open_app(browser, start_app):
    """Starts an app and opens its page. A console error, a dialog or a request to another address fails the test."""
    pages, faults = [], []

    def start(width=1280):
        address, process = start_app()
        page = browser.new_page(viewport={"width": width, "height": 800})
        page.on("console", lambda message: message.type in ("error", "warning") and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: faults.append(dialog.message) or dialog.dismiss())
        page.on("request", lambda request: request.url.startswith((address, "blob:")) or faults.append(request.url))
        page.goto(address)
        expect(page.locator("#welcome")).to_be_visible()
        pages.append(page)
        page.process = process
        return page

    yield start
    for page in pages:
        page.close()
    assert faults == []


@pytest.fixture
def app(open_app):
    return open_app(1024)
