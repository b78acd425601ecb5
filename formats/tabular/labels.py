"""Comparing headings and names that people type in many ways."""

import functools
import re
import unicodedata

_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_BARE_UNIT = re.compile(
    r"([\s,_]+(in )?(t|g|kg|tonnes)[\s/.·_]*k?m\W*2.*"
    r"|(\s*/\s*|[\s_]+per[\s_])(year|yr|y|an|ano|day)|[\s,]+(year|yr|y|an|ano)\W*1"
    # R's read.csv turns the brackets and slashes into points.
    r"|\.\.+(t\.km|year\.|proportion\.)\S*)$"
)
_TRAILING_UNIT = re.compile(r"\s*\((?:[^()]|\([^()]*\))*/(?:[^()]|\([^()]*\))*\)$")
_LAST_BRACKETS = re.compile(r"[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]$")
_WIDE_BRACKETS = str.maketrans("（）[]", "()()")
_SIGNS = re.compile(r"[\W_]+")
_LONGEST_HEADING = 200

_TOTALS = re.compile(
    r"(1|grand)?(sum|somme|suma|soma|total|totals|totale|totaux|totales)"
    r"(catch|catches|landings|discards|diet)?"
)
_IMPORTS = re.compile(
    r"imports?|importations?|importacion(es)?|import(ed)?(food|diet|prey)|imported"
)


@functools.lru_cache(maxsize=2**14)
def heading_key(heading: str) -> str:
    """A heading without its case, accents, spaces, signs and unit.

    >>> heading_key("Production / Biomass (/year)"), heading_key("Biomasse, t/km²")
    ('productionbiomass', 'biomasse')
    """
    text = unaccented(heading[:_LONGEST_HEADING])
    bare = _BARE_UNIT.sub("", _BRACKETED.sub("", _BRACKETED.sub("", text)).strip())
    return _SIGNS.sub("", bare) or _SIGNS.sub("", text)


def name_key(name: str) -> str:
    """A name without its case and spacing. Signs stay: 'Cod <30' is not 'Cod >30'."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def loose_key(name: str) -> str:
    """A name without its accents and signs too, as R or EwE's import may have changed it."""
    return _SIGNS.sub("", unaccented(name))


def without_unit(heading: str) -> str:
    """A fleet's name from its column heading. Only brackets with a slash hold a unit.

    >>> without_unit("Trawl (small) (t/km²/year)"), without_unit("Trawl (small)")
    ('Trawl (small)', 'Trawl (small)')
    """
    if len(heading) > _LONGEST_HEADING:
        return heading
    unit = _TRAILING_UNIT.search(heading.translate(_WIDE_BRACKETS))
    return heading[: unit.start()] if unit and unit.start() else heading


def unit_of(heading: str) -> str:
    """What a heading has in brackets at its end.

    >>> unit_of("Biomass (t/km²)"), unit_of("Biomass")
    ('t/km²', '')
    """
    match = _LAST_BRACKETS.search(heading[-_LONGEST_HEADING:])
    return match[1].strip() if match else ""


def is_total(label: str) -> bool:
    """Whether a row or column is a sum of the others, such as 'Total' or '(1 - Sum)'."""
    return bool(_TOTALS.fullmatch(heading_key(label)))


def is_import(label: str) -> bool:
    return bool(_IMPORTS.fullmatch(heading_key(label)))


def whole_number(label: str) -> int | None:
    """The group number or year that a cell holds, if that is all it holds."""
    match = re.fullmatch(r"(\d{1,9})([.,]0*)?", label)
    return int(match[1]) if match else None


def unaccented(text: str) -> str:
    """In lower case and without accents, for comparing."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
