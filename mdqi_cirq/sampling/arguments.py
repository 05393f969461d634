"""Checks what a user asks of `sample`, before anything slow is loaded or compiled."""

import math
from numbers import Integral, Real
from typing import Any

from ..compiler.errors import InputError, found_type
from ..options import OPTIONS

MOST_SHOTS = 1_000_000


def check_shots(shots: int) -> None:
    if not isinstance(shots, Integral) or not 1 <= shots <= MOST_SHOTS:
        raise InputError("shots", f"cannot draw {shots!r}", f"Give a whole number from 1 to {MOST_SHOTS:,}")


def check_simulator(simulator: str, scale: float | None) -> None:
    if simulator not in (names := OPTIONS["simulator"].words):
        raise InputError(
            "simulator", f"there is no simulator {simulator!r}", f"Use one of: {', '.join(names)}"
        )
    if simulator != "auto" and scale is None:
        raise InputError("simulator", "there is no noise to simulate", "Add --noisy, or leave it out")


def checked_scale(scale: Any) -> float | None:
    if scale is None:
        return None
    if isinstance(scale, bool) or not isinstance(scale, Real) or not 0 <= float(scale) < math.inf:
        raise InputError("noise_scale", f"found {scale!r}", "Give a number of 0 or more, such as 0.5")
    return float(scale)


def checked_source(noisy: bool, noise_scale: float | None, sampler: object, measured: object) -> float | None:
    """The noise scale, or None if no noise is to be simulated."""
    given = {
        "noisy": noisy or noise_scale is not None,
        "sampler": sampler is not None,
        "measured": measured is not None,
    }
    if len(chosen := [name for name, value in given.items() if value]) > 1:
        raise InputError(" and ".join(chosen), "each is a source of shots", "Give one of them")
    if sampler is not None and not callable(getattr(sampler, "run", None)):
        raise InputError("sampler", found_type(sampler), "Give a cirq.Sampler")
    return 1.0 if noisy and noise_scale is None else checked_scale(noise_scale)
