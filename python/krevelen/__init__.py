"""Molecular formulae from ultrahigh-resolution mass spectra of complex mixtures, with an error rate that holds.

>>> import krevelen
>>> result = krevelen.assign(krevelen.simulate(seed=1), fdr=0.01)
>>> result.summary["calibration"]["verdict"]
'good'

Keywords are the names of the command line's flags, with `_` for `-`.
"""

from ._convert import KrevelenWarning
from ._figure import Figure
from ._functions import assign, assign_each, compare, describe, isobars, plot, read, search, simulate, simulate_file
from ._native import VERSION
from ._result import Result
from ._study import Study, study
from ._table import Simulation, Table

__version__ = VERSION
__all__ = [
    "Figure",
    "KrevelenWarning",
    "Result",
    "Simulation",
    "Study",
    "Table",
    "assign",
    "assign_each",
    "compare",
    "describe",
    "isobars",
    "plot",
    "read",
    "search",
    "simulate",
    "simulate_file",
    "study",
]
del VERSION
