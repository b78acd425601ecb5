"""What each column of a downloaded catch table, or of a table of taxa, holds."""

import re
from collections.abc import Sequence

from formats.tabular.labels import heading_key, loose_key

#: The columns that name one taxon, and those that name a group of taxa. Each is best first.
TAXON_NAMES = ("taxon", "scientific_name", "common_name", "species_code")
GROUP_NAMES = ("group", "functional_group", "isscaap_group", "commercial_group")
NAMES = TAXON_NAMES + GROUP_NAMES
AREAS = ("area_name", "fao_area")

# Matched without case and signs. FishStatJ's brackets tell its columns apart, so they count.
_TEXT_HEADINGS = {
    "scientific_name": ["(asfis)?(species)?(scientific|sci|latin)name"],
    "taxon": ["tax(on|a)(name)?|(asfis)?species(asfisspecies)?(name)?(en)?", "name"],
    "common_name": ["(common|english)name|nameen"],
    "species_code": ["(asfis)?(species)?(3alpha|alpha3|3a)code|(asfis)?speciescode"],
    "group": ["(ecopath|ewe|model)group(name)?", "group(name)?"],
    "functional_group": ["functionalgroup"],
    "isscaap_group": ["(asfis)?(species)?isscaap(taxonomicgroup|groupname(en)?)", ".*isscaapgroup"],
    "commercial_group": ["commercialgroup"],
    "area_name": ["area(name)?"],
    "fao_area": [
        "(faomajor)?fishingarea(faomajorfishingarea)?(name)?(en)?",
        "(faomajorfishing)?areacode",
    ],
    "unit": ["(unit|measure)(name|unit|measure)", "(quantity)?units?|measure"],
    "status": ["status", "(quantity)?symbol"],
    "production_source": [".*productionsource.*", "source"],
    # Only FAO's tables of aquaculture have one of these.
    "aquaculture": ["environment(name|environment|alpha2code)(en)?|(production|aquaculture)area.*"],
}
# Matched without any unit in brackets too.
_PLAIN_HEADINGS = {
    "year": ["year|yr", "period"],
    "catch": ["catch|catches", "(catch)?tonnes|catcht", "quantity", "value"],
    "trophic_level": ["trophiclevel|tl", "troph"],
    "cell": ["cell(id)?"],
    "latitude": ["lat(itude)?"],
    "longitude": ["lon(g|gitude)?"],
}
# Records that differ in these columns are parts of one catch, so adding them up needs no warning.
_BREAKDOWNS = re.compile(
    "(country|asfis|isscaap|species|faomajor|fishingarea|inlandmarine|unit|measure).*"
    "|area(type|code)|datalayer|fishing(entity|sector)|(catch|gear|enduse)type|reportingstatus"
)
_OTHER_NUMBERS = ("landedvalue", "uncertaintyscore")
# What pandas and R add to a heading that is repeated.
_COPY_NUMBER = re.compile(r"(\.+|_)\d{1,3}$")
# R puts an X before a number, and turns brackets into points.
_YEAR = re.compile(r"[XY]?[\s.\[_]*((?:18|19|20)\d\d)(?:\.0|[\s.\]]*)")


def columns_of(headings: Sequence[str]) -> dict[str, int]:
    """The position of each column that is known, under our name for it."""
    plain = [_plain(heading) for heading in headings]
    found: dict[str, int] = {}
    for patterns, key_of in ((_TEXT_HEADINGS, loose_key), (_PLAIN_HEADINGS, heading_key)):
        keys = list(enumerate(map(key_of, plain)))
        for name, choices in patterns.items():
            fitting = (at for choice in choices for at, key in keys if re.fullmatch(choice, key))
            if (position := next(fitting, None)) is not None:
                found[name] = position
    return found


def breakdowns(headings: Sequence[str], found: dict[str, int]) -> dict[str, int]:
    """The other columns that divide the catch, as by country or gear, under names of our own."""
    return {
        f"breakdown {position}": position
        for position, heading in enumerate(headings)
        if _BREAKDOWNS.fullmatch(loose_key(heading)) and position not in found.values()
    }


def further_names(headings: Sequence[str], found: dict[str, int]) -> dict[str, int]:
    """Old FishStatJ exports give a taxon's name, code and scientific name the same heading."""
    keys = (loose_key(_plain(heading)) for heading in headings)
    further = [
        position
        for position, key in enumerate(keys)
        if re.fullmatch(_TEXT_HEADINGS["taxon"][0], key) and position not in found.values()
    ]
    free = [name for name in ("scientific_name", "species_code") if name not in found]
    return dict(zip(free, reversed(further), strict=False))


def _plain(heading: str) -> str:
    return _COPY_NUMBER.sub("", heading).replace("#", " code")


def year_of(heading: str) -> int | None:
    """
    >>> year_of("[1950]"), year_of("X.1950."), year_of("1950 Flag")
    (1950, 1950, None)
    """
    match = _YEAR.fullmatch(heading)
    return int(match[1]) if match else None


def is_expected(heading: str) -> bool:
    """Whether downloads usually have such a column, so that ignoring it needs no warning."""
    key = loose_key(heading)
    return key in _OTHER_NUMBERS or bool(_BREAKDOWNS.fullmatch(key))


def is_long_header(headings: Sequence[str]) -> bool:
    """A record on each row: Sea Around Us's table, and FAO's bulk download."""
    found = columns_of(headings).keys()
    return found >= {"year", "catch"} and not found.isdisjoint(NAMES)


def is_wide_header(headings: Sequence[str]) -> bool:
    """A column for each year, as FishStatJ exports."""
    return any(map(year_of, headings)) and not columns_of(headings).keys().isdisjoint(NAMES)
