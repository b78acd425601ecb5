"""The geometry of a latitude and longitude grid."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from formats.parts import Array

Positions = NDArray[np.intp]

EARTH_RADIUS_KM = 6371.0072
#: How far from a cell's centre a rounded coordinate may lie, in cell widths.
CENTRE_TOLERANCE = 0.08
# Around the world in steps of 0.05 degrees.
_LONGEST_AXIS = 7200


@dataclass(frozen=True, eq=False)
class MapGrid:
    """The centres of cells in degrees, each ascending. One axis must have two or more."""

    latitude: Array
    longitude: Array

    def __str__(self) -> str:
        return " by ".join(
            f"{len(axis)} {name} from {axis[0]:g} to {axis[-1]:g}"
            for name, axis in (("latitudes", self.latitude), ("longitudes", self.longitude))
        )

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.latitude), len(self.longitude)

    @property
    def square_degrees(self) -> float:
        """The mean size of a cell."""
        height, width = (np.diff(edges).mean() for edges in self.edges())
        return float(height * width)

    def edges(self) -> tuple[Array, Array]:
        """Latitudes and longitudes halfway between the centres."""
        latitude = _edges(self.latitude, self.longitude)
        return np.clip(latitude, -90, 90), _edges(self.longitude, self.latitude)

    def area_km2(self) -> Array:
        """The whole area of each cell, on a sphere as large as the Earth."""
        latitude, longitude = map(np.radians, self.edges())
        return np.outer(EARTH_RADIUS_KM**2 * np.diff(np.sin(latitude)), np.diff(longitude))

    def locate(self, latitude: Array, longitude: Array) -> tuple[Positions, Positions]:
        """The row of each latitude and the column of each longitude, or -1 if it is no centre."""
        column_edges = _edges(self.longitude, self.latitude)
        longitude = (longitude - column_edges[0]) % 360 + column_edges[0]
        return (
            _centre_of(latitude, self.latitude, _edges(self.latitude, self.longitude)),
            _centre_of(longitude, self.longitude, column_edges),
        )


def regular_axis(centres: Array) -> tuple[Array, Positions]:
    """An ascending axis with its omitted rows put back, and the position of each centre on it.

    People drop the rows that hold only land. The cells beside such a gap must not grow to fill it.

    >>> regular_axis(np.array([0.5, 1.5, 4.5]))
    (array([0.5, 1.5, 2.5, 3.5, 4.5]), array([0, 1, 4]))
    """
    steps = np.diff(centres)
    if steps.size:
        widths = steps / steps[steps < 1.5 * steps.min()].mean()
        cells = np.rint(widths)
        if np.abs(widths - cells).max() <= CENTRE_TOLERANCE and cells.sum() <= _LONGEST_AXIS:
            positions = np.cumsum([0, *cells]).astype(np.intp)
            return np.interp(np.arange(positions[-1] + 1), positions, centres), positions
    return centres, np.arange(len(centres))


def _edges(centres: Array, other_axis: Array) -> Array:
    # A single row or column is taken to have square cells.
    steps = np.diff(centres if len(centres) > 1 else other_axis)
    inner = (centres[:-1] + centres[1:]) / 2
    return np.concatenate([[centres[0] - steps[0] / 2], inner, [centres[-1] + steps[-1] / 2]])


def _centre_of(values: Array, centres: Array, edges: Array) -> Positions:
    nearest = np.searchsorted(edges[1:-1], values)
    close = np.abs(values - centres[nearest]) <= CENTRE_TOLERANCE * np.diff(edges)[nearest]
    return np.where(close, nearest, -1)
