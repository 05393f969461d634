"""The sampler's loops over terms.

Term i has the amplitude `amplitudes[i]`, and its bits in `keys[:, i]`: 64 in a word, lowest first. The arrays
have room to spare, and `count` says how many terms there are. A *group* is the terms that differ only on a
gate's two qubits, with their four amplitudes in a row.
"""

import numpy as np

from ...compiler.kernels import inlined, scalar_kernel

BRANCHES = -1  # in place of a row, for a column of a matrix that has several entries

_MIX = np.uint64(0x9E3779B97F4A7C15)
_EMPTY = np.uint32(2**32 - 1)
_ONE = np.uint64(1)


@inlined
def _column(keys: np.ndarray, term: int, first: int, second: int) -> int:
    high = keys[np.uint64(first >> 6), term] >> np.uint64(first & 63) & _ONE
    low = keys[np.uint64(second >> 6), term] >> np.uint64(second & 63) & _ONE
    return high << _ONE | low


@inlined
def _flip(keys: np.ndarray, term: int, first: int, second: int, change: int) -> None:
    keys[np.uint64(first >> 6), term] ^= change >> _ONE << np.uint64(first & 63)
    keys[np.uint64(second >> 6), term] ^= (change & _ONE) << np.uint64(second & 63)


@inlined
def _in_first_word(first: int, second: int, column: int) -> np.uint64:
    """The bits of a column's two qubits that lie in the first word."""
    high, low = np.uint64(column >> 1 & (first < 64)), np.uint64(column & 1 & (second < 64))
    return high << np.uint64(first & 63) | low << np.uint64(second & 63)


@scalar_kernel
def gather(
    keys: np.ndarray,
    amplitudes: np.ndarray,
    start: int,
    count: int,
    first: int,
    second: int,
    group_keys: np.ndarray,
    groups: np.ndarray,
    table: np.ndarray,
) -> int:
    """Moves the terms from `start` on into groups, and returns how many groups there are."""
    bits = 2
    while 1 << bits < 4 * (count - start):
        bits += 1
    for slot in range(np.uint64(1 << bits)):
        table[slot] = _EMPTY
    made, words, others = np.uint64(0), np.uint64(len(keys)), ~_in_first_word(first, second, 3)
    for term in range(np.uint64(start), np.uint64(count)):
        # The first word, which is nearly always the only one, stays in a register.
        column, key = _column(keys, term, first, second), keys[0, term] & others
        if words > _ONE:
            _flip(keys, term, first, second, column)
        group_keys[0, made], mixed = key, key * _MIX
        for word in range(_ONE, words):
            group_keys[word, made] = keys[word, term]
            mixed = (mixed ^ mixed >> np.uint64(32) ^ keys[word, term]) * _MIX
        for entry in range(4):
            groups[made, entry] = 0
        place = (mixed ^ mixed >> np.uint64(32)) * _MIX >> np.uint64(64 - bits)
        while True:
            found = min(np.uint64(table[place]), made)  # an empty place gives the new group
            differ = group_keys[0, found] ^ key
            for word in range(_ONE, words):
                differ |= group_keys[word, found] ^ keys[word, term]
            if not differ:
                break
            place = (place + _ONE) & np.uint64((1 << bits) - 1)
        table[place] = found
        groups[found, column] = amplitudes[term]
        made += np.uint64(found == made)
    return int(np.int64(made))


@scalar_kernel(fastmath={"contract"})
def scatter(
    keys: np.ndarray,
    amplitudes: np.ndarray,
    count: int,
    first: int,
    second: int,
    group_keys: np.ndarray,
    groups: np.ndarray,
    made: int,
    matrix: np.ndarray,
    least: float,
    taken: int,
) -> int:
    """Multiplies each group by the matrix, puts its terms after the first `count`, and returns the total.

    Terms with a probability of `least` or less are dropped.
    `taken` has a bit for each row that no group reaches.
    """
    end = np.uint64(count)
    for row in range(4):
        w, x, y, z = matrix[row, 0], matrix[row, 1], matrix[row, 2], matrix[row, 3]
        bits = _in_first_word(first, second, row)
        for group in range(np.uint64(0 if taken >> row & 1 else made)):
            amplitude = (
                w * groups[group, 0] + x * groups[group, 1] + y * groups[group, 2] + z * groups[group, 3]
            )
            amplitudes[end], keys[0, end] = amplitude, group_keys[0, group] | bits
            if len(keys) > 1:
                for word in range(np.uint64(len(keys))):
                    keys[word, end] = group_keys[word, group]
                _flip(keys, end, first, second, np.uint64(row))
            end += np.uint64(_weight(amplitude) > least)
    return int(np.int64(end))


