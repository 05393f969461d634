"""Measures the decoders of docs/codes.md, and prints that page's tables and the time of each `estimate`.

python scripts/benchmark/codes.py [--rounds N] [CHECKS ...]

CHECKS are parity-check matrices to time. By default they are made here, with their checks in a random basis.
"""

import argparse
import statistics
import tempfile
from pathlib import Path

import numpy as np
from fields import MDQI
from run import table
from startup import PEER, measure

import mdqi_cirq
from mdqi_cirq.formats.program_file import from_document
from mdqi_cirq.problems import generate

TIMED = [
    generate.bch(constraints=31, radius=5, weights=[1]),
    generate.bch(constraints=255, radius=4, weights=[1]),
    generate.reed_muller(order=2, bits=6, weights=[1]),
]
COUNTED = [
    *TIMED,
    generate.bch(constraints=1023, radius=10, weights=[1]),
    generate.reed_muller(order=3, bits=9, weights=[1]),
]
COMPILED = [
    generate.reed_muller(order=1, bits=4, weights=[1]),
    generate.reed_muller(order=2, bits=5, weights=[1]),
    generate.bch(constraints=31, radius=2, weights=[1]),
]


def validated(result):
    if not (verdict := mdqi_cirq.validate(result)):
        raise SystemExit(f"{result.problem.name}: {verdict.failures}")
    problem = result.report["problem"]
    cells = [problem["name"], problem["distance"], problem["degree"], f"`{result.report['decoder']}`"]
    return cells, verdict.method


def logical_row(document):
    result = mdqi_cirq.estimate(from_document(document, ""), minimise="toffolis")
    (stage,) = (one for one in result.report["logical"]["stages"] if one["name"] == "decoder")
    return [*validated(result)[0], *(f"{stage[key]:,}" for key in ("toffoli", "cliffords", "qubits"))]


def device_row(problem):
    result = mdqi_cirq.compile(problem)
    cells, method = validated(result)
    cost = result.report["resources"]
    return [*cells, *(f"{cost[key]:,}" for key in ("two_qubit_gates", "moments", "qubits")), method]


def write_checks(document, folder):
    """In the usual order of positions, where the code has to be recognised."""
    code, rng = document["code"], np.random.default_rng(0)
    position_of = {point: position for position, point in enumerate(code["points"])}
    usual = range(len(position_of))
    if code["family"] == "bch":
        usual = [1]
        while len(usual) < len(position_of):
            usual.append(min(2 * usual[-1], 2 * usual[-1] ^ code["modulus"]))
    checks = np.array(document["blocks"][0]["rows"])[[position_of[point] for point in usual]].T
    for _ in range(10 * len(checks)):
        source, target = rng.choice(len(checks), 2, replace=False)
        checks[target] ^= checks[source]
    np.savetxt(path := Path(folder, f"{document['name']}.txt"), checks, "%d")
    return path


def timed_row(path, cache, rounds):
    command = [*MDQI, "estimate", str(path)]
    measure(command, cache)  # builds the kernels
    times = [(measure(command, cache)[0], measure(PEER, cache)[0]) for _ in range(rounds)]
    ours, peer = map(statistics.median, zip(*times, strict=True))
    return [Path(path).stem, f"{ours:.1f}", f"{peer:.1f}", f"{ours / peer:.1f}"]


def main(checks, rounds):
    head = ["program", "distance", "degree", "decoder"]
    table("The decoder stage", [*head, "Toffolis", "Cliffords", "qubits"], list(map(logical_row, COUNTED)))
    problems = [mdqi_cirq.load("example:golay24"), *(from_document(one, "") for one in COMPILED)]
    table("On Willow", [*head, "CZs", "moments", "qubits", "validated by"], list(map(device_row, problems)))
    if rounds:
        with tempfile.TemporaryDirectory() as folder:
            paths = checks or [write_checks(document, folder) for document in TIMED]
            rows = [timed_row(path, folder, rounds) for path in paths]
        table("`mdqi estimate`", ["checks", "seconds", "`import cirq`", "ratio"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checks", nargs="*")
    parser.add_argument("--rounds", type=int, default=3, help="each time is the median of this many; 0 skips")
    main(**vars(parser.parse_args()))
