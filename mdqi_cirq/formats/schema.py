"""What the file schemas share: version checks, and pydantic's errors as one plain message."""

import difflib
import reprlib
import types
from collections.abc import Mapping
from typing import Annotated, Any, TypeVar, get_args

import pydantic

from ..compiler.errors import InputError


def _not_boolean(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value


# Both accept 2.0 and "2", as spreadsheets and YAML produce them.
Whole = Annotated[int, pydantic.BeforeValidator(_not_boolean)]
Real = Annotated[float, pydantic.BeforeValidator(_not_boolean)]


def _whole_if_possible(value: object) -> object:
    try:
        return pydantic.TypeAdapter(Whole).validate_python(value)
    except pydantic.ValidationError:
        return value


Degree = Annotated[Any, pydantic.BeforeValidator(_whole_if_possible)]  # `Problem` judges it


class Schema(pydantic.BaseModel):
    model_config = pydantic.ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)


Model = TypeVar("Model", bound=pydantic.BaseModel)


def check_format(document: Mapping[str, Any], newest: int) -> None:
    """Comes before all else, since a newer format would otherwise show up as unknown keys."""
    if "format" not in document:
        raise InputError("format", "this key is missing", f"Add it, with the value {newest}")
    version = document["format"]
    if isinstance(version, bool) or version not in (newest, str(newest)):
        cause = f"this release reads format {newest}, not {reprlib.repr(version)}"
        raise InputError("format", cause, "Upgrade mdqi-cirq if the file is newer")


def parse(model: type[Model], document: Mapping[str, Any]) -> Model:
    try:
        return model.model_validate(document)
    except pydantic.ValidationError as failure:
        # A misspelt key is also a missing one, and the spelling is the more useful message.
        error = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
    place = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in error["loc"]).lstrip(".")
    if error["type"] == "extra_forbidden":
        keys = _keys_at(model, error["loc"][:-1])
        close = difflib.get_close_matches(str(error["loc"][-1]).strip().lower(), keys, 1)
        raise InputError(
            place, "unknown key", f"Write {close[0]!r}" if close else f"Use only: {', '.join(keys)}"
        )
    if error["type"] == "missing":
        raise InputError(place, "this is missing", "Add it")
    wanted = error["msg"].removeprefix("Value error, ").removeprefix("Input ").partition(" or instance of")[0]
    wanted = wanted.replace("a valid tuple", "a list")
    raise InputError(place, f"found {reprlib.repr(error['input'])}", wanted[0].upper() + wanted[1:])


def _keys_at(model: Any, path: tuple[int | str, ...]) -> list[str]:
    for part in path:
        model = get_args(model)[0] if isinstance(part, int) else model.model_fields[part].annotation
        if isinstance(model, types.UnionType):  # with None
            model = get_args(model)[0]
    return list(model.model_fields)
