import csv
import re

import pytest
from playwright.sync_api import expect


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def river(krevelen, tmp_path_factory):
    folder = tmp_path_factory.mktemp("river")
    krevelen(folder, "simulate", "--compounds", "1500", "-o", "river.csv")
    krevelen(folder, "assign", "river.csv", "-o", ".")
    return folder


@pytest.fixture
def peaks(page, river):
    page.goto((river / "river.html").as_uri())
    return rows(river / "river.peaks.csv")


def saved(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return download.value.path()


def assert_exports(page, expected):
    exported = rows(saved(page, "Save as CSV"))
    assert expected
    assert [(float(row["mz"]), row["formula"]) for row in exported] == [
        (float(row["mz"]), row["formula"]) for row in expected
    ]


def test_search_and_filters_choose_the_rows_that_are_saved(page, peaks):
    tall = max((row for row in peaks if row["status"] == "assigned"), key=lambda row: float(row["intensity"]))
    page.fill("#search", f"O{tall['O']} H{tall['H']} C{tall['C']}")
    assert_exports(page, [row for row in peaks if row["formula"] == tall["formula"]])
    page.fill("#search", tall["mz_calibrated"])
    assert_exports(page, [tall])
    page.fill("#search", "400-410")
    page.fill("#probability", "0.99")
    page.select_option("#class", "class:O8")
    within = [row for row in peaks if 400 <= float(row["mz_calibrated"]) <= 410]
    assert_exports(page, [row for row in within if row["class"] == "O8" and float(row["probability"]) >= 0.99])
    page.fill("#search", "C99H1")
    expect(page.locator("#count")).to_have_text("Nothing is selected.")
    page.click("#clear")
    assert_exports(page, peaks)


def test_search_finds_element_groups_and_statuses(page, peaks):
    page.fill("#search", "CHOS")
    assert_exports(page, [row for row in peaks if re.fullmatch(r"C\d+H\d+O\d*S\d*", row["formula"])])
    page.fill("#search", "unassigned")
    assert_exports(page, [row for row in peaks if row["status"] == "unassigned"])


def test_a_box_in_one_plot_selects_in_all(page, peaks):
    kendrick = page.get_by_role("img", name="Kendrick")
    box = page.get_by_role("img", name="Van Krevelen").bounding_box()
    before = kendrick.screenshot()
    page.mouse.move(box["x"] + 0.4 * box["width"], box["y"] + 0.4 * box["height"])
    page.mouse.down()
    page.mouse.move(box["x"] + 0.7 * box["width"], box["y"] + 0.7 * box["height"])
    page.mouse.up()
    exported = rows(saved(page, "Save as CSV"))
    spans = {name: [pick(float(row[name]) for row in exported) for pick in (min, max)] for name in ("o_c", "h_c")}
    assigned = [row for row in peaks if row["status"] == "assigned"]
    inside = [row for row in assigned if all(low <= float(row[name]) <= high for name, (low, high) in spans.items())]
    assert 20 < len(inside) < len(assigned) - 20
    assert_exports(page, inside)
    assert kendrick.screenshot() != before
    for plot in ("Spectrum", "Classes"):
        assert saved(page, f"Save picture: {plot}").read_bytes().startswith(b"\x89PNG")


def test_the_keyboard_sorts_picks_zooms_and_selects(page, peaks):
    for _ in range(2):
        page.get_by_role("button", name="Intensity").press("Enter")
    tallest = max(peaks, key=lambda row: float(row["intensity"]))
    page.locator("#table tbody button").first.press("Enter")
    for words in (tallest["formula"], "13C1", "Rivals"):
        expect(page.locator("#details")).to_contain_text(words)
    for key in ("+", "+", "ArrowLeft", "Enter"):
        page.get_by_role("img", name="Spectrum").press(key)
    mz = [float(row["mz_calibrated"]) for row in rows(saved(page, "Save as CSV"))]
    whole = float(peaks[-1]["mz"]) - float(peaks[0]["mz"])
    assert 0.2 < (max(mz) - min(mz)) / whole < 0.3


def test_it_fits_a_narrow_window(page, peaks):
    page.set_viewport_size({"width": 360, "height": 700})
    page.locator("#table tbody button").first.click()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_names_stay_text_and_an_empty_run_says_so(page, krevelen, tmp_path):
    name = "</script><script>alert('水')</script>"
    (tmp_path / "odd.csv").write_text(f"mz,{name},b\n200.5123,5,6\n300.5123,7,8\n", encoding="utf-8")
    krevelen(tmp_path, "assign", "odd.csv", "-o", "out")
    page.goto(next((tmp_path / "out").glob("*script*.html")).as_uri())
    expect(page.locator("h1")).to_have_text(f"odd.{name}")
    expect(page.locator(".bars")).to_have_text("No formulae were assigned.")
    expect(page.locator("#count")).to_have_text("2 of 2 peaks, 0 assigned")


def test_the_time_axis_of_a_run_filters_every_plot(page, krevelen, tmp_path):
    krevelen(tmp_path, "simulate", "--compounds", "600", "--minutes", "9", "--scans", "45", "-o", "run.mzML")
    krevelen(tmp_path, "assign", "run.mzML", "--segment", "1", "-o", ".")
    page.goto((tmp_path / "run.html").as_uri())
    peaks = rows(tmp_path / "run.peaks.csv")
    chromatogram = page.get_by_role("img", name="Chromatogram")
    chromatogram.click(position={"x": chromatogram.bounding_box()["width"] / 2 + 21, "y": 200})
    assert_exports(page, [row for row in peaks if row["time"] == "4.5"])
    page.fill("#to", "6")
    assert_exports(page, [row for row in peaks if row["time"] in ("4.5", "5.5")])
