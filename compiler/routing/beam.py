"""The routing kernel: a beam search that makes one CZ executable at each step.

A partial route is scored by the native gates that it has added, plus the distances that the next
gates still face. The prices know that a swap is cheap when it merges into the gate before it, or
when one side is in 0, and that two qubits in 0 change places for nothing. Each coupler has a
toll, by which its gates count for more, and each layer that a route adds to the depth may have one too.
"""

from typing import NamedTuple

import numpy as np

from ..kernels import inlined, kernel


class Prices(NamedTuple):
    """Native gates added by each kind of move."""

    gate: int
    swap: int
    merged_swap: int
    zero_swap: int


class Job(NamedTuple):
    """A circuit's CZs and a patch, as the kernels read them."""

    pairs: np.ndarray  # gates x 2
    blocks: np.ndarray  # bit d of blocks[g] says that gate g + d must wait for gate g
    repeats: np.ndarray  # the previous gate on the same pair, or -1
    totals: np.ndarray  # gates on each qubit
    starts_zero: np.ndarray
    ends_zero: np.ndarray
    neighbours: np.ndarray
    distances: np.ndarray
    prices: Prices
    tolls: np.ndarray  # sites x sites: what one native gate costs there, which is TOLL or more
    layer_toll: int  # what a layer of depth costs


TOLL = 16  # the price of a native gate on the best coupler
WINDOW = 62  # how far ahead of the first waiting gate another may run

# What a replay logs, each with three numbers.
GATE = 0  # gate, site, site
BRIDGE = 1  # gate, the site in the middle, 1 if that is in 0
SWAP = 2  # site, site
MOVE_INTO_ZERO = 3  # from, to
RENAME = 4  # two sites in 0

# A state is these rows: each qubit's site, each site's qubit, each qubit's gates to come, and each
# site's partner in its latest gate. Where layers have a toll, it also has the layers that each site has
# been through.
_SITE, _QUBIT, _LEFT, _PARTNER, _LAYERS = 0, 1, 2, 3, 4

# How the two qubits of a gate meet.
_ALONG_PATH, _BY_BRIDGE, _FIRST_RENAMED, _SECOND_RENAMED = 0, 1, 2, 3

_CHOICES_OF_GATE = 2
_PATHS = 4
_MOST_MOVES = _CHOICES_OF_GATE * (2 * 4 * _PATHS + 32)
_LOOKAHEAD, _NEXT_WEIGHT, _DECAY = 80, 1.1, 0.95
_BEAM_DEPTH = 5.0  # routes that score this much worse than the best are dropped


@inlined
def _encode(offset: int, way: int, path: int, swap_after: int, split: int) -> int:
    return offset | way << 6 | path << 8 | swap_after << 12 | split << 13


@inlined
def _is_zero(job: Job, state: np.ndarray, site: int) -> bool:
    qubit = state[_QUBIT, site]
    left = state[_LEFT, qubit]
    return (left == job.totals[qubit] and job.starts_zero[qubit]) or (left == 0 and job.ends_zero[qubit])


@inlined
def _record(log: np.ndarray, event: int, first: int, second: int, third: int) -> None:
    """Row 0 of a log counts its events, even those that find no room. The search passes an empty log."""
    if len(log):
        log[0, 0] += 1
        row = log[0, 0]
        if row < len(log):
            log[row, 0], log[row, 1], log[row, 2], log[row, 3] = event, first, second, third


@inlined
def _run(job: Job, state: np.ndarray, first: int, second: int, gates: int) -> int:
    """The price of this many native gates on a coupler, with the depth that they add."""
    price = gates * job.tolls[first, second]
    if job.layer_toll:
        depth, layers = 0, max(state[_LAYERS, first], state[_LAYERS, second]) + gates
        for site in range(state.shape[1]):
            depth = max(depth, state[_LAYERS, site])
        state[_LAYERS, first] = state[_LAYERS, second] = layers
        price += job.layer_toll * max(0, layers - depth)
    return price


