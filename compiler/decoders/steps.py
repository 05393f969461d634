"""Turns a plan that clears one wire at a time into a circuit."""

import functools
import itertools
import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..algebra import gf2
from ..algebra.gf2 import set_bits
from ..arithmetic.syndrome import Syndrome
from ..arithmetic.table import clear_function, with_walk
from ..arithmetic.threshold import add_majority
from ..arithmetic.votes import CHECKS, align, clear_vote
from ..frozen import frozen_array
from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from .base import DecodingTask
from .contents import Cnot, WireContents

_LARGEST_VOTE_BY_WALK = 8  # checks; past that the adders are always cheaper


@dataclass(frozen=True)
class Step:
    """CNOTs, then the clearing of `target` from `controls`, then the CNOTs backwards if `undo`."""

    cnots: tuple[Cnot, ...]
    controls: tuple[int, ...]
    target: int
    undo: bool = False


def emit_plan(
    task: DecodingTask, plan: Sequence[Step], corrected: np.ndarray | None = None
) -> tuple[Circuit, Syndrome]:
    """If only the `corrected` errors are cleared, a cleared wire may be set, so it is no ancilla."""
    contents = WireContents.without_codewords(task)
    builder = Builder("decoder", len(contents.forms))

    def add_cnots(cnots: Sequence[Cnot]) -> None:
        contents.apply(list(cnots))
        for control, target in cnots:
            builder.add(Op.CX, control, target)

    for step in plan:
        add_cnots(step.cnots)
        wires = [*step.controls, step.target]
        held = contents.forms[wires]
        if corrected is None:
            clear = _clearing(_columns(held), len(step.controls), task.degree, task.options.is_narrowest)
        else:
            clear = clearing_where_right(gf2.multiply(held, corrected))
        busy = set(contents.live if corrected is None else range(len(contents.forms)))
        clean = itertools.filterfalse(busy.__contains__, itertools.count())
        builder.call(clear, [*wires, *itertools.islice(clean, clear.width - len(wires))])
        contents.clear(step.target)
        if step.undo:
            add_cnots(step.cnots[::-1])
    return builder.build(), Syndrome(
        tuple(contents.live), frozen_array(contents.forms[contents.live], np.uint8)
    )


def aligning_cnots(contents: WireContents, controls: Sequence[int], target: int) -> list[Cnot]:
    """If the target is a vote of the controls, those that make it cheaper to clear. They are applied."""
    if len(controls) != CHECKS:
        return []
    if not _is_vote(columns := _columns(contents.forms[[*controls, target]]), CHECKS, contents.degree):
        return []
    cnots = [(controls[source], controls[wire]) for source, wire in align(_vote_forms(columns)).cnots]
    contents.apply(cnots)
    return cnots


def _columns(held: np.ndarray) -> tuple[int, ...]:
    return tuple(sorted(set(gf2.as_integers(held[:, held.any(axis=0)].T))))


def clearing_where_right(values: np.ndarray) -> Circuit:
    """Clears the last row of a table of bits from the others. On an input that differs, it ends in 1."""
    controls = len(values) - 1
    patterns = sorted(set(gf2.as_integers(values.T)))
    return clear_function({one & ~(1 << controls): one >> controls for one in patterns}, controls, sure=False)


def clear_by_vote(degree: int) -> Circuit:
    """Clears an error bit, on wire 2l, from 2l checks that are orthogonal on it, on the wires before."""
    votes = 2 * degree
    return _clearing((*(1 << vote for vote in range(votes)), (2 << votes) - 1), votes, degree)


@functools.lru_cache(maxsize=512)  # most steps, in most trials, clear one of a few functions
def _clearing(columns: tuple[int, ...], controls: int, degree: int, narrow: bool = False) -> Circuit:
    """Clears the top bit of any sum of at most `degree` columns, from the bits below it.

    A column is the pattern that one error bit gives on the controls and the target.
    """
    # In the right basis, 2l checks that determine an error bit are orthogonal on it: each other
    # error bit is in at most one. Then the bit is their majority, which takes far fewer Toffolis.
    if controls > 2 and _is_vote(columns, controls, degree):
        return _vote(columns, degree)
    return clear_function(_truth_table(columns, controls, degree), controls, narrow=narrow)


def _is_vote(columns: tuple[int, ...], controls: int, degree: int) -> bool:
    """Whether only the last column sets the target, and on the controls it is the sum of the others."""
    if not controls == 2 * degree == len(columns) - 1:
        return False
    return columns[-2] < 1 << controls == functools.reduce(operator.xor, columns)


def _truth_table(columns: tuple[int, ...], controls: int, degree: int) -> dict[int, int]:
    sums = newest = {0}
    for _ in range(degree):
        newest = {pattern ^ column for pattern in newest for column in columns} - sums
        sums = sums | newest
    return {pattern & ~(1 << controls): pattern >> controls for pattern in sorted(sums)}


def _vote(columns: tuple[int, ...], degree: int) -> Circuit:
    controls = 2 * degree
    change, builder = _change_to_basis(columns[:-1]), Builder("clear")
    builder.call(change)
    builder.call(add_majority(controls))
    builder.call(change, inverted=True)
    if controls == CHECKS:
        return replace(builder.build(), device_form=clear_vote(_vote_forms(columns)))
    if controls > _LARGEST_VOTE_BY_WALK:
        return builder.build()
    return with_walk(builder.build(), _truth_table(columns, controls, degree), controls)


def _vote_forms(columns: tuple[int, ...]) -> tuple[int, ...]:
    """For each control, the columns that set it."""
    return tuple(
        sum((column >> control & 1) << index for index, column in enumerate(columns))
        for control in range(len(columns) - 1)
    )


def _change_to_basis(basis: Sequence[int]) -> Circuit:
    """CNOTs after which each basis pattern sets a single wire."""
    builder, patterns, used = Builder("basis"), list(basis), 0
    for index in range(len(patterns)):
        pivot = set_bits(patterns[index] & ~used)[0]
        used |= 1 << pivot
        for bit in set_bits(patterns[index] ^ 1 << pivot):
            builder.add(Op.CX, pivot, bit)
            patterns = [pattern ^ (pattern >> pivot & 1) << bit for pattern in patterns]
    return builder.build()
