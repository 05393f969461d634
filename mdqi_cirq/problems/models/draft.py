"""A model as its file or its object states it. Each part has its place, for the messages."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from .model import Term


class Variable(NamedTuple):
    """A bit, unless it says otherwise. Bounds may be infinite."""

    name: str
    place: str
    kind: Literal["integer", "real", "spin"] = "integer"
    low: float = 0
    high: float = 1


class Condition(NamedTuple):
    """low ≤ Σ terms ≤ high, in any real numbers."""

    place: str
    terms: tuple[Term, ...]
    low: float = -math.inf
    high: float = math.inf


@dataclass(frozen=True)
class Draft:
    """`unit` is what the objective is called. Each of the objective's terms comes after its place."""

    variables: tuple[Variable, ...]
    objective: tuple[tuple[str, Term], ...]
    conditions: tuple[Condition, ...] = ()
    unit: str = "objective value"
    maximise: bool = False
    notes: tuple[str, ...] = ()


def listed(names: list[str]) -> str:
    """The first few, in quotes, since they are the user's text."""
    return ", ".join(map(repr, names[:3])) + (", ..." if len(names) > 3 else "")
