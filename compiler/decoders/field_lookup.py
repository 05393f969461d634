"""The lookup decoder over an odd prime field, synthesised from the bits that each error leaves on the wires.

It clears one wire at a time, from as few others as determine it. Those may be error bits that
are not yet cleared. CNOTs can then merge controls that never disagree in a way that matters. Unlike
over F_2 they are undone, as the readout can absorb only maps that are linear over F_p.
"""

import itertools

import numpy as np

from ..arithmetic import field
from ..arithmetic.gf2 import as_integers, set_bits
from ..arithmetic.table import TruthTable, clear_function
from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from ..ir.counts import cz_count
from .base import DecodingTask
from .parities import single_wires

_MOST_CANDIDATES, _CANDIDATE_BUDGET = 12, 1500  # next steps compared at effort 1, and errors times steps
_LONGEST_MERGE = 3  # controls


def clear_by_lookup(task: DecodingTask) -> Circuit:
    code, rng = task.code, task.options.rng("lookup", task.trial)
    errors, left = code.errors(task.degree), list(task.error_wires)
    values = np.zeros((max(*left, *task.syndrome.wires) + 1, errors.shape[1]), np.uint8)
    values[left] = field.to_bits(errors, code.p)[left]
    values[list(task.syndrome.wires)] = field.to_bits(
        field.multiply(task.syndrome.checks, errors, code.p), code.p
    )
    builder, cleared = Builder("decoder", len(values)), list[int]()
    candidates = task.options.trials(_CANDIDATE_BUDGET, errors.shape[1], _MOST_CANDIDATES)
    while left:
        # The textbook's decoder reads the syndrome alone.
        sources = [*task.syndrome.wires, *left * task.in_place]
        targets = np.resize(rng.permutation(left), candidates).tolist()
        steps = [
            _step(values, [wire for wire in sources if wire != target], target, rng) for target in targets
        ]
        clear, wires = min(steps, key=lambda step: cz_count(step[0]))
        builder.apply(clear, wires, cleared[: clear.width - len(wires)])
        left.remove(wires[-1])
        cleared.append(wires[-1])
    return builder.build()


def _step(
    values: np.ndarray, sources: list[int], target: int, rng: np.random.Generator
) -> tuple[Circuit, list[int]]:
    """A circuit that clears the target, and its wires: the controls, then the target."""
    controls = [sources[index] for index in single_wires(values[sources], values[target], rng)]
    table = dict(zip(as_integers(values[controls].T), values[target].tolist(), strict=True))
    live, cnots = list(range(len(controls))), list[tuple[int, int]]()
    options = [(table, live, cnots)]
    while direction := _idle_direction(table, len(live), rng):
        pivot, *others = set_bits(direction)
        table = {_without(x ^ direction * (x >> pivot & 1), pivot): value for x, value in table.items()}
        cnots = cnots + [(live[pivot], live[other]) for other in others]
        live = live[:pivot] + live[pivot + 1 :]
        options.append((table, live, cnots))
    # Fewer controls nearly always win, so only the last few are built.
    circuits = (_merged_clearing(len(controls), *option) for option in options[-2:])
    return min(circuits, key=cz_count), [*controls, target]


def _idle_direction(table: TruthTable, controls: int, rng: np.random.Generator) -> int:
    """A few controls whose joint flip never changes the function, as a mask. 0 if there are none."""
    ones = [pattern for pattern, value in table.items() if value]
    for size in range(1, _LONGEST_MERGE + 1):
        for chosen in itertools.combinations(rng.permutation(controls).tolist(), size):
            mask = sum(1 << control for control in chosen)
            if all(table.get(pattern ^ mask, 1) for pattern in ones):
                return mask
    return 0


def _without(pattern: int, place: int) -> int:
    return pattern >> place + 1 << place | pattern & (1 << place) - 1


def _merged_clearing(
    controls: int, table: TruthTable, live: list[int], cnots: list[tuple[int, int]]
) -> Circuit:
    builder = Builder("clear", controls + 1)
    for pair in cnots:
        builder.add(Op.CX, *pair)
    builder.apply(clear_function(table, len(live)), [*live, controls])
    for pair in reversed(cnots):
        builder.add(Op.CX, *pair)
    return builder.build()
