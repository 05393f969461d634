"""The exception that bad input raises."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used.

    Attributes:
        place: Where it is: an argument's name, or a file with a line or a key.
        cause: What is wrong with it.
        remedy: What to do about it.

    Example:
        >>> print(InputError("effort", "there is no level 9", "Give 0 to 4"))
        effort: there is no level 9. Give 0 to 4.
    """

    def __init__(self, place: str, cause: str, remedy: str) -> None:
        super().__init__(place, cause, remedy)
        self.place = place
        self.cause = cause
        self.remedy = remedy

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}. {self.remedy}."

    def within(self, outer: str) -> "InputError":
        """The same error, placed inside a file or a larger structure."""
        return InputError(f"{outer}: {self.place}", self.cause, self.remedy)


class TooLarge(InputError):
    """A program that is sound, but whose circuit cannot be flattened or does not fit on the device."""


@contextmanager
def placed_in(outer: object) -> Iterator[None]:
    """Puts a file's name, or the key of a larger structure, before the place of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise error.within(str(outer)) from None


def found_type(value: object) -> str:
    """The cause of an error about a value of the wrong type, such as "found an int"."""
    if value is None:
        return "found None"
    name = type(value).__name__
    article = "an" if name.lower().startswith(("a", "e", "i", "o", "ndarray")) else "a"
    return f"found {article} {name}"
