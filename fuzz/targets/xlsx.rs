//! The rows of an xlsx sheet.
#![no_main]

const PACKAGE: &str = r#"<Relationships><Relationship Id="book" Target="xl/workbook.xml"
    Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>"#;
const BOOK: &str = r#"<workbook><sheets><sheet name="Peaks" sheetId="1" r:id="one"/></sheets></workbook>"#;
const PARTS: &str = r#"<Relationships><Relationship Id="one" Target="worksheets/sheet1.xml"
    Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"/></Relationships>"#;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let book = krevelen_fuzz::zip(&[
        ("_rels/.rels", PACKAGE.as_bytes()),
        ("xl/workbook.xml", BOOK.as_bytes()),
        ("xl/_rels/workbook.xml.rels", PARTS.as_bytes()),
        ("xl/worksheets/sheet1.xml", &[b"<worksheet><sheetData>", bytes, b"</sheetData></worksheet>"].concat()),
    ]);
    krevelen_fuzz::read(&[&book.unwrap()]);
});
