"""The kernels that search for a parity network: layers of CNOTs in which given parities each reach a site.

A parity is a mask, with a bit for each site whose present value is in its sum. A CNOT changes every mask,
and a parity is *met* once its mask has one bit. The parities come in groups, each with a variable of its
own, and a group's *spread* is the mask of the sites that hold that variable. In the end every spread must
be one site again.

The beam search decides one site at a time, layer after layer, so all its partial networks are equally deep.
"""

from typing import NamedTuple

import numpy as np

from ..kernels import inlined, scalar_kernel

# A group is a row with these entries, and then the masks that are not yet met.
COUNT, SPREAD, UNION, VALUE, HASH, MASKS = range(6)
# A partial network also has a row with these, and then each site's *form*: a bit for each constraint in its
# sum, and from bit OWN on, one for each group whose variable it holds. Last come the sites that hold each of
# the job's blocks. DRAIN is the price of one more layer.
BUSY, SPENT, DRAIN, FORMS = range(4)
OWN = 24

UNIT = 1024  # values are whole numbers of this fraction
NO_GATE = 31  # in place of a control
_MIX = 0x1E3779B97F4A7C15


class Job(NamedTuple):
    costs: np.ndarray  # of gathering each mask
    curve: np.ndarray  # the value of a parity at each cost; a group has the sum of these, and the next three
    nearest: int  # for each CNOT that its cheapest parity needs
    farthest: int  # and its dearest
    scatter: int  # and its spread
    keeps: bool  # if so, the masks only guide the search, and none is ever met
    blocks: np.ndarray  # sets of constraints, as forms, whose holders should lie together
    apart: int  # for each CNOT that it would take to gather those holders
    loads: np.ndarray  # 3 x 256: the load of each byte of a form
    carrying: int  # the price of a unit of load on any site
    holding: np.ndarray  # for each site, what is added to that while no flag guards it
    draining: np.ndarray  # and again in every layer
    gates: np.ndarray  # sites x sites: the price of a CNOT
    loaded_gates: np.ndarray  # and what each unguarded unit of load on its two sites adds
    turns: np.ndarray  # the sites that choose a gate in each layer, one of which is on every coupler
    neighbours: np.ndarray


class _Room(NamedTuple):
    """The networks of one step and the next take turns in two halves."""

    groups: np.ndarray  # 2 x networks x groups x row
    rows: np.ndarray  # 2 x networks x row
    heap: np.ndarray  # of candidates: the score, above 24 bits for its index
    origins: np.ndarray  # of each candidate: its move, above 16 bits for the network that made it
    hashes: np.ndarray  # of each candidate
    seen: np.ndarray  # hashes, so that no network is kept twice
    history: np.ndarray  # steps x networks: the origin of each


@inlined
def _appraise(job: Job, group: np.ndarray, control: int, target: int) -> tuple[int, int]:
    """The work that a CNOT would leave in a group, and a hash of that."""
    value, nearest, farthest, mixed = 0, 255, 0, 0
    flip = 1 << control & 0xFFFFFF
    for slot in range(MASKS, MASKS + group[COUNT]):
        mask = group[np.uint64(slot)]
        mask = mask ^ (mask >> target & 1) * flip
        cost = job.costs[np.uint64(mask)] & 255
        value, mixed = value + job.curve[np.uint64(cost)], mixed + mask * mask
        nearest, farthest = min(nearest, cost - 1 & 255), max(farthest, cost)
    spread = group[SPREAD] ^ (group[SPREAD] >> control & 1) << target
    value += job.nearest * (nearest + 1 & 255) + job.farthest * farthest + job.scatter * job.costs[spread]
    return value, (mixed + spread) * _MIX >> 33


@inlined
def _is_touched(group: np.ndarray, control: int, target: int) -> bool:
    return control != NO_GATE and (group[UNION] >> target | group[SPREAD] >> control) & 1 == 1


@inlined
def _load(job: Job, form: int) -> int:
    return job.loads[0, form & 255] + job.loads[1, form >> 8 & 255] + job.loads[2, form >> 16 & 255]


