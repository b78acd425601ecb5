"""What in a model's inputs stops its mass balance (errors) or qualifies it (warnings)."""

from collections.abc import Iterator
from itertools import compress, pairwise

import numpy as np

from ewe_bridge.ecopath.inputs import Inputs, diets_to_rescale, prepare
from ewe_bridge.ecopath.stanzas import OLDEST_MONTH, stanza_lack
from formats.findings import Finding, Kind
from formats.model import Model
from formats.model_matrices import eaters
from formats.parts import Stanza

# Beyond single precision, and so beyond EwE; products of such numbers overflow.
SMALLEST, LARGEST = 1e-45, 1e38
_LEAST_SHARE_SUM_WORTH_NOTING = 1.001
_BASIC_INPUTS = ("biomass", "pb", "qb", "ee")
_NUMBERS = {
    "biomass": "biomass",
    "pb": "P/B",
    "qb": "Q/B",
    "ee": "EE",
    "pq": "P/Q",
    "accumulation": "biomass accumulation",
    "accumulation_rate": "accumulation rate",
    "immigration": "immigration",
    "emigration": "emigration",
    "emigration_rate": "emigration rate",
    "detritus_import": "detritus import",
}
_SHARES = {
    "producer_share": "share of primary production",
    "unassimilated_share": "unassimilated share",
    "other_mortality_share": "other mortality",
}


def input_findings(model: Model, *, rescale_diets: bool = True) -> list[Finding]:
    """Everything that can be said of the inputs before anything is estimated."""
    return checked_inputs(model, rescale_diets=rescale_diets)[1]


def checked_inputs(model: Model, *, rescale_diets: bool) -> tuple[Inputs | None, list[Finding]]:
    """The prepared inputs, unless they are too broken to prepare, and the findings."""
    model.check_shapes()
    if model.is_detritus.all():
        problem = "it has no living group, so there is nothing to balance."
        return None, [Finding("error", "the model", problem, "Choose a model that is filled in.")]
    if not model.has_diet and all(np.isnan(model.values(name)).all() for name in _BASIC_INPUTS):
        problem = "it is not filled in yet: no group has a biomass, P/B, Q/B, EE or diet."
        remedy = "Enter them in the tables Basic input and Diet composition."
        return None, [Finding("error", "the model", problem, remedy)]
    if not model.has_diet and eaters(model).any() and not model.values("imported_diet_share").any():
        remedy = "Add the diet. With trophic levels instead, spectra, diagnose and run still work."
        return None, [
            Finding("error", "the model", "it has no diet, so it has no mass balance.", remedy)
        ]

    broken = [
        *_impossible_numbers(model),
        *(error for stanza in model.stanzas for error in stanza_structure_findings(model, stanza)),
    ]
    with np.errstate(all="ignore"):  # Impossible numbers are among the findings.
        findings = [*broken, *_impossible_cells(model), *_diet_sums(model, rescale_diets)]
        findings += _fate_sums(model)
        if broken:
            return None, findings
        inputs = prepare(model)
    return inputs, [*findings, *_incomplete_stanzas(model), *_too_few_inputs(model, inputs)]


def _impossible_numbers(model: Model) -> Iterator[Finding]:
    for attribute, name in (_NUMBERS | _SHARES).items():
        values = model.values(attribute)
        if attribute in _SHARES:
            wrong, remedy = (values > 1) | (values < 0), "Enter a share from 0 to 1."
            wrong &= ~model.is_detritus
        else:
            size = np.abs(values)
            wrong = (size > LARGEST) | ((size > 0) & (size < SMALLEST))
            remedy = "Enter a finite number of a size that EwE can hold, or leave it blank."
        for group in np.flatnonzero(wrong):
            problem = f"its {name} is {values[group]:.4g}."
            yield Finding("error", model.describe_group(group), problem, remedy)


def _impossible_cells(model: Model) -> Iterator[Finding]:
    groups = [model.describe_group(group) for group in range(len(model.groups))]
    fleets = [f"fleet {number} '{name}'" for number, name in enumerate(model.fleet_names, 1)]
    pools = [groups[pool] for pool in np.flatnonzero(model.is_detritus)]
    imports = model.values("imported_diet_share")[:, None]
    for matrix, owners, relation, others, most in (
        (model.diet.T * ~model.is_detritus[:, None], groups, "diet share of", groups, LARGEST),
        (imports, groups, "diet share of", ["import"], LARGEST),
        (model.landings, groups, "landings by", fleets, LARGEST),
        (model.discards, groups, "discards by", fleets, LARGEST),
        (
            model.discard_mortality * (model.discards != 0),
            groups,
            "discard mortality in",
            fleets,
            1,
        ),
        (model.detritus_fate, groups, "detritus fate to", pools, LARGEST),
        (model.discard_fate, fleets, "discard fate to", pools, LARGEST),
    ):
        for owner, other in np.argwhere(~((matrix >= 0) & (matrix <= most))):
            problem = f"the {relation} {others[other]} is {matrix[owner, other]:.4g}."
            remedy = "Enter a share from 0 to 1." if most == 1 else "Enter 0 or more."
            yield Finding("error", owners[owner], problem, remedy)


