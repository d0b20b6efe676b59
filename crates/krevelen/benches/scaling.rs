//! The time and memory of the `krevelen` command, as ratios within one run. A word runs only the parts that hold it.
//!
//!     cargo bench -p krevelen --bench scaling [-- assign|threads|reading|describe|together|study|model|runs|transients]
//!
//! Memory is read from /proc, so it is measured on Linux only.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// Seconds and peak memory in MB of one command line, at best of some runs.
fn measure(folder: &Path, line: &str, runs: usize) -> (f64, f64) {
    let once = |_| {
        let _ = std::fs::remove_dir_all(folder.join("out"));
        let (start, mut command) = (Instant::now(), Command::new(env!("CARGO_BIN_EXE_krevelen")));
        let mut child =
            command.arg("--quiet").args(line.split(' ')).current_dir(folder).stdout(Stdio::null()).spawn().unwrap();
        let status = format!("/proc/{}/status", child.id());
        let watch = std::thread::spawn(move || {
            let peak = || {
                std::thread::sleep(Duration::from_millis(4));
                let text = std::fs::read_to_string(&status).ok()?;
                text.lines()
                    .find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<f64>().ok())
            };
            std::iter::from_fn(peak).last().unwrap_or(f64::NAN) / 1024.0
        });
        assert!(child.wait().unwrap().success(), "{line}");
        (start.elapsed().as_secs_f64(), watch.join().unwrap())
    };
    (0..runs).map(once).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
}

fn compare(folder: &Path, what: &str, lines: [&str; 2], runs: usize) {
    // In turn, so that a machine whose speed wanders treats both alike.
    let turns: Vec<[(f64, f64); 2]> = (0..runs).map(|_| lines.map(|line| measure(folder, line, 1))).collect();
    let [(time, memory), (other_time, other_memory)] =
        [0, 1].map(|side| turns.iter().map(|turn| turn[side]).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap());
    println!(
        "{what}: {time:.4} s and {memory:.0} MB, then {other_time:.4} s and {other_memory:.0} MB: time {:.2}x, memory {:.1}x",
        other_time / time,
        other_memory / memory
    );
}

/// Simulates NAME.csv, and returns its number of peaks.
fn simulate(folder: &Path, name: &str, flags: &str) -> usize {
    measure(folder, &format!("simulate {flags} -o {name}.csv"), 1);
    std::fs::read_to_string(folder.join(format!("{name}.csv"))).unwrap().lines().count() - 1
}

fn assign(folder: &Path) {
    // More peaks at one resolving power overlap more, and so are a harder problem as well as a larger one.
    for (kind, sample, sizes) in [
        ("oils, as crowded", "oil-appi", [(4000, 300_000), (34_500, 3_000_000)]),
        ("oils, more crowded", "oil-appi", [(3900, 1_500_000), (37_300, 1_500_000)]),
        ("rivers, more crowded", "nom", [(1400, 500_000), (15_000, 500_000)]),
    ] {
        let peaks = [("small", sizes[0]), ("large", sizes[1])].map(|(name, (compounds, power))| {
            simulate(folder, name, &format!("--sample {sample} --compounds {compounds} --resolving-power {power}"))
        });
        compare(folder, &format!("{kind}: {peaks:?} peaks"), ["assign small.csv -o out", "assign large.csv -o out"], 9);
    }

    let peaks = simulate(folder, "river", "--compounds 7500");
    compare(
        folder,
        &format!("{peaks} peaks, without and with the report"),
        ["assign river.csv -o out --no-report", "assign river.csv -o out"],
        9,
    );
    let (path, settings) = (folder.join("river.csv"), krevelen::Settings::default());
    let table = krevelen::assign(&path, &settings).unwrap()[0].peak_table();
    let read_and_write = |run: usize| {
        let start = Instant::now();
        krevelen::read(&path, &settings).unwrap();
        table
            .write(krevelen::Format::Csv, &mut std::fs::File::create(folder.join(format!("floor{run}.csv"))).unwrap())
            .unwrap();
        start.elapsed().as_secs_f64()
    };
    let floor = (0..9).map(read_and_write).fold(f64::INFINITY, f64::min) + measure(folder, "--version", 30).0;
    let whole = measure(folder, "assign river.csv -o out --no-report", 9).0;
    println!("starting, reading and writing alone: {floor:.4} s; assign takes {:.1}x that", whole / floor);
}

/// Simulates samples of about 8,000 peaks, of ten mixtures, into a folder of their own.
fn samples(folder: &Path, count: usize) {
    let one = |at: usize| {
        simulate(
            folder,
            &format!("of{count}/{at:04}"),
            &format!("--compounds 3700 --seed {} --replicate {at}", at % 10),
        )
    };
    if !folder.join(format!("of{count}")).exists() {
        println!("{count} samples of {} peaks on average", (0..count).map(one).sum::<usize>() / count);
    }
}

fn threads(folder: &Path) {
    samples(folder, 100);
    compare(
        folder,
        "100 spectra on 2 threads and on 1",
        ["assign of100 -o out --threads 2", "assign of100 -o out --threads 1"],
        5,
    );
}