@inlined
def _holders(job: Job, holders: int, block: int, site: int, form: int) -> int:
    """The sites that hold any constraint of a block, once `site` has this form."""
    return holders & ~(1 << site) | (form & job.blocks[block] != 0) << site


@inlined
def _price(job: Job, row: np.ndarray, control: int, target: int) -> tuple[int, int]:
    """What a CNOT adds to SPENT and to DRAIN. A site that holds a group's variable is guarded by its flag."""
    old, added = row[FORMS + target], row[FORMS + control]
    new = old ^ added
    before, after = _load(job, old), _load(job, new)
    unguarded = after * (new >> OWN == 0)
    change = unguarded - before * (old >> OWN == 0)
    loaded = job.carrying * (after - before) + job.holding[target] * change
    loaded += job.loaded_gates[control, target] * (unguarded + _load(job, added) * (added >> OWN == 0))
    price = job.gates[control, target] + loaded // UNIT
    for block in range(len(job.blocks)):
        holders = row[FORMS + len(job.holding) + block]
        moved = _holders(job, holders, block, target, new)
        price += job.apart * (np.int64(job.costs[moved]) - np.int64(job.costs[holders]))
    return price, job.draining[target] * change // UNIT


@inlined
def _expand(job: Job, room: _Room, step: int, alive: int) -> int:
    """Scores every choice of this step's site in every network. Returns the count of candidates."""
    site, count = job.turns[step % len(job.turns)], 0
    for network in range(alive):
        groups, row = room.groups[step & 1, network], room.rows[step & 1, network]
        if step % len(job.turns) == 0:
            row[BUSY], row[SPENT] = 0, row[SPENT] + row[DRAIN]
        for choice in range(-1, 2 * job.neighbours.shape[1]):
            control, target, score, mixed = NO_GATE, 0, row[SPENT], step
            if choice >= 0:
                other = job.neighbours[site, choice >> 1]
                if other < 0 or (row[BUSY] >> other | row[BUSY] >> site) & 1:
                    continue
                control, target = (other, site) if choice & 1 else (site, other)
                score += _price(job, row, control, target)[0]
            elif (step + 1) % len(job.turns) == 0 and row[BUSY] == 0:
                continue  # an empty layer
            for index in range(len(groups)):
                value, part = groups[index, VALUE], groups[index, HASH]
                if _is_touched(groups[index], control, target):
                    value, part = _appraise(job, groups[index], control, target)
                score, mixed = score + value, (mixed + part) * _MIX
            room.heap[count], room.hashes[count] = score << 24 | count, mixed
            room.origins[count] = (control << 5 | target) << 16 | network
            count += 1
    return count


@inlined
def _play(job: Job, room: _Room, half: int, network: int, origin: int) -> bool:
    """Writes a candidate out in this half, and says whether its network is complete."""
    control, target, left = origin >> 21, origin >> 16 & 31, 0
    row, earlier = room.rows[half, network], room.rows[1 - half, origin & 0xFFFF]
    for slot in range(len(row)):
        row[slot] = earlier[slot]
    if control != NO_GATE:
        row[BUSY] |= 1 << control | 1 << target
        price, drain = _price(job, row, control, target)
        row[SPENT], row[DRAIN] = row[SPENT] + price, row[DRAIN] + drain
        row[FORMS + target] ^= row[FORMS + control]
        for block in range(len(job.blocks)):
            slot = FORMS + len(job.holding) + block
            row[slot] = _holders(job, row[slot], block, target, row[FORMS + target])
    for index in range(room.groups.shape[2]):
        group, before = room.groups[half, network, index], room.groups[1 - half, origin & 0xFFFF, index]
        for slot in range(MASKS + before[COUNT]):
            group[np.uint64(slot)] = before[np.uint64(slot)]
        if _is_touched(group, control, target):
            group[COUNT] = group[UNION] = 0
            group[SPREAD] ^= (group[SPREAD] >> control & 1) << target
            for slot in range(MASKS, MASKS + before[COUNT]):
                mask = before[slot] ^ (before[slot] >> target & 1) << control
                if mask & mask - 1 or job.keeps:
                    group[MASKS + group[COUNT]] = mask
                    group[COUNT], group[UNION] = group[COUNT] + 1, group[UNION] | mask
            group[VALUE], group[HASH] = _appraise(job, group, NO_GATE, 0)
        left += group[COUNT] * (not job.keeps) + job.costs[group[SPREAD]]
    return left == 0


