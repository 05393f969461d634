"""Compares a circuit's sparse state with the definition, term by term."""

import functools
from decimal import Decimal

import numpy as np
from scipy.sparse import csr_array

from ...compiler.errors import InputError
from ..checker import Undecided
from ..definition import Definition, Objective
from ..outcome import Outcome
from ..reading import Body
from ..symbols import bits_of, symbols_of, width
from . import kernels
from .run import run_sparse

MOST_TERMS = 2_000_000
_MOST_WORK = 1e10  # terms times two-qubit gates: over F_2, from a few minutes to a quarter of an hour
_ROUNDING = 1e-12


def most_terms(p: int) -> int:
    """Over F_p, one symbol at a time is spread over all its values."""
    return MOST_TERMS if p == 2 else 4 * MOST_TERMS // 2 ** width(p)


def require_quick(body: Body, definition: Definition) -> None:
    """Raises Undecided if the work is more than anyone would wait for who had not asked for it."""
    terms, gates = definition.term_count, sum(len(qubits) == 2 for qubits, _ in body.gates)
    if definition.p == 2 and terms <= MOST_TERMS and terms * gates > _MOST_WORK:
        raise Undecided(
            f"its {terms:,} terms and {gates:,} two-qubit gates would take the sparse verifier many minutes "
            "(--method sparse runs it all the same)"
        )


def simulate(body: Body, definition: Definition) -> Outcome:
    if (expected := definition.term_count) > (most := most_terms(definition.p)):
        raise InputError(
            "degree",
            f"the sparse verifier holds at most {most:,} terms, and this state has {Decimal(expected):.3g}",
            "Validate a lower degree, or sample its decoder: `mdqi validate PROGRAM --method sampled`",
        )
    packed, wanted = definition.terms
    target_keys = _words(packed)
    bits, amplitudes, neglected = run_sparse(body, definition.p, target_keys, wanted)
    length = float(np.linalg.norm(amplitudes))
    keys, amplitudes = _keys(bits), amplitudes / length
    got, target = _aligned(keys, amplitudes, target_keys, wanted)
    target /= np.linalg.norm(target)
    # The sine of the angle to the target state, made larger by all that the simulation dropped.
    error = min(1.0, float(np.linalg.norm(got - target * np.vdot(target, got))) + neglected / length)
    return Outcome(
        flag_probability=min(1.0, length**2),
        fidelity=1 - error**2,
        distance=error,
        distance_is_bound=True,
        expectation=(_binary_expectation if definition.p == 2 else _expectation)(
            bits, amplitudes, definition.objective
        ),
        draw=functools.partial(_draw, bits, amplitudes, definition.p),
        steps_per_shot=max(1, bits.size // width(definition.p)),
    )


def _words(packed: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(np.pad(packed, ((0, 0), (0, -packed.shape[1] % 8)))).view("<u8")


def _keys(bits: np.ndarray) -> np.ndarray:
    return _words(np.packbits(bits, axis=1, bitorder="little"))


def _aligned(keys: np.ndarray, values: np.ndarray, other_keys: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Two sparse vectors, as the two rows of one table."""
    numbers, firsts = kernels.group(np.vstack([keys, other_keys]))
    table = np.zeros((2, len(firsts)), complex)
    np.add.at(table[0], numbers[: len(keys)], values)
    np.add.at(table[1], numbers[len(keys) :], others.astype(complex))
    return table


def _binary_expectation(bits: np.ndarray, amplitudes: np.ndarray, objective: Objective) -> float:
    """Before the Hadamards, each parity of a constraint's value is the operator that adds it to the key."""
    parities = objective.digits @ objective.forms % 2
    coefficients = objective.weights[:, None] * objective.characters(objective.signs).real
    used = abs(coefficients) > _ROUNDING * objective.weights[:, None]
    keys, shifts = _keys(bits), _keys(parities[used])
    overlaps = [np.vdot(*_aligned(keys, amplitudes, keys ^ shift, amplitudes)).real for shift in shifts]
    return float(coefficients[used] @ overlaps)


def _expectation(bits: np.ndarray, amplitudes: np.ndarray, objective: Objective) -> float:
    """Terms interfere in a constraint's value only if they lie on one line along its form."""
    p, total = objective.p, 0.0
    symbols = symbols_of(bits, p).astype(np.int64) % p
    for form, signs, weight in zip(objective.matrix, objective.signs, objective.weights, strict=True):
        pivot = int(form.argmax())
        steps = symbols[:, pivot] * pow(int(form[pivot]) or 1, -1, p) % p
        lines = kernels.group(
            _words(((symbols - np.outer(steps, form)) % p).astype(np.uint16).view(np.uint8))
        )[0]
        along = csr_array((amplitudes, (lines, steps)), shape=(len(lines), p))
        # The density matrix of the step, and from it the probability of each value.
        chances = np.fft.fft(np.fft.ifft((along.T @ along.conj()).toarray(), axis=1), axis=0).diagonal().real
        total += weight * (chances @ signs if form.any() else signs[0])
    return float(total)


def _draw(
    bits: np.ndarray, amplitudes: np.ndarray, p: int, shots: int, rng: np.random.Generator
) -> np.ndarray:
    k, count = width(p), bits.shape[1] // width(p)
    merges, digits = np.zeros((count, len(bits)), np.int32), np.zeros((count, len(bits)), np.uint8)
    keys, rows, sizes = _keys(bits), np.arange(len(bits)), [len(bits)]
    for symbol in range(count):
        digits[symbol, : len(rows)] = symbols_of(bits[rows, symbol * k : symbol * k + k], p)[:, 0] % p
        keys &= ~_keys(np.arange(bits.shape[1])[None] // k == symbol)
        merges[symbol, : len(rows)], firsts = kernels.group(keys)
        keys, rows = keys[firsts], rows[firsts]
        sizes.append(len(rows))
    roots, uniform = np.exp(-2j * np.pi * np.arange(p) / p), rng.random((shots, count, 2))
    return bits_of(
        kernels.measure_after_fourier(amplitudes, merges, digits, np.array(sizes), roots, uniform), p
    )
