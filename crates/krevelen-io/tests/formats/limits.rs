use crate::make::{self, Scan};
use crate::{list, refuses, workbooks};

#[test]
fn what_would_fill_the_memory_is_refused() {
    refuses("1".repeat(2 << 20), "longer than the limit of 1 MB");
    refuses(format!("<?xml version=\"1.0\"?><mzML>{}", "<a>".repeat(100)), "deeper than the limit of 64");
    refuses(make::gzip(&[b'\n'; 1 << 20]).repeat(40), "the limit for such a file");
    let bomb = make::array(&[1_000_514, 1_000_523, 1_000_574], &make::base64(vec![0; 4 << 20], true));
    refuses(make::mzml_of(&make::spectrum(1, 10, "", &bomb)), "longer than announced");
    refuses(make::mzml(&[Scan::of(&list())], true).replace("Length=\"40\"", "Length=\"9999999999\""), "limit of");
    let past_the_limit = format!("Length=\"{}\"", (32 << 20) + 1);
    refuses(make::mzml(&[Scan::of(&list())], true).replace("Length=\"40\"", &past_the_limit), "limit of 33554432");
    refuses(make::bruker_ascii(1, &list()).replace(",40,", ",33554433,"), "limit of 33554432");
    refuses(format!("<table><tr>{}</table>", "<td colspan=1000>".repeat(23_000)), "more cells than the limit");
    let cell = r#"<table:table-cell table:number-columns-repeated="9000" office:value-type="float" office:value="1"/>"#;
    refuses(
        workbooks::ods(&format!(r#"<table:table-row table:number-rows-repeated="9000">{cell}</table:table-row>"#)),
        "more cells than the limit",
    );
}
