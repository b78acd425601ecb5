"""Our EcoTroph beside the R package 1.6.1, and beside the check values of the extensions.

Where R slips, a result is compared twice: as we give it, in all that the slip leaves alone, and in
full with the slip put into our equations. So the slips are the only differences.
"""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import ecotroph
import ewe_bridge
from ecotroph.diagnosis import solve_scenarios
from ecotroph.equations import predator_classes
from ecotroph.equilibrium import Ecosystem
from ecotroph.foraging import modifier
from validation.agreement import SHARED, Agreement, relative_difference

REFERENCE = SHARED / "reference" / "ecotroph"
GUINEA = REFERENCE / "guinea_example"
R = "EcoTroph 1.6.1"
EXACT = 1e-9
# We count weights below 1e-200 as zero.
NEGLIGIBLE = 1e-180

CLASS_COLUMNS = {
    "TL": "trophic_level",
    "B": "biomass",
    "B_acc": "accessible_biomass",
    "P": "production",
    "P_acc": "accessible_production",
    "Kin": "kinetics",
    "Kin_acc": "accessible_kinetics",
    "Y": "catch",
    "Y_tot": "catch",
    "F_loss": "fishing_loss_rate",
    "F_loss_acc": "accessible_fishing_loss_rate",
    "N_loss": "natural_loss_rate",
    "N_loss_acc": "accessible_natural_loss_rate",
    "Fish_mort": "fishing_mortality",
    "Fish_mort_acc": "accessible_fishing_mortality",
    "Selec": "selectivity",
    "Time": "time_to_reach",
}
TOTALS = {
    "TOT_B": "biomass",
    "TOT_B_acc": "accessible_biomass",
    "Pred_B": "predator_biomass",
    "TOT_P": "production",
    "TOT_P_acc": "accessible_production",
    "Pred_P": "predator_production",
    "Y": "catch",
    "Pred_Y": "predator_catch",
}
SMOOTHINGS: dict[str, dict[str, Any]] = {
    "main": {},
    "main.sigma0.2_shift1.5": {"sigma": 0.2, "shift": 1.5},
    "main.smooth2": {"smoothing": "increasing"},
    "main.smooth3": {"smoothing": "omnivory-as-r"},
    "main.step0.2": {"class_width": 0.2},
}
CASES: dict[str, dict[str, Any]] = {
    "default": {},
    "bottom_up": {"top_down": 0},
    "strong_top_down": {"top_down": 0.8, "top_down_shape": 1},
    "biomass_input": {"biomass_input_control": 0.3},
    "two_fleets": {},
    "two_groups": {"groups": ["Barracudas+", "Carangids"]},
}
#: H at 0.1, 0.5 and 2 with omega 0, by compensation ratio.
MODIFIER_CHECKS = {5: [0.3571, 0.8333, 1.1111], 20: [0.6897, 0.9524, 1.0256]}
#: Relative biomass, relative predator biomass and catch of the virtual ecosystem at F = 0.5.
VIRTUAL_CHECKS: list[tuple[dict[str, Any], list[float]]] = [
    ({"top_down": 0}, [0.8330, 0.3782, 0.2072]),
    ({"top_down": 0.4}, [0.9073, 0.4173, 0.2328]),
    ({"top_down": 0, "omega": 0.5, "compensation_ratio": 5}, [0.8163, 0.3002, 0.1880]),
    ({"top_down": 0, "omega": 0.5, "compensation_ratio": 20}, [0.8294, 0.3612, 0.2031]),
]


def read(path: Path) -> pd.DataFrame:
    return pd.read_csv(path)


def worst(ours: pd.DataFrame, theirs: pd.DataFrame) -> float:
    """Over every column that R gave. Where R has an infinite rate, we have a blank."""
    expected = theirs.drop(columns="effort", errors="ignore").replace([np.inf, -np.inf], np.nan)
    return relative_difference(ours[expected.columns], expected, NEGLIGIBLE)


def with_r_names(frame: pd.DataFrame, names: dict[str, str]) -> pd.DataFrame:
    return pd.DataFrame({theirs: frame[ours] for theirs, ours in names.items() if ours in frame})


def with_r_slips(diagnosis: ecotroph.Diagnosis, *, extended: bool = True) -> ecotroph.Diagnosis:
    """Again, with class 2 as class 1's only predator and, optionally, no extension above 5.6."""
    spectra, controls = diagnosis.spectra, diagnosis.controls
    eats = predator_classes(spectra.trophic_level)
    eats[0, 2:] = False
    if not extended:
        controls = replace(controls, top_down=controls.top_down * (spectra.trophic_level < 5.65))
    ecosystem = Ecosystem.of(spectra, controls, eats)
    if not extended:
        ecosystem = Ecosystem(*(replace(part, extension=None) for part in vars(ecosystem).values()))
    return solve_scenarios(spectra, ecosystem, diagnosis._scenarios, 3.5)


