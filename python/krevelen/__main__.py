"""The `krevelen` command, also as `python -m krevelen`."""

import glob
import signal
import sys

from . import _native


def main() -> None:
    """Runs the command line."""
    # Python's own handler would wait until the command has ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    words = sys.argv[1:]
    if sys.platform == "win32":
        # There it falls to a program to expand `*.csv`.
        words = [path for word in words for path in ("*" in word and sorted(glob.glob(word))) or [word]]
    sys.exit(_native.main(["krevelen", *words]))


if __name__ == "__main__":
    main()
