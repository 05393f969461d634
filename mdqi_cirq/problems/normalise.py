"""Removes from an instance what would spoil its code or split its blocks, and notes each change.

In the input's own unit, every assignment keeps its objective, up to rounding.
"""

import bisect
import dataclasses
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.sparse import block_array
from scipy.sparse.csgraph import connected_components

from ..compiler.algebra import gf2
from ..compiler.errors import InputError
from ..phrases import counted, first_few
from .instances import Instance, net_sums
from .models.model import BIT, SPIN
from .origin import Origin

_ROUNDING = 1e-12  # of a weight


def normalise(instance: Instance) -> Instance:
    for step in (_drop_zeros, _drop_constants, _merge_repeats, _level_weights, _drop_unused, _count_parts):
        instance = step(instance)
        if not len(instance.weights):
            cause = f"no {instance.noun} is left that depends on a variable, so all assignments are as good"
            raise InputError(
                f"{instance.noun}s", cause, "Give one with a variable, and a weight that is not 0"
            )
    return instance


def _changed(instance: Instance, *notes: str, **changes: Any) -> Instance:
    origin = dataclasses.replace(instance.origin, notes=(*instance.origin.notes, *notes), **changes)
    return dataclasses.replace(instance, origin=origin)


def _only(instance: Instance, kept: np.ndarray) -> Instance:
    parts = {key: getattr(instance, key)[kept] for key in ("rows", "targets", "weights")}
    return dataclasses.replace(instance, **parts)


def _drop_zeros(instance: Instance) -> Instance:
    if not (count := int((instance.weights == 0).sum())):
        return instance
    note = f"Dropped {counted(count, instance.noun)} of weight 0."
    return _changed(_only(instance, np.flatnonzero(instance.weights)), note)


def _drop_constants(instance: Instance) -> Instance:
    if not (empty := np.diff(instance.rows.indptr) == 0).any():
        return instance
    holds, origin = instance.targets[empty] == 0, instance.origin
    constant = math.fsum(np.where(holds, 1, -1) * instance.weights[empty])
    notes = _constant_notes(instance.noun, int(holds.sum()), int((~holds).sum()))
    offset = origin.offset + origin.scale * constant
    return _changed(_only(instance, np.flatnonzero(~empty)), *notes, offset=offset)


def _constant_notes(noun: str, always: int, never: int) -> Iterator[str]:
    if noun == "edge":
        yield f"Dropped {counted(never, 'self-loop')}, which no cut can cross."
        return
    if always:
        yield f"Dropped {counted(always, noun)} that every assignment satisfies. The weight still counts."
    if never:
        yield f"Dropped {counted(never, noun)} that no assignment satisfies."


def _merge_repeats(instance: Instance) -> Instance:
    """Equal rows are a codeword of weight 2. They become the first of them, with their net weight."""
    numbers: dict[tuple[int, ...], int] = {}
    groups = np.array([numbers.setdefault(tuple(row), len(numbers)) for row in gf2.supports(instance.rows)])
    if len(numbers) == len(groups):
        return instance
    firsts = np.unique(groups, return_index=True)[1]
    opposed = instance.targets != instance.targets[firsts][groups]
    weights = net_sums(groups, np.where(opposed, -1, 1) * instance.weights, len(firsts))
    merged, noun = dataclasses.replace(_only(instance, firsts), weights=weights), instance.noun
    note = f"Merged {counted(len(groups) - len(firsts), f'repeated {noun}')} into the first of the same"
    note += " ends" if noun == "edge" else " variables"
    contradicted = f"; {opposed.sum():,} contradicted it" if opposed.any() else ""
    notes = [f"{note}, with the net weight{contradicted}."]
    if not weights.all():
        notes.append(f"Dropped {counted(int((weights == 0).sum()), noun)} whose weights then cancelled.")
    return _changed(_only(merged, np.flatnonzero(weights)), *notes)


def _level_weights(instance: Instance) -> Instance:
    """0.1 + 0.2 and 0.3 would make two blocks. Whole numbers are exact, and stay as they are."""
    sizes, size_of = np.unique(abs(instance.weights), return_inverse=True)
    levelled, starts = sizes.copy(), np.flatnonzero(np.diff(sizes, prepend=0) > _ROUNDING * sizes)
    stops = np.append(starts[1:], len(sizes))
    for start, stop in zip(starts[stops - starts > 1], stops[stops - starts > 1], strict=True):
        close = levelled[start:stop]
        plainest = min(close.tolist(), key=lambda size: len(repr(size)))
        close[(abs(close - plainest) <= _ROUNDING * plainest) & (close % 1 > 0)] = plainest
    if not (count := int((levelled != sizes)[size_of].sum())):
        return instance
    note = f"Rounded {counted(count, 'weight')} to match another that agrees with it to 12 digits."
    return _changed(
        dataclasses.replace(instance, weights=np.copysign(levelled[size_of], instance.weights)), note
    )


def _drop_unused(instance: Instance) -> Instance:
    uses, origin = np.bincount(instance.rows.indices, minlength=instance.rows.shape[1]), instance.origin
    if not (unused := tuple(np.flatnonzero(uses == 0).tolist())):
        return instance
    shown = first_few(_column_name(origin, place) for place in unused)
    note = f"Left out {counted(len(unused), 'variable')} that nothing depends on ({shown}), "
    has_spins = origin.model is not None and SPIN in origin.model.ranges
    note += f"which results give as {'+1' if origin.spins else '0, or as the spin +1' if has_spins else 0}."
    return _changed(dataclasses.replace(instance, rows=instance.rows[:, uses > 0]), note, unused=unused)


def _column_name(origin: Origin, column: int) -> str:
    if origin.model is None:
        return origin.names[column]
    starts = origin.model.starts
    if (owner := bisect.bisect(starts, column) - 1) == len(origin.names):
        return "an auxiliary bit"
    return (
        origin.names[owner]
        if origin.model.ranges[owner] in (BIT, SPIN)
        else f"a bit of {origin.names[owner]}"
    )


def _count_parts(instance: Instance) -> Instance:
    links = block_array([[None, instance.rows], [instance.rows.T, None]])
    if (parts := connected_components(links, directed=False, return_labels=False)) == 1:
        return instance
    return _changed(instance, f"There are {parts:,} disconnected parts, which are kept in one program.")
