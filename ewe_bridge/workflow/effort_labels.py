"""The effort of a scenario in words. One number says it only if all fleets change alike."""

import numpy as np

from ecotroph import Diagnosis
from formats.phrases import joined


def effort_label(diagnosis: Diagnosis, row: int, digits: int = 6) -> str:
    """It follows the word "effort", as in "2", "0 for Trawl" or "0.5 on the catch of Cod".

    Fleets that it does not name are at 1.
    """
    multipliers, names = diagnosis.effort_by_fleet[row], diagnosis.spectra.fleet_names
    if not len(multipliers) or not np.ptp(multipliers):
        return f"{diagnosis.effort[row]:.{digits}g}{on_groups(diagnosis)}"
    fleets: dict[float, list[str]] = {}
    for name, multiplier in zip(names, multipliers.tolist(), strict=True):
        fleets.setdefault(multiplier, []).append(name)
    rest = 1.0 if 1 in fleets else max(fleets, key=lambda multiplier: len(fleets[multiplier]))
    others = fleets.pop(rest)
    if rest != 1:
        fleets[rest] = ["the other fleets"] if len(others) > 1 else others
    parts = [f"{effort:.{digits}g} for {joined(some)}" for effort, some in fleets.items()]
    return ", ".join(parts) + on_groups(diagnosis)


def on_groups(diagnosis: Diagnosis) -> str:
    """The groups that effort is confined to, after a space. It is empty if there are none."""
    if (scaled := diagnosis._scenarios.scaled_groups) is None:
        return ""
    names = diagnosis.spectra.group_names
    return f" on the catch of {joined([names[group] for group in np.flatnonzero(scaled)])}"
