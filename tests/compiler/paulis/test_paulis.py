import itertools
import math

import cirq
import numpy as np
import pytest

from mdqi_cirq.compiler.ir.circuit import Op
from mdqi_cirq.compiler.paulis.diagonalise import diagonalise
from mdqi_cirq.compiler.paulis.strings import anticommuting, as_paulis, as_rows, product
from support import random_stabilisers


def as_bits(strings):
    return np.array([[one in pair for pair in ("ZY", "XY") for one in text] for text in strings], np.uint8)


def letters(string):
    return "".join("IXYZ"[one] for one in string.pauli_mask)


@pytest.mark.parametrize("seed", range(10))
def test_products_have_cirqs_signs(seed):
    rng = np.random.default_rng(seed)
    generators, choices = random_stabilisers(rng, 6, 5), rng.integers(2, size=(20, 5)).astype(np.uint8)
    strings = [cirq.DensePauliString(letters(one)) for one in generators]
    wanted = [
        math.prod(itertools.compress(strings, row), start=cirq.DensePauliString("I" * 6)) for row in choices
    ]
    own = as_paulis(as_bits(map(letters, strings)), np.zeros(5, bool))
    found, signs = as_rows([product(itertools.compress(own, row)) for row in choices], 6)
    assert np.array_equal(found, as_bits(map(letters, wanted)))
    assert signs.tolist() == [one.coefficient == -1 for one in wanted]


@pytest.mark.parametrize("padding", ["", "I" * 100])
def test_the_pairs_that_do_not_commute_are_found(padding):
    assert not anticommuting(as_bits([one + padding for one in ("XX", "ZZ", "YY")])).nnz
    graph = anticommuting(as_bits([one + padding for one in ("XXI", "IIY", "YYI", "IZZ")]))
    assert np.argwhere(np.triu(graph.toarray())).tolist() == [[0, 3], [1, 3], [2, 3]]


@pytest.mark.parametrize(("qubits", "count"), [(1, 1), (2, 2), (5, 3), (6, 6), (14, 9), (20, 20)])
@pytest.mark.parametrize("seed", range(2))
def test_cirq_agrees_that_each_string_becomes_a_single_z(seed, qubits, count):
    rng, line = np.random.default_rng(seed), cirq.LineQubit.range(qubits)
    strings = random_stabilisers(rng, qubits, count)
    circuit, homes = diagonalise(
        as_bits(map(letters, strings)), np.array([s.coefficient == -1 for s in strings]), rng
    )
    gates = {Op.X: cirq.X, Op.H: cirq.H, Op.RZ: cirq.S, Op.CZ: cirq.CZ}
    operations = [gates[op](*(line[wire] for wire in wires)) for op, wires, _ in circuit.gates()]
    tableau = cirq.CliffordGate.from_op_list(operations, line).clifford_tableau
    for string, home in zip(strings, homes, strict=True):
        image = cirq.DensePauliString("I" * qubits, coefficient=string.coefficient)
        for letter, x, z in zip(letters(string), tableau.destabilizers(), tableau.stabilizers(), strict=True):
            image = image * {"I": 1, "X": x, "Y": 1j * x * z, "Z": z}[letter]
        assert image.on(*line) == cirq.Z(line[home])
