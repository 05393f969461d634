"""The Dicke stage in a given order of the positions, each of which is finished before the next begins."""

from collections.abc import Callable, Sequence

import numpy as np

from ..dicke.chances import tilted_chances
from ..dicke.draws import add_draw, plan_draws
from ..dicke.factoring import one_error_amplitudes, simplest_amplitudes
from ..dicke.ladder import count_pattern, ladder
from ..dicke.weights import prepare_sparse
from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from ..ir.counts import cz_count
from ..ir.instructions import add_inline
from ..program import Program, Tilted, block_numbers


def counted_groups(program: Program) -> list[Sequence[int]]:
    """The sets of positions that have a count of their own, the smallest first."""
    if program.degree == 1 or isinstance(simplest_amplitudes(program), Tilted):
        return [range(program.code.length)]
    return sorted((block.positions for block in program.blocks), key=len)


def by_ladders(program: Program, order: Sequence[int]) -> Circuit:
    """Each count travels along its positions' own wires, in unary above 2. This has the fewest gates."""
    builder, degree, amplitudes = Builder("dicke", len(order)), program.degree, simplest_amplitudes(program)
    blocks, line = block_numbers(program.blocks), list(order)
    if degree == 1:
        empty, single = one_error_amplitudes(program)
        _add_tilted(builder, np.array([empty, np.linalg.norm(single)]), single, line)
    elif isinstance(amplitudes, Tilted):
        _add_tilted(builder, amplitudes.counts, amplitudes.tilts[blocks], line)
    else:
        lines = [[one for one in line if blocks[one] == block] for block in range(len(program.blocks))]
        _add_counts(builder, amplitudes.layers, amplitudes.values, [own[:degree] for own in lines])
        for own in lines:
            add_inline(builder, ladder(len(own), min(degree, len(own))), own)
    return builder.build()


def by_counters(program: Program, order: Sequence[int]) -> Circuit:
    """Each count stays on wires of its own, in binary. Above degree 2 this has fewer qubits."""
    draws = plan_draws(program, order, error=0.0)
    builder = Builder("dicke", len(order))
    counters = builder.take(draws.counts.width)
    builder.apply(draws.counts, counters)
    for position, draw in zip(order, draws.each, strict=True):
        add_draw(builder, draw, position, counters, ())
        builder.take(builder.width - builder.scratch)  # ancillas that draws shared would never be free
    return builder.build()


def _add_tilted(builder: Builder, counts: np.ndarray, tilts: np.ndarray, line: list[int]) -> None:
    degree = len(counts) - 1
    _add_counts(builder, np.arange(degree + 1)[:, None], counts, [line[:degree]])
    chances = tilted_chances(np.maximum(abs(tilts[line]), np.finfo(float).tiny), degree)
    add_inline(builder, ladder(len(line), degree, chances), line)
    builder.add_each(Op.Z, np.flatnonzero(tilts < 0))


def _add_counts(builder: Builder, layers: np.ndarray, values: np.ndarray, heads: list[list[int]]) -> None:
    """Writes each ladder's count on its first wires. Several counts of 2 are cheaper to write in unary."""
    wires, offsets = [wire for head in heads for wire in head], np.cumsum([0, *map(len, heads)]).tolist()

    def prepared(pattern_of: Callable[[int, int], int]) -> Builder:
        patterns = (
            sum(pattern_of(count, len(heads[block])) << offsets[block] for block, count in enumerate(layer))
            for layer in layers.tolist()
        )
        counts = Builder("counts", len(wires))
        prepare_sparse(counts, range(len(wires)), dict(zip(patterns, values.tolist(), strict=True)))
        return counts

    options = [prepared(count_pattern)]
    if max(map(len, heads)) == 2:
        options.append(unary := prepared(lambda count, _: (1 << count) - 1))
        for offset, head in zip(offsets, heads, strict=False):
            if len(head) == 2:
                unary.add(Op.CX, offset + 1, offset)
    add_inline(builder, min((option.build() for option in options), key=cz_count), wires)
