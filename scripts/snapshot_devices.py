"""Rewrites hardware_profiles/*.json from the device data that cirq-google ships. Run it after an upgrade.

The profiles are stored because importing cirq-google takes seconds. A test holds them to the source.
"""

import json
from pathlib import Path

import cirq_google
from cirq_google.engine import virtual_engine_factory

from mdqi_cirq.hardware_profiles.properties import calibrations_of

DEVICES = ("willow_pink", "weber", "rainbow", "sycamore")


def google_device(name):
    if name == "sycamore":
        return cirq_google.Sycamore
    return virtual_engine_factory.create_device_from_processor_id(name)


def profile(name):
    metadata = google_device(name).metadata
    stored = {
        "name": name,
        "qubits": sorted([qubit.row, qubit.col] for qubit in metadata.qubit_set),
        "couplers": sorted(sorted([qubit.row, qubit.col] for qubit in pair) for pair in metadata.qubit_pairs),
    }
    if name == "sycamore":
        return stored
    for one in calibrations_of(virtual_engine_factory.load_device_noise_properties(name)):
        stored["qubit_noise"] = [one.qubits[tuple(site)] for site in stored["qubits"]]
        stored[one.gate] = {
            "times": {key: value for key, value in vars(one).items() if key.endswith("_ns")},
            "coupler_noise": [one.couplers[tuple(a), tuple(b)] for a, b in stored["couplers"]],
        }
    return stored


if __name__ == "__main__":
    for device in DEVICES:
        lines = ",\n".join(
            f" {json.dumps(key)}: {json.dumps(value)}" for key, value in profile(device).items()
        )
        (Path(__file__).parents[1] / "hardware_profiles" / f"{device}.json").write_text(f"{{\n{lines}\n}}\n")
