"""The installed package, against the command that it brings."""

import io
import json
import multiprocessing
import re
import signal
import subprocess
import sys
import threading
import time
import zipfile
from pathlib import Path

import krevelen
import numpy as np
import pandas as pd
import pytest

ROOT = Path(__file__).parents[2]
RIVER = ROOT / "examples/simulated-river.csv"


def command(*arguments):
    line = [sys.executable, "-m", "krevelen", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, encoding="utf-8", check=False)


def assert_same(table, printed):
    expected = pd.read_csv(io.StringIO(printed))
    ours = table.to_pandas()
    assert list(ours) == list(expected) and len(expected) > 0
    for name in expected:
        assert ours[name].isna().equals(expected[name].isna()), name
        assert ours[name].dropna().tolist() == expected[name].dropna().tolist(), name


def test_suspects_contaminants_and_added_elements_are_keywords(tmp_path: Path) -> None:
    (tmp_path / "list.csv").write_text("name,formula\nchlorogenic acid,C16H18O9\nPFOS,C8HF17O3S\n")
    result = krevelen.assign(RIVER, suspects=tmp_path / "list.csv", contaminants="off", elements=["+Se0-1", "N0-4"])
    peaks, settings = result.to_pandas(), result.summary["settings"]
    assert set(peaks.formula[peaks.suspect == "chlorogenic acid"]) == {"C16H18O9"}
    assert result.summary["suspects"]["not_found"] == 1
    assert settings["contaminants"] == "off" and peaks.contaminant.isna().all()
    assert {"N0-4", "Se0-1"} < set(settings["elements"].split(","))


