"""Starts the app for the tools that time it."""

import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page


@contextmanager
def app_page(browser: Browser, home: Path | str, script: str = "") -> Iterator[Page]:
    """The start page of an app that keeps its work in `home`. `script` runs first in every frame."""
    line = ["krevelen", "--quiet", "app", "--no-open", "-o", str(home)]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as app:
        assert app.stdout
        try:
            page = browser.new_page(viewport={"width": 1400, "height": 900})
            page.add_init_script(script)
            page.goto(app.stdout.readline().strip())
            yield page
            page.close()
        finally:
            app.kill()
