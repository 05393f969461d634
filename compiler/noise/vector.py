"""A small state vector in single precision, with real and imaginary parts apart so that loops vectorise."""

import numba
import numpy as np

_kernel = numba.njit(cache=True, nogil=True, fastmath=True)


class Vector:
    """All qubits start in 0, and each joins the array at its first gate."""

    def __init__(self, width: int) -> None:
        self._state, self._rows = np.zeros((2, 2, 1 << max(width, 2)), np.float32)
        self._state[0, 0] = 1
        self._order: list[int] = []  # least significant first

    def select(self, pair: list[int]) -> None:
        """Sorts the amplitudes into four rows, one for each value of the pair that the next calls act on."""
        self._order += [qubit for qubit in pair if qubit not in self._order]
        _gather(self._state, self._rows, *map(self._order.index, pair), self._length)
        self._order = [qubit for qubit in self._order if qubit not in pair] + pair[::-1]

    def overlap(self, other: "Vector") -> np.ndarray:
        """|self⟩⟨other| with all but the pair traced out."""
        return _overlap(self._rows, other._rows, self._length)

    def apply(self, matrix: np.ndarray) -> None:
        _multiply(matrix, self._rows, self._state, self._length)

    @property
    def _length(self) -> int:
        return 1 << (len(self._order) - 2)


@_kernel
def _gather(state: np.ndarray, rows: np.ndarray, first: int, second: int, length: int) -> None:
    low, high = min(first, second), max(first, second)
    run, gap = 1 << low, 1 << (high - 1)
    for part in range(2):
        for row in range(4):
            source = state[part, (row >> 1) << first | (row & 1) << second :]
            goal = rows[part, row * length :]
            for start in range(0, length, run):
                at = (start & -gap) << 2 | (start & (gap - 1)) << 1
                for step in range(run):
                    goal[np.uint64(start + step)] = source[np.uint64(at + step)]


@_kernel
def _overlap(left: np.ndarray, right: np.ndarray, length: int) -> np.ndarray:
    found = np.empty((4, 4), np.complex128)
    for row in range(4):
        a, b = left[0, row * length :], left[1, row * length :]
        for column in range(4):
            c, d = right[0, column * length :], right[1, column * length :]
            real = imaginary = np.float32(0)
            for index in range(length):
                real += a[index] * c[index] + b[index] * d[index]
                imaginary += b[index] * c[index] - a[index] * d[index]
            found[row, column] = complex(real, imaginary)
    return found


@_kernel
def _multiply(matrix: np.ndarray, rows: np.ndarray, state: np.ndarray, length: int) -> None:
    a0, a1, a2, a3 = rows[0], rows[0, length:], rows[0, 2 * length :], rows[0, 3 * length :]
    b0, b1, b2, b3 = rows[1], rows[1, length:], rows[1, 2 * length :], rows[1, 3 * length :]
    for row in range(4):
        for part in range(2):
            goal, turn = state[part, row * length :], -1j if part else 1 + 0j
            m0, m1 = np.complex64(turn * matrix[row, 0]), np.complex64(turn * matrix[row, 1])
            m2, m3 = np.complex64(turn * matrix[row, 2]), np.complex64(turn * matrix[row, 3])
            for i in range(length):
                reals = m0.real * a0[i] + m1.real * a1[i] + m2.real * a2[i] + m3.real * a3[i]
                goal[i] = reals - (m0.imag * b0[i] + m1.imag * b1[i] + m2.imag * b2[i] + m3.imag * b3[i])
