"""The verifier's loops over terms. A term's key holds its bits in 64-bit words, lowest bit first."""

import numba
import numpy as np

_MIX = np.uint64(0x9E3779B97F4A7C15)
_ONE = np.uint64(1)


@numba.njit(cache=True, nogil=True)
def group(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A number for each key that equal keys share, and for each number the first key that has it."""
    bits = 2
    while 1 << bits < 2 * len(keys):
        bits += 1
    table = np.full(1 << bits, -1, np.int32)
    numbers, firsts, count = np.empty(len(keys), np.int64), np.empty(len(keys), np.int64), 0
    for term in range(len(keys)):
        mixed = np.uint64(0)
        for word in range(keys.shape[1]):
            mixed = (mixed ^ keys[term, word]) * _MIX
            mixed = (mixed ^ mixed >> np.uint64(32)) * _MIX
        slot = np.int64(mixed >> np.uint64(64 - bits))
        while table[slot] >= 0:
            same = True
            for word in range(keys.shape[1]):
                same &= keys[firsts[table[slot]], word] == keys[term, word]
            if same:
                break
            slot = (slot + 1) & (len(table) - 1)
        if table[slot] < 0:
            table[slot], firsts[count] = count, term
            count += 1
        numbers[term] = table[slot]
    return numbers, firsts[:count]


@numba.njit(cache=True, nogil=True)
def permute(keys: np.ndarray, amplitudes: np.ndarray, control: int, target: int, gate: np.ndarray) -> None:
    """Where the control is set, applies a gate that takes each value of the target to one value."""
    flip = int(abs(gate[1, 0]) > 0.5)
    phases, mask = np.array([gate[flip, 0], gate[1 - flip, 1]]), np.uint64(flip) << np.uint64(target & 63)
    plain = abs(phases[0] - 1) + abs(phases[1] - 1) == 0
    for term in range(len(keys)):
        if keys[term, control >> 6] >> np.uint64(control & 63) & _ONE:
            if not plain:
                phase = phases[keys[term, target >> 6] >> np.uint64(target & 63) & _ONE]
                for column in range(amplitudes.shape[1]):
                    amplitudes[term, column] *= phase
            keys[term, target >> 6] ^= mask


@numba.njit(cache=True, nogil=True)
def rotate(keys: np.ndarray, amplitudes: np.ndarray, control: int, gate: np.ndarray) -> None:
    """Where the control is set, applies a gate to the term's two amplitudes."""
    for term in range(len(keys)):
        if keys[term, control >> 6] >> np.uint64(control & 63) & _ONE:
            low, high = amplitudes[term, 0], amplitudes[term, 1]
            amplitudes[term, 0] = gate[0, 0] * low + gate[0, 1] * high
            amplitudes[term, 1] = gate[1, 0] * low + gate[1, 1] * high


@numba.njit(cache=True, nogil=True)
def count_aligned(vectors: np.ndarray, low: complex, high: complex, tolerance: float) -> int:
    """How many of the vectors lie along the unit vector (low, high), or at right angles to it."""
    count = 0
    for index in range(len(vectors)):
        along = np.conj(low) * vectors[index, 0] + np.conj(high) * vectors[index, 1]
        across = low * vectors[index, 1] - high * vectors[index, 0]
        first, second = along.real**2 + along.imag**2, across.real**2 + across.imag**2
        count += min(first, second) <= tolerance**2 * (first + second)
    return count


@numba.njit(cache=True, nogil=True)
def split_controlled(matrix: np.ndarray, basis: np.ndarray, branches: np.ndarray) -> float:
    """Fits matrix[c', t', c, t] = basis[c', c] · branches[c, t', t], and returns the norm of the misfit."""
    misfit = 0.0
    for control in range(2):
        sizes = [
            abs(matrix[row, 0, control, 0]) ** 2 + abs(matrix[row, 1, control, 0]) ** 2 for row in range(2)
        ]
        larger = int(sizes[1] > sizes[0])
        for row in range(2):
            overlap = 0j
            for entry in range(4):
                branch = matrix[larger, entry >> 1, control, entry & 1] / np.sqrt(sizes[larger])
                branches[control, entry >> 1, entry & 1] = branch
                overlap += np.conj(branch) * matrix[row, entry >> 1, control, entry & 1] / 2
            basis[row, control] = overlap
            for entry in range(4):
                fitted = overlap * branches[control, entry >> 1, entry & 1]
                misfit += abs(matrix[row, entry >> 1, control, entry & 1] - fitted) ** 2
    return float(np.sqrt(misfit))


@numba.njit(cache=True, nogil=True)
def measure_in_x(
    amplitudes: np.ndarray, merges: np.ndarray, ones: np.ndarray, sizes: np.ndarray, uniform: np.ndarray
) -> np.ndarray:
    """Shots of Hadamards and measurements, one bit at a time. Measuring a bit merges the terms it told apart.

    Before bit b there are sizes[b] terms. Term i has that bit ones[b, i], and becomes term merges[b, i].
    """
    shots = np.zeros(uniform.shape, np.uint8)
    state, outcomes = np.empty_like(amplitudes), np.empty((len(amplitudes), 2), np.complex128)
    for shot in range(len(shots)):
        for bit in range(uniform.shape[1]):
            source = state if bit else amplitudes
            outcomes[: sizes[bit + 1]] = 0
            for term in range(sizes[bit]):
                outcomes[merges[bit, term], 0] += source[term]
                outcomes[merges[bit, term], 1] += source[term] * (1 - 2 * np.int64(ones[bit, term]))
            zero = one = 0.0
            for term in range(sizes[bit + 1]):
                zero += outcomes[term, 0].real ** 2 + outcomes[term, 0].imag ** 2
                one += outcomes[term, 1].real ** 2 + outcomes[term, 1].imag ** 2
            shots[shot, bit] = uniform[shot, bit] * (zero + one) < one
            scale = 1 / np.sqrt(one if shots[shot, bit] else zero)
            for term in range(sizes[bit + 1]):
                state[term] = outcomes[term, shots[shot, bit]] * scale
    return shots
