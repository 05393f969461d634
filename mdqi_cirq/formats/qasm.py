"""circuit.qasm: OpenQASM 2, gate for gate.

Cirq's own exporter expands each √iSWAP and SYC into CNOTs, which loses the native gate count.
"""

import math

import cirq
import numpy as np

FORMAT = 1

# Each is built from exp(i t (XX + YY) / 2), which takes two CNOTs.
_EXCHANGE = "rx(pi/2) a; rx(pi/2) b; cx a,b; rx({0}) a; rz({0}) b; cx a,b; rx(-pi/2) a; rx(-pi/2) b;"
_NATIVE = {
    cirq.CZ: ("cz", ""),
    cirq.SQRT_ISWAP: ("sqrt_iswap", _EXCHANGE.format("-pi/4")),
    cirq.FSimGate(math.pi / 2, math.pi / 6): ("syc", _EXCHANGE.format("pi/2") + " cu1(-pi/6) a,b;"),
}


def to_qasm(circuit: cirq.Circuit) -> str:
    """The measurement keys `z` and `flag` become the registers `m_z` and `m_flag`, as `z` is a gate."""
    qubits = sorted(circuit.all_qubits())
    names = {qubit: f"q[{index}]" for index, qubit in enumerate(qubits)}
    header = f"mdqi-cirq circuit format {FORMAT}"
    definitions, body = {}, []
    for operation in circuit.all_operations():
        gate, operands = operation.gate, [names[qubit] for qubit in operation.qubits]
        if isinstance(gate, cirq.MeasurementGate) and not any(gate.invert_mask) and gate.key.isidentifier():
            definitions[gate.key] = f"creg m_{gate.key}[{len(operands)}];"
            body += [f"measure {operand} -> m_{gate.key}[{bit}];" for bit, operand in enumerate(operands)]
        elif gate is not None and len(operands) == 1 and cirq.has_unitary(gate):
            body.append(f"{_u3(gate)} {operands[0]};")
        elif native := next((value for known, value in _NATIVE.items() if gate == known), None):
            body.append(f"{native[0]} {','.join(operands)};")
            if native[1]:
                definitions[native[0]] = f"gate {native[0]} a,b {{ {native[1]} }}"
        else:  # a user's transformer has brought in another two-qubit gate, or noise
            return circuit.to_qasm(header=header)
    comments = [f"// {header}", *(f"// {name} is {qubit}" for qubit, name in names.items())]
    start = ["OPENQASM 2.0;", 'include "qelib1.inc";', *comments, f"qreg q[{len(qubits)}];"]
    return "\n".join([*start, *definitions.values(), *body, ""])


def _u3(gate: cirq.Gate) -> str:
    if not isinstance(gate, cirq.PhasedXZGate):
        gate = cirq.PhasedXZGate.from_matrix(cirq.unitary(gate))
    axis = gate.axis_phase_exponent
    turns = (gate.x_exponent, gate.z_exponent + axis - 0.5, 0.5 - axis)
    return "u3({})".format(",".join(f"pi*{np.format_float_positional(t, 12, trim='0')}" for t in turns))
