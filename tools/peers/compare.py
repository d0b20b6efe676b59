"""Measures krevelen and its peers in one run, on one negative-mode spectrum, with the same elements and tolerance.

    python tools/peers/compare.py [SPECTRUM] [--truth FILE] [--skip corems]

The peers are installed from PyPI into target/peers, each in its own environment. Needs Linux or macOS.
"""

import argparse
import csv
import os
import re
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
SCRATCH = ROOT / "target/peers"
KREVELEN = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release/krevelen"
ELEMENTS = "C1-90,H4-200,O0-30,N0-3,S0-2"
PPM = "0.5"
REQUIREMENTS = {
    "nomspectra": ["nomspectra==1.0.0", "numpy<2", "pandas<3"],
    "corems": ["corems==4.1.0"],
    "find_mfs": ["find-mfs==0.4.0"],
}
TURNS = {"nomspectra": 5, "corems": 1}

Atoms = frozenset[tuple[str, int]]
#: Each peak's row with its formula.
Calls = set[tuple[int, Atoms]]


@dataclass(order=True)
class Cost:
    seconds: float
    megabytes: float


def measure(*line: object, repeats: int = 1) -> Cost:
    """The best of some runs of a whole process, whose output is left in output.txt."""
    costs = []
    for _ in range(repeats):
        shutil.rmtree(SCRATCH / "ours", ignore_errors=True)
        with (SCRATCH / "output.txt").open("w") as output, (SCRATCH / "log.txt").open("w") as log:
            start = time.perf_counter()
            child = subprocess.Popen([str(word) for word in line], cwd=SCRATCH, stdout=output, stderr=log)
            _, status, usage = os.wait4(child.pid, 0)
        if status:
            sys.exit(f"{line[:2]} failed:\n{(SCRATCH / 'log.txt').read_text()[-2000:]}")
        costs.append(Cost(time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)))
    return min(costs)


def installed(peer: str) -> list[Path]:
    """The command that runs a peer."""
    python = SCRATCH / peer / "bin/python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", SCRATCH / peer], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", *REQUIREMENTS[peer]], check=True)
    return [python, HERE / f"run_{peer}.py"]


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def atoms(formula: str) -> Atoms:
    return frozenset((symbol, int(count or 1)) for symbol, count in re.findall(r"([A-Z][a-z]?)(\d*)", formula))


def accuracy(calls: Calls, truth: Path | None) -> str:
    """A formula is right if it gives a tenth of its peak. Recall is of the searched ones that give 80% of theirs."""
    if truth is None:
        return " | "
    places = {float(peak["mz"]): row for row, peak in enumerate(rows(SCRATCH / "peaks.csv"))}
    parts = [part for part in rows(truth) if part["formula"] and not part["isotopologue"]]
    right = {(places[float(part["mz"])], atoms(part["formula"])) for part in parts if float(part["share"]) >= 0.1}
    searched = (part for part in parts if part["ion"] == "[M-H]-" and "P" not in part["formula"])
    clean = {(places[float(part["mz"])], atoms(part["formula"])) for part in searched if float(part["share"]) >= 0.8}
    return f"{len(calls - right) / max(len(calls), 1):.1%} | {len(calls & clean) / len(clean):.1%}"


