"""The flags that override a program's own choices, as arguments for the Python functions."""

import contextlib
from typing import Any

from ..compiler.errors import InputError


def parse_choices(
    degree: str | None, decoder: str | None, amplitudes: str | None, allow_failures: bool
) -> dict[str, Any]:
    """Holds only those that were given."""
    given = {
        "degree": degree and _number_or_text(degree),
        "decoder": decoder and _decoder(decoder),
        "amplitudes": amplitudes,
        "allow_failures": allow_failures or None,
    }
    return {key: value for key, value in given.items() if value is not None}


def _number_or_text(text: str) -> int | str:
    with contextlib.suppress(ValueError):
        return int(text)
    return text


def _decoder(text: str) -> str | dict[str, Any]:
    name, _, options = text.partition(":")
    pairs = [option.partition("=") for option in options.split(",") if option.strip()]
    if not all(equals for _, equals, _ in pairs):
        raise InputError(
            "--decoder", f"cannot read the options {options!r}", "Write them as in bit-flip:rounds=2"
        )
    return (
        {"name": name} | {key.strip(): _number_or_text(value) for key, _, value in pairs} if pairs else name
    )
