"""`run_batch`: the main job over a folder of models."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any, TextIO

from ewe_bridge.common.accessibility_rules import ACCESSIBILITY_RULES
from ewe_bridge.jobs.batch.analysing import LONG_TABLES, Plan, analyse_file, model_checksum
from ewe_bridge.jobs.batch.failures import Failure
from ewe_bridge.jobs.batch.finding import Found, checked_folders, find_models
from ewe_bridge.jobs.batch.index import Index
from ewe_bridge.jobs.batch.lock import locked
from ewe_bridge.jobs.batch.pools import DEFAULT_TIMEOUT_SECONDS, Pool, open_pool
from ewe_bridge.jobs.batch.rows import SUMMARY_COLUMNS, Batch, Row, failed_row, warn_of_failures
from ewe_bridge.jobs.batch.state import MODELS_FOLDER, BatchState, Record
from formats.errors import ModelError, OutputError
from formats.output import is_disk_full, output_error, staged
from formats.read_options import ReadOptions
from formats.tabular.result_csv import rows_text

Progress = Callable[[int, int], object]

_READING = ("engine", "encoding", "decimal", "prey_in")


def run_batch(
    folder: str | os.PathLike[str],
    output: str | os.PathLike[str],
    *,
    reports: bool = False,
    annotate: bool = False,
    ppr: bool = False,
    overwrite: bool = False,
    workers: int | None = None,
    timeout: float = DEFAULT_TIMEOUT_SECONDS,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Batch:
    """Analyse every model in and below a folder, and write tables and a page that compare them.

    A model that fails is a row with its cause, and a warning. One that an earlier run finished is
    redone only if its content, the options or our release changed.

    Parameters
    ----------
    folder
        It holds the models. A file with several models gives a row for each.
    output
        The folder to write to. It belongs to one batch.
    reports, annotate
        Also write each model's own tables, with its report or its annotated copy.
    ppr
        Also compute the primary production required, and the transfer efficiency with cycles
        removed. That can take a second or two for each model.
    overwrite
        Replace an annotated copy even if it was changed after we wrote it, and the results of
        a batch of other models.
    workers
        How many processes. By default, one for each core.
    timeout
        Seconds after which a model is given up.
    scheduler
        The address of a Dask cluster, whose machines see both folders under the same paths.
    progress
        Called with the number of models done, and the number in all.
    **options
        Those of `analyse`, and of `read` but for `format`. There are no grids, and a table
        of efforts is a dictionary by fleet, such as ``{"Trawl": 0}``. A model that lacks such a
        fleet fails. `accessibility` may also be the path of a table. `choose` applies to the files
        that have a model or table of that name.

    Returns
    -------
    Batch
        A row for each model. `to_frame()` gives the table of summary.csv.

    Raises
    ------
    FormatError
        If the folder holds no model.
    OutputError
        If `output` cannot be written, or another batch is writing to it.

    Examples
    --------
    >>> import ewe_bridge
    >>> batch = ewe_bridge.run_batch("sample_models", "comparison", effort=[0, 1], workers=1)
    >>> batch.to_frame().set_index("path").loc["pond.eiixml", "status"]
    'ok'
    """
    root, target = checked_folders(Path(folder), Path(output))
    if root.is_relative_to(target / MODELS_FOLDER):
        raise OutputError(f"{folder} is part of the output {output}. Write somewhere else.")
    state = BatchState(target)
    choices = ReadOptions(choose=options.pop("choose", None)).choices
    reading = {name: options.pop(name) for name in _READING if name in options}
    plan = Plan(root, state.scratch, reading, _checked(options), reports, annotate, ppr)
    folders = [root, target] if reports or annotate else [root]
    try:
        with locked(state.folder):
            with open_pool(workers, timeout, scheduler, folders) as pool:
                found = find_models(root, target, pool, choices)
                state.claim(root, _checksums(found, pool), overwrite=overwrite)
                state.clear_scratch()
                reused_count = _analyse_all(found, plan, state, pool, overwrite, progress)
            state.clear_scratch()
            rows = _write_outputs(found, state, options)
    except OSError as error:
        raise output_error(target, error) from error
    batch = Batch(rows, SUMMARY_COLUMNS, dict(sorted(found.passed_over.items())), reused_count)
    warn_of_failures(batch)
    return batch


def _checked(settings: dict[str, Any]) -> dict[str, Any]:
    """A slip in the options is told once, and not for every model."""
    if names := settings.keys() - {"accessibility", "ignore_stored"}:
        from ewe_bridge.workflow.settings import check_names

        check_names(names)
        _check_scenarios(settings)
    table = settings.get("accessibility")
    if isinstance(table, str | os.PathLike) and table not in ACCESSIBILITY_RULES:
        return settings | {"accessibility": Path(table).resolve(strict=True)}
    return settings


def _check_scenarios(settings: dict[str, Any]) -> None:
    from ewe_bridge.workflow.settings import is_all_fleets_together

    unnamed = {name: settings.get(name) for name in ("effort", "grid", "against_rest")}
    if isinstance(unnamed["effort"], Mapping):
        del unnamed["effort"]
    if not is_all_fleets_together(unnamed):
        raise ModelError(
            "The models of a batch have different fleets, so a grid or a table of efforts would "
            'not compare. Give a list of efforts, or a dictionary such as {"Trawl": [0, 1]}.'
        )


def _checksums(found: Found, pool: Pool) -> Iterator[str]:
    jobs = (
        (path, partial(model_checksum, found.root, source)) for path, source in found.models.items()
    )
    # All at once, so that no job is still running when the pool gets its next ones.
    yield from [result for _, result in pool.results(jobs) if isinstance(result, str)]


def _analyse_all(
    found: Found,
    plan: Plan,
    state: BatchState,
    pool: Pool,
    overwrite: bool,
    progress: Progress | None,
) -> int:
    """Bring the state up to date, and return how many models needed no work."""

    def fail(path: str, failure: Failure) -> None:
        state.store(Record(path, failed_row(found.root, path, failure)))

    state.keep_only([*found.models, *found.failures])
    for path, failure in found.failures.items():
        fail(path, failure)
    reused_count = 0
    jobs = (
        (path, partial(analyse_file, plan, path, source, state.finished_key(path)))
        for path, source in found.models.items()
    )
    for done, (path, result) in enumerate(pool.results(jobs), len(found.failures) + 1):
        if result is None:
            reused_count += 1
        elif isinstance(result, Failure):
            fail(path, result)
        else:
            try:
                state.store(*result, overwrite=overwrite)
            except (OutputError, OSError) as error:
                if isinstance(error, OSError) and is_disk_full(error):
                    raise
                fail(path, Failure("unwritable", str(error)))
        if progress:
            progress(done, len(found.models) + len(found.failures))
    return reused_count


def _write_outputs(found: Found, state: BatchState, settings: dict[str, Any]) -> list[Row]:
    """One record is in memory at a time."""
    rows, index = [], Index()
    with staged(state.output) as scratch, ExitStack() as stack:

        def opened(name: str) -> TextIO:
            # A file's name may hold bytes that are no text.
            file = (scratch / name).open("w", encoding="utf-8", errors="replace", newline="")
            return stack.enter_context(file)

        summary = opened("summary.csv")
        summary.write(rows_text([SUMMARY_COLUMNS]))
        tables = {name: opened(f"{name}.csv") for name in LONG_TABLES}
        headings: dict[str, str] = {}
        for path in sorted([*found.models, *found.failures]):
            record = _stored(state, path)
            rows.append(record.summary)
            index.add(record)
            summary.write(rows_text([map(record.summary.get, SUMMARY_COLUMNS)]))
            for name, text in record.tables.items():
                heading, _, body = text.partition("\n")
                tables[name].write(body if name in headings else text)
                if headings.setdefault(name, heading) != heading:
                    raise _disturbed(state, path)
        for name in tables.keys() - headings.keys():
            tables[name].write("path\n")
        others = [("path", "reason"), *sorted(found.passed_over.items())]
        opened("passed_over.csv").write(rows_text(others))
        opened("index.html").write(index.html(found, settings))
    return rows


def _stored(state: BatchState, path: str) -> Record:
    if (record := state.load(path)) is None:
        raise _disturbed(state, path)
    return record


def _disturbed(state: BatchState, path: str) -> OutputError:
    return OutputError(
        f"{state.folder}: the results of {path} were changed from outside. Let only one batch "
        "write here at a time. Delete that folder, and run again."
    )
