"""A Methods paragraph for a paper, with the values that were used, and its references."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ecotroph.arrays import Array
from ecotroph.smoothing import DEFAULTS
from ewe_bridge._version import __version__
from ewe_bridge.ecopath.accessibility import DEFAULT_ACCESSIBILITY, describe_rule
from ewe_bridge.workflow.analysis import Analysis
from ewe_bridge.workflow.effort_labels import effort_label, on_groups
from ewe_bridge.workflow.fishing import Fishing
from ewe_bridge.workflow.settings import is_all_fleets_together, plain
from formats.phrases import counted, joined

# By the words that cite each in the paragraph.
_REFERENCES = {
    "Christensen and Walters 2004": "Christensen V, Walters CJ (2004). Ecopath with Ecosim: "
    "methods, capabilities and limitations. Ecological Modelling 172:109–139. "
    "doi:10.1016/j.ecolmodel.2003.09.003",
    "Colléter et al. 2013": "Colléter M, Guitton J, Gascuel D (2013). An introduction to the "
    "EcoTroph R package: analyzing aquatic ecosystem trophic networks. The R Journal 5:98–107.",
    "Colléter et al. 2015": "Colléter M, Walters CJ, Gatti P, Gascuel D (2015). Including foraging "
    "arena and top-down controls improves the modeling of trophic flows and fishing impacts in "
    "aquatic food webs. Marine Ecology Progress Series 534:17–37.",
    "Gascuel and Pauly 2009": "Gascuel D, Pauly D (2009). EcoTroph: modelling marine ecosystem "
    "functioning and impact of fishing. Ecological Modelling 220:2885–2898. "
    "doi:10.1016/j.ecolmodel.2009.07.031",
    "Gascuel et al. 2011": "Gascuel D, Guénette S, Pauly D (2011). The trophic-level-based "
    "ecosystem modelling approach: theoretical overview and practical uses. ICES Journal of Marine "
    "Science 68:1403–1416. doi:10.1093/icesjms/fsr062",
}
_SPREADS = {
    "constant": "a constant standard deviation (sigma) of {}",
    "increasing": "a standard deviation of {} × ln(TL − 0.05)",
    "omnivory": "a standard deviation of {} × omnivory index / TL",
    "omnivory-as-r": "a standard deviation of {} × omnivory index / TL, with the index of the "
    "first group of each class,",
    "saturating": "a standard deviation of {} × (1 − exp(2 − TL))",
}


@dataclass(frozen=True)
class Methods:
    paragraph: str
    references: list[str]


def methods(analysis: Analysis) -> Methods:
    sentences = [*_of_spectra(analysis)]
    if analysis.spectra.catch.any():
        sentences += _of_fishing(analysis)
    if analysis.uncertainty:
        sentences.append(_of_draws(analysis))
    paragraph = " ".join(sentences)
    return Methods(paragraph, [full for short, full in _REFERENCES.items() if short in paragraph])


def values_used(analysis: Analysis) -> dict[str, Any]:
    """The settings whose default depends on other settings, with the value that they took."""
    settings, controls = analysis.settings, analysis.diagnosis.controls
    sigma, shift = DEFAULTS[settings.smoothing]
    used: dict[str, Any] = {
        "sigma": sigma if settings.sigma is None else settings.sigma,
        "shift": shift if settings.shift is None else settings.shift,
    }
    if (controls.omega < 1).any():
        ratios = controls.compensation_ratio
        used["compensation_ratio"] = ratios if np.ptp(ratios) else ratios[0]
    return used


def accessibility_in_words(analysis: Analysis) -> str:
    """It follows "accessibility was" or "accessibility is"."""
    groups, rule = analysis.spectra.transposed_groups()[0], analysis.settings.accessibility_rule
    is_given, is_caught = np.isfinite(analysis.given_accessibility), groups.catch.any(axis=1)
    if is_given.any() and is_given[is_caught].all():
        values = groups.accessibility[is_caught if is_caught.any() else is_given]
        extent = " to ".join(dict.fromkeys(f"{end:.3g}" for end in (values.min(), values.max())))
        return f"given for each caught group ({extent})"
    differs = is_given.copy()
    if rule == "default":
        differs |= groups.accessibility > DEFAULT_ACCESSIBILITY
    exceptions = [
        f"{groups.names[group]} (set to {groups.accessibility[group]:.3g})"
        for group in np.flatnonzero(differs)
    ]
    listed = f", except for {joined(exceptions)}" if exceptions else ""
    return describe_rule(rule) + listed


def top_down_in_words(analysis: Analysis) -> str:
    settings = analysis.settings
    strength, shape = _values(settings.top_down), _values(settings.top_down_shape)
    return f"a strength of {strength} and a shape of {shape}{_pattern(settings.top_down_pattern)}"


def scenarios_in_words(analysis: Analysis) -> str:
    """It follows "equilibria were computed"."""
    fishing, diagnosis = Fishing.of(analysis), analysis.diagnosis
    names, count = analysis.spectra.fleet_names, len(diagnosis.status)
    fleets = list(range(len(names))) if fishing.fleets is None else fishing.fleets
    whose, on = joined([names[fleet] for fleet in fleets]), on_groups(diagnosis)
    is_rest_held = len(fleets) < len(names) and not fishing.against_rest
    if count == 1 and not is_all_fleets_together(analysis.settings) and len(names) > 1:
        multipliers = diagnosis.effort_by_fleet[0]
        text = f"with an effort multiplier of {effort_label(diagnosis, 0)}"
        text += "" if np.ptp(multipliers) else ", for all fleets"
        is_rest_held = bool(np.ptp(multipliers)) and 1 in multipliers
    elif fishing.effort.ndim == 2:
        alike: dict[str, list[str]] = {}
        for fleet, efforts in zip(fleets, fishing.effort.T, strict=True):
            alike.setdefault(_extent(efforts), []).append(names[fleet])
        spans = "; ".join(f"{extent} for {joined(some)}" for extent, some in alike.items())
        scenarios = counted(count, "scenario")
        text = f"for {scenarios} with effort multipliers of {spans}{on}"
    elif fishing.grid or fishing.against_rest:
        axes = f"each of {whose}"
        if fishing.against_rest:
            axes = f"{whose}{' together' * (len(fleets) > 1)}, and of the other fleets together"
        text = (
            f"for all {count:,} combinations of {len(fishing.effort)} multipliers "
            f"({_extent(fishing.effort)}) of the effort of {axes}{',' * bool(on)}{on}"
        )
    else:
        whose = whose if is_rest_held else "all fleets together"
        text = f"at {_extent(fishing.effort)} times the effort of {whose}{on}"
    if on:
        return f"{text}, with all other fishing unchanged"
    return text + ", with the effort of other fleets unchanged" * is_rest_held


def _extent(effort: Array) -> str:
    return " to ".join(dict.fromkeys(f"{end:g}" for end in (effort.min(), effort.max())))


def _of_spectra(analysis: Analysis) -> Iterator[str]:
    model, used = analysis.model, values_used(analysis)
    size = f"{counted(len(model.groups), 'group')}, "
    size += counted(len(model.fleets), "fleet")
    source = (
        f"The Ecopath model ({size}) was mass-balanced (Christensen and Walters 2004) and"
        if analysis.balanced
        else f"The stated trophic levels, biomasses, P/B ratios and catches ({size}) were"
    )
    yield (
        f"{source} analysed with EcoTroph (Gascuel and Pauly 2009; Gascuel et al. 2011), as "
        f"implemented in ewe-bridge {__version__} following the conventions of the EcoTroph R "
        "package (Colléter et al. 2013)."
    )
    if analysis.balanced and not analysis.balanced.is_balanced:
        yield "The model did not meet the conditions of a mass balance."
    spread = _SPREADS[analysis.settings.smoothing].format(_values(used["sigma"]))
    yield (
        "The biomass, production and catch of each group were spread over trophic classes "
        f"{analysis.spectra.class_width:g} wide by a log-normal curve with {spread} and a shift of "
        f"{_values(used['shift'])}."
    )


def _of_fishing(analysis: Analysis) -> Iterator[str]:
    settings, diagnosis = analysis.settings, analysis.diagnosis
    controls = diagnosis.controls
    yield "Catches were landings plus dead discards."
    yield f"Accessibility to fishing was {accessibility_in_words(analysis)}."
    yield f"Equilibria were computed {scenarios_in_words(analysis)}."
    yield f"Top-down control (Colléter et al. 2015) had {top_down_in_words(analysis)}."
    feedback = controls.biomass_input_control
    yield f"Biomass input control was {f'{feedback:g}' if feedback else 'off'}."
    if (controls.omega < 1).any():
        yield (
            "Foraging-arena control, in the form that ewe-bridge derives from that paper, had an "
            f"omega of {_values(settings.omega)}{_pattern(settings.foraging_pattern)} and a "
            f"compensation ratio of {_values(values_used(analysis)['compensation_ratio'])}."
        )
    if settings.extrapolation == "relative":
        yield "Above level 5.6, the kinetics were extrapolated relative to their reference values."
    whose = "" if is_all_fleets_together(settings) else ", for all fleets together,"
    yield (
        f"Predators were the classes from trophic level {diagnosis.predator_trophic_level:g}. FMSY "
        f"and F0.1 were sought{whose} up to {settings.max_effort:g} times the model's effort, in "
        f"each class up to level {analysis.reference_points.trophic_level[-1]:g} and for the total "
        "catch."
    )


def _of_draws(analysis: Analysis) -> str:
    settings, uncertainty = analysis.settings, analysis.uncertainty
    assert uncertainty is not None
    pedigree = " or by their pedigree" if uncertainty.pedigree_count else ""
    return (
        f"Ranges hold {100 * uncertainty.interval:g}% of {uncertainty.sample_count:,} draws (seed "
        f"{settings.seed}) of the model's inputs, with a coefficient of variation of "
        f"{settings.cv:g}{pedigree}, of accessibility ({settings.accessibility_cv:g}) and of "
        f"top-down strength ({settings.top_down_cv:g})."
    ) + (" Only draws that balanced were kept." if analysis.balanced else "")


def _values(given: Any) -> str:
    values = np.ravel(plain(given))
    if not np.ptp(values):
        return f"{values[0]:g}"
    return f"{values.min():g} to {values.max():g} by class"


def _pattern(name: str) -> str:
    return "" if name == "constant" else f', weighted by the pattern "{name}" of ewe-bridge'
