"""The app, used by someone who changes their mind."""

import io
import re
import shutil
import zipfile
from pathlib import Path

import pytest
from helpers import drop, saved, wait_for_verdicts
from playwright.sync_api import expect

NAMES = ["a-dark", "a-light", "b-dark", "b-light"]
OLD_WORK = Path(__file__).parents[2] / "crates/krevelen/tests/promised/format-1/work"


@pytest.fixture(scope="module")
def lists(krevelen, tmp_path_factory):
    folder = tmp_path_factory.mktemp("lists")
    for n, name in enumerate(NAMES):
        krevelen(folder, "simulate", "--compounds", "600", "--replicate", str(n), "-o", f"{name}.csv")
    krevelen(folder, "simulate", "--compounds", "9000", "-o", "slow.csv")
    krevelen(folder, "simulate", "--compounds", "500", "--minutes", "4", "--scans", "40", "-o", "run.mzML")
    (folder / "sheet.csv").write_text("sample,pair,group\n" + "".join(f"{n},{n[0]},{n[2:]}\n" for n in NAMES))
    return folder


def click(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).click()


def report(page):
    return page.frame_locator("#report iframe")


def apply(page, label, value):
    if page.locator("#settings").is_hidden():
        click(page, "Settings")
    page.get_by_label(label, exact=True).fill(value)
    page.locator("#apply").press("Enter")


@pytest.fixture
def studied(open_app, lists):
    page = open_app()
    drop(page, *(lists / f"{name}.csv" for name in NAMES))
    wait_for_verdicts(page, 4)
    click(page, "Study", "link")
    drop(page, lists / "sheet.csv")
    expect(page.get_by_label("group of a-light")).to_have_value("light")
    page.get_by_label("Compare by").fill("group")
    click(page, "Run the study")
    expect(page.frame_locator("#study-report iframe").locator("#methods")).to_be_visible()
    page.locator("#design summary").first.click()
    return page


@pytest.fixture
def one(open_app, lists):
    page = open_app()
    drop(page, lists / "a-dark.csv")
    expect(report(page).locator("#count")).to_contain_text("peaks")
    return page


def test_one_sample_of_a_table_goes_and_comes_back(app, lists, tmp_path):
    peaks = [line.split(",")[:2] for line in (lists / "a-dark.csv").read_text().splitlines()[1:]]
    (tmp_path / "t.csv").write_text(
        "mz,intensity,sample\n" + "".join(f"{a},{b},{s}\n" for s in "xyz" for a, b in peaks)
    )
    drop(app, tmp_path / "t.csv")
    wait_for_verdicts(app, 3)
    expect(app.locator("#queue")).to_be_hidden()
    click(app, "Remove t.y and its results")
    wait_for_verdicts(app, 2)
    click(app, "Undo")
    wait_for_verdicts(app, 3)


def test_a_run_that_fails_leaves_the_study_which_is_stale_everywhere(studied):
    studied.get_by_label("Paired by").fill("piar")
    click(studied, "Run the study")
    expect(studied.locator("#study-warnings")).to_contain_text('did you mean "pair"')
    expect(studied.locator("#study-status")).to_contain_text("stale")
    expect(studied.locator("#study-report iframe")).to_be_visible()
    click(studied, "Take away", "link")
    expect(studied.locator("#stale")).to_contain_text("the study's options")
    expect(studied.locator("#commands")).to_contain_text("--group group -o study")
    assert {"STALE.txt", "study/samples.csv"} <= set(
        zipfile.ZipFile(io.BytesIO(saved(studied, "Save all as a zip"))).namelist()
    )
    click(studied, "Undo")
    expect(studied.locator("#stale")).to_be_empty()


def test_an_invalid_option_stops_the_run(studied):
    studied.locator("#study-form summary").click()
    studied.get_by_label("min-presence", exact=True).fill("most")
    studied.get_by_label("Control group").fill("dark")
    click(studied, "Run the study")
    expect(studied.locator("#messages")).to_contain_text("--min-presence")
    expect(studied.locator("#study-status")).to_contain_text("stale")


def test_a_work_opens_whole_after_a_restart_and_from_its_zip(studied, open_app, tmp_path):
    click(studied, "Take away", "link")
    (tmp_path / "packed.zip").write_bytes(saved(studied, "Save all as a zip"))
    studied.close()
    studied.process.kill()
    for opens in (
        lambda page: page.locator("#recent button").click(),
        lambda page: drop(page, tmp_path / "packed.zip"),
    ):
        page = open_app()
        opens(page)
        wait_for_verdicts(page, 4)
        click(page, "Take away", "link")
        expect(page.locator("#commands")).to_contain_text("krevelen study")
        expect(page.locator("#stale")).to_be_empty()
        click(page, "Spectra", "link")
        click(page, "Remove b-dark and its results")
        click(page, "Study", "link")
        expect(page.locator("#study-status")).to_contain_text("a change of the samples")


