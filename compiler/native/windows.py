"""The kernel that rewrites CNOT networks, four coupled qubits at a time.

A window's CNOTs make an invertible 4 x 4 matrix over F_2, held in 16 bits with a row in each nibble.
A breadth-first search gives the fewest CNOTs for every matrix, on just the couplers that the window
has. Writing each window again with a random shortest network moves gates past each other, which
opens up savings for the windows that overlap it.
"""

import math

import numpy as np

from ..kernels import inlined, scalar_kernel

_SIZE = 4
_IDENTITY = 0x8421
_REACH = 64  # gates looked at for one window
_UNSEEN = 255
_JOIN = 0.85  # the chance that a window takes in a new qubit, so that it does not always take the first
_HOT = 0.4  # CNOTs; the worth of depth that a rewriting may add at first
_GROWTH, _TINY = 8.0, 1e-300  # of the sums over chains of gates
DEEPEST = 480  # past this those sums could overflow

# What a scan does with each gate that it looks at.
_BEFORE, _INSIDE, _AFTER = 0, 1, 2


@inlined
def _add_row(matrix: int, control: int, target: int) -> int:
    return matrix ^ (matrix >> 4 * control & 15) << 4 * target


@inlined
def _coupler_bit(first: int, second: int) -> int:
    high = max(first, second)
    return 1 << (high * (high - 1) // 2 + min(first, second))


@inlined
def _fill_table(table: np.ndarray, couplers: int, queue: np.ndarray) -> None:
    table[_IDENTITY], queue[0], head, tail = 0, _IDENTITY, 0, 1
    while head < tail:
        for move in range(_SIZE * _SIZE):
            control, target = move >> 2, move & 3
            if control != target and couplers & _coupler_bit(control, target):
                onward = _add_row(queue[head], control, target)
                if table[onward] == _UNSEEN:
                    table[onward], queue[tail], tail = table[queue[head]] + 1, onward, tail + 1
        head += 1


@inlined
def _slot(members: np.ndarray, count: int, qubit: int) -> int:
    for slot in range(count):
        if members[slot] == qubit:
            return slot
    return -1


@inlined
def _scan(
    gates: np.ndarray, start: int, members: np.ndarray, roles: np.ndarray, closed: np.ndarray, stamp: int
) -> tuple[int, int, int, int]:
    """Grows a window from a CNOT. Returns its qubit count, matrix, gate count and span.

    A gate that cannot join goes after the window, and closes its qubits (marked with `stamp`).
    """
    members[0], count, still_open, matrix, taken, span = gates[start, 0], 1, 1, _IDENTITY, 0, 0
    for offset in range(min(_REACH, len(gates) - start)):
        first, second = gates[start + offset, 0], gates[start + offset, 1]
        roles[offset] = _BEFORE
        if first < 0:
            continue
        other = first if second < 0 else second
        control, target = _slot(members, count, first), _slot(members, count, other)
        blocked = closed[first] == stamp or closed[other] == stamp
        if not blocked and max(control, target) < 0:
            continue
        inside = min(control, target) >= 0
        if (
            not blocked
            and second >= 0
            and (inside or (count < _SIZE and (count < 2 or np.random.random() < _JOIN)))
        ):
            if not inside:
                members[count] = first if control < 0 else second
                control, target = (count, target) if control < 0 else (control, count)
                count, still_open = count + 1, still_open + 1
            roles[offset], matrix = _INSIDE, _add_row(matrix, control, target)
            taken, span = taken + 1, offset + 1
            continue
        roles[offset] = _AFTER
        for qubit, slot in ((first, control), (other, target)):
            still_open -= slot >= 0 and closed[qubit] != stamp
            closed[qubit] = stamp
        if still_open == 0:
            break
    return count, matrix, taken, span


@inlined
def _write_network(
    rows: np.ndarray, at: int, matrix: int, table: np.ndarray, couplers: int, members: np.ndarray
) -> int:
    """Writes a random shortest network from row `at` on, last gate first. Returns the next free row."""
    length = np.int64(table[matrix])
    for left in range(length - 1, -1, -1):
        chosen = options = 0
        for move in range(_SIZE * _SIZE):
            control, target = move >> 2, move & 3
            allowed = control != target and couplers & _coupler_bit(control, target)
            if allowed and table[_add_row(matrix, control, target)] == left:
                options += 1
                chosen = move if np.random.random() * options < 1 else chosen
        matrix = _add_row(matrix, chosen >> 2, chosen & 3)
        rows[at + left, 0], rows[at + left, 1] = members[chosen >> 2], members[chosen & 3]
    return int(at + length)


@inlined
def _write_role(
    rows: np.ndarray, at: int, gates: np.ndarray, start: int, span: int, roles: np.ndarray, role: int
) -> int:
    """Writes the window's gates that have this role from row `at` on. Returns the next free row."""
    for offset in range(span):
        if roles[offset] == role and gates[start + offset, 0] >= 0:
            rows[at, 0], rows[at, 1] = gates[start + offset, 0], gates[start + offset, 1]
            at += 1
    return at


@inlined
def _extend(paths: np.ndarray, gates: np.ndarray, start: int, stop: int) -> None:
    """`paths` sums, for each qubit, over the chains of CNOTs that end there, a power of each one's length."""
    for row in range(start, stop):
        first, second = gates[row, 0], gates[row, 1]
        if first | second >= 0:
            paths[first] = paths[second] = _GROWTH * (paths[first] + paths[second])


@inlined
def _soft_depth(paths: np.ndarray, rows: np.ndarray, filled: int, gates: np.ndarray, rest: int) -> float:
    """Of the gates so far in paths[0], then the first `filled` rows, then the gates from `rest` on.

    Unlike the depth itself, it falls when any of the longest chains gets shorter.
    """
    total = 0.0
    for qubit in range(paths.shape[1]):
        paths[1, qubit] = paths[0, qubit]
    _extend(paths[1], rows, 0, filled)
    _extend(paths[1], gates, rest, len(gates))
    for qubit in range(paths.shape[1]):
        total += paths[1, qubit]
    return math.log(total) / math.log(_GROWTH)


def rewrite(
    gates: np.ndarray, coupled: np.ndarray, sweeps: int, seed: int | np.integer, layer_price: float = 0.0
) -> None:
    """Shortens `gates` in place. A row is a CNOT (control, target), or (qubit, -1 - i) for one-qubit gate i.

    A row that is no longer needed gets the qubit -1. With a `layer_price`, in CNOTs, a window stays
    as it is where its new network would cost more in depth than it saves. The depth must then be at
    most `DEEPEST`.
    """
    tables = np.full((64, 1 << 16), _UNSEEN, np.uint8)
    queue = np.empty(1 << 16, np.int64)
    members = np.empty(_SIZE, np.int64)
    roles = np.empty(_REACH, np.int64)
    closed = np.full(len(coupled), -1, np.int64)
    rows = np.empty((_REACH, 2), np.int64)
    _sweep(
        gates,
        coupled,
        sweeps,
        seed,
        tables,
        queue,
        members,
        roles,
        closed,
        rows,
        layer_price,
        np.empty((2, len(coupled))),
    )


@scalar_kernel
def _sweep(
    gates: np.ndarray,
    coupled: np.ndarray,
    sweeps: int,
    seed: int,
    tables: np.ndarray,
    queue: np.ndarray,
    members: np.ndarray,
    roles: np.ndarray,
    closed: np.ndarray,
    rows: np.ndarray,
    layer_price: float,
    paths: np.ndarray,
) -> None:
    """Writes the window at each CNOT again. `tables` has a row for each set of couplers, filled on demand."""
    np.random.seed(seed)
    for qubit in range(paths.shape[1]):
        paths[0, qubit] = _TINY
    depth = _soft_depth(paths, rows, 0, gates, 0)
    for stamp in range(sweeps * len(gates)):
        start = stamp % len(gates)
        _extend(paths[0], gates, max(start - 1, 0), start)
        for qubit in range(0 if start else paths.shape[1]):
            paths[0, qubit] = _TINY
        if min(gates[start, 0], gates[start, 1]) < 0:
            continue
        count, matrix, taken, span = _scan(gates, start, members, roles, closed, stamp)
        if taken < 2:
            continue
        couplers = 0
        for high in range(count):
            for low in range(high):
                couplers |= _coupler_bit(low, high) * coupled[members[low], members[high]]
        if tables[couplers, _IDENTITY]:
            _fill_table(tables[couplers], couplers, queue)
        filled = _write_role(rows, 0, gates, start, span, roles, _BEFORE)
        filled = _write_network(rows, filled, matrix, tables[couplers], couplers, members)
        filled = _write_role(rows, filled, gates, start, span, roles, _AFTER)
        if layer_price:
            deeper = _soft_depth(paths, rows, filled, gates, start + span) - depth
            slack = -_HOT * (1 - stamp / (sweeps * len(gates))) * math.log(1 - np.random.random())
            if layer_price * deeper > taken - np.int64(tables[couplers, matrix]) + slack + 1e-6:
                continue
            depth += deeper
        for offset in range(span):
            gates[start + offset, 0] = rows[offset, 0] if offset < filled else -1
            gates[start + offset, 1] = rows[offset, 1]
