import pytest

import mdqi_cirq


@pytest.mark.parametrize(
    ("name", "textbook", "sizes"),
    [
        ("ring6", False, {"error": 6}),
        ("cube", False, {"syndrome": 7}),
        ("cube", True, {"error": 12, "syndrome": 8, "weights": 3}),
        ("opi5", True, {"error": 12, "syndrome": 9, "weights": 2}),
        ("five_qubit_code", False, {"error": 4, "system": 1, "environment": 5}),
        ("five_qubit_code", True, {"error": 5, "system": 5, "environment": 5}),
    ],
)
def test_every_wire_is_in_one_named_register(name, textbook, sizes):
    state = mdqi_cirq.estimate(f"example:{name}", "all-to-all", textbook=textbook, effort=0).compilation
    registers = state.registers
    assert sorted(wire for wires in registers.values() for wire in wires) == list(range(state.logical.width))
    assert {name: len(registers[name]) for name in sizes} == sizes