fn reading(folder: &Path) {
    let peak = |scan: usize, at: usize| {
        format!(
            "{:.6} {}\n",
            150.0 + 0.07 * at as f64 + 1e-5 * ((at * at + scan) % 7) as f64 + 0.05 * (at as f64).sin().abs(),
            1 + at % 997
        )
    };
    for scans in [30, 300] {
        let scan =
            |scan: usize| format!("BEGIN IONS\n{}END IONS\n", (0..10_000).map(|at| peak(scan, at)).collect::<String>());
        std::fs::write(folder.join(format!("{scans}.mgf")), (0..scans).map(scan).collect::<String>()).unwrap();
    }
    compare(folder, "runs of 30 and 300 scans", ["peaks 30.mgf", "peaks 300.mgf"], 3);
}

fn describe(folder: &Path) {
    for count in [100_000, 1_000_000] {
        let list: String =
            (0..count).map(|at| format!("C{}H{}O{}\n", 10 + at % 41, 2 + 2 * (at % 11), at % 13)).collect();
        std::fs::write(folder.join(format!("{count}.txt")), list).unwrap();
    }
    compare(folder, "100,000 and 1,000,000 formulae", ["describe --from 100000.txt", "describe --from 1000000.txt"], 2);
    compare(folder, "--version and describe C6H6", ["--version", "describe C6H6"], 100);
}

fn together(folder: &Path) {
    samples(folder, 100);
    let lines = ["assign of100 -o out --no-report", "study of100 -o out --alone"];
    for (what, alone) in ["assigned", "studied alone"].into_iter().zip(lines) {
        compare(folder, &format!("100 samples {what}, then studied together"), [alone, "study of100 -o out"], 1);
    }
}

fn study(folder: &Path) {
    [100, 1000].into_iter().for_each(|count| samples(folder, count));
    let [small, large] = [100, 1000].map(|count| {
        // Samples ten apart are of one mixture, and make a pair.
        let row = |at: usize| format!("{at:04},{},{}-{},{at}\n", at / 10 % 2, at / 20, at % 10);
        let rows: String = (0..count).map(row).collect();
        std::fs::write(folder.join(format!("{count}.csv")), format!("sample,light,site,dose\n{rows}")).unwrap();
        format!("study of{count} --metadata {count}.csv --group light --pair site --correlate dose -o out")
    });
    compare(folder, "studies of 100 and 1,000 samples", [&small, &large], 1);
}

/// 200 samples of 20,000 formulae, a fifth of which each sample lacks. They are given, so no time goes to assigning.
fn model(folder: &Path) {
    let noise = |a: usize, b: usize| ((a * 7919 + b * 104_729) as f64).sin().abs() * 1e4 % 1.0;
    let names: Vec<String> = (0..200).map(|at| format!("s{at}")).collect();
    let row = |at: usize| {
        let height =
            |sample: usize| if noise(sample, at) < 0.2 { 0.0 } else { (1e5 * (1.0 + noise(at, sample))).round() };
        let heights: Vec<String> = (0..names.len()).map(|sample| height(sample).to_string()).collect();
        format!("C{}H{}O{},{}\n", 20 + at % 50, 10 + 2 * (at / 50 % 20), 1 + at / 1000, heights.join(","))
    };
    std::fs::write(
        folder.join("wide.csv"),
        format!("formula,{}\n{}", names.join(","), (0..20_000).map(row).collect::<String>()),
    )
    .unwrap();
    let design: String = (0..names.len()).map(|at| format!("s{at},site{},crop{}\n", at % 4, at / 4 % 3)).collect();
    std::fs::write(folder.join("design.csv"), format!("sample,site,crop\n{design}")).unwrap();
    let plain = "study wide.csv --keep-formulae --metadata design.csv -o out";
    compare(
        folder,
        "a study without and with a model of three terms",
        [plain, &format!("{plain} --model site*crop")],
        3,
    );
}

fn runs(folder: &Path) {
    for scans in [300, 3000] {
        measure(folder, &format!("simulate --minutes 20 --scans {scans} -o {scans}.mzML"), 1);
    }
    let [short, long] = [300, 3000].map(|scans| format!("assign {scans}.mzML --segment 1 -o out --no-report"));
    compare(folder, "runs of 300 and 3,000 scans in 20 segments", [&short, &long], 3);
}

fn transients(folder: &Path) {
    measure(folder, "simulate --resolving-power 800000 --compounds 8000 -o river.d", 1);
    let bare = |_| {
        let (start, bytes) = (Instant::now(), std::fs::read(folder.join("river.d/fid")).unwrap());
        let mut samples: Vec<f32> =
            bytes.as_chunks().0.iter().map(|sample| i32::from_le_bytes(*sample) as f32).collect();
        samples.resize(2 * samples.len(), 0.0);
        let plan = realfft::RealFftPlanner::new().plan_fft_forward(samples.len());
        plan.process(&mut samples, &mut plan.make_output_vec()).unwrap();
        start.elapsed().as_secs_f64()
    };
    let bare = (0..5).map(bare).fold(f64::INFINITY, f64::min);
    for mode in ["magnitude", "absorption"] {
        let (time, memory) = measure(folder, &format!("peaks river.d --transform {mode}"), 5);
        println!(
            "8 million points in {mode} mode: {time:.2} s and {memory:.0} MB, {:.1}x the bare transform",
            time / bare
        );
    }
}

fn main() {
    let (folder, wanted) = (
        tempfile::tempdir().unwrap(),
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect::<Vec<_>>(),
    );
    for (name, part) in [
        ("assign", assign as fn(&Path)),
        ("threads", threads),
        ("reading", reading),
        ("describe", describe),
        ("together", together),
        ("study", study),
        ("model", model),
        ("runs", runs),
        ("transients", transients),
    ] {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            part(folder.path());
        }
    }
}
