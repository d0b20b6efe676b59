"""Times the app, from choosing a file to seeing its plots, against `krevelen assign` on that file.

    python tools/app_speed.py PEAK_LIST

It needs Playwright, and `krevelen` and Chromium on PATH.
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time

from app_page import app_page
from playwright.sync_api import Browser, sync_playwright

RUNS = 7
# The page notes the time of the choice, and the report that of the frame after its plots were painted.
STOPWATCH = """
    const now = () => performance.timeOrigin + performance.now();
    addEventListener("change", () => (window.chosenAt = now()), true);
    if (parent !== window) addEventListener("DOMContentLoaded", () =>
        requestAnimationFrame(() => setTimeout(() => parent.postMessage({ paintedAt: now() }, "*"))));
    else window.painted = new Promise((done) => addEventListener("message", ({ data }) => done(data.paintedAt)));
"""


def at_the_prompt(peak_list: str, folder: str) -> float:
    start = time.perf_counter()
    subprocess.run(["krevelen", "--quiet", "assign", peak_list, "-o", folder], check=True, stderr=subprocess.DEVNULL)
    return time.perf_counter() - start


def in_the_app(peak_list: str, folder: str, browser: Browser) -> float:
    with app_page(browser, folder, STOPWATCH) as page:
        page.wait_for_timeout(1000)
        page.locator("#files").set_input_files(peak_list)
        milliseconds: float = page.evaluate("async () => (await painted) - chosenAt")
    return milliseconds / 1000


def main(peak_list: str) -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        turns = [(at_the_prompt(peak_list, folder), in_the_app(peak_list, folder, browser)) for _ in range(RUNS)]
    prompt, app = (statistics.median(times) for times in zip(*turns, strict=True))
    print(f"assign {prompt:.2f} s, the app {app:.2f} s: {app / prompt:.1f} times as long")


if __name__ == "__main__":
    main(sys.argv[1])
