use proptest::prelude::*;

use crate::{list, lists, make, points, read, read_with, refuses, seeded};

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_table_reads_the_same_however_it_is_saved(
        peaks in lists(),
        separator in prop::sample::select(&[",", ";", "\t", "   "][..]),
        line_end in prop::sample::select(&["\n", "\r\n", "\r"][..]),
        title in prop::sample::select(&["", "Probe Müller, 12.03.2024\n\n"][..]),
        (commas, swapped, has_header, trailing, reversed) in any::<(bool, bool, bool, bool, bool)>(),
        encoding in 0..5,
    ) {
        let row = |mz: String, height: String| {
            let cells = if swapped { [height, mz] } else { [mz, height] };
            cells.join(separator) + if trailing { separator } else { "" } + "\n"
        };
        let decimals = |mz: f64| format!("{mz:.6}").replace('.', if commas && separator != "," { "," } else { "." });
        let mut rows: Vec<String> = peaks.iter().map(|(mz, height)| row(decimals(*mz), height.to_string())).collect();
        if reversed {
            rows.reverse();
        }
        let header = if has_header { row("M/Z".into(), "Intensity".into()) } else { String::new() };
        let text = format!("{title}{header}{}", rows.concat()).replace('\n', line_end);
        let bytes = match encoding {
            0 => text.clone().into_bytes(),
            1 => format!("\u{feff}{text}").into_bytes(),
            2 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            3 => text.chars().map(|letter| letter as u8).collect(),
            _ => make::gzip(text.as_bytes()),
        };
        prop_assert_eq!(points(&read(bytes), 0), peaks, "{}", text);
    }
}

#[test]
fn the_measured_mz_and_the_absolute_intensity_are_taken() {
    // M and I stand where the measurement is, and x where something else is.
    for (header, shape) in [
        ("#,m/z,Res.,S/N,I,I %,FWHM", "xMxxIxx"),
        ("Meas. m/z,#,m/z,err [ppm],I", "MxxxI"),
        ("m/z,Relative,Intensity,Resolution,Noise", "MxIxx"),
        ("Mass,Intensity,Relative,Theo. Mass,Delta (ppm)", "MIxxx"),
        ("Peak Location,Scaled Peak Height,Abs. Abundance,Resolving Power", "MxIx"),
        ("Exp. m/z,Recal m/z,Theor. Mass,Error,Rel. Abundance,Signal2Noise", "MxxxIx"),
        ("peak_id,scan_num,mz,intensity,fwhm,signal_noise", "xxMIxx"),
        ("Index,Calibrated m/z,m/z,Calculated m/z,Peak Area,Peak Height", "xxMxxI"),
        ("Mass/Charge,Area,Height,Width,Width at 50%,Resolution", "MxIxxx"),
        ("Observed Intens,calc. m/z,Observed m/z", "IxM"),
    ] {
        let row = |(mz, height): &(f64, f64)| {
            let cell = |kind: char| {
                if kind == 'M' {
                    *mz
                } else if kind == 'I' {
                    *height
                } else {
                    7.0
                }
                .to_string()
            };
            shape.chars().map(cell).collect::<Vec<_>>().join(",") + "\n"
        };
        assert_eq!(
            points(&read(format!("{header}\n{}", list().iter().map(row).collect::<String>())), 0),
            list(),
            "{header}"
        );
    }
}

#[test]
fn an_ambiguous_table_names_the_flag_that_settles_it() {
    refuses(
        "m/z,m/z,intensity\n200.1234,200.1235,5\n",
        "\"m/z\" (column 1), \"m/z\" (column 2); choose one with --mz-column",
    );
    let table = "m/z,intensity,m/z,intensity\n200.1234,5,300.1234,6\n201.1234,7,301.1234,8\n";
    let second = read_with(table, |options| {
        (options.mz_column, options.intensity_column) = (Some("3".into()), Some("4".into()))
    });
    assert_eq!(points(&second.unwrap(), 0), [(300.1234, 6.0), (301.1234, 8.0)]);
}

