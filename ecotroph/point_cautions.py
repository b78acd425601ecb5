"""Which reference points to doubt. The rows are their classes, and then the ecosystem."""

from dataclasses import replace

import numpy as np

from ecotroph.arrays import Array, Mask, ratio
from ecotroph.causes import overdrawn_cautions
from ecotroph.cautions import Caution, in_force
from ecotroph.equilibrium import Ecosystem
from ecotroph.occupancy import no_catch_cautions, no_group_cautions, without_catch, without_group
from ecotroph.rebound import OVERALL, Excess, exceeding_classes
from ecotroph.solutions import solution_of
from ecotroph.spectra import Spectra
from ecotroph.step import is_large, step_cautions

# The ecosystem's point rests on impossible classes if they yield this share of its catch. Marks
# become a warning if the biomass beyond the total yields that much.
_NOTABLE_SHARE = 0.05
# The last three of the efforts that are solved, after the MSY of each class.
_ECOSYSTEM_MSY, _NO_EFFORT, _EFFORT_1 = -3, -2, -1
_UNFISHED = "in the unfished state, which is used to calculate F0.1"


def point_cautions(
    spectra: Spectra, ecosystem: Ecosystem, effort_msy: Array, effort_01: Array
) -> list[Caution]:
    """The efforts are by row, and NaN where there is no point."""
    class_count = len(effort_msy) - 1
    is_fished = np.append(spectra.catch[:class_count] > 0, spectra.catch.any())
    has_no_group = np.append(without_group(spectra)[:class_count], False)
    has_no_catch = np.append(without_catch(spectra)[:class_count], False) & is_fished
    has_no_catch &= ~has_no_group

    # The 0.1 point is measured against the slope at no effort, so it rests on that state.
    efforts = np.concatenate([np.nan_to_num(effort_msy, nan=1), [0, 1]])
    solution = solution_of(spectra, ecosystem, np.outer(spectra.catch, efforts))
    excess = Excess.of(spectra, solution, predator_level=2)
    exceeds = exceeding_classes(spectra, solution)
    catch_per_effort = solution.accessible_biomass * spectra.catch
    share = ratio((catch_per_effort * exceeds).sum(axis=1), catch_per_effort.sum(axis=1))
    in_ecosystem = (excess.reach == OVERALL) | (share >= _NOTABLE_SHARE)
    # As (effort, row). Each row's own MSY is on the diagonal.
    is_impossible = np.column_stack([exceeds[:, :class_count], in_ecosystem]) & is_fished
    at_msy = np.diag(is_impossible) & ~np.isnan(effort_msy)

    possible = ratio(solution.biomass * spectra.catch, spectra.selectivity, 0.0)
    beyond_possible = np.nansum(np.maximum(catch_per_effort - possible, 0), axis=1)
    is_grave = beyond_possible > _NOTABLE_SHARE * catch_per_effort.sum(axis=1)

    def impossible(rows: Mask, place: str, suffix: str, *, warns: bool) -> Caution:
        columns = tuple(f"{name}_{suffix}" for name in ("effort", "fishing_mortality", "catch"))
        caution = excess.caution(spectra, rows, place, columns=columns)
        return caution if warns else replace(caution, advice="")

    beside = np.append(solution.accessible_biomass[_EFFORT_1, :class_count], 1)
    has_point = ~np.isnan(effort_msy) | ~np.isnan(effort_01)
    stepped = step_cautions({"catch": is_large(beside) & has_point})
    return in_force(
        [
            impossible(is_impossible[_NO_EFFORT], _UNFISHED, "01", warns=is_grave[_NO_EFFORT]),
            impossible(at_msy, "at FMSY", "msy", warns=is_grave[_ECOSYSTEM_MSY]),
            *overdrawn_cautions(spectra, is_fished),
            *(replace(caution, columns=("catch_msy", "catch_01")) for caution in stepped),
            *no_group_cautions(has_no_group),
            *no_catch_cautions(has_no_catch),
        ]
    )
