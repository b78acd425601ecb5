"""What a container could not hold, gathered into a few phrases."""

from formats.phrases import listed

_MOST_NAMED = 3


class Losses:
    """Each kind of loss is one phrase, which names the first few places where it occurred."""

    def __init__(self) -> None:
        self._places: dict[str, dict[str, None]] = {}

    def add(self, what: str, place: str = "") -> None:
        self._places.setdefault(what, {})[place] = None

    def phrases(self) -> list[str]:
        return [_phrase(what, list(filter(None, places))) for what, places in self._places.items()]


def _phrase(what: str, places: list[str]) -> str:
    return f"{what} ({listed(places, _MOST_NAMED)})" if places else what
