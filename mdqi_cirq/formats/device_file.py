"""Device profile files, format 1, and the meaning of `--device`. docs/devices.md describes the keys."""

import dataclasses
import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import pydantic

from ..compiler.errors import InputError, placed_in
from ..compiler.target import Target
from ..hardware_profiles.google import ALL_TO_ALL, DEVICES, built_in
from ..hardware_profiles.grid import cut_to, grid, lattice, without
from . import calibration_file
from .calibration_file import SiteEntry
from .documents import parse_document, read_document
from .schema import Schema, Whole, check_format, parse
from .text import read_typed_text

if TYPE_CHECKING:
    import cirq_google

FORMAT = 1

Device: TypeAlias = (
    "str | os.PathLike[str] | Target"
    " | cirq_google.GridDevice | cirq_google.Calibration | cirq_google.GoogleNoiseProperties"
)


class _Profile(Schema):
    format: Whole
    name: str | None = None
    gate: str | None = None
    base: str | None = None
    grid: tuple[Whole, Whole] | None = None
    qubits: list[SiteEntry] | None = None
    couplers: list[tuple[SiteEntry, SiteEntry]] | None = None
    dead_qubits: list[SiteEntry] = pydantic.Field(default_factory=list)
    dead_couplers: list[tuple[SiteEntry, SiteEntry]] = pydantic.Field(default_factory=list)
    calibration: Any = None


def find_device(device: Device, gate: str | None = None) -> Target:
    """From a name, a file, a `Target`, or cirq-google's device or calibration. `gate` overrides its own."""
    if isinstance(device, str) and device in DEVICES:
        return _built_in_with(device, gate)
    if isinstance(device, Target):
        return dataclasses.replace(device, gate=gate or device.gate)
    if any(kind.__module__.startswith("cirq_google") for kind in type(device).__mro__):
        return _google_device(device, None, gate)
    return _read_profile(device, gate)


def _google_device(source: object, name: str | None, gate: str | None) -> Target:
    """Of a `GridDevice`, or of those parts of a calibration that have figures for the gate."""
    import cirq_google

    from ..hardware_profiles.grid_device import from_grid_device
    from ..hardware_profiles.properties import parts_named

    if isinstance(source, cirq_google.GridDevice):
        return from_grid_device(source, name, gate)
    calibrations = calibration_file.from_google(source)
    chosen = calibration_file.for_gate(calibrations, gate or calibrations[0].gate)
    whole = lattice(name or "calibrated device", chosen.gate, *parts_named(source))
    return cut_to(dataclasses.replace(whole, on_engine=True), chosen)


def _built_in_with(name: str, gate: str | None) -> Target:
    if gate not in (None, *DEVICES[name]):
        raise InputError(
            "gate", f"{name} has no calibrated gate {gate!r}", f"Use {' or '.join(DEVICES[name])}"
        )
    return dataclasses.replace(built_in(name), gate=gate or DEVICES[name][0])


def _read_profile(device: object, gate: str | None) -> Target:
    if not isinstance(device, str | os.PathLike) or not os.path.exists(device):
        cause = f"{str(device)!r} is neither a built-in device nor a file"
        raise InputError("device", cause, f"Give a profile file or one of: {', '.join(DEVICES)}")
    path = Path(device)
    document = parse_document(read_typed_text(path), path)
    with placed_in(path):
        if "cirq_type" in document:
            return _google_device(calibration_file.parse_google(document), path.stem, gate)
        return from_document(document, path.stem, gate, path.parent)


def from_document(
    document: Mapping[str, Any], default_name: str, gate: str | None = None, folder: Path | None = None
) -> Target:
    """A calibration file is looked for from `folder`. A table of figures is for the profile's own gate."""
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
    whole = _whole_device(profile.model_copy(update={"gate": gate or profile.gate}))
    target = dataclasses.replace(whole, name=profile.name or default_name)
    if profile.dead_qubits or profile.dead_couplers:
        target = without(target, profile.dead_qubits, profile.dead_couplers)
    if profile.calibration is None:
        return target
    if target.qubits is None:
        raise InputError(
            "calibration", "all-to-all has no qubits to calibrate", "Give a grid or list the qubits"
        )
    if isinstance(profile.calibration, str) and folder is not None:
        return _with_file(target, folder / profile.calibration)
    own = _whole_device(profile).gate
    return dataclasses.replace(
        target, calibrations=calibration_file.from_table(profile.calibration, target, own, whole)
    )


def _with_file(target: Target, path: Path) -> Target:
    """Parts that the file has no figures for count as dead."""
    document = read_document(path)
    with placed_in(path):
        calibrations = calibration_file.from_google(calibration_file.parse_google(document))
        return cut_to(target, calibration_file.for_gate(calibrations, target.gate))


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
    measured = {"calibration": calibration_file.to_table(target.calibration)} if target.calibration else {}
    return {**head, "qubits": [list(site) for site in target.qubits], "couplers": couplers, **measured}
