"""At degree 1 over F_2, errors that are made directly on the syndrome's wires.

One more wire, the *token*, is set while the error is still to be placed. The syndrome's wires then hold a
known pattern, so a position needs no wire of its own:

1. CNOTs from the token change that pattern to the position's row, but for one bit, the *pivot*.
2. Where the token is set, the pivot is rotated by the position's share of the amplitude that is left.
3. The token is spent wherever the syndrome decodes to this position.

On a graph that is 4 CZs for an edge that shares an end with the one before it.
"""

import dataclasses
import functools
import math

import numpy as np

from ..arithmetic.multiplex import plan_walk
from ..arithmetic.syndrome import Syndrome
from ..arithmetic.table import clear_function
from ..decoders.base import BaseDecoder
from ..dicke.factoring import one_error_amplitudes
from ..dicke.ladder import reflect
from ..frozen import frozen_array
from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from .decoding import Decoding
from .reuse import STREAM, Narrow
from .tours import Visit, plan_tour


class OneError(Narrow):
    """The syndrome, in B's own columns, is on the first rank(B) wires. The token follows it."""

    def decoding(self, decoder: BaseDecoder, trial: int) -> Decoding:
        code, rng = self.program.code, self.options.rng("tour", trial)
        rows = code.rows[:, code.basis]
        stream = self._stream(rows, plan_tour(rows, rng))
        return self._decoding(
            decoder, stream, Syndrome(tuple(range(code.rank)), frozen_array(rows.T, np.uint8))
        )

    def check(self, decoding: Decoding) -> None:
        """No stage here takes an error as its input. Validation simulates the whole instead."""

    def _stream(self, rows: np.ndarray, visits: list[Visit]) -> Circuit:
        empty, single = one_error_amplitudes(self.program)
        order, token = [visit.position for visit in visits], rows.shape[1]
        amplitudes = np.where(self.program.accepts[:, 1], -single, single)[order]
        left = np.sqrt(np.append(np.cumsum(amplitudes[::-1] ** 2)[::-1], 0))
        builder, pattern = Builder(STREAM, token + 1), np.zeros(token, rows.dtype)
        builder.add(Op.RY, token, angle=2 * math.atan2(left[0], empty))
        for index, (position, pivot, controls) in enumerate(visits):
            wanted = rows[position] * (np.arange(token) != pivot)
            # Wires that the pattern leaves come first, as they are the ones beside the token.
            builder.add_each(
                Op.CX, token, [*np.flatnonzero(pattern > wanted), *np.flatnonzero(pattern < wanted)]
            )
            pattern = wanted
            reflect(builder, token, pivot, 2 * math.atan2(amplitudes[index], left[index + 1]))
            wires = [pivot, *controls]
            *earlier, found = (rows[:, wires][order[: index + 1]] @ (1 << np.arange(len(wires)))).tolist()
            spend = _spend(len(wires), found, frozenset([0, *earlier]), self.options.is_narrowest)
            builder.apply(spend, wires, [token])
        return builder.build()


@functools.lru_cache(maxsize=256)
def _spend(controls: int, found: int, others: frozenset[int], narrow: bool) -> Circuit:
    """|found⟩|1⟩ → |found⟩|0⟩. It leaves |other⟩|0⟩, and |found⟩|1⟩ with the lowest control clear."""
    table = dict.fromkeys(sorted({*others, found ^ 1}), 0) | {found: 1}
    walk, forwards = (
        plan_walk({pattern: math.pi * value for pattern, value in table.items()}),
        Builder("walk"),
    )
    walk.emit(forwards, range(controls), controls)
    device = Builder("spend", controls + 1)
    device.call(forwards.build(), inverted=True)
    # A walk is planned for a target in 0. On a token that stays set, each of its CZs gives a sign.
    if ((found ^ 1) & walk.stops[-1][0]).bit_count() % 2:
        device.add(Op.Z, controls)
    return dataclasses.replace(
        clear_function(table, controls, sure=False, narrow=narrow), name="spend", device_form=device.build()
    )
