use krevelen_io::{Column, Format, Table};

use crate::{list, make, points, read, read_with, refuses};

/// Sheets of comma-separated cells. A cell that starts with an apostrophe is text, in which | stands for a comma.
fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    for (name, text) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (line, row) in text.lines().zip(2..) {
            for (cell, column) in line.split(',').zip(1..) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write_number(row, column, number),
                    Err(_) => sheet.write_string(row, column, cell.trim_start_matches('\'').replace('|', ",")),
                }
                .unwrap();
            }
        }
    }
    book.save_to_buffer().unwrap()
}

pub fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        r#"<office:document-content><office:body><office:spreadsheet><table:table table:name="Peaks">{rows}</table:table></office:spreadsheet></office:body></office:document-content>"#
    );
    make::zip(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml", "<manifest:manifest/>".into()),
        ("content.xml", content.into()),
    ])
}

/// A workbook whose one sheet has these rows, as XML.
pub fn xlsx_of(rows: &str) -> Vec<u8> {
    let mut book = zip::ZipArchive::new(std::io::Cursor::new(xlsx(&[("Peaks", "")]))).unwrap();
    let names: Vec<String> = book.file_names().map(|name| name.unwrap().into()).collect();
    let mut part = |name: &str| match name {
        "xl/worksheets/sheet1.xml" => format!("<worksheet><sheetData>{rows}</sheetData></worksheet>").into(),
        _ => std::io::read_to_string(book.by_name(name).unwrap()).unwrap().into(),
    };
    make::zip(&names.iter().map(|name| (name.as_str(), part(name))).collect::<Vec<_>>())
}

#[test]
fn the_sheet_of_peaks_is_found_with_its_numbers_as_text_or_not() {
    let peaks = "Title\nm/z,I\n'200|1234,'5\n300.125,6\n'400|5678,'1.234";
    let book = xlsx(&[("Notes", "operator,date\nnone,2024"), ("Peaks", peaks)]);
    assert_eq!(points(&read(book.clone()), 0), [(200.1234, 5.0), (300.125, 6.0), (400.5678, 1234.0)]);
    refuses(&book[..book.len() / 2], "cut off");
    let cell = |value: f64| format!(r#"<table:table-cell office:value-type="float" office:value="{value}"/>"#);
    let rows: String = list()
        .iter()
        .map(|peak| format!("<table:table-row>{}{}</table:table-row>", cell(peak.0), cell(peak.1)))
        .collect();
    assert_eq!(points(&read(ods(&rows)), 0), list());
}

#[test]
fn sheets_of_classes_are_joined_and_other_sheets_need_a_choice() {
    let (first, second) = (make::lines(&list()[..9], ","), make::lines(&list()[9..], ","));
    let (first, second) = (format!("Exp. m/z,Rel. Abundance,Molecular Formula\n{first}"), format!("m/z,I\n{second}"));
    assert_eq!(
        points(&read(xlsx(&[("General", "Class,Peaks\nO5,9"), ("N1 O5 13C1 ", &first), ("No Hit", &second)])), 0),
        list()
    );
    let samples = xlsx(&[("S1", &second), ("S2", &first)]);
    refuses(samples.clone(), "\"S1\", \"S2\"; choose one with --sheet");
    assert_eq!(points(&read_with(samples, |options| options.sheet = Some("s2".into())).unwrap(), 0), list()[..9]);
}

#[test]
fn every_format_that_is_written_reads_back_and_text_stays_text() {
    let names = ["=A1", "+cmd|x", "@a;\"b\"", "水"];
    let table = Table::from_iter([
        Column::numbers("mz", list().iter().map(|peak| Some(peak.0))),
        Column::integers("intensity", list().iter().map(|peak| Some(peak.1))),
        Column::numbers("sn", [None; 40]),
        Column::texts("sample", (0..40).map(|row| Some(names[row / 10]))),
    ]);
    for format in Format::ALL {
        let mut bytes = Vec::new();
        table.write(*format, &mut bytes).unwrap();
        assert!(*format != Format::Csv || String::from_utf8_lossy(&bytes).contains(",'=A1\n"));
        let reading = read(bytes);
        assert_eq!([0, 1, 2, 3].map(|at| reading.samples[at].name.clone().unwrap()), names, "{format}");
        assert_eq!([0, 1, 2, 3].map(|at| points(&reading, at)).concat(), list(), "{format}");
    }
}

#[test]
fn dates_and_times_read_as_they_show() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    for (column, days, shape) in
        [(0, 45292.0, "dd.mm.yyyy"), (1, 45323.75, "d/m/yy h:mm"), (2, 0.25, "h:mm"), (3, 1.5, "[h]:mm:ss")]
    {
        sheet.write_number_with_format(0, column, days, &rust_xlsxwriter::Format::new().set_num_format(shape)).unwrap();
    }
    let source = krevelen_io::Source::from_bytes("dates.xlsx", book.save_to_buffer().unwrap());
    let rows = krevelen_io::Rows::of_source(&source, &Default::default()).unwrap();
    let cells: Vec<&str> = rows.head().next().unwrap().cells().collect();
    assert_eq!(cells, ["2024-01-01", "2024-02-01 18:00:00", "06:00:00", "36:00:00"]);
}
