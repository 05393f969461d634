"""The code that a program declares, checked against its rows. docs/codes.md describes the keys."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..compiler.algebra.extension_field import ExtensionField
from ..compiler.algebra.field import Field
from ..compiler.codes.bch import Bch
from ..compiler.codes.code import Code
from ..compiler.codes.reed_muller import ReedMuller
from ..compiler.errors import InputError
from . import arguments
from .limits import checked_field

# For each family, the key that it needs, and then those that it may have.
_KEYS = {"bch": ("radius", "modulus", "points"), "reed-muller": ("order", "points")}


@dataclass(frozen=True, eq=False)
class DeclaredCode:
    """`keys` is the declaration as a program file holds it."""

    keys: dict[str, Any]
    structure: Bch | ReedMuller


def checked_code(declared: Any, rows: Any, field: Field) -> DeclaredCode | None:
    """Raises InputError unless the rows' code is what `declared` says."""
    if declared is None:
        return None
    family = _checked_family(declared)
    if not field.is_binary:
        raise InputError(
            "code", f"a {family} code is over F_2, and this is over {field.name}", "Leave it out"
        )
    code = Code(rows, field)
    if code.is_sparse:
        raise InputError("code", "the rows are too many to check it against", "Leave it out")
    keys = {"family": family}
    for key in _KEYS[family]:
        if key == "points" and key in declared:
            keys[key] = _checked_points(declared[key], code.length)
        elif key in declared:
            keys[key] = arguments.checked_count(f"code.{key}", declared[key], int(key == "radius"))
    checks = np.asarray(code.rows.T[code.basis], np.uint8)
    return DeclaredCode(keys, _bch(keys, checks) if family == "bch" else _reed_muller(keys, checks))


def _checked_family(declared: Any) -> Any:
    if not isinstance(declared, Mapping):
        example = "{'family': 'bch', 'radius': 2}"
        raise InputError("code", "it is not a table of keys", f"Give one such as {example}")
    if not isinstance(family := declared.get("family"), str) or family not in _KEYS:
        cause = "this is missing" if family is None else f"there is no family {family!r}"
        raise InputError("code.family", cause, f"Name one of: {', '.join(_KEYS)}")
    for key in declared:
        if key not in ("family", *_KEYS[family]):
            remedy = f"Its keys are: {', '.join(_KEYS[family])}"
            raise InputError(f"code.{key}", f"a {family} code has no such key", remedy)
    if _KEYS[family][0] not in declared:
        raise InputError(f"code.{_KEYS[family][0]}", "this is missing", "Add it")
    return family


def _checked_points(given: Any, length: int) -> list[int]:
    if not isinstance(given, list | tuple | range | np.ndarray) or np.shape(given[:0]) != (0,):
        raise InputError("code.points", "it is not a list", "Give a whole number for each constraint")
    if len(given) != length:
        cause = f"there are {len(given):,}, for {length:,} constraints"
        raise InputError("code.points", cause, "Give one for each, in the constraints' order")
    points = [arguments.checked_count(f"code.points[{index}]", one, 0) for index, one in enumerate(given)]
    if len(set(points)) < length:
        index = next(index for index, point in enumerate(points) if point in points[:index])
        raise arguments.repeated_point(f"code.points[{index}]", points[index])
    return points


def _check_below(points: list[int], size: int) -> None:
    if max(points) >= size:
        place = f"code.points[{points.index(max(points))}]"
        raise InputError(place, f"found {max(points)}", f"Give a whole number from 0 to {size - 1}")


def _bch(keys: dict[str, Any], checks: np.ndarray) -> Bch:
    if ("points" in keys) != ("modulus" in keys):
        missing = "modulus" if "points" in keys else "points"
        raise InputError(f"code.{missing}", "this is missing", "Give both points and a modulus, or neither")
    found = _bch_at_points(keys, checks) if "points" in keys else Bch.recognise(checks)
    if found is None:
        cause = "the rows are not those of a BCH code with its positions in the usual order"
        raise InputError("code", cause, "Give its points and modulus, or leave it out")
    if found.radius < keys["radius"]:
        cause = f"the rows' checks do not give the power sum S_{2 * found.radius + 1} of these points"
        remedy = f"Give {found.radius} or less" if found.radius else "Check the points and the modulus"
        raise InputError("code.radius", cause, remedy)
    return found


def _bch_at_points(keys: dict[str, Any], checks: np.ndarray) -> Bch:
    try:
        field = checked_field(2, keys["modulus"])
    except InputError as error:
        raise InputError("code.modulus", error.cause, error.remedy) from None
    assert isinstance(field, ExtensionField)
    _check_below(keys["points"], field.order)
    found = Bch.at_points(field, keys["points"], checks)
    if 0 in found.points and not found.is_even:
        cause = "the point 0 is for an extended code, and these rows have a codeword of odd weight"
        raise InputError(f"code.points[{found.points.index(0)}]", cause, "Add the check on all positions")
    return found


def _reed_muller(keys: dict[str, Any], checks: np.ndarray) -> ReedMuller:
    length = checks.shape[1]
    if length.bit_count() != 1:
        cause = f"a Reed–Muller code has 2^n constraints, and there are {length:,}"
        raise InputError("code", cause, "Leave it out")
    _check_below(points := keys.get("points", list(range(length))), length)
    structure = ReedMuller(tuple(points), keys["order"])
    name = f"RM({structure.order}, {structure.bits})"
    if not structure.rank or structure.rank != len(checks):
        cause = f"the checks of {name} have rank {structure.rank:,}, and these have rank {len(checks):,}"
        raise InputError("code.order", cause, "Correct it, or leave the code out")
    if not structure.passes(checks):
        cause = f"some words of {name} at these points fail the rows' checks"
        raise InputError("code", cause, "Give each constraint's point, or leave the code out")
    return structure
