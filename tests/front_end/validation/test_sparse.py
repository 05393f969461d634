import itertools

import cirq
import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq.formats.program_file import from_document
from mdqi_cirq.problems import generate
from mdqi_cirq.validation.reading import read_body
from mdqi_cirq.validation.sparse import compare, run
from mdqi_cirq.validation.sparse.run import NotSparse, run_sparse
from support import SYC, compiled, final_state, seeds


def sparse_terms(operations, qubits):
    """The promised state given here is wrong, which may cost time but must not change the result."""
    circuit = cirq.Circuit(operations, cirq.H.on_each(qubits), cirq.measure(qubits, key="z"))
    return run_sparse(read_body(circuit), 2, np.zeros((1, 1), np.uint64), np.ones(1))


@pytest.mark.parametrize("seed", range(20))
def test_any_circuit_is_simulated_exactly(seed):
    gates = {
        cirq.H: 1,
        cirq.T: 1,
        cirq.ry(0.3): 1,
        cirq.CZ: 2,
        cirq.CNOT: 2,
        cirq.SWAP: 2,
        cirq.SQRT_ISWAP: 2,
        SYC: 2,
    }
    qubits = cirq.LineQubit.range(5)
    circuit = cirq.testing.random_circuit(qubits, 25, 0.8, gates, random_state=seed)
    bits, amplitudes, neglected = sparse_terms(circuit, qubits)
    state = np.zeros(32, complex)
    state[bits @ (1 << np.arange(5)[::-1])] = amplitudes
    assert np.linalg.norm(state - final_state(circuit, qubits)) <= neglected + 1e-12 < 1e-9


def test_a_wide_state_stays_at_two_terms_under_native_gates():
    qubits = cirq.LineQubit.range(200)
    links = itertools.pairwise(qubits)
    chain = [[cirq.H(b), cirq.CZ(a, b), cirq.H(b), cirq.S(b)] for a, b in links]
    bits, amplitudes, _ = sparse_terms([cirq.ry(1.0)(qubits[0]), chain], qubits)
    assert sorted(bits.sum(axis=1)) == [0, 200]
    assert amplitudes[np.argsort(bits[:, 0])] == pytest.approx([np.cos(0.5), 1j**199 * np.sin(0.5)])


def test_what_is_dropped_as_rounding_is_accounted_for():
    a, b = qubits = cirq.LineQubit.range(2)
    bits, _, neglected = sparse_terms([cirq.ry(2e-9)(a), cirq.CNOT(a, b)], qubits)
    assert len(bits) == 1
    assert 1e-9 <= neglected * (1 + 1e-6) < 1e-8


def test_a_state_that_is_not_sparse_is_given_up_on():
    qubits = cirq.LineQubit.range(40)
    with pytest.raises(NotSparse):
        sparse_terms(cirq.H.on_each(qubits), qubits)


def spread_for_a_while(rounds):
    """Nine ancillas are turned, each by a qubit of its own, and all meet before any is turned back."""
    qubits, ancillas = cirq.LineQubit.range(9), cirq.LineQubit.range(9, 18)
    turns = [
        [cirq.ry(0.7)(ancilla), cirq.CZ(qubit, ancilla), cirq.ry(0.4)(ancilla)]
        for qubit, ancilla in zip(qubits, ancillas, strict=True)
    ]
    chain = [cirq.CZ(*pair) for pair in itertools.pairwise(ancillas)]
    middle = [turns, [chain, chain[::-1]] * rounds, cirq.inverse(turns)]
    ends = cirq.H.on_each(qubits), cirq.measure(qubits, key="z"), cirq.measure(ancillas, key="flag")
    body = read_body(cirq.Circuit(cirq.H.on_each(qubits), middle, ends))
    return run_sparse(body, 2, np.arange(512, dtype=np.uint64)[:, None], np.full(512, 512**-0.5))


def test_terms_may_pass_the_limit_for_a_short_while_only(monkeypatch):
    # The terms rise from 512 to over 13,000, and no attempt may then keep more than 8,192.
    for name, value in {"_FEWEST_LASTING": 0, "_LASTING": 8, "_LONGEST_BURST": 64}.items():
        monkeypatch.setattr(run, name, value)
    assert spread_for_a_while(1)[1] == pytest.approx(np.full(512, 512**-0.5))
    with pytest.raises(NotSparse, match="where the target state has 512"):
        spread_for_a_while(20)


@pytest.mark.large
@pytest.mark.parametrize("seed", range(2))
def test_rows_of_adders_that_routing_has_woven_together(seed):
    problem = from_document(generate.bch(constraints=31, radius=3, weights=[1, 3]), "")
    verdict = mdqi_cirq.validate(mdqi_cirq.compile(problem, decoder="trapping", seed=seed))
    assert (verdict.method, verdict.failures) == ("sparse", ())


def test_a_misleading_promise_leaves_the_result_exact():
    qubits = cirq.LineQubit.range(13)
    gates = {cirq.H: 1, cirq.T: 1, cirq.ry(0.3): 1, cirq.SQRT_ISWAP: 2}
    circuit = cirq.testing.random_circuit(qubits, 20, 0.9, gates, random_state=0)
    bits, amplitudes, _ = sparse_terms(circuit, qubits)
    assert len(bits) > 5000  # too many for the first attempt, so the backward run has given the bases
    assert amplitudes == pytest.approx(final_state(circuit, qubits)[bits @ (1 << np.arange(13)[::-1])])


@pytest.mark.parametrize("gate", ["sqrt_iswap", "syc"])
@pytest.mark.parametrize("seed", seeds(2, 4))
def test_wide_circuits_whose_gates_hide_the_frames(seed, gate):
    rng = np.random.default_rng(seed)
    rows = rng.integers(2, size=(34, 24))
    problem = mdqi_cirq.Problem(rows, 1, rng.choice([1, -2, 3], 34), degree=1 + seed % 2)
    assert mdqi_cirq.validate(mdqi_cirq.compile(problem, "weber", gate=gate, effort=0)).failures == ()


def test_a_run_that_would_take_long_starts_only_on_request(monkeypatch, tmp_path):
    monkeypatch.setattr(compare, "_MOST_WORK", 100)
    monkeypatch.setattr("mdqi_cirq.validation.choice.choose_simulator", lambda *_: "sparse")
    result = compiled("ring6")
    verdict = mdqi_cirq.validate(result)
    assert verdict.method == "sampled" and "its 22 terms and" in verdict.not_checked[-1]
    assert mdqi_cirq.validate(result, method="sparse").fidelity == pytest.approx(1)
    result.save(tmp_path)
    with pytest.raises(mdqi_cirq.InputError, match=r"could not be checked: .* many minutes"):
        mdqi_cirq.validate(mdqi_cirq.load_result(tmp_path))


def test_rounding_does_not_breed_terms_in_a_long_circuit():
    assert mdqi_cirq.validate(compiled("tutte_coxeter", "weber", effort=0)).distance < 1e-6
