"""The exception that bad input raises."""


class InputError(ValueError):
    """Input that cannot be used: where it is, what is wrong, and what to do about it."""

    def __init__(self, place: str, cause: str, remedy: str) -> None:
        super().__init__(place, cause, remedy)
        self.place, self.cause, self.remedy = place, cause, remedy

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}. {self.remedy}."

    def within(self, outer: str) -> "InputError":
        """The same error, placed inside a file or a larger structure."""
        return InputError(f"{outer}: {self.place}", self.cause, self.remedy)


class TooLarge(InputError):
    """A program that is sound, but whose circuit cannot be flattened or does not fit on the device."""
