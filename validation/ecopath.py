"""Our mass balance beside EwE's "Basic estimates" exports, and beside runs of EwE's core."""

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import ewe_bridge
from ewe_bridge.common.warnings import silenced_warnings
from validation.agreement import SHARED, Agreement, relative_difference

# EwE had not finished its run when these were exported.
NOT_RESULTS = {"arachania", "seagrass_and_mangrove_terminos_lagoon"}
# EwE asks what to estimate and stores no answer; this export shows what its author chose.
ANSWERS = {"restored_alosine_biomass": {"when_all_entered": "accumulation"}}
# The export has 8 decimals.
PRINTING = 1e-8
HEADINGS = {
    "trophic_level": ("Trophic level",),
    "biomass": ("Biomass (",),
    "pb": ("Total mortality", "Production / biomass"),
    "qb": ("Consumption / biomass",),
    "ee": ("Ecotrophic Efficiency",),
}


def usable_pairs() -> list[Path]:
    """The folders that hold a model and EwE's results for it."""
    exports = SHARED.glob("corpus/eiixml_pairs/*/*Basic estimates*.csv")
    return sorted({path.parent for path in exports if path.parent.name not in NOT_RESULTS})


def exported(path: Path, headings: dict[str, tuple[str, ...]]) -> dict[str, np.ndarray]:
    """Columns of an EwE grid by group number, read without any of our own readers."""
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        header, *rows = csv.reader(file)
    rows = sorted((row for row in rows if row and row[0].isdigit()), key=lambda row: int(row[0]))
    columns = {}
    for name, starts in headings.items():
        places = [index for index, text in enumerate(header) if text.startswith(starts)]
        cells = [next((row[place] for place in places if row[place]), "nan") for row in rows]
        columns[name] = np.array(cells, dtype=float)
    return columns


def beyond_printing(ours: np.ndarray, theirs: np.ndarray, floor: float = 1e-300) -> float:
    """The largest relative difference that the export's last digit cannot account for."""
    nearest = np.clip(theirs, ours - PRINTING, ours + PRINTING)
    return relative_difference(nearest, theirs, floor)


def differences(folder: Path) -> tuple[bool, dict[str, float]]:
    """Whether a model has stanzas, and its largest relative difference from EwE by quantity."""
    model = ewe_bridge.read(next(folder.glob("*.eiixml")))
    balanced = ewe_bridge.balance(model, **ANSWERS.get(folder.name, {}))
    theirs = exported(min(folder.glob("*Basic estimates*.csv")), HEADINGS)
    # The export shows 0 for a detritus biomass that was left blank.
    theirs["biomass"][model.is_detritus & np.isnan(balanced.biomass) & (theirs["biomass"] == 0)] = (
        np.nan
    )
    return bool(model.stanzas), {
        name: beyond_printing(getattr(balanced, name), values, 1e-3 if name == "ee" else 1e-300)
        for name, values in theirs.items()
    }


def difference_from_core(balanced: ewe_bridge.Balanced, core: pd.DataFrame) -> float:
    """The largest relative difference from a balance that EwE's core computed.

    Flows that can be near 0 are compared on the scale of what they are a part of.
    """
    pools = balanced.model.is_detritus
    flow_scale = np.where(pools, balanced.detritus_inflow / 10, balanced.production / 1000)
    least_divisors = {"ee": 1e-3, "accumulation": flow_scale, "detritus_export": flow_scale}
    worst = []
    for name in (*HEADINGS, "accumulation", "detritus_export"):
        ours, theirs = getattr(balanced, name), core[name].to_numpy(float)
        divisor = np.maximum(np.abs(theirs), np.maximum(least_divisors.get(name, 0), 1e-300))
        # EwE gives 0 for what a detritus group leaves blank.
        compared = ~np.isnan(theirs) & ~(pools & np.isnan(ours) & (theirs == 0))
        worst.append(np.max((np.abs(ours - theirs) / divisor)[compared], initial=0))
    return float(np.max(worst))


def compare_with_core() -> Iterator[Agreement]:
    """Trophic level, B, P/B, Q/B, EE, accumulation, export of detritus, and the verdict."""
    results = pd.read_csv(SHARED / "reference/ewe_core/balance.csv")
    worst: dict[bool, list[float]] = {False: [], True: []}
    verdicts = []
    for name, core in results.groupby("model"):
        with silenced_warnings():
            balanced = ewe_bridge.balance(ewe_bridge.read(SHARED / "corpus" / str(name)))
        is_eiixml = balanced.model.source_format == "eiixml"
        worst[is_eiixml].append(difference_from_core(balanced, core))
        verdicts.append(balanced.is_balanced != core["model_balanced"].iloc[0])
    quantity = "Trophic level, B, P/B, Q/B, EE, accumulation and export"
    for is_eiixml, kind, tolerance in ((False, "databases", 1e-5), (True, ".eiixml files", 1e-3)):
        reference = f"EwE's core 6.7, {len(worst[is_eiixml])} {kind}"
        yield Agreement(quantity, reference, float(np.max(worst[is_eiixml])), tolerance)
    reference = f"EwE's core 6.7, {len(verdicts)} models"
    yield Agreement("Models that only one program calls balanced", reference, sum(verdicts), 0)


def compare() -> Iterator[Agreement]:
    yield from compare_with_exports()
    yield from compare_with_core()


def compare_with_exports() -> Iterator[Agreement]:
    with silenced_warnings():
        results = [differences(folder) for folder in usable_pairs()]
    levels = [found["trophic_level"] for _, found in results]
    yield Agreement("Trophic level", f"EwE, {len(results)} models", float(np.max(levels)), 1e-6)
    for stanzas, kind, tolerance in ((False, "without", 1e-4), (True, "with", 1e-3)):
        worst = [list(found.values()) for has, found in results if has == stanzas]
        reference = f"EwE, {len(worst)} models {kind} stanzas"
        yield Agreement("B, P/B, Q/B and EE", reference, float(np.max(worst)), tolerance)
