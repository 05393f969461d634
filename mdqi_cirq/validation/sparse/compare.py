"""Compares a circuit's sparse state with the definition, term by term."""

import functools
from decimal import Decimal

import numpy as np

from ...compiler.errors import InputError
from ..definition import Definition
from ..outcome import Outcome
from ..reading import Body
from . import kernels
from .run import run_sparse

MOST_TERMS = 2_000_000


def simulate(body: Body, definition: Definition) -> Outcome:
    if (expected := definition.term_count) > MOST_TERMS:
        raise InputError(
            "degree",
            f"the sparse verifier holds at most {MOST_TERMS:,} terms, "
            f"and this state has {Decimal(expected):.3g}",
            "Validate a lower degree, or use `mdqi compile`, which does not validate",
        )
    packed, wanted = definition.terms()
    bits, amplitudes, neglected = run_sparse(body, _words(packed), wanted)
    length = float(np.linalg.norm(amplitudes))
    keys, amplitudes = _words(np.packbits(bits, axis=1, bitorder="little")), amplitudes / length
    got, promised = _aligned(keys, amplitudes, _words(packed), wanted)
    promised /= np.linalg.norm(promised)
    # The sine of the angle to the promised state, made larger by all that the simulation dropped.
    error = min(1.0, float(np.linalg.norm(got - promised * np.vdot(promised, got))) + neglected / length)
    return Outcome(
        flag_probability=min(1.0, length**2),
        fidelity=1 - error**2,
        distance=error,
        distance_is_bound=True,
        expectation=_expectation(keys, amplitudes, definition),
        draw=functools.partial(_draw, keys, amplitudes, body.solution_bits),
    )


def _words(packed: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(np.pad(packed, ((0, 0), (0, -packed.shape[1] % 8)))).view("<u8")


def _aligned(keys: np.ndarray, values: np.ndarray, other_keys: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Two sparse vectors, as the two rows of one table."""
    numbers, firsts = kernels.group(np.vstack([keys, other_keys]))
    table = np.zeros((2, len(firsts)), complex)
    np.add.at(table[0], numbers[: len(keys)], values)
    np.add.at(table[1], numbers[len(keys) :], others.astype(complex))
    return table


def _expectation(keys: np.ndarray, amplitudes: np.ndarray, definition: Definition) -> float:
    """Before the Hadamards, a constraint's sign is the operator that adds its parities to the key."""
    shifts = _words(np.packbits(definition.parities, axis=1, bitorder="little"))
    overlaps = [np.vdot(*_aligned(keys, amplitudes, keys ^ shift, amplitudes)).real for shift in shifts]
    return float(definition.weights * definition.signs @ overlaps)


def _draw(
    keys: np.ndarray, amplitudes: np.ndarray, bits: int, shots: int, rng: np.random.Generator
) -> np.ndarray:
    merges, ones = np.zeros((bits, len(keys)), np.int32), np.zeros((bits, len(keys)), np.uint8)
    keys, sizes = keys.copy(), [len(keys)]
    for bit in range(bits):
        mask = np.uint64(1 << bit % 64)
        ones[bit, : len(keys)] = keys[:, bit // 64] & mask != 0
        keys[:, bit // 64] &= ~mask
        merges[bit, : len(keys)], firsts = kernels.group(keys)
        keys = keys[firsts]
        sizes.append(len(keys))
    return kernels.measure_in_x(amplitudes, merges, ones, np.array(sizes), rng.random((shots, bits)))
