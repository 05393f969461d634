"""Turns a decoder's name and a wanted degree into decoders that reach it."""

import dataclasses
from collections.abc import Mapping, Sequence

from ..code import Code
from ..errors import InputError
from .base import Decoder, Reach
from .berlekamp_massey import BerlekampMasseyDecoder
from .linear import LinearDecoder
from .lookup import LookupDecoder
from .majority import MajorityDecoder

DecoderSpec = str | Mapping[str, object] | Decoder

_BUILT_IN = {
    kind.name: kind for kind in (LinearDecoder, LookupDecoder, MajorityDecoder, BerlekampMasseyDecoder)
}
_NAMES = ", ".join(["auto", *_BUILT_IN])


def named_decoders(spec: DecoderSpec) -> tuple[Decoder, ...]:
    """The decoders that `spec` allows: a name, {"name": …, options}, or a decoder itself."""
    if isinstance(spec, Decoder):
        return (spec,)
    options = dict(spec) if isinstance(spec, Mapping) else {"name": spec}
    name = options.pop("name", None)
    if not isinstance(name, str) or name not in ("auto", *_BUILT_IN):
        cause = "the name is missing" if name is None else f"there is no decoder {name!r}"
        raise InputError("decoder", cause, f"Name one of: {_NAMES}")
    known = [] if name == "auto" else [field.name for field in dataclasses.fields(_BUILT_IN[name])]
    for key, value in options.items():
        if key not in known:
            raise InputError(
                f"decoder.{key}",
                f"{name} has no such option",
                f"Its options are: {', '.join(known) or 'none'}",
            )
        if type(value) is not int or value < 1:
            raise InputError(
                f"decoder.{key}", f"{value!r} is not a positive whole number", "Give one such as 1000"
            )
    return tuple(kind(**options) for key, kind in _BUILT_IN.items() if name in ("auto", key))


def built_in_spec(spec: DecoderSpec) -> str | dict[str, object]:
    """The spec as a program file would write it. A user's own decoder has no such form, and gives `auto`."""
    if type(spec) in _BUILT_IN.values():
        return {"name": spec.name, **vars(spec)}  # type: ignore[union-attr]
    return "auto" if isinstance(spec, Decoder) else dict(spec) if isinstance(spec, Mapping) else spec


def decoders_reaching(decoders: Sequence[Decoder], code: Code, degree: int) -> tuple[Decoder, ...]:
    """Those that correct every error of weight at most `degree`. Raises InputError if none does."""
    if degree > code.length:
        raise InputError(
            "degree", f"{degree} is more than the {code.length} constraints", "Lower it, or leave it out"
        )
    if not code.distance.exceeds(2 * degree) and code.distance.exact:
        raise _beyond_the_code(code, degree)
    reaches = [decoder.reach(code) for decoder in decoders]
    able = tuple(decoder for decoder, reach in zip(decoders, reaches, strict=True) if reach.radius >= degree)
    if not able:
        raise _out_of_reach(code, degree, list(zip(decoders, reaches, strict=True)))
    # With independent rows the linear decoder is never beaten.
    return tuple(decoder for decoder in able if isinstance(decoder, LinearDecoder)) or able


def _errors(count: int) -> str:
    return f"{count} error{'s' * (count != 1)}"


def _out_of_reach(code: Code, degree: int, reaches: list[tuple[Decoder, Reach]]) -> InputError:
    decoder, reach = max(reaches, key=lambda pair: (pair[1].radius, isinstance(pair[0], LookupDecoder)))
    remedies = {
        "remove the point 0, for berlekamp-massey": code.p > 2
        and code.points is not None
        and 0 in code.points,
        f"use --degree {reach.radius}": reach.radius > 0,
        "raise its max_errors to that count": "max_errors" in reach.limit,
        "try --decoder auto": len(reaches) == 1,
    }
    cause = f"the {decoder.name} decoder corrects at most {_errors(reach.radius)} here, not {degree}"
    remedy = ", or ".join(text for text, helps in remedies.items() if helps) or "use --degree 0"
    return InputError("degree", f"{cause}: {reach.limit}", remedy[0].upper() + remedy[1:])


def _beyond_the_code(code: Code, degree: int) -> InputError:
    distance = code.distance
    assert distance.value is not None
    cause = f"no decoder can correct {_errors(degree)}, as the code's distance is {distance.value}"
    rows = ", ".join(map(str, distance.witness))
    if distance.value == 1:
        return InputError(
            "degree", f"{cause}: constraint {rows} (counting from 0) has no variable", "Remove it"
        )
    if distance.value == 2 and rows:
        cause = f"{cause}: constraints {rows} (counting from 0) have the same row"
        if code.p > 2:
            return InputError("degree", f"{cause}, up to a factor", "Keep one of them, or add variables")
        return InputError("degree", cause, "Merge them into one with their net weight")
    return InputError("degree", cause, f"Use --degree {(distance.value - 1) // 2} or lower")