@inlined
def _swap(job: Job, state: np.ndarray, first: int, second: int, log: np.ndarray) -> int:
    first_zero, second_zero = _is_zero(job, state, first), _is_zero(job, state, second)
    one, other = state[_QUBIT, first], state[_QUBIT, second]
    state[_QUBIT, first], state[_QUBIT, second] = other, one
    state[_SITE, one], state[_SITE, other] = second, first
    if first_zero and second_zero:
        _record(log, RENAME, first, second, 0)
        return 0
    is_merged = state[_PARTNER, first] == second and state[_PARTNER, second] == first
    state[_PARTNER, first] = state[_PARTNER, second] = -1
    if not is_merged and (first_zero or second_zero):
        _record(log, MOVE_INTO_ZERO, second if first_zero else first, first if first_zero else second, 0)
        gates = job.prices.zero_swap
    else:
        _record(log, SWAP, first, second, 0)
        gates = job.prices.merged_swap if is_merged else job.prices.swap
    return _run(job, state, first, second, gates)


@inlined
def _hops(job: Job, site: int, goal: int) -> tuple[int, int]:
    """The first neighbour that is nearer to the goal, and the last: -1 if that is the same one."""
    first = final = -1
    for slot in range(job.neighbours.shape[1]):
        other = job.neighbours[site, slot]
        if other >= 0 and job.distances[other, goal] < job.distances[site, goal]:
            first, final = (other, -1) if first < 0 else (first, other)
    return first, final


@inlined
def _play(job: Job, state: np.ndarray, head: int, move: int, log: np.ndarray) -> int:
    """Changes the state by one move and returns its price, or -1 if the move does not exist."""
    gate, way, path = head + (move & 63), move >> 6 & 3, move >> 8 & 15
    first, second = job.pairs[gate, 0], job.pairs[gate, 1]
    here, there = np.int64(state[_SITE, first]), np.int64(state[_SITE, second])
    price = 0
    if way == _BY_BRIDGE:
        usual, other = _hops(job, here, there)
        middle = other if path else usual
        if middle < 0:
            return -1
        clean = _is_zero(job, state, middle)
        _record(log, BRIDGE, gate, middle, np.int64(clean))
        state[_PARTNER, here] = state[_PARTNER, middle] = state[_PARTNER, there] = -1
        for part in range(3 if clean else 4):
            price += _run(job, state, middle, there if part & 1 else here, job.prices.gate)
        price -= job.prices.gate * TOLL
    elif way == _ALONG_PATH:
        for step in range(job.distances[here, there] - 1):
            if step == move >> 13:  # the split: from here on the other qubit walks
                here, there = there, here
            # Bit 0 of `path` picks the first hop, and bit 1 every later one that offers a choice.
            usual, other = _hops(job, here, there)
            onward = other if path & (2 if step else 1) else usual
            if onward < 0 and step < 2:
                return -1
            onward = usual if onward < 0 else onward
            price += _swap(job, state, here, onward, log)
            here = onward
    else:
        if way == _SECOND_RENAMED:
            here, there = there, here
        beside = np.int64(job.neighbours[there, path])
        if beside < 0 or not _is_zero(job, state, beside):
            return -1
        _swap(job, state, here, beside, log)
        here = beside
    state[_LEFT, first] -= 1
    state[_LEFT, second] -= 1
    if way != _BY_BRIDGE:
        _record(log, GATE, gate, here, there)
        price += _run(job, state, here, there, job.prices.gate) - job.prices.gate * TOLL
        state[_PARTNER, here], state[_PARTNER, there] = there, here
        if move >> 12 & 1:
            price += _swap(job, state, here, there, log)
    return price


