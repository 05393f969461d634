"""Warnings about a run, and the parts that a calibration drops, wherever a user would look for them."""

import json

import cirq
import cirq_google
import pytest
from cirq_google.engine import virtual_engine_factory

import mdqi_cirq
from mdqi_cirq.formats.device_file import find_device
from mdqi_cirq.hardware_profiles import engine

pytestmark = pytest.mark.usefixtures("shared_passes")

NO_SIGNAL = "No signal can be expected to survive"
REFUSED = "Quantum Engine would refuse"
POLYNOMIAL = {
    "kind": "hamiltonian",
    "polynomial": [1, -0.3],
    "blocks": [{"weight": 1, "terms": ["ZZI", "IZZ"]}],
}


def write(path, **keys):
    path.write_text(json.dumps({"format": 1, **keys}))
    return path


def in_one_line(text):
    return " ".join(text.split())


@pytest.fixture
def poor_willow(tmp_path, monkeypatch):
    """A device of Google's on which even the smallest circuit is too long and too noisy."""
    monkeypatch.setattr(engine, "MOST_MOMENTS", 3)
    write(tmp_path / "poor.json", base="willow_pink", calibration={"qubits": [{"t1_ns": 5, "tphi_ns": 5}]})


@pytest.mark.parametrize("program", ["example:ring6", "example:cluster5", "polynomial.json"])
def test_warnings_reach_the_report_the_page_and_every_summary(program, mdqi, tmp_path, poor_willow):
    write(tmp_path / "polynomial.json", **POLYNOMIAL)
    for line in (f"run {program} --device poor.json --effort 0", "validate o", "sample o --shots 5"):
        status, text, _ = mdqi(f"{line} --out o")
        page = (tmp_path / "o/report.html").read_text("utf-8")
        warnings = " ".join(json.loads((tmp_path / "o/report.json").read_text())["warnings"])
        assert status == 0 and 'class="verdict warned"' in page
        for place in (in_one_line(text), page, warnings):
            assert (place.count(NO_SIGNAL), place.count(REFUSED)) == (1, 1)


def test_a_result_saved_without_warnings_gets_them_when_it_is_opened(mdqi, tmp_path, poor_willow):
    mdqi("compile example:ring6 --device poor.json --effort 0 --out o")
    file = tmp_path / "o/report.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | {"warnings": []}))
    assert NO_SIGNAL in in_one_line(mdqi("validate o")[1])


def test_only_googles_devices_have_the_engines_limits(monkeypatch):
    def warnings(device):
        return " ".join(mdqi_cirq.compile("example:ring6", device, effort=0).report["warnings"])

    assert warnings("willow_pink") == ""
    monkeypatch.setattr(engine, "MOST_MOMENTS", 3)
    metrics = virtual_engine_factory.load_median_device_calibration("rainbow")
    assert all(REFUSED in warnings(device) for device in ("sycamore", cirq_google.Sycamore, metrics))
    assert warnings("all-to-all") == warnings(mdqi_cirq.grid(3, 3)) == ""


def test_a_wide_circuit_that_keeps_some_gain_is_not_given_up():
    report = mdqi_cirq.compile("example:heawood", effort=0).report
    assert report["noise"]["fidelity"] < 0.1 and NO_SIGNAL not in " ".join(report["warnings"])


def test_the_parts_that_a_calibration_drops_are_named(mdqi, tmp_path):
    whole = virtual_engine_factory.load_median_device_calibration("willow_pink")
    metrics = {name: dict(values) for name, values in whole.items()}
    del metrics["single_qubit_idle_t1_micros"][cirq.GridQubit(6, 6),]
    del metrics["two_qubit_parallel_cz_gate_xeb_pauli_error_per_cycle"][
        cirq.GridQubit(3, 4), cirq.GridQubit(3, 5)
    ]
    cirq.to_json(cirq_google.Calibration(metrics=metrics), tmp_path / "today.json")
    write(tmp_path / "lab.json", base="willow_pink", calibration="today.json")
    for device in ("today.json", "lab.json"):
        texts = [
            mdqi(f"compile example:ring6 --device {device} --effort 0 --out o")[1],
            mdqi("sample o --shots 5")[1],
            mdqi(f"devices {device}")[1],
            (tmp_path / "o/report.html").read_text("utf-8"),
        ]
        for text in map(in_one_line, texts):
            assert "1 qubit, which is left out: (6, 6)." in text
            assert "1 coupler, which is left out: (3, 4)-(3, 5)." in text
        dropped = json.loads((tmp_path / "o/report.json").read_text())["dropped"]
        assert dropped == {"qubits": [[6, 6]], "couplers": [[[3, 4], [3, 5]]]}
    assert (find_device(whole).dropped_qubits, find_device(whole).dropped_couplers) == ((), ())
