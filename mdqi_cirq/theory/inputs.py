"""Checks the arguments of the public formulas."""

from typing import Any

import numpy as np

from ..compiler.errors import InputError
from ..problems.arguments import numbers

__all__ = ["counts", "numbers", "one_or_each", "positive_list", "share"]


def _listed(place: str, values: Any, length: int | None) -> np.ndarray:
    array = numbers(place, values).astype(float)
    if array.ndim != 1 or not len(array) or length not in (None, len(array)):
        raise InputError(place, f"the shape is {array.shape}", "Give a list with one number for each block")
    if not np.isfinite(array).all():
        raise InputError(place, "not every number is finite", "Correct it")
    return array


def positive_list(place: str, values: Any, length: int | None = None) -> np.ndarray:
    if ((array := _listed(place, values, length)) <= 0).any():
        raise InputError(place, f"{array.min():g} is not positive", "Give numbers above 0")
    return array


def counts(place: str, values: Any, least: int, length: int | None = None) -> np.ndarray:
    array = _listed(place, values, length)
    if len(wrong := array[(array < least) | (array != array.round()) | (array > 2**53)]):
        raise InputError(place, f"found {wrong[0]:g}", f"Give whole numbers of {least} or more")
    return array.astype(int)


def one_or_each(place: str, values: Any, length: int) -> np.ndarray:
    array = numbers(place, values)
    return _listed(place, array if array.ndim else np.full(length, array), length)


def share(place: str, value: Any) -> float:
    if (array := numbers(place, value)).ndim or not 0 <= array <= 1:
        raise InputError(place, f"found {array}", "Give one number from 0 to 1")
    return float(array)
