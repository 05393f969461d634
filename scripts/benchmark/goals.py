"""Compiles for the goals `gates` and `qubits`, times `estimate`, and prints a table of each.

python scripts/benchmark/goals.py [PROGRAM ...]

A program is an example's name, K and a number for that complete graph, or a file.
If any is named, nothing is timed.
"""

import argparse
import re
import statistics
import sys
import tempfile
from pathlib import Path

import networkx
from fields import MDQI, run_process
from run import table
from startup import PEER

import mdqi_cirq

EXAMPLES = ["ring5", "ring6", "hamming8", "cube", "petersen", "bch15", "heawood", "golay24", "tutte_coxeter"]
PROGRAMS = [*EXAMPLES, "K8", "K12", "K20"]
ESTIMATED = {
    "a cubic graph of 3,000 edges": "maxcut --vertices 2000 --degree 1",
    "BCH(63,45)": "bch --constraints 63 --radius 3",
}


def source(name):
    if re.fullmatch(r"K\d+", name):
        return networkx.complete_graph(int(name[1:]))
    return name if Path(name).is_file() else f"example:{name}"


def costs(name, goal):
    result = mdqi_cirq.compile(source(name), minimise=goal)
    if not (verdict := mdqi_cirq.validate(result)):
        sys.exit(f"{name} is wrong: {verdict.failures}")
    return result.report


def print_goals(programs):
    rows = []
    for name in programs:
        reports = [costs(name, goal) for goal in ("gates", "qubits")]
        sizes = [reports[0]["problem"][key] for key in ("constraints", "rank", "degree")]
        cells = ["{two_qubit_gates:,} ({qubits})".format(**report["resources"]) for report in reports]
        bound = sizes[1] + 2 * sizes[2] + 2
        rows.append([name, *sizes, *cells, reports[1]["logical"]["qubits"], bound])
    header = ["program", "m", "rank", "l", "`gates`", "`qubits`", "logical qubits for `qubits`"]
    table("Goals: two-qubit gates (qubits)", [*header, "rank + 2l + 2"], rows)


def print_planning():
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        program, output = Path(folder, "program.json"), Path(folder, "output")
        for name, flags in ESTIMATED.items():
            run_process([*MDQI, "generate", *flags.split()], program)
            commands = [*MDQI, "estimate", str(program)], PEER
            times = [[run_process(command, output)[0] for command in commands] for _ in range(3)]
            ours, peer = map(statistics.median, zip(*times, strict=True))
            rows.append([name, f"{ours:.1f}", f"{ours / peer:.1f}"])
    table("`mdqi estimate`", ["program", "seconds", "over `import cirq`"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", nargs="*")
    chosen = parser.parse_args().programs
    print_goals(chosen or PROGRAMS)
    if not chosen:
        print_planning()
