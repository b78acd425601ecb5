"""`check`: every finding about a model or its file."""

from typing import Any

from ewe_bridge.checks.checked import Checked
from ewe_bridge.checks.entries import entry_findings
from ewe_bridge.checks.flows import flow_findings
from ewe_bridge.checks.plausibility import Estimates, plausibility_findings
from ewe_bridge.checks.spectra import spectra_findings
from ewe_bridge.common.warnings import silenced_warnings
from ewe_bridge.ecopath.balance import Remainder
from ewe_bridge.ecopath.group_table import needs_balance
from ewe_bridge.workflow.model_files import PathOrName, read
from formats.model import Model


def check(
    model: Model | PathOrName,
    *,
    rescale_diets: bool = True,
    when_all_entered: Remainder = "ee",
    **reading: Any,
) -> Checked:
    """List every finding about a model, by severity. Findings give no exception and no warning.

    Parameters
    ----------
    model
        A model, or the path of one.
    rescale_diets, when_all_entered
        As for `balance`.
    **reading
        For a path: the options of `read`, such as `choose`.

    Returns
    -------
    Checked
        Errors, then warnings, then notes. Printing it gives the text of `ewe-bridge check`.

    Raises
    ------
    FormatError
        If the file cannot be read at all.

    Examples
    --------
    >>> import ewe_bridge
    >>> model = ewe_bridge.read("sample_models/pond.eiixml")
    >>> ewe_bridge.check(model).has_errors
    False
    >>> model.diet[1, 0] = -0.2
    >>> ewe_bridge.check(model).has_errors
    True
    """
    if not isinstance(model, Model):
        with silenced_warnings():  # They are in `model.findings`.
            model = read(model, **reading)
    elif reading:
        raise TypeError(f"check() of a Model has no option {', '.join(reading)}")
    model.check_shapes()
    if needs_balance(model):
        findings, estimates = flow_findings(model, rescale_diets, when_all_entered)
    else:
        findings, estimates = [], Estimates.as_entered(model)
    return Checked.of(
        model,
        [
            *model.findings,
            *findings,
            *entry_findings(model),
            *plausibility_findings(model, estimates),
            *spectra_findings(model, estimates),
        ],
    )