@inlined
def _sift(heap: np.ndarray, at: int, count: int) -> None:
    while 2 * at + 1 < count:
        child = 2 * at + 1
        child += child + 1 < count and heap[child + 1] < heap[child]
        if heap[at] < heap[child]:
            break
        heap[at], heap[child], at = heap[child], heap[at], child


@scalar_kernel
def _search(job: Job, room: _Room) -> tuple[int, int]:
    """Returns the steps that the first complete network took, and which it is. That is -1 if none is."""
    alive = 1
    for index in range(room.groups.shape[2]):
        group = room.groups[0, 0, index]
        group[UNION], (group[VALUE], group[HASH]) = -1, _appraise(job, group, NO_GATE, 0)
    for step in range(len(room.history)):
        count, alive = _expand(job, room, step, alive), 0
        for at in range(count >> 1, -1, -1):
            _sift(room.heap, at, count)
        while count and alive < room.history.shape[1]:
            candidate, count = room.heap[0] & 0xFFFFFF, count - 1
            room.heap[0] = room.heap[count]
            _sift(room.heap, 0, count)
            slot = room.hashes[candidate] >> 40 & len(room.seen) - 1
            if room.seen[slot] != room.hashes[candidate]:
                room.seen[slot], room.history[step, alive] = room.hashes[candidate], room.origins[candidate]
                if _play(job, room, (step + 1) & 1, alive, room.origins[candidate]):
                    return step + 1, alive
                alive += 1
    return 0, -1


def search(job: Job, groups: np.ndarray, forms: np.ndarray, width: int, layers: int) -> np.ndarray | None:
    """A row (layer, control, target) for each CNOT, or None if `layers` do not suffice.

    The groups need only their COUNT, SPREAD and MASKS.
    """
    candidates = width * (2 * job.neighbours.shape[1] + 1)
    room = _Room(
        groups=np.zeros((2, width, *groups.shape), np.int32),
        rows=np.zeros((2, width, FORMS + len(forms) + len(job.blocks)), np.int64),
        heap=np.empty(candidates, np.int64),
        origins=np.empty(candidates, np.int64),
        hashes=np.empty(candidates, np.int64),
        seen=np.full(1 << (16 * width).bit_length(), -1),
        history=np.empty((layers * len(job.turns), width), np.int32),
    )
    holders = (job.blocks[:, None] & forms != 0) @ (1 << np.arange(len(forms)))
    room.groups[0, 0], room.rows[0, 0, FORMS:] = groups, [*forms, *holders]
    steps, network = _search(job, room)
    if network < 0:
        return None
    gates = []
    for step in reversed(range(steps)):
        move, network = divmod(int(room.history[step, network]), 1 << 16)
        if move >> 5 != NO_GATE:
            gates.append((step // len(job.turns), move >> 5, move & 31))
    return np.array(gates[::-1])


@inlined
def _exchanged(mask: int, first: int, second: int) -> int:
    return mask ^ ((mask >> first ^ mask >> second) & 1) * (1 << first | 1 << second)


@scalar_kernel
def anneal(
    costs: np.ndarray, masks: np.ndarray, weights: np.ndarray, draws: np.ndarray, wires: np.ndarray
) -> None:
    """Exchanges the `wires` on two sites at a time, to lower the weighted cost of gathering the masks.

    Each row of `draws` has two sites, and the most that their exchange may add.
    """
    for draw in range(len(draws)):
        first, second, change = np.int64(draws[draw, 0]), np.int64(draws[draw, 1]), 0.0
        for index in range(len(masks)):
            moved = _exchanged(masks[index], first, second)
            change += weights[index] * (np.int64(costs[moved]) - np.int64(costs[masks[index]]))
        if change <= draws[draw, 2]:
            wires[first], wires[second] = wires[second], wires[first]
            for index in range(len(masks)):
                masks[index] = _exchanged(masks[index], first, second)
