import networkx
import numpy as np
import pytest

from mdqi_cirq.compiler.arithmetic.syndrome import syndrome_by_columns, syndrome_in_register
from mdqi_cirq.compiler.codes.code import Code
from mdqi_cirq.compiler.decoders.base import DecodingTask
from mdqi_cirq.compiler.decoders.belief import BeliefPropagationDecoder
from mdqi_cirq.compiler.decoders.bit_flip import BitFlipDecoder
from mdqi_cirq.compiler.ir.builder import join
from mdqi_cirq.compiler.ir.classical import run_classical
from mdqi_cirq.compiler.options import Options
from support import seeds


def flip_bits(rows, syndromes, decoder):
    guess = np.zeros((len(rows), syndromes.shape[1]), int)
    for _ in range(decoder.rounds):
        guess ^= 2 * (rows @ ((syndromes + rows.T @ guess) % 2)) > rows.sum(axis=1, keepdims=True)
    return guess


def min_sum(rows, syndromes, decoder):
    """Offset min-sum on real numbers, in which each belief is summed afresh. A syndrome is a column."""
    messages, priors = np.zeros((*rows.shape, syndromes.shape[1])), np.array(decoder.priors)[:, None] + 0.5
    for _ in range(decoder.rounds):
        for check, column in enumerate(rows.T):
            incoming = {
                at: priors[at] + messages[at].sum(axis=0) - messages[at, check]
                for at in np.flatnonzero(column)
            }
            for at in incoming:
                others = [value for position, value in incoming.items() if position != at]
                size = np.min(np.abs(others) - 0.5, axis=0, initial=2 ** (decoder.bits - 1) - 1)
                messages[at, check] = (-1) ** syndromes[check] * np.prod(np.sign(others), axis=0) * size
    return priors + messages.sum(axis=1) < 0


@pytest.mark.parametrize("in_place", [False, True])
@pytest.mark.parametrize("seed", seeds(9, 16))
def test_the_gates_the_twin_and_the_definition_agree_bit_for_bit(seed, in_place):
    rng = np.random.default_rng(seed)
    rows = (rng.random((14, 9)) < rng.choice([0.15, 0.3, 0.6])).astype(int)
    code, rounds = Code(rows.astype(np.uint8)), int(rng.integers(1, 5))
    decoder = BeliefPropagationDecoder(rounds, 2 + seed % 5) if seed % 3 else BitFlipDecoder(rounds)
    decoder = decoder.tuned(rng.uniform(0.01, 0.5, 14))
    errors = (rng.random((14, 60)) < rng.random(60) / 3).astype(np.uint8)
    syndromes = rows.T @ errors % 2
    wanted = (min_sum if seed % 3 else flip_bits)(rows, syndromes, decoder)
    assert np.array_equal(decoder.guesses(code, 14, syndromes), wanted)

    compute, syndrome = syndrome_by_columns(code, rng) if in_place else syndrome_in_register(code, 14)
    wires = sorted(set(range(14)) - set(syndrome.wires))
    task = DecodingTask(code, 14, syndrome, tuple(wires), Options(textbook=not in_place))
    bits = run_classical(join([compute, decoder.circuit(task)[0]]), errors)
    expected = np.zeros_like(bits)
    expected[wires], expected[list(syndrome.wires)] = (errors ^ wanted)[wires], syndrome.checks @ errors % 2
    if in_place:
        expected[14] = (rows.T @ wanted % 2 != syndromes).any(axis=0)
    assert np.array_equal(bits, expected)


@pytest.mark.parametrize("decoder", [BitFlipDecoder(), BeliefPropagationDecoder()])
def test_single_errors_on_a_graph_of_large_girth_are_found(decoder):
    code = Code(networkx.incidence_matrix(networkx.heawood_graph()).T.toarray().astype(np.uint8))
    for error in np.eye(21, dtype=np.uint8):
        assert np.array_equal(decoder.decode(code, 1, error @ code.rows), error)
    assert decoder.decode(code, 1, np.eye(14, dtype=np.uint8)[0]) is None
