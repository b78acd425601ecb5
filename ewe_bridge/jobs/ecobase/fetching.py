"""Filling a folder with models from EcoBase. A run that stops can be started again."""

from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path

import pandas as pd

from ewe_bridge.jobs.ecobase.citation import TERMS, citation_text
from ewe_bridge.jobs.ecobase.listing import CACHE_KIND, current_entries, entry_table
from ewe_bridge.jobs.ecobase.service import (
    DEFAULT_TIMEOUT_SECONDS,
    NoAnswerError,
    Service,
    ServiceError,
    open_service,
)
from formats import cache
from formats.ecobase.replies import Entry, Reply
from formats.errors import EweBridgeError, FormatError, OutputError
from formats.output import staged
from formats.phrases import listed

_MODEL_AGE_SECONDS = 30 * 24 * 3600
#: After so many models in a row with no answer, the service counts as down.
_MOST_UNANSWERED = 3
_MOST_NAMED = 10


def ecobase_fetch(
    numbers: int | Iterable[int] | None,
    output: str | PathLike[str],
    *,
    accept_terms: bool = False,
    overwrite: bool = False,
    refresh: bool = False,
    url: str | None = None,
    timeout: float = DEFAULT_TIMEOUT_SECONDS,
    progress: Callable[[int, int], None] | None = None,
) -> pd.DataFrame:
    """Download models from EcoBase into a folder, each with its reference, ready for `batch`.

    This needs the internet. It was tested with a stand-in for the service, never with EcoBase.

    Parameters
    ----------
    numbers
        The models' numbers in `ecobase_list`, or None for all that may be downloaded.
    output
        The folder. Model 58 becomes `ecobase_58.xml` and `ecobase_58_reference.txt`.
    accept_terms
        True states that you accept EcoBase's terms: to cite every model that you use.
    overwrite
        Replace the models that the folder has already. By default they are kept.
    refresh
        Ask the service even for replies that are cached.
    url, timeout
        As in `ecobase_list`.
    progress
        Is called after each model with the number done and the total.

    Returns
    -------
    pandas.DataFrame
        A row for each model: `number`, `name`, `country`, `year`, `groups`, `status`, `file` and
        `message`. The status is "fetched", "kept", "closed" (by its authors) or "failed".

    Raises
    ------
    EweBridgeError
        If the terms are not accepted, the service gives no list, or a number is not in it.
    OutputError
        If the folder cannot be written to. The models fetched until then stay.

    Examples
    --------
    With a connection to the internet::

        ewe_bridge.ecobase_fetch([58, 312], "models", accept_terms=True)
        ewe_bridge.run_batch("models", "results")
    """
    if not accept_terms:
        raise EweBridgeError(f"{TERMS}\nTo accept them, give accept_terms=True.")
    folder = Path(output)
    if folder.exists() and not folder.is_dir():
        raise OutputError(f"{folder} is a file. Give a folder to write to.")
    with open_service(url, timeout) as service:
        entries = _chosen(current_entries(service, refresh), numbers)
        fetcher = _Fetcher(service, folder, overwrite=overwrite, refresh=refresh)
        outcomes = []
        for entry in entries:
            outcomes.append(fetcher.outcome(entry))
            if progress:
                progress(len(outcomes), len(entries))
    described = entry_table(entries)[["number", "name", "country", "year", "groups"]]
    return described.join(pd.DataFrame(outcomes, columns=["status", "file", "message"]))


def _chosen(entries: list[Entry], numbers: int | Iterable[int] | None) -> list[Entry]:
    if numbers is None:
        return [entry for entry in entries if entry.open]
    wanted = list(dict.fromkeys(numbers if isinstance(numbers, Iterable) else [numbers]))
    by_number = {entry.number: entry for entry in entries}
    if unknown := [number for number in wanted if number not in by_number]:
        named = listed(list(map(repr, unknown)), _MOST_NAMED)
        raise EweBridgeError(
            f"EcoBase lists no model with the number {named}. `ewe-bridge ecobase list` shows the "
            "numbers, and --refresh asks for the newest list."
        )
    return [by_number[number] for number in wanted]


class _Fetcher:
    def __init__(self, service: Service, folder: Path, *, overwrite: bool, refresh: bool) -> None:
        self._service, self._folder = service, folder
        self._overwrite, self._refresh = overwrite, refresh
        self._unanswered_count = 0

    def outcome(self, entry: Entry) -> tuple[str, str, str]:
        """Fetch one model, and return its status, its file's name and a message."""
        closed = ("closed", "", "Its authors do not allow downloads. Ask them for it.")
        if not entry.open:
            return closed
        path = self._folder / f"ecobase_{entry.number}.xml"
        if path.exists() and not self._overwrite:
            if not _is_whole(path):
                return "failed", "", f"{path} is not a complete model. Replace it with --force."
            self._save(entry, path, None)
            return "kept", path.name, ""
        try:
            reply = self._reply(entry.number)
        except ServiceError as error:
            return "failed", "", f"EcoBase did not give it: {error}."
        if reply.forbids_sharing():
            return closed
        self._save(entry, path, reply.content)
        return "fetched", path.name, ""

    def _reply(self, number: int) -> Reply:
        url = self._service.model_url(number)
        if not self._refresh and (
            cached := cache.load(CACHE_KIND, url, max_age_seconds=_MODEL_AGE_SECONDS)
        ):
            return Reply(cached)
        reply = self._ask(url)
        if not reply.has_groups():
            said = reply.explanation()
            raise ServiceError(f"it says '{said}'" if said else "the reply has no groups")
        if others := {entry.number for entry in reply.entries()} - {number}:
            raise ServiceError(f"the reply is model {min(others)}")
        if not reply.forbids_sharing():
            cache.store(CACHE_KIND, url, reply.content)
        return reply

    def _ask(self, url: str) -> Reply:
        if self._unanswered_count >= _MOST_UNANSWERED:
            raise ServiceError(f"no request was sent, as the last {_MOST_UNANSWERED} got no answer")
        earlier_count, self._unanswered_count = self._unanswered_count, 0
        try:
            return self._service.get(url)
        except NoAnswerError:
            self._unanswered_count = earlier_count + 1
            raise

    def _save(self, entry: Entry, path: Path, content: bytes | None) -> None:
        """Write a model with its reference. With no content, only a reference that is missing."""
        reference = path.with_name(f"{path.stem}_reference.txt")
        if content is None and reference.exists():
            return
        with staged(self._folder) as scratch:
            (scratch / reference.name).write_text(citation_text(entry), encoding="utf-8")
            if content is not None:
                (scratch / path.name).write_bytes(content)


def _is_whole(path: Path) -> bool:
    try:
        return Reply(path.read_bytes()).has_groups()
    except (FormatError, OSError):
        return False
