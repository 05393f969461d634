import cirq
import pytest
from cirq.contrib.qasm_import import circuit_from_qasm

from mdqi_cirq.formats.qasm import to_qasm
from support import compiled, final_state, measured, same_state


def assert_same_circuit(circuit, text):
    renamed = {
        qubit: cirq.NamedQubit(f"q_{index}") for index, qubit in enumerate(sorted(circuit.all_qubits()))
    }
    parsed = circuit_from_qasm(text)
    for key in ("z", "flag"):
        qubits = [renamed[qubit] for qubit in measured(circuit, key)]
        assert [measured(parsed, f"m_{key}_{bit}")[0] for bit in range(len(qubits))] == qubits
    got = final_state(cirq.drop_terminal_measurements(parsed), list(renamed.values()))
    assert same_state(got, final_state(circuit[:-1], list(renamed)))


@pytest.mark.parametrize("gate", ["cz", "sqrt_iswap", "syc"])
def test_qasm_is_the_same_circuit_gate_for_gate(gate):
    result = compiled("ring5", "all-to-all", gate=gate)
    text = to_qasm(result.circuit)
    assert_same_circuit(result.circuit, text)
    assert text.count(f"\n{gate} ") == result.report["resources"]["two_qubit_gates"]


def test_other_one_qubit_gates_leave_the_native_gates_as_they_are():
    result = compiled("ring5", "all-to-all", gate="syc")
    circuit = cirq.add_dynamical_decoupling(result.circuit)
    assert_same_circuit(circuit, to_qasm(circuit))
    assert to_qasm(circuit).count("\nsyc ") == result.report["resources"]["two_qubit_gates"]


def test_other_two_qubit_gates_go_through_cirqs_exporter():
    circuit = compiled("ring5").circuit.copy()
    circuit.insert(3, cirq.Moment(cirq.SWAP(*sorted(circuit.all_qubits())[:2])))
    assert_same_circuit(circuit, to_qasm(circuit))


def test_a_gates_text_does_not_depend_on_an_equal_gate_written_earlier():
    for x, axis in [(0.25, 0.25), (-0.25, -0.75)]:
        gate = cirq.PhasedXZGate(x_exponent=x, z_exponent=0, axis_phase_exponent=axis)
        assert f"u3(pi*{x}," in to_qasm(cirq.Circuit(gate(cirq.q(0))))
