"""The key `origin.model` of a program file. docs/models.md describes it."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Any

import pydantic

from ..compiler.errors import InputError
from ..problems.limits import MOST_VARIABLES
from ..problems.models.model import BIT, LARGEST_VALUE, Constraint, Kind, Model, Term
from .schema import Real, Schema, Whole

_Finite = Annotated[Real, pydantic.Field(allow_inf_nan=False)]
_Value = Annotated[Whole, pydantic.Field(ge=-LARGEST_VALUE, le=LARGEST_VALUE)]


class ModelKeys(Schema):
    ranges: list[tuple[_Value, _Value, Whole]]  # the first value, the last, and the step
    objective: list[tuple[_Finite, list[Whole], Kind]]
    constraints: list[tuple[Whole, Whole, list[tuple[Whole, list[Whole], Kind]]]] = pydantic.Field(
        default_factory=list
    )
    auxiliary: Whole = pydantic.Field(0, ge=0, le=MOST_VARIABLES)
    penalty: _Finite = 0.0
    safe_penalty: _Finite = 0.0


def from_model_keys(keys: ModelKeys, variables: int) -> Model:
    if len(keys.ranges) != variables:
        cause = f"there are {len(keys.ranges):,} for {variables:,} names"
        raise InputError("origin.model.ranges", cause, "Give one for each")
    ranges = tuple(_range(f"origin.model.ranges[{index}]", *one) for index, one in enumerate(keys.ranges))
    constraints = tuple(
        Constraint(low, high, _terms(f"origin.model.constraints[{index}]", terms, ranges))
        for index, (low, high, terms) in enumerate(keys.constraints)
    )
    objective = _terms("origin.model.objective", keys.objective, ranges)
    return Model(ranges, objective, constraints, keys.auxiliary, keys.penalty, keys.safe_penalty)


def _range(place: str, first: int, last: int, step: int) -> range:
    if not 0 < abs(step) <= 2 * LARGEST_VALUE or last not in (values := range(first, last + step, step)):
        raise InputError(place, f"steps of {step} do not lead from {first} to {last}", "Correct it")
    return values


def _terms(
    place: str, terms: Iterable[tuple[float, list[int], Kind]], ranges: Sequence[range]
) -> tuple[Term, ...]:
    for _, literals, kind in terms:
        if not all(0 < abs(literal) <= len(ranges) for literal in literals):
            raise InputError(place, "a literal names no variable", f"Number them from 1 to {len(ranges):,}")
        if kind != "product" and any(ranges[abs(literal) - 1] != BIT for literal in literals):
            raise InputError(place, "a clause has a variable that is no bit", "Correct it")
    return tuple(Term(coefficient, tuple(literals), kind) for coefficient, literals, kind in terms)


def to_model_keys(model: Model) -> dict[str, Any]:
    return {
        "ranges": [[values[0], values[-1], values.step] for values in model.ranges],
        "objective": _lists(model.objective),
        "constraints": [[low, high, _lists(terms)] for low, high, terms in model.constraints],
        "auxiliary": model.auxiliary,
        "penalty": model.penalty,
        "safe_penalty": model.safe_penalty,
    }


def _lists(terms: Iterable[Term]) -> list[list[Any]]:
    return [[coefficient, list(literals), kind] for coefficient, literals, kind in terms]
