"""Collecting or silencing the warnings of one piece of work.

`warnings.catch_warnings` acts on the whole process, so it would mix up the warnings of models
that are analysed in different threads. These act on the current thread only.
"""

from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, contextmanager

import ecotroph.errors
import formats.findings


def is_repeated(warning: Warning | str, earlier_texts: Collection[str]) -> bool:
    """Whether the same warning was given earlier, or one for the same kind of caution.

    One fault of a model gives a caution in several of its results. Each result keeps its own
    marks, so the user needs only the first warning.
    """
    if advice := getattr(warning, "advice", ""):
        return any(text.endswith(advice) for text in earlier_texts)
    return str(warning) in earlier_texts


def collected_warnings(messages: list[str]) -> AbstractContextManager[None]:
    """Add the text of each new warning to `messages`. The caller still gets the warning."""
    outer_listener = ecotroph.errors.warning_listener.get()

    def collect(warning: Warning | str) -> bool:
        if not is_repeated(warning, messages):
            messages.append(str(warning))
        return outer_listener(warning)

    return _listening(collect)


def silenced_warnings() -> AbstractContextManager[None]:
    """Keep our warnings from the caller, and from any `collected_warnings` around this block."""
    return _listening(lambda warning: False)


@contextmanager
def _listening(listener: Callable[[Warning | str], bool]) -> Iterator[None]:
    # Each of the two packages has its own listener, as neither may import the other.
    formats_token = formats.findings.warning_listener.set(listener)
    ecotroph_token = ecotroph.errors.warning_listener.set(listener)
    try:
        yield
    finally:
        formats.findings.warning_listener.reset(formats_token)
        ecotroph.errors.warning_listener.reset(ecotroph_token)