#[test]
fn long_and_wide_tables_give_a_spectrum_for_each_sample() {
    for table in ["sample,mz,intensity\na,200.1,5\n'=b,200.1,6\na,300.2,7\n", "mz,a,=b\n200.1,5,6\n300.2,7,NA\n"] {
        let reading = read(table);
        assert_eq!([0, 1].map(|at| reading.samples[at].name.clone().unwrap()), ["a", "=b"]);
        assert_eq!([points(&reading, 0), points(&reading, 1)], [vec![(200.1, 5.0), (300.2, 7.0)], vec![(200.1, 6.0)]]);
    }
}

#[test]
fn a_bad_row_is_never_passed_over() {
    let rows = make::lines(&list(), ",");
    for bad in ["#DIV/0!,5", "#N/A,5", "#####,5", "2OO.1,5", "200.1,", "-200.1,5", "200.1,-5"] {
        refuses(format!("mz,intensity\n{bad}\n{rows}"), "file:2:");
        refuses(format!("mz,intensity\n{rows}{bad}\n"), "file:42:");
    }
    refuses(format!("mz,intensity\n{rows}700.12"), "file:42:");
    assert_eq!(points(&read(format!("mz,intensity\n# well done!\n{rows}Total,99\n")), 0), list());
}

fn shaped(header: &str, row: impl Fn(usize, f64, f64) -> String) -> String {
    header.to_string()
        + &list()
            .iter()
            .enumerate()
            .map(|(at, (mz, height))| format!("\n{}", row(at, *mz, *height)))
            .collect::<String>()
        + "\n"
}

#[test]
fn cells_stay_under_their_names() {
    for table in [
        shaped("\"mz\" \"intensity\"", |at, mz, height| format!("\"{}\" {mz} {height}", 3 + 2 * at)),
        shaped("m/z z I S/N", |at, mz, height| format!("{mz} {} {height} 6.4", if at % 3 == 0 { "1-" } else { "" })),
        shaped("V1,V2,V3", |_, mz, height| format!("{mz},{height},7")),
        shaped(",0,1", |at, mz, height| format!("{at},{mz},{height}")),
        shaped("#Point,X(Thomsons),Y(Counts)", |at, mz, height| format!("{at},{mz},{height}")),
        shaped("Mass (charge),Mass/Charge,I..,I", |_, mz, height| format!("7,{mz},7%,{height}")),
        shaped("Exact m/z,Mass,i-FIT,RA", |_, mz, height| format!("7,{mz},7,{height}")),
        shaped("mz,rt,intensity", |at, mz, height| format!("{mz},{},{height}", at % 4)),
    ] {
        assert_eq!(points(&read(table.clone()), 0), list(), "{table}");
    }
    refuses(
        shaped("mz,intensity", |_, mz, height| format!("{mz},{height}").replace('.', ",")),
        "more cells than the header",
    );
    refuses(shaped("mz,intensity", |_, mz, _| format!("{mz},4,172,039")), "more cells than the header");
}

#[test]
fn samples_are_neither_pooled_nor_invented() {
    let names = |table: String| crate::names(&read(table));
    let long = |header: &str| shaped(header, |_, mz, height| format!("{mz},{height},1\n{mz},{height},2"));
    for header in ["mz,I,sample", "mz,I,Raw file", "mz,I,Sample No.", "mz,I,replicate"] {
        assert_eq!(names(long(header)), ["1", "2"], "{header}");
    }
    assert!(read(long("mz,I,bottle")).warnings[0].contains("several samples"));
    assert_eq!(points(&read(long("mz,I,ms_level")), 0), list());
    assert_eq!(
        names(shaped("mz,I,polarity", |_, mz, height| format!("{mz},{height},+\n{mz},{height},-"))),
        ["neg", "pos"]
    );
    let wide = |header: &str| shaped(header, |_, mz, height| format!("{mz},0.4,{},{}", 1e3 * height, 2e3 * height));
    assert_eq!(names(wide("mz,unheard_of,SRFA_20_ppm,Res_1")), ["SRFA_20_ppm", "Res_1"]);
    assert_eq!(names(wide("mz,OC,PW_int,Blank")), ["PW_int", "Blank"]);
    assert!(read(wide("mz,OC,I,II")).warnings[0].contains("\"II\""));
}
