"""Many samples, aligned and compared."""

import csv
import html
import json
import os
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native
from ._convert import PathLike, Setting, arrays, is_table, keywords, text, warn
from ._figure import Figure, draw
from ._result import Result
from ._table import Table

if TYPE_CHECKING:
    import pandas
    import polars


class Study:
    """A finished study. `Study(folder)` opens one that was saved."""

    #: Holds the files of a study that was given no folder, for as long as it lives.
    _scratch: "tempfile.TemporaryDirectory[str] | None" = None

    def __init__(self, folder: PathLike) -> None:
        self._native = _native.open_study(os.fspath(folder))
        #: Where its files are.
        self.folder = Path(folder)
        #: The study as a whole, as in `study.json`.
        self.summary: dict[str, Any] = json.loads((self.folder / "study.json").read_text(encoding="utf-8-sig"))

    def table(self, name: str) -> Table:
        """A table by its file's name: "samples", "formulae", "normalised", "long", "comparisons" and so on."""
        return Table(self._native.table(name))

    @property
    def samples(self) -> Table:
        """A row for each sample, with its metadata, quality and means."""
        return self.table("samples")

    @property
    def formulae(self) -> Table:
        """A row for each formula and ion, or with `sum_ions` for each formula, and a column for each sample."""
        return self.table("formulae")

    def result(self, sample: str) -> Result:
        """One sample as the study assigned it. Its `explain` shows what the other samples say."""
        return Result(self._native.analysis(sample))

    def to_pandas(self, table: str = "formulae") -> "pandas.DataFrame":
        """One of its tables. Needs pandas."""
        return self.table(table).to_pandas()

    def to_polars(self, table: str = "formulae") -> "polars.DataFrame":
        """One of its tables. Needs polars."""
        return self.table(table).to_polars()

    def plot(self, kind: str, output: PathLike | None = None, **options: Setting) -> Figure:
        """A figure such as "ordination" or "differences", which is also saved if `output` is given."""
        return draw(kind, [self._native], output, options)

    def save(self, folder: PathLike = "krevelen-study") -> Path:
        """Copies its files into a folder that is empty or holds an earlier study, and returns that."""
        target = Path(folder)
        if target.resolve() == self.folder.resolve():
            return target
        if not (target / "study.json").exists() and any((target / name).exists() for name in self.summary["files"]):
            raise FileExistsError(f"{target} has files of the same names that are not a study's; choose another folder")
        return shutil.copytree(self.folder, target, dirs_exist_ok=True)

    def __repr__(self) -> str:
        samples, steps = len(self.summary["samples"]), self.summary["formulae"]
        distinct = f", of {steps['distinct_formulae']:,} distinct formulae" if "distinct_formulae" in steps else ""
        return f"<krevelen.Study: {samples:,} samples and blanks, {steps['kept']:,} ions kept{distinct}>"

    def _repr_html_(self) -> str:
        return f"<p>{html.escape(repr(self))}</p>{self.samples._repr_html_()}"


def study(
    inputs: PathLike | Iterable[PathLike], metadata: Any = None, output: PathLike | None = None, **settings: Setting
) -> Study:
    """Assigns, aligns and compares peak lists, folders, or results of `assign`.

    `metadata` is a file or a DataFrame with a column `file` or `sample`. With `output`, the files are kept in that
    folder and a stopped run goes on from there. Keywords are the flags of `krevelen study`, such as `group`.
    An input that fails gives a warning, and is listed in `summary["failures"]`.
    """
    paths = [os.fspath(path) for path in ([inputs] if isinstance(inputs, str | os.PathLike) else inputs)]
    scratch = tempfile.TemporaryDirectory(prefix="krevelen-", ignore_cleanup_errors=True)
    if is_table(metadata):
        columns, metadata = arrays(metadata), Path(scratch.name, "metadata.csv")
        with metadata.open("w", newline="", encoding="utf-8") as file:
            rows = (map(text, row) for row in zip(*columns.values(), strict=True))
            csv.writer(file, quoting=csv.QUOTE_ALL).writerows([list(columns), *rows])
    folder = Path(scratch.name, "study") if output is None else Path(output)
    _native.study(paths, None if metadata is None else os.fspath(metadata), os.fspath(folder), keywords(settings))
    finished = Study(folder)
    finished._scratch = scratch
    warn([failure["cause"] for failure in finished.summary["failures"]] + finished.summary["warnings"])
    return finished
