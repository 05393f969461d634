import json

import cirq
import pytest
from cirq_google.engine import virtual_engine_factory

import mdqi_cirq
from mdqi_cirq.formats.device_file import find_device, from_document, to_document
from mdqi_cirq.hardware_profiles.properties import calibrations_of
from support_noise import stock_properties

TABLE = {
    "one_qubit_ns": 20,
    "two_qubit_ns": 30,
    "measurement_ns": 400,
    "qubits": [
        {"qubit": [0, 1], "t1_ns": 900},
        {"t1_ns": 5e4, "tphi_ns": 5e4, "error": 1e-3, "misread_0": 0, "misread_1": 0},
    ],
    "couplers": [{"error": 0.004}, {"coupler": [[1, 1], [1, 0]], "phi": 0.1}],
}


def profile(folder, gate=None, **keys):
    (folder / "lab.json").write_text(json.dumps({"format": 1, **keys}))
    return find_device(folder / "lab.json", gate)


@pytest.mark.parametrize("name", ["willow_pink", "weber", "rainbow"])
def test_a_stored_calibration_is_cirq_googles(name):
    stored = {one.gate: one for one in find_device(name).calibrations}
    for wanted in calibrations_of(stock_properties(name)):
        for part in ("qubits", "couplers"):
            assert getattr(stored[wanted.gate], part) == {
                key: pytest.approx(value) for key, value in getattr(wanted, part).items()
            }


def test_a_table_steers_the_placement_and_survives_saving(tmp_path):
    device = profile(tmp_path, grid=[3, 3], calibration=TABLE)
    assert device.calibration.couplers[(1, 0), (1, 1)][::5] == (0.004, 0.1)
    result = mdqi_cirq.compile("example:ring5", device)
    assert cirq.GridQubit(0, 1) not in result.circuit.all_qubits()
    assert from_document(to_document(device), "other") == device
    assert mdqi_cirq.sample(result, 300, noisy=True).summary()["kept_gain"]["value"] > 0.5


def test_a_table_changes_single_figures_of_a_built_in_device(tmp_path):
    changed = {"qubits": [{"qubit": [6, 3], "misread_1": 0.5}, {"qubit": [3, 2], "error": 0}]}
    device = profile(tmp_path, base="rainbow", dead_qubits=[[3, 2]], calibration=changed)
    stock = dict(find_device("rainbow").calibration.qubits)
    del stock[3, 2]
    assert device.calibration.qubits == stock | {(6, 3): stock[6, 3]._replace(misread_1=0.5)}


def test_a_table_says_nothing_of_another_gate(tmp_path):
    assert profile(tmp_path, "syc", grid=[3, 3], calibration=TABLE).calibration is None
    changed = profile(
        tmp_path, "syc", base="rainbow", calibration={"qubits": [{"qubit": [6, 3], "misread_1": 0.5}]}
    )
    assert changed.calibration.couplers == find_device("rainbow", "syc").calibration.couplers
    assert changed.calibration.qubits[6, 3].misread_1 == 0.5


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"couplers": []}, r"calibration.couplers: \(\(0, 0\), \(0, 1\)\) has no error"),
        ({"couplers": [{"error": 1.5}]}, r"couplers\[0\].error"),
        ({"couplers": [{"eror": 0.1}]}, "Write 'error'"),
        ({"qubits": [{"qubit": [7, 7]}]}, r"qubits\[0\].qubit: \(7, 7\) is not on the device"),
        ({"qubits": [{"t1_ns": 0}]}, "t1_ns"),
        ({"measurement_ns": None}, "measurement_ns: this is missing"),
    ],
)
def test_a_table_with_a_gap_or_a_wrong_figure_is_refused(change, message, tmp_path):
    with pytest.raises(mdqi_cirq.InputError, match=message):
        profile(tmp_path, grid=[3, 3], calibration=TABLE | change)


def test_googles_own_calibrations_are_devices(tmp_path):
    metrics, stock = (
        virtual_engine_factory.load_median_device_calibration("willow_pink"),
        find_device("willow_pink"),
    )
    cirq.to_json(metrics, tmp_path / "today.json")
    cirq.to_json(stock_properties("willow_pink"), tmp_path / "model.json")
    for source in (metrics, tmp_path / "today.json", tmp_path / "model.json"):
        device = find_device(source)
        assert (device.couplers, device.calibration) == (
            stock.couplers,
            calibrations_of(stock_properties("willow_pink"))[0],
        )
    part = profile(tmp_path, grid=[6, 8], calibration="today.json")
    assert set(part.qubits) == {(row, column) for row, column in stock.qubits if row < 6 and column < 8}
    with pytest.raises(mdqi_cirq.InputError, match="no errors for 'syc'"):
        find_device(tmp_path / "today.json", "syc")


def test_another_file_of_cirqs_is_no_calibration(tmp_path):
    cirq.to_json(cirq.Circuit(), tmp_path / "circuit.json")
    with pytest.raises(mdqi_cirq.InputError, match=r"circuit\.json: calibration: found a Circuit"):
        find_device(tmp_path / "circuit.json")
