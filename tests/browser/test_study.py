import re

import pytest
from playwright.sync_api import expect
from test_report import rows, saved


def test_the_study_recolours_and_swaps_its_groups(page, krevelen, tmp_path):
    groups = ["dark", "</script>水"]
    for at in range(4):
        options = f"--compounds 700 --replicate {at} --bleaching {at // 2 / 2} -o in/s{at}.csv"
        krevelen(tmp_path, "simulate", *options.split())
    lines = "".join(f"s{at},{groups[at // 2]},{at}\n" for at in range(4))
    (tmp_path / "samples.csv").write_text(f"sample,light,depth\n{lines}", encoding="utf-8")
    krevelen(tmp_path, "study", "in", "--metadata", "samples.csv", "--group", "light", "-o", "out")
    page.goto((tmp_path / "out/study.html").as_uri())
    expect(page.locator("#table tbody tr").last).to_contain_text(groups[1])
    for plot, control, choice in (("Ordination", "Colour by", "depth"), ("Differences", "Against", groups[1])):
        canvas = page.get_by_role("img", name=plot)
        before = canvas.screenshot()
        page.get_by_label(control, exact=True).select_option(label=choice)
        assert canvas.screenshot() != before


@pytest.fixture(scope="module")
def paired(krevelen, tmp_path_factory):
    folder = tmp_path_factory.mktemp("paired")
    for at in range(12):
        options = f"--compounds 700 --seed {at // 2} --replicate {at} --bleaching {at % 2 * 0.8} -o in/s{at}.csv"
        krevelen(folder, "simulate", *options.split())
    lines = "".join(f"s{at},site{at // 2},{['dark', 'lit'][at % 2]},{at // 2}\n" for at in range(12))
    (folder / "samples.csv").write_text(f"sample,site,light,depth\n{lines}")
    line = "study in --metadata samples.csv --group light --pair site --correlate depth -o out"
    krevelen(folder, *line.split())
    return folder / "out"


def test_search_chooses_the_formulae_that_are_saved(page, paired):
    page.goto((paired / "study.html").as_uri())
    compared = rows(paired / "comparisons.csv")
    tested = next(row for row in compared if row["p_adjusted"])
    for word, column in (("kept", "fate"), (tested["formula"], "formula")):
        page.fill("#search", word)
        exported, expected = rows(saved(page, "Save as CSV")), [row for row in compared if row[column] == word]
        assert [row["formula"] for row in exported] == [row["formula"] for row in expected] != []
    assert float(exported[0]["log2_fold_change"]) == float(expected[0]["log2_fold_change"])
    for plot in ("Fates", "Correlation", "Loadings"):
        assert saved(page, f"Save picture: {plot}").read_bytes().startswith(b"\x89PNG")
    assert b"adjusted p" in saved(page, "Save picture: Group means").read_bytes()


def test_the_study_rounds_its_numbers_and_fits_a_narrow_window(page, paired):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto((paired / "study.html").as_uri())
    # Six pairs can be split in 2^6 / 2 ways.
    expect(page.locator("body")).to_contain_text("these samples allow no less than 0.031")
    assert not re.search(r"\d\.\d{8}", page.locator("body").inner_text())
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
