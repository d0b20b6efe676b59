use std::collections::BTreeSet;

use super::{Desk, column, rows};

#[test]
fn adducts_and_roughness_are_flags() {
    let (desk, soil) = (Desk::new(), "simulate --sample soil --compounds 500");
    desk.ok(&format!("{soil} --adducts [M+Na-2H]-=0.3,[M+Br]- -o soil.csv"));
    let ions: BTreeSet<String> = column(&rows(&desk.read("soil.truth.csv")), "ion").into_iter().collect();
    assert!(ions.iter().eq(["[M+Br]-", "[M+Na-2H]-", "[M-H]-"]), "{ions:?}");
    let list = |flags: &str| desk.ok(&format!("{soil} {flags} -o -")).out;
    assert!(list("") == list("--roughness 0") && list("") != list("--roughness 1"));
    assert!(list("--adducts [M+Br]-") == list("--adducts [M+Br]-=0.1"));
    for (flags, words) in [
        ("--roughness 2", "from 0 to 1"),
        ("--adducts [M+K]+", "cannot be seen in --mode neg"),
        ("--adducts [M-H]-", "is the main ion"),
        ("--adducts [M+Cl]-=-1", "from 0 to 100"),
        ("--adducts [M+Cl]-=much", "is not a number"),
        ("--adducts Cl", "is not an ion"),
    ] {
        desk.fails(&format!("{soil} {flags}"), 2, words);
    }
}
