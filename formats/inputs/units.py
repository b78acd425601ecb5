"""Units of production, catch and temperature, as people and NetCDF files write them."""

import math
import re
from dataclasses import dataclass, replace

from formats.errors import EweBridgeError

DEFAULT_UNIT = "t/km2/year"
ZERO_CELSIUS_IN_KELVIN = 273.15
#: The lowest and highest that are accepted, in °C.
SEA_TEMPERATURES = (-5.0, 45.0)
#: A larger production or area is a code for land, such as 1e20 or NetCDF's default of 9.97e36.
LARGEST_AMOUNT = 1e19

_DAYS_PER_YEAR = 365.25
_TONNES = {"mg": 1e-9, "g": 1e-6, "kg": 1e-3, "t": 1.0, "kt": 1e3}
_TONNES_OF_CARBON = {"mol": 12.011e-6, "mmol": 12.011e-9}
_KM2 = {"m2": 1e-6, "ha": 0.01, "km2": 1.0}
_YEARS = {
    "s": 1 / (86400 * _DAYS_PER_YEAR),
    "day": 1 / _DAYS_PER_YEAR,
    "month": 1 / 12,
    "year": 1.0,
}
_SPELLINGS = {
    "t": "tonne tonnes",
    "g": "gram grams",
    "mg": "milligram milligrams",
    "kg": "kilogram kilograms",
    "s": "sec second",
    "day": "d",
    "year": "y yr a annum",
    "c": "carbon",
    "wet": "ww",
}
_WORDS = {other: word for word, others in _SPELLINGS.items() for other in others.split()}
_CELSIUS = {"c", "degc", "degreec", "degreesc", "celsius", "degreecelsius", "degreescelsius"}
_KELVIN = {"k", "degk", "degreek", "degreesk", "kelvin", "kelvins", "degreekelvin", "degreeskelvin"}


@dataclass(frozen=True)
class Rate:
    """A mass per time, and perhaps per area.

    Attributes
    ----------
    scale
        One of this unit, in t/year or in t/km²/year.
    carbon
        Whether the mass is carbon or wet weight. None if the unit does not say.
    """

    text: str
    scale: float
    per_area: bool
    carbon: bool | None

    def in_wet_tonnes(self, wet_weight_per_carbon: float) -> float:
        return self.scale * (wet_weight_per_carbon if self.carbon else 1.0)

    def agrees_with(self, other: "Rate") -> bool:
        return (
            math.isclose(self.scale, other.scale)
            and self.per_area == other.per_area
            and {self.carbon, other.carbon} != {True, False}
        )


def parse_rate(text: str, *, yearly: bool = False) -> Rate | None:
    """Read a unit, or return None. With `yearly`, a unit that names no time is per year.

    >>> round(parse_rate("mg C m-2 day-1").in_wet_tonnes(9), 5)
    3.28725
    """
    above, below = _words(text)
    masses = [word for word in above if word in _TONNES | _TONNES_OF_CARBON]
    bases = [word for word in above if word in ("c", "wet")]
    areas = [word for word in below if word in _KM2]
    times = [word for word in below if word in _YEARS]
    if len(masses + bases + areas + times) != len(above + below):
        return None
    if len(masses) != 1 or max(map(len, (bases, areas, times))) > 1 or not (times or yearly):
        return None
    scale = (_TONNES | _TONNES_OF_CARBON)[masses[0]]
    scale /= (_KM2[areas[0]] if areas else 1.0) * (_YEARS[times[0]] if times else 1.0)
    carbon = True if masses[0] in _TONNES_OF_CARBON else bases[0] == "c" if bases else None
    return Rate(text, scale, bool(areas), carbon)


def catch_rate(given: str | None, stated: str | None, source: str) -> Rate:
    """The unit of a catch, which is wet weight in a year unless it says otherwise."""
    rate = _settle("catch", given, stated, source, "t/km2, t or kg")
    return replace(rate, carbon=bool(rate.carbon))


def production_rate(
    given: str | None, stated: str | None, source: str, *, says_carbon: bool = False
) -> Rate:
    """The unit of primary production. Only tonnes are wet weight by default."""
    rate = _settle("production", given, stated, source, "t/km2/year, t/year or mgC/m2/day")
    if rate.carbon is None and says_carbon:
        return replace(rate, text=f"{rate.text} of carbon", carbon=True)
    if rate.carbon is None and "t" not in _words(rate.text)[0]:
        raise EweBridgeError(
            f"The production unit '{rate.text}' could be carbon or wet weight. Say which with "
            "--production-unit, as in mgC/m2/day or 'g wet/m2/year'."
        )
    return replace(rate, carbon=bool(rate.carbon))


def _settle(kind: str, given: str | None, stated: str | None, source: str, examples: str) -> Rate:
    """The unit that the user gave, else the one that the file states, else the default."""
    text = given or stated or DEFAULT_UNIT
    option = f"--{kind}-unit (in Python, {kind}_unit=)"
    rate, in_file = (parse_rate(unit or "", yearly=kind == "catch") for unit in (text, stated))
    if rate is None:
        raise EweBridgeError(
            f"{'The' if given else source + ': the'} {kind} unit '{text}' is not understood. "
            f"Give {option} one such as {examples}."
        )
    if in_file is None:
        return rate
    if not rate.agrees_with(in_file):
        raise EweBridgeError(
            f"{source} has its {kind} in '{stated}', but {option} says '{given}'. "
            "Remove the option, or correct the file."
        )
    return rate if in_file.carbon is None else in_file


def celsius_offset(unit: str | None, source: str) -> float:
    """What to add to a temperature in this unit to have °C, which is the default."""
    word = re.sub(r"[\s_.°º]", "", (unit or "C").lower())
    if word not in _CELSIUS | _KELVIN:
        raise EweBridgeError(
            f"{source}: the temperature's unit '{unit}' is neither degC nor K. "
            "Convert it, or correct the unit."
        )
    return 0.0 if word in _CELSIUS else -ZERO_CELSIUS_IN_KELVIN


def area_in_km2(text: str) -> float | None:
    above, below = _words(text)
    return _KM2.get(above[0]) if len(above) == 1 and not below else None


def _words(text: str) -> tuple[list[str], list[str]]:
    """The words above and below the line, in our spelling."""
    # Mg is a tonne, and would be a milligram in lower case.
    text = re.sub(r"\bMg", "t", text).lower().translate(str.maketrans("⁻−¹²", "--12", "^{}()"))
    text = re.sub(r"\bper\b", "/", text.replace("**", "")).replace("wet weight", "wet")
    text = re.sub(r"\b(m?g|kg|t|m?mol)-?(c|ww)\b", r"\1 \2", text)
    above: list[str] = []
    below: list[str] = []
    for position, part in enumerate(text.split("/")):
        for written in re.findall(r"[^\s.*·_]+", part):
            word, inverted = re.subn(r"-1$|-(?=2$)", "", written)
            # "/m-2" is left as written, and so is not understood.
            word = written if inverted and position else word
            (below if inverted or position else above).append(_WORDS.get(word, word))
    return above, below
