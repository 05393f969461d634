"""The way back from a problem to the names and units of the input that it was made from."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..compiler.errors import InputError, found_type
from . import arguments
from .models.model import Model


@dataclass(frozen=True)
class Origin:
    """The input's own objective is `offset + scale · F`, and is called `unit`.

    `names` are the input's variables. The problem has them in the same order, but for those at the
    places `unused`. With `spins`, the bit 0 stands for +1 and the bit 1 for -1. `notes` say what was
    assumed in reading the input, and what normalising it changed.

    Clauses, polynomials and constrained inputs also have their `model`. The problem's variables are then
    that model's bits, among which `unused` counts, and `offset + scale · F` includes any penalties.

    >>> origin = Origin("energy", ("a", "b", "c"), scale=-1, lower_is_better=True, unused=(1,), spins=True)
    >>> origin.named([1, 0]), float(origin.value(2.5))
    ({'a': -1, 'b': 1, 'c': 1}, -2.5)
    """

    unit: str
    names: tuple[str, ...] = field(repr=False)
    scale: float = 1.0
    offset: float = 0.0
    lower_is_better: bool = False
    unused: tuple[int, ...] = field(default=(), repr=False)
    spins: bool = False
    notes: tuple[str, ...] = ()
    model: Model | None = field(default=None, repr=False)

    @property
    def columns(self) -> int:
        """The problem's variables, with the `unused` ones."""
        return self.model.bits if self.model else len(self.names)

    @property
    def used(self) -> int:
        return self.columns - len(self.unused)

    @property
    def score_name(self) -> str:
        """What `value` gives."""
        return score_name(self.unit, is_penalised=bool(self.model and self.model.is_penalised))

    def value(self, objective: ArrayLike) -> Any:
        """For one value of `Problem.objective`, or an array of them."""
        return self.offset + self.scale * np.asarray(objective, float)

    def assignment(self, assignments: ArrayLike) -> np.ndarray:
        """A value for each of `names`, from one assignment of the problem or from each row of a table."""
        given = arguments.numbers("assignments", assignments)
        if given.shape[-1:] != (self.used,):
            raise InputError(
                "assignments", f"the shape is {given.shape}", f"Give {self.used} values for each"
            )
        values = np.zeros((*given.shape[:-1], self.columns), np.int32)
        values[..., np.delete(np.arange(self.columns), list(self.unused))] = given
        if self.model:
            return self.model.decoded(values)
        return 1 - 2 * values if self.spins else values

    def named(self, assignment: ArrayLike) -> dict[str, int]:
        if (values := self.assignment(assignment)).ndim != 1:
            raise InputError("assignment", "this is a table of them", "Give one row")
        return dict(zip(self.names, values.tolist(), strict=True))


def checked_origin(origin: Origin | None, variables: int) -> Origin | None:
    if origin is not None and not isinstance(origin, Origin):
        raise InputError("origin", found_type(origin), "Give the origin of another problem")
    if origin is not None and origin.used != variables:
        cause = f"it names {origin.used:,} variables that are used, and the program has {variables:,}"
        raise InputError("origin", cause, "Name each variable once, or leave the origin out")
    return origin


def score_name(unit: str, *, is_penalised: bool) -> str:
    return f"penalised {unit}" if is_penalised else unit
