"""The accessibility rule "exploitation": its fit to Guinea, and its effect on the corpus.

The rule is measured against our Ecosim, with default vulnerabilities and no feeding-time
adjustment. That is a second model, and not the truth. The runs take about half a minute.
"""

import itertools
from collections.abc import Iterator

import numpy as np
import pandas as pd

import ecotroph
import ewe_bridge
from ewe_bridge.common.warnings import silenced_warnings
from ewe_bridge.ecopath.accessibility import DEFAULT_ACCESSIBILITY, EXPLOITATION_CURVE
from validation.agreement import SHARED, Agreement

GUINEA = SHARED / "reference" / "ecotroph" / "guinea_example" / "input.csv"
# The single value of the plug-in, with no group raised, is what the rules are compared with.
RULES = {"plug-in": DEFAULT_ACCESSIBILITY, "default": "default", "exploitation": "exploitation"}


def guinea_values() -> tuple[np.ndarray, np.ndarray]:
    """Catch over production, and the authors' accessibility, of each group that is caught."""
    table = pd.read_csv(GUINEA)
    catch = table.filter(like="catch.").sum(axis=1)
    caught = table[catch > 0]
    exploitation = catch[catch > 0] / (caught["biomass"] * caught["prod"])
    return exploitation.to_numpy(), caught["accessibility"].to_numpy()


def fitted_curve() -> tuple[float, ...]:
    """The values at the rule's knots that have the least absolute error, in tenths."""
    exploitation, chosen = guinea_values()
    knots = EXPLOITATION_CURVE[0]
    candidates = itertools.product([tenth / 10 for tenth in range(1, 11)], repeat=len(knots))
    return min(
        candidates, key=lambda values: np.abs(np.interp(exploitation, knots, values) - chosen).sum()
    )


def guinea() -> Iterator[Agreement]:
    exploitation, chosen = guinea_values()
    source = f"The authors' values for Guinea, {len(chosen)} groups"
    gap = float(np.abs(np.subtract(fitted_curve(), EXPLOITATION_CURVE[1])).max())
    yield Agreement("Exploitation rule against the best fit", source, gap, 0)
    yield Agreement(
        "Mean error of the exploitation rule, within that of 0.8 for all",
        source,
        float(np.abs(np.interp(exploitation, *EXPLOITATION_CURVE) - chosen).mean()),
        float(np.abs(DEFAULT_ACCESSIBILITY - chosen).mean()),
    )


def measures(model: ewe_bridge.Model) -> Iterator[dict[str, object]]:
    """For each rule: the gap to Ecosim's catch at double effort, and the rebound at no effort."""
    balanced = ewe_bridge.balance(model)
    if not (balanced.catch * ~model.is_detritus).any():
        return
    runs = ewe_bridge.compare(
        balanced, [1, 2], max_years=100, tolerance=0.01, feeding_time_adjustment=0
    )
    ecosim = runs.to_frame().groupby("effort")["ecosim_catch"].sum(min_count=1)
    for name, rule in RULES.items():
        spectra = ecotroph.transpose(ewe_bridge.group_table(balanced, accessibility=rule))
        unfished, _, doubled = (
            row for _, row in ecotroph.diagnose(spectra, [0, 1, 2]).to_frame().iterrows()
        )
        yield {
            "rule": name,
            "gap": abs(doubled["relative_catch"] / (ecosim[2] / ecosim[1]) - 1),
            "rebound": unfished["relative_accessible_biomass"],
            "impossible": unfished["accessible_biomass"] > unfished["biomass"],
            "no_equilibrium": unfished["status"] != "ok",
        }


def corpus_summary() -> pd.DataFrame:
    """By rule, over the fished models of the corpus."""
    paths = sorted(SHARED.glob("corpus/eiixml_pairs/*/*.eiixml"))
    with silenced_warnings():
        rows = [row for path in paths for row in measures(ewe_bridge.read(path))]
    return (
        pd.DataFrame(rows)
        .groupby("rule")
        .agg(
            models=("rule", "size"),
            settled=("gap", "count"),
            median_gap=("gap", "median"),
            worst_rebound=("rebound", "max"),
            impossible=("impossible", "sum"),
            no_equilibrium=("no_equilibrium", "sum"),
        )
    )


def corpus() -> Iterator[Agreement]:
    summary = corpus_summary()
    ours, plug_in = summary.loc["exploitation"], summary.loc["plug-in"]
    yield Agreement(
        "Exploitation rule: median gap in catch at double effort, within that of 0.8 for all",
        f"Our Ecosim, {ours['settled']:.0f} models that settle",
        ours["median_gap"],
        plug_in["median_gap"],
    )
    yield Agreement(
        "Exploitation rule: largest rise of accessible biomass when unfished, within that of 0.8 "
        "for all",
        f"Unfished over fished, {ours['models']:.0f} models",
        ours["worst_rebound"],
        plug_in["worst_rebound"],
    )


def compare() -> Iterator[Agreement]:
    yield from guinea()
    yield from corpus()


if __name__ == "__main__":
    print(corpus_summary().to_string())
