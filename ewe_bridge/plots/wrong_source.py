"""Refusing to draw a figure from the result of another analysis."""

from types import UnionType

from formats.errors import EweBridgeError


def check_source(source: object, kind: type | UnionType, function: str) -> None:
    """`function` is the one that returns a result of that kind."""
    if not isinstance(source, kind):
        raise wrong_source(source, f"what {function} returns")


def wrong_source(source: object, wanted: str) -> EweBridgeError:
    return EweBridgeError(
        f"This figure cannot be drawn from an object of type {type(source).__name__}. Give it "
        f"{wanted}."
    )
