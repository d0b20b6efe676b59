"""The app, used as a chemist would. Its results are held against the command line's."""

import csv
import io
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest
from helpers import drop, saved, wait_for_verdicts
from playwright.sync_api import expect

HOSTILE = "<img src=x onerror=alert(1)>"


def test_a_paired_study_gives_the_bytes_of_the_command_line(app, krevelen, tmp_path):
    names = [f"{site}-{light}" for site in "abc" for light in ("dark", "light")]
    for place, name in enumerate(names):
        recipe = ["--compounds", "700", "--seed", str(place // 2), "--replicate", str(place)]
        krevelen(tmp_path, "simulate", *recipe, "-o", f"lists/{name}.csv")
    (tmp_path / "broken.csv").write_text("nothing of use\n")
    drop(app, *(tmp_path / f"lists/{name}.csv" for name in names), tmp_path / "broken.csv")
    wait_for_verdicts(app, 6)
    app.get_by_role("link", name="broken").click()
    expect(app.locator("#about .notice")).to_contain_text("broken.csv")
    app.get_by_role("button", name="Remove broken").click()

    app.get_by_role("button", name="Settings").click()
    app.get_by_label("Elements", exact=True).fill("C1-90,H4-200,O0-30")
    app.get_by_role("button", name="Apply to all spectra").press("Enter")
    expect(app.locator("#changes summary")).to_contain_text("went")
    app.keyboard.press("Escape")
    expect(app.locator("#queue")).to_be_hidden()

    app.get_by_role("link", name="Study").click()
    for name in names:
        for column, value in zip(("pair", "group"), name.split("-"), strict=True):
            app.get_by_label(f"{column} of {name}").fill(value)
    app.get_by_label("Control group").fill("dark")
    app.get_by_role("button", name="Run the study").click()
    expect(app.frame_locator("#study-report iframe").locator("#methods")).to_contain_text("pair")

    app.reload()
    app.get_by_role("link", name="Take away").click()
    expect(app.locator("#methods")).to_contain_text("pair")
    packed = zipfile.ZipFile(io.BytesIO(saved(app, "Save all as a zip")))
    flags = ["--elements", "C1-90,H4-200,O0-30"]
    krevelen(tmp_path, "assign", "lists", *flags, "-o", "results")
    rows = "".join(f"{name},{name[2:]},{name[0]},\n" for name in names)
    (tmp_path / "metadata.csv").write_text(f"sample,group,pair,blank\n{rows}")
    design = ["--metadata", "metadata.csv", "--group", "group", "--pair", "pair", "--reference", "dark"]
    krevelen(tmp_path, "study", "results", *design, *flags, "-o", "study")
    written = [file for folder in ("results", "study") for file in (tmp_path / folder).glob("[!.]*") if file.is_file()]
    assert len(written) > 45
    for file in written:
        assert packed.read(file.relative_to(tmp_path).as_posix()) == file.read_bytes(), file
    assert "figures/study.fates.svg" in packed.namelist()

    # The script in the zip writes those files again, from the zip alone.
    again = tmp_path / "again"
    packed.extractall(again, [name for name in packed.namelist() if not name.startswith(("results/", "study/"))])
    subprocess.run(["sh", again / "commands.sh"], check=True, capture_output=True)
    assert all((again / file.relative_to(tmp_path)).read_bytes() == file.read_bytes() for file in written)


def test_a_peak_shows_its_evidence_and_why_it_is_not_another_formula(app, krevelen, tmp_path):
    app.get_by_role("button", name="Try a simulated river").click()
    row = app.frame_locator("#report iframe").locator("#table tbody tr").first
    formula = row.locator("td").nth(3).inner_text()
    row.get_by_role("button").click()
    expect(app.locator("#evidence .words")).to_contain_text(f"1. {formula}")
    assert app.locator(".pattern line.measured").count() >= 2
    app.get_by_label("Another formula").fill("C6H6")
    app.keyboard.press("Enter")
    expect(app.locator("#why")).to_contain_text("C6H6")
    expect(app.locator("#why")).to_be_in_viewport()

    app.get_by_role("link", name="Take away").click()
    app.get_by_label("Width in mm").fill("85")
    table = "home/work-1/results/simulated-river.peaks.csv"
    krevelen(tmp_path, "plot", "van-krevelen", table, "--width", "85", "-o", "figure.pdf")
    assert saved(app, "Save as PDF") == (tmp_path / "figure.pdf").read_bytes()


def test_earlier_results_open_again_as_a_folder_and_as_a_zip(app, krevelen, tmp_path):
    krevelen(tmp_path, "simulate", "--compounds", "700", "-o", "river.csv")
    krevelen(tmp_path, "assign", "river.csv", "-o", "earlier")
    app.locator("#folder").set_input_files(tmp_path / "earlier")
    wait_for_verdicts(app, 1)
    expect(app.locator("#about")).to_contain_text("An earlier result")
    app.frame_locator("#report iframe").locator("#table tbody button").first.click()
    expect(app.locator("#evidence .words")).to_contain_text("probability")
    app.get_by_role("link", name="Take away").click()
    (tmp_path / "packed.zip").write_bytes(saved(app, "Save all as a zip"))
    drop(app, tmp_path / "packed.zip")
    wait_for_verdicts(app, 2)


def test_a_zipped_raw_folder_shows_its_profile(app, krevelen, tmp_path):
    krevelen(tmp_path, "simulate", "--compounds", "700", "--resolving-power", "100000", "-o", "raw/river.d")
    drop(app, Path(shutil.make_archive(tmp_path / "river", "zip", tmp_path / "raw", "river.d")))
    expect(app.locator("#about")).to_contain_text("absorption mode")
    app.frame_locator("#report iframe").locator("#table tbody button").first.click()
    expect(app.locator(".pattern polyline").first).to_be_visible()


def test_a_message_leads_to_the_control_that_it_names(app):
    app.get_by_role("button", name="Settings").click()
    app.get_by_label("Share of wrong formulae to allow").fill("7")
    app.get_by_role("button", name="Apply to all spectra").press("Enter")
    app.get_by_role("button", name="--fdr").click()
    expect(app.get_by_label("Share of wrong formulae to allow")).to_be_focused()


def test_names_and_cells_stay_text(app, krevelen, tmp_path):
    krevelen(tmp_path, "simulate", "--compounds", "700", "-o", "river.csv")
    peaks = list(csv.reader((tmp_path / "river.csv").open()))[1:]
    rows = "".join(f"{peak[0]},{peak[1]},{name}\n" for name in (HOSTILE, "=1+1") for peak in peaks)
    (tmp_path / "long.csv").write_text(f"mz,intensity,sample\n{rows}")
    (tmp_path / "sheet.csv").write_text(f"sample,group\n{HOSTILE},{HOSTILE}\n=1+1,=2+2\n")
    drop(app, tmp_path / "long.csv", tmp_path / "sheet.csv")
    wait_for_verdicts(app, 2)
    app.get_by_role("link", name="sheet").click()
    app.get_by_role("button", name="Use it as the study's sheet").click()
    app.get_by_role("link", name="Study").click()
    expect(app.get_by_label(f"group of {HOSTILE}")).to_have_value(HOSTILE)
    assert "'=2+2" in (tmp_path / "home/work-1/metadata.csv").read_text()
    assert app.locator("main img").count() == 0


@pytest.mark.parametrize(
    ("calculator", "question", "answer"),
    [
        ("Formulae of an m/z", "353.0878", "C16H18O9"),
        ("Describe a formula", "C6H6", "78.04695"),
        ("Isobars", "400", "C17H20O11"),
    ],
)
def test_the_calculators(app, calculator, question, answer):
    app.get_by_role("link", name="Look up").click()
    app.get_by_label(calculator, exact=True).check()
    app.locator("#question").fill(question)
    app.keyboard.press("Enter")
    expect(app.locator("#answer")).to_contain_text(answer)
