"""Counts how often the narrow decoder fails on Google's kickmix simulator, beside the rate that it states.

python scripts/benchmark/rare_failures.py [BITS DEGREE BATCHES]
"""

import sys

import kickmix
import numpy as np
from run import table

from mdqi_cirq.compiler.algebra.extension_field import ExtensionField, first_irreducible
from mdqi_cirq.compiler.decoders.fraction.signs import failure_rate, repay_signs_narrowly
from mdqi_cirq.logical.outline import Outline
from mdqi_cirq.logical.to_kickmix import to_kickmix

BATCH = 1 << 14
POINTS = 128  # the rate does not depend on their number
CASES = [(8, 17, 4), (12, 35, 16)]


def exported_decoder(field, points, degree):
    circuit = repay_signs_narrowly(field, points, degree, 2 * degree)
    end = circuit.bits + 2 * degree * field.width
    registers = {"given": range(circuit.bits), "sums": range(circuit.bits, end)}
    outline = Outline({**registers, "ancilla": range(end, circuit.width)}, (circuit,), {})
    return kickmix.Circuit("".join(to_kickmix(outline, "narrow decoder")))


def failures(circuit, field, points, degree, rng):
    """In one batch of errors of the full weight, which fail most often."""
    places = rng.random((BATCH, len(points))).argsort(axis=1)[:, :degree]
    errors = np.zeros((BATCH, len(points)), np.int64)
    np.put_along_axis(errors, places, rng.integers(1, field.order, places.shape), axis=1)
    sums = field.to_wires(field.matmul(field.powers(points, 2 * degree).T, errors.T)) > 0
    owed = np.vstack([field.to_wires(errors.T) > 0, errors.T != 0])
    given = rng.integers(2, size=owed.shape, dtype=bool)
    simulator = kickmix.Simulator(batch_size=BATCH, seed=int(rng.integers(2**31)))
    simulator.use_same_registers_as(circuit)
    simulator.write_across_shots("given", given)
    simulator.write_across_shots("sums", np.ascontiguousarray(sums))
    simulator.do(circuit)
    qubits = simulator.read_across_shots(list(map(kickmix.q, range(circuit.num_qubits))))
    signs = np.array([float(simulator.read_shot_phase(shot)) for shot in range(BATCH)])
    is_restored = (qubits[: len(sums)] == sums).all(axis=0) & ~qubits[len(sums) :].any(axis=0)
    return int((~is_restored | (signs != (given & owed).sum(axis=0) % 2)).sum())


def row(width, degree, batches):
    field, rng = ExtensionField.of(first_irreducible(width)), np.random.default_rng(0)
    points = rng.permutation(field.order)[:POINTS]
    circuit, shots = exported_decoder(field, points, degree), batches * BATCH
    failed = sum(failures(circuit, field, points, degree, rng) for _ in range(batches))
    return [field.name, degree, f"{shots:,}", failed, f"{failure_rate(field, degree) * shots:.0f}"]


if __name__ == "__main__":
    cases = [tuple(map(int, sys.argv[1:]))] if sys.argv[1:] else CASES
    table(
        "Failures", ["field", "l", "errors", "failed", "by the stated rate"], [row(*case) for case in cases]
    )