def summary(diagnosis: ecotroph.Diagnosis) -> pd.DataFrame:
    """With R's columns. Its catch of a fleet leaves out class 1."""
    names = TOTALS | {f"R_{theirs}": f"relative_{ours}" for theirs, ours in TOTALS.items()}
    frame = with_r_names(diagnosis.to_frame(), names)
    means = ecotroph.indicators(diagnosis).values
    columns = {f"TL_{r}": means[f"{TOTALS[r]}_trophic_level"] for r in ("TOT_B", "TOT_B_acc", "Y")}
    by_fleet, by_class = diagnosis.to_frame(by="fleet"), diagnosis.to_frame(by="class")
    lowest = by_class[by_class["trophic_level"] == 1]
    for position, fleet in enumerate(diagnosis.spectra.fleet_names):
        rows = by_fleet[by_fleet["fleet"] == fleet]
        catch = rows["catch"].to_numpy() - lowest[f"catch.{fleet}"].to_numpy()
        reference = diagnosis.spectra.catch_by_fleet[position, 1:].sum()
        columns[f"Y_{fleet}"], columns[f"R_Y_{fleet}"] = catch, catch / (reference or np.nan)
        columns[f"TL_Y_{fleet}"] = rows["catch_trophic_level"].to_numpy()
    return pd.concat([frame, pd.DataFrame(columns)], axis=1)


def efforts(theirs: pd.DataFrame) -> np.ndarray:
    return np.array([str(text).split("_") for text in theirs["effort"]], dtype=float)


def spectra_difference(table: pd.DataFrame, path: Path, **smoothing: Any) -> float:
    frame = ecotroph.transpose(table, **smoothing).to_frame()
    return worst(with_r_names(frame, CLASS_COLUMNS), read(path))


def case_differences(case: str, chosen: slice = slice(None)) -> tuple[float, float]:
    """As we give it, outside the slips; and with the slips, in full."""
    totals, classes = (read(GUINEA / f"{case}.{part}.csv") for part in ("summary", "classes"))
    totals = totals[chosen].reset_index(drop=True)
    classes = classes[classes["effort"].isin(totals["effort"])].reset_index(drop=True)
    if case == "two_groups":
        # R's catches by fleet do not add up to its total there.
        totals = totals.drop(columns=totals.filter(regex=r"_\d+$").columns)
    effort = efforts(totals)
    ours = ecotroph.diagnose(ecotroph.transpose(read(GUINEA / "input.csv")), effort, **CASES[case])
    unextended = (effort.sum(axis=1) == effort.shape[1]) & (effort != 1).any(axis=1)

    def difference(diagnosis: ecotroph.Diagnosis, scenarios: np.ndarray, first: bool) -> float:
        by_class = with_r_names(diagnosis.to_frame(by="class"), CLASS_COLUMNS)
        rows = np.repeat(scenarios, len(diagnosis.trophic_level))
        expected = classes.copy()
        if not first:
            expected.loc[expected["TL"] == 1, ["B", "Kin"]] = np.nan
        in_totals = worst(summary(diagnosis)[scenarios], totals[scenarios])
        return float(np.max([in_totals, worst(by_class[rows], expected[rows])]))

    in_full = [difference(with_r_slips(ours), ~unextended, first=True)]
    if unextended.any():
        in_full.append(difference(with_r_slips(ours, extended=False), unextended, first=True))
    return difference(ours, ~unextended, first=False), float(np.max(in_full))


def guinea_example() -> Iterator[Agreement]:
    table = read(GUINEA / "input.csv")
    differences = [
        spectra_difference(table, GUINEA / f"{name}.csv", **smoothing)
        for name, smoothing in SMOOTHINGS.items()
    ]
    spectra, by_group = ecotroph.transpose(table), read(GUINEA / "biomass_by_group.csv")
    differences.append(
        relative_difference(spectra.biomass_by_group.T, by_group.iloc[:, 1:], NEGLIGIBLE)
    )
    source = f"{R}, Guinea"
    yield Agreement("Spectra, 5 smoothings", source, float(np.max(differences)), EXACT)
    for case in CASES:
        as_given, with_slips = case_differences(
            case, slice(1 if case == "strong_top_down" else 0, None)
        )
        name = f"Diagnosis, {case.replace('_', ' ')}"
        yield Agreement(f"{name}, where R has no error", source, as_given, EXACT)
        yield Agreement(f"{name}, with R's errors copied", source, with_slips, EXACT)
    # R had not settled in this one scenario, so it can be matched only as well as it fits itself.
    unfished = read(GUINEA / "strong_top_down.classes.csv").query("effort == '0_0'")
    unsettled = relative_difference(unfished["P"] / unfished["Kin"], unfished["B"])
    yield Agreement(
        "Diagnosis, strong top down at effort 0, within R's own error in B = P/K",
        source,
        float(np.max(case_differences("strong_top_down", slice(1)))),
        unsettled,
    )