@inlined
def _weight(amplitude: complex) -> float:
    return amplitude.real * amplitude.real + amplitude.imag * amplitude.imag


@inlined
def _to_the_front(
    keys: np.ndarray, amplitudes: np.ndarray, count: int, first: int, second: int, rows: np.ndarray
) -> int:
    """Moves the terms that do not branch there, and returns their number."""
    if max(rows[0], rows[1], rows[2], rows[3]) == BRANCHES:
        return 0
    kept = np.uint64(0)
    for term in range(np.uint64(count)):
        stays = rows[_column(keys, term, first, second)] != BRANCHES
        amplitudes[term], amplitudes[kept] = amplitudes[kept], amplitudes[term]
        keys[0, term], keys[0, kept] = keys[0, kept], keys[0, term]
        for word in range(_ONE, np.uint64(len(keys))):
            keys[word, term], keys[word, kept] = keys[word, kept], keys[word, term]
        kept += np.uint64(stays)
    return int(np.int64(kept))


@scalar_kernel(fastmath={"contract"})
def run_blocks(
    keys: np.ndarray,
    amplitudes: np.ndarray,
    count: int,
    pairs: np.ndarray,
    matrices: np.ndarray,
    rows: np.ndarray,
    most: int,
    least: float,
    group_keys: np.ndarray,
    groups: np.ndarray,
    table: np.ndarray,
) -> tuple[int, int]:
    """Applies unitaries in turn, and stops once there are over `most` terms. Returns the terms and the steps.

    `rows` has the row of each column's one entry. No other column of a unitary reaches that row, so such a
    term changes where it is, and only the rest are grouped.
    """
    for step in range(len(pairs)):
        if count > most:
            return count, step
        first, second, matrix = pairs[step, 0], pairs[step, 1], matrices[step]
        kept = count
        if min(rows[step, 0], rows[step, 1], rows[step, 2], rows[step, 3]) == BRANCHES:
            kept = _to_the_front(keys, amplitudes, count, first, second, rows[step])
        for term in range(np.uint64(kept)):
            column = _column(keys, term, first, second)
            row = np.uint64(rows[step, column])
            amplitudes[term] *= matrix[row, column]
            _flip(keys, term, first, second, row ^ column)
        if kept < count:
            made = gather(keys, amplitudes, kept, count, first, second, group_keys, groups, table)
            taken = 0
            for reached in rows[step]:
                taken |= (reached != BRANCHES) << (reached & 3)
            count = scatter(
                keys, amplitudes, kept, first, second, group_keys, groups, made, matrix, least, taken
            )
    return count, len(pairs)


@scalar_kernel
def measure_copies(
    keys: np.ndarray,
    copies: np.ndarray,
    qubit: int,
    spare: int,
    rows: np.ndarray,
    uniform: np.ndarray,
    outcomes: np.ndarray,
    chances: np.ndarray,
    left: np.ndarray,
    amplitudes: np.ndarray,
    group_keys: np.ndarray,
    groups: np.ndarray,
    table: np.ndarray,
) -> int:
    """Measures a qubit in several states that have the same keys. Returns how many rows it puts in `left`.

    `copies` has a column of amplitudes for each state, and `rows` has the two bras of the measurement. The
    qubit is left in 0 whatever the outcome, so the states still share their keys. `chances` starts as zeros.
    """
    count, states = len(copies) - 1, np.uint64(copies.shape[1])  # row 0 stands for a term that is absent
    for term in range(count):
        amplitudes[term] = term + 1
    made = gather(keys, amplitudes, np.int64(0), count, qubit, spare, group_keys, groups, table)
    for group in range(made):
        low, high = np.uint64(groups[group, 0].real), np.uint64(groups[group, 2].real)
        for state in range(states):
            for outcome in range(2):
                image = rows[outcome, 0] * copies[low, state] + rows[outcome, 1] * copies[high, state]
                chances[outcome, state] += _weight(image)
    for state in range(states):
        outcomes[state] = uniform[state] * (chances[0, state] + chances[1, state]) >= chances[0, state]
        chances[0, state] = 1 / np.sqrt(chances[outcomes[state], state])
    for group in range(made):
        low, high = np.uint64(groups[group, 0].real), np.uint64(groups[group, 2].real)
        for state in range(states):
            image = (
                rows[outcomes[state], 0] * copies[low, state] + rows[outcomes[state], 1] * copies[high, state]
            )
            left[group + 1, state] = image * chances[0, state]
        for word in range(len(keys)):
            keys[word, group] = group_keys[word, group]
    return made + 1
