"""What EcoTroph raises and warns of."""

import warnings
from collections.abc import Callable
from contextvars import ContextVar


class EcoTrophError(ValueError):
    """A table or a parameter cannot be used. The message gives the value and the remedy."""


class EcoTrophWarning(UserWarning):
    """A result was produced, but the user should know something about it."""

    #: "grave" if results are missing, or not to be trusted. The command line shows those first.
    gravity = "usual"
    #: The end of the text, if it says what to do about a caution. Equal advice means one kind.
    advice = ""


#: Sees each warning in the current thread, and says whether the user gets it too.
warning_listener: ContextVar[Callable[[Warning | str], bool]] = ContextVar(
    "warning_listener", default=lambda warning: True
)


def warn(message: str, *, stacklevel: int = 1, gravity: str = "usual", advice: str = "") -> None:
    """Issue an EcoTrophWarning. `stacklevel` counts from the caller, as in `warnings.warn`."""
    warning = EcoTrophWarning(message)
    warning.gravity, warning.advice = gravity, advice
    if warning_listener.get()(warning):
        warnings.warn(warning, stacklevel=stacklevel + 1)