def test_a_zip_archive_gives_each_of_its_lists(tmp_path: Path) -> None:
    with zipfile.ZipFile(tmp_path / "lists.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(RIVER, "rivers/a.csv")
        archive.write(RIVER, "rivers/b.csv")
    expected = pd.read_csv(RIVER).mz.tolist()
    assert krevelen.read(tmp_path / "lists.zip/rivers/b.csv")["mz"].tolist() == expected
    results = krevelen.assign_each(tmp_path / "lists.zip")
    assert list(results) == ["a", "b"] and results["b"]["mz"].tolist() == expected


def test_results_equal_the_command_lines(tmp_path):
    result = krevelen.assign(RIVER, fdr=0.02, h_c=(0.3, 2.2), columns=["lambda"], keep_doubtful=True)
    command(
        "assign",
        RIVER,
        "-o",
        tmp_path,
        *["--fdr", "0.02", "--h-c", "0.3-2.2", "--columns", "lambda", "--keep-doubtful"],
    )
    assert_same(result, (tmp_path / "simulated-river.peaks.csv").read_text())
    assert result.summary == json.loads((tmp_path / "simulated-river.summary.json").read_text())
    saved = result.save(tmp_path / "python")
    assert len(saved) == 5 and all(path.read_bytes() == (tmp_path / path.name).read_bytes() for path in saved)
    config, mz = tmp_path / "simulated-river.summary.json", result["mz"][2000]
    assert result.explain(mz) + "\n" == command("explain", RIVER, mz, "--config", config).stdout
    command("plot", "van-krevelen", saved[0], "--class", "CHO", "--colour", "nosc", "-o", tmp_path / "f.svg")
    figure = result.plot("van-krevelen", class_="CHO", color="nosc")
    assert figure._repr_svg_() == (tmp_path / "f.svg").read_text(encoding="utf-8")


def test_look_ups_equal_the_command_lines():
    assert_same(krevelen.search(400.1006, neutral=True), command("search", "--neutral", 400.1006).stdout)
    assert_same(krevelen.describe(["C17H20O11", "CHCl3"]), command("describe", "C17H20O11", "CHCl3").stdout)
    assert_same(krevelen.isobars(400), command("isobars", 400).stdout)
    assert_same(krevelen.read(RIVER), command("peaks", RIVER).stdout)
    assert_same(
        krevelen.simulate(seed=3, sample="oil"),
        command(*["simulate", "--seed", "3", "--sample", "oil", "-o", "-"]).stdout,
    )
    assert_same(
        krevelen.simulate(sample="soil", roughness=1, adducts=["[M+Na-2H]-=0.05", "[M+Cl]-"]),
        command("simulate", "--sample=soil", "--roughness=1", "--adducts=[M+Na-2H]-=0.05,[M+Cl]-", "-o", "-").stdout,
    )
    described = krevelen.describe(pd.DataFrame({"note": ["a", "b"], "Formula": ["C10H8", None]}))
    assert described["note"].tolist() == ["a", "b"] and described["ai"][0] == 0.7


def test_frames_and_arrays_give_what_the_file_gives():
    expected, peaks = krevelen.assign(RIVER), krevelen.read(RIVER)
    renamed = peaks.to_pandas().rename(columns={"mz": "Meas. m/z", "intensity": "I"})[::-1]
    results = [krevelen.assign(table) for table in (peaks, renamed, peaks.to_polars())]
    for result in [*results, krevelen.assign(**{name: peaks[name] for name in peaks})]:
        assert result.to_polars().equals(expected.to_polars())
    assert expected.to_polars()["C"].null_count() == expected.to_pandas()["C"].isna().sum() > 0
    both = pd.concat([renamed.assign(sample=name) for name in ("a", "<b>")])
    with pytest.raises(ValueError, match="2 samples"):
        krevelen.assign(both)
    assert "spectrum.&lt;b&gt;" in krevelen.assign_each(both)["spectrum.<b>"]._repr_html_()


def test_a_study_equals_the_command_lines(tmp_path):
    paths = [tmp_path / f"{at}.csv" for at in range(4)]
    for at, path in enumerate(paths):
        krevelen.simulate(compounds=700, replicate=at).to_pandas().to_csv(path, index=False)
    metadata = pd.DataFrame({"file": [path.name for path in paths], "site": ["a", "a", "b", "b"]})
    metadata.to_csv(tmp_path / "metadata.csv", index=False)
    command("study", *paths, "--metadata", tmp_path / "metadata.csv", "--group", "site", "-o", tmp_path / "command")
    with pytest.warns(krevelen.KrevelenWarning, match="no formula has a p-value"):
        study = krevelen.study(paths, metadata=metadata, group="site")
    assert study.summary == krevelen.Study(tmp_path / "command").summary
    assert study.samples["sample"].tolist() == ["0", "1", "2", "3"]
    assert study.to_pandas()["2"].equals(pd.read_csv(tmp_path / "command/formulae.csv")["2"].astype(float))
    assert study.plot("ordination").to_png().startswith(b"\x89PNG")
    assert (study.save(tmp_path / "copy") / "study.html").exists()


def test_a_paired_study_of_given_formulae(tmp_path):
    names = [f"{site}_{light}" for site in "ABCDE" for light in ("dark", "lit")]
    metadata = pd.DataFrame([name.split("_") for name in names], columns=["site", "light"])
    metadata = metadata.assign(sample=names, depth=np.repeat([1.5, 2, 3, 4, 5], 2))
    # Light raises the first formula by 1, 2, 1, 2 and 2 in log2.
    heights = {"C17H20O9": [2, 4, 4, 16, 8, 16, 16, 64, 32, 128], "C16H18O9": [9, 8, 7, 7, 5, 6, 4, 3, 2, 1]}
    pd.DataFrame(heights, index=names).T.to_csv(tmp_path / "wide.csv", index_label="formula")
    design = {"group": "light", "pair": "site", "reference": "dark", "correlate": ["depth"]}
    study = krevelen.study(tmp_path / "wide.csv", metadata, keep_formulae=True, normalise="none", **design)
    raised = study.to_pandas("comparisons").set_index("formula").loc["C17H20O9"]
    # scipy.stats.ttest_1samp([1, 2, 1, 2, 2], 0)
    assert [raised.log2_fold_change, raised.p_value] == pytest.approx([1.6, 0.002837846])
    assert study.to_pandas("correlations").set_index("formula").rho.to_dict() == {"C17H20O9": 1, "C16H18O9": -1}
    assert study.table("fate_counts")["kept"].tolist() == [2] * 6
    for kind, options, words in [
        ("fates", {"pair": "A"}, "kept (2)"),
        ("correlation", {"variable": "depth"}, "Correlation with depth"),
        ("loadings", {"component": 2}, "PC 2"),
        ("upset", {}, "dark (2)"),
        ("means", {"y": ["o_c", "h_c"]}, "adjusted p"),
    ]:
        assert words in study.plot(kind, **options).to_svg()


def test_n_c_bounds_the_isobars():
    every = krevelen.isobars(200, elements="C1-20,H1-40,N0-10").to_pandas()
    bounded = krevelen.isobars(200, elements="C1-20,H1-40,N0-10", n_c=(0, 0.5))
    counts = every.formula.str.extract(r"C(?P<C>\d+)H\d*(?:N(?P<N>\d+))?").fillna("0").astype(int)
    assert bounded["formula"].tolist() == every.formula[2 * counts.N <= counts.C].tolist() != every.formula.tolist()


def test_ions_and_distinct_formulae_are_both_counted(tmp_path):
    krevelen.simulate(compounds=900, mode="pos").to_pandas().to_csv(tmp_path / "river.csv", index=False)
    result = krevelen.assign(tmp_path / "river.csv")
    formulae = result.to_pandas().query("status == 'assigned'")["formula"]
    assert result.summary["counts"]["distinct_formulae"] == formulae.nunique() < len(formulae)
    assert f"{formulae.nunique():,} distinct formulae" in result._repr_html_()
    apart, added = (krevelen.study(tmp_path / "river.csv", sum_ions=choice) for choice in (False, True))
    expected = apart.to_pandas().groupby("formula")["river"].sum()
    assert added.to_pandas().set_index("formula")["river"].to_dict() == pytest.approx(expected.to_dict())
    assert f"{len(apart.formulae):,} ions kept, of {len(added.formulae):,} distinct formulae" in repr(added)


def test_a_study_explains_what_its_samples_lend_each_other(tmp_path):
    for replicate in range(3):
        peaks = krevelen.simulate(compounds=500, replicate=replicate).to_pandas()
        peaks.to_csv(tmp_path / f"s{replicate}.csv", index=False)
    result = krevelen.study(tmp_path).result("s0")
    tallest = result.to_pandas().sort_values("intensity").iloc[-1]
    assert "2.0 of the 2 other samples hold this ion" in result.explain(tallest["mz"])
    with pytest.raises(ValueError, match="lent s0 nothing"):
        krevelen.study(tmp_path, alone=True).result("s0")


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: krevelen.assign(mz=[200.1, 300.2], intensity=[1]), ValueError, "differ in length"),
        (lambda: krevelen.assign(mz=[200.1, np.nan], intensity=[1, 2]), ValueError, r"mz\[1\] is nan"),
        (lambda: krevelen.assign(mz=[200.1, "x"], intensity=[1, 2]), ValueError, "must hold numbers"),
        (lambda: krevelen.assign(mz=[], intensity=[]), ValueError, "no peaks"),
        (lambda: krevelen.assign({"mz": [200.1, "x"], "I": [1, 2]}), ValueError, ':2: m/z "x" is not a number'),
        (lambda: krevelen.assign({"mz": [200.1, 300.2], "I": [1, np.nan]}), ValueError, "intensity is missing"),
        (lambda: krevelen.assign(RIVER, elemnts="C1-9"), TypeError, 'did you mean "elements"'),
        (lambda: krevelen.assign(RIVER, fdr=5), ValueError, "0.01 is 1%"),
        (lambda: krevelen.assign(RIVER, fdr={}), TypeError, "not dict"),
        (lambda: krevelen.assign(7), TypeError, "give a path"),
        (lambda: krevelen.assign("missing.csv"), FileNotFoundError, "missing.csv"),
        (lambda: krevelen.study([RIVER], gruop="a"), TypeError, 'did you mean "group"'),
        (lambda: krevelen.search(np.nan), ValueError, "NaN"),
        (lambda: krevelen.describe("C6Hx"), ValueError, "character 3"),
        (lambda: krevelen.isobars(-4), ValueError, "from 1 to"),
        (lambda: krevelen.plot("van-krevlen", RIVER), ValueError, "did you mean"),
    ],
)
def test_bad_input_raises(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_single_precision_masses_get_a_warning():
    peaks = krevelen.read(RIVER).to_pandas().astype({"mz": "float32"})
    for call in (
        lambda: krevelen.assign(peaks),
        lambda: krevelen.assign(mz=peaks.mz, intensity=peaks.intensity),
        lambda: krevelen.search(np.float32(400.1)),
    ):
        with pytest.warns(krevelen.KrevelenWarning, match="float32") as caught:
            call()
        assert caught[0].filename == __file__


def test_other_threads_run_and_ctrl_c_stops_a_study(tmp_path):
    for at in range(200):
        (tmp_path / f"{at}.csv").write_bytes(RIVER.read_bytes())

    def interrupt_once_it_has_started():
        while not list(tmp_path.glob("out/samples/*.json")):
            time.sleep(0.01)
        signal.raise_signal(signal.SIGINT)

    # A shell starts a background job with Ctrl-C ignored, and Python then leaves it so.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt_once_it_has_started, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        krevelen.study(tmp_path, output=tmp_path / "out")
    assert not (tmp_path / "out/study.json").exists()


def count_assigned(path):
    return krevelen.assign(path).summary["counts"]["assigned"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_a_forked_process_works():
    expected = count_assigned(RIVER)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(count_assigned, [RIVER]).get(120) == expected


def test_pandas_and_polars_are_optional():
    code = (
        "import sys; sys.modules.update(pandas=None, polars=None); import krevelen; print(len(krevelen.isobars(400)))"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.strip() == "53"
    )


def test_the_tour_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(encoding="utf-8"), re.DOTALL)
    subprocess.run([sys.executable, "-c", "\n".join(blocks)], check=True)
    assert (tmp_path / "results/river.html").exists()
