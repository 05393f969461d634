import json

import pytest

import mdqi_cirq
from mdqi_cirq.formats.device_file import find_device, from_document, to_document
from mdqi_cirq.hardware_profiles.google import DEVICES


def profile(folder, **keys):
    (folder / "lab.json").write_text(json.dumps({"format": 1, **keys}))
    return find_device(folder / "lab.json")


def test_a_grid_profile_is_the_python_grid(tmp_path):
    dead = {"dead_qubits": [[0, 1]], "dead_couplers": [[[2, 2], [1, 2]]]}
    assert profile(tmp_path, grid=[3, 4], gate="syc", **dead) == mdqi_cirq.grid(
        3, 4, gate="syc", name="lab", **dead
    )


def test_a_built_in_device_can_lose_a_qubit(tmp_path):
    device = profile(tmp_path, base="rainbow", dead_qubits=[[6, 3]])
    assert (len(device.qubits), len(device.couplers), device.gate) == (22, 28, "sqrt_iswap")


def test_listed_couplers_need_not_follow_the_grid(tmp_path):
    qubits = [[0, column] for column in range(5)]
    ring = profile(tmp_path, qubits=qubits, couplers=[[qubits[i - 1], qubits[i]] for i in range(5)])
    assert len(ring.couplers) == 5
    assert mdqi_cirq.validate(mdqi_cirq.compile("example:ring5", ring))


def test_a_hub_with_many_couplers_is_routed(tmp_path):
    qubits = [[0, column] for column in range(21)]
    star = profile(
        tmp_path, qubits=qubits, couplers=[[qubits[10], other] for other in qubits if other != qubits[10]]
    )
    assert mdqi_cirq.validate(mdqi_cirq.compile("example:heawood", star, effort=0), method="sparse")


@pytest.mark.parametrize("name", DEVICES)
def test_a_device_survives_being_written_and_read(name):
    assert from_document(json.loads(json.dumps(to_document(find_device(name)))), "") == find_device(name)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "all are missing"),
        ({"grid": [2, 2], "base": "weber"}, "only one may be given"),
        ({"grid": [0, 2]}, "not a usable size"),
        ({"grid": [10**6, 10**6]}, "not a usable size"),
        ({"grid": [2]}, r"grid\[1\]: this is missing"),
        ({"grid": [2, 2], "gate": "cnot"}, "no native gate 'cnot'"),
        ({"grid": [2, 2], "dead_qbits": []}, "Write 'dead_qubits'"),
        ({"base": "weber", "gate": "cz"}, "no calibrated gate 'cz'"),
        ({"base": "all-to-all", "dead_qubits": [[0, 0]]}, "is not on the device"),
        ({"qubits": [[0, 0]], "couplers": [[[0, 0], [0, 1]]]}, r"couplers\[0\]"),
        ({"qubits": [[0, 10**30]]}, r"qubits\[0\]\[1\]"),
    ],
)
def test_a_bad_profile_is_refused(keys, message, tmp_path):
    with pytest.raises(mdqi_cirq.InputError, match=f"lab.json: .*{message}"):
        profile(tmp_path, **keys)


def test_a_gate_given_beside_a_profile_obeys_its_base(tmp_path):
    profile(tmp_path, base="weber")
    assert find_device(tmp_path / "lab.json", "syc").gate == "syc"
    with pytest.raises(mdqi_cirq.InputError, match="no calibrated gate 'cz'"):
        find_device(tmp_path / "lab.json", "cz")


def test_a_profile_in_a_legacy_code_page_is_read_and_says_so(tmp_path, caplog):
    (tmp_path / "lab.toml").write_bytes('format = 1\nname = "Zürich"\ngrid = [2, 3]\n'.encode("cp1252"))
    assert find_device(tmp_path / "lab.toml") == mdqi_cirq.grid(2, 3, name="Zürich")
    assert "As cp1252, line 2" in caplog.text
