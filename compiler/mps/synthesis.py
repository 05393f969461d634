"""Prepares a matrix product state in place, one site after another (Schön et al., arXiv:quant-ph/0501096).

The bond's index lies on the wires of the next few sites, and each open check's parity on the wire of an
earlier site. So there is one wire for each free bit, and no ancilla.
"""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from .isometry import Rotation, decompose, nearest_isometries
from .state import Site

_SAME = 1e-11


@dataclass(frozen=True, eq=False)
class Prepared:
    """The wires end with the free bits as they would be after the `sums`, each of a source onto a target."""

    circuit: Circuit
    sums: tuple[tuple[int, int], ...]


@dataclass(frozen=True, eq=False)
class _Step:
    """What a site does to the wires. `sums` are CNOTs that bring the parities up to date."""

    site: Site
    wire: int  # its own if it is free, and otherwise the next that is
    controls: tuple[int, ...]
    sums: tuple[tuple[int, int], ...]
    carries: int | None = None  # the control that is added to the bit, so that its wire gets a parity


def prepare(sites: Sequence[Site], name: str, *, keep_parities: bool) -> Prepared:
    """|0⟩ → the state, with its free bits in another basis. Cost: about the sum of the sites' `size`.

    Along one check the parity moves on from wire to wire, so that all gates are between neighbours. With
    `keep_parities` each wire keeps it. Otherwise a CNOT more leaves the wire with a single bit.
    """
    steps, sums = _lay_out(sites, keep_parities), list[tuple[int, int]]()
    builder = Builder(name, sum(site.is_free for site in sites))
    for step, rotations in zip(steps, _rotations(steps), strict=True):
        for rotation in rotations:
            rotation.walk.emit(builder, rotation.controls, rotation.target)
        for source, target in step.sums:
            builder.add(Op.CX, source, target)
        sums += [] if step.carries is None else [(step.controls[step.carries], step.wire)]
        sums += step.sums
    return Prepared(builder.build(), tuple(sums))


def _lay_out(sites: Sequence[Site], keep_parities: bool) -> list[_Step]:
    steps, wire, homes = [], 0, dict[int, int]()
    for site in sites:
        checks = site.checks
        step = _Step(site, wire, tuple(homes[check] for check in checks.before), ())
        source = wire if checks.ending is None else homes[checks.ending]
        passing = sorted(checks.holding.intersection(checks.before, checks.after))
        if len(checks.holding) == len(passing) == 1 and (keep_parities or _depends_on_parities(site)):
            old, homes[passing[0]] = homes[passing[0]], wire
            sums = () if keep_parities else ((wire, old),)
            step = dataclasses.replace(step, sums=sums, carries=checks.before.index(passing[0]))
        else:
            step = dataclasses.replace(step, sums=tuple((source, homes[check]) for check in passing))
            homes |= dict.fromkeys(checks.holding.difference(checks.before), source)
        steps.append(step)
        wire += site.is_free
    return steps


def _depends_on_parities(site: Site) -> bool:
    return bool(abs(site.tensors - site.tensors[0]).max() > _SAME)


def _rotations(steps: list[_Step]) -> list[list[Rotation]]:
    """From the last site back, so that each can leave a change of its bond's basis to the one before."""
    found, gauge = [], np.ones((1, 1, 1))
    for step, width in zip(reversed(steps), _bond_widths(steps)[::-1], strict=True):
        isometries = _isometries(step, width, gauge)
        wires = range(step.wire, step.wire + isometries.shape[1].bit_length() - 1)
        rotations, gauge = decompose(isometries, step.controls, wires)
        found.append(rotations)
    return found[::-1]


def _bond_widths(steps: list[_Step]) -> list[int]:
    """The wires of the bond before each site. A site can use up no more than one of them."""
    widths, least = [], 0
    for step in steps:
        widths.append(max(least, (step.site.tensors.shape[1] - 1).bit_length()))
        least = widths[-1] - step.site.is_free
    return widths


def _isometries(step: _Step, width: int, gauge: np.ndarray) -> np.ndarray:
    """From the left bond's wires to those of the bit and the right bond, with `gauge` on the latter."""
    tensors, moves = step.site.tensors, step.site.checks.moves
    states, left, _, right = tensors.shape
    matrices = np.zeros((states, gauge.shape[1], 2, 1 << width))
    matrices[..., :left] = np.einsum("szqr,slzr->sqzl", gauge[moves][..., :right], tensors)
    if step.carries is not None:
        is_odd = np.arange(states) >> step.carries & 1 == 1
        matrices[is_odd] = matrices[is_odd, :, ::-1]
    if not step.site.is_free:
        matrices = matrices[np.arange(states), :, moves.argmax(axis=1)]
    return nearest_isometries(matrices.reshape(states, -1, 1 << width))