@pytest.mark.parametrize("how", ["from the list", "its folder", "its results and study"])
def test_a_work_of_format_1_opens_with_each_sample_once_and_its_sheet(how, open_app, tmp_path):
    old = shutil.copytree(OLD_WORK, tmp_path / ("home/work-1" if how == "from the list" else "old"))
    if how == "its results and study":
        for other in ("krevelen.toml", "metadata.csv"):
            (old / other).unlink()
        shutil.rmtree(old / "inputs")
    page = open_app()
    if how == "from the list":
        page.locator("#recent button").click()
    else:
        page.locator("#folder").set_input_files(old)
    wait_for_verdicts(page, 2)
    click(page, "Study", "link")
    expect(page.locator("#study-report iframe")).to_be_visible()
    expect(page.locator("#entries li")).to_have_count(2)
    expect(page.get_by_label("group of light")).to_have_value("light")
    expect(page.locator("#study-status")).to_be_empty()


def test_a_saved_plan_opens_with_its_study_and_its_history(open_app, tmp_path):
    shutil.copytree(OLD_WORK.with_name("planned-work"), tmp_path / "home/work-1")
    page = open_app()
    page.locator("#recent button").click()
    wait_for_verdicts(page, 2)
    click(page, "Study", "link")
    expect(page.locator("#study-report iframe")).to_be_visible()
    expect(page.get_by_label("group of light")).to_have_value("light")
    expect(page.get_by_role("button", name="Undo")).to_be_enabled()


def test_a_peak_list_on_the_study_page_is_a_spectrum(studied, lists):
    drop(studied, lists / "a-dark.csv")
    expect(studied.locator("#entries a")).to_have_text([*NAMES, "a-dark-2"])
    expect(studied.get_by_label("group of a-light")).to_have_value("light")
    click(studied, "Take away", "link")
    expect(studied.locator("#commands")).to_contain_text("/a-dark-2.csv")


def test_typing_outlasts_new_results_and_a_reload(app, lists):
    drop(app, lists / "slow.csv", *(lists / f"{name}.csv" for name in NAMES))
    expect(app.locator("#entries li")).to_have_count(5)
    click(app, "Study", "link")
    words = "typed while the samples are assigned"
    app.get_by_label("group of slow").press_sequentially(words, delay=40)
    app.reload()
    expect(app.get_by_label("group of slow")).to_have_value(words)
    click(app, "Undo")
    expect(app.get_by_label("group of slow")).to_have_value("")


def test_ticks_follow_their_samples_and_rows_and_columns_go(app, lists):
    drop(app, lists / "a-dark.csv", lists / "a-light.csv")
    wait_for_verdicts(app, 2)
    click(app, "Study", "link")
    app.get_by_label("blank of a-dark").check()
    paste = """(cell) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text", "a-light\\tlit\\na-dark\\tkept");
        cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
    }"""
    app.get_by_label("sample of a-dark").evaluate(paste)
    expect(app.get_by_label("blank of a-dark")).to_be_checked()
    expect(app.get_by_label("blank of a-light")).not_to_be_checked()
    click(app, "Remove the row a-light")
    click(app, "Remove the column pair")
    expect(app.locator("#undo")).to_be_enabled()
    app.reload()
    expect(app.locator("#grid input")).to_have_count(6)


def test_what_was_cancelled_is_missed_by_the_study_and_resumes_in_one_click(open_app, lists):
    page = open_app()
    drop(page, *(shutil.copy(lists / "slow.csv", lists / f"slow{n}.csv") for n in range(6)))
    expect(page.locator("#entries li")).to_have_count(6)
    click(page, "Settings")
    page.locator("#cancel").click()
    expect(page.locator("#resume")).to_be_visible()
    click(page, "Study", "link")
    click(page, "Run the study")
    expect(page.locator("#messages")).to_contain_text(re.compile(r"would lack \d of 6 inputs"))
    page.locator("#apply").press("Enter")
    wait_for_verdicts(page, 6)


def test_the_panel_shows_the_settings_in_force_and_a_change_counts_formulae(one):
    formulae = int(one.locator("#entries small").first.inner_text().split()[0])
    report(one).locator("#search").fill("CHO")
    apply(one, "Elements", "C1-90,H4-200,O0-30")
    expect(one.locator("#changes summary")).to_contain_text("went")
    came, went = map(int, re.findall(r"\d+", one.locator("#changes summary").inner_text())[:2])
    expect(one.locator("#entries small").first).to_have_text(f"{formulae + came - went} formulae")
    expect(report(one).locator("#search")).to_have_value("CHO")
    click(one, "Clear all")
    one.keyboard.press("Escape")
    click(one, "Settings")
    expect(one.get_by_label("Elements", exact=True)).to_have_value("C1-90,H4-200,O0-30")