def reference_points() -> Iterator[Agreement]:
    """R reads them off a grid of efforts, so differences are counted in its steps of 0.1."""
    spectra = ecotroph.transpose(read(GUINEA / "input.csv"))
    theirs = read(GUINEA / "msy.as_shipped.csv")
    grid = np.arange(101) / 10
    # R takes the slope to the next effort, and the one nearest to a tenth of the first.
    slopes = np.diff(ecotroph.diagnose(spectra, grid).catch[:, : len(theirs)], axis=0)
    by_r_rule = np.where(
        slopes[0] > 0, grid[np.abs(slopes - slopes[0] / 10).argmin(axis=0)], np.nan
    )
    for quantity, effort, expected in (
        ("Effort at MSY", ecotroph.reference_points(spectra).msy.effort[:-1], theirs["E_MSY"]),
        ("Effort at 0.1, by R's rule on our catches", by_r_rule, theirs["E_0.1"]),
    ):
        gap = np.where(np.isnan(effort) & expected.isna(), 0, np.abs(effort - expected.to_numpy()))
        steps = float(np.round(gap.max() / 0.1, 9))
        yield Agreement(f"{quantity} (in R's grid steps)", f"{R}, Guinea", steps, 1)


def models() -> Iterator[Agreement]:
    folders = sorted(path.parent for path in REFERENCE.glob("models/*/input.csv"))
    found: dict[str, list[float]] = {"spectra": [], "table": [], "groups": [], "file": []}
    for folder in folders:
        table, theirs = read(folder / "input.csv"), read(folder / "default.summary.csv")
        found["spectra"].append(spectra_difference(table, folder / "main.csv"))
        ours = ecotroph.diagnose(ecotroph.transpose(table), efforts(theirs))
        found["table"].append(worst(summary(ours), theirs))
        path = next((SHARED / "corpus" / "eiixml_pairs" / folder.name).glob("*.eiixml"))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ewe_bridge.ModelWarning)
            model = ewe_bridge.read(path)
            groups = ewe_bridge.group_table(model)
            # Where R's totals are impossible our default differs, so R's own values are given.
            if (theirs["TOT_B_acc"] > theirs["TOT_B"]).any():
                values = dict(enumerate(table["accessibility"], 1))
                groups = ewe_bridge.group_table(model, accessibility=values)
        found["groups"].append(spectra_difference(groups, folder / "main.csv"))
        from_file = ecotroph.diagnose(ecotroph.transpose(groups), efforts(theirs)[:, 0]).to_frame()
        found["file"].append(worst(with_r_names(from_file, TOTALS), theirs[list(TOTALS)]))
    source = f"{R}, {len(folders)} models"
    yield Agreement("Spectra from R's table", source, float(np.max(found["spectra"])), EXACT)
    yield Agreement("Diagnosis from R's table", source, float(np.max(found["table"])), EXACT)
    yield Agreement("Spectra from the model file", source, float(np.max(found["groups"])), 1e-3)
    yield Agreement("Diagnosis from the model file", source, float(np.max(found["file"])), 1e-3)


def check_values() -> Iterator[Agreement]:
    """These were computed apart from this code, to four decimals. The paper publishes none."""
    source = "Separate calculation, 4 decimals"
    flows = np.array([0.1, 0.5, 2])
    gaps = [np.abs(modifier(flows, 0, g) - values) for g, values in MODIFIER_CHECKS.items()]
    yield Agreement("Foraging-arena modifier (absolute)", source, float(np.max(gaps)), 5e-5)
    columns = ["biomass_ratio", "predator_biomass_ratio", "catch"]
    gaps = [
        np.abs(ecotroph.virtual_ecosystem(0.5, **controls).to_frame()[columns].to_numpy() - values)
        for controls, values in VIRTUAL_CHECKS
    ]
    yield Agreement("Virtual ecosystem (absolute)", source, float(np.max(gaps)), 5e-5)


def compare() -> Iterator[Agreement]:
    for part in (guinea_example, reference_points, models, check_values):
        yield from part()
