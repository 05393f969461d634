"""Checks that a stage which reuses wires is its unfolded stages, but for the wires' names and the order.

The unfolded stages have a wire for each position, so the usual checks apply to them. Those show that a wire
ends in 0, and so is as good as new for the next that is folded onto it.
"""

import itertools
from dataclasses import replace

from ..compiler.compilation import Compilation
from ..compiler.constructions.reuse import FoldedDecoding
from ..compiler.ir.circuit import Circuit
from ..compiler.ir.instructions import instructions
from ..compiler.planning.plan import Plan
from .reading import CircuitFault

_Wire = tuple[int, int]  # the stage that owns it, or -1 if all share it, and its number there


def unfolded(
    state: Compilation, stream: Circuit, decoding: FoldedDecoding
) -> tuple[Compilation, Compilation]:
    """The compilation with the unfolded stages in place of `stream`, for the two kinds of check.

    The first has the syndrome where those stages leave it, and the second where the later stages find it.
    """
    wide, construction = decoding.unfolded, decoding.unfolded_construction
    stages = (
        wide.compute,
        *decoding.folding.stages,
        *(stage for stage in state.stages if stage is not stream),
    )
    before, after = (
        replace(state, stages=stages, plan=Plan(construction, one))
        for one in (wide, replace(wide, syndrome=decoding.syndrome))
    )
    return before, after


def check_folding(stream: Circuit, decoding: FoldedDecoding, shared: int) -> None:
    """The stages have the first `shared` wires in common. Raises CircuitFault."""
    stages, order, folded = decoding.folding.stages, decoding.folding.order, list(instructions(stream))
    listed = [(owner, one) for owner, stage in enumerate(stages) for one in instructions(stage)]
    if sorted(order) != list(range(len(listed))) or len(folded) != len(listed):
        raise CircuitFault("it does not have each instruction of its unfolded stages once")

    def named(owner: int, wire: int) -> _Wire:
        return (-1 if wire < shared else owner), wire

    users: dict[int, list[tuple[_Wire, int]]] = {}  # of each folded wire, in turn
    for step, (index, found) in enumerate(zip(order, folded, strict=True)):
        owner, wanted = listed[index]
        if found.on(()) != wanted.on(()):
            raise CircuitFault(f"instruction {step} is not that of its unfolded stage")
        for home, wire in zip(found.wires, wanted.wires, strict=True):
            users.setdefault(home, []).append((named(owner, wire), index))
    outputs = zip(decoding.syndrome.wires, decoding.unfolded.syndrome.wires, strict=True)
    for home, wire in outputs:  # the later stages use these last
        users.setdefault(home, []).append((named(len(stages) - 1, wire), len(listed)))
    _check_stays(users)


def _check_stays(users: dict[int, list[tuple[_Wire, int]]]) -> None:
    """Each unfolded wire must have one unbroken stay on one folded wire, with its instructions in order."""
    seen = set()
    for home, uses in users.items():
        for wire, stay in itertools.groupby(uses, key=lambda use: use[0]):
            indices = [index for _, index in stay]
            if wire in seen or indices != sorted(indices):
                raise CircuitFault(f"wire {home} is reused before it is free, or out of turn")
            seen.add(wire)
