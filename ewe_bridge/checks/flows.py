"""The findings of the mass balance, even where errors stop it.

Past an error we balance a copy in which the groups at fault have stand-in values, and keep what
it says of the other groups. A stand-in eats nothing that is not known, so it overdraws no prey.
"""

from math import nan

import numpy as np

from ewe_bridge.checks.plausibility import Estimates
from ewe_bridge.checks.prebal import prebal_findings
from ewe_bridge.checks.remedies import with_remedies
from ewe_bridge.ecopath.balance import Remainder, solve_balance
from ewe_bridge.ecopath.balanced import Balanced
from ewe_bridge.ecopath.problems import LARGEST, SMALLEST, input_findings
from formats.findings import Finding, UnsolvableError
from formats.model import Model
from formats.parts import Group

_NEGLIGIBLE = 1e-12
_MOST_ROUNDS = 12
_PROVISIONAL = Finding(
    "note",
    "the model",
    "the values with errors were replaced to compute the flows, so the findings above are "
    "provisional.",
    "Correct the errors and check again.",
)


def flow_findings(
    model: Model, rescale_diets: bool, when_all_entered: Remainder
) -> tuple[list[Finding], Estimates]:
    """What the balance finds, and the best values that can be had for each group."""
    try:
        balanced = solve_balance(
            model, rescale_diets=rescale_diets, when_all_entered=when_all_entered
        )
        findings = [*with_remedies(balanced, when_all_entered), *prebal_findings(balanced)]
        return findings, Estimates(balanced.biomass, balanced.pb, balanced.qb)
    except UnsolvableError as error:
        findings = [*input_findings(model, rescale_diets=rescale_diets), *error.findings]

    estimates = Estimates.as_entered(model)
    if not model.has_diet:
        return findings, estimates
    stand_in = _StandIn(model)
    partial = stand_in.solve(when_all_entered)
    findings += stand_in.errors
    if partial is not None:
        kept = ~stand_in.replaced
        subjects = {model.describe_group(group) for group in np.flatnonzero(kept)}
        pools = {model.describe_group(pool) for pool in np.flatnonzero(model.is_detritus)}
        if stand_in.replaced.any():
            subjects -= pools  # What flows to detritus is not known.
        about_inputs = set(input_findings(stand_in.model))
        later = [
            finding
            for finding in partial.findings
            if finding.subject in subjects and finding not in about_inputs
        ]
        findings += [*later, _PROVISIONAL] if later else []
        for name in ("biomass", "pb", "qb"):
            getattr(estimates, name)[kept] = getattr(partial, name)[kept]
    return findings, estimates


class _StandIn:
    """A copy of a model, in which faulty parts are replaced in turn until it balances."""

    def __init__(self, model: Model) -> None:
        self.model = model.copy()
        self.replaced = np.zeros(len(model.groups), dtype=bool)
        #: Errors that appeared only after other faulty parts were replaced.
        self.errors: list[Finding] = []
        for name in ("diet", "landings", "discards", "detritus_fate", "discard_fate"):
            matrix = getattr(self.model, name)
            matrix[~((matrix >= 0) & (matrix <= LARGEST))] = 0.0
        self.model.discard_mortality = np.nan_to_num(model.discard_mortality).clip(0, 1)
        for group in self.model.groups:
            if not 0 <= group.imported_diet_share <= LARGEST:
                group.imported_diet_share = 0.0

    def solve(self, when_all_entered: Remainder) -> Balanced | None:
        for _ in range(_MOST_ROUNDS):
            try:
                return solve_balance(self.model, when_all_entered=when_all_entered)
            except UnsolvableError as error:
                about_inputs = set(input_findings(self.model))
                for finding in error.findings:
                    if (
                        finding not in about_inputs
                        and not self.replaced[self.named_in(finding)].all()
                    ):
                        self.errors.append(finding)
                self.replace_faulty_parts(error.findings)
        return None

    def named_in(self, finding: Finding) -> list[int]:
        groups = range(len(self.model.groups))
        return [group for group in groups if self.model.describe_group(group) in finding.subject]

    def replace_faulty_parts(self, errors: list[Finding]) -> None:
        model = self.model
        faulty = {group for error in errors for group in self.named_in(error)}
        subjects = {error.subject for error in errors}
        for stanza in list(model.stanzas):
            stages = {stage.group for stage in stanza.stages}
            if f"stanza '{stanza.name}'" in subjects or stages & faulty:
                model.stanzas.remove(stanza)
                faulty |= stages & set(range(len(model.groups)))
        for group in faulty:
            # It is in error even with sound values, so the fault lies in its diet.
            if self.replaced[group]:
                model.diet[:, group] = 0.0
            model.groups[group] = _sound_version(model.groups[group], model.diet[:, group].any())
            self.replaced[group] = True


def _sound_version(group: Group, has_prey: np.bool_) -> Group:
    def known(value: float) -> float:
        return value if SMALLEST <= value <= LARGEST else nan

    biomass, qb = np.nan_to_num([known(group.biomass), known(group.qb)], nan=_NEGLIGIBLE)
    return Group(
        group.name,
        is_detritus=group.is_detritus,
        biomass=biomass,
        pb=1.0,
        qb=qb,
        imported_diet_share=group.imported_diet_share if has_prey else 1.0,
    )
