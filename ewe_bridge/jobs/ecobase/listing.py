"""EcoBase's list of models. The service has no filters, so we filter the whole list."""

from dataclasses import asdict, fields

import pandas as pd

from ewe_bridge.jobs.ecobase.service import (
    DEFAULT_TIMEOUT_SECONDS,
    Service,
    ServiceError,
    open_service,
)
from formats import cache
from formats.ecobase.replies import Entry, Reply
from formats.findings import warn
from formats.tabular.labels import unaccented

CACHE_KIND = "ecobase"
#: Short, as the list holds the authors' permissions.
_LIST_AGE_SECONDS = 24 * 3600


def ecobase_list(
    *,
    search: str = "",
    country: str = "",
    ecosystem: str = "",
    author: str = "",
    from_year: int | None = None,
    to_year: int | None = None,
    min_groups: int | None = None,
    max_groups: int | None = None,
    open_only: bool = False,
    refresh: bool = False,
    url: str | None = None,
    timeout: float = DEFAULT_TIMEOUT_SECONDS,
) -> pd.DataFrame:
    """List the models of EcoBase, the public repository of Ecopath models.

    This needs the internet. It was tested with a stand-in for the service, never with EcoBase.

    Parameters
    ----------
    search
        Words that must all be in a model's name, country, ecosystem, author, reference or
        description. Here and in the next three, case and accents do not count.
    country, ecosystem, author
        Words that must all be in that field.
    from_year, to_year
        The earliest and the latest first year of a model.
    min_groups, max_groups
        The fewest and the most groups of a model.
    open_only
        Only the models that their authors allow to be downloaded.
    refresh
        Ask the service even if its list was cached less than a day ago.
    url
        The address of the service's folder. By default it is the environment variable
        EWE_BRIDGE_ECOBASE_URL, or else EcoBase's own.
    timeout
        The time allowed for each of three attempts, in seconds.

    Returns
    -------
    pandas.DataFrame
        A row for each model: `number`, `name`, `country`, `year`, `groups`, `ecosystem`, `author`,
        `open`, `reference`, `doi`, `url`, `contact` and `description`.

    Raises
    ------
    EweBridgeError
        If the service gives no list, and none is cached.

    Examples
    --------
    With a connection to the internet::

        lagoons = ewe_bridge.ecobase_list(ecosystem="lagoon", open_only=True)
    """
    with open_service(url, timeout) as service:
        entries = _current_or_older_entries(service, refresh)
    return entry_table(
        [
            entry
            for entry in entries
            if _has_words(_searched_text(entry), search)
            and _has_words(entry.country, country)
            and _has_words(entry.ecosystem, ecosystem)
            and _has_words(entry.author, author)
            and _is_within(entry.year, from_year, to_year)
            and _is_within(entry.groups, min_groups, max_groups)
            and (entry.open or not open_only)
        ]
    )


def entry_table(entries: list[Entry]) -> pd.DataFrame:
    table = pd.DataFrame(list(map(asdict, entries)), columns=[part.name for part in fields(Entry)])
    return table.astype({"number": "int64", "year": "Int64", "groups": "Int64", "open": "bool"})


def current_entries(service: Service, refresh: bool) -> list[Entry]:
    """The list, from the service or from a cached reply that is less than a day old."""
    url = service.list_url
    cached = None if refresh else cache.load(CACHE_KIND, url, max_age_seconds=_LIST_AGE_SECONDS)
    try:
        reply = Reply(cached) if cached else service.get(url)
        if not (entries := reply.entries()):
            raise ServiceError(reply.explanation() or "the reply lists no model")
    except ServiceError as error:
        raise ServiceError(
            f"{url}: EcoBase gave no list of models: {error}. Check the connection and try again "
            "later. If the service has moved, give its address with --url (in Python, url=)."
        ) from error
    if not cached:
        cache.store(CACHE_KIND, url, reply.content)
    return entries


def _current_or_older_entries(service: Service, refresh: bool) -> list[Entry]:
    try:
        return current_entries(service, refresh)
    except ServiceError as error:
        older = None if refresh else cache.load(CACHE_KIND, service.list_url)
        if older is None:
            raise
        warn(f"This list is a cached copy, more than a day old. {error}")
        return Reply(older).entries()


def _searched_text(entry: Entry) -> str:
    return " ".join(
        (
            entry.name,
            entry.country,
            entry.ecosystem,
            entry.author,
            entry.reference,
            entry.description,
        )
    )


def _has_words(text: str, words: str) -> bool:
    return all(word in unaccented(text) for word in unaccented(words).split())


def _is_within(value: int | None, lowest: int | None, highest: int | None) -> bool:
    """A model that does not state the value passes only where no limit is set."""
    if value is None:
        return lowest is None and highest is None
    return (lowest is None or value >= lowest) and (highest is None or value <= highest)
