"""Picking one of the several models that a file or folder holds, as `--choose NAME` asks."""

from collections.abc import Sequence
from pathlib import Path

from formats.errors import ChoiceError, UnknownChoiceError
from formats.phrases import listed
from formats.read_options import ReadOptions

CHOOSE_OPTION = "--choose NAME (in Python, choose=)"
_MOST_LISTED = 50


def choose_one(path: Path, names: Sequence[str], options: ReadOptions) -> str:
    """The model that the user chose, or the only one that there is.

    Parameters
    ----------
    names
        What each model in the file is called. There is at least one, and no two are the same.

    Raises
    ------
    ChoiceError
        If there are several and none is chosen, or if the choice is none of them.

    Examples
    --------
    >>> choose_one(Path("lakes.rda"), ["Tarn", "Mere"], ReadOptions(choose="mere"))
    'Mere'
    """
    chosen: set[str] = set()
    for choice in options.choices:
        if not (found := names_meant(choice, names)):
            raise unknown_choice(path, choice, names)
        chosen.update(found)
    candidates = [name for name in names if name in chosen or not chosen]
    if len(candidates) > 1:
        raise several_candidates(path, "models", candidates)
    return candidates[0]


def names_meant(choice: str, names: Sequence[str]) -> list[str]:
    """The names that a choice stands for. Case counts only where two names differ by it."""
    exact = [name for name in names if name == choice]
    return exact or [name for name in names if name.casefold() == choice.strip().casefold()]


def several_candidates(path: Path, things: str, names: Sequence[str]) -> ChoiceError:
    """`things` is a plural, such as "models" or "tables of diets"."""
    return ChoiceError(
        f"{path}: it holds several {things}: {_quoted(names)}. Choose one with {CHOOSE_OPTION}.",
        names,
    )


def unknown_choice(path: Path, choice: str, names: Sequence[str]) -> ChoiceError:
    remedy = f"Choose from: {_quoted(names)}." if names else "It holds one model: omit --choose."
    return UnknownChoiceError(f"{path}: there is no '{choice}' to choose. {remedy}", names)


def _quoted(names: Sequence[str]) -> str:
    return listed([f"'{name}'" for name in names], _MOST_LISTED)