@inlined
def _list_moves(job: Job, state: np.ndarray, head: int, done: int, moves: np.ndarray) -> int:
    """Fills `moves` and returns their number. A gate on neighbours is the only choice, as it is free."""
    count, choices, blocked = 0, 0, done
    for offset in range(min(WINDOW, len(job.pairs) - head)):
        if not done >> offset & 1:
            blocked |= job.blocks[head + offset] << offset
        if blocked >> offset & 1:
            continue
        here = np.int64(state[_SITE, job.pairs[head + offset, 0]])
        there = np.int64(state[_SITE, job.pairs[head + offset, 1]])
        hops = job.distances[here, there] - 1
        if hops == 0:
            moves[0], moves[1] = _encode(offset, _ALONG_PATH, 0, 0, 0), _encode(offset, _ALONG_PATH, 0, 1, 0)
            return 2
        choices += 1
        if choices > _CHOICES_OF_GATE:
            continue
        for part in range(min(hops, 3) + 1):
            for path in range(2 if hops == 1 else _PATHS):
                for swap_after in range(2):
                    moves[count] = _encode(offset, _ALONG_PATH, path, swap_after, hops * part // min(hops, 3))
                    count += 1
        for path in range(2 if hops == 1 else 0):
            moves[count] = _encode(offset, _BY_BRIDGE, path, 0, 0)
            count += 1
        for way, site in ((_FIRST_RENAMED, here), (_SECOND_RENAMED, there)):
            for slot in range(min(job.neighbours.shape[1], 15) if _is_zero(job, state, site) else 0):
                moves[count] = _encode(offset, way, slot, 0, 0)
                count += 1
    return count


@inlined
def _look_ahead(job: Job, head: int, done: int, gates: np.ndarray, weights: np.ndarray) -> int:
    """Lists the distinct pairs among the next gates, with weights that fall with time.

    Every state looks at equally many waiting gates. Otherwise putting off a hard one would seem cheap.
    """
    count, weight, waiting, gate = 0, _NEXT_WEIGHT, 0, head
    while waiting < _LOOKAHEAD and gate < len(job.pairs):
        if not _is_done(head, done, gate):
            if _is_done(head, done, job.repeats[gate]):
                gates[count], weights[count], count = gate, weight, count + 1
            weight, waiting = weight * _DECAY, waiting + 1
        gate += 1
    return count


@inlined
def _is_done(head: int, done: int, gate: int) -> bool:
    return gate < head or (gate < head + WINDOW and done >> (gate - head) & 1 == 1)


@inlined
def _copy(target: np.ndarray, source: np.ndarray) -> None:
    for index in range(source.size):
        target.flat[index] = source.flat[index]


@inlined
def _advance(head: int, done: int, move: int) -> tuple[int, int]:
    done |= 1 << (move & 63)
    while done & 1:
        head, done = head + 1, done >> 1
    return head, done


@inlined
def _lowest(scores: np.ndarray, count: int) -> int:
    index = 0
    for other in range(count):
        index = other if scores[other] < scores[index] else index
    return index


class _Room(NamedTuple):
    """The arrays that a search works in. The candidates of one step and the next take turns in two halves."""

    states: np.ndarray  # 2 x candidates x rows x qubits
    progress: np.ndarray  # 2 x candidates x 3: the first waiting gate, later ones that are done, the price
    scores: np.ndarray  # of each candidate
    origins: np.ndarray  # of each candidate: its move, above 20 bits for the route that made it
    routes: np.ndarray  # the candidates that were kept
    history: np.ndarray  # steps x routes: the origin of each
    fingerprints: np.ndarray  # of routes, so that none is kept twice
    moves: np.ndarray  # from one state
    gates: np.ndarray  # that lie ahead
    weights: np.ndarray  # of those gates


@kernel(inline="always")  # joined to its caller before LLVM sees it, which saves building the moves again
def _expand(job: Job, room: _Room, half: int, alive: int) -> int:
    """Plays every move of every route, from the other half into this one. Returns the count of candidates."""
    moves, gates, weights, no_log = room.moves, room.gates, room.weights, room.history[:0]
    count, best, ahead, seen_head, seen_done = 0, np.inf, 0, -1, -1
    for route in range(alive):
        state, before = room.states[1 - half, room.routes[route]], room.progress[1 - half, room.routes[route]]
        for index in range(_list_moves(job, state, before[0], before[1], moves)):
            trial, after = room.states[half, count], room.progress[half, count]
            _copy(trial, state)
            price = _play(job, trial, before[0], moves[index], no_log)
            if price < 0:
                continue
            head, done = _advance(before[0], before[1], moves[index])
            if head != seen_head or done != seen_done:
                seen_head, seen_done, ahead = head, done, _look_ahead(job, head, done, gates, weights)
            score = (before[2] + price) / TOLL
            for slot in range(ahead):
                first, second = job.pairs[gates[slot], 0], job.pairs[gates[slot], 1]
                score += weights[slot] * (job.distances[trial[_SITE, first], trial[_SITE, second]] - 1)
            if score < best + _BEAM_DEPTH:
                best = score if score < best else best
                after[0], after[1], after[2] = head, done, before[2] + price
                room.scores[count] = score
                room.origins[count] = moves[index] << 20 | route
                count += 1
    return count


@kernel
def _search(job: Job, room: _Room, alive: int, chosen: np.ndarray) -> tuple[int, int]:
    """Fills `chosen` with the best route's moves. Returns where it started, and how many routes survive."""
    steps, width = room.history.shape
    scores, fingerprints = room.scores, room.fingerprints
    for step in range(steps):
        half = (step + 1) & 1
        count, alive = _expand(job, room, half, alive), 0
        limit = scores[_lowest(scores, count)] + _BEAM_DEPTH
        while alive < width:
            candidate = _lowest(scores, count)
            if scores[candidate] > limit:
                break
            scores[candidate] = np.inf
            head, done = room.progress[half, candidate, 0], room.progress[half, candidate, 1]
            fingerprint = (done * 1_000_003 + head) * 1_000_003 + step
            for qubit in range(room.states.shape[3]):
                fingerprint = fingerprint * 1_000_003 + room.states[half, candidate, _SITE, qubit]
            slot = fingerprint % len(fingerprints)
            if fingerprints[slot] != fingerprint or alive == 0:
                fingerprints[slot] = fingerprint
                room.routes[alive] = candidate
                room.history[step, alive] = room.origins[candidate]
                alive += 1
    index = 0
    for step in range(steps - 1, -1, -1):
        chosen[step], index = room.history[step, index] >> 20, room.history[step, index] & 0xFFFFF
    return index, alive


@kernel
def _replay(job: Job, state: np.ndarray, moves: np.ndarray, log: np.ndarray) -> int:
    head = done = price = 0
    for index in range(len(moves)):
        price += _play(job, state, head, moves[index], log)
        head, done = _advance(head, done, moves[index])
    return price


def search(job: Job, layouts: np.ndarray, width: int) -> tuple[int, int, np.ndarray, np.ndarray]:
    """Routes from any of `layouts`, keeping `width` partial routes.

    Returns the best route's price, the index of its layout and its moves, and the layouts that
    the surviving routes end in.
    """
    steps, starts, capacity = len(job.pairs), _starting_states(job, layouts), max(width, len(layouts))
    candidates = capacity * _MOST_MOVES
    room = _Room(
        states=np.empty((2, candidates, *starts.shape[1:]), np.int32),
        progress=np.empty((2, candidates, 3), np.int64),
        scores=np.empty(candidates),
        origins=np.empty(candidates, np.int64),
        routes=np.arange(capacity),
        history=np.empty((steps, width), np.int64),
        fingerprints=np.zeros(16 * width + 1, np.int64),
        moves=np.empty(_MOST_MOVES, np.int64),
        gates=np.empty(_LOOKAHEAD, np.int64),
        weights=np.empty(_LOOKAHEAD),
    )
    room.states[0, : len(layouts)] = starts
    room.progress[0, : len(layouts)] = 0
    moves = np.empty(steps, np.int64)
    index, alive = _search(job, room, len(layouts), moves)
    half, routes = steps & 1, room.routes[:alive]
    return int(room.progress[half, routes[0], 2]), index, moves, room.states[half, routes, _SITE]


def replay(job: Job, layout: np.ndarray, moves: np.ndarray) -> tuple[np.ndarray, int]:
    """The events of a route, one in each row, and its price. It is played twice, first to count them."""
    (start,) = _starting_states(job, layout[None])
    counter = np.zeros((1, 4), np.int64)
    _replay(job, start.copy(), moves, counter)
    log = np.zeros((1 + counter[0, 0], 4), np.int64)
    price = _replay(job, start, moves, log)
    return log[1:], price


def _starting_states(job: Job, layouts: np.ndarray) -> np.ndarray:
    states = np.zeros((len(layouts), _LAYERS + bool(job.layer_toll), layouts.shape[1]), np.int32)
    states[:, _SITE] = layouts
    states[:, _QUBIT] = np.argsort(layouts)
    states[:, _LEFT] = job.totals
    states[:, _PARTNER] = -1
    return states
