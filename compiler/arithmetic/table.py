"""Clears a qubit that holds a known Boolean function of other qubits."""

import dataclasses
import math

from ..algebra.gf2 import set_bits
from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from ..ir.counts import cz_count
from .decision_tree import TruthTable, add_function
from .multiplex import plan_walk

_LARGEST_WALK = 4096  # patterns; planning a walk takes time quadratic in them
# A walk has one target and mostly uses two or three controls, so routing adds little to it, while
# it about doubles a network of ANDs.
_ROUTING_ADVANTAGE = 2


def clear_function(table: TruthTable, controls: int, *, sure: bool = True, narrow: bool = False) -> Circuit:
    """|x⟩|f(x)⟩|0…⟩ → |x⟩|0⟩|0…⟩ for each x in the table, with no phase.

    The wires are the controls, the target, then ancillas. The gates follow a decision tree with
    one AND for each inner node. Unless `sure`, the target may hold the other value, and then ends in 1.
    If `narrow`, it takes more Toffolis and at most one ancilla, and its walk takes none.
    """
    builder = Builder("clear", controls + 1)
    if sure and controls == 2 and len(table) == 4 and sum(table.values()) % 2:
        _emit_single_product(builder, table)
    else:
        add_function(builder, table, controls, 1 if narrow else controls)
    return with_walk(builder.build(), table, controls, narrow=narrow)


def with_walk(clear: Circuit, table: TruthTable, controls: int, *, narrow: bool = False) -> Circuit:
    """Gives a circuit that clears the table's function a rotation walk as its device form, if cheaper.

    If `narrow`, the walk is also taken wherever it saves an ancilla.
    """
    if len(table) > _LARGEST_WALK:
        return clear
    walk = plan_walk({pattern: math.pi * value for pattern, value in table.items()})
    saves_qubits = narrow and clear.width > controls + 1
    if walk.cz_count > _ROUTING_ADVANTAGE * cz_count(clear) and not saves_qubits:
        return clear
    compute, uncompute = Builder("walk", controls + 1), Builder(clear.name)
    walk.emit(compute, range(controls), controls)
    uncompute.call(compute.build(), inverted=True)
    return dataclasses.replace(clear, device_form=uncompute.build())


def _emit_single_product(builder: Builder, table: TruthTable) -> None:
    """A function of two controls that differs at one pattern needs no ancilla, and only an UNAND."""
    usual = int(sum(table.values()) == 3)
    odd_one = next(pattern for pattern, value in table.items() if value != usual)
    negated = set_bits(odd_one ^ 0b11)
    for wire in negated + [2] * usual:
        builder.add(Op.X, wire)
    builder.add(Op.UNAND, 0, 1, 2)
    for wire in negated:
        builder.add(Op.X, wire)
