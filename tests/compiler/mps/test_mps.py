import itertools

import cirq
import numpy as np
import pytest

from mdqi_cirq.compiler.ir.circuit import Op
from mdqi_cirq.compiler.ir.counts import cz_count
from mdqi_cirq.compiler.mps.state import Checks, Site
from mdqi_cirq.compiler.mps.synthesis import prepare


def random_sites(bonds, rng):
    pairs = itertools.pairwise(bonds)
    isometries = [np.linalg.qr(rng.normal(size=(2 * right, left)))[0] for left, right in pairs]
    return [Site(Checks(), one.T.reshape(1, one.shape[1], 2, -1)) for one in isometries]


@pytest.mark.parametrize("bonds", [[1, 1], [1, 2, 2, 2, 1], [1, 2, 3, 5, 3, 2, 1], [1, 2, 1, 2, 4, 2, 1]])
def test_the_circuit_prepares_the_contraction_of_the_tensors(bonds):
    sites, wanted = random_sites(bonds, np.random.default_rng(len(bonds))), np.ones(1)
    for site in sites:
        wanted = np.tensordot(wanted, site.tensors[0], 1)
    line, circuit = cirq.LineQubit.range(len(sites)), prepare(sites, "state", keep_parities=False).circuit
    gates = cirq.Circuit(
        (cirq.CZ if op == Op.CZ else cirq.ry(angle))(*(line[wire] for wire in wires))
        for op, wires, angle in circuit.gates()
    )
    found = gates.final_state_vector(qubit_order=line, dtype=np.complex128)
    assert abs(found @ wanted.ravel()) == pytest.approx(1, abs=1e-12)


def test_a_bond_of_two_takes_two_gates_for_each_site():
    sites = random_sites([1, *[2] * 19, 1], np.random.default_rng(0))
    assert cz_count(prepare(sites, "state", keep_parities=False).circuit) == 2 * 20 - 3