def _diet_sums(model: Model, rescale: bool) -> Iterator[Finding]:
    sums = model.diet.sum(axis=0) + model.values("imported_diet_share")
    for group in np.flatnonzero(diets_to_rescale(model)):
        subject, problem = model.describe_group(group), f"its diet sums to {sums[group]:.6g}, not 1"
        if sums[group] == 0:
            yield Finding("error", subject, "its diet is empty.", "Enter its prey or import.")
        elif rescale:
            remedy = "Correct the diet. To stop at such a diet, give --no-rescale-diets."
            kind = Kind("the diets of {count} groups do not sum to 1, and are rescaled")
            problem += ", and is rescaled."
            detail, size = f"{sums[group]:.6g}", abs(sums[group] - 1)
            yield Finding("warning", subject, problem, remedy, kind, detail, size)
        else:
            yield Finding("error", subject, f"{problem}.", "Correct it, or give --rescale-diets.")


def _fate_sums(model: Model) -> Iterator[Finding]:
    for kind, fates, names in (
        ("group", model.detritus_fate, model.group_names),
        ("fleet", model.discard_fate, model.fleet_names),
    ):
        sums = fates.sum(axis=1)
        for index in np.flatnonzero(sums > _LEAST_SHARE_SUM_WORTH_NOTING):
            problem = (
                f"its fates sum to {sums[index]:.4g}, so detritus gets more than the {kind} sends."
            )
            subject = f"{kind} {index + 1} '{names[index]}'"
            yield Finding("warning", subject, problem, "Make them sum to 1 or less.")


def stanza_structure_findings(model: Model, stanza: Stanza) -> Iterator[Finding]:
    """The errors that keep a stanza from having an age structure."""

    def error(problem: str, remedy: str) -> Finding:
        return Finding("error", f"stanza '{stanza.name}'", problem, remedy)

    all_stage_groups = [stage.group for other in model.stanzas for stage in other.stages]
    for stage in stanza.stages:
        if not 0 <= stage.group < len(model.groups) or model.groups[stage.group].is_detritus:
            yield error(f"group {stage.group + 1} is not a living group.", "Remove that stage.")
            return
        if all_stage_groups.count(stage.group) > 1:
            name = model.describe_group(stage.group)
            yield error(f"{name} is a life stage more than once.", "Keep it in only one stage.")
    for leading in {stanza.leading_biomass_stage, stanza.leading_qb_stage}:
        if not 0 <= leading < len(stanza.stages):
            problem = f"stage {leading + 1} leads, but there are only {len(stanza.stages)} stages."
            yield error(problem, "Choose one of its stages to lead.")
    for younger, older in pairwise(stanza.stages):
        # Fish of age 0 weigh nothing, so the first stage needs month 1 as well.
        if not max(younger.start_age_months, 1) < older.start_age_months <= OLDEST_MONTH:
            yield error(
                f"ages overlap or are out of range: {model.describe_group(younger.group)} starts "
                f"at {younger.start_age_months} months and {model.describe_group(older.group)} "
                f"at {older.start_age_months}.",
                f"Start each stage after the one before, from 2 to {OLDEST_MONTH} months.",
            )
    if not abs(stanza.accumulation_rate) < 12:
        yield error(f"its accumulation rate is {stanza.accumulation_rate:.4g}.", "Correct it.")
    if not 0 < stanza.growth_exponent < 1:
        problem = f"its growth exponent is {stanza.growth_exponent:.4g}."
        yield error(problem, "Enter a value between 0 and 1. EwE's is 2/3.")


def _incomplete_stanzas(model: Model) -> Iterator[Finding]:
    for stanza in model.stanzas:
        if lack := stanza_lack(model, stanza):
            yield Finding(
                "warning",
                f"stanza '{stanza.name}'",
                f"it lacks {lack}, so its stages keep the biomass and Q/B in the file instead of "
                "following the leading stage.",
                "Enter the missing value.",
            )


def _too_few_inputs(model: Model, inputs: Inputs) -> Iterator[Finding]:
    blank = np.isnan([inputs.biomass, inputs.pb, inputs.ee])
    for group in np.flatnonzero(inputs.living & (blank.sum(axis=0) > 1)):
        names = list(compress(("biomass", "P/B", "EE"), blank[:, group]))
        entered = model.groups[group]
        is_negative = entered.biomass < 0 or entered.pb < 0 or entered.ee < 0
        yield Finding(
            "error",
            model.describe_group(group),
            f"its {' and '.join(names)} are blank{' or negative' if is_negative else ''}, and only "
            "one of biomass, P/B and EE can be estimated.",
            f"Enter its {' or its '.join(names)}." if len(names) == 2 else "Enter two of them.",
        )
