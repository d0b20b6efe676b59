//! HTML and XML that are saved under the name of a workbook, and formulae that were never calculated.

use proptest::prelude::*;

use crate::{list, lists, make, names, points, read, read_with, refuses, seeded, workbooks};

fn html_rows(peaks: &[(f64, f64)]) -> String {
    peaks.iter().map(|(mz, height)| format!("<tr><td>{mz}</td><td><b>{height}</b>&nbsp;</td></tr>\n")).collect()
}

fn xml_spreadsheet(rows: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?><Workbook xmlns=\"urn:schemas-microsoft-com:office:spreadsheet\"><Worksheet ss:Name=\"Peaks\"><Table>{rows}</Table></Worksheet></Workbook>"
    )
}

fn xml_cell(kind: &str, value: impl std::fmt::Display) -> String {
    format!("<Cell><Data ss:Type=\"{kind}\">{value}</Data></Cell>")
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn html_is_read_however_it_is_written(peaks in lists(), closes: bool, shouts: bool, is_bare: bool, share in 0.3..0.9) {
        let table = format!("<table border=1><!-- <tr> --><tr><th>m/z</th><th>Peak<br>height</th></tr>{}</table>", html_rows(&peaks));
        let head = "<!DOCTYPE html><meta charset=utf-8><script>if (1<2) '<table>'</script>";
        let mut page = format!("{}{table}", if is_bare { "" } else { head });
        if !closes {
            page = page.replace("</td>", "").replace("</tr>", "");
        }
        if shouts {
            page = page.replace("<t", "<T");
        }
        prop_assert_eq!(points(&read(page.clone()), 0), peaks);
        prop_assert!(read_with(&page[..(share * page.len() as f64) as usize], |_| {}).is_err(), "cut off");
    }

    #[test]
    fn an_xml_spreadsheet_is_read(peaks in lists(), column in 3..9usize) {
        let row = |first: String, second: String, third: String| {
            format!("<Row>{first}{second}{}</Row>", third.replace("<Cell", &format!("<Cell ss:Index=\"{column}\"")))
        };
        let [sample, mz, height] = ["sample", "m/z", "I"].map(|name| xml_cell("String", name));
        let mut rows = row(sample, mz, height);
        for name in ["a &amp; b", "&#956;"] {
            rows.extend(peaks.iter().map(|peak| row(xml_cell("String", name), xml_cell("Number", peak.0), xml_cell("Number", peak.1))));
        }
        let reading = read(xml_spreadsheet(&rows));
        prop_assert_eq!(names(&reading), ["a & b", "μ"]);
        prop_assert_eq!(points(&reading, 1), peaks);
    }
}

#[test]
fn cells_of_html_keep_their_columns_and_their_digits() {
    let page = "<html><meta charset=\"windows-1251\"><table><tr><td>Site<td>Lake</table><table>\
        <tr><td>sample<td>a<td>b<td>m/z<td>I\
        <tr><td rowspan=2>р1<td colspan=2><td x:num=\"200.123456\">200.12<td>5\
        <tr><td><td><td>300.123456<td>6\
        <tr><td>р2<td><td><td>400.123456<td>7</table>";
    let reading = read(encoding_rs::WINDOWS_1251.encode(page).0);
    assert_eq!(names(&reading), ["р1", "р2"]);
    assert_eq!(points(&reading, 0), [(200.123_456, 5.0), (300.123_456, 6.0)]);
    let two = format!("<table>{}</table><table>{}</table>", html_rows(&list()[..9]), html_rows(&list()[9..]));
    refuses(two.clone(), "choose one with --sheet");
    assert_eq!(points(&read_with(two, |options| options.sheet = Some("2".into())).unwrap(), 0), list()[9..]);
    refuses("<!DOCTYPE html><p>Sign in</p>", "a web page without a table");
}

#[test]
fn a_formula_without_a_stored_value_is_refused_where_it_matters() {
    let sheet = |formulae: &[(usize, usize)]| {
        let row = |(at, peak): (usize, &(f64, f64))| {
            let cell = |(column, value): (usize, f64)| match formulae.contains(&(at + 2, column)) {
                true => "<c><f>1*1</f><v></v></c>".to_string(),
                false => format!("<c><v>{value}</v></c>"),
            };
            format!(
                "<row r=\"{}\">{}</row>",
                at + 2,
                [peak.0, peak.1, 7.0].into_iter().enumerate().map(cell).collect::<String>()
            )
        };
        let header = ["m/z", "I", "KMD"].map(|name| format!("<c t=\"inlineStr\"><is><t>{name}</t></is></c>")).concat();
        workbooks::xlsx_of(&format!(
            "<row r=\"1\">{header}</row>{}",
            list().iter().enumerate().map(row).collect::<String>()
        ))
    };
    refuses(sheet(&[(2, 0), (2, 1), (2, 2)]), "row 2 has a formula without a stored value in column 1");
    refuses(sheet(&[(9, 1)]), "row 9 has a formula without a stored value in column 2");
    refuses(sheet(&(2..42).flat_map(|row| [(row, 0), (row, 1)]).collect::<Vec<_>>()), "row 2 has a formula");
    assert_eq!(points(&read(sheet(&[(2, 2), (9, 2)])), 0), list());
    let rows =
        make::lines(&list(), "</Data></Cell><Cell><Data>").replace('\n', "</Data></Cell></Row><Row><Cell><Data>");
    let last = "900.1234</Data></Cell><Cell ss:Formula=\"=1\"/></Row>";
    refuses(xml_spreadsheet(&format!("<Row><Cell><Data>{rows}{last}")), "row 41 has a formula");
}