def compare_assign(spectrum: Path, truth: Path | None, peers: list[str]) -> None:
    print("| Program | Seconds | MB | Time against ours | Memory against ours | Formulae | Wrong | Recall |")
    print("|---" * 8 + "|")
    flags = f"--no-report --elements {ELEMENTS} --ions [M-H]- --ppm {PPM} -o ours".split()
    our_costs, costs_without_flags, results = [], [], []
    for peer in peers:
        line, costs = installed(peer), []
        # In turns, so that a machine whose speed wanders treats both alike.
        for _ in range(TURNS[peer]):
            our_costs.append(measure(KREVELEN, "assign", spectrum, *flags, repeats=5))
            costs_without_flags.append(measure(KREVELEN, "assign", spectrum, "--no-report", "-o", "ours", repeats=3))
            costs.append(measure(*line, "peaks.csv", "formulae.csv", PPM))
        counts = ({name: int(float(cell)) for name, cell in row.items()} for row in rows(SCRATCH / "formulae.csv"))
        calls = {(row.pop("row"), frozenset(atom for atom in row.items() if atom[1])) for row in counts}
        results.append((peer, min(costs), calls))
    ours = min([*our_costs, measure(KREVELEN, "assign", spectrum, *flags, repeats=5)])
    table = rows(next((SCRATCH / "ours").glob("*.peaks.csv")))
    assigned = {(row, atoms(peak["formula"])) for row, peak in enumerate(table) if peak["status"] == "assigned"}
    results.insert(0, ("krevelen", ours, assigned))
    for name, cost, calls in results:
        ratios = f"{cost.seconds / ours.seconds:.0f} | {cost.megabytes / ours.megabytes:.0f}"
        found = f"{len(calls)} | {accuracy(calls, truth)}"
        print(f"| {name} | {cost.seconds:.2f} | {cost.megabytes:.0f} | {ratios} | {found} |")
    for name, cost, _ in results[1:]:
        ours = min(costs_without_flags)
        ratios = f"{cost.seconds / ours.seconds:.0f}× the time and {cost.megabytes / ours.megabytes:.1f}× the memory"
        print(f"Against krevelen with no flags ({ours.seconds:.2f} s, {ours.megabytes:.0f} MB), {name} takes {ratios}")


def compare_search() -> None:
    """Every peak as a neutral mass. Both searches time themselves, without start-up or printing."""
    masses = [float(peak["mz"]) + 1.00727645 for peak in rows(SCRATCH / "peaks.csv")]
    (SCRATCH / "masses.txt").write_text("".join(f"{mass:.6f}\n" for mass in masses))

    def search(*line: object) -> tuple[float, set[tuple[str, Atoms]]]:
        measure(*line)
        seconds, *found = (SCRATCH / "output.txt").read_text().splitlines()
        return float(seconds), {(at, atoms(formula)) for at, formula in map(str.split, found)}

    ours, our_formulae = search(KREVELEN.parent / "examples/decompose", "masses.txt", PPM, ELEMENTS)
    theirs, their_formulae = search(*installed("find_mfs"), "masses.txt", PPM)
    flags = f"--neutral --from masses.txt --elements {ELEMENTS} --ppm {PPM} --threads 1".split()
    command = measure(KREVELEN, "search", *flags, repeats=5).seconds
    print(f"\nMasses a second on one thread: find-mfs {len(masses) / theirs:,.0f}")
    print(f"Our search: {len(masses) / ours:,.0f}, or {theirs / ours:.0f} times as many")
    print(f"The whole command, with every descriptor: {len(masses) / command:,.0f}, or {theirs / command:.1f} times")
    print(f"Formulae found by both: {len(our_formulae & their_formulae)}; by one: {len(our_formulae ^ their_formulae)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("spectrum", nargs="?", type=Path, help="by default, a simulated one")
    parser.add_argument("--truth", type=Path, help="its truth, as `krevelen simulate` writes one")
    parser.add_argument("--skip", action="append", default=[], choices=list(REQUIREMENTS), help="leave a peer out")
    arguments = parser.parse_args()
    SCRATCH.mkdir(parents=True, exist_ok=True)
    subprocess.run(
        ["cargo", "build", "--locked", "--release", "--bins", "--example", "decompose"], cwd=ROOT, check=True
    )
    if arguments.spectrum is None:
        # The usual drift of 3 ppm would be past the reach of NOMspectra's recalibration.
        measure(KREVELEN, "simulate", "--compounds", 7500, "--drift", 1, "-o", "simulated.csv")
        arguments.spectrum, arguments.truth = SCRATCH / "simulated.csv", SCRATCH / "simulated.truth.csv"
    measure(KREVELEN, "peaks", arguments.spectrum.resolve())
    (SCRATCH / "output.txt").replace(SCRATCH / "peaks.csv")
    peers = [peer for peer in ("nomspectra", "corems") if peer not in arguments.skip]
    compare_assign(arguments.spectrum.resolve(), arguments.truth, peers)
    if "find_mfs" not in arguments.skip:
        compare_search()


if __name__ == "__main__":
    main()
