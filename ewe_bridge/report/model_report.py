"""The report of one model."""

from ecotroph.diagnosis_cautions import PROJECTION
from ewe_bridge.report import repeating
from ewe_bridge.report.figures import illustrations
from ewe_bridge.report.methods import methods
from ewe_bridge.report.network import network_section
from ewe_bridge.report.pages import render, without_folder
from ewe_bridge.report.sensitivity import sensitivity_table, variants
from ewe_bridge.report.slider import slider
from ewe_bridge.report.summary import statements, totals_told
from ewe_bridge.report.tables import sections
from ewe_bridge.workflow.analysis import Analysis
from ewe_bridge.workflow.settings import is_all_fleets_together
from formats.phrases import counted


def report_html(analysis: Analysis) -> str:
    """The whole page. The same model and settings give the same text."""
    model = analysis.model
    name = repeating.file_name(model)
    is_fished = bool(analysis.spectra.catch.any())
    rows = variants(analysis) if is_fished else []
    return render(
        "report.html",
        title=model.metadata.name.strip() or name or "Unnamed model",
        size=f"{counted(len(model.groups), 'group')} and " + counted(len(model.fleets), "fleet"),
        metadata=model.metadata,
        statements=statements(analysis, rows),
        sensitivity=sensitivity_table(rows, list(totals_told(analysis))),
        is_fished=is_fished,
        is_all_fleets=is_all_fleets_together(analysis.settings),
        has_chosen_groups=analysis.settings.groups is not None,
        top_level=f"{analysis.reference_points.trophic_level[-1]:g}",
        slider=slider(analysis),
        illustrations=illustrations(analysis),
        sections=sections(analysis),
        projection=PROJECTION,
        methods=methods(analysis),
        network=network_section(analysis),
        file_name=name,
        file_format=model.source_format,
        checksum=repeating.input_checksum(model),
        command=repeating.command(analysis),
        has_own_accessibility=repeating.has_own_accessibility(analysis),
        settings=repeating.settings_table(analysis),
        # Last, as each step above may add to them.
        warnings=without_folder(analysis.warnings, model),
    )
