"""The decoder for binary BCH codes, shortened and extended ones too. Its size is polynomial in l and m.

It finds the error locator (`bch_locator.py`), clears each error bit where the locator has a root, and undoes
the locator. Only the m - rank(B) bits of an information set need a visit.
"""

import dataclasses
import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..algebra import gf2
from ..arithmetic import integers
from ..arithmetic.extension.evaluation import values_at
from ..arithmetic.extension.symbols import SymbolBuilder
from ..arithmetic.logic import Logic, bit
from ..arithmetic.syndrome import Syndrome
from ..codes.bch import Bch
from ..codes.code import Code
from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from .base import BaseDecoder, DecodingTask, Reach
from .bch_locator import binary_locator
from .rewiring import Rewiring


@dataclass(frozen=True)
class BchDecoder(BaseDecoder):
    """Corrects t errors where the checks include the power sums S_1 … S_2t of distinct points in GF(2^b)."""

    name = "bch"
    syndrome_form = "columns"  # any will do, and no search shortens that of a dense code by much
    searches = False

    def reach(self, code: Code) -> Reach:
        if not isinstance(structure := code.structure, Bch):
            return Reach(0, "it needs a binary BCH code, in the usual order of positions or declared")
        return Reach(structure.radius, f"the checks hold the power sums up to S_{2 * structure.radius}")

    def decode(self, code: Code, degree: int, syndrome: np.ndarray) -> np.ndarray | None:
        """By Peterson's method, which solves Newton's identities as a linear system."""
        structure = _structure(code)
        if (word := code.word_with(syndrome)) is None:
            return None
        field, points, radius = structure.field, np.array(structure.points), structure.radius
        sums = np.append(1, field.matmul(word, field.powers(points, 2 * radius))[1:])
        lags = np.arange(1, 2 * radius, 2)[:, None] - np.arange(radius + 1)
        system = np.where(lags >= 0, sums[lags], 0)
        try:
            locator = np.append(1, field.solve(system[:, 1:], system[:, :1]))
        except ValueError:
            return None
        values = field.matmul(field.powers(points, radius + 1), locator[::-1])
        error = np.asarray((values == 0) & (points != 0), np.uint8)
        error[points == 0] = (word.sum() + error.sum()) % 2
        return error if error.sum() <= degree and (gf2.multiply(error, code.rows) == syndrome).all() else None

    def circuit(self, task: DecodingTask) -> tuple[Circuit, Syndrome]:
        """Cost: that of `binary_locator`, and b - 2 Toffolis for each bit that it clears."""
        rewiring = Rewiring(task)
        positions = rewiring.information_set()
        structure = _without_zero_at(_structure(task.code), positions)
        wires, logic = rewiring.hold_errors(positions), rewiring.logic
        sums, copies = _hold_sums(rewiring, structure, task.degree)
        with logic.holding(binary_locator(structure.field, task.degree), sums) as locator:
            sweep = SymbolBuilder("clear roots", structure.field, logic.scratch)
            _clear_roots(sweep, structure, locator, positions, wires)
            logic.call(sweep.build())
        logic.call(copies, inverted=True)
        return rewiring.finish()


def _structure(code: Code) -> Bch:
    assert isinstance(code.structure, Bch)
    return code.structure


def _without_zero_at(structure: Bch, positions: Sequence[int]) -> Bch:
    """The point 0 is no root of any locator. But an even code stays the same if its points are shifted."""
    if all(structure.points[position] for position in positions):
        return structure
    shift = structure.points[min(set(range(len(structure.points))) - set(positions))]
    return dataclasses.replace(structure, points=tuple(point ^ shift for point in structure.points))


def _hold_sums(rewiring: Rewiring, structure: Bch, degree: int) -> tuple[list[int], Circuit]:
    """The wires of S_1, S_3, …, and the circuit that copied those bits which depend on earlier ones."""
    checks = structure.odd_sums(degree).reshape(-1, len(structure.points))
    sums, independent = gf2.row_reduce(checks.T)
    held = np.array(rewiring.hold_checks(checks[independent]))
    wire_of, builder = dict(zip(independent, held.tolist(), strict=True)), Builder("dependent sums")
    for index in sorted(set(range(len(checks))) - set(independent)):
        (wire_of[index],) = rewiring.logic.take(1)
        builder.add_each(Op.CX, held[sums[:, index] > 0], wire_of[index])
    rewiring.logic.call(copies := builder.build())
    return [wire_of[index] for index in range(len(checks))], copies


def _clear_roots(
    builder: SymbolBuilder, structure: Bch, locator: list[int], positions: list[int], wires: list[int]
) -> None:
    """Evaluates the locator in place, with CNOTs. Read backwards, it has the points in error as its roots."""
    width, points = structure.field.width, np.array(structure.points)[positions]
    for index, (value,) in values_at(builder, [locator[::width][::-1]], points):
        builder.apply(_clear_if_zero(width), builder.wires(value), [wires[index]])


@functools.cache
def _clear_if_zero(width: int) -> Circuit:
    """|a⟩|[a = 0]⟩ → |a⟩|0⟩. Cost: `width` - 2 Toffolis, as a measurement does the last."""
    logic = Logic("clear root", width + 1)
    with logic.holding(integers.is_zero(width - 1), range(width - 1)) as (rest,):
        logic.xor_product(width, bit(rest), bit(width - 1) ^ 1, Op.UNAND)
    return logic.build()
