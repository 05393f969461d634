"""The Reed–Solomon decoder over GF(2^b). In small fields most errors take Euclid's rare branches."""

import numpy as np
import pytest

from mdqi_cirq.compiler.algebra.extension_field import ExtensionField, first_irreducible
from mdqi_cirq.compiler.decoders.extension.sweep import clear_error, repay_signs
from mdqi_cirq.compiler.ir.classical import run_classical, run_signed
from support_fields import hard_errors

# b, the number of points, and the degree
CASES = [
    (2, 4, 1),
    (3, 8, 2),
    (3, 7, 3),
    (4, 16, 4),
    (4, 16, 7),
    (4, 11, 5),
    (5, 32, 12),
    (6, 40, 9),
    (9, 12, 3),
]


def instance(width, length, degree, shots=2048):
    field, rng = ExtensionField.of(first_irreducible(width)), np.random.default_rng([width, length, degree])
    points = rng.permutation(field.order)[:length]
    rows = field.powers(points, 2 * degree + 1)
    errors = hard_errors(field, rows, degree, shots, rng)
    return field, points, errors, field.to_wires(field.matmul(rows.T, errors))


@pytest.mark.parametrize(("width", "length", "degree"), CASES)
def test_the_sign_is_repaid_and_every_qubit_restored(width, length, degree):
    field, points, errors, sums = instance(width, length, degree)
    owed = np.vstack([field.to_wires(errors), errors != 0])
    results = np.random.default_rng(0).integers(2, size=owed.shape, dtype=np.uint8)
    inputs = np.vstack([results, sums])
    outputs, negative = run_signed(repay_signs(field, points, degree, 2 * degree + 1), inputs)
    assert (outputs[: len(inputs)] == inputs).all() and not outputs[len(inputs) :].any()
    assert (negative == (results & owed).sum(axis=0) % 2).all()


@pytest.mark.parametrize(("width", "length", "degree"), CASES[:4])
def test_a_held_error_is_cleared(width, length, degree):
    field, points, errors, sums = instance(width, length, degree, 512)
    wires = range(length * width, length * width + len(sums))
    outputs = run_classical(
        clear_error(field, points, degree, wires), np.vstack([field.to_wires(errors), sums])
    )
    assert (outputs[wires] == sums).all() and outputs.sum() == sums.sum()
