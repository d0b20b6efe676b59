"""The commands, as functions."""

import operator
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._convert import SINGLE, PathLike, Setting, arrays, columns, floats, is_single, is_table, keywords, warn
from ._figure import Figure, draw
from ._result import Result
from ._study import Study
from ._table import Simulation, Table


def _analyses(source: Any, name: str | None, settings: Mapping[str, object]) -> list[_native.Analysis]:
    if isinstance(source, str | os.PathLike):
        analyses = _native.assign(os.fspath(source), "", keywords(settings))
    elif is_table(source):
        table = arrays(source)
        analyses = _native.assign(columns(table), name or "spectrum", keywords(settings))
        singles = [column for column, array in table.items() if is_single(array)]
        read_as = singles and Result(analyses[0]).summary["input"]["read_as"]
        warn([SINGLE for column in singles if f'm/z from "{column}"' in read_as], depth=2)
    else:
        raise TypeError(f"give a path, a DataFrame, or mz= and intensity=, not {type(source).__name__}")
    return analyses


def assign(
    source: Any = None,
    *,
    mz: ArrayLike | None = None,
    intensity: ArrayLike | None = None,
    sn: ArrayLike | None = None,
    resolving_power: ArrayLike | None = None,
    name: str | None = None,
    **settings: Setting,
) -> Result:
    """Calibrates a peak list and assigns molecular formulae.

    `source` is a file in any format, or a DataFrame or a dictionary of columns, which are recognised as a file's are.
    Or give the arrays `mz` and `intensity`, and `sn` and `resolving_power` if there are any. `name` is what the
    results of a table or of arrays are called. Keywords are the flags of `krevelen assign`, such as `fdr=0.05`.
    """
    named = {"mz": mz, "intensity": intensity, "sn": sn, "resolving_power": resolving_power}
    given = {column: values for column, values in named.items() if values is not None}
    if given:
        if source is not None or mz is None or intensity is None:
            raise TypeError("give either a source, or both mz= and intensity=")
        source = {column: floats(column, values) for column, values in given.items()}
        for column in ("mz", "intensity"):
            if len(bad := np.flatnonzero(~np.isfinite(source[column]))):
                raise ValueError(f"{column}[{bad[0]}] is {source[column][bad[0]]}, which is not a finite number")
        warn([SINGLE] if is_single(mz) else [])
    first, *others = _analyses(source, name, settings)
    if others:
        raise ValueError(f"there are {1 + len(others)} samples; choose one with sample=, or call assign_each")
    warn(first.warnings())
    return Result(first)


def assign_each(source: Any, *, name: str | None = None, **settings: Setting) -> dict[str, Result]:
    """As `assign`, for a file, a zip archive or a table of several samples: a result for each, by its name."""
    analyses = _analyses(source, name, settings)
    warn(f"{analysis.name()}: {warning}" for analysis in analyses for warning in analysis.warnings())
    return {analysis.name(): Result(analysis) for analysis in analyses}


def read(path: PathLike, **settings: Setting) -> Table:
    """A peak list as it is read: `mz`, `intensity`, `sn`, `resolving_power`, and any `sample` and `time`."""
    table, warnings = _native.read(os.fspath(path), keywords(settings))
    warn(warnings)
    return Table(table)


def search(mz: ArrayLike, *, neutral: bool = False, steps: bool = False, **settings: Setting) -> Table:
    """Every formula within `ppm` (default 1) of one or many m/z, or with `neutral` of neutral masses.

    With `steps`, the walk by low-mass moieties instead.
    """
    masses = floats("mz", mz)
    warn([SINGLE] if is_single(mz) else [])
    return Table(_native.search(masses, neutral, steps, keywords(settings)))


def describe(formulae: Any, **settings: Setting) -> Table:
    """The descriptors of a formula or of several; or of a file or a DataFrame of formulae, whose columns are kept."""
    if is_table(formulae) or isinstance(formulae, os.PathLike) or isinstance(formulae, str) and "." in formulae:
        source = columns(arrays(formulae)) if is_table(formulae) else os.fspath(formulae)
        native, halves = _native.describe_table(source, keywords(settings))
        table = Table(native)
    else:
        texts: Iterable[str] = [formulae] if isinstance(formulae, str) else formulae
        table = Table(_native.describe(list(texts), keywords(settings)))
        halves = list(table["formula"][table["dbe"] % 1 == 0.5])
    warn(
        f"{formula} has a half-integer DBE, as an ion or a radical does ({len(halves)} such)" for formula in halves[:1]
    )
    return table


def compare(ours: Result | PathLike, theirs: PathLike, *, counts: bool = False, **settings: Setting) -> Table:
    """Our formulae beside those of another program's table of the same spectrum: a row for each peak that either names.

    With `counts`, how many agree and differ in each element group and class instead.
    """
    first = ours._native if isinstance(ours, Result) else os.fspath(ours)
    peaks, counted, warnings = _native.compare(first, os.fspath(theirs), keywords(settings))
    warn(warnings)
    return Table(counted if counts else peaks)


def isobars(nominal_mass: int | tuple[int, int], *, invalid: bool = False, **settings: Setting) -> Table:
    """Every valid formula of a nominal mass, or from the first of two to the last; of CHO unless `elements`."""
    first, last = map(operator.index, nominal_mass if isinstance(nominal_mass, tuple) else (nominal_mass,) * 2)
    # The native module names the limits.
    first, last = (min(max(mass, 0), 10**6) for mass in (first, last))
    return Table(_native.isobars(first, last, invalid, keywords(settings)))


def simulate(**options: Setting) -> Simulation:
    """A seeded peak list with its `truth`. Keywords are the flags of `krevelen simulate`, such as `sample="oil"`."""
    peaks, truth = _native.simulate(keywords(options))
    simulation = Simulation(peaks)
    simulation.truth = Table(truth)
    return simulation


def simulate_file(path: PathLike, **options: Setting) -> tuple[Path, Path]:
    """Writes a simulated run (`.mzML`), transient (`.d`) or peak list, and returns its path and that of its truth."""
    return _native.simulate_file(os.fspath(path), keywords(options))


def plot(
    kind: str, *inputs: Result | Study | PathLike | int, output: PathLike | None = None, **options: Setting
) -> Figure:
    """A figure of one or more results or files, of a study, or for "isobars" of a nominal mass.

    Keywords are the flags of `krevelen plot`, with `class_` for `--class`.
    """
    natives = [
        one._native if isinstance(one, Result | Study) else one if isinstance(one, int) else os.fspath(one)
        for one in inputs
    ]
    return draw(kind, natives, output, options)
