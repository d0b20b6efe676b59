"""Builds the program for this system, and packs it into dist/ as a release offers it.

    python tools/archive.py

On Linux it needs `pip install cargo-zigbuild ziglang`, which link against a glibc as old as a cluster's.
"""

import os
import platform
import shutil
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
OLDEST_GLIBC = "2.17"
DOCUMENTS = ["README.md", "LICENSE-MIT", "LICENSE-APACHE", "crates/krevelen-report/fonts/LICENSE-OFL"]


def build(system: str) -> Path:
    target = subprocess.run(
        ["rustc", "--print", "host-tuple"], check=True, capture_output=True, text=True
    ).stdout.strip()
    command = ["build", "--target", target]
    environment = dict(os.environ)
    if system == "linux":
        command = ["zigbuild", "--target", f"{target}.{OLDEST_GLIBC}"]
    elif system == "windows":
        # With the C runtime linked in, nothing else has to be installed.
        environment["RUSTFLAGS"] = "-C target-feature=+crt-static"
    subprocess.run(
        ["cargo", *command, "--locked", "--release", "-p", "krevelen"], check=True, cwd=ROOT, env=environment
    )
    return ROOT / "target" / target / "release" / ("krevelen.exe" if system == "windows" else "krevelen")


def main() -> None:
    system = platform.system().lower().replace("darwin", "macos")
    program = build(system)
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary) / "krevelen"
        for name in ("docs", "examples"):
            shutil.copytree(ROOT / name, folder / name)
        for file in (program, *(ROOT / name for name in DOCUMENTS)):
            shutil.copy(file, folder)
        if system == "macos":
            shutil.copy(ROOT / "tools/start-krevelen.command", folder)
        archive = ROOT / "dist" / f"krevelen-{system}-{platform.machine().lower()}"
        print(shutil.make_archive(str(archive), "zip" if system == "windows" else "gztar", temporary, folder.name))


if __name__ == "__main__":
    main()
