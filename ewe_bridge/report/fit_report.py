"""The report of a fit."""

import numpy as np
import pandas as pd

from ewe_bridge.fitting.results import Fit
from ewe_bridge.plots.fit import plot_fit
from ewe_bridge.report.pages import HtmlTable, image_address, render, without_folder

_HELD_OUT = {"held_out_points": "Held-out points", "held_out_ss": "Held-out SS", "skill": "Skill"}
_HEADINGS = {
    "hypotheses": {
        "hypothesis": "Hypothesis",
        "best": "Chosen",
        "parameters": "Parameters",
        "ss": "SS",
        "aicc": "AICc",
        "delta_aicc": "AICc above the least",
        **_HELD_OUT,
    },
    "estimates": {
        "parameter": "Parameter",
        "kind": "Kind",
        "estimate": "Estimate",
        "interval": "95% interval",
        "bound": "On a bound",
        "determined": "Determined by the data",
    },
    "series": {
        "series": "Series",
        "type": "Type",
        "weight": "Weight",
        "points": "Points",
        "q": "q",
        "ss": "SS",
        **_HELD_OUT,
    },
}


def fit_report_html(fit: Fit, copy_name: str) -> str:
    """The whole page. `copy_name` is the name of the file that holds the new scenario."""
    model, tables = fit.model, {name: fit.to_frame(name) for name in _HEADINGS}
    hypotheses, estimates = tables["hypotheses"], tables["estimates"]
    best = hypotheses[hypotheses["best"]].iloc[0]
    hypotheses["best"] = np.where(hypotheses["best"], "yes", "")
    estimates["determined"] = np.where(estimates["determined"], "yes", "no")
    estimates["interval"] = _intervals(estimates)
    file_name = model.source.name if model.source else ""
    return render(
        "fit_report.html",
        title=f"Ecosim fit of {model.metadata.name.strip() or file_name or 'an unnamed model'}",
        fit=fit,
        best=best,
        file_name=file_name,
        copy_name=copy_name,
        figure=image_address(plot_fit(fit)),
        tables={name: HtmlTable.of(tables[name], headings) for name, headings in _HEADINGS.items()},
        warnings=without_folder(fit.warnings, model),
    )


def _intervals(estimates: pd.DataFrame) -> list[str]:
    return [
        f"{low:.3g} to {high:.3g}" if np.isfinite(high) else f"{low:.3g} or more"
        for low, high in zip(estimates["low"], estimates["high"], strict=True)
    ]
