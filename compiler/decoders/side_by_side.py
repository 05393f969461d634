"""Clears all error bits at once, as one network of CNOTs with Z rotations between them.

Each bit is a function of a few parities of the syndrome, and a walk (`arithmetic/multiplex.py`) clears it by
Y rotations whose signs are those parities. All these rotations commute. With the bit's wire turned from the
Y axis to the Z axis, each is a Z rotation of a parity that includes the bit, and may run on any wire that
comes to hold that parity: a phase polynomial, as in Amy, Azimzadeh and Mosca (arXiv:1712.01859). A phase
error on a wire that holds such a bit flips that bit's flag, so most of the dephasing is caught.

The network leaves the syndrome in whatever basis it reaches, which the readout absorbs.
"""

import dataclasses
import functools
import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..algebra import gf2
from ..arithmetic.multiplex import plan_walk
from ..arithmetic.syndrome import Syndrome
from ..codes.code import Code
from ..frozen import frozen_array
from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from .base import DecodingTask
from .contents import Cnot, WireContents
from .orthogonal import orthogonal_checks
from .parities import determining_parities
from .steps import Step, emit_plan

_MOST_PARITIES = 6  # for one bit, whose rotations double with each


@dataclass(frozen=True, eq=False)
class Bit:
    """An error bit, the parities that decide it, and the angle for each parity that is rotated.

    A parity is a mask of wires.
    """

    wire: int
    controls: tuple[int, ...]
    angles: dict[int, float]


@functools.lru_cache(maxsize=1)  # a plan tries many syndromes of one code
def _checks(code: Code) -> list[list[int]]:
    return list(orthogonal_checks(code))


def _by_majority(task: DecodingTask) -> list[np.ndarray]:
    checks, wires, found = _checks(task.code), list(task.syndrome.wires), []
    for wire in task.error_wires:
        votes = gf2.from_integers(checks[wire][: 2 * task.degree], task.code.length)
        found.append(np.zeros((len(votes), task.code.length), np.uint8))
        found[-1][:, wires] = gf2.shorten(gf2.solve(task.syndrome.checks.T, votes.T).T)[0]
    return found


def _by_lookup(task: DecodingTask) -> list[np.ndarray]:
    errors = task.code.errors(task.degree)
    contents, rng = WireContents.of(task), task.options.rng("side by side", task.trial)
    sets = (
        determining_parities(contents, list(task.syndrome.wires), wire, errors, rng)
        for wire in task.error_wires
    )
    return [
        np.array([np.isin(range(task.code.length), list(one)) for one in some], np.uint8) for some in sets
    ]


# The decoders that find each bit from the syndrome alone, by name. Each gives a bit's parities as rows.
METHODS = {"majority": _by_majority, "lookup": _by_lookup}


def bits_to_clear(task: DecodingTask, decoder: str) -> list[Bit] | None:
    """For an in-place syndrome over F_2. None if some bit depends on too many parities."""
    errors, bits = task.code.errors(task.degree), []
    values = gf2.multiply(task.forms(), errors)
    for wire, rows in zip(task.error_wires, METHODS[decoder](task), strict=True):
        if len(rows) > _MOST_PARITIES:
            return None
        controls, patterns = gf2.as_integers(rows), gf2.as_integers(gf2.multiply(rows, values).T)
        table = sorted(set(zip(patterns, values[wire].tolist(), strict=True)))
        walk = plan_walk({pattern: math.pi * value for pattern, value in table})
        angles = {
            functools.reduce(operator.xor, (controls[bit] for bit in gf2.set_bits(corner)), 1 << wire): -angle
            for corner, angle in walk.stops
        }
        bits.append(Bit(wire, tuple(controls), angles))
    return bits


def clear_side_by_side(
    task: DecodingTask, bits: Sequence[Bit], network: Sequence[Cnot]
) -> tuple[Circuit, Syndrome]:
    """The decoder, whose device form is `network` with the rotations put in, and the syndrome that it leaves.

    The network must bring each rotated parity to a wire, and end with each bit on one wire only.
    """
    rotating, held = _with_rotations(task.code.length, bits, network)
    own = sum(1 << bit.wire for bit in bits)
    left = gf2.from_integers([0 if mask & own else mask for mask in held], len(held))
    rng, start = task.options.rng("side by side", task.trial), WireContents.of(task)
    steps = []
    for bit in bits:
        controls, cnots = start.copy().gather([set(gf2.set_bits(mask)) for mask in bit.controls], rng)
        steps.append(Step(tuple(cnots), controls, bit.wire, undo=True))
    builder = Builder("decoder", len(held))
    builder.call(emit_plan(task, steps)[0])
    for control, target in _change_of_basis(left, task.syndrome.wires):
        builder.add(Op.CX, control, target)
    wires = np.flatnonzero(left.any(axis=1))
    syndrome = Syndrome(
        tuple(wires.tolist()), frozen_array(gf2.multiply(left[wires], task.forms()), np.uint8)
    )
    return dataclasses.replace(builder.build(), device_form=rotating), syndrome


def _with_rotations(width: int, bits: Sequence[Bit], network: Sequence[Cnot]) -> tuple[Circuit, list[int]]:
    """Also returns the parity that each wire holds in the end."""
    builder, held = Builder("decoder", width), [1 << wire for wire in range(width)]
    waiting = {mask: angle for bit in bits for mask, angle in bit.angles.items()}
    for bit in bits:  # Y goes to Z, and 0 to +
        builder.add(Op.RZ, bit.wire, angle=-math.pi / 2)
        builder.add(Op.H, bit.wire)
        builder.add(Op.RZ, bit.wire, angle=waiting.pop(1 << bit.wire, 0.0))
    for control, target in network:
        held[target] ^= held[control]
        builder.add(Op.CX, control, target)
        builder.add(Op.RZ, target, angle=waiting.pop(held[target], 0.0))
    # A cleared bit is in +, so whatever else was added to its wire has no effect.
    builder.add_each(
        Op.H, [wire for wire, mask in enumerate(held) if any(mask >> bit.wire & 1 for bit in bits)]
    )
    return builder.build(), held


def _change_of_basis(wanted: np.ndarray, sources: Sequence[int]) -> list[Cnot]:
    """CNOTs after which each wire holds its row's sum of the `sources`, if all other wires start in 0."""
    rows, free, cnots = wanted.copy(), np.ones(len(wanted), bool), list[Cnot]()
    for source in sources:
        free[source] = False
        if not rows[source, source]:
            cnots.append((int((free & (rows[:, source] > 0)).argmax()), source))
            rows[source] ^= rows[cnots[-1][0]]
        for target in np.flatnonzero(rows[:, source]).tolist():
            if target != source:
                cnots.append((source, target))
                rows[target] ^= rows[source]
    return cnots[::-1]
