"""Measures the streamed circuit for OPI over GF(2^b), and prints the tables of docs/benchmarks.md on it.

python scripts/benchmark/streaming.py
"""

import itertools
import statistics
import sys
import tempfile
from pathlib import Path

from fields import MDQI, read_section, run_process
from run import table

# Toffolis, qubits and two-qubit Cliffords of the whole circuit in arXiv:2510.10967, by the field and n.
KHATTAR = {
    (1024, 60): (2.76e6, 1364, 3.89e7),
    (1024, 70): (3.59e6, 1569, 4.91e7),
    (1024, 80): (4.52e6, 1769, 6.04e7),
    (1024, 90): (5.56e6, 1970, 7.30e7),
    (1024, 100): (6.71e6, 2170, 8.68e7),
    (4096, 60): (4.64e6, 1640, 1.27e8),
    (4096, 70): (5.72e6, 1885, 1.52e8),
    (4096, 80): (6.92e6, 2125, 1.79e8),
    (4096, 90): (8.27e6, 2366, 2.08e8),
    (4096, 100): (9.75e6, 2606, 2.41e8),
}


def generate(program, field, variables, weights):
    sizes = ["--field", str(field), "--variables", str(variables), "--degree", str(variables // 2)]
    run_process([*MDQI, "generate", "opi", *sizes, "--quadrics", "--weights", weights], program)


def estimate(folder, *flags):
    run_process([*MDQI, "estimate", folder / "opi.json", "--json", *flags], folder / "report.json")
    return read_section(folder / "report.json", "logical")


def cost_row(folder, field, variables, weights):
    generate(folder / "opi.json", field, variables, weights)
    cells = [f"{field - 1:,}", variables, weights]
    exact, failing = estimate(folder), estimate(folder, "--allow-failures")
    for logical in (failing, exact):
        ours = logical["t_count"] // 4, logical["qubits"], logical["cliffords"]
        ratios = (own / other for own, other in zip(ours, KHATTAR[field, variables], strict=True))
        cells.append([f"{own:,} ({ratio:.2f})" for own, ratio in zip(ours, ratios, strict=True)])
    return [*cells[:3], *cells[3], f"{failing['failures']['rate']:.1e}"], [*cells[:3], *cells[4]]


def time_rows(folder):
    program, output = folder / "opi.json", folder / "report.json"
    generate(program, 4096, 70, "1")
    export = ["--to", "kickmix", "--stage", "decoder", "--out", folder / "decoder.kmx"]
    commands = ("estimate", []), ("validate", []), ("export", export)
    for (command, flags), choice in itertools.product(commands, ([], ["--allow-failures"])):
        peer = statistics.median(
            run_process([sys.executable, "-c", "import cirq"], output)[0] for _ in range(3)
        )
        seconds, megabytes = run_process([*MDQI, command, program, *flags, *choice], output)
        yield [
            f"`{' '.join([command, *choice])}`",
            f"{seconds:.1f}",
            f"{seconds / peer:.1f}",
            f"{megabytes:,.0f}",
        ]


def main(parts):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if "costs" in parts:
            cases = [*((*size, "1") for size in KHATTAR), (4096, 70, "1,3")]
            header = ["m", "n", "weights", "Toffolis' worth", "qubits", "Cliffords"]
            failing, exact = zip(*(cost_row(folder, *case) for case in cases), strict=True)
            table("With --allow-failures", [*header, "failure rate"], failing)
            table("Exact", header, exact)
        if "times" in parts:
            table("Times", ["command", "seconds", "over `import cirq`", "peak MB"], list(time_rows(folder)))


if __name__ == "__main__":
    main(sys.argv[1:] or ["costs", "times"])
