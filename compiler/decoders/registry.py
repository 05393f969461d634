"""Turns a decoder's name and a wanted degree into decoders that reach it."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..codes.code import Code
from ..errors import InputError
from .base import BaseDecoder, Decoder, Reach
from .bch import BchDecoder
from .belief import BeliefPropagationDecoder
from .berlekamp_massey import BerlekampMasseyDecoder
from .bit_flip import BitFlipDecoder
from .likeliest import LikeliestErrorDecoder
from .linear import LinearDecoder
from .lookup import LookupDecoder
from .majority import MajorityDecoder
from .reed_muller import ReedMullerDecoder
from .trapping import TrappingDecoder
from .users import completed

DecoderSpec = str | Mapping[str, object] | Decoder

_EXACT: dict[str, type[BaseDecoder]] = {
    kind.name: kind
    for kind in (
        LinearDecoder,
        LookupDecoder,
        BchDecoder,
        ReedMullerDecoder,
        MajorityDecoder,
        BerlekampMasseyDecoder,
        TrappingDecoder,
    )
}
_ITERATIVE: dict[str, type[BaseDecoder]] = {
    kind.name: kind for kind in (BitFlipDecoder, BeliefPropagationDecoder)
}
_BUILT_IN: dict[str, type[BaseDecoder]] = _EXACT | _ITERATIVE
_NAMES = ", ".join(["auto", *_BUILT_IN])
_RANGES = {"rounds": range(1, 1001), "bits": range(2, 9)}


def named_decoders(spec: DecoderSpec) -> tuple[BaseDecoder, ...]:
    """The decoders that `spec` allows: a name, {"name": …, options}, or a decoder itself."""
    if isinstance(spec, Decoder):
        return (completed(spec),)
    options = dict(spec) if isinstance(spec, Mapping) else {"name": spec}
    name = options.pop("name", None)
    if not isinstance(name, str) or name not in ("auto", *_BUILT_IN):
        cause = "the name is missing" if name is None else f"there is no decoder {name!r}"
        raise InputError("decoder", cause, f"Name one of: {_NAMES}")
    for key, value in options.items():
        _check_option(name, key, value)
    return tuple(kind(**options) for kind in (_EXACT.values() if name == "auto" else [_BUILT_IN[name]]))


def _option_names(kind: type) -> list[str]:
    return [field.name for field in dataclasses.fields(kind) if field.name != "priors"]


def _check_option(name: str, key: str, value: object) -> None:
    place, known = f"decoder.{key}", [] if name == "auto" else _option_names(_BUILT_IN[name])
    if key not in known:
        raise InputError(
            place, f"{name} has no such option", f"Its options are: {', '.join(known) or 'none'}"
        )
    if key in _RANGES and (type(value) is not int or value not in _RANGES[key]):
        raise InputError(
            place, f"found {value!r}", f"Give a whole number from {_RANGES[key][0]} to {_RANGES[key][-1]}"
        )
    if type(value) is not int or value < 1:
        raise InputError(place, f"{value!r} is not a positive whole number", "Give one such as 1000")


def built_in_decoder(name: str, **options: int) -> BaseDecoder:
    """The decoder that a program file calls `name`, for a user's own to build on.

    >>> built_in_decoder("bit-flip", rounds=2).spec
    {'name': 'bit-flip', 'rounds': 2}
    """
    if name == "auto":
        raise InputError("decoder", "auto stands for several", f"Name one of: {', '.join(_BUILT_IN)}")
    return named_decoders({"name": name, **options})[0]


def stored_spec(spec: DecoderSpec) -> str | dict[str, object] | None:
    """The spec as a program file would write it, or None for a user's decoder that no file can name."""
    own = completed(spec).spec if isinstance(spec, Decoder) else spec
    if isinstance(own, Mapping):
        return dict(own) if own.get("name") in ("auto", *_BUILT_IN) else None
    return own if own in ("auto", *_BUILT_IN) else None


def fallible_decoders(decoders: Sequence[BaseDecoder], *, allowed: bool) -> tuple[BaseDecoder, ...]:
    """Those to turn to, in order, where no exact one reaches. They must be named, or else `allowed`."""
    if len(decoders) > 1:
        return (LikeliestErrorDecoder(), BeliefPropagationDecoder()) if allowed else ()
    other = decoders[0].past_radius()
    return (other,) if other else ()


def tuned_decoder(settings: Mapping[str, Any]) -> BaseDecoder:
    """From its spec with its `priors`, as a report has it."""
    named = named_decoders({key: value for key, value in settings.items() if key != "priors"})
    if not (found := fallible_decoders(named, allowed=False)):
        raise InputError("failures.decoder", f"{settings['name']} never fails", "Compile again")
    decoder: Any = found[0]  # every built-in one is a dataclass
    return dataclasses.replace(decoder, priors=tuple(settings["priors"]))


def decoders_reaching(decoders: Sequence[BaseDecoder], code: Code, degree: int) -> Iterator[BaseDecoder]:
    """Those that correct every error of weight at most `degree`, each checked only when it is wanted."""
    if not code.distance.exceeds(2 * degree) and code.distance.exact:
        return
    for named in decoders:
        decoder = named.among_others(code, degree) if len(decoders) > 1 else named
        if decoder and not decoder.may_fail and decoder.reach(code).radius >= degree:
            yield decoder
            if code.rank == code.length:  # the first is then linear, which is never beaten
                return


def unreachable(decoders: Sequence[BaseDecoder], code: Code, degree: int) -> InputError:
    """Why `decoders_reaching` gives none."""
    if not code.distance.exceeds(2 * degree) and code.distance.exact:
        error = _beyond_the_code(code, degree)
    else:
        error = _out_of_reach(code, degree, decoders)
    hint = ""
    if len(decoders) > 1 and (code.field.is_binary or not LikeliestErrorDecoder().obstacle(code, degree)):
        hint = ". With --allow-failures, shots that are decoded wrongly are thrown away"
    return InputError(error.place, error.cause, error.remedy + hint)


def _errors(count: int) -> str:
    return "1 error" if count == 1 else f"{count} errors"


def furthest_reach(decoders: Sequence[BaseDecoder], code: Code) -> tuple[BaseDecoder, Reach]:
    """Ties go to `lookup`, whose limit is one that a user can raise."""
    reaches = [(decoder, decoder.reach(code)) for decoder in decoders]
    return max(reaches, key=lambda pair: (pair[1].radius, pair[0].lists_errors))


def _out_of_reach(code: Code, degree: int, decoders: Sequence[BaseDecoder]) -> InputError:
    decoder, reach = furthest_reach(decoders, code)
    remedies = {
        f"use --degree {reach.radius}": reach.radius > 0,
        "raise its max_errors to that count": "max_errors" in reach.limit,
        "try --decoder auto": len(decoders) == 1,
        "use `mdqi predict`, which builds no decoder": decoder.lists_errors
        and code.distance.exceeds(2 * degree),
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
        remedy = "Remove it, or give --normalise" if code.field.is_binary else "Remove it"
        return InputError("degree", f"{cause}: constraint {rows} (counting from 0) has no variable", remedy)
    if distance.value == 2 and rows:
        cause = f"{cause}: constraints {rows} (counting from 0) have the same row"
        if not code.field.is_binary:
            return InputError("degree", f"{cause}, up to a factor", "Keep one of them, or add variables")
        return InputError("degree", cause, "Merge them into one with their net weight, as --normalise does")
    return InputError("degree", cause, f"Use --degree {(distance.value - 1) // 2} or lower")
