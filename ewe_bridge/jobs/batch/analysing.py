"""What a worker does with one model of a batch."""

from __future__ import annotations

import math
import uuid
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import repeat
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ewe_bridge._version import __version__
from ewe_bridge.jobs.batch.finding import ModelSource
from ewe_bridge.jobs.batch.network_columns import network_values
from ewe_bridge.jobs.batch.rows import TOTALS, row_of
from ewe_bridge.jobs.batch.state import MODELS_FOLDER, Record, digest_of
from formats.read_options import ReadOptions
from formats.run_record import file_digest
from formats.tabular.result_csv import rows_text

if TYPE_CHECKING:
    from ecotroph import Indicators
    from ewe_bridge.workflow.analysis import Analysis

LONG_TABLES = ("spectra", "diagnosis", "reference_points", "indicators")


@dataclass(frozen=True)
class Plan:
    """What is to be done with every model."""

    root: Path
    scratch: Path
    reading: dict[str, Any]
    settings: dict[str, Any]
    reports: bool
    annotate: bool
    ppr: bool = False

    def digest(self) -> str:
        settings = dict(self.settings)
        if isinstance(given := settings.get("accessibility"), Path):
            settings["accessibility"] = file_digest(given)
        elif given is not None and hasattr(given, "items"):
            settings["accessibility"] = list(given.items())
        options = sorted((self.reading | settings).items())
        return digest_of([__version__, options, self.reports, self.annotate, self.ppr])


def model_checksum(root: Path, origin: ModelSource) -> str:
    from ewe_bridge.workflow.model_files import checksum

    return checksum(root / origin.file, choose=origin.choices)


def analyse_file(
    plan: Plan, path: str, origin: ModelSource, finished_key: str
) -> tuple[Record, Path | None] | None:
    """A model's record, and the folder of its files. None if `finished_key` still holds."""
    from formats.registry import source_files

    source = plan.root / origin.file
    plan = replace(plan, reading=plan.reading | {"choose": origin.choices})
    content = model_checksum(plan.root, origin)
    files = source_files(source, None, ReadOptions(choose=origin.choices))
    # The name of a table can tell what it holds.
    key = digest_of([plan.digest(), content, [file.name for file in files]])
    if key == finished_key:
        return None
    analysis = _analysis(plan, source)
    with analysis._up_to_date():
        tables = {name: _long_table(analysis, name, path) for name in LONG_TABLES}
        values = _summary(analysis) | network_values(analysis, costly=plan.ppr)
        written, curve = _write_files(plan, analysis, path), _curve(analysis)
    summary = row_of(plan.root, path, analysis.warnings) | values | {"checksum": content}
    record = Record(path, summary, key, tables, curve)
    if written:
        files = sorted(file for file in written.rglob("*") if file.is_file())
        digests = {file.relative_to(written).as_posix(): file_digest(file) for file in files}
        record = replace(record, files=digests)
    return record, written


def _analysis(plan: Plan, source: Path) -> Analysis:
    from ewe_bridge.workflow.analysis import analyse
    from ewe_bridge.workflow.model_files import read
    from ewe_bridge.workflow.option_tables import read_accessibility

    model, settings = read(source, **plan.reading), dict(plan.settings)
    if isinstance(table := settings.get("accessibility"), Path):
        settings["accessibility"] = read_accessibility(table, model, ReadOptions(**plan.reading))
    # Naming a scenario setting keeps out a model's own stored choice, so that the rows compare.
    settings.setdefault("fleets", None)
    return analyse(model, **settings)


def _long_table(analysis: Analysis, name: str, path: str) -> str:
    """Without the columns of single fleets, which no two models share, but for those given."""
    import pandas as pd

    table = analysis.to_frame(name)
    cells = table.to_numpy(dtype=object, copy=True)
    cells[pd.isna(cells)] = None
    shared: dict[Any, list[Any]] = {
        heading: column
        for heading, column in zip(table.columns.tolist(), cells.T.tolist(), strict=True)
        if not heading.startswith(("catch.", "effort."))
    }
    if isinstance(efforts := analysis.settings.effort, Mapping) and "effort" in shared:
        given: dict[str, Any] = {f"effort.{fleet}": efforts[fleet] for fleet in efforts}
        shared |= table.assign(**given)[list(given)].to_dict("list")
    return rows_text([["path", *shared], *zip(repeat(path), *shared.values())])


def _summary(analysis: Analysis) -> dict[str, Any]:
    import ecotroph
    from ecotroph.summaries import NOTE

    model, points, indicators = analysis.model, analysis.reference_points, analysis.indicators
    is_own = (indicators.diagnosis.effort_by_fleet == 1).all(axis=1)
    rows = (is_own & (indicators.diagnosis.effort == 1)).nonzero()[0].tolist()
    if not rows:
        indicators = ecotroph.indicators(analysis.at_effort([1]))
    present = rows[0] if rows else 0
    is_blank = indicators.diagnosis.status[present] != "ok"
    numbers = {name: indicators.diagnosis.totals[name][present] for name in TOTALS}
    numbers |= {name: values[present] for name, values in indicators.values.items()}
    numbers |= {"effort_msy": points.msy.effort[-1], "effort_01": points.tenth.effort[-1]}
    return {
        "name": model.metadata.name,
        "format": model.source_format,
        "group_count": len(model.groups),
        "fleet_count": len(model.fleets),
        "is_balanced": analysis.balanced.is_balanced if analysis.balanced else None,
        "biomass_unit": model.metadata.biomass_unit,
        "time_unit": model.metadata.time_unit,
        "message": str(indicators.diagnosis.message[present]) if is_blank else "",
        "status_msy": str(points.msy.status[-1]),
        "status_01": str(points.tenth.status[-1]),
        "note": NOTE,
        "caution": _summary_caution(analysis, indicators, present),
    } | {name: None if math.isnan(value) else float(value) for name, value in numbers.items()}


def _summary_caution(analysis: Analysis, indicators: Indicators, present: int) -> str:
    """Those of the indicators at effort 1, and of the ecosystem's reference points."""
    from ecotroph.cautions import SEPARATOR

    cautions = [caution for caution in analysis.cautions("reference_points") if caution.rows[-1]]
    cautions += [caution for caution in indicators.cautions() if caution.rows[present]]
    return SEPARATOR.join(dict.fromkeys(caution.text for caution in cautions))


def _curve(analysis: Analysis) -> list[list[float]]:
    """Shares of the consumers' biomass per trophic level, which compare across units and widths."""
    spectra = analysis.spectra
    levels, biomass = spectra.trophic_level[1:], spectra.biomass[1:]
    if not biomass.any():
        return []
    return [levels.tolist(), (biomass / biomass.sum() / spectra.class_width).tolist()]


def _write_files(plan: Plan, analysis: Analysis, path: str) -> Path | None:
    if not (plan.reports or plan.annotate):
        return None
    from ewe_bridge.jobs.batch.hidden_copies import warn_of_hidden_copies
    from ewe_bridge.jobs.run import write_results

    if plan.annotate:
        output = plan.scratch.parents[1]
        warn_of_hidden_copies(analysis, output / MODELS_FOLDER / path)
    # A name for each try, as a cluster may run a job twice.
    folder = plan.scratch / uuid.uuid4().hex[:8]
    folder.mkdir(parents=True)
    write_results(analysis, folder, overwrite=False, report=plan.reports, annotated=plan.annotate)
    return folder
