"""Measures the circuits for Hamiltonians, and prints the tables of docs/benchmarks.md on them.

python scripts/benchmark/hamiltonians.py [gates] [energies] [times]
"""

import itertools
import json
import math
import statistics
import sys
import tempfile
from pathlib import Path

from fields import MDQI, run_process
from noisy_energy import noisy_energy
from run import table

import mdqi_cirq

PROGRAMS = ("ising_ring6", "five_qubit_code", "field_chain5", "field_chain7", "toric8_cold", "toric18_cold")
BETAS, SHOTS = (0.25, 0.5, 1, 2, 4), 20_000


def cell(name, device, textbook):
    result = mdqi_cirq.compile(f"example:{name}", device, textbook=textbook)
    cost, verdict = result.report["resources"], mdqi_cirq.validate(result)
    if not verdict or (verdict.method == "sampled" and not textbook):
        raise SystemExit(f"{name} on {device}: {verdict}")
    return f"{cost['two_qubit_gates']} ({cost['qubits']})"


def gate_rows():
    for name in PROGRAMS:
        yield [
            name,
            cell(name, "all-to-all", False),
            cell(name, "all-to-all", True),
            cell(name, "willow_pink", False),
        ]


def closed_form(stabilisers, coupling, beta):
    """The energy of stabilisers that are independent but for their product, which is 1."""
    slope = math.tanh(beta * coupling)
    return -stabilisers * coupling * (slope + slope ** (stabilisers - 1)) / (1 + slope**stabilisers)


def energy_rows():
    toric = mdqi_cirq.load("example:toric18_cold")
    for beta in BETAS:
        result = mdqi_cirq.compile(
            mdqi_cirq.Hamiltonian(toric.terms, toric.weights, beta=beta), "willow_pink"
        )
        shots = mdqi_cirq.sample(result, SHOTS).summary()["energy"]["total"]
        exact, noisy = closed_form(9, 1, beta) + closed_form(9, 0.6, beta), noisy_energy(result)
        sampled = f"{shots['value']:.3f} ± {shots['interval'][1] - shots['value']:.3f}"
        gates = result.report["resources"]["two_qubit_gates"]
        yield [beta, gates, f"{exact:.3f}", sampled, f"{noisy:.2f}", f"{noisy / exact:.0%}"]


def string(qubits, letter, places):
    letters = ["I"] * qubits
    for place in places:
        letters[place] = letter
    return "".join(letters)


def toric_blocks(size):
    def term(letter, edges):
        places = [(2 * (row % size) + down) * size + column % size for row, column, down in edges]
        return string(2 * size**2, letter, places)

    cells = list(itertools.product(range(size), repeat=2))
    stars = [term("X", [(r, c, 0), (r, c - 1, 0), (r, c, 1), (r - 1, c, 1)]) for r, c in cells]
    plaquettes = [term("Z", [(r, c, 0), (r + 1, c, 0), (r, c, 1), (r, c + 1, 1)]) for r, c in cells]
    return [{"weight": -1, "terms": stars}, {"weight": -0.6, "terms": plaquettes}]


def ring_blocks(spins):
    return [{"weight": -1, "terms": [string(spins, "Z", [spin - 1, spin]) for spin in range(spins)]}]


def time_rows(folder):
    program, output = folder / "program.json", folder / "report.json"
    for name, blocks in (("toric code, 20 × 20", toric_blocks(20)), ("ring of 2,000", ring_blocks(2000))):
        program.write_text(json.dumps({"format": 1, "kind": "hamiltonian", "beta": 1, "blocks": blocks}))
        peer = statistics.median(
            run_process([sys.executable, "-c", "import cirq"], output)[0] for _ in range(3)
        )
        seconds, megabytes = run_process([*MDQI, "estimate", program], output)
        yield [name, f"{seconds:.1f}", f"{seconds / peer:.1f}", f"{megabytes:,.0f}"]


def main(parts):
    if "gates" in parts:
        header = ["program", "all-to-all", "`--textbook`, all-to-all", "willow_pink"]
        table("Two-qubit gates (qubits)", header, gate_rows())
    if "energies" in parts:
        header = ["β", "CZs", "closed form", "noise-free shots", "under noise", "share kept"]
        table("The energy of toric18_cold on willow_pink", header, energy_rows())
    if "times" in parts:
        with tempfile.TemporaryDirectory() as name:
            header = ["`estimate` at β = 1", "seconds", "over `import cirq`", "peak MB"]
            table("Times", header, time_rows(Path(name)))


if __name__ == "__main__":
    main(sys.argv[1:] or ["gates", "energies", "times"])
