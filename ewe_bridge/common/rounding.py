"""Numbers in the tables that people read: in a terminal, a notebook or a report."""


def four_digits(number: float) -> str:
    """Four digits, or a whole number where that needs no exponent.

    >>> [four_digits(number) for number in (0.123456, 9999.7, 123456.7, 2e9, -0.0)]
    ['0.1235', '10000', '123457', '2e+09', '0']
    """
    return f"{number:.0f}" if 9999 <= abs(number) < 1e9 else f"{number + 0.0:.4g}"
