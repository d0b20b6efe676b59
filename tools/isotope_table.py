"""Writes crates/krevelen-core/src/chem/isotope_table.rs.

    pip install periodictable molmass
    python tools/isotope_table.py > crates/krevelen-core/src/chem/isotope_table.rs

The figures come from periodictable (AME2020 masses, CIAAW abundances) and are held against molmass (NIST).
"""

import molmass
import periodictable

# Not natural, but used as labels.
TRACERS = {("H", 3), ("C", 14)}
# Elements whose every isotope decays; molmass lists their longest-lived one as if it were natural.
NOT_NATURAL = {43, 61, 84, 85, 86, 87, 88, 89}


def isotopes(number: int) -> list[tuple[int, float, float]]:
    """Mass number, mass and abundance of each natural isotope or tracer of one element."""
    element = periodictable.elements[number]
    nist = molmass.ELEMENTS[element.symbol].isotopes
    found = []
    for isotope in element:
        other = nist.get(isotope.isotope)
        if other is None and (element.symbol, isotope.isotope) not in TRACERS:
            continue
        abundance = isotope.abundance / 100
        if other is not None:
            abundance = abundance or other.abundance
            if abs(other.mass - isotope.mass) > 1e-4 or abs(other.abundance - abundance) > 0.03:
                raise SystemExit(f"the two sources disagree on {isotope}")
        found.append((isotope.isotope, isotope.mass, abundance))
    return sorted(found, key=lambda isotope: -isotope[2])


def main() -> None:
    print("//! Isotope masses (AME2020) and abundances (CIAAW). Written by `tools/isotope_table.py`; do not edit.\n")
    print("/// Mass number, mass in Da, abundance.\npub(super) type Isotope = (u16, f64, f64);\n")
    print(
        "/// Symbol and isotopes by atomic number. An isotope is (mass number, mass in Da, abundance), commonest first."
    )
    print("#[rustfmt::skip]")
    print("pub(super) static ELEMENTS: [(&str, &[Isotope]); 93] = [")
    print('    ("", &[]),')
    for number in range(1, 93):
        found = [] if number in NOT_NATURAL else isotopes(number)
        cells = ", ".join(f"({a}, {round(float(mass), 11)!r}, {round(float(share), 8)!r})" for a, mass, share in found)
        print(f'    ("{periodictable.elements[number].symbol}", &[{cells}]),')
    print("];")


if __name__ == "__main__":
    main()
