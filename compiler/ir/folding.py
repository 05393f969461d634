"""Folds a circuit onto fewer wires, by starting each wire late and passing it on once it is 0 again."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass

from .builder import Builder
from .circuit import Circuit
from .instructions import Instruction, instructions


@dataclass(frozen=True, eq=False)
class Folding:
    """`circuit` has the instructions of `stages`, on fewer wires and in another order.

    Instruction i of `circuit` is instruction order[i] of all the stages in turn. `outputs` gives the wire
    of `circuit` for each wire of the last stage that does not end in 0.
    """

    stages: tuple[Circuit, ...]
    circuit: Circuit
    order: tuple[int, ...]
    outputs: dict[int, int]


def fold(name: str, stages: Sequence[Circuit], shared: int, outputs: Sequence[int]) -> Folding:
    """The last stage sets the pace, and an instruction of another stage runs only when it is waited for.

    The stages have the first `shared` wires in common, and each has the rest to itself. All wires start in
    0, and all but the last stage's `outputs` must end in 0.
    """
    listed: list[Instruction] = []
    offset = paced = 0
    for stage in reversed(stages):  # so that the last stage's wires keep their numbers
        own = [one.on(wire + offset * (wire >= shared) for wire in one.wires) for one in instructions(stage)]
        listed, paced, offset = own + listed, paced or len(own), offset + stage.width
    order = _on_demand(listed, len(listed) - paced)
    homes = _homes([listed[index] for index in order], outputs)
    builder = Builder(name, max(homes.values()) + 1)
    for index in order:
        listed[index].on(homes[wire] for wire in listed[index].wires).add_to(builder)
    return Folding(tuple(stages), builder.build(), tuple(order), {wire: homes[wire] for wire in outputs})


def _on_demand(listed: list[Instruction], first_paced: int) -> list[int]:
    """Each instruction from `first_paced` on, just after those that it waits for, and then any others."""
    latest: dict[int, int] = {}
    waits_for = []
    for index, one in enumerate(listed):
        waits_for.append({latest[wire] for wire in one.wires if wire in latest})
        latest |= dict.fromkeys(one.wires, index)
    order: list[int] = []
    done: set[int] = set()
    for wanted in [*range(first_paced, len(listed)), *range(first_paced)]:
        needed, frontier = set[int](), {wanted}
        while frontier := frontier - done - needed:
            needed |= frontier
            frontier = set().union(*(waits_for[index] for index in frontier))
        order += sorted(needed)
        done |= needed
    return order


def _homes(ordered: list[Instruction], outputs: Sequence[int]) -> dict[int, int]:
    """Each wire gets the lowest that is free. Ancillas that a device form leaves out then stay on top."""
    last_use = {wire: time for time, one in enumerate(ordered) for wire in one.wires}
    last_use |= dict.fromkeys(outputs, len(ordered))
    homes: dict[int, int] = {}
    free = list(range(len(last_use)))
    for time, wires in enumerate([*(one.wires for one in ordered), outputs]):
        for wire in wires:
            if wire not in homes:
                homes[wire] = heapq.heappop(free)
        for wire in wires:
            if last_use[wire] == time < len(ordered):
                heapq.heappush(free, homes[wire])
    return homes
