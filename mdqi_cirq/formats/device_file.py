"""Device profile files, format 1, and the meaning of `--device`. docs/devices.md describes the keys."""

import dataclasses
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import pydantic

from ..compiler.errors import InputError
from ..compiler.target import Target
from ..hardware_profiles.google import ALL_TO_ALL, DEVICES, built_in
from ..hardware_profiles.grid import grid, lattice, without
from .documents import read_document
from .schema import Schema, Whole, check_format, parse

FORMAT = 1

Device = str | os.PathLike[str] | Target

_Coordinate = Annotated[Whole, pydantic.Field(ge=-10_000_000, le=10_000_000)]
_Site = tuple[_Coordinate, _Coordinate]


class _Profile(Schema):
    format: Whole
    name: str | None = None
    gate: str | None = None
    base: str | None = None
    grid: tuple[Whole, Whole] | None = None
    qubits: list[_Site] | None = None
    couplers: list[tuple[_Site, _Site]] | None = None
    dead_qubits: list[_Site] = pydantic.Field(default_factory=list)
    dead_couplers: list[tuple[_Site, _Site]] = pydantic.Field(default_factory=list)


def find_device(device: Device, gate: str | None = None) -> Target:
    """A built-in device's name, a profile file, or a `Target`. `gate` overrides its native gate."""
    if isinstance(device, str) and device in DEVICES:
        return _built_in_with(device, gate)
    if isinstance(device, Target):
        return dataclasses.replace(device, gate=gate or device.gate)
    return _read_profile(device, gate)


def _built_in_with(name: str, gate: str | None) -> Target:
    if gate not in (None, *DEVICES[name]):
        raise InputError(
            "gate", f"{name} has no calibrated gate {gate!r}", f"Use {' or '.join(DEVICES[name])}"
        )
    return dataclasses.replace(built_in(name), gate=gate or DEVICES[name][0])


def _read_profile(device: str | os.PathLike[str], gate: str | None) -> Target:
    if not isinstance(device, str | os.PathLike) or not os.path.exists(device):
        cause = f"{str(device)!r} is neither a built-in device nor a file"
        raise InputError("device", cause, f"Give a profile file or one of: {', '.join(DEVICES)}")
    path = Path(device)
    document = read_document(path) | ({"gate": gate} if gate else {})
    try:
        return from_document(document, path.stem)
    except InputError as error:
        raise error.within(str(path)) from None


def from_document(document: Mapping[str, Any], default_name: str) -> Target:
    check_format(document, FORMAT)
    profile = parse(_Profile, document)
    shapes = [key for key in ("base", "grid", "qubits") if getattr(profile, key) is not None]
    if len(shapes) != 1:
        cause = "only one may be given" if shapes else "all are missing"
        raise InputError(
            ", ".join(shapes or ["base", "grid", "qubits"]), cause, "Describe the device by one of them"
        )
    if profile.couplers is not None and profile.qubits is None:
        raise InputError(
            "couplers", "this key goes with `qubits`", "List the qubits too, or use `dead_couplers`"
        )
    target = dataclasses.replace(_whole_device(profile), name=profile.name or default_name)
    if not profile.dead_qubits and not profile.dead_couplers:
        return target
    return without(target, profile.dead_qubits, profile.dead_couplers)


def _whole_device(profile: _Profile) -> Target:
    if profile.grid is not None:
        return grid(*profile.grid, gate=profile.gate or "cz")
    if profile.qubits is not None:
        return lattice("", profile.gate or "cz", profile.qubits, profile.couplers)
    if profile.base not in DEVICES:
        raise InputError("base", f"there is no device {profile.base!r}", f"Use one of: {', '.join(DEVICES)}")
    return _built_in_with(profile.base, profile.gate)


def to_document(target: Target) -> dict[str, Any]:
    """Lists every qubit and coupler, so that a saved result does not depend on later device data."""
    head = {"format": FORMAT, "name": target.name, "gate": target.gate}
    if target.qubits is None:
        return {**head, "base": ALL_TO_ALL}
    couplers = [[list(first), list(second)] for first, second in target.couplers]
    return {**head, "qubits": [list(site) for site in target.qubits], "couplers": couplers}
