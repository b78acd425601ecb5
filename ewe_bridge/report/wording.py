"""Paragraphs of findings, and numbers as a sentence gives them."""

from dataclasses import dataclass

import numpy as np

from ecotroph.arrays import Array

#: Below this a change would print as 0.0%.
LEAST_CHANGE = 0.0005


@dataclass(frozen=True)
class Statement:
    """A paragraph. `topic` is its id in the page, and an alert casts doubt on the others."""

    topic: str
    lead: str
    text: str
    is_alert: bool = False


def amount(value: float) -> str:
    """Three digits.

    >>> amount(0.012345), amount(12345.6), amount(2)
    ('0.0123', '12,300', '2')
    """
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if 1000 <= abs(rounded) < 1e12 else f"{rounded:g}"


def percent(share: float) -> str:
    """The size of a share, which is never rounded to none or all.

    >>> [percent(share) for share in (1e-6, -0.0432, 0.448, 0.999, 1)]
    ['less than 0.1%', '4.3%', '45%', 'more than 99%', '100%']
    """
    size = abs(share)
    if size < LEAST_CHANGE:
        return "less than 0.1%"
    if 0.995 <= size < 1 - 1e-12:
        return "more than 99%"
    return f"{size:.1%}" if size < 0.0995 else f"{size:,.0%}"


def change(ratio: float) -> str:
    """What a value does when it is multiplied by `ratio`.

    >>> change(1.25), change(0.5), change(1)
    ('rise by 25%', 'fall by 50%', 'change by less than 0.1%')
    """
    verb = "change" if abs(ratio - 1) < LEAST_CHANGE else "rise" if ratio > 1 else "fall"
    return f"{verb} by {percent(ratio - 1)}"


def difference(ratio: float) -> str:
    """Where a value lies that is `ratio` times another.

    >>> difference(0.55), difference(1.02), difference(1)
    ('45% below', '2.0% above', 'within 0.1% of')
    """
    if abs(ratio - 1) < LEAST_CHANGE:
        return "within 0.1% of"
    return f"{percent(ratio - 1)} {'above' if ratio > 1 else 'below'}"


def signed_range(ratios: Array) -> str:
    """The changes that the ends of a band of ratios stand for.

    >>> signed_range(np.array([1.031, 0.52]))
    '−48% to +3.1%'
    >>> signed_range(np.array([0.0, 0.0]))
    '−100%'
    """
    return " to ".join(dict.fromkeys(map(signed_change, np.sort(ratios))))


def signed_change(ratio: float) -> str:
    """The change that a ratio stands for.

    >>> signed_change(0.52), signed_change(1.031), signed_change(0.99999)
    ('−48%', '+3.1%', '0.0%')
    """
    if abs(ratio - 1) < LEAST_CHANGE:
        return "0.0%"
    return f"{ratio - 1:+,.{0 if abs(ratio - 1) >= 0.0995 else 1}%}".replace("-", "−")


def paragraph(*sentences: str) -> str:
    """Those of the sentences that are not empty."""
    return " ".join(filter(None, sentences))
