"""One assigned spectrum."""

import html
import json
import os
from functools import cached_property
from pathlib import Path
from typing import Any

from . import _native
from ._convert import PathLike, Setting
from ._figure import Figure, draw
from ._table import Table


class Explanation(str):
    """Text that a notebook shows as it is, without quotes."""

    def __repr__(self) -> str:
        return str(self)


class Result(Table):
    """An assigned spectrum: the peak table, with one row for every peak, and all else that the run found."""

    def __init__(self, native: _native.Analysis) -> None:
        super().__init__(native.peaks())
        self._native = native

    @property
    def name(self) -> str:
        """What its files are called."""
        return self._native.name()

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The run as a whole, as in `NAME.summary.json`."""
        summary: dict[str, Any] = json.loads(self._native.summary())
        return summary

    @cached_property
    def classes(self) -> Table:
        """The heteroatom classes, with the log-normal fits of their DBE."""
        return Table(self._native.classes())

    @cached_property
    def distributions(self) -> Table:
        """DBE and carbon number within each class."""
        return Table(self._native.distributions())

    @cached_property
    def segments(self) -> Table | None:
        """A row for each segment of a run; None without `segment`."""
        native = self._native.segments()
        return None if native is None else Table(native)

    @cached_property
    def elution(self) -> Table | None:
        """When each formula and ion elutes; None if the peaks have no times."""
        native = self._native.elution()
        return None if native is None else Table(native)

    def explain(self, mz: float, formula: str | None = None) -> str:
        """Why the peak nearest to `mz` got its formula, or none; with `formula`, also why that one lost."""
        return Explanation(self._native.explain(mz, formula))

    def plot(self, kind: str, output: PathLike | None = None, **options: Setting) -> Figure:
        """A figure such as "van-krevelen", which is also saved if `output` is given. See `krevelen.plot`."""
        return draw(kind, [self._native], output, options)

    def to_html(self) -> str:
        """The interactive report."""
        return self._native.html()

    def save(self, folder: PathLike = "krevelen-results") -> list[Path]:
        """Writes what `krevelen assign` writes, and returns the paths."""
        return self._native.save(os.fspath(folder))

    def _heading(self) -> str:
        summary = self.summary
        return (
            f"{self.name}: {summary['counts']['assigned']:,} of {len(self):,} peaks assigned "
            f"to {summary['counts']['distinct_formulae']:,} distinct formulae, "
            f"{summary['intensity_explained_percent']:.1f}% of the intensity explained, "
            f"calibration {summary['calibration']['verdict']}"
        )

    def _repr_html_(self) -> str:
        warnings = "".join(f"<p><b>Warning:</b> {html.escape(warning)}</p>" for warning in self.summary["warnings"])
        return warnings + super()._repr_html_()