def test_a_run_and_a_list_belong_in_one_work(one, lists):
    drop(one, lists / "run.mzML")
    wait_for_verdicts(one, 2)
    apply(one, "Segments of an LC run, in minutes", "1")
    one.locator("#only-this").check()
    apply(one, "Share of wrong formulae to allow", "0.05")
    expect(one.locator("#about")).to_contain_text("For this input alone: --fdr 0.05")
    one.keyboard.press("Escape")
    click(one, "run", "link")
    for _ in range(2):
        report(one).get_by_role("button", name="Next segment").click()
    assert 1 < float(report(one).locator("#from").input_value()) < 2
    expect(one.locator("#queue")).to_be_hidden()
    click(one, "Take away", "link")
    expect(one.locator("#commands")).to_contain_text(
        re.compile(r"a-dark.csv --fdr 0.05 -o .*run.mzML --segment 1 -o", re.DOTALL)
    )


def test_the_evidence_is_whole_words_and_links_and_only_its_own_lines_are_blue(one):
    report(one).locator("#table tbody button").first.click()
    expect(one.locator("#evidence").get_by_text("an isotopologue of another peak", exact=True)).to_be_visible()
    formula = one.locator("#evidence h2").first.inner_text().split()[3]
    assert all(
        title.startswith(f"{formula} at") for title in one.locator(".pattern .measured title").all_text_contents()
    )
    one.get_by_label("Another formula").fill(f"{formula}C-3H4S")
    one.keyboard.press("Enter")
    expect(one.locator("#why").get_by_role("button", name="--ppm")).to_be_in_viewport()
    report(one).locator("#search").press("Escape")
    expect(one.locator("#peak")).to_be_hidden()


def test_a_box_shows_among_the_filters(one):
    spectrum = report(one).get_by_role("img", name="Spectrum")
    for key in ("+", "+", "+", "Enter"):
        spectrum.press(key)
    report(one).locator("#search").fill("100-250")
    expect(report(one).locator("#count")).to_contain_text("in the box")
    report(one).get_by_role("button", name="In a box").click()
    expect(report(one).locator("#count")).to_contain_text("assigned")


def test_a_zoomed_transient_shows_its_profile(app, krevelen, tmp_path):
    krevelen(tmp_path, "simulate", "--compounds", "700", "--resolving-power", "100000", "-o", "raw/river.d")
    app.locator("#folder").set_input_files(tmp_path / "raw")
    for _ in range(6):
        report(app).get_by_role("button", name="Zoom in: Spectrum").click()
    expect(report(app).get_by_role("img", name="Spectrum, with its profile")).to_be_visible()


def test_suspects_and_calibrants_are_offered_as_such(one, tmp_path):
    (tmp_path / "wanted.csv").write_text("name,formula\nchlorogenic acid,C16H18O9\n")
    (tmp_path / "masses.txt").write_text("353.08781\n367.10346\n381.11911\n")
    drop(one, tmp_path / "wanted.csv", tmp_path / "masses.txt")
    click(one, "masses", "link")
    expect(one.get_by_role("button", name="Use it as calibrants")).to_be_visible()
    click(one, "wanted", "link")
    click(one, "Use it as compounds to look for")
    click(one, "Take away", "link")
    expect(one.locator("#commands")).to_contain_text("--suspects inputs/2/wanted.csv")


def test_a_sample_is_compared_with_another_table(one, tmp_path):
    with one.expect_file_chooser() as chooser:
        click(one, "Compare with another table")
    chooser.value.set_files(tmp_path / "home/work-1/results/a-dark.peaks.csv")
    expect(one.locator("#agreement tr").nth(1)).to_have_text(re.compile(r"all\d+000$"))


def test_a_range_of_mz_narrows_a_figure_of_the_study(studied):
    click(studied, "Take away", "link")
    studied.locator("#kind").select_option("differences")
    whole = saved(studied, "Save as SVG").count(b"<circle")
    studied.get_by_label("Only this range of m/z").fill("300-400")
    assert 0 < saved(studied, "Save as SVG").count(b"<circle") < whole / 2


def test_small_things(app):
    app.get_by_role("button", name="Try a simulated river").dblclick()
    wait_for_verdicts(app, 1)
    expect(app.locator("#entries li")).to_have_count(1)
    app.goto(app.url.split("#")[0] + "#spectra/50%")
    app.reload()
    expect(app.locator("#about")).to_contain_text("simulated-river")
    click(app, "Look up", "link")
    app.get_by_label("Describe a formula", exact=True).check()
    app.locator("#question").fill("C17 H20 O11")
    app.keyboard.press("Enter")
    expect(app.locator("#answer")).to_contain_text("1 row")
