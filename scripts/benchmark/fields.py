"""Measures the compiler over odd prime fields, and prints the tables of docs/benchmarks.md on them.

pip install -e '.[benchmark]' && python scripts/benchmark/fields.py
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from run import compare, comparison_table, table

PROGRAMS = ["opi5", "opi7", "ternary_golay11"]
PRIMES = [67, 131, 257, 521, 1019, 1021, 2053, 5003]
MDQI = [sys.executable, "-m", "mdqi_cirq"]
_SAMPLED_UP_TO = 1100


def run_process(command, output):
    """Its seconds and peak megabytes, from start to exit."""
    print("measuring", *command[1:], file=sys.stderr, flush=True)
    start = time.perf_counter()
    with open(output, "w") as file:
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=file).pid, 0)
    if status:
        sys.exit(f"{command} failed")
    return time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def estimate_row(p, folder):
    program, output = folder / "opi.json", folder / "report.json"
    run_process([*MDQI, "generate", "opi", "--p", str(p), "--weights", "1,3"], program)
    peer = statistics.median(run_process([sys.executable, "-c", "import cirq"], output)[0] for _ in range(3))
    seconds, megabytes = run_process([*MDQI, "estimate", program, "--json"], output)
    logical = read_section(output, "logical")
    (decoder,) = (stage["toffoli"] for stage in logical["stages"] if stage["name"] == "decoder")
    counts = [f"{count:,}" for count in (logical["qubits"], logical["toffoli"], decoder, logical["t_count"])]
    sampled = "not run"
    if p <= _SAMPLED_UP_TO:
        run_process([*MDQI, "validate", program, "--method", "sampled", "--json"], output)
        sampled = f"{read_section(output, 'validation')['seconds']:.1f}"
    return [p, *counts, f"{seconds:.1f}", f"{seconds / peer:.1f}", f"{megabytes:,.0f}", sampled]


def read_section(report, key):
    """In a process of its own: a child's peak memory starts from its parent's, and reports are large."""
    code = "import json, sys; print(json.dumps(json.load(open(sys.argv[1]))[sys.argv[2]]))"
    return json.loads(subprocess.check_output([sys.executable, "-c", code, report, key]))


def print_estimates(primes):
    with tempfile.TemporaryDirectory() as folder:
        estimate_row(37, Path(folder))  # builds the kernels
        rows = [estimate_row(p, Path(folder)) for p in primes]
    header = [
        "p",
        "qubits",
        "Toffolis",
        "in the decoder",
        "T count",
        "seconds",
        "over `import cirq`",
        "peak MB",
    ]
    table("Estimates for weighted OPI", [*header, "sampling seconds"], rows)


def print_simulators():
    """Both run the decoder of opi11. Cirq takes one input at a time, from the flattened gates."""
    import cirq
    import numpy as np

    import mdqi_cirq
    from mdqi_cirq.compiler.ir.classical import run_classical

    stages = mdqi_cirq.estimate("example:opi11", decoder="berlekamp-massey").compilation.stages
    (decoder,) = (stage for stage in stages if stage.name == "decoder")
    qubits, by_arity = cirq.LineQubit.range(decoder.width), {1: cirq.X, 2: cirq.CNOT, 3: cirq.TOFFOLI}
    gates = [by_arity[len(wires)](*(qubits[wire] for wire in wires)) for _, wires, _ in decoder.gates()]
    circuit, zeros = cirq.Circuit(gates, cirq.measure(qubits)), np.zeros((decoder.width, 256), np.uint8)
    runs = {
        "bit-sliced": (256, lambda: run_classical(decoder, zeros)),
        "`cirq.ClassicalStateSimulator`": (1, lambda: cirq.ClassicalStateSimulator().run(circuit)),
    }
    rows = []
    for name, (inputs, run) in runs.items():
        run()
        start = time.perf_counter()
        run()
        rows.append([name, inputs, f"{time.perf_counter() - start:.3f}"])
    table(f"Reversible simulation of {len(gates):,} gates", ["simulator", "inputs", "seconds"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("primes", nargs="*", type=int, help="to estimate at; with none, every table is made")
    primes = parser.parse_args().primes
    print_estimates(primes or PRIMES)
    if not primes:
        comparison_table(
            "Small programs on Willow", compare(PROGRAMS, ["ours_qiskit"], 120), "{gates:,} ({depth:,})"
        )
        print_simulators()
