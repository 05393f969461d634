"""Linear algebra over F_2, on arrays of bits."""

import itertools
from typing import Any

import numpy as np

_WORTH_A_KERNEL = 500_000  # entries


def row_reduce(matrix: np.ndarray) -> tuple[np.ndarray, list[int]]:
    """The non-zero rows of the reduced row echelon form, and their pivot columns."""
    if matrix.size > _WORTH_A_KERNEL:
        from .elimination import eliminate

        found = eliminate(words := as_words(matrix), matrix.shape[1])
        return from_words(words[: len(found)], matrix.shape[1]), found.tolist()
    # The columns are reversed, because an integer's highest bit is quicker to find than its lowest.
    length = matrix.shape[1]
    rows = _reduced(as_integers(matrix[:, ::-1]), length)
    return from_integers(rows, length)[:, ::-1].copy(), [length - row.bit_length() for row in rows]


def _reduced(masks: list[int], length: int) -> list[int]:
    """A basis of their span in falling order, in which no other has the highest bit of one.

    It uses Python's integers, since one call of NumPy costs more than all the work on a short row.
    """
    by_top: dict[int, int] = {}
    for mask in masks:
        while (top := mask.bit_length()) in by_top:
            mask ^= by_top[top]
        if mask:
            by_top[top] = mask
        if len(by_top) == length:
            break
    lower_tops = 0
    for top, mask in sorted(by_top.items()):
        while shared := mask & lower_tops:
            mask ^= by_top[shared.bit_length()]
        by_top[top] = mask
        lower_tops |= 1 << top - 1
    return sorted(by_top.values(), reverse=True)


def null_space(matrix: np.ndarray) -> np.ndarray:
    """A basis, as rows, of the vectors v with matrix · v = 0."""
    reduced, pivots = row_reduce(matrix)
    free = np.setdiff1d(np.arange(matrix.shape[1]), pivots)
    basis = np.zeros((len(free), matrix.shape[1]), np.uint8)
    basis[np.arange(len(free)), free] = 1
    basis[:, pivots] = reduced[:, free].T
    return basis


def solve(matrix: np.ndarray, right: np.ndarray) -> np.ndarray:
    """One X with matrix · X = right. Raises ValueError if there is none."""
    unknowns = matrix.shape[1]
    reduced, pivots = row_reduce(np.hstack([matrix, right]))
    if pivots and pivots[-1] >= unknowns:
        raise ValueError("the linear system has no solution")
    solution = np.zeros((unknowns, right.shape[1]), np.uint8)
    solution[pivots] = reduced[:, unknowns:]
    return solution


def spans(rows: np.ndarray, others: np.ndarray) -> bool:
    """Whether each of `others` is a sum of rows."""
    return all(pivot < len(rows) for pivot in row_reduce(np.vstack([rows, others]).T)[1])


def multiply(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    # Floats reach BLAS, and are exact for sums below 2^24.
    return (left.astype(np.float32) @ right.astype(np.float32) % 2).astype(np.uint8)


def as_integers(rows: np.ndarray) -> list[int]:
    """Each row as an integer whose bit i is the row's entry i."""
    packed = np.packbits(rows.astype(np.uint8), axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in packed]


def as_words(rows: np.ndarray) -> np.ndarray:
    """Each row packed into 64-bit words."""
    packed = np.packbits(np.asarray(rows, np.uint8), axis=1)
    return np.ascontiguousarray(np.pad(packed, ((0, 0), (0, -packed.shape[1] % 8)))).view(np.uint64)


def from_words(words: np.ndarray, length: int) -> np.ndarray:
    return np.unpackbits(words.view(np.uint8), axis=-1, count=length)


def supports(rows: Any) -> list[list[int]]:
    """The columns that each row of a CSR matrix has."""
    columns = rows.indices.tolist()
    return [columns[start:stop] for start, stop in itertools.pairwise(rows.indptr.tolist())]


def linear_hashes(rows: Any) -> np.ndarray:
    """64 random parities of each row, dense or CSR, so the hash of a sum of rows is the XOR of theirs."""
    keys = np.random.default_rng(0).integers(2**64, size=(rows.shape[1],), dtype=np.uint64)
    if isinstance(rows, np.ndarray):
        return np.array([np.bitwise_xor.reduce(keys[row]) for row in rows.astype(bool)], dtype=np.uint64)
    running = np.bitwise_xor.accumulate(np.append(np.uint64(0), keys[rows.indices]))
    return running[rows.indptr[1:]] ^ running[rows.indptr[:-1]]


def shorten(rows: np.ndarray, least_saving: int = 1) -> tuple[np.ndarray, list[tuple[int, int]]]:
    """Adds one row onto another, best pair first, while that removes at least `least_saving` ones.

    Returns the shorter rows, and the (source, target) of each addition.
    """
    ones = rows.astype(np.float32)
    overlap = ones @ ones.T
    additions = []
    while overlap.size:
        saving = 2 * overlap - overlap.diagonal()[:, None]
        np.fill_diagonal(saving, 0)
        source, target = divmod(int(saving.argmax()), len(saving))
        if saving[source, target] < least_saving:
            break
        additions.append((source, target))
        ones[target] = ones[target] != ones[source]
        overlap[target] = overlap[:, target] = ones @ ones[target]
    return ones.astype(np.uint8), additions


def from_integers(masks: list[int], length: int) -> np.ndarray:
    """The inverse of `as_integers`."""
    size = -(-length // 8)
    packed = np.frombuffer(b"".join(mask.to_bytes(size, "little") for mask in masks), np.uint8)
    return np.unpackbits(packed.reshape(len(masks), size), axis=1, count=length, bitorder="little")


def set_bits(mask: int) -> list[int]:
    bits = []
    while mask:
        bits.append((mask & -mask).bit_length() - 1)
        mask &= mask - 1
    return bits
