"""Runs the Windows build under Wine: the app once, and `assign` beside the Linux build.

python3 under_wine.py LINUX_BINARY WINDOWS_BINARY [SPECTRUM...]
"""

import csv
import io
import json
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path


def formulae(table):
    return [(row["mz"], row["formula"], row["ion"]) for row in csv.DictReader(io.StringIO(table))]


def assigned(program, spectrum):
    line = [*program, "assign", spectrum.name, "-o", "-"]
    return formulae(subprocess.run(line, cwd=spectrum.parent, check=True, capture_output=True, text=True).stdout)


def in_the_app(program, spectrum):
    line = [*program, "-q", "app", "--no-open", "-o", "home"]
    with subprocess.Popen(line, cwd=spectrum.parent, stdout=subprocess.PIPE, text=True) as app:
        address = app.stdout.readline().strip()
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

        def send(method, path, body):
            return json.load(opener.open(urllib.request.Request(address + path, body, method=method), timeout=60))

        def ask(what, **about):
            return send("POST", "ask", json.dumps({"what": what, **about}).encode())["value"]

        try:
            drop = ask("open")
            send("PUT", f"upload/{drop}/{spectrum.name}", spectrum.read_bytes())
            ask("take", drop=drop)
            deadline = time.monotonic() + 120
            while (status := ask("overview")["entries"][0]["status"])["stage"] != "done":
                assert status["stage"] != "failed" and time.monotonic() < deadline, status
                time.sleep(0.2)
        finally:
            app.kill()
    (table,) = (spectrum.parent / "home").rglob("*.peaks.csv")
    return formulae(table.read_text())


def main(linux, windows, *spectra):
    linux, windows = [Path(linux).resolve()], ["wine", Path(windows).resolve()]
    with tempfile.TemporaryDirectory() as folder:
        river = Path(folder) / "river.csv"
        subprocess.run([*linux, "-q", "simulate", "-o", river], check=True)
        assert in_the_app(windows, river) == assigned(linux, river), "the app gives other formulae"
        print("the app: the same formulae")
    for spectrum in map(Path, spectra):
        expected = assigned(linux, spectrum)
        assert assigned(windows, spectrum) == expected, f"{spectrum.name} gets other formulae"
        print(f"{spectrum.name}: the same {sum(bool(formula) for _, formula, _ in expected)} peaks with a formula")


if __name__ == "__main__":
    main(*sys.argv[1:])
