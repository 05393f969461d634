"""Compares the two forms of the Hamiltonian circuit, and prints the table of docs/benchmarks.md on them.

python scripts/benchmark/hamiltonians.py
"""

from run import table

import mdqi_cirq


def cell(name, device, textbook):
    result = mdqi_cirq.compile(f"example:{name}", device, textbook=textbook)
    cost, verdict = result.report["resources"], mdqi_cirq.validate(result)
    if not verdict or verdict.method != "qsim":
        raise SystemExit(f"{name} on {device}: {verdict}")
    return cost["two_qubit_gates"], cost["qubits"]


if __name__ == "__main__":
    rows = []
    for name in ("ising_ring6", "five_qubit_code", "cluster5"):
        for device in ("all-to-all", "willow_pink"):
            ours, textbook = (cell(name, device, form) for form in (False, True))
            cells = (f"{gates} ({qubits})" for gates, qubits in (ours, textbook))
            rows.append([name, device, *cells, f"{ours[0] / textbook[0]:.3f}"])
    table("Two-qubit gates (qubits)", ["program", "device", "default", "`--textbook`", "ratio"], rows)
