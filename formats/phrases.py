"""Lists and counts in the words of a message."""

from collections.abc import Sequence


def listed(items: Sequence[str], most: int = 5, separator: str = ", ") -> str:
    """The first few items, and how many more there are.

    >>> listed(["Cod", "Eel"]), listed(["Cod", "Eel", "Ling", "Sole"], most=2)
    ('Cod, Eel', 'Cod, Eel and 2 more')
    """
    shown = separator.join(items[:most])
    return f"{shown} and {len(items) - most:,} more" if len(items) > most else shown


def joined(items: Sequence[str], most: int | None = None) -> str:
    """A list within a sentence, which has "and" before its last item.

    >>> joined(["Trawl", "Nets", "Pots"]), joined(["Trawl", "Nets", "Pots", "Lines"], most=2)
    ('Trawl, Nets and Pots', 'Trawl, Nets and 2 more')
    """
    if most is not None and len(items) > most:
        return listed(items, most)
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def counted(count: int, noun: str) -> str:
    """A number with a noun whose plural ends in s.

    >>> counted(1, "fleet"), counted(1200, "group")
    ('1 fleet', '1,200 groups')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
