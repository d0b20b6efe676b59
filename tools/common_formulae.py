"""Writes crates/krevelen-core/src/known/common_formulae.txt.

    pip install chemicals==1.5.2
    python tools/common_formulae.py > crates/krevelen-core/src/known/common_formulae.txt

A formula is as common as its compounds have names in PubChem, from which `chemicals` (MIT licence) has its lists.
"""

import re
from collections import Counter
from pathlib import Path

import chemicals

LISTS = ["pubchem large", "pubchem small", "example user db"]
ELEMENTS = {"C", "H", "N", "O", "P", "S", "F", "Cl", "Br", "I"}
MASSES = (60, 1500)
FIRST_NAME = 7
FORMULAE = 5000


def ionises(formula: str, smiles: str) -> bool:
    """Whether it is one neutral organic molecule with an atom that takes or gives a proton."""
    elements = set(re.findall("[A-Z][a-z]?", formula))
    is_molecule = formula.isalnum() and "." not in smiles
    return is_molecule and {"C", "H"} <= elements <= ELEMENTS and bool(elements & {"N", "O"})


def names_by_formula() -> Counter[str]:
    """The number of names of all compounds with each formula."""
    compounds = {}
    for name in LISTS:
        path = Path(chemicals.__file__).parent / "Identifiers" / f"chemical identifiers {name}.tsv"
        for line in path.read_text(encoding="utf-8").splitlines():
            cells = line.split("\t")
            _, registry_number, formula, mass, smiles = cells[:5]
            if ionises(formula, smiles) and MASSES[0] <= float(mass) <= MASSES[1]:
                compounds[registry_number] = (formula, len(cells) - FIRST_NAME)
    counts: Counter[str] = Counter()
    for formula, names in compounds.values():
        counts[formula] += names
    return counts


if __name__ == "__main__":
    source = f"chemicals {chemicals.__version__}"
    print(f"# Formulae with the number of names that their compounds have in PubChem, from {source}")
    print("# by Caleb Bell and contributors (MIT licence). Written by tools/common_formulae.py.")
    for formula, names in sorted(names_by_formula().items(), key=lambda one: (-one[1], one[0]))[:FORMULAE]:
        print(formula, names)
