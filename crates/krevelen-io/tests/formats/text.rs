//! Separators, code pages and rows that hold no peak.

use krevelen_io::{MzList, Rows, Source};
use proptest::prelude::*;

use crate::{list, lists, make, names, points, read, seeded};

fn cells(text: &str) -> Vec<Vec<String>> {
    let rows = Rows::of_source(&Source::from_bytes("file", text.into()), &Default::default()).unwrap();
    rows.head().map(|row| row.cells().map(Into::into).collect()).collect()
}

fn mz_list(text: &str) -> Result<MzList, String> {
    MzList::read(&Source::from_bytes("file", text.into())).map_err(|error| error.to_string())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_mark_within_text_is_no_separator(
        peaks in lists(),
        (separator, mark) in prop::sample::select(&[(",", ";"), (",", "|"), (";", ","), ("|", ";"), ("\t", ";"), (" ", ";")][..]),
        parts in prop::sample::select(vec![&["C6H6", "C7H8"][..], &["1", "2", "3", "4"], &["0.12345", "0.23456"]]),
        has_header: bool,
    ) {
        let rows = make::lines(&peaks, separator).replace('\n', &format!("{separator}{}\n", parts.join(mark)));
        let header = if has_header { ["mz", "intensity", "candidates\n"].join(separator) } else { String::new() };
        prop_assert_eq!(mz_list(&format!("{header}{rows}")).unwrap().values, peaks.iter().map(|peak| peak.0).collect::<Vec<_>>());
        prop_assert_eq!(points(&read(header + &rows), 0), peaks);
    }

    #[test]
    fn names_survive_their_code_page(peaks in lists(), case in 0..10usize, comments in 0..900usize) {
        use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253};
        let (code_page, samples) = [
            (WINDOWS_1252, ["Größe", "São Paulo"]),
            (WINDOWS_1252, ["5 µg", "20 °C"]),
            (WINDOWS_1250, ["Łódź", "Wisła"]),
            (WINDOWS_1251, ["Проба 1", "Проба 2"]),
            (WINDOWS_1253, ["Ποτάμι", "Λίμνη"]),
            // The second byte of ポ is that of a bar.
            (SHIFT_JIS, ["ポンプ", "表層"]),
            (SHIFT_JIS, ["試料1", "試料2"]),
            (GBK, ["长江", "太湖"]),
            (BIG5, ["河水樣品", "湖水"]),
            (EUC_KR, ["한강", "호수"]),
        ][case];
        let rows = samples.map(|name| make::lines(&peaks, ",").replace('\n', &format!(",{name}\n"))).concat();
        let text = format!("{}mz,intensity,sample\n{rows}", "# a remark\n".repeat(comments));
        let reading = read(code_page.encode(&text).0);
        prop_assert_eq!(names(&reading), samples);
        prop_assert_eq!(points(&reading, 1), peaks);
    }
}

#[test]
fn tables_of_text_are_split_as_their_header_is() {
    for (text, last_row) in [
        ("file,group,notes\na,dark,filtered; SPE\nb,light,filtered; SPE\n", &["b", "light", "filtered; SPE"][..]),
        ("file,notes; remarks\na,x; y\nb,x; y\n", &["b", "x; y"]),
        ("file;notes\na;pH 7,5\nb;pH 8,5\n", &["b", "pH 8,5"]),
        ("file;site\na;Lake, North\nb;Lake, South\n", &["b", "Lake, South"]),
        ("file,place\na,53.5512;9.9937\nb,53.5513;9.9938\n", &["b", "53.5513;9.9938"]),
        ("formula,names\nC6H6,a|b\nC7H8,c|d|e\n", &["C7H8", "c|d|e"]),
    ] {
        assert_eq!(cells(text).last().unwrap(), last_row, "{text}");
    }
}

#[test]
fn no_row_is_left_out_in_silence() {
    let rows = make::lines(&list(), ",");
    assert!(read(format!("mz,I\n{rows}Total,99\n")).description.ends_with("1 row without a peak passed over"));
    let marked = read("sample,mz,I\n#1,200.1234,5\nb,200.1234,6\n#1,300.1234,7\nb,300.1234,8\n");
    assert!(marked.warnings[0].contains("2 peaks left out for starting with a comment sign, the first in line 2"));
    let ragged = format!("100.1234,5\n101.1234,6\n{}", rows.replace('\n', ",7\n"));
    assert_eq!(points(&read(ragged), 0).len(), 42);
}

#[test]
fn a_list_of_mz_loses_no_row() {
    let good = "C18H18O8,361.092891,1-\nC17H18O9,365.087806,1-\n";
    for (start, line) in [
        ("name,mz,charge\nC17H18O8,about 349.0929,1-\n", 2),
        ("name,mz,charge\nC17H18O8,?,1-\n", 2),
        ("x,349.O929 or 349.0929,1-\n", 1),
    ] {
        assert!(mz_list(&format!("{start}{good}")).unwrap_err().starts_with(&format!("file:{line}: m/z")), "{start}");
    }
    for start in ["Mass list 2024\n", "name,mz,charge\n,(Th),\n", "# Name; m/z; charge\n"] {
        assert_eq!(mz_list(&format!("{start}{good}")).unwrap().values, [361.092_891, 365.087_806], "{start}");
    }
    assert!(
        mz_list(&format!("name,mz,charge\n{good}acids,,\n")).unwrap().warning.unwrap().starts_with("file:4: 1 row")
    );
    let summed = mz_list(&format!("name,mz,charge\n{good}Total,726.180697,\n")).unwrap();
    assert!(summed.values == [361.092_891, 365.087_806] && summed.warning.unwrap().starts_with("file:4: 1 row"));
    assert_eq!(mz_list("mz\n361,092891\n365,087806\n").unwrap().values, [361.092_891, 365.087_806]);
    assert_eq!(mz_list("mz,intensity,mz_calibrated\n200.1236,5,200.1230\n").unwrap().values, [200.123]);
}
