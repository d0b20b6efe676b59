//! The tables of LC programs. Each holds an ion at 2.5 and at 9 minutes, and another at 5.

use krevelen_io::{ReadOptions, Source};
use proptest::prelude::*;

type Features = Vec<(f64, f64, f64)>;

/// Each sample's name, and the m/z, height and time of its rows.
fn samples(text: &str) -> Vec<(String, Features)> {
    let reading = krevelen_io::read(&Source::from_bytes("features", text.into()), &ReadOptions::default()).unwrap();
    let rows = |sample: krevelen_io::Sample| {
        let peaks = sample.spectrum.peaks().iter().map(|peak| (peak.mz, peak.intensity, peak.time.unwrap()));
        (sample.name.unwrap_or_default(), peaks.collect())
    };
    reading.samples.into_iter().map(rows).collect()
}

/// A table whose rows follow a pattern, in which MZ, MIN, SEC, ONE and TWO stand for the values.
fn table(header: &str, pattern: &str) -> String {
    let features = [("353.0878", 2.5, 81_000, 7_000), ("353.0879", 9.0, 52_000, 0), ("367.1035", 5.0, 3_300, 640_000)];
    let row = |(mz, minutes, one, two): (&str, f64, u32, u32)| {
        let row = pattern
            .replace("MZ", mz)
            .replace("MIN", &minutes.to_string())
            .replace("SEC", &(60.0 * minutes).to_string());
        row.replace("ONE", &one.to_string()).replace("TWO", &two.to_string()) + "\n"
    };
    format!("{header}\n{}", features.map(row).concat())
}

fn first() -> Features {
    vec![(353.0878, 81_000.0, 2.5), (353.0879, 52_000.0, 9.0), (367.1035, 3_300.0, 5.0)]
}

#[test]
fn samples_are_told_from_identifiers_times_and_other_measures() {
    let ms_dial = ",,,,,Class,x,x,x,x\n,,,,,Batch ID,1,1,Average,Stdev\n\
        Alignment ID,Average Rt(min),Average Mz,Reference m/z,S/N average,MS/MS spectrum,a,b,x,x";
    for (header, pattern, names) in [
        (
            ",mzmed,mzmin,mzmax,rtmed,rtmin,rtmax,npeaks,KO,WT,a,b,isotopes,pcgroup",
            "FT1,MZ,MZ,MZ,SEC,1,900,2,1,1,ONE,TWO,,7",
            ["a", "b"],
        ),
        ("mzmed,rtmed,npeaks,ms_level,a,b", "FT1,MZ,SEC,2,1,ONE,TWO", ["a", "b"]),
        (
            "row ID,row m/z,row retention time,partners,a Peak area,a Peak height,b Peak area,b Peak height,",
            "7,MZ,MIN,3483;3488,-5,ONE,9,TWO,",
            ["a Peak height", "b Peak height"],
        ),
        (
            "id,area,rt,mz,height,datafile:a:mz,datafile:a:height,datafile:b:mz,datafile:b:height",
            "1,9e6,MIN,MZ,9e5,MZ,ONE,MZ,TWO",
            ["a", "b"],
        ),
        (ms_dial, "0,MIN,MZ,null,5000.5,91.1:20 93.2:7,ONE,TWO,44000,1200", ["a", "b"]),
        (
            "label,groupId,medMz,medRt,maxQuality,compound,ppmDiff,parent,a,b",
            ",12,MZ,MIN,0.8,acid,-0.4,MZ,ONE,TWO",
            ["a", "b"],
        ),
        (
            "id_number,mz,rtime,rtime_left_base,parent_masstrack_id,peak_area,snr,a,b",
            "F1,MZ,SEC,100,4000,9000000,2500,ONE,TWO",
            ["a", "b"],
        ),
        ("Time,m/z,Calibrated m/z,a.raw,Peak Area,b.raw", "MIN,MZ,MZ,ONE,-0.9,TWO", ["a.raw", "b.raw"]),
        ("name,m/z,RT [min],a,b", "unknown,MZ,MIN,ONE,TWO", ["a", "b"]),
        ("name,m/z,retention time,a,b", "unknown,MZ,SEC,ONE,TWO", ["a", "b"]),
    ] {
        let second = vec![(353.0878, 7_000.0, 2.5), (367.1035, 640_000.0, 5.0)];
        assert_eq!(
            samples(&table(header, pattern)),
            [(names[0].into(), first()), (names[1].into(), second)],
            "{header}"
        );
    }
}

#[test]
fn a_table_of_one_sample_keeps_its_rows() {
    for (header, pattern) in [
        ("mz,mzmin,mzmax,rt,rtmin,rtmax,into,intb,maxo,sn,sample", "MZ,MZ,MZ,SEC,1,900,9e6,9e6,ONE,30,1"),
        ("PeakID,Scans,RT left(min),RT (min),Precursor m/z,Height,Area,Model masses", "1,77,0.1,MIN,MZ,ONE,9e6,91"),
        ("Molecular Formula,Time,Index,m/z,Calibrated m/z,Peak Height,Peak Area,File", "C9,MIN,0,MZ,MZ,ONE,-1.1,a.raw"),
        ("mass,abundance,RT", "MZ,ONE,MIN"),
    ] {
        assert_eq!(samples(&table(header, pattern)), [(String::new(), first())], "{header}");
    }
}

proptest! {
    #![proptest_config(crate::seeded())]
    #[test]
    fn every_feature_comes_back_with_its_time(rows in prop::collection::vec((1_000_000..9_000_000u32, 1..1_000_000u32, 1..3000u32), 2..60)) {
        let mut features: Features = rows.iter().map(|(mz, height, time)| (f64::from(*mz) / 1e4, f64::from(*height), f64::from(*time) / 100.0)).collect();
        let lines: String = features.iter().map(|(mz, height, time)| format!("1,{mz:.4},{time},{height}\n")).collect();
        let mut read = samples(&format!("row ID,row m/z,row retention time,a Peak area\n{lines}")).remove(0).1;
        for list in [&mut features, &mut read] {
            list.sort_by(|a, b| a.partial_cmp(b).unwrap());
        }
        prop_assert_eq!(read, features);
    }
}
