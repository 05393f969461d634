"""The validator's own arithmetic over F_p, so that a fault in the compiler's cannot hide itself."""

import numpy as np


def width(p: int) -> int:
    return (p - 1).bit_length()


def times(left: np.ndarray, right: np.ndarray, p: int) -> np.ndarray:
    return (left.astype(float) @ right.astype(float)).astype(np.int64) % p


def bits_of(symbols: np.ndarray, p: int) -> np.ndarray:
    """Each row of symbols as the key `z` gives it, with each symbol's most significant bit first."""
    bits = symbols[:, :, None] >> np.arange(width(p))[::-1] & 1
    return bits.astype(np.uint8).reshape(len(symbols), symbols.shape[1] * width(p))


def symbols_of(bits: np.ndarray, p: int) -> np.ndarray:
    return bits.reshape(len(bits), -1, width(p)) @ (1 << np.arange(width(p))[::-1])


def rank(matrix: np.ndarray, p: int) -> int:
    if p == 2:
        return _binary_rank(matrix)
    rows, found = matrix.astype(np.int64), 0
    while rows.size:
        if len(holders := np.flatnonzero(rows[:, 0])):
            pivot = rows[holders[0]] * pow(int(rows[holders[0], 0]), -1, p) % p
            rows[holders] = (rows[holders] - np.outer(rows[holders, 0], pivot)) % p
            found += 1
        rows = rows[:, 1:]
    return found


def _binary_rank(matrix: np.ndarray) -> int:
    leaders: dict[int, int] = {}
    for row in np.packbits(matrix, axis=1):
        value = int.from_bytes(row.tobytes())
        while value.bit_length() in leaders:
            value ^= leaders[value.bit_length()]
        if value:
            leaders[value.bit_length()] = value
    return len(leaders)
