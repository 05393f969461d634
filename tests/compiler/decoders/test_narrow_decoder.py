"""The Reed–Solomon decoder over GF(2^b) that leaves out rare cases."""

import kickmix
import numpy as np
import pytest

from mdqi_cirq.compiler.algebra.extension_field import ExtensionField, first_irreducible
from mdqi_cirq.compiler.decoders.fraction.signs import failure_rate, repay_signs_narrowly
from mdqi_cirq.compiler.ir.classical import run_signed
from mdqi_cirq.compiler.ir.counts import count
from mdqi_cirq.logical.outline import Outline
from mdqi_cirq.logical.to_kickmix import to_kickmix


def instance(width, length, degree, weights):
    """The point 0 is among the points. The inputs are the mask, the marks and one sum more than is needed."""
    field, rng = ExtensionField.of(first_irreducible(width)), np.random.default_rng([width, length, degree])
    points = rng.permutation(np.append(0, 1 + rng.permutation(field.order - 1)[: length - 1]))
    chosen = rng.random((length, len(weights))).argsort(axis=0) < weights
    errors = chosen * rng.integers(1, field.order, chosen.shape)
    sums = field.to_wires(field.matmul(field.powers(points, 2 * degree + 1).T, errors))
    owed = np.vstack([field.to_wires(errors), errors != 0])
    results = rng.integers(2, size=owed.shape, dtype=np.uint8)
    circuit = repay_signs_narrowly(field, points, degree, 2 * degree + 1)
    return field, circuit, np.vstack([results, sums]), (results & owed).sum(axis=0) % 2


# From degree 17 the terms come in several groups. The widths have each kind of inverse.
@pytest.mark.parametrize(
    ("width", "length", "degree"),
    [(10, 9, 1), (9, 12, 2), (10, 12, 3), (11, 16, 4), (10, 20, 5), (12, 20, 17)],
)
def test_the_sign_is_repaid_at_every_weight(width, length, degree):
    _, circuit, inputs, signs = instance(width, length, degree, np.arange(256) % (degree + 1))
    outputs, negative = run_signed(circuit, inputs)
    assert (outputs[: len(inputs)] == inputs).all() and not outputs[len(inputs) :].any()
    assert (negative == signs).all()
    assert count(circuit).qubits <= width * (3 * degree + 22)


def test_the_stated_rate_is_the_share_that_fails_on_googles_simulator():
    """The field is so small that failures are common. The stated rate also counts values that do no harm."""
    field, circuit, inputs, signs = instance(5, 32, 6, np.full(8192, 6))
    registers = {"given": range(circuit.bits), "sums": range(circuit.bits, len(inputs))}
    outline = Outline({**registers, "ancilla": range(len(inputs), circuit.width)}, (circuit,), {})
    exported = kickmix.Circuit("".join(to_kickmix(outline, "narrow")))
    simulator = kickmix.Simulator(batch_size=len(signs), seed=0)
    simulator.use_same_registers_as(exported)
    for name, wires in registers.items():
        simulator.write_across_shots(name, inputs[wires] > 0)
    simulator.do(exported)
    qubits = simulator.read_across_shots(list(map(kickmix.q, range(exported.num_qubits))))
    sums = inputs[registers["sums"]]
    wrong = (qubits[: len(sums)] != sums).any(axis=0) | qubits[len(sums) :].any(axis=0)
    wrong |= [float(simulator.read_shot_phase(shot)) for shot in range(len(signs))] != signs
    assert 0.25 < wrong.mean() / failure_rate(field, 6) < 1
