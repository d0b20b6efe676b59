"""Times clicks in the app: with one small sample, with 200, and with one of about 100,000 peaks. All are simulated.

    python tools/app_clicks.py

It needs Playwright, and `krevelen` and Chromium on PATH.
"""

import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from app_page import app_page
from playwright.sync_api import Browser, Page, sync_playwright

RUNS = 5
SMALL = ["--compounds", "1000"]
WORKS = {
    "one small sample": [SMALL],
    "200 samples": [[*SMALL, "--seed", str(seed)] for seed in range(200)],
    "100,000 peaks": [["--sample", "oil-appi", "--compounds", "37000", "--resolving-power", "3000000"]],
}


def until(page: Page, condition: str) -> None:
    page.wait_for_function(f"() => {condition}", polling="raf", timeout=900_000)


def clicks(page: Page, sample: int, row: int) -> dict[str, Callable[[], object]]:
    """Each click, with the wait for its answer."""
    report = page.frame_locator("#report iframe")

    def view(name: str, shown: str) -> None:
        page.get_by_role("link", name=name, exact=True).click()
        until(page, f"document.querySelector('{shown}')?.checkVisibility()")

    def open_sample() -> None:
        view("Spectra", "#entries a")
        page.locator("#entries a").nth(sample).click()
        report.locator("#table tbody button").first.wait_for()

    def peak(at: int) -> None:
        report.locator("#table tbody button").nth(at).click()
        until(page, "document.querySelector('#evidence .words')?.checkVisibility()")
        page.keyboard.press("Escape")

    def settings() -> None:
        page.get_by_role("button", name="Settings").click()
        until(page, "document.querySelector('#apply').checkVisibility()")
        page.keyboard.press("Escape")

    return {
        "Study": lambda: view("Study", "#grid input"),
        "Take away": lambda: view("Take away", "#commands"),
        "a sample": open_sample,
        "its first peak": lambda: peak(2 * row),
        "another peak": lambda: peak(2 * row + 1),
        "Settings": settings,
    }


def measure(recipes: list[list[str]], folder: Path, browser: Browser) -> dict[str, float]:
    files = [folder / f"s{at:03}.csv" for at in range(len(recipes))]
    for recipe, file in zip(recipes, files, strict=True):
        subprocess.run(["krevelen", "--quiet", "simulate", *recipe, "-o", file], check=True)
    print(f"{len(files)} of {len(files[0].read_text().splitlines()) - 1} peaks:")
    times: dict[str, list[float]] = {}
    with app_page(browser, folder / "home") as page:
        page.locator("#files").set_input_files(files)
        until(page, f"document.querySelector('#entries').textContent.split('Trust it?').length > {len(files)}")
        page.frame_locator("#report iframe").locator("#table tbody button").first.wait_for()
        for run in range(RUNS):
            for name, click in clicks(page, (run + 1) % len(files), run).items():
                start = time.perf_counter()
                click()
                times.setdefault(name, []).append(time.perf_counter() - start)
    return {name: statistics.median(own) for name, own in times.items()}


def main() -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        small: dict[str, float] = {}
        for work, recipes in WORKS.items():
            with tempfile.TemporaryDirectory() as folder:
                times = measure(recipes, Path(folder), browser)
            small = small or times
            for name, seconds in times.items():
                print(f"  {work}, {name}: {seconds * 1000:.0f} ms, {seconds / small[name]:.1f} times")


if __name__ == "__main__":
    main()
