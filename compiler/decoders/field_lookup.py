"""The lookup decoder over an odd prime field, synthesised from the bits that each error leaves on the wires.

It clears one wire at a time, from as few others as determine it. Those may be error bits that
are not yet cleared. CNOTs can then merge controls that never disagree in a way that matters. Unlike
over F_2 they are undone, as the readout can absorb only maps that are linear over F_p.
"""

import functools
import itertools
import math
from dataclasses import dataclass

import numpy as np

from ..algebra.gf2 import as_integers, set_bits
from ..arithmetic.decision_tree import TruthTable
from ..arithmetic.multiplex import plan_walk
from ..arithmetic.table import clear_function
from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from .base import DecodingTask
from .parities import single_wires

_MOST_CANDIDATES, _CANDIDATE_BUDGET = 12, 6000  # next steps compared at effort 1, and errors times steps
_LONGEST_MERGE = 3  # controls
_QUICK_WALK = 32  # patterns, up to which a candidate's walk is planned to price it


@dataclass(frozen=True, eq=False)
class _Step:
    """After the CNOTs, the target is `table` of the controls."""

    target: int
    controls: tuple[int, ...]
    table: TruthTable
    cnots: tuple[tuple[int, int], ...] = ()

    @functools.cached_property
    def price(self) -> float:
        """A walk has at most a stop for each pattern, and they lie further apart with more controls."""
        if len(self.table) <= _QUICK_WALK:
            walk = plan_walk({pattern: math.pi * value for pattern, value in self.table.items()}).cz_count
        else:
            walk = min(len(self.table) * len(self.controls) // 6, 2 ** len(self.controls))
        return walk + 2 * len(self.cnots)

    def merged(self, direction: int) -> "_Step":
        """With one control fewer, for a direction along which the function does not change."""
        pivot, *others = set_bits(direction)
        table = {_without(x ^ direction * (x >> pivot & 1), pivot): value for x, value in self.table.items()}
        cnots = (*self.cnots, *((self.controls[pivot], self.controls[other]) for other in others))
        return _Step(self.target, self.controls[:pivot] + self.controls[pivot + 1 :], table, cnots)


def clear_by_lookup(task: DecodingTask, corrected: np.ndarray | None = None) -> Circuit:
    """If only the `corrected` errors are cleared, a cleared wire may be set, so it is no ancilla."""
    is_sure = corrected is None
    values = _wire_values(task, task.code.errors(task.degree) if corrected is None else corrected)
    rng, left = task.options.rng("lookup", task.trial), list(task.error_wires)
    builder, cleared = Builder("decoder", len(values)), list[int]()
    candidates = task.options.trials(_CANDIDATE_BUDGET, values.shape[1], _MOST_CANDIDATES)
    while left:
        sources = [*task.syndrome.wires, *left * task.in_place]  # the textbook reads the syndrome alone
        targets = np.resize(rng.permutation(left), candidates).tolist()
        step = min((_step(values, sources, target, rng) for target in targets), key=lambda step: step.price)
        narrow = is_sure and task.options.is_narrowest
        clear = clear_function(step.table, len(step.controls), sure=is_sure, narrow=narrow)
        wires = [*step.controls, step.target]
        for pair in step.cnots:
            builder.add(Op.CX, *pair)
        builder.apply(clear, wires, cleared[: clear.width - len(wires)])
        for pair in reversed(step.cnots):
            builder.add(Op.CX, *pair)
        left.remove(step.target)
        if is_sure:
            cleared.append(step.target)
    return builder.build()


def _wire_values(task: DecodingTask, errors: np.ndarray) -> np.ndarray:
    """A row for each wire, and a column for each error."""
    field = task.code.field
    values = np.zeros((max(*task.error_wires, *task.syndrome.wires) + 1, errors.shape[1]), np.uint8)
    values[: task.code.wires] = field.to_wires(errors)
    values[list(task.syndrome.wires)] = field.to_wires(field.matmul(task.syndrome.checks, errors))
    return values


def _step(values: np.ndarray, sources: list[int], target: int, rng: np.random.Generator) -> _Step:
    others = [wire for wire in sources if wire != target]
    controls = [others[index] for index in single_wires(values[others], values[target], rng)]
    table = dict(zip(as_integers(values[controls].T), values[target].tolist(), strict=True))
    steps = [_Step(target, tuple(controls), table)]
    while direction := _idle_direction(steps[-1].table, len(steps[-1].controls), rng):
        steps.append(steps[-1].merged(direction))
    return min(steps[-2:], key=lambda step: step.price)  # fewer controls nearly always win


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
