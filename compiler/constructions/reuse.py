"""The construction that reuses the error's qubits. docs/goals.md describes it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arithmetic.syndrome import Syndrome
from ..codes.code import Code
from ..decoders.base import BaseDecoder
from ..ir.builder import Builder
from ..ir.circuit import Circuit
from ..ir.folding import Folding, fold
from ..ir.instructions import add_inline
from ..program import Program
from .absorbing import absorb
from .base import Construction
from .decoding import Decoding, Ending, check_decoding
from .draws import by_counters, by_ladders, counted_groups
from .in_place import InPlace
from .ordering import visiting_order

STREAM = "stream"  # the name of the one stage that comes before the Fourier transform

_LONGEST_UNARY = 4  # errors; above that the count is binary for every goal
_MOST_POINTS, _MOST_BINARY_POINTS = 32, 64


def can_reuse(program: Program) -> bool:
    """A decoder that may fail could leave a wire set, and a Hamiltonian's state needs all its wires."""
    has_clearing = program.degree > 0 and program.code.rank < program.code.length
    return has_clearing and program.negated is None and not program.fallible


def may_be_flattened(code: Code) -> bool:
    """Not so on a long algebraic code, where each position would run the whole decoder."""
    return (
        code.length <= (_MOST_BINARY_POINTS if code.field.is_binary else _MOST_POINTS) or not code.structure
    )


class Narrow(Construction):
    """Never holds the whole error: one unitary stage makes the syndromes, from wires that start in 0."""

    follows_device = False

    @property
    def error_wires(self) -> int:
        return 0

    def dicke(self, distances: np.ndarray | None = None) -> list[Circuit]:
        return []

    def phases(self, decoding: Decoding) -> list[Circuit]:
        return []

    def decoder(self, decoding: Decoding) -> list[Circuit]:
        return []

    def _registers(self, decoding: Decoding) -> dict[str, Sequence[int]]:
        return {"syndrome": decoding.syndrome.wires}

    def _compute_syndrome(self, decoder: BaseDecoder, trial: int) -> tuple[Circuit, Syndrome]:
        decoding = self.decoding(decoder, trial)
        return decoding.compute, decoding.syndrome

    def _decoding(self, decoder: BaseDecoder, stream: Circuit, syndrome: Syndrome) -> Decoding:
        nothing = Builder("decoder").build()
        return Decoding(decoder.name, stream, nothing, syndrome, Ending(syndrome.measured_wires))


@dataclass(frozen=True, eq=False, kw_only=True)
class FoldedDecoding(Decoding):
    """With how its stage was folded, and the decoding on the error's own wires that it was folded from."""

    folding: Folding
    unfolded: Decoding
    unfolded_construction: Construction


class Reuse(Narrow):
    """Each position is drawn from a count of the errors left, added to the syndrome, and cleared.

    The circuit is written with a wire for each position, and then folded onto those that are in use at once.
    """

    def decoding(self, decoder: BaseDecoder, trial: int) -> FoldedDecoding:
        program, code = self.program, self.program.code
        is_narrowest = self.options.is_narrowest
        # A count that has run out frees its wires, so the narrowest circuit takes the blocks in turn.
        groups = counted_groups(program) if is_narrowest else [range(code.length)]
        order = visiting_order(code, groups, self.options.rng("order", trial))
        absorbed = absorb(code, program.degree, decoder, order, self.options, trial)
        draw = by_ladders if program.degree <= (2 if is_narrowest else _LONGEST_UNARY) else by_counters
        dicke = self._inline_on_lowest_wires(draw(program, absorbed.order))
        stages = dicke, self._values_in(absorbed.order), absorbed.circuit
        wide = absorbed.syndrome
        folding = fold(STREAM, stages, code.wires, wide.wires)
        narrow = replace(wide, wires=tuple(folding.outputs[wire] for wire in wide.wires))
        unfolded = Decoding(
            decoder.name, Builder("syndrome").build(), absorbed.circuit, wide, Ending(wide.measured_wires)
        )
        return FoldedDecoding(
            **vars(self._decoding(decoder, folding.circuit, narrow)),
            folding=folding,
            unfolded=unfolded,
            unfolded_construction=InPlace(program, self.options),
        )

    def check(self, decoding: Decoding) -> None:
        assert isinstance(decoding, FoldedDecoding)
        check_decoding(self.program, decoding.unfolded)

    def _values_in(self, order: Sequence[int]) -> Circuit:
        """In that order, since the symbols may share a helper register, and so wait for each other."""
        width, values = (
            self.program.code.field.width,
            self.gates.error_values(self.program.accepts[list(order)]),
        )
        wires = np.add.outer(width * np.array(order), range(width)).ravel().tolist()
        return _moved(values, [*wires, *range(len(wires), values.width)])

    def _inline_on_lowest_wires(self, dicke: Circuit) -> Circuit:
        code = self.program.code
        lowest = range(0, code.wires, code.field.width)
        return _moved(dicke, [*lowest, *range(code.wires, code.wires + dicke.width)])


def _moved(circuit: Circuit, wires: Sequence[int]) -> Circuit:
    builder = Builder(circuit.name)
    add_inline(builder, circuit, wires)
    return builder.build()
