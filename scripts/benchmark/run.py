"""Runs this compiler and its peers side by side, and prints the tables of docs/benchmarks.md.

pip install -e '.[benchmark]' && python scripts/benchmark/run.py
"""

import argparse
import json
import statistics
import subprocess
import sys
from pathlib import Path

PROGRAMS = ["ring5", "ring6", "hamming8", "cube", "petersen", "bch15", "heawood", "golay24", "tutte_coxeter"]
COLUMNS = {
    "ours": "(a) mdqi-cirq",
    "textbook_qiskit": "(b) Qiskit",
    "textbook_tket": "(b) tket",
    "textbook_cirq": "(b) Cirq",
    "ours_qiskit": "(c) ours, routed by Qiskit",
}
REPEATS = 3  # of our own runs


def measure(limit, *arguments):
    """The figures, or a short text that says why there are none."""
    print("measuring", *arguments, file=sys.stderr, flush=True)
    command = [sys.executable, Path(__file__).with_name("measure.py"), *map(str, arguments)]
    try:
        done = subprocess.run(command, stdout=subprocess.PIPE, timeout=limit, check=False)
    except subprocess.TimeoutExpired:
        return f"over {limit} s"
    return "failed" if done.returncode else json.loads(done.stdout)


def measure_ours(program, repeats=REPEATS):
    """The circuit is the same every time, so the median only steadies the clock."""
    runs = [measure(None, "ours", program) for _ in range(repeats)]
    if "failed" in runs:
        sys.exit(f"{program} did not compile or validate")
    return {
        key: (statistics.median_low if key != "method" else min)([run[key] for run in runs])
        for key in runs[0]
    }


def compare(programs, peers, limit):
    """A peer that has run out of time is spared the larger programs."""
    results, spent = {}, set()
    for program in programs:
        results[program] = {"ours": measure_ours(program)}
        for peer in peers:
            results[program][peer] = "not run" if peer in spent else measure(limit, peer, program)
            if str(results[program][peer]).startswith("over"):
                spent.add(peer)
    return results


def table(title, header, rows):
    print(f"\n## {title}\n")
    for row in (header, ["---", *["---:"] * (len(header) - 1)], *rows):
        print("| " + " | ".join(map(str, row)) + " |")


def comparison_table(title, results, pattern):
    columns = list(next(iter(results.values())))
    rows = (
        [program, *(cell if isinstance(cell, str) else pattern.format(**cell) for cell in row.values())]
        for program, row in results.items()
    )
    table(title, ["program", *map(COLUMNS.get, columns)], rows)


def print_comparison(results):
    comparison_table("Two-qubit gates (depth)", results, "{gates:,} ({depth:,})")
    pairs = [(row["ours"], row.get("ours_qiskit")) for row in results.values()]
    if ratios := [ours["gates"] / peer["gates"] for ours, peer in pairs if isinstance(peer, dict)]:
        print(
            f"\n(a) over (c): {statistics.geometric_mean(ratios):.2f} in geometric mean, "
            f"{max(ratios):.2f} at most."
        )
    comparison_table("Compile seconds (peak MB)", results, "{seconds:.2f} ({megabytes:,.0f})")
    checks = (
        [name, row["ours"]["method"], f"{row['ours']['validation_seconds']:.2f}"]
        for name, row in results.items()
    )
    table("Validation", ["program", "simulator", "seconds"], checks)


def print_scaling():
    rows = []
    for program in ("cubic90", "cubic900"):
        run = measure_ours(program, repeats=1) | measure(None, "ours_allocation", program)
        cells = "{gates:,} {seconds:.1f} {megabytes:.0f} {allocated:.0f}".format(**run).split()
        rows.append([program, *cells, f"{run['validation_seconds']:.2f}" if "method" in run else "not run"])
    table("Scaling", ["program", "gates", "seconds", "peak MB", "allocated MB", "validation seconds"], rows)


def print_effort():
    programs, pattern = ("petersen", "heawood", "tutte_coxeter"), "{gates:,} ({seconds:.1f})"
    rows = [
        [effort, *(pattern.format(**measure(None, "ours", p, effort)) for p in programs)]
        for effort in (0, 2, 3, 4)
    ]
    table("Other efforts: gates (seconds)", ["effort", *programs], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", nargs="*", help="examples to compare on; with none, every table is made")
    parser.add_argument("--peers", nargs="*", choices=list(COLUMNS)[1:], default=list(COLUMNS)[1:])
    parser.add_argument("--limit", type=int, default=120, help="seconds that a peer may take on one program")
    options = parser.parse_args()
    print_comparison(compare(options.programs or PROGRAMS, options.peers, options.limit))
    if not options.programs:
        print_scaling()
        print_effort()
