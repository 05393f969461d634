"""The key `origin` of a program file. docs/program-format.md describes it."""

import dataclasses
from typing import Annotated, Any

import pydantic

from ..compiler.errors import InputError
from ..problems.origin import Origin
from .model_keys import ModelKeys, from_model_keys, to_model_keys
from .schema import Real, Schema, Whole

_Finite = Annotated[Real, pydantic.Field(allow_inf_nan=False)]


class OriginKeys(Schema):
    unit: str
    names: list[str]
    scale: _Finite = 1.0
    offset: _Finite = 0.0
    lower_is_better: bool = False
    unused: list[Whole] = pydantic.Field(default_factory=list)
    spins: bool = False
    notes: list[str] = pydantic.Field(default_factory=list)
    model: ModelKeys | None = None


def from_keys(keys: OriginKeys | None, *, minimised: bool = False) -> Origin | None:
    """`minimised` says that the program's own objective is the better the lower it is, as an energy."""
    if keys is None:
        return None
    if len(set(keys.names)) < len(keys.names):
        raise InputError("origin.names", "a name comes twice", "Give each variable its own")
    model = from_model_keys(keys.model, len(keys.names)) if keys.model else None
    if len(set(keys.unused).intersection(range(model.bits if model else len(keys.names)))) < len(keys.unused):
        raise InputError("origin.unused", "a place comes twice, or is not in names", "Count them from 0")
    if not keys.scale or (keys.scale < 0) != (keys.lower_is_better != minimised):
        cause = f"with {keys.scale:g}, the program would not seek what lower_is_better says"
        raise InputError("origin.scale", cause, "Correct one of them")
    given: dict[str, Any] = {key: tuple(value) if isinstance(value, list) else value for key, value in keys}
    given["model"] = model
    return Origin(**given)


def to_keys(origin: Origin | None) -> dict[str, Any]:
    if origin is None:
        return {}
    values = {
        one.name: getattr(origin, one.name) for one in dataclasses.fields(origin) if one.name != "model"
    }
    keys = {key: list(value) if isinstance(value, tuple) else value for key, value in values.items()}
    return {"origin": keys | ({"model": to_model_keys(origin.model)} if origin.model else {})}
