"""Values that vary by year, and the years of the catch that they do not cover."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from formats.errors import EweBridgeError
from formats.findings import warn
from formats.parts import Array
from formats.phrases import listed

UncoveredYears = Literal["error", "nearest", "mean"]

#: The quantities that may vary by year.
YEARLY = ("primary_production", "temperature")
_MOST_SPANS_SHOWN = 8


@dataclass(frozen=True, eq=False)
class Years:
    """The years of the catch, ascending, and what to do in those that a source does not cover."""

    wanted: NDArray[np.intp]
    uncovered: UncoveredYears

    def values(self, source: str, covered: Collection[int], read: Callable[[int], Array]) -> Array:
        """As [year, cell], from the cells' values that `read` gives for each covered year.

        A source with only one year serves all years, and its values are returned as [cell].
        """
        years = np.array(sorted(covered))
        if len(years) == 1:
            return read(int(years[0]))
        self._report_uncovered(source, years)
        # Of two years that are as near, the earlier is taken.
        taken = years[np.abs(self.wanted[:, None] - years).argmin(axis=1)]
        takes_mean = (taken != self.wanted) & (self.uncovered == "mean")
        needed = years if takes_mean.any() else np.unique(taken)
        values = np.empty(0)
        for year in needed.tolist():
            of_year = read(year)
            if not values.size:
                values = np.zeros((len(self.wanted), len(of_year)))
            values[(taken == year) & ~takes_mean] = of_year
            for row in np.flatnonzero(takes_mean):
                values[row] += of_year / len(years)
        return values

    def _report_uncovered(self, source: str, covered: NDArray[np.intp]) -> None:
        lacking = np.setdiff1d(self.wanted, covered)
        if not lacking.size:
            return
        problem = (
            f"{source} covers {spans(covered)}, but there are also catches in {spans(lacking)}."
        )
        if self.uncovered == "error":
            raise EweBridgeError(
                f"{problem} Remove those catches, or give --uncovered-years nearest or mean (in "
                "Python, uncovered_years=) to use the nearest year or the mean of all years."
            )
        rule = "nearest year" if self.uncovered == "nearest" else "mean of all the years"
        warn(f"{problem} These years get the values of the {rule} that it covers.")


def are_years(values: Array) -> bool:
    """Whether numbers can be calendar years, unlike the numbers of steps or of cells."""
    return bool(((values >= 1000) & (values < 3000)).all())


def spans(years: Iterable[int]) -> str:
    """
    >>> spans([1952, 1950, 1951, 1960])
    '1950 to 1952, 1960'
    """
    ordered = np.array(sorted(years))
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1)
    texts = [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return listed(texts, _MOST_SPANS_SHOWN)
