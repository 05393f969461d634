"""Small pieces of messages: counts, short lists, and a user's text made safe to show."""

from collections.abc import Iterable
from itertools import islice

_MOST_SHOWN = 3


def counted(count: int, noun: str) -> str:
    """The number with its noun, which takes an s unless the number is 1."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def first_few(names: Iterable[str]) -> str:
    """The first three with commas between them, and dots if there are more."""
    shown = list(islice(names, _MOST_SHOWN + 1))
    return ", ".join(shown if len(shown) <= _MOST_SHOWN else [*shown[:_MOST_SHOWN], "..."])


def printable(text: str) -> str:
    """The text with its control characters escaped, so that they are shown and not obeyed."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)
