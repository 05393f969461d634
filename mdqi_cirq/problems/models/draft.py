"""A model as its file or its object states it. Each part has its place, for the messages."""

import dataclasses
import math
import re
from collections.abc import Callable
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


def in_name_order(draft: Draft) -> Draft:
    """For an input that never lists its variables. x2 comes before x10."""

    def key(place: int) -> list[tuple[int, str]]:
        parts = re.split("([0-9]+)", draft.variables[place].name)
        return [(len(part) if index % 2 else 0, part) for index, part in enumerate(parts)]

    order = sorted(range(len(draft.variables)), key=key)
    literals = {sign * (old + 1): sign * new for new, old in enumerate(order, 1) for sign in (1, -1)}
    variables = tuple(draft.variables[old] for old in order)
    return with_terms(
        draft, variables, lambda term: term._replace(literals=tuple(map(literals.__getitem__, term.literals)))
    )


def with_terms(draft: Draft, variables: tuple[Variable, ...], rewritten: Callable[[Term], Term]) -> Draft:
    """On other variables, for which each term is `rewritten`."""
    return dataclasses.replace(
        draft,
        variables=variables,
        objective=tuple((place, rewritten(term)) for place, term in draft.objective),
        conditions=tuple(one._replace(terms=tuple(map(rewritten, one.terms))) for one in draft.conditions),
    )
